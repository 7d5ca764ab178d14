"""An acceleration of each unit's own (Zhang 2023, sections 1.2 and 3.1).

Each unit's lives at its stresses give its terms, and those give its life in use. The distribution is fitted
to the lives in use. A unit with no terms of its own is translated with the mean of the others'.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from qualify.engine.prediction.acceleration.equation import Acceleration
from qualify.engine.prediction.drift.extrapolation import Extrapolation
from qualify.engine.prediction.drift.law import DriftLaw, stated_law
from qualify.engine.prediction.evidence import Evidence
from qualify.engine.prediction.fitting.regression import LifeRegression, population_in_use
from qualify.engine.prediction.fitting.unit_terms import lives_at_each_stress, unit_terms
from qualify.engine.prediction.lives import Lives
from qualify.engine.prediction.models.protocol import FitRequest, LifeModel
from qualify.engine.prediction.models.regression_fit import RegressionFit
from qualify.engine.prediction.models.step_checks import checks_by_unit
from qualify.schema.dossier.prediction import WearOut
from qualify.schema.result.prediction import StepCheck
from qualify.stats.arrays import Floats, Ints
from qualify.stats.errors import NotEstimableError
from qualify.stats.life.distributions import Distribution
from qualify.stats.life.pivots import draws_of, slope_draws
from qualify.stats.life.regression import fit
from qualify.wording.prediction import reasons

_FEWEST_SOLVED_UNITS = 2
"""Fewer show no spread."""
_LEAST_SOLVED_SHARE = 0.5
"""Of all units, if a term is fitted. The others borrow these units' mean, and must not outnumber them."""


@dataclass(frozen=True, kw_only=True)
class PerUnitFit(RegressionFit):
    @property
    def has_terms_for_each_unit(self) -> bool:
        return True

    def step_checks(self) -> list[StepCheck]:
        evidence = self.request.evidence
        if not evidence.stepped_drifts:
            return checks_by_unit(self, self.lives, is_in_step_order=False)
        lives = lives_at_each_stress(evidence, self.acceleration, self.law)
        return checks_by_unit(self, lives, is_in_step_order=True)


class PerUnitAcceleration(LifeModel):
    @classmethod
    def for_entry(cls, entry: WearOut) -> Self | None:
        if entry.acceleration != "per_unit":
            return None
        return cls()

    def fit(self, request: FitRequest) -> PerUnitFit:
        entry = request.specification.entry
        if entry.path == "auto" or entry.path_exponent == "shared":
            raise NotEstimableError(reasons.PER_UNIT_SHARES_NOTHING)
        law = stated_law(entry)
        solved = _solve_units(request.evidence, request.acceleration, law)
        acceleration = request.acceleration.with_fitted(solved.slopes.mean(axis=0))
        others = _other_units(request.evidence.lives(acceleration, law), solved.lives, acceleration)
        in_use = _one_life_in_use_for_each_unit(solved, others, acceleration)

        regression = _fit_distribution(in_use, acceleration, request.distribution)
        draws = None
        if request.with_limits:
            draws = draws_of(regression.sample, regression.estimates)
        # The terms' scatter is already in the lives in use, so it is not added to their limits again.
        population = population_in_use(entry, regression, acceleration.as_stated(), draws)
        if population.draws:
            population = replace(population, draws=slope_draws(population.draws, solved.slopes))

        lives = Lives.joined([solved.lives, others])
        return PerUnitFit(
            request=request,
            acceleration=acceleration,
            population=population,
            lives=lives,
            life_in_use_h=in_use.known_h[lives.unit_index()],
            regression=regression,
            unit_of_row=np.arange(len(in_use)),
            law=law,
            extrapolations=solved.extrapolations,
        )


@dataclass(frozen=True, kw_only=True)
class _SolvedUnits:
    """The units that have terms of their own."""

    lives: Lives
    constants: Floats
    slopes: Floats
    """(unit, fitted term)"""
    extrapolations: list[Extrapolation]
    """Of all units, at the median of the slopes."""


