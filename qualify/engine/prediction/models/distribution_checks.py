"""Whether the lives follow the distribution that was fitted to them."""

import numpy as np

from qualify.engine.prediction.diagnostics.regression import FEWEST_FAILURES, SIGNIFICANCE
from qualify.engine.prediction.models.protocol import LifeFit
from qualify.schema.result.result import Notice
from qualify.stats.life.diagnostics import straightness_p
from qualify.stats.life.distributions import Distribution
from qualify.stats.life.ranks import plotting_points
from qualify.stats.life.sample import Sample
from qualify.wording.prediction import warnings

_STRAIGHT_ENOUGH_R_SQUARED = 0.95
"""A straighter plot is not tested: in a large sample, a bend too small to matter would be significant."""
_DECISIVE_LIKELIHOOD_RATIO = 1 / SIGNIFICANCE


def distribution_warnings(
    fit: LifeFit, sample_in_use: Sample, r_squared: float | None, rivals: list[LifeFit]
) -> list[Notice]:
    """Warn if the probability plot is crooked, or if the lives clearly prefer another distribution."""
    doubts = []
    if r_squared is not None and _is_crooked(sample_in_use, fit.population.distribution, r_squared):
        doubts.append(warnings.crooked_probability_plot(r_squared))
    for rival in rivals:
        if _is_far_likelier(rival, fit):
            name = rival.population.distribution.name
            doubts.append(warnings.likelier_distribution(name, _DECISIVE_LIKELIHOOD_RATIO))
    if not doubts:
        return []
    return [Notice(code="poor_fit", message=warnings.poor_fit(fit.request.specification.name, doubts))]


def _is_crooked(sample: Sample, distribution: Distribution, r_squared: float) -> bool:
    if r_squared >= _STRAIGHT_ENOUGH_R_SQUARED or sample.failures < FEWEST_FAILURES:
        return False
    if not sample.failed_exactly[sample.failed].all():
        return False  # failures found at readouts make a staircase, whatever their distribution
    fractions = plotting_points(sample, "median").fraction_failed
    return straightness_p(distribution, fractions, r_squared) < SIGNIFICANCE


def _is_far_likelier(rival: LifeFit, fit: LifeFit) -> bool:
    theirs = rival.log_likelihood()
    ours = fit.log_likelihood()
    if theirs is None or ours is None:
        return False
    return bool(theirs > ours + np.log(_DECISIVE_LIKELIHOOD_RATIO))
