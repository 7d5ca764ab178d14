"""A column that gives a stress, and disagrees with the dossier."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from qualify.engine.account.columns.cells import NumberColumn
from qualify.engine.account.columns.concern import Concern
from qualify.engine.account.columns.stakes import Stakes
from qualify.engine.account.columns.stress_kinds import (
    TEMPERATURE,
    StressKind,
    declared_stress,
    is_of_the_surroundings,
    is_stated,
    kind_of,
    levels_in,
    stated_levels,
    stress_of,
)
from qualify.engine.checks.fixes import in_test
from qualify.schema.dossier.stress import Stress
from qualify.schema.dossier.tests import TIMING_TOLERANCE
from qualify.schema.stress_columns import ROOM_C, STRESS_QUANTITIES, Certainty
from qualify.schema.units import convert
from qualify.schema.unread import UnreadColumn
from qualify.stats.arrays import Bools, Floats
from qualify.stats.stress_levels import MOST_SHARE_FAR_OFF, MOST_SHARE_OFF
from qualify.wording.account import columns as wording

_MILLI_RATIO = 30
"""Bare numbers that are this many times the stated amperes or watts are in mA or mW: it is about √1000."""
_COLDEST_TEST_C = -100
"""A lower figure in kelvin is a difference, or a characteristic temperature."""


def faults(stakes: Stakes, column: UnreadColumn) -> Iterator[Concern]:
    """Yield why a column does not give the stress that the dossier leaves to it."""
    heading = column.heading.stress
    if column.fault is None or heading is None:
        return
    yield Concern(
        problem=wording.stress_fault(heading.stress, column.fault),
        fix=wording.fix_of_stress_fault(column.heading, heading.stress, column.fault),
        rules=stakes.rules_on_conditions(*kind_of(heading.stress).conditions),
        units=column.fault.serials,
    )


def _values_in_unit(numbers: NumberColumn, stress: StressKind, stated: Floats) -> Floats:
    values = numbers.values
    if numbers.unit:
        values = convert(values, numbers.unit, stress.unit)
    elif stress.unit in ("A", "W") and np.median(values) > _MILLI_RATIO * np.nanmax(stated):
        values = convert(values, f"m{stress.unit}", stress.unit)
    if stress is TEMPERATURE:
        return values
    return np.abs(values)  # a reverse bias is written with either sign


def _is_near(values: Floats, level: Floats | float, stress: StressKind) -> Bools:
    return np.abs(values - level) <= stress.margin + stress.share * np.abs(level)


def is_mostly_at(numbers: NumberColumn, stress: StressKind, cells: Sequence[Stress]) -> bool:
    """Whether the numbers after 0 h are the levels of some of these cells."""
    levels = levels_in(cells, stress)
    is_aged = numbers.elapsed != 0
    if np.isnan(levels).all() or not is_aged.any():
        return True
    values = _values_in_unit(numbers, stress, levels)[is_aged]
    is_off = ~_is_near(values[:, None], levels, stress).any(axis=1)
    return bool(is_off.mean() < MOST_SHARE_OFF)


def _is_as_stated(stakes: Stakes, numbers: NumberColumn, values: Floats, stress: StressKind) -> Bools:
    stated = stated_levels(stakes, stress)
    if len(stakes.test.steps) > 1 and stakes.dataset.timeline.clock == "h":
        slack_h = TIMING_TOLERANCE * stakes.dataset.step_ends_h[-1]  # at a step's end, either level will do
        before = stated[stakes.dataset.step_of(numbers.elapsed - slack_h)]
        after = stated[stakes.dataset.step_of(numbers.elapsed + slack_h)]
        return _is_near(values, before, stress) | _is_near(values, after, stress)
    levels = np.unique(stated)
    if len(levels) == 1:  # spare a large table the search
        return _is_near(values, levels[0], stress)
    above = np.minimum(np.searchsorted(levels, values), len(levels) - 1)
    return _is_near(values, levels[above], stress) | _is_near(values, levels[above - 1], stress)


def _is_other_temperature(
    stakes: Stakes, numbers: NumberColumn, values: Floats, is_as_stated: Bools
) -> Bools:
    """Return the rows whose temperature is rightly not that of the stress."""
    stress = stakes.test.stress
    is_other = np.zeros(len(values), dtype=bool)
    if stress.low_c is not None and stress.high_c is not None:
        is_other |= (values >= stress.low_c - TEMPERATURE.margin) & (
            values <= stress.high_c + TEMPERATURE.margin
        )
    if numbers.is_about("junction"):
        is_other |= values >= np.nanmin(stated_levels(stakes, TEMPERATURE), initial=np.inf)
    if numbers.is_about("oven", "stress") or numbers.column.layout == "lifetimes":
        return is_other
    of_rows = numbers.column.rows.measured_at_c
    if of_rows is not None:
        is_other |= _is_near(values, of_rows[numbers.is_number], TEMPERATURE)
    elif is_as_stated.any():
        return is_other  # readings at two temperatures are taken as one series
    if isinstance(stakes.test.measured_at_c, float):
        is_other |= _is_near(values, stakes.test.measured_at_c, TEMPERATURE)
    if ROOM_C[0] <= values.min() and values.max() <= ROOM_C[1]:  # the bench's, or the laboratory's
        is_other[:] = True
    return is_other


def _is_off(
    stakes: Stakes, numbers: NumberColumn, values: Floats, stress: StressKind, most_share: float
) -> Bools:
    """Return the rows that disagree, of the units that have more than this share of such rows."""
    is_as_stated = _is_as_stated(stakes, numbers, values, stress)
    is_off = ~is_as_stated
    if not is_off.any():
        return is_off
    if stress.name == "temperature":
        is_off &= ~_is_other_temperature(stakes, numbers, values, is_as_stated)
    if numbers.column.rows.elapsed.max() > 0:
        is_off &= numbers.elapsed != 0  # the stress had not begun
    units = numbers.unit_index + 1  # NO_UNIT becomes zero
    if numbers.column.layout == "lifetimes":  # each row is a whole test
        return is_off
    is_unit_off: Bools = np.bincount(units, weights=is_off) > most_share * np.bincount(units)
    return is_off & is_unit_off[units]


def units_under_stress(stakes: Stakes, numbers: NumberColumn) -> list[str]:
    """Return the units that a column of the oven or the stress shows at the dossier's level."""
    stress = stress_of(stakes, numbers)
    if stress is None or not numbers.is_about("oven", "stress") or not is_stated(stakes, stress):
        return []
    values = _values_in_unit(numbers, stress, stated_levels(stakes, stress))
    is_stress = _is_as_stated(stakes, numbers, values, stress) & (values != 0)
    if stress is TEMPERATURE:  # a test at room temperature stresses by its drive
        is_stress &= (values < ROOM_C[0]) | (values > ROOM_C[1])
    return numbers.serials_of(is_stress & (numbers.elapsed > 0))


