"""Generalised pivotal draws of a fit's parameters. A limit on any figure is its quantile over the draws.

If (β*, σ*) is a fit to standard data (β = 0, σ = 1) of the same design, a draw is

    σ** = σ̂ / σ*        β** = β̂ - β* σ**

This is exact for complete samples, and an approximation for a test that stops at a set time (R EnvStats,
`gpqTolIntNormCensored`, for one normal sample). docs/methods.md gives the measured coverage.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from qualify.stats.arrays import Floats
from qualify.stats.life import simulation
from qualify.stats.life.distributions import LOGNORMAL, Distribution
from qualify.stats.life.paired import clustered_covariance, unit_correlations
from qualify.stats.life.plan import Plan, plan_of
from qualify.stats.life.regression import Regression
from qualify.stats.life.sample import Sample
from qualify.stats.quasi_random import Dimension, even_levels

# The true level of a simulated 90 % limit then has a standard error of √(0.9 × 0.1 / 4000), half a point.
DRAWS = 4000
# If most runs of a test would have no maximum, those that have one say little about it.
_LEAST_REFITS = DRAWS / 2
# With more failures, large-sample limits are close to the simulated ones, and far quicker.
_MOST_SIMULATED_FAILURES = 400
# Two units say next to nothing about how units differ.
_LEAST_PAIRED_UNITS = 3

# As a share of sigma. Less noise would move sigma by under a part in 10,000.
_NEGLIGIBLE_NOISE = 0.01
# The noise is only estimated, and must not shrink sigma to nothing.
_LEAST_VARIANCE_KEPT = 0.5


@dataclass(frozen=True)
class Exact:
    """A complete lognormal sample, whose limits have closed forms."""

    beta: Floats
    deviation: float
    """The estimate of sigma that divides by the degrees of freedom."""
    freedom: int
    leverage: Floats
    """The covariance of beta over sigma squared."""


@dataclass(frozen=True)
class Draws:
    beta: Floats
    """(draw, parameter)"""
    sigma: Floats
    method: str
    exact: Exact | None = None
    is_simulated: bool = False
    """The draws come from simulated refits, so their limits carry Monte Carlo error."""
    rests_on_search: bool = False
    """A shared parameter was found by a search, which ends a little elsewhere on another machine."""
    is_posterior: bool = False
    """The draws are those of a posterior, and no pivots."""

    def moved_to(self, point: Floats) -> "Draws":
        """Return the draws with their location taken at other covariates; `point` starts with a one."""
        move = np.eye(len(point))
        move[0] = point
        exact = self.exact
        if exact is not None:
            exact = replace(exact, beta=move @ exact.beta, leverage=move @ exact.leverage @ move.T)
        return replace(self, beta=self.beta @ move.T, exact=exact)


def draws_of(sample: Sample, fitted: Regression) -> Draws | None:
    """Return the draws, or None where the data are too thin for any limit to be trusted."""
    if sample.failures <= len(fitted.beta):
        return None
    if sample.unit is not None and len(np.unique(sample.unit)) < _LEAST_PAIRED_UNITS:
        return None
    if fitted.distribution is LOGNORMAL and sample.unit is None and sample.failed_exactly.all():
        freedom = round(sample.failures) - len(fitted.beta)
        exact = Exact(
            beta=fitted.beta,
            deviation=fitted.sigma * np.sqrt(sample.failures / freedom),
            freedom=freedom,
            leverage=fitted.covariance[:-1, :-1] / fitted.sigma**2,
        )
        return _exact_draws(exact)
    if sample.failures <= _MOST_SIMULATED_FAILURES:
        plan = plan_of(sample, fitted)
        if simulation.is_small(plan, fitted.distribution):
            return _simulated_draws(sample, fitted, plan)
    covariance = fitted.covariance if sample.unit is None else clustered_covariance(sample, fitted)
    return _large_sample_draws(fitted.beta, fitted.sigma, covariance)


def reported_draws(distribution: Distribution, location: float, sigma: float, units: int) -> Draws | None:
    """Return the draws for figures that someone fitted to a complete sample."""
    if units < 2:
        return None
    beta = np.array([location])
    if distribution is LOGNORMAL:
        return _exact_draws(Exact(beta, deviation=sigma, freedom=units - 1, leverage=np.array([[1 / units]])))
    plan = Plan.complete(units)
    if simulation.is_small(plan, distribution):
        refits = simulation.refits(plan, distribution, DRAWS)
        return _from_refits(beta, sigma, refits, f"limits from {DRAWS:,} simulated complete samples")
    # Fisher's information about the location and ln sigma of a smallest extreme value.
    cross_term = 1 - np.euler_gamma
    of_one_unit = np.array(
        [[1 / sigma**2, cross_term / sigma], [cross_term / sigma, np.pi**2 / 6 + cross_term**2]]
    )
    return _large_sample_draws(beta, sigma, np.linalg.inv(units * of_one_unit))


def without_noise(draws: Draws, distribution: Distribution, sigma: float, noise: float) -> Draws:
    """Allow for lives that were extrapolated, each with a standard error `noise` in its logarithm.

    The noise is part of their scatter: Var(ln t) = σ² Var(z) + noise². It stays in the uncertainty of the
    location, and is taken out of sigma, with the mean of ln t held. The method is ours.
    """
    if noise < _NEGLIGIBLE_NOISE * sigma:
        return draws
    variance = draws.sigma**2
    less_noise = variance - noise**2 / distribution.variance_of_z
    true_sigma = np.sqrt(np.maximum(less_noise, variance * _LEAST_VARIANCE_KEPT))
    beta = draws.beta.copy()
    beta[:, 0] += distribution.mean_of_z * (draws.sigma - true_sigma)
    method = f"{draws.method}, allowing for the noise of each path"
    return replace(draws, beta=beta, sigma=true_sigma, method=method, exact=None)


def slope_draws(draws: Draws, own_slopes: Floats) -> Draws:
    """Add a column for the mean of each of the units' own slopes (unit, slope): mean + t s / √n."""
    units = len(own_slopes)
    student_t = special.stdtrit(units - 1, even_levels(len(draws.sigma), dimension=0))
    standard_errors = own_slopes.std(axis=0, ddof=1) / np.sqrt(units)
    means = own_slopes.mean(axis=0) + np.outer(student_t, standard_errors)
    return replace(draws, beta=np.hstack([draws.beta, means]))


