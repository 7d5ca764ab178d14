"""The appendix: each unit's worst readings, and each unit's life."""

import math
from collections.abc import Iterator
from dataclasses import replace

from qualify.document.model import Block, Section, Table, in_rows
from qualify.document.numbers import NONE, exact, figure, figure_near
from qualify.document.plots.model import Exhibits, UnitTable
from qualify.document.sections.mechanism_tables import note_on_steps
from qualify.schema.result.prediction import UnitLife, WearOutResult
from qualify.schema.result.result import Result

# A table fills no more than a page; the workbook has every unit.
_MOST_ROWS = 40
_MOST_COLUMNS = 7
_MOST_LIVES = 120
_NARROW_TABLES_ACROSS = 3


def _side_by_side(table: Table, times: int) -> Table:
    """Set a narrow table in columns side by side. It reads across, so that a page break keeps its order."""
    assert table.widths is not None
    cells = [text for row in table.rows for text in row]
    return replace(
        table,
        headers=table.headers * times,
        rows=in_rows(cells, len(table.headers) * times),
        widths=table.widths * times,
    )


def _column_groups(count: int) -> list[range]:
    """Return the columns in as few even groups as fit across the page."""
    groups = math.ceil(count / _MOST_COLUMNS)
    return [range(count * group // groups, count * (group + 1) // groups) for group in range(groups)]


def _unit_row(table: UnitTable, unit: int, columns: range) -> list[str]:
    name = table.serials[unit]
    if table.remarks[unit]:
        name += f" ({table.remarks[unit]})"
    cells = [name]
    for column in columns:
        # A unit's highest and lowest reading are rounded alike, or the lowest could seem the higher.
        limits = [
            limit
            for limit, each in zip(table.limits, table.scales, strict=True)
            if each == table.scales[column]
        ]
        cells.append(figure_near(table.rows[unit][column], limits))
    return cells


def _header(table: UnitTable, column: int) -> str:
    if table.is_yes_no[column]:
        return table.headers[column]
    return f"{table.headers[column]}; limit {exact(table.limits[column])}"


def _worst_readings(table: UnitTable) -> Iterator[Table]:
    is_narrow = len(table.limits) == 1
    across = _NARROW_TABLES_ACROSS if is_narrow else 1
    value_width = 1.3 if is_narrow else 1.0
    shown = min(len(table.rows), _MOST_ROWS * across)
    which = "the worst unit first"
    if shown < len(table.rows):
        which = f"the worst {shown} of {len(table.rows):,} units"
    groups = _column_groups(len(table.limits))
    for group, columns in enumerate(groups):
        heading = f"Test {table.test}: the value nearest to each limit, {which}"
        if len(groups) > 1:
            heading += f" (part {group + 1} of {len(groups)})"
        headers = [_header(table, column) for column in columns]
        part = Table(
            key="worst_readings",
            of=f"{table.test} {group + 1}",
            is_from_workings=True,
            heading=heading,
            headers=["Unit", *headers],
            rows=[_unit_row(table, unit, columns) for unit in range(shown)],
            widths=[1.0, *[value_width] * len(columns)],
        )
        yield _side_by_side(part, across)


def _life_row(unit: UnitLife) -> list[str]:
    stresses = []
    if unit.temperature_c is not None:
        stresses.append(f"{unit.temperature_c:g} °C")
    if unit.current_a is not None:
        stresses.append(f"{unit.current_a:g} A")
    at_least = "> " if unit.censored else ""
    return [
        unit.unit or f"{unit.count:,} unnamed",
        ", ".join(stresses),
        at_least + figure(unit.life_h),
        at_least + figure(unit.life_at_use_h) if unit.life_at_use_h else NONE,
    ]


def _failures_then_shortest(unit: UnitLife) -> tuple[bool, float]:
    return unit.censored, unit.life_at_use_h or unit.life_h or math.inf


def _note_on_lives(mechanism: WearOutResult) -> str:
    notes = []
    if mechanism.path:
        notes.append("A life that is longer than the test is extrapolated from the unit's drift.")
    if on_steps := note_on_steps(mechanism):
        notes.append(on_steps)
    if any(unit.censored for unit in mechanism.units):
        notes.append('After ">" stands only a time that the unit is known to outlast.')
    return " ".join(notes)


def _lives(mechanism: WearOutResult) -> Table:
    units = mechanism.units
    heading = f"Wear-out, {mechanism.name}: the life of each unit"
    if len(units) > _MOST_LIVES:
        heading += f", the shortest {_MOST_ROWS} of {len(units):,}"
        units = sorted(units, key=_failures_then_shortest)[:_MOST_ROWS]
    table = Table(
        key="lives",
        of=mechanism.name,
        heading=heading,
        headers=["Unit", "Stress", "Life, test (h)", "Life, use (h)"],
        rows=[_life_row(unit) for unit in units],
        widths=[1.0] * 4,
        note=_note_on_lives(mechanism),
    )
    return _side_by_side(table, 2)


def appendix(result: Result, exhibits: Exhibits) -> Iterator[Block]:
    with_lives = [mechanism for mechanism in result.wear_out if mechanism.units]
    if not (exhibits.unit_tables or with_lives):
        return
    yield Section(
        key="appendix_section", title="Appendix: the units", room_pt=450, is_from_workings=not with_lives
    )
    for table in exhibits.unit_tables:
        yield from _worst_readings(table)
    for mechanism in with_lives:
        yield _lives(mechanism)
