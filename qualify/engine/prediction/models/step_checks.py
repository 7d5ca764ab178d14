"""The check of a step-stress test: each unit's last step, as its other steps predict it (Zhang 2023, 3.2)."""

import numpy as np
from scipy import special

from qualify.engine.estimates import LARGEST_LOG
from qualify.engine.prediction.acceleration.equation import Acceleration
from qualify.engine.prediction.diagnostics.regression import SIGNIFICANCE
from qualify.engine.prediction.drift.extrapolation import extrapolate, lives_in_each_step
from qualify.engine.prediction.drift.law import DriftLaw
from qualify.engine.prediction.drift.lines import TestLines
from qualify.engine.prediction.drift.readings import DriftReadings
from qualify.engine.prediction.drift.steps import step_readouts
from qualify.engine.prediction.evidence import Evidence, step_rates
from qualify.engine.prediction.fitting.shared_parameters import changes_between_steps, fit_shared_parameters
from qualify.engine.prediction.fitting.unit_terms import unit_terms
from qualify.engine.prediction.lives import Lives
from qualify.engine.prediction.models.protocol import LifeFit
from qualify.engine.prediction.specification import Specification
from qualify.engine.rounding import rounded
from qualify.schema.dossier.prediction import EndOfLife
from qualify.schema.result.prediction import StepCheck
from qualify.schema.result.result import Notice
from qualify.stats.drift.last_step import error_of_log_ratio
from qualify.stats.errors import NotEstimableError
from qualify.wording.prediction import warnings

_MOST_UNITS = 2000
"""Each unit takes a fit and a row of the Result, so a larger lot goes without."""
_MOST_TIMES_FASTER = 1.2
"""A last step that drifts faster than predicted steepens the acceleration, and so flatters the life."""
_MOST_TIMES_SLOWER = 2
"""A slower one shortens the life. Noise in the mild steps often causes smaller misses."""
_SIGNIFICANCE_OF_MEANS = 0.2
"""Where the station adds no error. The units must agree as well, and a few readouts have little power."""


def can_check_steps(fit: LifeFit, law: DriftLaw, units: int) -> bool:
    if units > _MOST_UNITS:
        return False
    # A power law has no one rate in a step.
    return not (fit.request.evidence.stepped_drifts and law.name == "power")


def checks_by_refit(fit: LifeFit, law: DriftLaw) -> list[StepCheck]:
    """Refit the shared acceleration without the last step; single steps are too noisy for a unit's own."""
    checks = []
    for drift in fit.request.evidence.stepped_drifts:
        durations_h = np.diff(drift.dataset.step_ends_h, prepend=0.0)
        equivalent_h = float(durations_h @ step_rates(drift, fit.acceleration))
        in_steps = lives_in_each_step(drift, law)
        in_last_step = in_steps.take(in_steps.cell == drift.cells[-1])
        observed_h = dict(zip(in_last_step.serial, in_last_step.high_h, strict=True))
        try:
            predicted_h = _predicted_by_earlier_steps(fit, law, drift)
        except NotEstimableError:
            predicted_h = {}
        for serial in drift.serials:
            check = _step_check(
                fit.request.specification,
                serial,
                equivalent_h=equivalent_h,
                observed_h=observed_h.get(serial, np.nan),
                predicted_h=predicted_h.get(serial, np.nan),
            )
            checks.append(check)
    return checks


def checks_by_unit(fit: LifeFit, lives: Lives, *, is_in_step_order: bool) -> list[StepCheck]:
    """Predict each unit's last life from its own other lives.

    A table of lives does not say in which order the steps ran. Its rows are taken from mild to harsh.
    """
    log_factors = fit.acceleration.log_factors()
    checks = []
    for rows in lives.rows_by_unit():
        if len(rows) < 2 or not lives.failed[rows].all():
            continue
        own = lives.take(rows)
        if not is_in_step_order:
            own = own.take(np.argsort(log_factors[own.cell], kind="stable"))
        ageing_rates = own.high_h[0] / own.high_h
        check = _step_check(
            fit.request.specification,
            str(own.serial[0]),
            equivalent_h=float(own.ran_h @ ageing_rates),
            observed_h=own.high_h[-1],
            predicted_h=_predicted_by_own_terms(own, fit.acceleration),
        )
        checks.append(check)
    return checks


