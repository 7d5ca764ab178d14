"""A file's sheets as their owner sees them, whatever was read of them."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from qualify.errors import InputError
from qualify.read.formats.delimited import TextSheet, text_sheets
from qualify.read.formats.encoding import decode
from qualify.read.formats.sheet import Cell, Sheet
from qualify.read.formats.workbook import is_workbook, workbook_sheets
from qualify.read.tables.layout.cells import cell_in


@dataclass(frozen=True)
class Cells:
    sheet: Sheet

    @cached_property
    def last_row(self) -> int:
        if isinstance(self.sheet, TextSheet) and self.sheet.is_large:
            return self.sheet.line_count
        return max(self.sheet.lines, default=0)

    @cached_property
    def width(self) -> int:
        return max(map(len, self.sheet.rows), default=0)

    def rows(self, first: int, count: int) -> Iterator[tuple[int, list[Cell]]]:
        """Yield the rows from the number `first` on, each with its number."""
        if isinstance(self.sheet, TextSheet) and first + count > len(self.sheet.rows) and self.sheet.is_large:
            yield from islice(self.sheet.rows_from(first), count)
            return
        start = bisect_left(self.sheet.lines, first)
        part = slice(start, start + count)
        yield from zip(self.sheet.lines[part], self.sheet.rows[part], strict=True)

    def cell(self, row: int, column: int) -> Cell:
        for number, cells in self.rows(row, count=1):
            if number == row:
                return cell_in(cells, column)
        return ""


def sheets_in(content: bytes, file: str, *, separator: str, encoding: str | None) -> list[Cells]:
    """A text file is one sheet, cut at the separator that the reader took; with none, at the commonest."""
    if is_workbook(content):
        return [Cells(sheet) for sheet in workbook_sheets(content, file)]
    sheets = []
    try:
        for sheet in text_sheets(decode(content, file, encoding), file):
            if sheet.separator == separator:
                return [Cells(sheet.with_all_rows())]
            sheets.append(sheet)
    except InputError:
        if not sheets:
            raise
    unspaced = [sheet for sheet in sheets if not sheet.is_spaced and any(len(row) > 1 for row in sheet.rows)]
    widest = max(unspaced or sheets, key=lambda sheet: sum(map(len, sheet.rows)))
    return [Cells(widest.with_all_rows())]
