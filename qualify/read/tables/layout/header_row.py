"""Finding a table's header among the titles and settings at the top of a sheet."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from qualify.read.formats.sheet import HEAD_ROWS, Sheet, text_of
from qualify.read.tables.headers import Header, has_role
from qualify.read.tables.layout import spans
from qualify.read.tables.layout.cells import (
    Row,
    cell_in,
    filled_positions,
    first_filled_row,
    is_bare_number,
    is_filled,
    is_value,
)
from qualify.read.tables.layout.corner import with_serials_in_the_corner
from qualify.read.tables.layout.readouts import with_bare_readouts
from qualify.read.tables.layout.search import Search
from qualify.read.tables.roles import IGNORE, SERIAL_ROLES, UNCHECKED_ROLES
from qualify.schema.units import is_unit

MOST_HEADER_ROWS = 4
"""Such as temperature, parameter, date and hours."""
_VALUE_COLUMNS_SEEN = 2
"""The last known columns are those that hold values; the first may hold serials, which can be anything."""
_ROWS_SEEN_BELOW = 5
_FILLED_ROWS_SEEN_BELOW = 2
"""Data start in the first filled row under a header, or after a row of units in the second."""
_DIGIT_OF_A_VALUE = re.compile(r"\d(?!/)")
"""The 1 of a unit such as 1/h is none."""


class Merit(NamedTuple):
    """How much a row looks like the header. Greater is better, and the first field counts most."""

    is_complete: bool
    has_data: bool
    is_no_row_of_data: bool
    minus_missing_columns: int
    known_columns: int
    has_serials: bool


@dataclass(frozen=True, kw_only=True)
class HeaderRow:
    """One row of a sheet, read as a header, or as the last row of one."""

    sheet: Sheet
    index: int
    top: int
    """The index of the header's first row."""
    headers: list[Header]
    missing: list[str]
    """The columns that it would need to be the header."""
    body_start: int
    """The index of the first row of data."""

    @property
    def known(self) -> list[Header]:
        """The columns that are to be read, from left to right."""
        return [header for header in self.headers if header.is_known and header.role not in UNCHECKED_ROLES]

    def has_values_in(self, row: Row) -> bool:
        known = [header.position for header in self.headers if header.is_known and header.position < len(row)]
        if len(known) == 1:  # the columns beside it may be units, which a title has yet to explain
            known = [header.position for header in self.headers if header.text][:_VALUE_COLUMNS_SEEN]
        return any(is_value(cell_in(row, position)) for position in known[-_VALUE_COLUMNS_SEEN:])

    @property
    def corners(self) -> list[str]:
        """What stands above the serials in place of a usual header, such as "Ith (mA)" or "85 °C"."""
        return [each.text for each in self.headers if each.role in SERIAL_ROLES and each.is_inferred]

    @property
    def is_ignored(self) -> bool:
        return all(header.role == IGNORE for header in self.headers if header.text)

    def as_ignored(self, *, missing: list[str]) -> "HeaderRow":
        """Return it as a block that is no table, such as one of statistics."""
        ignored = [Header(position=each.position, text=each.text, role=IGNORE) for each in self.headers]
        return replace(self, headers=ignored, missing=missing)

    def with_body(self, indices: Sequence[int]) -> "HeaderRow":
        """Return it over these rows of its sheet alone."""
        rows = {index: self.sheet.rows[index] for index in indices}
        return replace(self, sheet=self.sheet.with_body(self.body_start, rows))

    def _has_values_below(self, rows_seen: int) -> bool:
        below = self.sheet.rows[self.index + 1 : self.index + 1 + _ROWS_SEEN_BELOW]
        filled = [row for row in below if is_filled(row)]
        return any(self.has_values_in(row) for row in filled[:rows_seen])

    @property
    def has_data_below(self) -> bool:
        """Settings above a table can look like a header, but have no numbers right under their names."""
        return self._has_values_below(_FILLED_ROWS_SEEN_BELOW)

    @property
    def _is_a_row_of_one_parameter(self) -> bool:
        """Such as "Ith (mA)" and then its readings, in a table whose first column names the parameters."""
        named = [header for header in self.headers if header.text]
        numbers = [header for header in named if is_bare_number(header.text) and not header.is_known]
        return len(numbers) > max(len(named) / 2, 1) and not has_role(named, *SERIAL_ROLES)

    @property
    def merit(self) -> Merit:
        rows_seen = _FILLED_ROWS_SEEN_BELOW
        if self.missing:  # a title can name more than the incomplete header under it, but has no data next
            rows_seen = 1
        return Merit(
            is_complete=not self.missing,
            has_data=self._has_values_below(rows_seen),
            is_no_row_of_data=not self.missing or not self._is_a_row_of_one_parameter,
            minus_missing_columns=-len(self.missing),
            known_columns=sum(header.is_known for header in self.headers),
            has_serials=has_role(self.headers, *SERIAL_ROLES),
        )


