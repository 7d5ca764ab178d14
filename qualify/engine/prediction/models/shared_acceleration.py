"""One acceleration for all units: the regression of log life on stress (IEC TR 62572-2, 7.1 and 7.2 a)."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from qualify.engine.prediction.diagnostics.regression import interaction_p_value
from qualify.engine.prediction.fitting.law_choice import LawChoice, choose_law
from qualify.engine.prediction.fitting.regression import population_in_use, regress
from qualify.engine.prediction.fitting.shared_parameters import SharedParameters, with_shared_errors
from qualify.engine.prediction.models.protocol import DataSummary, FitRequest, LifeModel
from qualify.engine.prediction.models.regression_fit import RegressionFit
from qualify.engine.prediction.models.step_checks import checks_by_refit, checks_by_unit
from qualify.engine.prediction.models.variation import with_variation_between_units
from qualify.schema.dossier.prediction import WearOut
from qualify.schema.result.prediction import StepCheck
from qualify.stats.arrays import Floats
from qualify.stats.life.pivots import draws_of, without_noise

_HARMLESS_MISFIT = 0.1
"""Of sigma. Taken out of it as if it were noise, it moves sigma by half a percent."""


@dataclass(frozen=True, kw_only=True)
class SharedAccelerationFit(RegressionFit):
    law_bic: dict[str, float]

    def summary(self) -> DataSummary:
        return replace(
            super().summary(),
            path_bic=self.law_bic,
            interaction_p_value=interaction_p_value(self.regression, self.acceleration),
        )

    def step_checks(self) -> list[StepCheck]:
        if self.request.evidence.stepped_drifts:
            return checks_by_refit(self, self.law)
        if len(self.request.specification.datasets) > 1:
            return []  # separate tests, not steps of one
        return checks_by_unit(self, self.lives, is_in_step_order=False)


@dataclass(frozen=True)
class SharedAcceleration(LifeModel):
    @classmethod
    def for_entry(cls, entry: WearOut) -> Self:
        return cls()

    def fit(self, request: FitRequest) -> SharedAccelerationFit:
        entry = request.specification.entry
        choice = choose_law(entry, request.evidence, request.acceleration, request.distribution)
        fit = least_squares_fit(request, choice)
        if not request.with_limits:
            return fit
        return with_variation_between_units(fit)


def least_squares_fit(
    request: FitRequest, choice: LawChoice, *, is_scatter_noise: bool = False
) -> SharedAccelerationFit:
    """`is_scatter_noise` says that the readings leave their paths by white noise, and not by misfit."""
    evidence = request.evidence
    shared = choice.parameters
    lives = evidence.lives(shared.acceleration, shared.law)
    extrapolations = evidence.extrapolations(shared.acceleration, shared.law)
    regression = regress(evidence, lives, shared.acceleration, request.distribution, shared.is_free_term)
    acceleration = shared.acceleration.with_fitted(regression.slopes, shared.is_free_term)

    unit_of_row = lives.unit_index()
    some_unit_has_several_rows = unit_of_row.max() + 1 < len(unit_of_row)
    if some_unit_has_several_rows:
        regression = replace(regression, sample=replace(regression.sample, unit=unit_of_row))
    draws = None
    if request.with_limits:
        draws = draws_of(regression.sample, regression.estimates)
    typical_noise = float(np.median(lives.noise[lives.failed]))
    if draws and (is_scatter_noise or typical_noise < _HARMLESS_MISFIT * regression.estimates.sigma):
        draws = without_noise(draws, request.distribution, regression.estimates.sigma, typical_noise)
    if draws:
        draws = with_shared_errors(draws, shared, acceleration, partial(_refitted, request, shared))

    life_in_use_h = lives.known_in_use_h(acceleration.log_factors())
    return SharedAccelerationFit(
        request=request,
        acceleration=acceleration,
        population=population_in_use(request.specification.entry, regression, acceleration, draws),
        lives=lives,
        life_in_use_h=life_in_use_h,
        regression=regression,
        unit_of_row=unit_of_row,
        law=shared.law,
        extrapolations=extrapolations,
        law_bic=choice.bic,
    )


def _refitted(request: FitRequest, shared: SharedParameters, values: Floats) -> Floats:
    """Return the constant, each fitted term and ln σ at other shared values."""
    other = shared.at(values)
    regression = other.regression(request.evidence, request.distribution)
    acceleration = other.acceleration.with_fitted(regression.slopes, shared.is_free_term)
    constant = regression.estimates.beta[0]
    return np.hstack(
        [constant, acceleration.values[acceleration.is_fitted], np.log(regression.estimates.sigma)]
    )
