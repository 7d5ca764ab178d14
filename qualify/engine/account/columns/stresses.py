"""A column that gives a stress, and disagrees with the dossier."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from qualify.engine.account.columns.cells import NumberColumn
from qualify.engine.account.columns.concern import Concern
from qualify.engine.account.columns.stakes import Stakes
from qualify.engine.account.columns.trials import unit_among
from qualify.engine.checks.fixes import in_test
from qualify.schema.dossier.stress import Stress
from qualify.schema.dossier.tests import TIMING_TOLERANCE
from qualify.schema.stress_columns import ROOM_C, STRESS_QUANTITIES, Certainty
from qualify.schema.units import convert, convertible
from qualify.schema.unread import Topic, UnreadColumn
from qualify.stats.arrays import Bools, Floats
from qualify.wording.account import columns as wording

_SATURATED_PERCENT = 100
_OVEN_C = (40.0, 300.0)
_OVEN_STEP_K = 5
"""Ovens are set to round temperatures, which tells a bare 70 and 100 from the ovens' numbers."""
_MILLI_RATIO = 30
"""Bare numbers that are this many times the stated amperes or watts are in mA or mW: it is about √1000."""
_MOST_SHARE_OFF = 0.5
"""Of a unit's rows. A logged level scatters."""
_MOST_SHARE_FAR_OFF = 0.1
"""The same for twice the margin. A long log has an open door or a power cut in it."""
_COLDEST_TEST_C = -100
"""A lower figure in kelvin is a difference, or a characteristic temperature."""


@dataclass(frozen=True, kw_only=True)
class StressKind:
    """A kind of stress, and how near to the dossier's level a logged one must be."""

    name: Topic
    """Also the role of its column in lifetimes."""
    unit: str
    fields: tuple[str, ...]
    """Of the dossier's Stress."""
    conditions: tuple[str, ...] = ()
    """As condition rules name them."""
    margin: float = 0.0
    share: float = 0.0


# The margins are those that ordinary chambers and drivers keep.
_TEMPERATURE = StressKind(
    name="temperature",
    unit="°C",
    fields=("temperature_c",),
    conditions=("temperature", "low", "high"),
    margin=3,
)
_HUMIDITY = StressKind(
    name="humidity", unit="%", fields=("humidity_percent",), conditions=("humidity",), margin=5
)
_OTHERS = (
    StressKind(name="current", unit="A", fields=("current_a",), conditions=("current",), share=0.05),
    StressKind(
        name="voltage",
        unit="V",
        fields=("reverse_bias_v", "voltage_v"),
        conditions=("reverse_bias",),
        share=0.05,
    ),
    StressKind(name="power", unit="W", fields=("power_w",), share=0.05),
    StressKind(name="duty_cycle", unit="%", fields=("duty_cycle_percent",), share=0.05),
)
_PULSE_WIDTH = StressKind(name="pulse_width", unit="h", fields=("pulse_width_h",), share=0.05)
"""Only a column that is mapped to it is taken for one."""


def _kind_of(stress: str) -> StressKind:
    """`stress` is a key of STRESS_QUANTITIES."""
    field = STRESS_QUANTITIES[stress].field
    return next(kind for kind in (_TEMPERATURE, _HUMIDITY, *_OTHERS, _PULSE_WIDTH) if field in kind.fields)


def declared_stress(numbers: NumberColumn) -> StressKind | None:
    """Return the stress that a mapping or a title says that a column gives, if its unit fits."""
    heading = numbers.heading.stress
    if heading is None or heading.certainty < Certainty.TITLE:
        return None
    kind = _kind_of(heading.stress)
    if numbers.unit and not convertible(numbers.unit, kind.unit):
        return None
    return kind


def faults(stakes: Stakes, column: UnreadColumn) -> Iterator[Concern]:
    """Yield why a column does not give the stress that the dossier leaves to it."""
    heading = column.heading.stress
    if column.fault is None or heading is None:
        return
    yield Concern(
        problem=wording.stress_fault(heading.stress, column.fault),
        fix=wording.fix_of_stress_fault(column.heading, heading.stress, column.fault),
        rules=stakes.rules_on_conditions(*_kind_of(heading.stress).conditions),
        units=column.fault.serials,
    )


