"""A window of one sheet, with a mark on each cell that the reader or the draft made something of."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from qualify.read.drafts.yaml_text import origin_at
from qualify.read.formats.no_reading import says_not_measured
from qualify.read.formats.sheet import Cell, column_letters, text_of
from qualify.read.marking.marks import At, Block, Column
from qualify.read.marking.unfinished import TODO, list_in, mapping_in
from qualify.read.tables.layout.cells import cell_in, is_bare_number
from qualify.schema.labels import LabelKind
from qualify.web.form.comments import comment_at
from qualify.web.form.contents import Contents
from qualify.web.sheets.data import Data, SheetName
from qualify.web.sheets.meanings import Meaning, described, meanings_of
from qualify.web.sheets.pointing import covers, head_of, is_asked_for, listed, serial_position, shown

WINDOW_ROWS = 100
WINDOW_COLUMNS = 40
_DIGITS_SHOWN = 7
_LONGEST_TEXT = 120
_LONGEST_TEXT_IN_ONE_CELL = 12
_CHARACTERS_IN_AN_EMPTY_CELL = 9
_OTHER_ROWS = {
    LabelKind.SUMMARY: "summary",
    LabelKind.BAND: "summary",
    LabelKind.COUNT: "count",
    LabelKind.FAILURES: "count",
    LabelKind.YIELD: "count",
    LabelKind.LIMIT: "limit",
    LabelKind.CONDITION: "condition",
    LabelKind.NOTE: "note",
    LabelKind.FOOTER: "footer",
    LabelKind.UNAGED: "not aged",
}
_PROPOSED = {
    "kind": "kind",
    "measured_at": "measurement temperature",
    "low": "low temperature",
    "high": "high temperature",
    "unit": "serial number",
}
"""Any other key reads well as it is."""


class Tag(NamedTuple):
    kind: str
    """It selects the sign."""
    lines: list[str]


@dataclass(kw_only=True)
class GridCell:
    at: At
    cell: Cell
    classes: set[str] = field(default_factory=set)
    tags: list[Tag] = field(default_factory=list)
    block: Block | None = None

    @property
    def text(self) -> str:
        return shown(self.cell, _DIGITS_SHOWN)[:_LONGEST_TEXT]

    def tag(self, kind: str, *lines: str) -> None:
        if Tag(kind, list(lines)) not in self.tags:
            self.tags.append(Tag(kind, list(lines)))


@dataclass(frozen=True, kw_only=True)
class Grid:
    rows: dict[int, list[GridCell]]
    columns: range
    last_row: int
    width: int

    @property
    def letters(self) -> list[str]:
        return list(map(column_letters, self.columns))

    @property
    def is_whole(self) -> bool:
        return self.last_row <= WINDOW_ROWS and self.width <= WINDOW_COLUMNS

    @property
    def tag_kinds(self) -> set[str]:
        return {tag.kind for row in self.rows.values() for cell in row for tag in cell.tags}


def tag_of(column: Column, block: Block, meanings: dict[str, Meaning]) -> Tag:
    words = described(column.header, block, meanings)
    if is_asked_for(column, block):
        return Tag("asked", ["to be named", *words])
    if column.problem:
        return Tag("refused", ["refused", *words])
    if column.use == "ignored":
        return Tag("ignored", ["ignored"])
    if column.use == "not_read":
        return Tag("unread", ["not read"])
    return Tag("meaning", words)


def _mark_unit(cell: GridCell, block: Block, data: Data, *, names_it: bool) -> None:
    serial = block.serial_at(*block.cell(cell.at))
    if not serial:
        return
    test = data.test_of(block)
    failure, control, exclusion = listed(serial, test, data)
    tags = []
    if failure:
        keys = mapping_in(failure.written)
        when = keys.get("time") or keys.get("cycles", "")
        tags.append(Tag("dead", [f"dead {when}".strip()]))
        if keys.get("kind") == TODO:
            tags.append(Tag("asked", ["how?"]))
    if control or serial in data.reading(test).references:
        tags.append(Tag("control", ["control" if control else "reference"]))
    if exclusion:
        tags.append(Tag("excluded", ["excluded"]))
    for tag in tags:
        cell.classes.add(f"of-{tag.kind}")
        if names_it:
            cell.tag(tag.kind, *tag.lines)


def _mark_body(cell: GridCell, block: Block, data: Data, *, label_position: int) -> None:
    line, position = block.cell(cell.at)
    column = block.columns[position]
    if line in block.other_lines:
        cell.classes.add("passed")
        if position == label_position:
            kind = block.other_lines[line]
            cell.tag("other", _OTHER_ROWS[kind] if kind else "not read")
        return
    if column.use in ("ignored", "not_read"):
        cell.classes.add("passed")
    is_label = position == label_position and not column.header.serial
    _mark_unit(cell, block, data, names_it=is_label)
    text = text_of(cell.cell)
    is_listed = text in map(str, list_in(block.source.written.get("not_measured")))
    if block.problem_at(line, position):
        cell.classes.add("is-refused")
        cell.tag("refused", "refused")
    elif column.use == "read" and column.elapsed and (is_listed or says_not_measured(cell.cell)):
        cell.tag("unmeasured", "not measured")


def _mark_block(block: Block, cells: dict[At, GridCell], grid: Grid, data: Data) -> None:
    meanings = meanings_of(block.source.kind, data.draft.ruleset.all_parameters)
    label_position = serial_position(block)
    if label_position is None:
        label_position = min(block.columns, default=0)
    lines = [column + 1 for column in grid.columns] if block.is_on_its_side else list(grid.rows)
    for position, column in block.columns.items():
        head = head_of(block, position)
        for line in lines:
            cell = cells.get(block.at(line, position))
            if cell is None or cell.block is not None or not covers(block, cell.at):
                continue
            cell.block = block
            cell.classes.add("in-block")
            if line in block.header_lines:
                cell.classes.add("header")
            else:
                _mark_body(cell, block, data, label_position=label_position)
            if cell.at == head:
                cell.tags.insert(0, tag_of(column, block, meanings))
                _mark_unit(cell, block, data, names_it=bool(column.header.serial))


def _mark_titles(block: Block, grid: Grid) -> None:
    for line, texts in block.titles:
        own = [cell for cell in grid.rows.get(line, []) if cell.cell in texts and cell.block is None]
        for cell in own:
            cell.classes.add("title")
        if own:
            own[0].tag("title", "title")


def _mark_edges(cells: dict[At, GridCell]) -> None:
    for (row, column), cell in cells.items():
        if cell.block is None:
            continue
        neighbours = {
            "top": At(row - 1, column),
            "bottom": At(row + 1, column),
            "left": At(row, column - 1),
            "right": At(row, column + 1),
        }
        cell.classes.update(f"edge-{side}" for side, at in neighbours.items() if not covers(cell.block, at))


def proposals_on(sheet: SheetName, data: Data) -> Iterator[tuple[At, str]]:
    """Yield each cell that the dossier's comments name as an origin, with what was taken from it."""
    contents = Contents(data.dossier)
    own_tests = {test.place for test in data.tests_of(sheet.file)}
    for place in contents.written_places:
        comment = comment_at(contents, place)
        origin = origin_at(comment.origin)
        if origin is None or origin.row is None or comment.was:
            continue
        if "failures" in place or "controls" in place:
            continue
        is_here = origin.sheet == sheet.sheet and origin.file in ("", sheet.file)
        if is_here and (place[0] != "tests" or place[:2] in own_tests):
            key = str(place[-1])
            yield At(origin.row, origin.column or 0), _PROPOSED.get(key, key.replace("_", " "))


