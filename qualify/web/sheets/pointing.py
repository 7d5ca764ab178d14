"""What a cell is: its block, its column and its unit, and what the dossier says of those."""

import datetime as dt
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from qualify.read.drafts.trial import Keys
from qualify.read.formats.no_reading import UNCALCULATED
from qualify.read.formats.sheet import Cell, column_letters, text_of
from qualify.read.formats.yaml_tree import Place
from qualify.read.marking.cells import Cells
from qualify.read.marking.marks import At, Block, Column, Moment
from qualify.read.marking.unfinished import TODO, UnfinishedTest, list_in, mapping_in
from qualify.read.tables.headers import Header, mapping_key, position_named_by
from qualify.read.tables.layout.cells import is_bare_number, is_value, looks_like_a_serial
from qualify.read.tables.roles import SERIAL_ROLES
from qualify.schema.units import fitting_unit
from qualify.web.sheets.data import Data, SheetName
from qualify.web.sheets.meanings import meanings_of, role_among

WHOLE_COLUMN = 0
"""The row of a column's letter."""
WHOLE_ROW = -1
"""The column of a row's number."""
_PERCENTAGE = re.compile(r"(-?\d\.\d{13}e[-+]\d+) %")


class Entry(NamedTuple):
    place: Place
    written: Any


class Listed(NamedTuple):
    """Where the dossier names a unit."""

    failure: Entry | None
    control: Entry | None
    exclusion: Entry | None


def name_of(at: At) -> str:
    return f"{column_letters(at.column)}{at.row}"


def shown(cell: Cell, digits: int = 15) -> str:
    if isinstance(cell, float) and not cell.is_integer():
        return f"{cell:.{digits}g}"
    if isinstance(cell, dt.datetime) and cell.time() == dt.time():
        return cell.date().isoformat()
    if cell == UNCALCULATED:
        return "(formula)"
    if percentage := _PERCENTAGE.fullmatch(text_of(cell)):
        return f"{shown(float(percentage[1]), digits)} %"
    return text_of(cell)


def _entry_for(serial: str, place: Place, entries: Any, test_id: str) -> Entry | None:
    for index, entry in enumerate(list_in(entries)):
        keys: Keys = mapping_in(entry) or {"unit": entry}
        if str(keys.get("unit")) == serial and str(keys.get("test", test_id)) == test_id:
            return Entry((*place, index), entry)
    return None


def listed(serial: str, test: UnfinishedTest, data: Data) -> Listed:
    written = test.written
    return Listed(
        failure=_entry_for(serial, (*test.place, "failures"), written.get("failures"), test.test.id),
        control=_entry_for(serial, (*test.place, "controls"), written.get("controls"), test.test.id),
        exclusion=_entry_for(serial, ("exclusions",), data.draft.written.get("exclusions"), test.test.id),
    )


def keys_naming(header: Header, block: Block) -> list[str]:
    """Return the entries under the source's `columns` that bear on a column."""
    texts = {mapping_key(text) for text in (header.text, header.label, *header.parts) if text}
    return [
        key
        for key in block.source.columns
        if mapping_key(key) in texts or position_named_by(key) == header.position
    ]


def is_asked_for(column: Column, block: Block) -> bool:
    """The draft has a question on it."""
    header = column.header
    if any(block.source.columns[key] == TODO for key in keys_naming(header, block)):
        return True
    open_keys = block.source.open_keys
    if "parameter" in open_keys and header.role is None:
        return header.readout is not None or block.source.written.get("layout") == "wide"
    return "in" in open_keys and header.readout is not None and not header.unit


def problem_of(column: Column, block: Block, data: Data) -> str:
    """Return why a column is refused. For a unit, the reader's own advice is to edit a file."""
    header = column.header
    parameters = data.draft.ruleset.all_parameters
    meanings = meanings_of(block.source.kind, parameters)
    meaning = meanings.get(role_among(meanings, header))
    if not column.problem or meaning is None or not meaning.unit:
        return column.problem
    units = parameters[header.role].units if header.role in parameters else (meaning.unit,)
    if header.is_change or header.role == "detector" or fitting_unit(header.unit, units):
        return column.problem
    if header.unit:
        return f'cannot be in "{header.unit}". {meaning.label} needs a unit such as {meaning.unit}.'
    return f"has no unit. Give one, such as {meaning.unit}."


def covers(block: Block, at: At) -> bool:
    line, position = block.cell(at)
    if position not in block.columns:
        return False
    return line in block.header_lines or line in block.other_lines or block.index_of(line) is not None


def head_of(block: Block, position: int) -> At:
    """Return the cell that stands for a column: its header's last, or else its first."""
    lines = [*block.header_lines[-1:], *block.lines[:1].tolist(), 1]
    return block.at(lines[0], position)


def serial_position(block: Block) -> int | None:
    for role in SERIAL_ROLES:
        for position, column in block.columns.items():
            if column.header.role == role:
                return position
    return None


