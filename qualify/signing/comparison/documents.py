"""Comparing the document that a report carries with the one that its result gives today."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from qualify.document.layout import LAYOUT
from qualify.document.model import (
    Banner,
    Block,
    Contents,
    Document,
    Fact,
    Facts,
    Items,
    Paragraph,
    Plots,
    Section,
    SignatureBox,
    Table,
    Title,
)
from qualify.document.plots.model import Plot, Series
from qualify.schema.result.result import Result
from qualify.signing.comparison import text, tolerances

Part = Block | Fact
_SMALLEST_AXIS = 1e-6
_UNSEEN_ON_LOG_AXIS = 0.03
"""About a line's width. A limit on a rate can move by 1 % between machines (see `rounding_choices`)."""
_SHORTEST_QUOTATION = 15
"""Shorter text of the Result, such as "laser diode", may turn up in new wording by chance."""


class Address(NamedTuple):
    is_on_first_page: bool
    key: str
    """Of a fact, `block.fact`."""
    of: str

    @property
    def block_key(self) -> str:
        return self.key.partition(".")[0]


def _parts_of(blocks: list[Block], is_on_first_page: bool) -> Iterator[tuple[Address, Part]]:
    """Yield each block, and each fact as a part of its own."""
    for block in blocks:
        yield Address(is_on_first_page, block.key, block.of), block
        if not isinstance(block, Facts):
            continue
        for fact in block.facts:
            own = replace(fact, since_layout=max(fact.since_layout, block.since_layout))
            yield Address(is_on_first_page, f"{block.key}.{fact.key}", block.of), own


def _parts(document: Document) -> list[tuple[Address, Part]]:
    return [
        *_parts_of(document.first_page, is_on_first_page=True),
        *_parts_of(document.body, is_on_first_page=False),
    ]


def _texts(part: Part) -> list[str]:
    match part:
        case Title():
            return [part.label, part.text]
        case Banner():
            return [part.verdict, part.meaning, part.detail]
        case Section():
            return [part.title]
        case Contents() | Facts():
            return [part.heading]
        case Paragraph():
            return [part.heading, part.text]
        case Items():
            return [part.heading, *part.items]
        case Table():
            return [part.heading, part.note, *part.headers, *(cell for row in part.rows for cell in row)]
        case Fact():
            return [part.label, part.value]
        case SignatureBox():
            return [part.role, part.caption]
        case Plots():
            return [part.heading, *(label for plot in part.plots for label in _labels(plot))]


def _labels(plot: Plot) -> list[str]:
    ticks = [*(plot.x_ticks or {}).values(), *(plot.y_ticks or {}).values()]
    return [plot.title, plot.x_label, plot.y_label, *ticks, *(series.label for series in plot.series)]


def _fixed(part: Part) -> object:
    """Return what no rewording changes: a table's shape and statuses, and what a plot is built of."""
    match part:
        case Table():
            statuses = [] if part.status_column is None else [row[part.status_column] for row in part.rows]
            return [len(row) for row in [part.headers, *part.rows]], statuses
        case Plots():
            return [
                (plot.log_x, plot.log_y, [(each.style, each.units, each.is_cut) for each in plot.series])
                for plot in part.plots
            ]
        case _:
            return None


def _looks(part: Part) -> object:
    """Return the settings that only the renderer uses."""
    names = ("widths", "across", "height_pt", "room_pt", "style", "status_column")
    return [getattr(part, name, None) for name in names]


def _coordinates_agree(one: Any, other: Any, is_log: bool, share: float = tolerances.RELATIVE) -> bool:
    """A linear axis may pass through zero, so there the tolerance is a share of the largest value."""
    if len(one) != len(other):
        return False
    floor = 0.0 if is_log else share * np.abs(other).max(initial=_SMALLEST_AXIS)
    return bool(np.allclose(one, other, rtol=share, atol=floor))


def _series_agree(theirs: Series, ours: Series, plot: Plot) -> bool:
    is_confidence_limit = plot.log_y and ours.style in ("band", "limit")
    y_share = _UNSEEN_ON_LOG_AXIS if is_confidence_limit else tolerances.RELATIVE
    x_agrees = _coordinates_agree(theirs.x, ours.x, plot.log_x)
    return x_agrees and _coordinates_agree(theirs.y, ours.y, plot.log_y, y_share)