def _texts_of(row: Row, sheet: Sheet) -> list[str]:
    texts = [text_of(cell) for cell in row]
    # In spaced text a header is often a comment. A # that stands alone is no column.
    if sheet.is_spaced and texts and texts[0].startswith("#"):
        texts[0] = texts[0].removeprefix("#")
        return [text for text in texts if text]
    return texts


@cache
def _blank_header(position: int) -> Header:
    """A block far to the right has little else in its rows."""
    return Header(position=position, text="")


def _headers_in(sheet: Sheet, index: int, search: Search) -> list[Header]:
    texts = _texts_of(sheet.rows[index], sheet)
    headers = []
    for position, text in enumerate(texts):
        if text:
            headers.append(search.vocabulary.header(text, position))
        else:
            headers.append(_blank_header(position))
    return headers


def _clarity(headers: list[Header], search: Search) -> tuple[int, ...]:
    """Grows as the columns are told apart and explained."""
    readings = [header for header in headers if spans.describes_readings(header, search)]
    return (
        has_role(headers, *SERIAL_ROLES),
        len({header.meaning for header in readings}),
        sum(header.role is not None for header in readings),
        sum(header.unit != "" for header in readings),
        sum(header.readout is not None and header.readout.stamp is None for header in readings),
    )


def _with_rows_above(
    sheet: Sheet, index: int, lower: list[Header], search: Search
) -> tuple[list[Header], int]:
    """Return the headers with what the rows above add to them, and the index of the highest such row."""
    top = index
    headers = spans.with_partial_meanings(lower, search)
    if not spans.may_be_spanned(headers, search):
        return lower, top
    # Spaces cut a title into words, which stand over no column in particular.
    if sheet.is_spaced and not search.missing(lower) and not spans.repeated_columns(lower):
        return lower, top
    for above in range(index - 1, max(index - MOST_HEADER_ROWS, -1), -1):
        if not is_filled(sheet.rows[above]):
            break
        upper = with_bare_readouts(_headers_in(sheet, above, search), sheet, above, search)
        upper = spans.with_partial_meanings(upper, search)
        if not spans.may_span(upper, headers, search):
            continue
        joined = spans.under(upper, headers, search)
        if _clarity(joined, search) > _clarity(headers, search):
            headers = joined
            top = above
    if top == index:
        return lower, top
    return headers, top


def _has_no_serial(as_written: list[Header], headers: list[Header]) -> bool:
    """Return whether the table has serials, and this row has none, which a row of data would."""
    serials = [header for header in headers if header.role in SERIAL_ROLES]
    cells = [each for each in as_written for header in serials if each.position == header.position]
    is_corner = any(header.is_inferred for header in serials)
    return bool(serials) and (is_corner or all(each.is_known or not each.text for each in cells))


def _is_on_its_side(sheet: Sheet, index: int, headers: list[Header], search: Search) -> bool:
    """Return whether a parameter's name stands where the first serial should."""
    below = first_filled_row(sheet, index + 1)
    serials = [text_of(cell_in(below, header.position)) for header in headers if header.role in SERIAL_ROLES]
    return any(map(search.vocabulary.names_a_parameter, serials))


def _starts_with_a_serial(sheet: Sheet, index: int, search: Search) -> bool:
    """Return whether a cell with a digit, such as "SN 1" or "70C", stands right under "S/N"."""
    if index == 0:
        return False
    serials = [each.position for each in _headers_in(sheet, index - 1, search) if each.role in SERIAL_ROLES]
    return any(re.search(r"\d", text_of(cell_in(sheet.rows[index], position))) for position in serials)