def _stated_levels(stakes: Stakes, stress: StressKind) -> Floats:
    """Return the level of each step or cell; NaN where the dossier gives none."""
    return _levels_in(stakes.dataset.stresses, stress)


def _levels_in(stresses: Sequence[Stress], stress: StressKind) -> Floats:
    levels = []
    for stated in stresses:
        given = (getattr(stated, field) for field in stress.fields)
        levels.append(next((level for level in given if level is not None), np.nan))
    return np.array(levels)


def _is_bare_temperature(stakes: Stakes, numbers: NumberColumn) -> bool:
    """Whether numbers with no unit are ovens' temperatures, as one that is the dossier's shows."""
    if numbers.unit or numbers.heading.parameter or (numbers.is_label and not numbers.is_about("oven")):
        return False
    levels = numbers.levels
    if numbers.is_about("oven") and not numbers.is_whole:
        return True
    if levels[0] < _OVEN_C[0] or levels[-1] > _OVEN_C[1] or (levels % _OVEN_STEP_K).any():
        return False
    if numbers.is_about("oven"):
        return True
    return not numbers.heading.topics and bool(np.isin(levels, _stated_levels(stakes, _TEMPERATURE)).any())


def _is_plain_current_of_cells(stakes: Stakes, numbers: NumberColumn) -> bool:
    """Whether a column such as "mA" holds set points, as the dossier's among a few shared levels shows."""
    heading = numbers.heading.stress
    if heading is None or (heading.stress, heading.certainty) != ("current", Certainty.PLAIN):
        return False
    if (
        numbers.heading.parameter
        or numbers.moves
        or len(numbers.levels) > len(np.unique(numbers.unit_index)) / 2
    ):
        return False
    levels_a = convert(numbers.levels, heading.unit, "A")
    return bool(np.isclose(levels_a[:, None], _stated_levels(stakes, _kind_of("current"))).any())


def _may_give_cells(numbers: NumberColumn) -> bool:
    """In lifetimes, a few levels that many units share are a stress, unless the header says otherwise."""
    column = numbers.column
    if column.layout != "lifetimes" or len(numbers.levels) > len(numbers.values) / 2:
        return False
    return numbers.heading.parameter is None or (
        column.reason == "ignored" and numbers.heading.parameter == "operating_current"
    )


def stress_of(stakes: Stakes, numbers: NumberColumn) -> StressKind | None:
    """Return the stress that a column may give."""
    unit = numbers.unit
    if numbers.is_about("humidity") and unit in ("", "%", "%RH"):
        return _HUMIDITY if numbers.levels[-1] <= _SATURATED_PERCENT else None
    if not unit and numbers.is_about("room") and numbers.levels[-1] > _OVEN_C[0]:
        return None
    is_called_so = numbers.is_about("temperature") and numbers.heading.parameter not in stakes.parameters
    if convertible(unit, "K") or (not unit and is_called_so):
        return _TEMPERATURE
    if _is_bare_temperature(stakes, numbers):
        return _TEMPERATURE
    if _is_plain_current_of_cells(stakes, numbers):
        return _kind_of("current")
    is_cell_of_lifetimes = _may_give_cells(numbers)
    if numbers.is_label or (
        numbers.heading.parameter and not (numbers.is_about("stress") or is_cell_of_lifetimes)
    ):
        return None
    for stress in _OTHERS:
        fits = unit_among(unit, (stress.unit,)) is not None if unit else is_stated(stakes, stress)
        is_told_by_unit = unit not in ("", "%") and (numbers.is_about("stress") or is_cell_of_lifetimes)
        if fits and (numbers.is_about(stress.name) or is_told_by_unit):
            return stress
    return None


def is_stated(stakes: Stakes, stress: StressKind) -> bool:
    return not np.isnan(_stated_levels(stakes, stress)).all()


def is_of_the_surroundings(stress: StressKind) -> bool:
    """A current or a power may be a reading of the unit too; a temperature or a humidity never is."""
    return stress in (_TEMPERATURE, _HUMIDITY)


