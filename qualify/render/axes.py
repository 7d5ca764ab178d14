"""The axes of a plot: their ends and their ticks."""

import math
from dataclasses import dataclass

import numpy as np

from qualify.document.numbers import figure
from qualify.stats.arrays import Floats

Ticks = dict[float, str]
_MOST_STEPS = 6
_MARGIN_SHARE = 0.04
_FLAT_SHARE = 1e-9
"""Values that differ by no more than this share of their size are one value."""
_LEAST_SPAN = 1e-200
"""A step along a shorter axis could round to nothing."""
_FEWEST_LOG_DECADES = 0.45
"""A log axis that spans less holds too few of 1, 1.5, 2, 3, 5 and 7, and gets even ticks."""
_PLAIN_LABELS_BELOW_DECADE = 7.3
"""From 20,000,000 on, labels that are written out would run into each other."""


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    """On a log axis, both are logarithms."""
    is_log: bool
    ticks: Ticks

    def share(self, values: Floats) -> Floats:
        """Return how far along the axis each value lies, from 0 to 1."""
        scaled = np.log10(values) if self.is_log else values
        return (scaled - self.low) / (self.high - self.low)


def _log_multiples(decades: float) -> tuple[float, ...]:
    if decades < 0.9:
        return (1, 1.5, 2, 3, 5, 7)
    if decades < 2.2:
        return (1, 2, 5)
    return (1,)


def _short_label(multiple: float, power: int) -> str:
    if power < 3:
        return f"{multiple * 10.0**power:g}"
    return f"{multiple:g}e{power}"


def _log_ticks(low: float, high: float) -> Ticks:
    decades = high - low
    ticks = {}
    for power in range(math.floor(low), math.ceil(high) + 1, max(1, math.ceil(decades / _MOST_STEPS))):
        for multiple in _log_multiples(decades):
            value = multiple * 10.0**power
            ticks[value] = (
                figure(value) if high < _PLAIN_LABELS_BELOW_DECADE else _short_label(multiple, power)
            )
    return ticks


def _even_ticks(start: float, end: float) -> Ticks:
    decade = 10.0 ** math.floor(math.log10((end - start) / _MOST_STEPS))
    steps = [multiple * decade for multiple in (1, 2, 5, 10)]
    step = next(step for step in steps if (end - start) / step <= _MOST_STEPS)
    indices = range(math.ceil(start / step), math.floor(end / step) + 1)
    return {index * step: figure(index * step, digits=9) for index in indices}


def _margin(low: float, high: float, is_log: bool) -> float:
    nothing = _FLAT_SHARE if is_log else _LEAST_SPAN
    if max(abs(low), abs(high)) <= nothing:
        return 1.0
    is_flat = high - low <= max(_FLAT_SHARE * abs(high), nothing)
    if is_flat:
        return 0.05 * abs(high)
    return _MARGIN_SHARE * (high - low)


def _own_ticks(low: float, high: float, is_log: bool) -> Ticks:
    if not is_log:
        return _even_ticks(low, high)
    if high - low > _FEWEST_LOG_DECADES:
        return _log_ticks(low, high)
    return _even_ticks(10**low, 10**high)


def axis_for(values: Floats, is_log: bool, ticks: Ticks | None) -> Axis:
    """Return an axis that holds the values, with those of the given ticks that lie on it, or its own."""
    scaled = np.log10(values) if is_log else values
    margin = _margin(float(scaled.min()), float(scaled.max()), is_log)
    low = float(scaled.min()) - margin
    high = float(scaled.max()) + margin
    if ticks is None:
        ticks = _own_ticks(low, high, is_log)
    if is_log:
        ticks = {value: label for value, label in ticks.items() if value > 0}
    scale = math.log10 if is_log else float
    inside = {value: label for value, label in ticks.items() if low <= scale(value) <= high}
    return Axis(low, high, is_log, inside)
