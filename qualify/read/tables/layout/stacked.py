"""Cutting a sheet between its rows, where another header starts.

A row counts as a title of the lower block only if it cannot be a unit of the upper one.
"""

from collections.abc import Iterator
from dataclasses import replace

from qualify.read.tables.fates import fate_in
from qualify.read.tables.headers import squashed
from qualify.read.tables.layout.cells import (
    Row,
    cell_in,
    digit_pattern,
    is_bare_number,
    is_filled,
    is_value,
)
from qualify.read.tables.layout.header_row import MOST_HEADER_ROWS, HeaderRow, best_header_row
from qualify.read.tables.layout.search import Search
from qualify.read.tables.layout.side_by_side import is_a_side_table
from qualify.read.tables.layout.title_facts import facts_in, is_a_heading
from qualify.read.tables.layout.title_parameter import parameter_in
from qualify.read.tables.layout.titles import Title, titles_in
from qualify.read.tables.roles import (
    SERIAL_ROLES,
    STATUS_ROLES,
    TEXT_ROLES,
)
from qualify.schema.unread import Fate


def _may_start_a_header(row: Row, above: HeaderRow, search: Search) -> bool:
    """The quick test, since every row is asked."""
    texts = [cell for cell in row if isinstance(cell, str) and cell and not cell[-1].isdigit()]
    if not texts:
        return False
    headers = [search.vocabulary.header(text) for text in texts]
    if sum(header.readout is not None for header in headers) > 1:
        return True
    roles = {*SERIAL_ROLES, *(header.role for header in above.known)} - {None, *STATUS_ROLES}
    if above.known[0].is_inferred:  # a corner cell
        roles |= {"time", *search.vocabulary.parameters}
    return any(header.role in roles for header in headers)


def _starts_a_block(found: HeaderRow, above: HeaderRow) -> bool:
    key, *others = above.known
    keys = [each for each in found.known if each.role in (key.role, *SERIAL_ROLES)]
    if not any(not each.is_inferred or found.has_data_below for each in keys):
        return False
    if sum(bool(each.text) for each in found.headers) < 2:
        return False
    row = found.sheet.rows[found.index]
    holds_values = any(is_value(cell_in(row, each.position)) for each in others)
    is_a_unit = holds_values and not any(each.readout for each in found.headers)  # one named "Laser"
    return not is_a_unit and not is_a_side_table(above, found)


def _without_words_beside(found: HeaderRow, above: HeaderRow) -> HeaderRow:
    """A list of words may stand beside a row that repeats the header. It adds no columns to that."""
    rows = above.sheet.rows
    width = max((each.position for each in above.headers if each.text), default=0) + 1
    row = rows[found.index]
    is_repeat = row[:width] == rows[above.index][:width]
    if not is_repeat or cell_in(row, width) != "" or not is_filled(row[width:]):
        return found
    if any(is_value(cell) for below in rows[found.body_start :] for cell in below[width:]):
        return found
    return replace(found, headers=found.headers[:width])


def _next_header(above: HeaderRow, start: int, search: Search) -> HeaderRow | None:
    if not above.known:
        return None
    sheet = above.sheet
    for index in range(start, len(sheet.rows)):
        if not _may_start_a_header(sheet.rows[index], above, search):
            continue
        found = best_header_row(sheet, search, range(index, index + MOST_HEADER_ROWS))
        found = _without_words_beside(found, above)
        if found.top >= start and _starts_a_block(found, above):
            return found
    return None


def _end_of_units(above: HeaderRow, start: int, below: HeaderRow) -> int:
    """Return the index after the last row that may be a unit of the upper block."""
    rows = above.sheet.rows
    first, *rest = above.known
    label = first.position
    others = [each.position for each in rest if each.role not in TEXT_ROLES or each.role == "stamp"]
    others = others or [each.position for each in above.headers if each.text and each.position != label]

    def has_values(row: Row) -> bool:
        return sum(is_value(cell_in(row, position)) for position in others) > len(others) / 2

    patterns = {digit_pattern(cell_in(row, label)) for row in rows[start : below.top] if has_values(row)}
    patterns.discard("")

    def is_a_unit(row: Row) -> bool:
        cells = [cell for position in others if (cell := cell_in(row, position)) != ""]
        stops_early = len(cells) > 1 and all(map(is_bare_number, cells))
        has_a_time = first.role not in TEXT_ROLES and is_bare_number(cell_in(row, label)) and bool(cells)
        return has_values(row) or stops_early or has_a_time or digit_pattern(cell_in(row, label)) in patterns

    end = below.top
    while end > start and not is_a_unit(rows[end - 1]):
        end -= 1
    return end


def _titles_start(above: HeaderRow, start: int, below: HeaderRow, search: Search) -> int:
    """Return the index of the first row that belongs to the lower block."""
    rows = above.sheet.rows
    end = _end_of_units(above, start, below)
    between = range(end, below.top)
    # What stands before a blank row is the upper block's. With no blank row, a death is.
    blank = [index for index in between if not is_filled(rows[index])]
    deaths = [
        index for index in between if fate_in(" ".join(map(str, rows[index]))) in (Fate.DIED, Fate.FAILED)
    ]
    if blank and any(is_filled(row) for row in rows[blank[0] : below.top]):
        last_lines = titles_in(above.sheet, end, blank[0])
        if deaths or not any(is_a_heading(title, search.vocabulary) for title in last_lines):
            return blank[0]
    return max((index + 1 for index in deaths), default=end)


def _continues(above: HeaderRow, below: HeaderRow, titles: list[Title], search: Search) -> bool:
    """Return whether the header is only repeated, as on each page of a printout."""
    texts = [[squashed(each.text) for each in header.headers if each.text] for header in (above, below)]
    positions = [[each.position for each in header.known] for header in (above, below)]
    if texts[0] != texts[1] or positions[0] != positions[1] or below.top < below.index:
        return False
    says_something = facts_in(titles, search.vocabulary) or parameter_in(titles, search.vocabulary)
    return not says_something and all(title.is_comment for title in titles)


def _rows_of(header: HeaderRow, start: int, stop: int) -> HeaderRow:
    sheet = replace(header.sheet, rows=header.sheet.rows[start:stop], lines=header.sheet.lines[start:stop])
    return replace(
        header,
        sheet=sheet,
        index=header.index - start,
        top=header.top - start,
        body_start=header.body_start - start,
    )


def cut_at_headers(first: HeaderRow, search: Search) -> Iterator[HeaderRow]:
    rows = first.sheet.rows
    current = first
    start = 0
    searched = first.body_start
    while below := _next_header(current, searched + 1, search):
        end = _titles_start(current, searched, below, search)
        titles = titles_in(first.sheet, end, below.top)
        if not _continues(current, below, titles, search):
            yield _rows_of(current, start, end)
            current = below
            start = end
        searched = below.body_start
    if current is first:
        yield first
    else:
        yield _rows_of(current, start, len(rows))