def _values_in_unit(numbers: NumberColumn, stress: StressKind, stated: Floats) -> Floats:
    values = numbers.values
    if numbers.unit:
        values = convert(values, numbers.unit, stress.unit)
    elif stress.unit in ("A", "W") and np.median(values) > _MILLI_RATIO * np.nanmax(stated):
        values = convert(values, f"m{stress.unit}", stress.unit)
    if stress is _TEMPERATURE:
        return values
    return np.abs(values)  # a reverse bias is written with either sign


def _is_near(values: Floats, level: Floats | float, stress: StressKind) -> Bools:
    return np.abs(values - level) <= stress.margin + stress.share * np.abs(level)


def is_mostly_at(numbers: NumberColumn, stress: StressKind, cells: Sequence[Stress]) -> bool:
    """Whether the numbers after 0 h are the levels of some of these cells."""
    levels = _levels_in(cells, stress)
    is_aged = numbers.elapsed != 0
    if np.isnan(levels).all() or not is_aged.any():
        return True
    values = _values_in_unit(numbers, stress, levels)[is_aged]
    is_off = ~_is_near(values[:, None], levels, stress).any(axis=1)
    return bool(is_off.mean() < _MOST_SHARE_OFF)


def _is_as_stated(stakes: Stakes, numbers: NumberColumn, values: Floats, stress: StressKind) -> Bools:
    stated = _stated_levels(stakes, stress)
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
        is_other |= (values >= stress.low_c - _TEMPERATURE.margin) & (
            values <= stress.high_c + _TEMPERATURE.margin
        )
    if numbers.is_about("junction"):
        is_other |= values >= np.nanmin(_stated_levels(stakes, _TEMPERATURE), initial=np.inf)
    if numbers.is_about("oven", "stress") or numbers.column.layout == "lifetimes":
        return is_other
    of_rows = numbers.column.rows.measured_at_c
    if of_rows is not None:
        is_other |= _is_near(values, of_rows[numbers.is_number], _TEMPERATURE)
    elif is_as_stated.any():
        return is_other  # readings at two temperatures are taken as one series
    if isinstance(stakes.test.measured_at_c, float):
        is_other |= _is_near(values, stakes.test.measured_at_c, _TEMPERATURE)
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
    values = _values_in_unit(numbers, stress, _stated_levels(stakes, stress))
    is_stress = _is_as_stated(stakes, numbers, values, stress) & (values != 0)
    if stress is _TEMPERATURE:  # a test at room temperature stresses by its drive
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
    is_named_temperature = stress is _TEMPERATURE and heading.stress is not None and bool(numbers.unit)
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
    if stress is _TEMPERATURE and may_be_of_measurement and not numbers.is_about("oven", "stress"):
        return wording.or_map_to_measured_at(fix, column.heading)
    return fix


def concerns(stakes: Stakes, numbers: NumberColumn, stress: StressKind) -> Iterator[Concern]:
    if numbers.is_about("room", "change", "limit", "equipment"):
        return
    if (
        numbers.is_about("measurement")
        and not numbers.is_about("stress", "oven")
        and stress is not _TEMPERATURE
    ):
        return
    is_named = numbers.heading.stress is not None and numbers.heading.stress.certainty > Certainty.PLAIN
    if numbers.column.layout == "sweeps" and not (is_of_the_surroundings(stress) or is_named):
        return
    stated = _stated_levels(stakes, stress)
    is_cycled = stress is _TEMPERATURE and stakes.test.stress.low_c is not None
    values = _values_in_unit(numbers, stress, stated)
    if stress is _TEMPERATURE and values.max() < _COLDEST_TEST_C:
        return
    if np.isnan(stated).all() and not is_cycled:
        is_off = np.full(len(values), _has_cells(numbers, values, stress))
    else:
        widened = replace(stress, margin=2 * stress.margin, share=2 * stress.share)
        is_off = _is_off(stakes, numbers, values, stress, _MOST_SHARE_OFF)
        is_off |= _is_off(stakes, numbers, values, widened, _MOST_SHARE_FAR_OFF)
    if is_off.any():
        found = numbers.values[is_off]
        yield Concern(
            problem=wording.other_stress(stress.name, float(found.min()), float(found.max()), numbers.unit),
            fix=_fix(numbers, stress, stakes),
            rules=stakes.rules_on_conditions(*stress.conditions),
            units=numbers.serials_of(is_off),
            fixes=[in_test("stress", stress.name)],
        )
