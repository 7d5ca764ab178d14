"""A grid of cells, before anything is known of what they mean."""

import datetime as dt
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from string import ascii_uppercase

import numpy as np

from qualify.read import size_limits
from qualify.stats.arrays import Bools, Floats, Ints

Cell = str | float | dt.datetime | dt.time
"""A text file has only text. A blank cell is the empty text."""
HEAD_ROWS = 300
"""How far down the header is looked for. An instrument may list all its settings above the table."""


def column_letters(position: int) -> str:
    """Return what a spreadsheet calls a column: A for position 0, AA for 26."""
    earlier, last = divmod(position, len(ascii_uppercase))
    if earlier:
        return column_letters(earlier - 1) + ascii_uppercase[last]
    return ascii_uppercase[last]


def position_of_letters(letters: str) -> int:
    """Return the position of the column with these capital letters."""
    number = 0
    for letter in letters:
        number = number * len(ascii_uppercase) + ascii_uppercase.index(letter) + 1
    return number - 1


def text_of(cell: Cell) -> str:
    """Return a cell as its owner sees it: serial 12 in a workbook is not 12.0."""
    if isinstance(cell, float):
        return f"{cell:.15g}"  # a spreadsheet shows no more digits
    return str(cell)


@dataclass(frozen=True)
class CodedColumn:
    """A column as codes into its distinct cells, so that each is parsed once."""

    codes: Ints
    """For each row, its place in `cells`."""
    cells: list[Cell]

    @classmethod
    def of(cls, column: list[Cell]) -> "CodedColumn":
        distinct: dict[Cell, int] = {}
        codes = [distinct.setdefault(cell, len(distinct)) for cell in column]
        return cls(np.array(codes, dtype=np.intp), list(distinct))

    def __getitem__(self, rows: Bools | Ints) -> "CodedColumn":
        return CodedColumn(self.codes[rows], self.cells)

    @property
    def codes_in_use(self) -> list[int]:
        """A cell stays in `cells` when its rows are dropped, but its code is no longer in use."""
        used = np.zeros(len(self.cells), dtype=bool)
        used[self.codes] = True
        return np.flatnonzero(used).tolist()

    @property
    def cells_in_use(self) -> list[Cell]:
        return [self.cells[code] for code in self.codes_in_use]

    def where(self, test: Callable[[Cell], object]) -> Bools:
        """Return which rows have a cell that passes `test`."""
        return self.rows_of(np.fromiter(map(test, self.cells), dtype=bool, count=len(self.cells)))

    def rows_of(self, is_chosen: Bools) -> Bools:
        """Return which rows have one of the cells that are marked. Mostly there are none to look for."""
        if not is_chosen.any():
            return np.zeros(len(self.codes), dtype=bool)
        return is_chosen[self.codes]


Column = CodedColumn | Floats
"""Floats, with NaN for a blank, where a large file's column holds nothing but plain numbers."""


def is_blank(column: Column) -> Bools:
    if isinstance(column, CodedColumn):
        return column.rows_of(np.array(column.cells, dtype=object) == "")
    return np.isnan(column)


def cell_at(column: Column, row: int) -> Cell:
    if isinstance(column, CodedColumn):
        return column.cells[int(column.codes[row])]
    if np.isnan(column[row]):
        return ""
    return float(column[row])


@dataclass(frozen=True)
class Body:
    """The rows under a header, by column."""

    lines: Ints
    """Each row's number in its file, for messages."""
    columns: dict[int, Column]
    """By position, from zero."""
    others: dict[int, Column]
    """The columns that are only to be described. One that no row reaches is left out."""


@dataclass(frozen=True, kw_only=True)
class Wanted:
    """The positions of the columns to take from a sheet."""

    columns: Collection[int]
    others: Collection[int]
    numeric: Collection[int]
    """Those of either kind that look like plain numbers, so that a large file need not keep their text."""


@dataclass(frozen=True, kw_only=True)
class Hidden:
    """What a spreadsheet does not show of a sheet."""

    is_whole_sheet: bool = False
    lines: tuple[int, ...] = ()
    columns: tuple[str, ...] = ()
    """The letters of those that hold anything."""


@dataclass(kw_only=True)
class Sheet:
    """One sheet of a workbook, or a text file as one separator splits it."""

    place: str
    """The file, and the sheet if it is a workbook."""
    form: str
    """How it was read, for the report."""
    rows: list[list[Cell]]
    lines: list[int]
    """Each row's number in its file. A quoted cell may span several lines."""
    name: str = ""
    """Empty for a text file."""
    separator: str = ""
    """Empty for a workbook."""
    has_doubtful_encoding: bool = False
    hides_percentages: bool = False
    """A cell that shows 5 % cannot be told from one that holds 0.05."""
    hidden: Hidden = field(default_factory=Hidden)
    counts_from_1904: bool = False
    """Its date serials do, as in older workbooks from a Mac. Others count from 1900."""
    block: str = ""
    """Where a sheet has several tables and this is one of them: its cells and its title."""
    is_on_its_side: bool = False
    """`rows` are the file's columns, and `lines` their numbers."""

    def with_body(self, start: int, rows: dict[int, list[Cell]]) -> "Sheet":
        """Return its rows before `start`, and then these. Each keeps the line of the row at its index."""
        lines = [*self.lines[:start], *(self.lines[index] for index in rows)]
        return replace(self, rows=[*self.rows[:start], *rows.values()], lines=lines)

    def with_all_rows(self) -> "Sheet":
        """Return the sheet with every row, unless it is too large for that."""
        return self

    @property
    def is_large(self) -> bool:
        return False

    @property
    def is_spaced(self) -> bool:
        """Spaces set its columns apart, so a blank cell cannot be seen."""
        return self.separator == " "

    def body(self, start: int, wanted: Wanted, *, decimal: str) -> Body:
        """Return the wanted columns of the rows from `start` on; `decimal` is the mark of plain numbers."""
        rows = self.rows[start:]
        size_limits.require_within(
            self.place, len(rows) * len(wanted.columns), size_limits.WORKBOOK_CELLS, "cells", "Split it."
        )
        width = max(map(len, rows), default=0)
        others = [position for position in wanted.others if position < width]
        size_limits.require_within(
            self.place, len(rows) * len(others), size_limits.CELLS, "cells", "Split it."
        )

        def column_at(position: int) -> Column:
            return CodedColumn.of([row[position] if position < len(row) else "" for row in rows])

        return Body(
            lines=np.array(self.lines[start:], dtype=np.intp),
            columns={position: column_at(position) for position in wanted.columns},
            others={position: column_at(position) for position in others},
        )
