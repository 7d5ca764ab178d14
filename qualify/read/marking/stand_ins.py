"""With too few known headers, the reader takes a table on its side, or a file's rows as single cells.

Nobody could then point at its headers. So one gets a meaning for a second reading, and is shown without it.
"""

from dataclasses import replace

from qualify.read.files import Files
from qualify.read.formats.sheet import text_of
from qualify.read.marking.cells import sheets_in
from qualify.read.marking.marks import Block, Column
from qualify.read.marking.unfinished import TODO, Source
from qualify.read.tables.headers import Header, Vocabulary, mapping_key
from qualify.read.tables.layout.cells import is_value
from qualify.read.tables.roles import IGNORE

_SOME_PARAMETER = "output_power (mW)"

StandIns = dict[str, str]
"""Meanings by header."""


def _for_a_table_on_its_side(source: Source, blocks: list[Block]) -> StandIns:
    """None of the headers that the draft asks about was taken for a header."""
    headers = [column.header for block in blocks for column in block.columns.values()]
    found = {mapping_key(text) for header in headers for text in (header.text, header.label, *header.parts)}
    asked = [header for header, meaning in source.columns.items() if meaning == TODO]
    if asked and found.isdisjoint(map(mapping_key, asked)):
        return {asked[-1]: _SOME_PARAMETER}
    return {}


def _for_rows_that_are_not_split(block: Block, encoding: str | None, files: Files) -> StandIns:
    [cells] = sheets_in(files.read(block.file, "data"), block.file, separator="", encoding=encoding)
    if cells.sheet.separator == block.separator:
        return {}
    header_row = max(cells.sheet.rows, key=len)
    texts = [text_of(cell) for cell in header_row if cell != "" and not is_value(cell)]
    return dict.fromkeys(texts[:1], IGNORE)


def stand_ins_for(source: Source, blocks: list[Block], files: Files) -> StandIns:
    """`blocks` are those of the first reading, which was refused."""
    own = [block for block in blocks if block.source.place == source.place]
    if source.kind != "readings" or source.table is None or not own:
        return {}
    has_no_known_header = not any(each.header.is_known for block in own for each in block.columns.values())
    if own[0].separator and has_no_known_header and not source.columns:
        return _for_rows_that_are_not_split(own[0], source.table.encoding, files)
    return _for_a_table_on_its_side(source, own)


def with_stand_ins(source: Source, stand_ins: StandIns) -> Source:
    if source.table is None:
        return source
    columns = {**source.table.columns, **stand_ins}
    return replace(source, table=source.table.model_copy(update={"columns": columns}))


def _as_unknown(header: Header) -> Column:
    unit = Vocabulary({}).header(header.text).unit
    return Column(header=Header(position=header.position, text=header.text, unit=unit), use="not_read")


def without_stand_ins(block: Block, stand_ins: StandIns) -> Block:
    keys = set(map(mapping_key, stand_ins))
    unknown = {
        position: _as_unknown(column.header)
        for position, column in block.columns.items()
        if mapping_key(column.header.text) in keys
    }
    refused = [cells for cells in block.refused if cells.position not in unknown]
    return replace(block, columns=block.columns | unknown, refused=refused)
