"""The cell that a finding speaks of."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from qualify.read.marking.marks import At, Block
from qualify.read.tables.headers import Header, mapping_key, position_named_by
from qualify.web.sheets.data import Data, SheetName
from qualify.web.sheets.pointing import head_of, serial_position


@dataclass(frozen=True, kw_only=True)
class Sought:
    """What is not said is empty."""

    test: str = ""
    file: str = ""
    sheet: str = ""
    unit: str = ""
    parameter: str = ""
    column: str = ""


def _has_header(header: Header, text: str) -> bool:
    texts = {mapping_key(each) for each in (header.text, header.label, *header.parts)}
    return mapping_key(text) in texts or position_named_by(text) == header.position


def _positions(block: Block, sought: Sought) -> list[int]:
    headers = [column.header for column in block.columns.values()]
    if sought.column and (named := [each.position for each in headers if _has_header(each, sought.column)]):
        return named
    return [each.position for each in headers if sought.parameter and each.role == sought.parameter]


def _lines_of(unit: str, block: Block, data: Data) -> list[int]:
    if block.serials and unit in block.serials.names:
        return list(block.lines[block.serials.codes == block.serials.names.index(unit)].tolist())
    position = serial_position(block)
    if position is None:
        return []
    content = data.cells(SheetName(block.file, block.sheet))
    return [line for line in block.other_lines if content.cell(*block.at(line, position)) == unit]


def _candidates(block: Block, sought: Sought, data: Data) -> Iterator[tuple[int, At]]:
    """Yield cells, each with how much of what is sought it has."""
    positions = _positions(block, sought)
    own = [at for at, column in block.columns.items() if sought.unit and column.header.serial == sought.unit]
    lines = _lines_of(sought.unit, block, data) if sought.unit else []
    for position in np.intersect1d(own, positions).tolist():
        yield 3, head_of(block, position)
    if lines and positions:
        filled = data.cells(SheetName(block.file, block.sheet))
        cells = [block.at(line, position) for line in lines[-1:] for position in positions]
        # The last reading is the one that a limit on drift has judged.
        yield 3, next((at for at in reversed(cells) if filled.cell(*at) != ""), cells[0])
    if own:
        yield 2, head_of(block, own[0])
    if lines:
        yield 2, block.at(lines[0], serial_position(block) or min(block.columns))
    if positions:
        yield 1, head_of(block, positions[0])
    yield 0, head_of(block, min(block.columns, default=0))


def located(data: Data, sought: Sought) -> tuple[SheetName, At] | None:
    """Return the nearest that there is: at the least, the first sheet of the test."""
    # A result calls each stress cell of a test by the test's name and more.
    tests = [test for test in data.draft.tests if test.test.id == sought.test]
    tests = tests or [test for test in data.draft.tests if sought.test.startswith(test.test.id)]
    found = [
        (merit, SheetName(block.file, block.sheet), at)
        for test in tests or data.draft.tests
        for block in data.reading(test).blocks
        if block.is_read or data.reading(test).refusal
        if sought.file in ("", block.file) and sought.sheet in ("", block.sheet, block.sheet.strip())
        for merit, at in _candidates(block, sought, data)
    ]
    if not found:
        return None
    _, sheet, at = max(found, key=lambda each: each[0])
    return sheet, at
