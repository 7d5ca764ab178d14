"""Simulated refits: rerun a test many times on the standard model, and fit each run.

How many numbers each run takes from the stream, and in what order, decides every simulated limit. A change
to that moves the limits in signed reports by their Monte Carlo error.
"""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from qualify.stats.arrays import Bools, Floats, Ints
from qualify.stats.life.design import Intervals, Observations, Rows
from qualify.stats.life.distributions import LOGNORMAL, Distribution
from qualify.stats.life.likelihood import Likelihood
from qualify.stats.life.newton import maximise_batch
from qualify.stats.life.plan import Plan
from qualify.stats.life.regression import LEAST_INVERSE_SIGMA
from qualify.stats.random_numbers import UniformStream

# Any number would do, but it can never change.
_SEED = 62572
# The time grows with the lives in a run. Beyond this many, large-sample limits take over.
_MOST_LIVES = 600
# Runs are fitted in batches that stay in the processor's cache, yet are large enough to be worth a call.
_LIVES_IN_CACHE = 40_000
_LEAST_BATCH = 50
# A dossier is often evaluated again with the same lives. Each answer that is kept takes about 100 kB.
_MOST_KEPT = 128

# A group is given lives for its expected failures, plus so many Poisson standard deviations, plus a few
# for a group that expects almost none. More than that fail in under one run in a million.
_SPARE_DEVIATIONS = 5
_SPARE_LIVES = 4
# These keep a quantile finite.
_LEAST_FRACTION = 1e-300
_MOST_FRACTION = 1 - 1e-16
# The least curvature over the greatest. Below it, a search has stopped on a ridge and not at a maximum.
_LEAST_CURVATURE_RATIO = 1e-9


class Refits(NamedTuple):
    """The fits to simulated runs whose truth is beta = 0 and sigma = 1."""

    beta: Floats
    """(run, parameter)"""
    sigma: Floats


@dataclass(frozen=True)
class _Simulation:
    """Two are equal if they are sure to give the same refits."""

    distribution: Distribution
    runs: int
    array_contents: tuple[object, ...]
    plan: Plan = field(compare=False)
    correlations: Floats | None = field(compare=False)


def is_small(plan: Plan, distribution: Distribution) -> bool:
    """Return whether the plan is quick enough to simulate."""
    return bool(_lives_drawn(plan, distribution).sum() <= _MOST_LIVES)


def refits(plan: Plan, distribution: Distribution, runs: int, correlations: Floats | None = None) -> Refits:
    """Run the plan and fit each run. `correlations` has, for each run, that between rows of one unit.

    Runs with no maximum are left out, as the real test would have given no limits either.
    """
    arrays = [plan.design, plan.stop, plan.count, plan.unit, correlations, *(plan.readouts or [])]
    contents = tuple(map(_contents, arrays))
    return _kept_refits(_Simulation(distribution, runs, contents, plan, correlations))


def _contents(array: Floats | Ints | None) -> object:
    if array is None:
        return None
    return array.dtype, array.shape, array.tobytes()


@lru_cache(maxsize=_MOST_KEPT)
def _kept_refits(simulation: _Simulation) -> Refits:
    found = _refits(simulation.plan, simulation.distribution, simulation.runs, simulation.correlations)
    for array in found:
        array.flags.writeable = False  # every later caller gets the same one
    return found


