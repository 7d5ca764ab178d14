"""Which stress a column gives, and the levels that the dossier states for it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qualify.engine.account.columns.cells import NumberColumn
from qualify.engine.account.columns.stakes import Stakes
from qualify.engine.account.columns.trials import unit_among
from qualify.schema.dossier.stress import Stress
from qualify.schema.stress_columns import STRESS_QUANTITIES, Certainty
from qualify.schema.units import convert, convertible
from qualify.schema.unread import Topic
from qualify.stats.arrays import Floats

_SATURATED_PERCENT = 100
_OVEN_C = (40.0, 300.0)
_OVEN_STEP_K = 5
"""Ovens are set to round temperatures, which tells a bare 70 and 100 from the ovens' numbers."""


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
TEMPERATURE = StressKind(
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


def kind_of(stress: str) -> StressKind:
    """`stress` is a key of STRESS_QUANTITIES."""
    field = STRESS_QUANTITIES[stress].field
    return next(kind for kind in (TEMPERATURE, _HUMIDITY, *_OTHERS, _PULSE_WIDTH) if field in kind.fields)


def declared_stress(numbers: NumberColumn) -> StressKind | None:
    """Return the stress that a mapping or a title says that a column gives, if its unit fits."""
    heading = numbers.heading.stress
    if heading is None or heading.certainty < Certainty.TITLE:
        return None
    kind = kind_of(heading.stress)
    if numbers.unit and not convertible(numbers.unit, kind.unit):
        return None
    return kind


def stated_levels(stakes: Stakes, stress: StressKind) -> Floats:
    """Return the level of each step or cell; NaN where the dossier gives none."""
    return levels_in(stakes.dataset.stresses, stress)


def levels_in(stresses: Sequence[Stress], stress: StressKind) -> Floats:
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
    return not numbers.heading.topics and bool(np.isin(levels, stated_levels(stakes, TEMPERATURE)).any())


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
    return bool(np.isclose(levels_a[:, None], stated_levels(stakes, kind_of("current"))).any())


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
        return TEMPERATURE
    if _is_bare_temperature(stakes, numbers):
        return TEMPERATURE
    if _is_plain_current_of_cells(stakes, numbers):
        return kind_of("current")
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
    return not np.isnan(stated_levels(stakes, stress)).all()


def is_of_the_surroundings(stress: StressKind) -> bool:
    """A current or a power may be a reading of the unit too; a temperature or a humidity never is."""
    return stress in (TEMPERATURE, _HUMIDITY)