def _cell_for_all(at: At, blocks: list[Block]) -> At:
    """Return the header of a whole column, or the serial of a whole row."""
    for block in blocks:
        line, position = block.cell(at)
        if position in block.columns and line < 1:
            return head_of(block, position)
        first = serial_position(block)
        if first is None:
            first = min(block.columns, default=0)
        if position < 0 and covers(block, block.at(line, first)):
            return block.at(line, first)
    return At(row=max(at.row, 1), column=max(at.column, 0))


def _header_asked_under(at: At, blocks: list[Block]) -> At | None:
    """A label that is not understood counts as a title, but stands for the columns that are asked for."""
    if any(covers(block, at) for block in blocks):
        return None
    for block in blocks:
        line, position = block.cell(at)
        column = block.columns.get(position)
        if column and line + 1 in block.header_lines and is_asked_for(column, block):
            return head_of(block, position)
    return None


@dataclass(frozen=True)
class Pointed:
    data: Data
    sheet: SheetName
    at: At

    @classmethod
    def of(cls, data: Data, sheet: SheetName, at: At) -> "Pointed":
        blocks = data.blocks_on(sheet)
        if at.row <= WHOLE_COLUMN or at.column <= WHOLE_ROW:
            return cls(data, sheet, _cell_for_all(at, blocks))
        # Where no table was found, the line above the likeliest header may be the real one.
        found = [block for block in blocks if not block.missing or "parameter" in block.source.open_keys]
        return cls(data, sheet, _header_asked_under(at, found) or at)

    @property
    def cells(self) -> Cells:
        return self.data.cells(self.sheet)

    @cached_property
    def cell(self) -> Cell:
        return self.cells.cell(*self.at)

    @cached_property
    def block(self) -> Block | None:
        """Where no table was found, the likeliest header may be the wrong row. So any cell will do."""
        blocks = self.data.blocks_on(self.sheet)
        covering = [block for block in blocks if covers(block, self.at)]
        if covering or not all(block.missing for block in blocks):
            return next(iter(covering), None)
        return next(iter(blocks), None)

    @property
    def test(self) -> UnfinishedTest | None:
        return self.data.test_of(self.block) if self.block else None

    @property
    def column(self) -> Column | None:
        if self.block is None:
            return None
        _, position = self.block.cell(self.at)
        if self.is_missed_header:
            return Column(header=Header(position=position, text=text_of(self.cell)), use="not_read")
        return self.block.columns.get(
            position, Column(header=Header(position=position, text=""), use="not_read")
        )

    @cached_property
    def is_missed_header(self) -> bool:
        """No table was found, and the cell is more like a header than like data under the likeliest one."""
        block = self.block
        if block is None or not block.missing or self.is_header or self.cell == "" or is_value(self.cell):
            return False
        _, row = next(self.cells.rows(self.at.row, count=1))
        if not any(map(is_bare_number, row)):
            return True
        may_be_on_its_side = self.at.column == serial_position(block)
        return may_be_on_its_side and not looks_like_a_serial(self.cell)

    @property
    def is_header(self) -> bool:
        return self.block is not None and self.block.cell(self.at)[0] in self.block.header_lines

    @property
    def problem(self) -> str | None:
        return self.block.problem_at(*self.block.cell(self.at)) if self.block else None

    @property
    def serial(self) -> str:
        return self.block.serial_at(*self.block.cell(self.at)) if self.block else ""

    @property
    def label(self) -> str:
        """Of a row that stands among the units, and was taken for none."""
        if self.block is None:
            return ""
        line, _ = self.block.cell(self.at)
        position = serial_position(self.block)
        if position is None or line not in self.block.other_lines:
            return ""
        return text_of(self.cells.cell(*self.block.at(line, position)))

    @property
    def listed(self) -> Listed:
        if self.test is None or not self.serial:
            return Listed(None, None, None)
        return listed(self.serial, self.test, self.data)

    @property
    def is_reference(self) -> bool:
        return self.test is not None and self.serial in self.data.reading(self.test).references

    def place_in_source(self, key: str, text: str) -> Place | None:
        """Return where a list of the source, such as `not_measured`, has this text."""
        if self.block is None:
            return None
        texts = list(map(str, list_in(self.block.source.written.get(key))))
        if text not in texts:
            return None
        return (*self.block.source.place, key, texts.index(text))

    @property
    def moment(self) -> Moment | None:
        """That of the cell; or for a serial, that of its unit's first cell that is refused."""
        block = self.block
        if block is None:
            return None
        if moment := block.moment_at(*block.cell(self.at)):
            return moment
        refused = [
            block.moment_at(line, cells.position)
            for cells in block.refused
            for line in cells.problems
            if block.serial_at(line, cells.position) == self.serial
        ]
        return min(filter(None, refused), default=None)

    @property
    def counts_cycles(self) -> bool:
        if self.block is None:
            return False
        clocks = [self.block.elapsed, *(column.elapsed for column in self.block.columns.values())]
        return any(each.clock == "cycles" for each in clocks if each)