def _solve_units(evidence: Evidence, acceleration: Acceleration, law: DriftLaw) -> _SolvedUnits:
    lives = lives_at_each_stress(evidence, acceleration, law)
    units = lives.rows_by_unit()
    solutions: list[tuple[Ints, Floats]] = []
    for rows in units:
        terms = unit_terms(lives.take(rows), acceleration)
        if terms is not None:
            solutions.append((rows, terms))

    extrapolations = []
    if solutions:
        median_slopes = np.median([terms[1:] for _, terms in solutions], axis=0)
        extrapolations = evidence.extrapolations(acceleration.with_fitted(median_slopes), law)
        irregular = _irregular_units(evidence, extrapolations)
        solutions = [(rows, terms) for rows, terms in solutions if lives.serial[rows[0]] not in irregular]

    fewest: float = _FEWEST_SOLVED_UNITS
    if acceleration.is_fitted.any():
        fewest = max(fewest, _LEAST_SOLVED_SHARE * len(units))
    if len(solutions) < fewest:
        raise NotEstimableError(reasons.too_few_units_with_own_terms(len(solutions), len(units)))
    all_terms = np.array([terms for _, terms in solutions])
    return _SolvedUnits(
        lives=lives.take(np.concatenate([rows for rows, _ in solutions])),
        constants=all_terms[:, 0],
        slopes=all_terms[:, 1:],
        extrapolations=extrapolations,
    )


def _irregular_units(evidence: Evidence, extrapolations: list[Extrapolation]) -> set[str]:
    """Return the units that died or jumped in a step test: the slope of that step is no rate of ageing."""
    serials: set[str] = set()
    for drift, found in zip(evidence.drifts, extrapolations, strict=True):
        if drift.dataset.test.steps:
            serials.update(drift.dataset.deaths, found.failed_suddenly, found.jumped)
    return serials


def _other_units(lives: Lives, solved: Lives, acceleration: Acceleration) -> Lives:
    """Return one row for each other unit: its earliest failure in use, or else its longest survival."""
    solved_serials = set(solved.serial.tolist())
    is_solved = np.array([serial in solved_serials for serial in lives.serial], dtype=bool)
    # Rows with no serial cannot be told apart by it. If any of them is solved, all the exact ones are.
    is_named = np.array([serial is not None for serial in lives.serial], dtype=bool)
    is_solved &= is_named | lives.is_exact
    lives = lives.take(~is_solved)
    log_life_in_use = np.log(lives.known_h) + acceleration.log_factors()[lives.cell]
    priority = np.where(lives.failed, log_life_in_use, -log_life_in_use)
    failures_first = np.lexsort((priority, ~lives.failed))
    return lives.take(failures_first).first_row_of_each_unit()


def _one_life_in_use_for_each_unit(solved: _SolvedUnits, others: Lives, acceleration: Acceleration) -> Lives:
    life_h = np.exp(solved.constants + acceleration.log_lives_in_use(solved.slopes))
    own = replace(solved.lives.first_row_of_each_unit(), low_h=life_h, high_h=life_h)
    factors = np.exp(acceleration.log_factors())[others.cell]
    translated = replace(others, low_h=others.low_h * factors, high_h=others.high_h * factors)
    return Lives.joined([own, translated])


def _fit_distribution(
    in_use: Lives, acceleration: Acceleration, distribution: Distribution
) -> LifeRegression:
    """Fit the lives less the acceleration's log life in use, as a `LifeRegression` holds them."""
    shift = acceleration.log_life_in_use()
    sample = in_use.log_sample().shifted(np.full(len(in_use), -shift))
    estimates = fit(sample, distribution)
    exact_lives = sample.count[sample.failed_exactly].sum()
    log_likelihood = estimates.log_likelihood - float(exact_lives * shift)
    return LifeRegression(sample=sample, estimates=estimates, log_likelihood=log_likelihood)
