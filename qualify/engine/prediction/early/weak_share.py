"""The fit of a mechanism whose first failures are those of weak units."""

from dataclasses import dataclass, replace

import numpy as np

from qualify.engine.prediction.diagnostics.regression import FEWEST_FAILURES
from qualify.engine.prediction.early.falling_rate import within_hours_run
from qualify.engine.prediction.early.split import Split
from qualify.engine.prediction.life_tables import cell_table
from qualify.engine.prediction.models.protocol import (
    DataSummary,
    FitRequest,
    Goal,
    LifeFit,
    LifeModel,
    LivesInUse,
)
from qualify.engine.prediction.residuals import Residuals
from qualify.schema.result.result import Notice
from qualify.stats.errors import NotEstimableError
from qualify.stats.life.counted import Counted
from qualify.stats.life.early_populations import WithWeakShare
from qualify.stats.life.weak_units import has_rising_rate
from qualify.wording.prediction import early_failures as wording


@dataclass(frozen=True, kw_only=True)
class WeakShareFit(LifeFit):
    split: Split
    rest: LifeFit | None
    """Of the units that are not weak; None if too few of them wore out."""
    one_population: LifeFit

    def method(self) -> str:
        if self.rest:
            return wording.method_with_wear_out(self.rest.method())
        return wording.COUNTED

    def summary(self) -> DataSummary:
        lives = self.split.lives
        life_in_use_h = lives.known_in_use_h(self.acceleration.log_factors())
        units = self.request.evidence.unit_table(lives, life_in_use_h)
        if self.rest:
            return replace(self.rest.summary(), sample_size=lives.unit_count(), units=units)
        cells = cell_table(lives, self.acceleration, self.request.distribution)
        cells = [cell.model_copy(update={"median_life_h": None, "sigma": None}) for cell in cells]
        return DataSummary(sample_size=lives.unit_count(), cells=cells, units=units)

    def data_warnings(self) -> list[Notice]:
        if self.rest:
            return self.rest.data_warnings()
        return []

    def distribution_warnings(self, rivals: list[LifeFit]) -> list[Notice]:
        if self.rest:
            return self.rest.distribution_warnings(rivals)
        return []

    def remedy(self, goal: Goal) -> str:
        name = self.request.specification.name
        counted = Counted.of(self.split.sample_in_use, self.request.distribution)
        if self.rest and goal.age_h > counted.longest_run_h:
            return self.rest.remedy(goal)
        if goal.age_h > counted.longest_run_h:
            return wording.run_longer(name, counted.longest_run_h)
        if goal.fraction is None:
            return wording.no_rate_of_weak_units(name)
        return wording.burn_in(name)

    def underlying(self) -> LifeFit:
        # A wrong acceleration of steps can itself make the failures of the first step look early.
        if self.rest is None or self.request.specification.has_steps:
            return self.one_population
        return self.rest.underlying()

    def residuals(self) -> Residuals | None:
        """Against one population, a lot that holds the weak units shows as a short-lived one."""
        return self.one_population.residuals()

    def lives_in_use(self) -> LivesInUse:
        lives = self.one_population.lives_in_use()
        return replace(lives, sample=self.split.sample_in_use, rows=self.split.lives)

    def log_medians_in_use(self) -> dict[int, float]:
        if self.rest:
            return self.rest.log_medians_in_use()
        return {}


def weak_share_fit(model: LifeModel, fit: LifeFit, split: Split) -> WeakShareFit:
    """Raise NotEstimableError if nothing but the weak units would carry the hours to use."""
    request = replace(fit.request, evidence=split.evidence_of_the_rest())
    rest = _fit_of_the_rest(model, request, split)
    if rest is None:
        if fit.acceleration.is_fitted.any():
            keys = [term.key for term in fit.acceleration.terms if term.source == "fitted"]
            raise NotEstimableError(wording.weak_units_fix_no_acceleration(keys))
        return WeakShareFit(
            request=fit.request,
            acceleration=fit.acceleration,
            population=Counted.of(split.sample_in_use, request.distribution),
            split=split,
            rest=None,
            one_population=fit,
        )
    split = replace(split, acceleration=rest.acceleration)
    population = WithWeakShare(
        request.distribution,
        np.nan,
        np.nan,
        fitted=rest.population,
        weak=split.weak,
        every_failure=Counted.of(split.sample_in_use, request.distribution),
    )
    return WeakShareFit(
        request=request,
        acceleration=rest.acceleration,
        population=population,
        split=split,
        rest=rest,
        one_population=fit,
    )


def _fit_of_the_rest(model: LifeModel, request: FitRequest, split: Split) -> LifeFit | None:
    """Late failures may be the last weak units, or random. They show wear-out only if their rate rises."""
    is_spread_stated = request.specification.entry.stated_sigma is not None
    if not is_spread_stated and split.late_failures < FEWEST_FAILURES:
        return None
    try:
        rest = model.fit(request)
    except NotEstimableError:
        return None
    sample = rest.lives_in_use().sample
    is_mostly_worn_out = 2 * sample.failures > sample.count.sum()
    if is_spread_stated or is_mostly_worn_out or has_rising_rate(sample):
        return within_hours_run(rest)
    return None