def _has_cells(numbers: NumberColumn, values: Floats, stress: StressKind) -> bool:
    """Whether groups of units ran at different levels of a stress of which the dossier says nothing."""
    is_set = numbers.is_about("stress", "oven") or numbers.column.layout == "lifetimes"
    if not is_set or _is_near(values, float(np.median(values)), stress).all():
        return False
    if numbers.column.layout == "lifetimes":
        return len(numbers.levels) <= len(values) / 2
    return not numbers.moves and len(numbers.levels) <= len(np.unique(numbers.unit_index)) / 2


def _leave_to_the_column(numbers: NumberColumn, stress: StressKind, stakes: Stakes) -> str:
    """Return the fix by which the column gives each unit its stress."""
    heading = numbers.heading
    if any(
        STRESS_QUANTITIES[each.stress].field in stress.fields
        for each in stakes.dataset.records.stress_headers.values()
    ):
        return wording.MAKE_THE_COLUMNS_AGREE
    key: str = stress.name
    if stress.name == "voltage" and stakes.test.stress.reverse_bias_v is not None:
        key = "reverse_bias"
    mapping = wording.map_to_stress(heading, key, numbers.unit or stress.unit)
    if not is_stated(stakes, stress):
        return mapping
    if heading.stress and heading.stress.certainty == Certainty.TITLE:
        return wording.or_name_the_block(wording.leave_to_the_column(key))
    is_named_temperature = stress is TEMPERATURE and heading.stress is not None and bool(numbers.unit)
    if is_named_temperature or declared_stress(numbers):
        return wording.leave_to_the_column(key)
    return wording.leave_to_the_column(key, mapping)


def _fix(numbers: NumberColumn, stress: StressKind, stakes: Stakes) -> str:
    column = numbers.column
    if column.layout == "lifetimes" and stress.name not in column.read_beside and not stakes.test.steps:
        return wording.map_to(column.heading, stress.name, numbers.unit or stress.unit)
    fix = wording.CORRECT_THE_STRESS
    if column.layout != "lifetimes" and not stakes.test.steps and stakes.test.stress.low_c is None:
        fix = _leave_to_the_column(numbers, stress, stakes)
    may_be_of_measurement = column.layout != "lifetimes" and "measured_at" not in column.read_beside
    if stress is TEMPERATURE and may_be_of_measurement and not numbers.is_about("oven", "stress"):
        return wording.or_map_to_measured_at(fix, column.heading)
    return fix


def concerns(stakes: Stakes, numbers: NumberColumn, stress: StressKind) -> Iterator[Concern]:
    if numbers.is_about("room", "change", "limit", "equipment"):
        return
    if (
        numbers.is_about("measurement")
        and not numbers.is_about("stress", "oven")
        and stress is not TEMPERATURE
    ):
        return
    is_named = numbers.heading.stress is not None and numbers.heading.stress.certainty > Certainty.PLAIN
    if numbers.column.layout == "sweeps" and not (is_of_the_surroundings(stress) or is_named):
        return
    stated = stated_levels(stakes, stress)
    is_cycled = stress is TEMPERATURE and stakes.test.stress.low_c is not None
    values = _values_in_unit(numbers, stress, stated)
    if stress is TEMPERATURE and values.max() < _COLDEST_TEST_C:
        return
    if np.isnan(stated).all() and not is_cycled:
        is_off = np.full(len(values), _has_cells(numbers, values, stress))
    else:
        widened = replace(stress, margin=2 * stress.margin, share=2 * stress.share)
        is_off = _is_off(stakes, numbers, values, stress, MOST_SHARE_OFF)
        is_off |= _is_off(stakes, numbers, values, widened, MOST_SHARE_FAR_OFF)
    if is_off.any():
        found = numbers.values[is_off]
        yield Concern(
            problem=wording.other_stress(stress.name, float(found.min()), float(found.max()), numbers.unit),
            fix=_fix(numbers, stress, stakes),
            rules=stakes.rules_on_conditions(*stress.conditions),
            units=numbers.serials_of(is_off),
            fixes=[in_test("stress", stress.name)],
        )
