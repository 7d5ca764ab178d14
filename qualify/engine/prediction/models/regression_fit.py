"""What the models that fit a distribution to the units' lives have in common."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from qualify.engine.estimates import finite
from qualify.engine.prediction.diagnostics.cells import figures_of_lives, warnings_of_figures
from qualify.engine.prediction.diagnostics.regression import (
    cell_warnings,
    extrapolation_in_time,
    extrapolation_warnings,
    failure_count_warnings,
    influence_warnings,
)
from qualify.engine.prediction.diagnostics.units import unit_warnings
from qualify.engine.prediction.drift.extrapolation import Extrapolation
from qualify.engine.prediction.drift.law import DriftLaw
from qualify.engine.prediction.drift.rates import MeasuredRates
from qualify.engine.prediction.drift.unit_paths import PathFamily
from qualify.engine.prediction.fitting.regression import LifeRegression
from qualify.engine.prediction.fitting.unit_offsets import offsets_of_lives
from qualify.engine.prediction.life_tables import cell_table, log_median
from qualify.engine.prediction.lives import Lives
from qualify.engine.prediction.models.checked_fit import CheckedFit
from qualify.engine.prediction.models.distribution_checks import distribution_warnings
from qualify.engine.prediction.models.protocol import SEVERAL_CELLS, DataSummary, LifeFit, LivesInUse
from qualify.engine.prediction.models.step_checks import can_check_steps
from qualify.engine.prediction.residuals import Residuals, UnitRows
from qualify.schema.result.prediction import StepCheck
from qualify.schema.result.result import Notice
from qualify.stats.arrays import Floats, Ints
from qualify.stats.errors import NotEstimableError
from qualify.stats.life.cell_figures import CellFigures
from qualify.stats.life.diagnostics import try_fit
from qualify.stats.life.own_terms import UnitOffsets
from qualify.stats.life.ranks import rank_line
from qualify.stats.life.sample import Sample
from qualify.stats.life.worst_case import cases_of
from qualify.wording.prediction import drift, methods


@dataclass(frozen=True, kw_only=True)
class RegressionFit(CheckedFit):
    lives: Lives
    life_in_use_h: Floats
    """For each row of `lives`."""
    regression: LifeRegression
    unit_of_row: Ints
    """The number of the unit in each row of the regression's sample."""
    law: DriftLaw
    extrapolations: list[Extrapolation]

    @abstractmethod
    def step_checks(self) -> list[StepCheck]:
        """Return how well each unit's other steps predict its last one."""

    def log_likelihood(self) -> float:
        return self.regression.log_likelihood

    def estimation(self) -> str:
        entry = self.request.specification.entry
        if entry.method == "rank_regression":
            return methods.rank_regression(entry.regression, entry.plotting_position)
        return methods.MAXIMUM_LIKELIHOOD

    def own_limits(self) -> str:
        own = self.checks.own.population if self.checks else self.population
        cases = cases_of(own)
        limits = methods.limits(cases[0].draws)
        if self.checks and len(cases) > 1:
            return drift.widened(limits)
        return limits

    def summary(self) -> DataSummary:
        evidence = self.request.evidence
        summary = DataSummary(
            sample_size=self.lives.unit_count(),
            r_squared=self._r_squared,
            extrapolation_in_time=finite(extrapolation_in_time(self.lives)),
            cells=cell_table(self.lives, self.acceleration, self.population.distribution),
            units=evidence.unit_table(self.lives, self.life_in_use_h),
        )
        if evidence.drifts:
            summary = replace(summary, path=self.law.name, path_exponent=self._median_exponent())
        if can_check_steps(self, self.law, units=int(self.unit_of_row.max()) + 1):
            summary = replace(summary, step_checks=self.step_checks())
        return summary

    def own_warnings(self) -> list[Notice]:
        name = self.request.specification.name
        notices = unit_warnings(name, self.lives, self.extrapolations)
        notices += failure_count_warnings(name, self.regression)
        notices += influence_warnings(name, self.regression, self.unit_of_row, self.lives)
        if any(each.rates.shared for each in self._measured_tests):
            notices += warnings_of_figures(name, self.cell_figures, self.acceleration)
        elif self._sample_has_the_rows_of_lives:
            notices += cell_warnings(name, self.regression, self.lives.cell, self.acceleration)
        notices += extrapolation_warnings(name, self.lives)
        return notices

    def figures_of_each_cell(self) -> list[CellFigures]:
        return figures_of_lives(
            self.lives, self.acceleration, self.population.distribution, self._measured_tests
        )

    def unit_offsets(self) -> UnitOffsets | None:
        if self.request.specification.has_steps:
            return super().unit_offsets()
        return offsets_of_lives(self.lives, self.acceleration)

    def distribution_warnings(self, rivals: list[LifeFit]) -> list[Notice]:
        return distribution_warnings(self, self._sample_in_use, self._r_squared, rivals)

    def residuals(self) -> Residuals:
        rows = UnitRows.of(self.lives)
        if not self._sample_has_the_rows_of_lives:
            rows = UnitRows.of(self.lives.first_row_of_each_unit())
            rows = replace(rows, cell=np.full(len(rows.cell), SEVERAL_CELLS))
        estimates = self.regression.estimates
        z = estimates.residuals(self.regression.sample)
        return Residuals.of(rows, z, estimates.distribution, estimates.sigma)

    def lives_in_use(self) -> LivesInUse:
        sample = self._sample_in_use
        several_cells = np.full(len(sample.low), SEVERAL_CELLS)
        if not self._sample_has_the_rows_of_lives:
            return LivesInUse(sample, several_cells, self.lives.first_row_of_each_unit())
        if self.request.specification.has_steps:
            return LivesInUse(sample, several_cells, self.lives)
        return LivesInUse(sample, self.lives.cell, self.lives)

    def own_path_family(self) -> PathFamily:
        tests = [found.paths for found in self.extrapolations]
        return PathFamily(label=drift.path_label(self.law.name), tests=tests)

    def log_medians_in_use(self) -> dict[int, float]:
        lives = self.lives.take(~np.isnan(self.lives.low_h))
        sample = lives.log_sample_in_use(self.acceleration.log_factors())
        log_medians = {}
        for cell in np.unique(lives.cell).tolist():
            alone = try_fit(sample.take(lives.cell == cell), self.population.distribution)
            if alone:
                log_medians[cell] = log_median(alone)
        return log_medians

    @property
    def _measured_tests(self) -> list[MeasuredRates]:
        if self.checks:
            return self.checks.judged_path.tests
        return []

    @property
    def _sample_has_the_rows_of_lives(self) -> bool:
        """False if a unit's lives at several stresses were merged into one row of the sample."""
        return len(self.regression.sample.low) == len(self.lives)

    @cached_property
    def _sample_in_use(self) -> Sample:
        return self.regression.sample_in_use(self.acceleration)

    @cached_property
    def _r_squared(self) -> float | None:
        """Of the probability plot."""
        position = self.request.specification.entry.plotting_position
        try:
            line = rank_line(
                self._sample_in_use, self.population.distribution, position, time_on_probability=False
            )
        except NotEstimableError:
            return None
        return finite(line.r_squared)

    def _median_exponent(self) -> float | None:
        exponents = np.concatenate([found.exponents for found in self.extrapolations])
        if self.law.name != "power" or not len(exponents):
            return None
        return finite(np.median(exponents))
