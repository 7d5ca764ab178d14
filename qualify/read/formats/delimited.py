"""Text tables: CSV, TSV, and columns set apart by spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from qualify.errors import InputError
from qualify.read import size_limits
from qualify.read.formats.encoding import Decoded
from qualify.read.formats.numbers import split_number
from qualify.read.formats.sheet import HEAD_ROWS, Body, Cell, Sheet, Wanted

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
"""In the order in which they are tried."""
LARGE_BYTES = 2 * size_limits.MEGABYTE
"""Past this pandas reads the body; under it, the time to import pandas is not repaid."""
_SEPARATOR_SAMPLE_BYTES = size_limits.MEGABYTE
"""A separator that is not in this much of the file is not in its header, and is not tried."""
_LONGEST_SPACED_LINE = 1_000_000
"""Bounds the work on a file that has no line ends."""
_SPACED_CELL = re.compile(
    r"""
    "([^"]*)"                                                     # anything in quotes
    | ( \d{1,4}[-./]\d{1,2}[-./]\d{1,4}[ ]\d{1,2}:\S+(?:[ ][AP]M)?  # a date with its time
      | \S+ (?:[ ]?[(\[][^)\]]*[)\]])?                            # a word, with its unit as in: Ith (mA)
      )
    """,
    re.VERBOSE,
)

NumberedRows = Iterator[tuple[int, list[Cell]]]


def _spaced_rows(text: io.TextIOWrapper) -> NumberedRows:
    for line, content in enumerate(text, 1):
        cells = _SPACED_CELL.findall(content[:_LONGEST_SPACED_LINE])
        yield line, [quoted or unquoted for quoted, unquoted in cells]


def _has_swallowed_rows(row: list[str], separator: str) -> bool:
    """A stray quote turns the rows below it into one cell."""
    return any("\n" in cell and cell.count(separator) > 1 for cell in row)


def _separated_rows(text: io.TextIOWrapper, separator: str, place: str) -> NumberedRows:
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num > line and _has_swallowed_rows(row, separator):
                raise csv.Error
            yield line, [cell.strip() for cell in row]
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f'{place}, line {line}: a cell runs on over the rows below. Close its " or remove it.'
        ) from None


def _numbered_rows(utf8: bytes, separator: str, place: str) -> NumberedRows:
    """Yield each row with the line on which it starts."""
    text = io.TextIOWrapper(io.BytesIO(utf8), encoding="utf-8", newline="\n")
    if separator == " ":
        return _spaced_rows(text)
    return _separated_rows(text, separator, place)


@dataclass(kw_only=True)
class TextSheet(Sheet):
    """Holds only its first rows until all are asked for; a large one never holds more."""

    utf8: bytes
    has_all_rows: bool = False

    @property
    def is_large(self) -> bool:
        return len(self.utf8) > LARGE_BYTES

    @cached_property
    def _line_ends(self) -> int:
        # Numpy counts several times faster than `bytes.count`.
        content = np.frombuffer(self.utf8, dtype=np.uint8)
        pieces = np.array_split(content, 1 + len(content) // size_limits.MEGABYTE)
        return sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)

    @property
    def line_count(self) -> int:
        if self.utf8.endswith(b"\n"):
            return self._line_ends
        return self._line_ends + 1

    def rows_from(self, first_line: int) -> NumberedRows:
        """Yield the rows of a large file, without splitting those before them."""
        stream = io.BytesIO(self.utf8)
        skipped = sum(1 for _ in islice(stream, first_line - 1))
        for line, row in _numbered_rows(stream.read(), self.separator, self.place):
            yield skipped + line, row

    def _read_all_rows(self) -> None:
        numbered = list(_numbered_rows(self.utf8, self.separator, self.place))
        self.lines = [line for line, _ in numbered]
        self.rows = [row for _, row in numbered]
        self.has_all_rows = True

    def with_all_rows(self) -> Sheet:
        if len(self.rows) < HEAD_ROWS and not self.is_large:
            self.has_all_rows = True
        if not (self.has_all_rows or self.is_large):
            with suppress(InputError):  # another separator may be the right one; if not, `body` refuses it
                self._read_all_rows()
        return self

    def body(self, start: int, wanted: Wanted, *, decimal: str) -> Body:
        size_limits.require_within(
            self.place,
            self._line_ends,
            size_limits.ROWS,
            "rows",
            "Split the units over several tests, each with its own file.",
        )
        # pandas would cut a time stamp in two at its space.
        has_spaced_stamps = self.is_spaced and any(" " in str(cell) for cell in self.rows[-1])
        if self.is_large and start < len(self.rows) and not has_spaced_stamps:
            self._refuse_hidden_shifts(start)
            body = self._body_by_pandas(start, wanted, decimal)
            if body is not None:
                return body
        fix = "A file this large needs one row a line, all with the same cells. Fix it, or split it."
        cells = self._line_ends * len(wanted.columns)
        size_limits.require_within(self.place, cells, size_limits.WORKBOOK_CELLS, "cells", fix)
        if not self.has_all_rows:
            self._read_all_rows()
        self._refuse_hidden_shifts(start)
        return super().body(start, wanted, decimal=decimal)

    def _refuse_hidden_shifts(self, start: int) -> None:
        """Refuse a row that a decimal comma has pushed into an empty last column, where it would not show."""
        filled = [row for row in self.rows[start:] if any(row)]
        if self.separator != "," or not filled:
            return
        [(usual_width, _)] = Counter(map(len, filled)).most_common(1)
        ending_in_a_number = sum(1 for row in filled if len(row) == usual_width and split_number(row[-1]))
        if ending_in_a_number > len(filled) / 2:
            return  # a shift would push a number past the header, and the table refuses that
        for line, row in zip(self.lines[start:], self.rows[start:], strict=True):
            if len(row) > usual_width and str(row[usual_width - 1]).isdigit() and not any(row[usual_width:]):
                raise InputError(
                    f"{self.place}, line {line}: the row has a cell more than the others, "
                    "so it may be shifted. Correct it."
                )

    def _body_by_pandas(self, start: int, wanted: Wanted, decimal: str) -> Body | None:
        """Return None for a file that is not one even row a line: the slower reader can tell why."""
        from qualify.read.formats.large_text import LargeText, read_columns

        # The last wanted position may lie past the table, to catch a shifted row; pandas needs no help.
        width = max(*map(len, self.rows[start:]), max(wanted.columns))
        numeric = frozenset(wanted.numeric)
        size_limits.require_within(
            self.place, width * self._line_ends, size_limits.CELLS, "cells", "Split the file."
        )
        first_line = self.lines[start]
        last_line = self.line_count
        present = {position for position in (*wanted.columns, *wanted.others) if position < width}
        columns = None
        # If a cell is no number, read the other columns as text, and then all, so that it can be named.
        for numbers in dict.fromkeys([numeric, numeric.difference(wanted.others), frozenset()]):
            table = LargeText(
                utf8=self.utf8,
                first_line=first_line,
                row_count=last_line - first_line + 1,
                width=width,
                separator=self.separator,
                decimal=decimal,
                numbers=present & numbers,
                texts=present - numbers,
            )
            with suppress(ValueError):
                columns = read_columns(table)
                break
        if columns is None:
            return None
        return Body(
            lines=np.arange(first_line, last_line + 1, dtype=np.int32),
            columns={position: columns[position] for position in wanted.columns if position < width},
            others={position: columns[position] for position in wanted.others if position < width},
        )


def text_sheets(decoded: Decoded, place: str) -> Iterator[Sheet]:
    """Yield the file as each separator would split it; the header decides between them."""
    refusals = []
    for separator, separator_name in SEPARATORS.items():
        # Commas are always tried, since a table of one column has no separator at all.
        if separator != "," and separator.encode() not in decoded.utf8[:_SEPARATOR_SAMPLE_BYTES]:
            continue
        try:
            head = list(islice(_numbered_rows(decoded.utf8, separator, place), HEAD_ROWS))
        except InputError as error:
            refusals.append(error)
            continue
        rows = [row for _, row in head]
        width = max(map(len, rows), default=0)
        size_limits.require_within(place, width, size_limits.COLUMNS, "columns", "Split the file.")
        yield TextSheet(
            place=place,
            form=f"{decoded.encoding}, {separator_name}",
            rows=rows,
            lines=[line for line, _ in head],
            separator=separator,
            has_doubtful_encoding=decoded.is_doubtful,
            utf8=decoded.utf8,
        )
    # Reached only if the caller took none of the sheets.
    if refusals:
        raise refusals[0]