def _plot_agrees(theirs: Plot, ours: Plot) -> bool:
    return (
        _coordinates_agree(list(theirs.x_ticks or ()), list(ours.x_ticks or ()), ours.log_x)
        and _coordinates_agree(list(theirs.y_ticks or ()), list(ours.y_ticks or ()), ours.log_y)
        and all(_series_agree(*pair, ours) for pair in zip(theirs.series, ours.series, strict=True))
    )


def _quotations(data: Any) -> Iterator[str]:
    """Yield the Result's own phrases, such as a waiver's reason: a document repeats them word for word."""
    if isinstance(data, dict):
        yield from _quotations(list(data.values()))
    elif isinstance(data, list):
        for value in data:
            yield from _quotations(value)
    elif isinstance(data, str) and " " in data and len(data) >= _SHORTEST_QUOTATION:
        yield data


@dataclass
class DocumentComparison:
    result: Result
    layout: int
    """The report's. In an earlier one the wording may differ, but no figure, status or quotation."""
    has_workings: bool
    """Whether today's plots and per-unit readings are the ones that the report should have."""
    retired_from_first_page: list[Block]
    """Blocks of the report's layout that today's first page has not, made as they were then."""
    retired_from_body: set[str]
    """The keys of such blocks of the body. They are not compared."""
    contradicted: list[Address] = field(default_factory=list)
    not_compared: list[Address] = field(default_factory=list)
    is_reworded: bool = False

    def compare(self, attached: Document, today: Document) -> None:
        their_parts = _parts(attached)
        theirs = dict(their_parts)
        ours = {address: part for address, part in _parts(today) if part.since_layout <= self.layout}
        ours |= dict(_parts_of(self.retired_from_first_page, is_on_first_page=True))
        has_key_twice = len(theirs) < len(their_parts)
        if has_key_twice or not self._frames_agree(attached, today):
            self.contradicted.append(Address(True, "document", ""))
        their_order = [address for address in theirs if address in ours]
        our_order = [address for address in ours if address in theirs]
        if self.layout == LAYOUT and their_order != our_order:
            self.contradicted.append(Address(False, "order", ""))
        for address in theirs | ours:
            self._compare_parts(address, theirs.get(address), ours.get(address))

    def _frames_agree(self, attached: Document, today: Document) -> bool:
        if (attached.verdict, attached.title, attached.paper) != (today.verdict, today.title, today.paper):
            return False
        pairs = [
            (attached.footer, today.footer),
            (attached.page_label, today.page_label),
            (attached.continued_label, today.continued_label),
        ]
        return all(self._texts_agree(*pair, is_recomputed=False) for pair in pairs)

    def _compare_parts(self, address: Address, theirs: Part | None, ours: Part | None) -> None:
        if theirs is not None and ours is not None and self._agree(theirs, ours):
            return
        known = ours or theirs
        assert known is not None
        lacks_workings = known.is_from_workings and not self.has_workings
        is_retired = ours is None and bool({address.key, address.block_key} & self.retired_from_body)
        if (lacks_workings or is_retired) and not address.is_on_first_page:
            self.not_compared.append(address)
        else:
            self.contradicted.append(address)

    def _agree(self, theirs: Part, ours: Part) -> bool:
        if type(theirs) is not type(ours) or _fixed(theirs) != _fixed(ours):
            return False
        if self.layout == LAYOUT and _looks(theirs) != _looks(ours):
            return False
        their_texts = _texts(theirs)
        our_texts = _texts(ours)
        if len(their_texts) != len(our_texts):
            return False
        pairs = zip(their_texts, our_texts, strict=True)
        if not all(self._texts_agree(*pair, is_recomputed=ours.is_from_workings) for pair in pairs):
            return False
        if isinstance(theirs, Plots) and isinstance(ours, Plots):
            return all(map(_plot_agrees, theirs.plots, ours.plots))
        return True

    def _texts_agree(self, theirs: str, ours: str, *, is_recomputed: bool) -> bool:
        if theirs == ours or (is_recomputed and text.is_same_but_for_rounding(theirs, ours)):
            return True
        if self.layout == LAYOUT:
            return False
        self.is_reworded = True
        if is_recomputed:
            return text.states_the_same_but_for_rounding(theirs, ours)
        keeps_quotations = all(phrase in theirs for phrase in self._phrases if phrase in ours)
        return keeps_quotations and text.states_the_same(theirs, ours)

    @cached_property
    def _phrases(self) -> set[str]:
        data = self.result.model_dump(mode="json", exclude={"wear_out": {"__all__": {"units"}}})
        return {self.result.title, self.result.device.part_number, *_quotations(data)}
