"""What the panel beside the grid says of the cell that is pointed at, and what its forms start with."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from qualify.read.drafts.trial import DataKind
from qualify.read.formats.sheet import text_of
from qualify.read.marking.unfinished import TODO, mapping_in
from qualify.read.tables.roles import IGNORE
from qualify.web.folder import digest_of
from qualify.web.sheets import columns, wishes
from qualify.web.sheets.drafting import is_blank
from qualify.web.sheets.grid import Tag, proposals_on, tag_of
from qualify.web.sheets.meanings import Meaning, meanings_of, readout_of, role_among
from qualify.web.sheets.pointing import Pointed, is_asked_for, name_of, problem_of, shown


@dataclass(frozen=True, kw_only=True)
class Panel:
    pointed: Pointed
    typed: Mapping[str, str] = field(default_factory=dict)
    """The form that was not accepted. Its `statement` says which one it is."""
    error: str = ""
    may_outrank: bool = False
    is_saved: bool = False

    @property
    def name(self) -> str:
        return name_of(self.pointed.at)

    @property
    def text(self) -> str:
        return shown(self.pointed.cell)

    @cached_property
    def id(self) -> str:
        """Of its fields, so that what was typed for one cell is not carried over to another."""
        return f"{digest_of(repr(self.pointed.sheet).encode())[:6]}-{self.name}"

    def error_in(self, statement: str) -> str:
        return self.error if self.typed.get("statement") == statement else ""

    @property
    def proposals(self) -> list[str]:
        found = proposals_on(self.pointed.sheet, self.pointed.data)
        return list(dict.fromkeys(what for at, what in found if at == self.pointed.at))

    @property
    def is_not_measured(self) -> bool:
        return self.pointed.place_in_source("not_measured", text_of(self.pointed.cell)) is not None

    @property
    def is_aged(self) -> bool:
        return self.pointed.place_in_source("aged", self.pointed.serial) is not None

    @property
    def death(self) -> Mapping[str, str]:
        """How it died is for the engineer to say, so nothing is chosen beforehand."""
        if self.error_in("dead"):
            return self.typed
        if failure := self.pointed.listed.failure:
            keys = {key: str(value) for key, value in mapping_in(failure.written).items() if value != TODO}
            kind = "" if mapping_in(failure.written).get("kind") == TODO else keys.get("kind", "random")
            return {"when": keys.get("time", keys.get("cycles", "")), "kind": kind}
        moment = self.pointed.moment
        if moment is None:
            return {}
        if moment.clock == "cycles":
            return {"when": f"{moment.elapsed:.15g}"}
        return {"when": f"{moment.elapsed:.15g} h"}

    @property
    def _meanings(self) -> dict[str, Meaning]:
        kind = wishes.Target.of(self.pointed).block.source.kind
        return meanings_of(kind, self.pointed.data.draft.ruleset.all_parameters)

    @property
    def tag(self) -> Tag:
        _, block, column = wishes.Target.of(self.pointed)
        return tag_of(column, block, self._meanings)

    @property
    def choices(self) -> list[tuple[str, DataKind, dict[str, Meaning]]]:
        return list(wishes.choices_for(self.pointed))

    @property
    def label(self) -> str:
        return wishes.label_over(wishes.Target.of(self.pointed).column.header)

    @property
    def may_have_units_across(self) -> bool:
        return wishes.may_have_units_across(wishes.Target.of(self.pointed).block)

    @property
    def column_problem(self) -> str:
        _, block, column = wishes.Target.of(self.pointed)
        return problem_of(column, block, self.pointed.data)

    @cached_property
    def namesake_count(self) -> int:
        return len(columns.namesakes(self.pointed))

    @property
    def is_corrected(self) -> bool:
        return bool(columns.corrections_of(self.pointed))

    @property
    def column(self) -> Mapping[str, str]:
        if self.error_in("column"):
            return self.typed
        _, block, column = wishes.Target.of(self.pointed)
        header = column.header
        values = {"unit": header.unit, "readout": readout_of(header, block)}
        if header.role == IGNORE:
            values["meaning"] = IGNORE
        elif header.role:
            values["meaning"] = f"{block.source.kind}:{role_among(self._meanings, header)}"
        if block.source.written.get("layout") == "wide":
            values["has_units_across"] = "on"
        if header.is_change:
            values["is_change"] = "on"
        data = self.pointed.data
        if is_asked_for(column, block) or (block.missing and is_blank(data.test_of(block), data)):
            values["everywhere"] = "on"
        return values
