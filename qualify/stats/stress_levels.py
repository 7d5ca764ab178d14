"""From a logged stress to the level of each unit, and from those to a few cells."""

from dataclasses import dataclass

import numpy as np

from qualify.stats.arrays import Bools, Floats, Ints, Runs

MOST_SHARE_OFF = 0.5
"""Of a unit's rows. A logged level scatters."""
MOST_SHARE_FAR_OFF = 0.1
"""The same for twice the tolerance, and of the unit's time. A long log has an open door in it."""
_GAP_IN_MARGINS = 2 / 3
_GAP_IN_SHARES = 0.4
"""Units are in different cells across a gap of this much of the tolerance: 2 K of 3 K, and 2 % of 5 %."""
_ROUNDING_IN_TOLERANCES = 0.2
_DIGITS = 12
"""Drops the noise of a conversion of units."""


@dataclass(frozen=True, kw_only=True)
class Tolerance:
    """How far a logged value may be from its level: a margin, plus a share of the level."""

    margin: float
    share: float

    def at(self, levels: Floats) -> Floats:
        return self.margin + self.share * np.abs(levels)

    def gap_at(self, levels: Floats) -> Floats:
        return _GAP_IN_MARGINS * self.margin + _GAP_IN_SHARES * self.share * np.abs(levels)


@dataclass(frozen=True, kw_only=True)
class Log:
    """Rows of a stress column, with no blanks."""

    unit_index: Ints
    elapsed: Floats
    values: Floats
    is_at_rest: Bools
    """The value is one that the column would show during a readout."""
    unit_count: int

    def count(self, rows: Bools) -> Ints:
        """Return for each unit how many of these rows it has."""
        return np.bincount(self.unit_index[rows], minlength=self.unit_count)


def _rows_under_stress(log: Log) -> Bools:
    """Leave out the rows at 0 h, and then those at rest, of each unit that has others."""
    is_later = log.elapsed > 0
    counted: Bools = is_later | (log.count(is_later) == 0)[log.unit_index]
    is_stressed = counted & ~log.is_at_rest
    has_no_other: Bools = (log.count(is_stressed) == 0)[log.unit_index]
    return is_stressed | (counted & has_no_other)


def _medians(log: Log, rows: Bools) -> Floats:
    """Return each unit's lower median, which is a value that it had; NaN if it has no rows."""
    units = log.unit_index[rows]
    values = log.values[rows]
    medians = np.full(log.unit_count, np.nan)
    medians[units] = values
    if (medians[units] == values).all():  # spare a large table of set points the sort
        return medians
    order = np.lexsort([values, units])
    runs = Runs(units[order])
    middle = order[(runs.first + runs.last) // 2]
    medians[units[middle]] = values[middle]
    return medians


def _is_long_off(log: Log, is_off: Bools) -> Bools:
    """Return for each unit whether much of its time lies between two rows that are both off its level."""
    if not (is_off & (log.elapsed > 0)).any():
        return np.zeros(log.unit_count, dtype=bool)
    order = np.lexsort([is_off, log.elapsed, log.unit_index])
    units = log.unit_index[order]
    spans = np.where(units[1:] == units[:-1], np.diff(log.elapsed[order]), 0.0)
    # A time with a row at the level is one under stress, whatever other rows it has.
    readouts = Runs(units, log.elapsed[order])
    is_readout_off = np.repeat(is_off[order][readouts.first], readouts.last - readouts.first + 1)
    off_spans = spans * (is_readout_off[1:] & is_readout_off[:-1])
    whole = np.bincount(units[1:], weights=spans, minlength=log.unit_count)
    return np.bincount(units[1:], weights=off_spans, minlength=log.unit_count) > MOST_SHARE_FAR_OFF * whole


def unit_levels(log: Log, tolerance: Tolerance) -> tuple[Floats, Bools]:
    """Return each unit's level, NaN if it has no rows, and whether the unit left that level."""
    counted = _rows_under_stress(log)
    levels = _medians(log, counted)
    level_of_row = levels[log.unit_index]
    distance = np.abs(log.values - level_of_row)
    allowed = tolerance.at(level_of_row)
    is_off = distance > allowed
    rows = log.count(counted)
    changes = log.count(counted & is_off) > MOST_SHARE_OFF * rows
    changes |= log.count(counted & (distance > 2 * allowed)) > MOST_SHARE_FAR_OFF * rows
    return levels, changes | _is_long_off(log, is_off)


def _roundest_near(level: float, allowed: float) -> float:
    for digits in range(1, _DIGITS):
        rounded = float(f"{level:.{digits}g}")
        if abs(rounded - level) <= allowed:
            return rounded
    return float(f"{level:.{_DIGITS}g}")


def _groups(ordered: Floats, tolerance: Tolerance) -> list[Floats]:
    """Cut sorted levels at each gap, and then halve each group that is wider than a chamber's tolerance."""
    is_gap = np.diff(ordered) > tolerance.gap_at(ordered[:-1])
    pending = np.split(ordered, np.flatnonzero(is_gap) + 1)
    groups = []
    while pending:
        group = pending.pop()
        middle = np.median(group, keepdims=True)
        if (np.abs(group - middle) <= tolerance.at(middle)).all():
            groups.append(group)
        else:
            is_lower = group <= (group[0] + group[-1]) / 2
            pending += [group[is_lower], group[~is_lower]]
    return groups


def cell_levels(levels: Floats, tolerance: Tolerance, *, is_logged: bool) -> Floats:
    """Return for each unit the level of its cell: 85 for units at 84.7 and 85.2. NaN stays.

    A level that all the units of a cell have is kept as it is, unless it `is_logged` with scatter.
    """
    of_cells = levels.copy()
    known = np.sort(levels[~np.isnan(levels)])
    if not len(known):
        return of_cells
    for group in _groups(known, tolerance):
        middle = np.median(group, keepdims=True)
        allowed = 0.0
        if is_logged or group[0] != group[-1]:
            allowed = _ROUNDING_IN_TOLERANCES * float(tolerance.at(middle)[0])
        of_cells[(levels >= group[0]) & (levels <= group[-1])] = _roundest_near(float(middle[0]), allowed)
    return of_cells
