"""How far each unit's readings went toward a limit."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qualify.engine.evidence.series import ReadingSeries
from qualify.errors import InputError
from qualify.schema.dossier.device import DRIFTS, Direction
from qualify.schema.quantities import Quantity
from qualify.schema.ruleset.limit_scale import Scale, scale_of
from qualify.stats.arrays import Bools, Floats
from qualify.wording import limits as wording

DECIMAL_SLACK = 1e-10
"""A value within this share of a limit is at the limit.

It is far above the error of binary arithmetic, and far below the last digit of any instrument.
"""


@dataclass(frozen=True, kw_only=True)
class Excursion:
    """One limit against each run of a series, on the limit's own scale."""

    direction: Direction
    scale: Scale
    limit: float
    value_unit: str
    values: Floats
    """The worst of each run; a decrease counts as positive."""

    @property
    def margins(self) -> Floats:
        """How far each run stayed inside the limit; negative past it."""
        if self.direction == "below":
            return self.values - self.limit
        return self.limit - self.values

    def is_past(self, equal_fails: bool = True) -> Bools:
        if equal_fails:
            return self.margins <= 0
        return self.margins < 0


class AllowedLevels(NamedTuple):
    """For each run, in the unit of its readings; infinite on a side that has no limit."""

    lowest: Floats
    highest: Floats


def _scale(direction: Direction, limit: Quantity, series: ReadingSeries) -> Scale:
    scale = scale_of(direction, limit, series.value_unit)
    if scale is None:
        raise InputError(wording.limit_does_not_fit(limit, series.value_unit))
    return scale


def _unit_on(scale: Scale, series: ReadingSeries) -> str:
    return series.value_unit if scale == "absolute" else scale


def _power_ratio(decibels: float) -> float:
    return float(10 ** (decibels / 10))


def change_of(values: Floats, initial: Floats, scale: Scale) -> Floats:
    """Return x - x₀, or 100 (x - x₀) / |x₀| in %, or 10 log₁₀(x / x₀) in dB.

    A change from zero is infinite, and so is one in dB that reaches or crosses zero.
    """
    if scale == "absolute":
        return values - initial
    with np.errstate(all="ignore"):
        if scale == "%":
            change = 100 * (values - initial) / np.abs(initial)
        else:
            change = 10 * np.log10(values / initial)
    change = np.nan_to_num(change, nan=-np.inf, posinf=np.inf, neginf=-np.inf)
    return np.where(values == initial, 0.0, change)


def needs_levels(direction: Direction, limit: Quantity, series: ReadingSeries) -> bool:
    """Return whether a limit is out of reach of a series that gives only changes."""
    return series.is_ratio and _scale(direction, limit, series) == "absolute"


def _worst_values(direction: Direction, scale: Scale, series: ReadingSeries, factor: float) -> Floats:
    if direction == "above":
        return series.highest
    if direction == "below":
        return series.lowest
    upward = change_of(series.highest * factor, series.initial * factor, scale)
    downward = change_of(series.lowest * factor, series.initial * factor, scale)
    if direction == "increase":
        return upward
    if direction == "decrease":
        return -downward
    return np.maximum(np.abs(upward), np.abs(downward))


def excursion(
    direction: Direction, limit: Quantity, series: ReadingSeries, initial: float | None = None
) -> Excursion:
    """Measure a series against a limit; `initial` is the first reading to assume for one of changes."""
    scale = _scale(direction, limit, series)
    unit = _unit_on(scale, series)
    size = limit.to(unit)
    values = _worst_values(direction, scale, series, factor=initial or 1.0)

    magnitude: float | Floats = abs(size)
    if scale == "absolute":  # the error of a difference grows with the readings, however small the limit
        magnitude = abs(size) + np.abs(series.initial) / 100
    is_at_limit = np.abs(values - size) <= DECIMAL_SLACK * magnitude
    values = np.where(is_at_limit, size, values) + 0.0  # adding zero turns -0.0 into 0.0
    return Excursion(direction=direction, scale=scale, limit=size, value_unit=unit, values=values)


def guard_band(found: Excursion, uncertainty: Quantity, series: ReadingSeries) -> Floats:
    """Return each run's measurement uncertainty on the scale of an excursion."""
    scale = _scale("change", uncertainty, series)
    size = uncertainty.to(_unit_on(scale, series))
    run_count = len(found.values)
    if scale == found.scale:
        return np.full(run_count, size)
    if scale == "absolute" and series.is_ratio:
        raise InputError(wording.uncertainty_does_not_fit_changes(uncertainty))

    # Relative and absolute are converted at the first reading for a drift, and at the limit for a level.
    level = np.abs(series.initial) if found.direction in DRIFTS else np.full(run_count, abs(found.limit))
    if scale == "absolute":
        width = np.full(run_count, size)
    elif scale == "%":
        width = level * size / 100
    else:
        width = level * (_power_ratio(size) - 1)
    return change_of(level + width, level, found.scale)


def bounds(direction: Direction, limit: Quantity, series: ReadingSeries) -> AllowedLevels:
    """Return the lowest and highest level of each run that a limit allows."""
    scale = _scale(direction, limit, series)
    size = limit.to(_unit_on(scale, series))
    initial = series.initial
    if direction not in DRIFTS:
        lowest = highest = np.full(len(initial), size)
    elif scale == "dB":
        lowest = initial * _power_ratio(-size)
        highest = initial * _power_ratio(size)
    else:
        reach = size if scale == "absolute" else np.abs(initial) * size / 100
        lowest = initial - reach
        highest = initial + reach
    if direction in ("increase", "above"):
        lowest = np.full(len(initial), -np.inf)
    if direction in ("decrease", "below"):
        highest = np.full(len(initial), np.inf)
    return AllowedLevels(lowest, highest)