def _let_texts_spill(row: list[GridCell]) -> None:
    """As in a spreadsheet, a long text runs on over the empty cells to its right."""
    for index, cell in enumerate(row):
        if is_bare_number(cell.cell):
            cell.classes.add("number")
        elif cell.block is None and len(cell.text) > _LONGEST_TEXT_IN_ONE_CELL:
            beside = row[index + 1 :][: len(cell.text) // _CHARACTERS_IN_AN_EMPTY_CELL]
            if beside and all(other.cell == "" and other.block is None for other in beside):
                cell.classes.add("spills")


def grid_of(data: Data, sheet: SheetName, around: At) -> Grid:
    """Return the window that holds the cell `around`."""
    content = data.cells(sheet)
    top = (max(min(around.row, content.last_row), 1) - 1) // WINDOW_ROWS * WINDOW_ROWS + 1
    left = max(min(around.column, content.width - 1), 0) // WINDOW_COLUMNS * WINDOW_COLUMNS
    columns = range(left, min(left + WINDOW_COLUMNS, content.width))
    rows = {
        number: [GridCell(at=At(number, column), cell=cell_in(row, column)) for column in columns]
        for number, row in content.rows(top, WINDOW_ROWS)
        if number < top + WINDOW_ROWS
    }
    grid = Grid(rows=rows, columns=columns, last_row=content.last_row, width=content.width)
    cells = {cell.at: cell for row in rows.values() for cell in row}
    blocks = data.blocks_on(sheet)
    for block in blocks:
        _mark_block(block, cells, grid, data)
    for block in blocks:
        _mark_titles(block, grid)
    _mark_edges(cells)
    taken: dict[At, dict[str, None]] = {}
    for at, what in proposals_on(sheet, data):
        taken.setdefault(at, {})[what] = None
    for at in taken.keys() & cells.keys():
        cells[at].tag("proposal", ", ".join(taken[at]))
    for row in rows.values():
        _let_texts_spill(row)
    return grid


def heads_of(grid: Grid, data: Data) -> dict[int, Tag]:
    """Return by column what it means, where its header lies above the window."""
    heads: dict[int, Tag] = {}
    for cell in (cell for row in grid.rows.values() for cell in row):
        block = cell.block
        if block is None or block.is_on_its_side or cell.at.column in heads:
            continue
        if head_of(block, cell.at.column).row < min(grid.rows):
            meanings = meanings_of(block.source.kind, data.draft.ruleset.all_parameters)
            heads[cell.at.column] = tag_of(block.columns[cell.at.column], block, meanings)
    return heads