def _refits(plan: Plan, distribution: Distribution, runs: int, correlations: Floats | None) -> Refits:
    centre = plan.design.mean(axis=0)
    spread = plan.design.std(axis=0)
    centre[0] = 0.0  # the constant stays as it is
    spread[0] = 1.0
    plan = replace(plan, design=(plan.design - centre) / spread)

    group = np.repeat(np.arange(len(plan.count)), _lives_drawn(plan, distribution))
    is_least_squares = distribution is LOGNORMAL and not plan.readouts and np.isinf(plan.stop).all()
    stream = UniformStream(_SEED)
    batch_size = max(_LEAST_BATCH, _LIVES_IN_CACHE // len(group))
    thetas = []
    for first in range(0, runs, batch_size):
        last = min(first + batch_size, runs)
        if correlations is None:
            fractions = _earliest_fractions(plan, group, stream, last - first)
        else:
            fractions = _paired_fractions(plan, group, stream, correlations[first:last])
        z = distribution.quantile(np.clip(fractions, _LEAST_FRACTION, _MOST_FRACTION))
        if is_least_squares:
            thetas.append(_least_squares_thetas(plan.design[group], z))
        else:
            thetas.append(_most_likely_thetas(plan, distribution, group, z))

    theta = np.concatenate(thetas)
    beta = theta[:, :-1] / theta[:, -1:] / spread
    beta[:, 0] -= beta @ centre
    return Refits(beta, sigma=1 / theta[:, -1])


def _lives_drawn(plan: Plan, distribution: Distribution) -> Ints:
    """Of a large group only the earliest lives need drawing: the rest surely survive."""
    expected = plan.count * distribution.cdf(plan.stop)
    enough = expected + _SPARE_DEVIATIONS * np.sqrt(expected) + _SPARE_LIVES
    # With 4, 9 or 16 failures expected that is a whole number, and its last bits must not add a life.
    enough = np.ceil(np.where(expected > 0.5, np.round(enough, 6), enough))
    return np.asarray(np.minimum(plan.count, enough), dtype=np.intp)


def _earliest_fractions(plan: Plan, group: Ints, stream: UniformStream, runs: int) -> Floats:
    """Return F(t) at the earliest lives of each group, as (run, life). `group` has each life's group.

    The kth of n ordered exponential lives is E₁/n + E₂/(n - 1) + ... + E_k/(n - k + 1), for independent
    exponentials E (Rényi's representation; Chafaï).
    """
    first_of_group = np.searchsorted(group, group)
    still_running = plan.count[group] - (np.arange(len(group)) - first_of_group)
    spacing = -np.log1p(-stream.take(runs, len(group))) / still_running
    running_total = np.cumsum(spacing, axis=1)
    of_earlier_groups = (running_total - spacing)[:, first_of_group]
    fractions: Floats = -np.expm1(-(running_total - of_earlier_groups))
    return fractions


def _paired_fractions(plan: Plan, group: Ints, stream: UniformStream, correlation: Floats) -> Floats:
    """Return F(t) = Φ(√ρ u + √(1 - ρ) e) as (run, life), for a normal u of each unit and e of each life."""
    assert plan.unit is not None
    lives = len(group)
    _, unit = np.unique(plan.unit[group], return_inverse=True)
    uniform = stream.take(len(correlation), 2 * lives)
    of_unit = special.ndtri(uniform[:, lives + unit]) * np.sqrt(correlation)[:, None]
    of_life = special.ndtri(uniform[:, :lives]) * np.sqrt(1 - correlation)[:, None]
    return special.ndtr(of_unit + of_life)


def _least_squares_thetas(design: Floats, z: Floats) -> Floats:
    """Fit complete lognormal runs, whose maximum likelihood is least squares."""
    beta = z @ np.linalg.pinv(design).T
    sigma = (z - beta @ design.T).std(axis=1)
    thetas: Floats = np.column_stack([beta, np.ones(len(z))]) / sigma[:, None]
    return thetas


def _most_likely_thetas(plan: Plan, distribution: Distribution, group: Ints, z: Floats) -> Floats:
    """Return theta for each run that has a maximum."""
    coefficients = plan.design.shape[1]
    if plan.readouts:
        last_readouts = [times[-1] for times in plan.readouts]
        plan = replace(plan, stop=np.minimum(plan.stop, last_readouts))
    failed = z <= plan.stop[group]
    usable = np.flatnonzero(failed.sum(axis=1) >= coefficients)
    truth = np.zeros((len(usable), coefficients + 1))
    truth[:, -1] = 1.0
    if not len(usable):
        return truth
    likelihood = Likelihood.of(distribution, _observed(plan, group, z, failed))
    maxima = maximise_batch(likelihood.take(usable), start=truth)
    reached = maxima.theta[:, -1] > LEAST_INVERSE_SIGMA
    curvatures = np.linalg.eigvalsh(-maxima.hessian[reached])
    is_peak = curvatures[:, 0] > _LEAST_CURVATURE_RATIO * curvatures[:, -1]
    thetas: Floats = maxima.theta[reached][is_peak]
    return thetas


def _batch_design(covariates: Floats, times: Floats) -> Floats:
    """Return (run, parameter, row), from covariates (row, parameter) and times (run, row)."""
    in_every_run = np.broadcast_to(-covariates.T, (len(times), *covariates.T.shape))
    return np.concatenate([in_every_run, times[:, None, :]], axis=1)


def _observed(plan: Plan, group: Ints, z: Floats, failed: Bools) -> Observations:
    """Return what the test would record of the simulated lives `z`."""
    first_lives = np.searchsorted(group, np.arange(len(plan.stop)))
    survivors = plan.count - np.add.reduceat(failed, first_lives, axis=1)
    is_stopped = np.isfinite(plan.stop)
    stops = np.tile(plan.stop[is_stopped], (len(z), 1))
    survived = Rows(_batch_design(plan.design[is_stopped], stops), survivors[:, is_stopped])

    # Every run has a row for each life, so that all have one shape. A life that did not end weighs nothing.
    covariates = plan.design[group]
    weight = failed.astype(float)
    if not plan.readouts:
        exact = Rows(_batch_design(covariates, np.where(failed, z, 0.0)), weight)
        return Observations(exact, survived, intervals=None)

    last_good = np.empty_like(z)
    found_failed = np.empty_like(z)
    opens_at_zero = np.empty_like(failed)
    for index, times in enumerate(plan.readouts):
        lives = group == index
        readout = np.minimum(np.searchsorted(times, z[:, lives]), len(times) - 1)
        last_good[:, lives] = times[readout - 1]
        found_failed[:, lives] = times[readout]
        opens_at_zero[:, lives] = readout == 0
    intervals = Intervals(
        start=_batch_design(covariates, last_good),
        end=_batch_design(covariates, found_failed),
        weight=weight,
        opens_at_zero=opens_at_zero,
    )
    no_rows = Rows(_batch_design(covariates[:0], z[:, :0]), weight[:, :0])
    return Observations(no_rows, survived, intervals)
