"""Fitting the terms of the random rate, if the data can give them. The thresholds are this project's."""

from collections.abc import Sequence

from qualify.engine.checks.fixes import MORE_TESTING, in_dossier
from qualify.engine.prediction.acceleration.equation import Term
from qualify.engine.prediction.acceleration.laws import ARRHENIUS, STRESS_LAWS
from qualify.engine.prediction.gaps import Gap, MissingInputError
from qualify.engine.prediction.random_failures.exposure import Exposure
from qualify.stats.life.rate_regression import RateCells, RateFit
from qualify.wording.prediction import sudden_failures as wording

MOST_EXPONENT = 10.0
"""With more, a tenth more drive would raise the rate over 2.6 times."""
_MOST_ENERGY_EV = 1.5
"""As for wear-out. There is no least but zero, since some sudden failures hardly depend on temperature."""
_FAILURES_PER_PARAMETER = 2
"""The rate itself is one parameter."""
_LACK_OF_FIT_SIGNIFICANCE = 0.01
_MOST_LOG_RATE_ERROR = 3.0
"""The 90 % limit is then about 50 times the estimate, which would only mislead."""
_ROUNDING = 1e-9
"""Equal rates in all cells give a coefficient of zero, to either side."""


def fitted_keys(terms: Sequence[Term]) -> list[str]:
    return [term.key for term in terms if term.source == "fitted"]


def supported_fit(cells: RateCells, keys: list[str]) -> RateFit:
    """Return the fit of the terms with these keys, or raise MissingInputError with what it needs."""
    laws = [STRESS_LAWS[key] for key in keys]
    names = [law.yaml_key for law in laws]
    if not cells.can_tell_terms_apart():
        raise _refusal(wording.too_few_cells(names, [law.stress_yaml_key for law in laws]))
    failures = round(cells.failures.sum())
    needed = _FAILURES_PER_PARAMETER * (1 + len(keys))
    if failures < needed:
        raise _refusal(wording.too_few_failures(names, failures, needed))
    fit = RateFit.of(cells)
    if not fit.is_finite:
        raise _refusal(wording.failures_at_one_edge(names))
    if fit.lack_of_fit_p_value < _LACK_OF_FIT_SIGNIFICANCE:
        raise _refusal(wording.MODEL_DOES_NOT_FIT)
    for law, value in zip(laws, fit.coefficients, strict=True):
        most = _MOST_ENERGY_EV if law is ARRHENIUS else MOST_EXPONENT
        if not -_ROUNDING <= value <= most:
            raise _refusal(wording.fit_out_of_range(law.key, value, most))
    if fit.log_rate_error > _MOST_LOG_RATE_ERROR:
        raise _refusal(wording.too_uncertain(names))
    return fit


def fit_of_terms(exposure: Exposure, terms: Sequence[Term], failures: int) -> RateFit:
    """`failures` are all that count in the rate. Leaving one out of the fit could steepen it."""
    keys = fitted_keys(terms)
    unplaced = failures - round(exposure.failures.sum())
    if unplaced > 0:
        raise _refusal(wording.failures_with_no_hours([STRESS_LAWS[key].yaml_key for key in keys], unplaced))
    return supported_fit(exposure.rate_cells(terms), keys)


def _refusal(reason: str) -> MissingInputError:
    return MissingInputError(Gap(reason, fixes=(in_dossier("random"), MORE_TESTING)))
