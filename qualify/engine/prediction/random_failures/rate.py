"""The random failure rate and its limits (NIST 8.4.5.1).

With r failures in H hours at use conditions the rate is r / H. At confidence γ its upper limit is
χ²_γ(2r + 2) / 2H, and its lower limit χ²_1-γ(2r) / 2H. Each test's hours count toward H times their Arrhenius
factor (IEC TR 62572-2, equation 1), and times a power of the current and of the optical power if the dossier
has those terms. If a term is fitted, the limits are those of the regression.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qualify.engine.checks.fixes import in_dossier, in_test
from qualify.engine.context import Context
from qualify.engine.estimates import LARGEST_FIGURE, ConfidenceLevels, finite
from qualify.engine.evidence.dataset import Dataset
from qualify.engine.evidence.repeats.once import failures_counted_once
from qualify.engine.prediction.acceleration.equation import ENERGY_VARIATION_EV, Term
from qualify.engine.prediction.acceleration.laws import ARRHENIUS, CURRENT_EXPONENT, POWER_EXPONENT
from qualify.engine.prediction.gaps import Gap, MissingInputError
from qualify.engine.prediction.random_failures.exposure import Exposure, rows_of
from qualify.engine.prediction.random_failures.regression import fit_of_terms, fitted_keys
from qualify.engine.prediction.random_failures.terms import random_terms, with_value
from qualify.schema.dossier.stress import Use
from qualify.schema.result.prediction import RandomCell, RandomResult
from qualify.schema.ruleset.ruleset import Ruleset
from qualify.stats.life.population import FIT_HOURS
from qualify.stats.life.rate_regression import RateFit
from qualify.stats.limits import BoundedEstimate
from qualify.stats.sampling import random_coefficient, random_lower_coefficient
from qualify.wording.prediction import assumptions, reasons
from qualify.wording.stress import stress_text

_FEWEST_HOURS = 1e-9
"""Fewer equivalent hours come only from a wrong temperature or energy, and cannot be divided by."""
_EXPONENT_VARIATION = 1.0
"""A stated exponent is also tried this much lower and higher, to show what hangs on it."""


@dataclass(frozen=True, kw_only=True)
class RandomRate:
    result: RandomResult
    fit: BoundedEstimate
    """The rate in FIT, unrounded."""
    exposure: Exposure
    terms: Sequence[Term]
    """With the fitted values."""


def mtbf_h(rate_fit: BoundedEstimate) -> BoundedEstimate:
    """Return one over a rate. With no failure, the estimate and the upper limits are infinite."""
    with np.errstate(divide="ignore"):
        return BoundedEstimate(
            float(np.divide(FIT_HOURS, rate_fit.estimate)),
            lower=FIT_HOURS / rate_fit.upper,
            upper=FIT_HOURS / rate_fit.lower,
        )


def random_rate(
    context: Context, datasets: list[Dataset], use: Use, wear_out_tests: set[str], levels: ConfidenceLevels
) -> RandomRate:
    """Return the rate from `datasets`; `wear_out_tests` are those that some mechanism is fitted to."""
    on_test, in_service = rows_of(datasets, wear_out_tests)
    for row in in_service:
        context.assume(assumptions.ran_at_use_conditions(row.test))
    exposure = Exposure.of(context, on_test, in_service, use)
    terms: Sequence[Term] = random_terms(context, exposure)
    failures = sum(_random_failures(context, dataset, datasets, wear_out_tests) for dataset in datasets)
    fitted = {}
    if keys := fitted_keys(terms):
        regression = fit_of_terms(exposure, terms, failures)
        terms = exposure.acceleration(terms).with_fitted(regression.coefficients).terms
        for index, key in enumerate(keys):
            fitted[key] = levels.estimate(regression.coefficient(index, levels.fractions))
    equivalent_h = exposure.equivalent_h(terms)
    if not _FEWEST_HOURS < equivalent_h < LARGEST_FIGURE:
        fixes = (in_dossier("use", "temperature"), in_test("stress", "temperature"), in_dossier("random"))
        raise MissingInputError(Gap(reasons.RANDOM_ACCELERATION_OUT_OF_RANGE, fixes=fixes))
    if fitted:
        rate_fit = regression.rate_per_h(levels.fractions).mapped(lambda per_h: per_h * FIT_HOURS)
    else:
        expected = _expected_failures(context.ruleset, failures, levels)
        rate_fit = expected.mapped(lambda count: count / equivalent_h * FIT_HOURS)

    values = {term.key: finite(term.value) if term.key in fitted else term.value for term in terms}
    result = RandomResult(
        tests=[dataset.test.id for dataset in datasets],
        device_hours=exposure.device_h,
        equivalent_hours=equivalent_h,
        failures=failures,
        activation_energy_ev=values.get(ARRHENIUS.key),
        current_exponent=values.get(CURRENT_EXPONENT.key),
        power_exponent=values.get(POWER_EXPONENT.key),
        fitted=fitted,
        fit=levels.estimate(rate_fit),
        mtbf_h=levels.estimate(mtbf_h(rate_fit)),
        variants=_variants(exposure, terms, rate_fit.upper[-1], levels),
        cells=_cells(exposure, terms, failures / equivalent_h),
    )
    return RandomRate(result=result, fit=rate_fit, exposure=exposure, terms=terms)


def _variants(
    exposure: Exposure, terms: Sequence[Term], limit_fit: float, levels: ConfidenceLevels
) -> dict[str, float]:
    """Return the highest limit with each assumed value a step lower and higher."""
    acceleration = exposure.acceleration(terms)
    others = {}
    for term in terms:
        if term.source == "fitted" or not acceleration.has_effect(term):
            continue
        if term.key != ARRHENIUS.key:
            for value in (max(term.value - _EXPONENT_VARIATION, 0.0), term.value + _EXPONENT_VARIATION):
                if value != term.value:
                    others[assumptions.coefficient(term.key, value)] = with_value(terms, term.key, value)
        elif term.value:
            for value in (term.value - ENERGY_VARIATION_EV, term.value + ENERGY_VARIATION_EV):
                others[assumptions.varied_energy(value)] = with_value(terms, term.key, value)
    variants = {}
    for name, other in others.items():
        if fitted_keys(terms):
            rate_per_h = RateFit.of(exposure.rate_cells(other)).rate_per_h(levels.fractions[-1:])
            other_fit = rate_per_h.upper[0] * FIT_HOURS
        else:
            other_fit = limit_fit * exposure.equivalent_h(terms) / exposure.equivalent_h(other)
        variants[name] = finite(other_fit) or 0.0
    return variants


def _cells(exposure: Exposure, terms: Sequence[Term], rate_per_h: float) -> list[RandomCell]:
    """Return each row's part in a rate that has more than an assumed activation energy."""
    if all(term.key == ARRHENIUS.key for term in terms) and not fitted_keys(terms):
        return []
    return [
        RandomCell(
            conditions=stress_text(row.stress),
            device_hours=row.hours,
            failures=round(row.failures),
            acceleration_factor=finite(factor * driven_h / row.hours),
            expected_failures=finite(factor * driven_h * rate_per_h),
        )
        for row, driven_h, factor in zip(
            exposure.rows, exposure.driven_h, exposure.factors(terms), strict=True
        )
        if row.hours
    ]


def _random_failures(
    context: Context, dataset: Dataset, counted: list[Dataset], wear_out_tests: set[str]
) -> int:
    """Every failure counts somewhere: as random, unless a wear-out mechanism takes it."""
    failures = failures_counted_once(dataset, counted)
    if not failures.other or dataset.test.id in wear_out_tests:
        return failures.random
    context.assume(assumptions.all_failures_are_random(dataset.test.id))
    return failures.random + failures.other


def _expected_failures(ruleset: Ruleset, failures: int, levels: ConfidenceLevels) -> BoundedEstimate:
    """Return the limits on the mean count. A coefficient that the ruleset prints overrules the formula."""
    upper = []
    for percent in levels.percents:
        printed = ruleset.printed_coefficient("random", percent, failures)
        upper.append(printed or random_coefficient(failures, percent / 100))
    lower = [random_lower_coefficient(failures, confidence) for confidence in levels.fractions]
    return BoundedEstimate(float(failures), lower=np.array(lower), upper=np.array(upper))
