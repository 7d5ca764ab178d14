"""What the reader took a block, its columns and its cells for.

A block that lies on its side has the sheet's rows as its columns. `Block.at` and `Block.cell` translate.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from qualify.read.formats.sheet import Cell
from qualify.read.marking.unfinished import Source
from qualify.read.tables.elapsed import Elapsed
from qualify.read.tables.headers import Header
from qualify.read.tables.values import Serials
from qualify.schema.labels import LabelKind
from qualify.schema.records import Clock
from qualify.stats.arrays import Ints

Use = Literal["read", "known", "ignored", "not_read"]
"""A column is only `known` if it has a meaning, but the reader stopped before it."""


class At(NamedTuple):
    """A cell of a sheet."""

    row: int
    """From one."""
    column: int
    """From zero."""


class Moment(NamedTuple):
    elapsed: float
    clock: Clock


@dataclass(frozen=True, kw_only=True)
class Column:
    header: Header
    """With the role and unit that it was read in."""
    use: Use
    problem: str = ""
    """Why the whole column is refused."""
    lacks_time: bool = False
    """It stands among the readouts, and the reader refuses the table until it has a time."""
    elapsed: Elapsed | None = None
    """Of each of its cells."""


@dataclass(frozen=True, kw_only=True)
class Refused:
    """Cells of one column."""

    position: int
    lines: Ints
    problems: dict[int, str]
    """By line, for the first few. Each is the rest of a sentence about the cell."""
    texts: frozenset[str]
    """Of those few."""


@dataclass(frozen=True, kw_only=True)
class Block:
    test_index: int
    source: Source
    file: str
    sheet: str
    separator: str
    is_on_its_side: bool
    is_read: bool
    """Its body was. If not, it is no table, or not this test's, or the reader stopped before it."""
    missing: list[str]
    """The columns that it lacks to be a table."""
    titles: list[tuple[int, tuple[Cell, ...]]]
    """The row of each, or 0 if it has none of its own, and its cells."""
    header_lines: tuple[int, ...]
    columns: dict[int, Column]
    """By position."""
    from_titles: list[Header]
    """What its titles say of every row, such as the oven."""
    lines: Ints
    """Of its rows of data, rising."""
    other_lines: dict[int, LabelKind | None]
    """Filled rows under the header that are no data, each with its kind if that is known."""
    refused: list[Refused]
    serials: Serials | None = None
    elapsed: Elapsed | None = None

    def at(self, line: int, position: int) -> At:
        if self.is_on_its_side:
            return At(row=position + 1, column=line - 1)
        return At(row=line, column=position)

    def cell(self, at: At) -> tuple[int, int]:
        """Return the line and the position."""
        if self.is_on_its_side:
            return at.column + 1, at.row - 1
        return at.row, at.column

    def index_of(self, line: int) -> int | None:
        """Return which row of data a line is."""
        index = int(np.searchsorted(self.lines, line))
        if index < len(self.lines) and self.lines[index] == line:
            return index
        return None

    def serial_at(self, line: int, position: int) -> str:
        """Return the unit that a cell is of, or that it names. It is empty if there is none."""
        column = self.columns.get(position)
        index = self.index_of(line)
        if column and column.header.serial and (index is not None or line in self.header_lines):
            return column.header.serial
        if index is None or self.serials is None or "unit" in self.source.open_keys:
            return ""
        return self.serials.names[int(self.serials.codes[index])]

    def moment_at(self, line: int, position: int) -> Moment | None:
        """Return when a cell's reading was taken, if that rests on nothing that is still unknown."""
        index = self.index_of(line)
        column = self.columns.get(position)
        elapsed = column.elapsed if column and column.elapsed else self.elapsed
        if index is None or elapsed is None or elapsed.from_first_stamp:
            return None
        if self.source.open_keys & {"time", "readouts_in", "date_order", "decimal"}:
            return None
        value = float(elapsed.values[index])
        if not np.isfinite(value):
            return None
        return Moment(value, elapsed.clock)

    def problem_at(self, line: int, position: int) -> str | None:
        """Return why a cell is refused."""
        for cells in self.refused:
            if cells.position == position and line in cells.problems:
                return cells.problems[line]
        for cells in self.refused:
            index = int(np.searchsorted(cells.lines, line))
            if cells.position == position and index < len(cells.lines) and cells.lines[index] == line:
                return "is refused, like the cells above it."
        return None

    def is_mostly_refused(self, position: int) -> bool:
        count = sum(len(cells.lines) for cells in self.refused if cells.position == position)
        return count > len(self.lines) / 2