def log_miss_by_chance(fit: LifeFit) -> float:
    """Return how far the scatter of the readouts' means can move the checks of all units together."""
    is_refitted = fit.acceleration.is_fitted & changes_between_steps(fit.request.evidence, fit.acceleration)
    misses = [0.0]
    for family in fit.path_families()[:1]:
        for paths in family.tests:
            if len(paths.step_rates) < 2:
                continue
            lines = TestLines(extrapolate(paths.drift, paths.law, paths.step_rates))
            if lines.noise is None:
                continue
            if error := error_of_log_ratio(step_readouts(lines, fit.acceleration, is_refitted)):
                significance = SIGNIFICANCE if lines.noise.shared_error else _SIGNIFICANCE_OF_MEANS
                misses.append(error.scale * float(special.stdtrit(error.freedom, 1 - significance / 2)))
    return max(misses)


def step_warnings(name: str, checks: list[StepCheck], *, log_miss_by_chance: float) -> list[Notice]:
    """Warn if the last step is missed by much, and to the same side more than scatter explains (t test)."""
    errors_percent = np.array([each.rate_error_percent for each in checks], dtype=float)
    errors_percent = errors_percent[errors_percent > -100]  # this drops the unknown too
    if len(errors_percent) < 2:
        return []
    log_ratios = np.log1p(errors_percent / 100)
    standard_error = log_ratios.std(ddof=1) / np.sqrt(len(log_ratios))
    critical_t = special.stdtrit(len(log_ratios) - 1, 1 - SIGNIFICANCE / 2)
    side = np.sign(log_ratios.mean())
    allowed_factor = _MOST_TIMES_FASTER if side < 0 else _MOST_TIMES_SLOWER
    if abs(log_ratios.mean()) <= max(np.log(allowed_factor), critical_t * standard_error, log_miss_by_chance):
        return []
    message = warnings.step_check_off(
        name,
        typical_percent=float(100 * np.expm1(log_ratios.mean())),
        worst_percent=float(side * np.max(side * errors_percent)),
    )
    return [Notice(code="step_check_off", message=message)]


def _predicted_by_earlier_steps(fit: LifeFit, law: DriftLaw, drift: DriftReadings) -> dict[str, float]:
    """Return each unit's life at the stress of the last step."""
    earlier = drift.until(drift.dataset.step_ends_h[-2])
    evidence = Evidence(cells=fit.request.evidence.cells, drifts=[earlier])
    refit = fit_shared_parameters(
        evidence, fit.acceleration, law, fit.population.distribution, has_shared_exponent=False
    )
    rates = step_rates(earlier, refit.acceleration)
    lives = extrapolate(earlier, law, rates).lives
    return dict(zip(lives.serial, lives.high_h / rates[-1], strict=True))


def _predicted_by_own_terms(own: Lives, acceleration: Acceleration) -> float:
    terms = unit_terms(own.take(np.arange(len(own) - 1)), acceleration)
    if terms is None:
        return np.nan
    constant = terms[0]
    log_life = constant + acceleration.with_fitted(terms[1:]).log_life_in_cells()[own.cell[-1]]
    predicted_h: float = np.exp(np.minimum(log_life, LARGEST_LOG))
    return predicted_h


def _step_check(
    specification: Specification, serial: str, *, equivalent_h: float, observed_h: float, predicted_h: float
) -> StepCheck:
    predicted_rate_per_h = None
    if specification.entry.path == "exponential":
        predicted_rate_per_h = rounded(_log_ratio_at_end_of_life(specification.end_of_life) / predicted_h)
    return StepCheck(
        unit=serial,
        equivalent_time_h=rounded(equivalent_h),
        last_step_life_h=rounded(observed_h),
        predicted_life_h=rounded(predicted_h),
        predicted_rate_per_h=predicted_rate_per_h,
        rate_error_percent=rounded(100 * (observed_h / predicted_h - 1)),
    )


def _log_ratio_at_end_of_life(end_of_life: EndOfLife | None) -> float:
    """Return |ln(last level / first level)|, which is rate × life (Zhang 2023, equation 2).

    It is NaN unless the end of life is a ratio in one direction.
    """
    if end_of_life is None:
        return np.nan
    direction, size = end_of_life.limit
    if direction not in ("increase", "decrease"):
        return np.nan
    if size.unit == "dB":
        return abs(float(size.value * np.log(10) / 10))
    if size.unit != "%":
        return np.nan
    change = size.value / 100
    if direction == "decrease":
        change = -change
    with np.errstate(all="ignore"):
        return abs(float(np.log1p(change)))
