"""Samples in which a unit has several rows, as when the same lasers are aged at each stress in turn."""

from functools import lru_cache

import numpy as np
from scipy import special

from qualify.stats.arrays import Floats
from qualify.stats.life.likelihood import interval_terms
from qualify.stats.life.regression import Regression
from qualify.stats.life.sample import Sample
from qualify.stats.random_numbers import UniformStream

# Not the seed of the simulated lives, which must be independent of the correlations.
_SEED = 62573
# Keeps a normal score finite: within about 6.
_LEAST_TAIL = 1e-9
# At 1 a unit's rows would be the same, and a simulated run might have no maximum.
_MOST_CORRELATION = 0.9999
# Each keeps a divisor from being zero: with one unit only, and with no scatter at all.
_LEAST_ROWS_PER_UNIT = 1e-12
_LEAST_VARIANCE = 1e-300


@lru_cache(maxsize=16)  # the inverse of χ² is slow, and each refit of a sample has the same freedoms
def _chi_squares(within_freedom: int, between_freedom: int, draws: int) -> tuple[Floats, Floats]:
    within_levels, between_levels = UniformStream(_SEED).take(2, draws)
    return special.chdtri(within_freedom, within_levels), special.chdtri(between_freedom, between_levels)


def unit_correlations(sample: Sample, fitted: Regression, draws: int) -> Floats:
    """Draw the correlation between rows of one unit: v_unit / (v_unit + v_within).

    The variances come from a one-way analysis of variance of the residuals' normal scores, with each sum of
    squares divided by a χ² variate, so that their uncertainty reaches the limits. The method is ours;
    docs/methods.md gives its measured coverage.
    """
    assert sample.unit is not None
    z = fitted.residuals(sample)
    fraction_failed = (fitted.distribution.cdf(z.low) + fitted.distribution.cdf(z.high)) / 2
    score = special.ndtri(np.clip(fraction_failed, _LEAST_TAIL, 1 - _LEAST_TAIL))

    _, unit, sizes = np.unique(sample.unit, return_inverse=True, return_counts=True)
    unit_means = np.bincount(unit, score) / sizes
    rows = len(score)
    units = len(sizes)
    within_freedom = max(rows - units - sample.covariates.shape[1], 1)
    between_freedom = max(units - 1, 1)

    within_chi_square, between_chi_square = _chi_squares(within_freedom, between_freedom, draws)
    within = np.square(score - unit_means[unit]).sum() / within_chi_square
    between = sizes @ np.square(unit_means - score.mean()) / between_chi_square
    # The mean square between units is v_within + n v_unit, with this n where the units differ in size.
    rows_per_unit = (rows - sizes @ sizes / rows) / between_freedom
    of_unit = np.maximum(between - within, 0.0) / (rows_per_unit + _LEAST_ROWS_PER_UNIT)
    correlations: Floats = np.minimum(of_unit / (of_unit + within + _LEAST_VARIANCE), _MOST_CORRELATION)
    return correlations


def clustered_covariance(sample: Sample, fitted: Regression) -> Floats:
    """Return the covariance of beta and ln sigma, allowing for any correlation within a unit.

    It is V (Σ s sᵀ) V, for the fit's covariance V and each unit's summed scores s (R sandwich, `vcovCL`,
    as HC0 with no adjustment for the number of clusters).
    """
    assert sample.unit is not None
    by_unit = np.array([np.bincount(sample.unit, column) for column in _scores(sample, fitted).T])
    covariance: Floats = fitted.covariance @ by_unit @ by_unit.T @ fitted.covariance
    return covariance


def _scores(sample: Sample, fitted: Regression) -> Floats:
    """Return each row's gradient of the log-likelihood by beta and ln sigma."""
    distribution = fitted.distribution
    z = fitted.residuals(sample)
    opens_at_zero = z.low == -np.inf
    low = np.where(opens_at_zero, 0.0, z.low)
    high = z.known
    with np.errstate(all="ignore"):
        interval = interval_terms(distribution, low, high, opens_at_zero)

    # The derivatives by z at a row's two ends: for a failure, an interval, and otherwise a survivor.
    kinds = [z.failed_exactly, z.failed]
    by_low = np.select(kinds, [0.0, interval.by_low], default=distribution.log_survival(low).slope)
    by_high = np.select(kinds, [distribution.log_pdf(high).slope, interval.by_high], default=0.0)

    design = np.column_stack([np.ones(len(low)), sample.covariates])
    by_beta = -design * ((by_low + by_high) / fitted.sigma)[:, None]
    by_log_sigma = -(by_low * low + by_high * high)
    by_log_sigma[z.failed_exactly] -= 1  # a density has the factor 1 / sigma
    scores: Floats = np.column_stack([by_beta, by_log_sigma]) * sample.count[:, None]
    return scores
