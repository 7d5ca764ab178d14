"""The fit of drift that is in or near the noise, in which every unit's rate counts with its error."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from qualify.engine.estimates import LARGEST_FIGURE, LARGEST_LOG, finite
from qualify.engine.prediction.diagnostics.cells import (
    figures_of_lives,
    figures_of_rates,
    warnings_of_figures,
)
from qualify.engine.prediction.diagnostics.regression import (
    FEWEST_FAILURES,
    SIGNIFICANCE,
    extrapolation_in_time,
    extrapolation_warnings,
)
from qualify.engine.prediction.diagnostics.units import unit_warnings
from qualify.engine.prediction.drift.rates import MeasuredRates
from qualify.engine.prediction.drift.unit_paths import PathFamily
from qualify.engine.prediction.fitting.rates import PathLives
from qualify.engine.prediction.life_tables import MOST_CELLS, cell_row
from qualify.engine.prediction.lives import Lives
from qualify.engine.prediction.models.checked_fit import CheckedFit
from qualify.engine.prediction.models.protocol import SEVERAL_CELLS, DataSummary, FitRequest, Goal, LivesInUse
from qualify.engine.prediction.models.stated_spread import LIVES_THAT_SHOW_A_SPREAD
from qualify.engine.prediction.models.step_checks import can_check_steps, checks_by_refit
from qualify.engine.prediction.residuals import Residuals, UnitRows
from qualify.schema.result.prediction import StepCheck
from qualify.schema.result.result import Notice
from qualify.stats.arrays import Bools
from qualify.stats.drift.rate_fit import RateEstimates
from qualify.stats.drift.rate_likelihood import RateResiduals
from qualify.stats.errors import NotEstimableError
from qualify.stats.life.cell_figures import CellFigures
from qualify.stats.life.population import Population
from qualify.wording.prediction import drift as wording
from qualify.wording.prediction import variation, warnings

_LIMIT_Z = 1.645
"""A unit with no significant drift is listed at the life that the 95 % limit of its rate gives."""
_OWN_DRIFT_Z = 4.0
"""In a lot that shows no drift, a unit needs this many standard errors to be given a life."""


@dataclass(frozen=True, kw_only=True)
class RateFit(CheckedFit):
    fitted: PathLives
    law_bic: dict[str, float]

    @classmethod
    def of(cls, fitted: PathLives, request: FitRequest, law_bic: dict[str, float]) -> "RateFit":
        if fitted.parameters.is_shared_term.any() and not fitted.estimates.shows_drift:
            raise NotEstimableError(variation.NO_DRIFT_IN_STEPS)
        return cls(
            request=request,
            acceleration=fitted.acceleration,
            population=fitted.population,
            fitted=fitted,
            law_bic=law_bic,
        )

    def estimation(self) -> str:
        return wording.RATE_LIKELIHOOD

    def own_limits(self) -> str:
        return wording.posterior_limits(has_normal_rates=self.fitted.may_have_normal_rates)

    def summary(self) -> DataSummary:
        lives = self._lives
        law = self.fitted.path.law
        life_in_use_h = lives.known_in_use_h(self.acceleration.log_factors())
        cells = [
            cell_row(
                cell,
                lives.take(lives.cell == cell),
                self.acceleration,
                median_life_h=finite(np.exp(min(alone.log_median, LARGEST_LOG))),
                sigma=finite(alone.sigma),
            )
            for cell, alone in self._cells_alone.items()
        ]
        return DataSummary(
            sample_size=lives.unit_count(),
            path=law.name,
            path_exponent=law.exponent if law.name == "power" else None,
            path_bic=self.law_bic,
            extrapolation_in_time=finite(extrapolation_in_time(lives)) if lives.failed.any() else None,
            cells=cells,
            step_checks=self._step_checks(),
            units=self.request.evidence.unit_table(lives, life_in_use_h),
        )

    def fitted_sigma(self) -> float | None:
        free = self._with_free_sigma
        if free is None or self._lives.failed.sum() < LIVES_THAT_SHOW_A_SPREAD:
            return None
        return free.sigma

    def sigma_that_rejects_the_stated(self) -> float | None:
        free = self._with_free_sigma
        if free is None or self.fitted.stated_sigma is None:
            return None
        least, most = np.quantile(free.draws[0].sigma, [SIGNIFICANCE, 1 - SIGNIFICANCE])
        return None if least <= self.fitted.stated_sigma <= most else free.sigma

    def remedy(self, goal: Goal) -> str:
        return wording.measure_more_drift(self.request.specification.name)

    def own_warnings(self) -> list[Notice]:
        name = self.request.specification.name
        notices = unit_warnings(name, self._lives, [lines.extrapolation for lines in self.fitted.path.lines])
        if self._lives.failed.any():
            notices += extrapolation_warnings(name, self._lives)
        units = self._lives.unit_count()
        if units < FEWEST_FAILURES:
            notices.append(Notice(code="few_failures", message=warnings.few_failures(name, units)))
        if self.request.specification.entry.acceleration == "per_unit":
            notices.append(Notice(code="acceleration_shared", message=variation.acceleration_is_shared(name)))
        return notices + warnings_of_figures(name, self.cell_figures, self.acceleration)

    def figures_of_each_cell(self) -> list[CellFigures]:
        figures = figures_of_rates(self._cells_alone, self.acceleration, self.fitted.tests)
        with_rates = {int(test.lines.drift.cells[0]) for test in self.fitted.tests}
        observed = self.fitted.observed
        others = observed.take(~np.isin(observed.cell, list(with_rates)))
        return figures + figures_of_lives(others, self.acceleration, self.fitted.distribution, [])

    def residuals(self) -> Residuals:
        fitted = self.fitted
        regression = fitted.regression
        parts = regression.working_residuals(fitted.estimates)
        lives = [self._lives_from_rates(test) for test in fitted.tests]
        if len(fitted.observed):
            z = regression.standard_lives(fitted.estimates)
            rows = UnitRows.of(fitted.observed)
            observed = Residuals.of(rows, z, regression.distribution, fitted.estimates.sigma)
            parts.append(RateResiduals(observed.log_life, observed.information, observed.is_measured))
            lives.append(fitted.observed)
        return Residuals(
            rows=UnitRows.of(Lives.joined(lives)),
            log_life=np.concatenate([part.log_life for part in parts]),
            information=np.concatenate([part.information for part in parts]),
            is_measured=np.concatenate([part.is_measured for part in parts]),
        )

    def lives_in_use(self) -> LivesInUse:
        """The units without significant drift rank last, as the slowest."""
        lives = self._lives
        sample = lives.log_sample_in_use(self.acceleration.log_factors())
        longest = sample.high[sample.failed].max(initial=-np.inf)
        is_ranked_last = lives.lacks_drift & np.isin(lives.cell, self._cells_that_mostly_drift)
        sample = replace(sample, low=np.where(is_ranked_last, np.maximum(sample.low, longest), sample.low))
        if self.request.specification.has_steps:
            return LivesInUse(sample, np.full(len(lives), SEVERAL_CELLS), lives)
        return LivesInUse(sample, lives.cell, lives)

    def own_path_family(self) -> PathFamily:
        tests = []
        for lines in self.fitted.path.lines:
            gives_life = np.zeros(len(lines.drift.serials), dtype=bool)
            for test in self.fitted.tests:
                if test.lines is lines:
                    gives_life[lines.extrapolation.has_rate] = self._has_life(test)
            tests.append(replace(lines.extrapolation.paths, gives_life=gives_life))
        return PathFamily(label=wording.path_label(self.fitted.path.law.name), tests=tests)

    def log_medians_in_use(self) -> dict[int, float]:
        log_factors = self.acceleration.log_factors()
        known = {cell: alone for cell, alone in self._cells_alone.items() if np.isfinite(alone.log_median)}
        return {cell: alone.log_median + float(log_factors[cell]) for cell, alone in known.items()}

    @cached_property
    def _with_free_sigma(self) -> RateEstimates | None:
        """None unless a sigma is stated, and the rates show one."""
        if self.fitted.stated_sigma is None:
            return None
        try:
            free = replace(self.fitted, stated_sigma=None, with_limits=True).estimates
        except NotEstimableError:
            return None
        return free if free.shows_spread else None

    @cached_property
    def _lives(self) -> Lives:
        """What is shown of each unit. The fit has used their rates, and not these."""
        return Lives.joined([*map(self._lives_from_rates, self.fitted.tests), self.fitted.observed])

    @cached_property
    def _cells_that_mostly_drift(self) -> list[int]:
        lives = self._lives
        return [
            cell for cell in np.unique(lives.cell).tolist() if lives.failed[lives.cell == cell].mean() > 0.5
        ]

    @cached_property
    def _cells_alone(self) -> dict[int, Population]:
        """The lives in each cell, at its own stress."""
        cells = np.unique(self._lives.cell).tolist()
        if len(self.request.evidence.cells) > MOST_CELLS:
            return {}
        if len(cells) > 1:
            return {cell: self.fitted.in_cell_alone(cell) for cell in cells}
        population = self.fitted.population
        location = population.location - float(self.acceleration.log_factors()[cells[0]])
        return {cells[0]: Population(population.distribution, location, population.sigma)}

    def _step_checks(self) -> list[StepCheck]:
        law = self.fitted.path.law
        if self.fitted.estimates.shows_drift and can_check_steps(self, law, self._lives.unit_count()):
            return checks_by_refit(self, law)
        return []

    def _has_life(self, test: MeasuredRates) -> Bools:
        if self.fitted.estimates.shows_drift:
            return test.is_significant
        return test.rates.speeds > _OWN_DRIFT_Z * test.rates.errors

    @cached_property
    def _exponent_of_limits(self) -> float:
        """Flat readings fit any exponent, and a small one would give them lives of no meaning."""
        fitted = self.fitted
        if fitted.path.profile is None or fitted.estimates.shows_drift:
            return fitted.tests[0].rates.exponent
        return float(fitted.path.profile.quantiles(special.ndtr(np.array([_LIMIT_Z])))[0])

    def _lives_from_rates(self, test: MeasuredRates) -> Lives:
        rates = test.rates
        has_life = self._has_life(test)
        speeds = np.where(has_life, rates.speeds, np.maximum(rates.speeds, 0) + _LIMIT_Z * rates.errors)
        exponents = np.where(has_life, rates.exponent, self._exponent_of_limits)
        with np.errstate(over="ignore"):
            life_h = np.minimum(rates.length_h * speeds ** (-1 / exponents), LARGEST_FIGURE)
        lives = test.lines.extrapolation.lives_with_rate
        return replace(
            lives,
            low_h=np.where(has_life, life_h, np.maximum(life_h, lives.ran_h)),
            high_h=np.where(has_life, life_h, np.inf),
            at_least_h=np.where(has_life, np.nan, life_h),
        )