class _NormalPivots(NamedTuple):
    beta_error: Floats
    """(draw, parameter)"""
    sigma_ratio: Floats
    """The true sigma over its estimate."""


@lru_cache(maxsize=64)  # the inverse of χ² is slow, and most fits of a dossier have the same freedom
def _sigma_ratios(freedom: float) -> Floats:
    ratios: Floats = np.sqrt(freedom / special.chdtri(freedom, even_levels(DRAWS, Dimension.SIGMA)))
    ratios.flags.writeable = False
    return ratios


def _normal_pivots(covariance: Floats, freedom: float) -> _NormalPivots:
    """Return the pivots of a normal sample: a ratio √(ν / χ²), and a normal error times that ratio."""
    sigma_ratio = _sigma_ratios(freedom)
    dimensions = [Dimension.FIRST_COEFFICIENT + each for each in range(len(covariance))]
    normal = np.column_stack([special.ndtri(even_levels(DRAWS, dimension)) for dimension in dimensions])
    # The symmetric root, which does not depend on the signs that a library gives to the axes.
    variances, axes = np.linalg.eigh(covariance)
    root = (axes * np.sqrt(np.maximum(variances, 0.0))) @ axes.T
    return _NormalPivots(normal @ root * sigma_ratio[:, None], sigma_ratio)


def _exact_draws(exact: Exact) -> Draws:
    pivots = _normal_pivots(exact.leverage, exact.freedom)
    return Draws(
        beta=exact.beta + pivots.beta_error * exact.deviation,
        sigma=exact.deviation * pivots.sigma_ratio,
        method="limits by the pivots of a complete lognormal sample",
        exact=exact,
    )


def _large_sample_draws(beta: Floats, sigma: float, covariance: Floats) -> Draws:
    """Give beta and ln sigma their covariance, with the skew that they would have in a normal sample.

    The method is ours. Such a sample has Var(ln σ̂) = 1 / 2ν, which sets the degrees of freedom ν. The part of
    beta's error that goes with sigma follows sigma's draws, and the rest is drawn as in that sample.
    """
    log_sigma_variance = covariance[-1, -1]
    with_log_sigma = covariance[:-1, -1]
    slope_on_log_sigma = with_log_sigma / log_sigma_variance
    given_sigma = covariance[:-1, :-1] - np.outer(slope_on_log_sigma, with_log_sigma)
    freedom = 0.5 / log_sigma_variance
    pivots = _normal_pivots(given_sigma, freedom)
    # Maximum likelihood divides by n, where the pivot divides by n less the number of coefficients.
    sigma_ratio = pivots.sigma_ratio * np.sqrt(1 + len(beta) / freedom)
    return Draws(
        beta=beta + pivots.beta_error + np.outer(sigma_ratio - 1, slope_on_log_sigma),
        sigma=sigma * sigma_ratio,
        method="large-sample limits",
    )


def _simulated_draws(sample: Sample, fitted: Regression, plan: Plan) -> Draws | None:
    method = f"limits from {DRAWS:,} simulated runs of the test"
    correlations = None
    if sample.unit is not None:
        method += ", with each unit's rows paired"
        correlations = unit_correlations(sample, fitted, DRAWS)
    refits = simulation.refits(plan, fitted.distribution, DRAWS, correlations)
    return _from_refits(fitted.beta, fitted.sigma, refits, method)


def _from_refits(beta: Floats, sigma: float, refits: simulation.Refits, method: str) -> Draws | None:
    if len(refits.sigma) < _LEAST_REFITS:
        return None
    drawn_sigma = sigma / refits.sigma
    drawn_beta = beta - refits.beta * drawn_sigma[:, None]
    return Draws(drawn_beta, drawn_sigma, method, is_simulated=True)
