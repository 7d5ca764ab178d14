"""A table while it is being read: its columns, what was taken from them, and what is wrong with them."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from qualify.errors import InputError
from qualify.read.formats.numbers import DecimalMark
from qualify.read.formats.sheet import Cell, CodedColumn, Column, Sheet, cell_at, text_of
from qualify.read.tables.as_taken import as_taken, line_name
from qualify.read.tables.headers import Header
from qualify.read.tables.locate import OtherTable
from qualify.read.tables.rejections import (
    MOST_LINES_SHOWN,
    RejectedCell,
    RejectedCells,
    listing,
    misfit_of,
    quoted_column,
)
from qualify.schema.dossier import tests
from qualify.schema.labels import LabelKind
from qualify.schema.result.result import TableReport
from qualify.schema.unread import Doubt, Remark
from qualify.stats.arrays import Bools, Ints
from qualify.wording import table_notes

TextOfRow = Callable[[int], str]


@dataclass(frozen=True, kw_only=True)
class LabelledRows:
    """Rows that share a label, which names no unit."""

    label: str
    kind: LabelKind
    lines: list[int]
    cells: dict[int, list[Cell]]
    """By position."""


@dataclass(kw_only=True)
class Table:
    """Problems are gathered until `raise_problems`, so that a user sees all of a file's at once."""

    sheet: Sheet
    source: tests.Table
    """What the dossier says of the file."""
    headers: list[Header]
    header_lines: tuple[int, ...]
    lines: Ints
    """Each row's number in its file."""
    columns: dict[int, Column]
    """By position: those with a role, and those that show a row to be a summary or shifted."""
    others: dict[int, Column]
    """The rest, which are only described."""
    notes: list[str]
    remarks: list[Remark]
    other_tables: tuple[OtherTable, ...]
    other_sheets_of_numbers: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    non_unit_columns: list[tuple[Header, LabelKind]] = field(default_factory=list)
    """Those that were taken out for being no unit, each with the header that it would have as one."""
    non_unit_rows: list[LabelledRows] = field(default_factory=list)
    decimal: DecimalMark | None = None
    summary_lines: list[int] = field(default_factory=list)
    lot_column: str | None = field(default=None, init=False)
    used_positions: set[int] = field(default_factory=set, init=False)
    _meanings: dict[str, str] = field(default_factory=dict, init=False)
    column_problems: list[tuple[Header, str]] = field(default_factory=list, init=False)
    rejected: list[RejectedCells] = field(default_factory=list, init=False)

    @property
    def row_count(self) -> int:
        return len(self.lines)

    def column(self, header: Header) -> Column:
        return self.columns[header.position]

    def any_column(self, header: Header) -> Column | None:
        """Return None for a column that no row reaches, and for a large file's unread time stamps."""
        return self.columns.get(header.position, self.others.get(header.position))

    def is_not_measured(self, cell: Cell) -> bool:
        return cell in self.source.not_measured

    def distinct_cells(self, header: Header) -> list[Cell]:
        """Return none for a column that was read as plain numbers."""
        column = self.column(header)
        if isinstance(column, CodedColumn):
            return column.cells_in_use
        return []

    def keep_rows(self, kept: Bools) -> None:
        self.lines = self.lines[kept]
        self.columns = {position: column[kept] for position, column in self.columns.items()}
        self.others = {position: column[kept] for position, column in self.others.items()}

    def headers_for(self, *roles: str) -> list[Header]:
        """Return the headers of the first of these roles that the table has."""
        for role in roles:
            headers = [header for header in self.headers if header.role == role]
            if headers:
                return headers
        return []

    def header_for(self, *roles: str) -> Header | None:
        """Return the header of the first of these roles that the table has. A second one is a problem."""
        return self.only_one_of(self.headers_for(*roles))

    def only_one_of(self, headers: list[Header]) -> Header | None:
        if not headers:
            return None
        first, *others = headers
        if others:
            problem = f'means the same as "{first.text}". Map one of them to ignore under columns.'
            self.reject_column(others[0], problem)
        return first

    def mark_used(self, header: Header, meaning: str) -> None:
        self._meanings[header.text] = meaning
        self.used_positions.add(header.position)

    def row_locator(self) -> TextOfRow:
        """Return a function that names a row's place, and that does not keep the file in memory."""
        sheet = Sheet(
            place=self.sheet.place,
            form="",
            rows=[],
            lines=[],
            name=self.sheet.name,
            is_on_its_side=self.sheet.is_on_its_side,
        )
        lines = self.lines
        return lambda row: f"{sheet.place}, {line_name(sheet, int(lines[row]))}"

    def reject_column(self, header: Header, problem: str) -> None:
        self.column_problems.append((header, problem))

    def reject_cells(self, header: Header, rows: Bools, problem: str | TextOfRow) -> None:
        """Note a problem with these rows of a column. It is the rest of a sentence about the cell."""
        rejected = np.flatnonzero(rows)
        if len(rejected) == 0:
            return
        column = self.column(header)
        first_cells = [
            RejectedCell(
                line=int(self.lines[row]),
                text=text_of(cell_at(column, row)),
                problem=problem if isinstance(problem, str) else problem(row),
            )
            for row in rejected[:MOST_LINES_SHOWN].tolist()
        ]
        self.rejected.append(RejectedCells(header=header, first=first_cells, lines=self.lines[rejected]))

    def raise_problems(self) -> None:
        if not (self.column_problems or self.rejected):
            return
        cause = misfit_of(self.sheet, self.rejected, self.row_count)
        if cause:
            taken = as_taken(self.sheet, self.headers, header_lines=self.header_lines)
            raise InputError(f"{self.sheet.place}: the layout is not understood. {cause}\n{taken}")
        of_columns = [
            f"{self.sheet.place}, {quoted_column(self.sheet, header)}: {problem}"
            for header, problem in self.column_problems
        ]
        raise InputError(listing(self.sheet, of_columns, self.rejected, self.row_count))

    def report(self, units: int) -> TableReport:
        form = self.sheet.form
        if self.decimal and self.decimal.sign == ",":
            form = table_notes.with_decimal_commas(form)
        named = [header.text for header in self.headers if header.text and header.constant is None]
        return TableReport(
            form=form,
            rows=self.row_count,
            units=units,
            columns_used=self._meanings,
            columns_ignored=[text for text in named if text not in self._meanings],
            lot_column=self.lot_column,
            summary_lines=self.summary_lines,
            notes=self.notes,
        )