def header_at(sheet: Sheet, index: int, search: Search) -> HeaderRow:
    """Read this row as a header, or as the last row of one."""
    as_written = _headers_in(sheet, index, search)
    with_times = with_bare_readouts(as_written, sheet, index, search)
    headers, top = _with_rows_above(sheet, index, with_times, search)
    headers = with_serials_in_the_corner(headers, sheet, index, search)
    is_on_serials = _has_no_serial(as_written, headers) and not _is_on_its_side(sheet, index, headers, search)
    if with_times != as_written and (not is_on_serials or _starts_with_a_serial(sheet, index, search)):
        headers = as_written
        top = index
    is_text = not any(map(is_bare_number, sheet.rows[index]))
    if is_text or any(header.is_known and not header.is_mapped for header in headers):
        headers = search.vocabulary.with_positions_mapped(headers)
    return HeaderRow(
        sheet=sheet,
        index=index,
        top=top,
        headers=headers,
        missing=search.missing(headers),
        body_start=index + 1,
    )


def _is_a_row_of_numbers(row: Row, search: Search) -> bool:
    """Return whether it has several, and no word that a header has."""
    filled = [cell for cell in row if cell != ""]
    others = [cell for cell in filled if not is_bare_number(cell)]
    if len(filled) - len(others) < 2:
        return False
    return not any(search.vocabulary.header(text_of(cell)).is_known for cell in others)


def _rows_to_try(sheet: Sheet, rows: range, search: Search) -> Iterator[int]:
    """Yield the filled rows. In a run of numbers in the same columns, only the first few can be a header."""
    run = 0
    columns_above: list[int] = []
    for index in range(rows.start, min(rows.stop, len(sheet.rows))):
        row = sheet.rows[index]
        columns = filled_positions(row)
        if columns == columns_above and _is_a_row_of_numbers(row, search):
            run += 1
        else:
            run = 0
        columns_above = columns
        if columns and run < MOST_HEADER_ROWS:
            yield index


def best_header_row(sheet: Sheet, search: Search, rows: range = range(HEAD_ROWS)) -> HeaderRow:
    """Return the row that comes nearest to being the header; it has no headers if no row comes near."""
    best = HeaderRow(sheet=sheet, index=0, top=0, headers=[], missing=search.missing([]), body_start=1)
    for index in _rows_to_try(sheet, rows, search):
        candidate = header_at(sheet, index, search)
        completes_row_above = candidate.top < index and (best.missing or not candidate.missing)
        # Even with no known column, a row of several cells is worth showing in the error.
        is_first_with_cells = not best.headers and sum(bool(header.text) for header in candidate.headers) > 1
        if completes_row_above or candidate.merit > best.merit or is_first_with_cells:
            best = candidate
        # One row of values may be an instrument's settings. After two, this is the table.
        rows_below_best = sheet.rows[best.index + 1 : index + 1]
        if not best.missing and sum(best.has_values_in(below) for below in rows_below_best) >= 2:
            break
    return best


def _are_units(texts: dict[int, str], headers: list[Header]) -> bool:
    """`texts` stand under the headers, by position. The serial A is not amperes."""
    known = {position: text for position, text in texts.items() if headers[position].is_known}
    if any(map(_DIGIT_OF_A_VALUE.search, known.values())):
        return False
    of_values = [text for position, text in known.items() if headers[position].role not in SERIAL_ROLES]
    return any(text and not text.startswith("-") and is_unit(text) for text in of_values)


def with_units_row(header_row: HeaderRow) -> HeaderRow:
    """If the row under the header holds units, give them to the headers and start the body below it."""
    if header_row.body_start >= len(header_row.sheet.rows):
        return header_row
    below = header_row.sheet.rows[header_row.body_start]
    units = {}
    for header, text in zip(header_row.headers, map(text_of, below), strict=False):
        if text not in ("", header.text):  # a header that is merged downward repeats itself
            units[header.position] = text.strip("()[] ")
    if not _are_units(units, header_row.headers):
        return header_row
    headers = [
        replace(header, unit=header.unit or units.get(header.position, "")) for header in header_row.headers
    ]
    return replace(header_row, headers=headers, body_start=header_row.body_start + 1)
