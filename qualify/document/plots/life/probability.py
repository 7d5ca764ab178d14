"""The probability plot of the lives in use (IEC TR 62572-2, figure 6).

Its y is the standard quantile z of the fraction failed, on which the fit is the line ln t = μ + σ z.
"""

from dataclasses import dataclass, replace

import numpy as np

from qualify.document.numbers import is_unbounded
from qualify.document.plots.life.band import band_in_x
from qualify.document.plots.model import Plot, PlottedUnit, Series
from qualify.engine.estimates import ConfidenceLevels
from qualify.engine.prediction.lives import Lives
from qualify.engine.prediction.models.protocol import SEVERAL_CELLS, LifeFit
from qualify.stats.arrays import Floats, Ints
from qualify.stats.life.population import Population
from qualify.stats.life.ranks import plotting_points
from qualify.stats.life.sample import Sample
from qualify.wording.stress import stress_text

_TICK_PERCENTS = (0.01, 0.1, 1, 10, 50, 90, 99, 99.9)
_LINE_FROM_FRACTION = 0.005
"""The line reaches at least this low, so that the 1 % life can be read from it."""
_LINE_TO_FRACTION = 0.99
_LINE_POINTS = 15
"""Enough for the band's edges to look smooth."""
_MOST_POINTS = 250
"""More markers would only cover each other."""
_MOST_MARKED_CELLS = 5
"""A reader can tell about this many markers apart."""
_SAME_LOG_LIFE = 1e-9
"""Lives this close are equal but for rounding, which is some million times smaller."""


@dataclass(frozen=True, kw_only=True)
class _Failures:
    """In order of life."""

    log_life: Floats
    fraction: Floats
    cell: Ints
    row: Ints
    rows: Lives | None
    """What `row` counts in."""

    def units(self, points: Ints) -> tuple[PlottedUnit | None, ...]:
        """Return nothing if none of them has a serial number."""
        if self.rows is None:
            return ()
        own = self.rows.take(self.row[points])
        if not any(own.serial):
            return ()
        named = zip(own.test, own.serial, strict=True)
        return tuple(PlottedUnit(test, serial) if serial else None for test, serial in named)


def probability_plot(fit: LifeFit, levels: ConfidenceLevels) -> Plot | None:
    """Return None if no distribution is assumed."""
    if fit.population.is_distribution_free:
        return None
    distribution = fit.population.distribution
    failures = _ranked_failures(fit)
    lowest = failures.fraction.min(initial=_LINE_FROM_FRACTION)
    highest = failures.fraction.max(initial=_LINE_TO_FRACTION)
    z = np.linspace(distribution.quantile(lowest), distribution.quantile(highest), _LINE_POINTS)
    return Plot(
        title=f"{distribution.name.capitalize()} probability plot, in use",
        x_label="Life (h)",
        y_label="Failed (%)",
        series=_band_and_line(fit.population, z, levels.highest_percent) + _points(fit, failures),
        log_x=True,
        y_ticks={float(distribution.quantile(percent / 100)): f"{percent:g}" for percent in _TICK_PERCENTS},
    )


def _band_and_line(population: Population, z: Floats, confidence_percent: float) -> list[Series]:
    level = np.array([confidence_percent / 100])
    lives_h = [population.life_h(float(fraction), level) for fraction in population.distribution.cdf(z)]
    lower_h = np.concatenate([life.lower for life in lives_h])
    upper_h = np.concatenate([life.upper for life in lives_h])
    limits = Series("dashed", lower_h, z, f"lower {confidence_percent:g} % limit")
    if not population.has_estimate:
        return [limits]
    # There is no upper limit where some units may never wear out.
    if not any(is_unbounded(float(life.upper[0]), beside=life.estimate) for life in lives_h):
        limits = band_in_x(lower=lower_h, upper=upper_h, y=z, confidence_percent=confidence_percent)
    return [limits, Series("line", np.array([life.estimate for life in lives_h]), z, "fit")]


def _ranked_failures(fit: LifeFit) -> _Failures:
    lives = fit.lives_in_use()
    if not lives.sample.failures:
        none = np.empty(0, dtype=np.intp)
        return _Failures(log_life=np.empty(0), fraction=np.empty(0), cell=none, row=none, rows=None)
    position = fit.request.specification.entry.plotting_position
    points = plotting_points(_with_exact_ties(lives.sample), position)
    return _Failures(
        log_life=points.log_life,
        fraction=points.fraction_failed,
        cell=lives.cell[points.row],
        row=points.row,
        rows=lives.rows,
    )


def _with_exact_ties(sample: Sample) -> Sample:
    """Give each row the one time that it is ranked by, and rows that differ only by rounding the same time.

    Ties are ranked failures first and then by row, on any machine. Near ties would be ranked by their last
    bits, which changes the ranks if one is a survivor, and the markers if they are from two cells.
    """
    middle = np.logaddexp(sample.low, sample.high) - np.log(2)
    is_interval = sample.failed & (sample.low < sample.high)
    log_time = np.where(is_interval, middle, sample.low)
    order = np.argsort(log_time, kind="stable")
    ascending = log_time[order]
    is_new = np.ones(len(order), dtype=bool)
    is_new[1:] = np.diff(ascending) > _SAME_LOG_LIFE
    log_time[order] = ascending[is_new][np.cumsum(is_new) - 1]
    return replace(sample, low=log_time, high=np.where(sample.failed, log_time, np.inf))


def _points(fit: LifeFit, failures: _Failures) -> list[Series]:
    """Return a series for each cell, or one for all if their markers could not be told apart."""
    z = fit.population.distribution.quantile(failures.fraction)
    shown = _evenly_thinned(z)
    stresses = fit.acceleration.conditions.cells
    cell_of_point = failures.cell[shown]
    if len(stresses) > _MOST_MARKED_CELLS:
        cell_of_point = np.full(len(shown), SEVERAL_CELLS)
    series = []
    for cell in np.unique(cell_of_point):
        own = shown[cell_of_point == cell]
        label = "units" if cell == SEVERAL_CELLS else stress_text(stresses[cell])
        lives_h = np.exp(failures.log_life[own])
        series.append(Series("points", lives_h, z[own], label, units=failures.units(own)))
    return series


def _evenly_thinned(z: Floats) -> Ints:
    """Return the points to draw, evenly spaced in z so that the tails stay.

    The choice follows from the ranks alone, and the first and last points are always among them.
    """
    if len(z) <= _MOST_POINTS:
        return np.arange(len(z))
    targets = np.linspace(z[0], z[-1], _MOST_POINTS)
    return np.unique(np.searchsorted(z, targets).clip(0, len(z) - 1))
