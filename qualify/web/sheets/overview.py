"""What was read of a sheet, and what still stands in the way."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from qualify.read.marking.marks import At, Block
from qualify.read.marking.unfinished import UnfinishedTest
from qualify.read.tables.roles import SERIAL_ROLES, TIME_ROLES
from qualify.web.sheets.before_after import awaiting_its_end
from qualify.web.sheets.data import Data, SheetName
from qualify.web.sheets.drafting import is_blank
from qualify.web.sheets.meanings import KIND_LABELS
from qualify.web.sheets.pointing import head_of, is_asked_for, keys_naming, name_of, problem_of, shown

_MOST_OBSTACLES_SHOWN = 6
_WHAT_WAS_MEASURED = "what was measured"


class Obstacle(NamedTuple):
    at: At
    text: str

    @property
    def name(self) -> str:
        return name_of(self.at)


class ReadBlock(NamedTuple):
    cells: str
    """Such as A6:W19."""
    kind: str
    rows: int
    test_id: str


@dataclass(frozen=True, kw_only=True)
class Overview:
    tests: list[UnfinishedTest]
    blocks: list[ReadBlock]
    obstacles: list[Obstacle]
    more_obstacles: int
    needed: list[str]
    """The columns that are still to be pointed out."""
    refusal: str
    """The reader's own words."""
    awaiting_its_end: UnfinishedTest | None
    conflicts: list[str]
    stray_keys: list[str]
    """Headers that the dossier gives a meaning, and that the sheet does not show."""
    is_unanswered: bool
    """Nothing has been said of its tests, so to take them out loses nothing."""


def _cells_of(block: Block) -> str:
    first = min([*block.header_lines, int(block.lines[0])])
    corners = (block.at(first, min(block.columns)), block.at(int(block.lines[-1]), max(block.columns)))
    return ":".join(map(name_of, corners))


def _obstacles(block: Block, data: Data) -> Iterator[Obstacle]:
    content = data.cells(SheetName(block.file, block.sheet))
    asked = [position for position, column in block.columns.items() if is_asked_for(column, block)]
    for position, column in block.columns.items():
        is_one_of_a_kind = position == min(asked, default=None) or not block.source.open_keys & {
            "parameter",
            "in",
        }
        if position in asked and is_one_of_a_kind:
            yield Obstacle(head_of(block, position), f'"{column.header.text}": say what it holds.')
        elif column.lacks_time:
            yield Obstacle(
                head_of(block, position),
                f'"{column.header.text}" has no time. Say what it holds and its readout, or ignore it.',
            )
        elif column.problem and position not in asked:
            yield Obstacle(
                head_of(block, position), f'"{column.header.text}" {problem_of(column, block, data)}'
            )
    for cells in block.refused:
        for line, problem in cells.problems.items():
            at = block.at(line, cells.position)
            text = shown(content.cell(*at))
            yield Obstacle(at, f'"{text}" {problem}' if text else f"The cell {problem}")


def _needed(block: Block, data: Data) -> Iterator[str]:
    headers = [*(column.header for column in block.columns.values()), *block.from_titles]
    roles = {header.role for header in headers}
    written = block.source.written
    if block.source.kind == "lifetimes":
        yield "the times of failure"
        return
    if roles.isdisjoint(SERIAL_ROLES) and "unit" not in written:
        yield "the serial numbers"
    if roles.isdisjoint(TIME_ROLES) and "time" not in written and not any(each.readout for each in headers):
        yield "the time under stress"
    if block.source.kind == "sweeps":
        if roles.isdisjoint(("current", "set_current")):
            yield "the drive current"
        if roles.isdisjoint(("power", "detector")):
            yield "the optical power"
    elif roles.isdisjoint(data.draft.ruleset.all_parameters):
        yield _WHAT_WAS_MEASURED


def _has_nothing_measured(block: Block, data: Data) -> bool:
    is_refused = bool(data.reading(data.test_of(block)).refusal)
    return is_refused and not block.missing and _WHAT_WAS_MEASURED in _needed(block, data)


def _stray_keys(blocks: list[Block]) -> list[str]:
    used = {
        key for block in blocks for each in block.columns.values() for key in keys_naming(each.header, block)
    }
    return sorted({key for block in blocks for key in block.source.columns} - used)


def lost_tests(data: Data, file: str) -> list[UnfinishedTest]:
    """Return those that are refused before any sheet is found, as when theirs has been renamed."""
    tests = data.tests_of(file)
    return [test for test in tests if data.reading(test).refusal and not data.reading(test).blocks]


def overview_of(data: Data, sheet: SheetName) -> Overview:
    blocks = data.blocks_on(sheet)
    tests = data.tests_on(sheet)
    readings = [data.reading(test) for test in tests]
    obstacles = sorted({obstacle for block in blocks for obstacle in _obstacles(block, data)})
    needed: list[str] = []
    if blocks and all(block.missing for block in blocks):
        needed = list(_needed(blocks[0], data))
    elif not obstacles and any(_has_nothing_measured(block, data) for block in blocks):
        needed = [_WHAT_WAS_MEASURED]
    return Overview(
        tests=tests,
        blocks=[
            ReadBlock(
                _cells_of(each), KIND_LABELS[each.source.kind], len(each.lines), data.test_of(each).test.id
            )
            for each in blocks
            if each.is_read and len(each.lines) and not data.reading(data.test_of(each)).refusal
        ],
        obstacles=obstacles[:_MOST_OBSTACLES_SHOWN],
        more_obstacles=len(obstacles[_MOST_OBSTACLES_SHOWN:]),
        needed=needed,
        is_unanswered=all(is_blank(test, data) for test in tests),
        stray_keys=_stray_keys(blocks),
        refusal="\n".join(reading.refusal for reading in readings if reading.refusal),
        awaiting_its_end=awaiting_its_end(data, sheet),
        conflicts=[text for reading in readings for text in reading.conflicts],
    )


def state_of(data: Data, sheet: SheetName) -> str:
    """Return a tone of the frame: good if it is read, open if something stands in the way, or none."""
    tests = data.tests_on(sheet)
    if not tests:
        return "none"
    blocks = data.blocks_on(sheet)
    has_questions = any(is_asked_for(column, block) for block in blocks for column in block.columns.values())
    if has_questions or any(data.reading(test).refusal for test in tests):
        return "open"
    return "good"


def sheets_in_need(data: Data) -> Iterator[SheetName]:
    """Yield the sheets on which something is to be put right, in the dossier's order."""
    for test in data.draft.tests:
        reading = data.reading(test)
        found = [
            SheetName(block.file, block.sheet)
            for block in reading.blocks
            if block.refused
            or any(each.problem or is_asked_for(each, block) for each in block.columns.values())
        ]
        if reading.refusal and not found:
            unread = sorted(reading.blocks, key=lambda block: (block.is_read, not block.missing))
            found = [SheetName(block.file, block.sheet) for block in unread[:1]]
            found = found or [SheetName(file, "") for file in data.files_of(test)[:1]]
        yield from dict.fromkeys(found)
