"""Reading the body under a header into a Table that holds only rows of data."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import chain

import numpy as np

from qualify.errors import InputError
from qualify.read.formats.numbers import DecimalMark, find_decimal_mark, is_plain, split_number
from qualify.read.formats.sheet import HEAD_ROWS, Cell, CodedColumn, Sheet, Wanted, cell_at, is_blank
from qualify.read.formats.timestamps import is_stamp
from qualify.read.tables.headers import Header
from qualify.read.tables.labels import denies_ageing, reference_word_in
from qualify.read.tables.locate import LocatedTable, refuse_several_sheets
from qualify.read.tables.non_units import with_non_unit_rows, without_non_unit_columns
from qualify.read.tables.rejections import MOST_LINES_SHOWN
from qualify.read.tables.remarks import MOST_LINES_SEARCHED, remarks_in
from qualify.read.tables.resemblance import lot_preference
from qualify.read.tables.roles import LOT, TEXT_ROLES, UNCHECKED_ROLES
from qualify.read.tables.rows import RowKinds, row_kinds, scans_of
from qualify.read.tables.side_notes import blank_side_notes
from qualify.read.tables.table import Table
from qualify.read.tables.watch import show_table
from qualify.schema.dossier import tests
from qualify.stats.arrays import Bools
from qualify.wording import table_notes


def _decimal_mark(cells: Iterable[Cell], sheet: Sheet, source: tests.Table) -> DecimalMark | None:
    if source.decimal:
        return DecimalMark(source.decimal)
    return find_decimal_mark(cells, sheet.separator)


def _positions_to_read(sheet: Sheet, known: list[Header], width: int) -> set[int]:
    positions = {header.position for header in known}
    # A shifted row shows at the table's right edge.
    if sheet.is_spaced:
        positions.add(width - 1)
    if sheet.separator:
        positions.add(width)
    # The first column may label a row as a summary, whatever else it holds.
    if not sheet.is_large:
        positions.add(0)
    return positions


def _wanted_columns(located: LocatedTable, read: set[int], plain: list[int], sign: str) -> Wanted:
    """Beside the columns to read, take the others to describe. A large file's time stamps would be slow."""
    sheet = located.sheet
    first_rows = sheet.rows[located.body_start : located.body_start + HEAD_ROWS]
    others = []
    numeric = list(plain)
    for header in located.headers:
        position = header.position
        if position in read or header.constant is not None:
            continue
        if not sheet.is_large:
            others.append(position)
            continue
        cells = [row[position] for row in first_rows if position < len(row) and row[position]]
        if cells and all(map(is_stamp, cells)):
            continue
        others.append(position)
        may_give_lots = header.role == LOT or lot_preference(header.text) is not None
        if cells and not may_give_lots and all(is_plain(cell, sign) for cell in cells):
            numeric.append(position)
    return Wanted(columns=read, others=others, numeric=numeric)


def _note_remarks(table: Table, is_dropped: Bools) -> None:
    columns = [column for _, column in sorted((table.columns | table.others).items())]
    rows = np.flatnonzero(is_dropped)[:MOST_LINES_SEARCHED].tolist()
    lines = ((int(table.lines[row]), [cell_at(column, row) for column in columns]) for row in rows)
    table.remarks += remarks_in(table.sheet, lines)


def _is_unknown_word(cell: Cell, aged: Collection[str]) -> bool:
    text = str(cell)
    if not text or re.search(r"\d", text) or text in aged:
        return False
    return not (reference_word_in(text) or denies_ageing(text))


def _reject_unknown_summaries(table: Table, first: Header, kinds: RowKinds) -> None:
    """If every serial above a summary has a digit, a plain word below it may label another summary."""
    labels = table.column(first)
    if not kinds.summary.any() or not isinstance(labels, CodedColumn):
        return
    is_below_summary = np.cumsum(kinds.summary) > 0
    is_worded_data = labels.where(lambda cell: _is_unknown_word(cell, table.source.aged)) & kinds.data
    if not (is_worded_data & ~is_below_summary).any():
        problem = (
            "stands among the summary rows, and may be one. If it is a unit, list it under this file's aged. "
            "If not, list it under exclusions."
        )
        table.reject_cells(first, is_worded_data, problem)


