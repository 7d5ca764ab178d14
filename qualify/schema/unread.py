"""What a data file holds beside the records. The reader describes it; the engine decides if it matters."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from qualify.schema.stress_columns import Certainty, StressFault, StressHeading

Layout = Literal["long", "by_readout", "by_unit", "lifetimes", "sweeps"]
"""A wide table has a column for each readout, or for each unit."""
Topic = Literal[
    # What the column is about.
    "label",
    "category",
    "lot",
    "date",
    "time",
    "readout",
    "count",
    "status",
    "failed",
    "working",
    "temperature",
    "humidity",
    "current",
    "voltage",
    "power",
    "duty_cycle",
    "pulse_width",
    "other_quantity",
    # Of what, or in which form.
    "oven",
    "room",
    "junction",
    "equipment",
    "stress",
    "measurement",
    "start",
    "limit",
    "change",
    "ratio",
    "summary",
]
LARGE_CODES = (999, 999.9, 999.99, 999.999, 8888, 9999, 9999.9, 9999.99, 32767, 65535, 99999, 999999)
"""What testers write for no reading, though in some unit each could be one."""
NO_UNIT = -1
"""In place of an index, for a row that has no serial."""
_NAME = re.compile(r"[^\s,;:()\"']+")


class Fate(IntEnum):
    """What some words say of a unit."""

    UNSAID = 0
    DIED = 1
    FAILED = 2
    """It may have died, or only be out of limits."""
    DAMAGED = 3
    """It may have died, or been mishandled."""
    RUNS = 4
    LOST = 5
    """It left the test, and may have died."""
    REMOVED = 6
    GOOD = 7
    """Such as OK, which may speak of something else than its life."""
    RANDOM = 8
    """Beside a failure: it was not one of wear-out."""


@dataclass(frozen=True, kw_only=True)
class Heading:
    """What a header suggests, though the reader does not go by it."""

    text: str
    """Empty for a column that has none."""
    key: str
    """What names it under `columns`: its text, or its position if that text does not tell it apart."""
    unit: str = ""
    parameter: str | None = None
    """The one that it resembles most."""
    topics: frozenset[Topic] = frozenset()
    stress: StressHeading | None = None
    """In readings and sweeps, the stress that it may give."""

    @property
    def is_a_title(self) -> bool:
        """It is no column, but the stress that a block's title names."""
        return self.stress is not None and self.stress.certainty == Certainty.TITLE


@dataclass(frozen=True, kw_only=True)
class Rows:
    """Whose rows a column's cells stand in, in the order of the files."""

    serials: list[str]
    unit_index: NDArray[np.intp]
    """For each row, its place in `serials`, or NO_UNIT."""
    elapsed: NDArray[np.float64]
    """The time of a reading, or a life."""
    measured_at_c: NDArray[np.float64] | None = None
    failed: NDArray[np.bool_] | None = None
    """Of lifetimes: whether the row was taken as a failure."""
    count: NDArray[np.float64] | None = None
    """Of lifetimes: how many units the row was taken for."""

    def where(self, is_kept: NDArray[np.bool_]) -> "Rows":
        return Rows(
            serials=self.serials,
            unit_index=self.unit_index[is_kept],
            elapsed=self.elapsed[is_kept],
            measured_at_c=None if self.measured_at_c is None else self.measured_at_c[is_kept],
            failed=None if self.failed is None else self.failed[is_kept],
            count=None if self.count is None else self.count[is_kept],
        )


@dataclass(frozen=True)
class Texts:
    """A column's cells that are no numbers."""

    codes: NDArray[np.intp]
    """For each row, its place in `distinct`."""
    distinct: list[str]
    """A blank cell or a number is the empty text."""
    fates: NDArray[np.int8]
    """The Fate that each of `distinct` tells."""


@dataclass(frozen=True, kw_only=True)
class UnreadColumn:
    """A column that was not read, or the cells that were not read of one that was.

    Columns with one header are joined over a test's files, since each file may hold just one readout.
    """

    reason: Literal["unknown", "ignored", "not_measured", "outranked"]
    """`outranked` are the figures of sweeps, for a parameter that the test has readings of."""
    heading: Heading
    files: list[str]
    layout: Layout
    read_beside: Mapping[str, str]
    """The roles and parameters that were read from the same table, each with its unit as written."""
    serial_header: str = ""
    rows: Rows
    numbers: NDArray[np.float64] | None = None
    """In the heading's unit; NaN for any other cell, and for a code such as -999. None if there are none."""
    texts: Texts | None = None
    gives_lots: bool = False
    units_across: tuple[str, ...] = ()
    """For a stress in a table with a column for each unit: those units."""
    fault: StressFault | None = None
    """Why it does not give the stress that the dossier leaves to it."""

    def where(self, is_kept: NDArray[np.bool_]) -> "UnreadColumn":
        numbers = None
        if self.numbers is not None and np.isfinite(self.numbers[is_kept]).any():
            numbers = self.numbers[is_kept]
        texts = None
        if self.texts:
            texts = replace(self.texts, codes=self.texts.codes[is_kept])
        return replace(self, rows=self.rows.where(is_kept), numbers=numbers, texts=texts)


@dataclass(frozen=True, kw_only=True)
class Remapped:
    """A column whose header is plainly one parameter's, and that the dossier maps to something else."""

    header: str
    parameter: str
    read_as: str


@dataclass(frozen=True, kw_only=True)
class Remark:
    """A title, a comment, a footer or a line of another sheet, which says that something failed."""

    place: str
    text: str
    fate: Fate


def serials_named_in(text: str, serials: Collection[str]) -> list[str]:
    """A serial that is a bare number could be any figure in a sentence, so it needs a # before it."""
    names = {name.rstrip(".") for name in _NAME.findall(text)}
    found = {name for name in names if not name.isdigit()} | {name[1:] for name in names if name[:1] == "#"}
    return sorted(found.intersection(serials))


DoubtKind = Literal[
    "stray_readings",
    "other_sheet",
    "failures_beside",
    "failures_elsewhere",
    "not_aged",
    "other_oven",
    "projected",
    "too_few_days",
]


@dataclass(frozen=True, kw_only=True)
class Doubt:
    """A title or a line outside the tables that are read, which could turn the verdict."""

    kind: DoubtKind
    file: str = ""
    sheet: str
    line: int
    """0 for the sheet's name."""
    text: str
    serials: tuple[str, ...]
    """The units that it speaks of, if they are known."""
    key: str
    """What names it under `columns`, if it can be ignored."""
    is_ignored: bool = False


@dataclass(frozen=True, kw_only=True)
class UnreadSheet:
    """A sheet that holds a table of the test's kind, and that no test names."""

    file: str
    name: str
    rows: int
    block: str = ""
    """Its titles, if it is one block of a sheet whose others are read."""


@dataclass(frozen=True, kw_only=True)
class Unread:
    columns: list[UnreadColumn] = field(default_factory=list)
    remapped: list[Remapped] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    sheets: list[UnreadSheet] = field(default_factory=list)
    hidden_sheets: list[str] = field(default_factory=list)
    """The places of those that were read, though their owner does not see them."""
    sheets_of_numbers: list[tuple[str, str]] = field(default_factory=list)
    """By file and name, the other sheets that may hold a test. Another test may read them."""
    sheets_read: set[tuple[str, str]] = field(default_factory=set)
    has_inferred_layout: bool = False
    """Something was read by its title, its place or a header with a condition, and not by a plain header."""
    repeated_rows: int = 0
    """Those that say again what another row says, and count once."""
