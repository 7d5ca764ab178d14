"""Finding the tables in one file: which separator, which sheets, which blocks, and under which header."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from qualify.errors import InputError, listed, suggestion
from qualify.read.formats.delimited import text_sheets
from qualify.read.formats.encoding import decode
from qualify.read.formats.sheet import Sheet, text_of
from qualify.read.formats.workbook import is_workbook, workbook_sheets
from qualify.read.tables.headers import Header, Vocabulary
from qualify.read.tables.layout import refusals
from qualify.read.tables.layout.arrangement import blocks_in, completed, has_a_table
from qualify.read.tables.layout.block import Block, cells_of
from qualify.read.tables.layout.cells import Row, filled_positions, is_filled
from qualify.read.tables.layout.doubts import doubts_about
from qualify.read.tables.layout.search import ALL_SHEETS, MissingColumns, Search
from qualify.read.tables.layout.titles import has_words
from qualify.read.tables.number_tables import is_table_of_numbers
from qualify.read.tables.remarks import remarks_in
from qualify.read.tables.watch import show_blocks
from qualify.schema.dossier import tests
from qualify.schema.unread import Doubt, Remark
from qualify.wording import table_notes

_ROWS_SEEN_TO_BE_SPLIT = 5
_TWO_NUMBERS = re.compile(r"-?\d+(?:[;\t]-?\d+)+")


@dataclass(frozen=True, kw_only=True)
class OtherTable:
    """One that the file holds too, but that was not asked for."""

    sheet: str
    block: str
    """Its title, if others on its sheet were asked for."""
    rows: int


@dataclass(frozen=True, kw_only=True)
class LocatedTable:
    """Where a table lies, before its body is read."""

    sheet: Sheet
    """It holds this table alone, and the titles above it."""
    headers: list[Header]
    body_start: int
    """The index of its first row of data."""
    header_lines: tuple[int, ...]
    titles: tuple[str, ...] = ()
    """From the sheet's name to the line above the header."""
    notes: tuple[str, ...] = ()
    remarks: tuple[Remark, ...] = ()
    """From above the header, and from sheets with no table."""
    other_tables: tuple[OtherTable, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    other_sheets_of_numbers: tuple[str, ...] = ()
    """Those of its workbook that may hold a test, whether their headers are known or not."""


def _first_rows(block: Block) -> list[Row]:
    found = block.header
    return [row for row in found.sheet.rows[found.body_start :][:_ROWS_SEEN_TO_BE_SPLIT] if is_filled(row)]


def _has_only_long_rows(block: Block) -> bool:
    """Commas split a semicolon file's header where it has one, and its rows at every decimal comma."""
    rows = _first_rows(block)
    return bool(rows) and all(len(filled_positions(row)) > len(block.header.headers) for row in rows)


def _is_cut_at_decimal_commas(block: Block) -> bool:
    """As "0,5;1,2" is, into 0, "5;1" and 2. Where there is no header, the rows are not too long for it."""
    cells = [text_of(cell) for row in _first_rows(block) for cell in row]
    return block.header.sheet.separator == "," and any(map(_TWO_NUMBERS.fullmatch, cells))


def _splits_its_rows(block: Block) -> bool:
    """Spaces split the header of a comma file too, but not the rows below it."""
    rows = _first_rows(block)
    columns = sum(header.text != "" for header in block.header.headers)
    return columns == 1 or not rows or any(len(filled_positions(row)) > 1 for row in rows)


def _with_best_separator(content: bytes, place: str, search: Search) -> list[Block]:
    candidates: list[list[Block]] = []
    uneven_tables: list[list[Block]] = []
    for sheet in text_sheets(decode(content, place, search.source.encoding), place):
        blocks = blocks_in(sheet, search)
        if not _splits_its_rows(blocks[0]) and candidates:
            continue
        if has_a_table(blocks, search):
            if not (_has_only_long_rows(blocks[0]) or _is_cut_at_decimal_commas(blocks[0])):
                return blocks
            uneven_tables.append(blocks)
        candidates.append(blocks)
    if uneven_tables:
        return uneven_tables[0]
    return max(candidates, key=lambda blocks: blocks[0].header.merit)


def _chosen_names(names: list[str], place: str, source: tests.Table) -> list[str]:
    if source.sheet is None or source.sheet == ALL_SHEETS:
        return names
    if source.sheet in names:
        return [source.sheet]
    # A name in a dossier loses the spaces around it, and on a sheet's tab nobody sees them.
    named = [name for name in names if name.strip() == source.sheet]
    if not named:
        raise InputError(f'{place} has no sheet "{source.sheet}". {suggestion(source.sheet, names)}')
    return named


def _may_be_a_table(blocks: list[Block]) -> bool:
    found = blocks[0].header
    return not found.missing or (found.has_data_below and any(header.is_known for header in found.headers))


def _is_plain(block: Block, search: Search) -> bool:
    """Return whether the table reads with no inference from titles, places or conditions."""
    as_written = [header for header in block.header.headers if not header.is_inferred]
    return not (search.missing(as_written) or block.header.sheet.is_on_its_side)


def _completed_sheets(sheets: dict[str, list[Block]], search: Search) -> dict[str, list[Block]]:
    """The sheets' names are titles too, and tell them apart where all are read, or none is a table alone."""
    alone = {name: completed(blocks, search) for name, blocks in sheets.items()}
    is_one_complete = any(not block.header.missing for blocks in alone.values() for block in blocks)
    if is_one_complete and search.source.sheet != ALL_SHEETS:
        return alone
    names = [name for name, blocks in sheets.items() if _may_be_a_table(blocks)]
    together = iter(completed([block for name in names for block in sheets[name]], search))
    return alone | {name: [next(together) for _ in sheets[name]] for name in names}


def _names_to_read(sheets: dict[str, list[Block]], search: Search) -> list[str]:
    with_tables = [name for name, blocks in sheets.items() if any(not each.header.missing for each in blocks)]
    plain = [name for name in with_tables if any(_is_plain(block, search) for block in sheets[name])]
    # Beside one plain table, the others are mostly its pivots and summaries. They are listed as not read.
    if search.source.sheet is None and len(plain) == 1:
        return plain
    return with_tables


def _title_of(block: Block) -> str:
    """Return the titles that tell a block from the others, or at least the nearest."""
    telling = [header.text for header in block.header.headers if header.constant is not None]
    nearest = [title.text for title in block.titles[-1:] if title.text != block.header.sheet.name]
    return ", ".join(dict.fromkeys(telling + nearest))


def _is_asked_for(block: Block, source: tests.Table) -> bool:
    return source.block is None or any(has_words(title.text, source.block) for title in block.titles)


def _remarks_in_all(block: Block) -> list[Remark]:
    sheet = block.header.sheet
    return remarks_in(sheet, zip(sheet.lines, sheet.rows, strict=True))


def _located(block: Block, *, has_neighbours: bool) -> LocatedTable:
    found = block.header
    sheet = found.sheet
    if has_neighbours:
        label = table_notes.block_at(cells_of(block), _title_of(block))
        sheet = replace(sheet, block=label, form=f"{sheet.form}, {label}")
    titles = [(title.line, list(title.cells)) for title in block.titles if title.line]
    return LocatedTable(
        sheet=sheet,
        headers=found.headers,
        body_start=found.body_start,
        header_lines=tuple(sheet.lines[found.top : found.body_start]),
        titles=tuple(title.text for title in block.titles),
        remarks=tuple(remarks_in(replace(sheet, is_on_its_side=False), titles)),
    )


def _with_the_rest(table: LocatedTable, unread: list[Block], read_sheets: list[str]) -> LocatedTable:
    """Note what the blocks and sheets hold that are not read."""
    remarks = list(table.remarks)
    notes = list(table.notes)
    rows: Counter[tuple[str, str]] = Counter()
    for block in unread:
        found = block.header
        is_beside_a_read_one = found.sheet.name in read_sheets
        if not found.missing:
            title = ""
            if is_beside_a_read_one:
                title = ", ".join(each.text for each in block.titles)
            rows[found.sheet.name, title] += sum(map(is_filled, found.sheet.rows[found.body_start :]))
            continue
        remarks += _remarks_in_all(block)
        if is_beside_a_read_one:
            notes.append(table_notes.block_not_read(cells_of(block), _title_of(block)))
    others = [OtherTable(sheet=sheet, block=title, rows=count) for (sheet, title), count in rows.items()]
    return replace(table, remarks=tuple(remarks), notes=tuple(notes), other_tables=tuple(others))


def _other_sheets_of_numbers(workbook: list[Sheet], tables: list[LocatedTable]) -> tuple[str, ...]:
    read = {table.sheet.name for table in tables}
    return tuple(each.name for each in workbook if each.name not in read and is_table_of_numbers(each.rows))


def locate_tables(
    content: bytes, place: str, *, source: tests.Table, vocabulary: Vocabulary, missing: MissingColumns
) -> list[LocatedTable]:
    """Return the tables of each sheet that has any; refuse a file with none."""
    search = Search(source=source, vocabulary=vocabulary, missing=missing)
    workbook: list[Sheet] = []
    if is_workbook(content):
        workbook = workbook_sheets(content, place)
        uncompleted = {sheet.name: blocks_in(sheet, search) for sheet in workbook}
        chosen = _chosen_names(list(uncompleted), place, source)
    else:
        uncompleted = {"": _with_best_separator(content, place, search)}
        chosen = [""]
    sheets = _completed_sheets(uncompleted, search)
    of_chosen = {name: sheets[name] for name in chosen}
    show_blocks(place, search, of_chosen)
    to_read = _names_to_read(of_chosen, search)
    if not to_read:
        raise refusals.no_table([block for name in chosen for block in sheets[name]], place, search)
    without_tables = [name for name in chosen if all(block.header.missing for block in sheets[name])]
    for name in without_tables:
        refusals.refuse_near_table(sheets[name][0], source)

    on_those_sheets = [block for name in to_read for block in sheets[name]]
    asked = [block for block in on_those_sheets if _is_asked_for(block, source)]
    blocks = [block for block in asked if not block.header.missing]
    if not blocks:
        raise refusals.no_such_block(on_those_sheets, place, source)
    refusals.refuse_what_is_not_understood(asked, search)

    tables = [_located(block, has_neighbours=len(sheets[block.header.sheet.name]) > 1) for block in blocks]
    read = set(map(id, blocks))
    unread = [block for of_sheet in sheets.values() for block in of_sheet if id(block) not in read]
    tables[0] = _with_the_rest(tables[0], unread, to_read)
    tables[0] = replace(tables[0], doubts=tuple(doubts_about(blocks, unread, search)))
    tables[0] = replace(tables[0], other_sheets_of_numbers=_other_sheets_of_numbers(workbook, tables))
    if without_tables:
        tables[0] = replace(tables[0], notes=(*tables[0].notes, table_notes.sheets_not_read(without_tables)))
    return tables


def _shown_name(sheet: Sheet) -> str:
    if sheet.hidden.is_whole_sheet:
        return f"{sheet.name} (hidden)"
    return sheet.name


def refuse_several_sheets(tables: list[LocatedTable], place: str, source: tests.Table) -> None:
    """One of two sheets may be a copy or a summary of the other, so the dossier must ask for both."""
    names = list(dict.fromkeys(_shown_name(table.sheet) for table in tables))
    if len(names) > 1 and source.sheet != ALL_SHEETS:
        raise InputError(
            f"{place}: the sheets {listed(names)} each hold a table. "
            'Name one with sheet, or read them all with sheet: "*".'
        )


def refuse_several_blocks(tables: list[LocatedTable], place: str) -> None:
    """For a reader that takes one table alone."""
    blocks = [table.sheet.block for table in tables if table.sheet.block]
    if len(blocks) > 1:
        raise InputError(
            f"{place} holds several tables: {listed(blocks)}. Name it under a test's sweeps in a dossier."
        )