def _drop_other_rows(table: Table, known: list[Header]) -> None:
    """Leave only the rows of data, and say in the report which others held anything."""
    scans = scans_of(known, table.columns)
    kinds = row_kinds(known, table.columns, scans, table.source.aged)
    is_summary = kinds.summary
    kinds = with_non_unit_rows(table, known, kinds, scans)
    problem = "starts a header unlike the first. Put each table in a file or sheet of its own."
    table.reject_cells(known[0], kinds.new_header, problem)
    _reject_unknown_summaries(table, known[0], replace(kinds, summary=is_summary))
    table.raise_problems()

    table.summary_lines = table.lines[kinds.summary][:MOST_LINES_SHOWN].tolist()
    if kinds.not_data.any():
        table.notes.append(table_notes.lines_not_data(table.lines[kinds.not_data]))
    is_data = kinds.data
    if not is_data.all():  # to copy a large table takes time and memory
        _note_remarks(table, ~is_data)
        table.keep_rows(is_data)


def _reject_shifted_rows(table: Table, width: int) -> None:
    """A row with a cell too many or too few has its values under the wrong headers."""
    beyond = table.columns.get(width)
    if isinstance(beyond, CodedColumn):
        problem = "stands past the last header, so the row may be shifted. Fix the row, or name the column."
        table.reject_cells(Header(position=width, text=""), beyond.where(split_number), problem)
    if table.sheet.is_spaced:
        last = table.headers[width - 1]
        problem = "is missing, so the row may be shifted. Fill the row, or save the file with commas or tabs."
        table.reject_cells(last, is_blank(table.column(last)), problem)


def _add_constants(table: Table) -> None:
    for header in table.headers:
        if header.constant is not None:
            table.columns[header.position] = CodedColumn(
                np.zeros(table.row_count, np.intp), [header.constant]
            )


def read_table(located: LocatedTable, source: tests.Table) -> Table:
    headers, non_unit_columns = without_non_unit_columns(located.headers, source.aged)
    located = replace(located, headers=headers)
    sheet = located.sheet
    in_sheet = [header for header in located.headers if header.constant is None]
    known = [header for header in in_sheet if header.role not in (None, *UNCHECKED_ROLES)]
    numeric = [header.position for header in known if header.role not in TEXT_ROLES]
    width = max(header.position for header in in_sheet if header.text) + 1

    # The first rows show which columns a large file can give as plain numbers, and with which mark.
    first_rows = sheet.rows[located.body_start :]
    first_cells = {
        position: [row[position] for row in first_rows if position < len(row)] for position in numeric
    }
    first_mark = _decimal_mark(chain(*first_cells.values()), sheet, source)
    sign = "."
    plain = []
    if first_mark is not None:
        sign = first_mark.sign
        plain = [
            position for position in numeric if all(is_plain(cell, sign) for cell in first_cells[position])
        ]

    wanted = _wanted_columns(located, _positions_to_read(sheet, known, width), plain, sign)
    body = sheet.body(located.body_start, wanted, decimal=sign)
    table = Table(
        non_unit_columns=non_unit_columns,
        sheet=sheet,
        source=source,
        headers=located.headers,
        header_lines=located.header_lines,
        lines=body.lines,
        columns=body.columns,
        others=body.others,
        notes=list(located.notes),
        remarks=list(located.remarks),
        other_tables=located.other_tables,
        other_sheets_of_numbers=located.other_sheets_of_numbers,
        doubts=located.doubts,
    )
    show_table(table)
    _drop_other_rows(table, known)
    if table.row_count == 0:
        raise InputError(f"{sheet.place} has a header but no rows. Export it again with its rows.")
    _reject_shifted_rows(table, width)
    blank_side_notes(table)
    _add_constants(table)

    numeric_columns = [table.columns[position] for position in numeric]
    as_text = [column for column in numeric_columns if isinstance(column, CodedColumn)]
    if len(as_text) == len(numeric_columns):
        table.decimal = _decimal_mark(chain(*(column.cells_in_use for column in as_text)), sheet, source)
    else:  # some columns have been read with this mark already
        table.decimal = DecimalMark(sign)
    return table


def read_tables(located: list[LocatedTable], place: str, source: tests.Table) -> list[Table]:
    """Read the tables of one file. There may be several only if the dossier asks for all sheets."""
    tables = [read_table(each, source) for each in located]
    refuse_several_sheets(located, place, source)
    return tables
