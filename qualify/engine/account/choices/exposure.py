"""What the random failures at different stresses say of one assumed term of their acceleration."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from qualify.engine.account.ledger import Account
from qualify.engine.context import Context
from qualify.engine.prediction.acceleration.conditions import varies
from qualify.engine.prediction.acceleration.equation import Term
from qualify.engine.prediction.acceleration.laws import ARRHENIUS, STRESS_LAWS
from qualify.engine.prediction.diagnostics.regression import SIGNIFICANCE
from qualify.engine.prediction.random_failures.exposure import Exposure, rows_of
from qualify.engine.prediction.random_failures.rate import RandomRate
from qualify.engine.prediction.random_failures.regression import MOST_EXPONENT, fitted_keys
from qualify.engine.prediction.random_failures.terms import with_value
from qualify.stats.arrays import Floats
from qualify.stats.errors import NotEstimableError
from qualify.stats.life.rate_regression import RateFit

_TRIED_EV = np.arange(201) / 100
_TRIED_EXPONENTS = np.arange(10 * MOST_EXPONENT + 1) / 10
"""The likeliest of these is the fitted value, to the decimals in which one is stated."""


def flattery(rate: RandomRate, others: dict[str, float]) -> float:
    """Return the rate with other values for some terms, over the reported one."""
    terms = rate.terms
    for key, value in others.items():
        terms = with_value(terms, key, value)
    exposure = rate.exposure
    if fitted_keys(terms):
        coefficients = RateFit.of(exposure.rate_cells(terms)).coefficients
        terms = exposure.acceleration(terms).with_fitted(coefficients).terms
    return exposure.equivalent_h(rate.terms) / exposure.equivalent_h(terms)


@dataclass(frozen=True)
class TermEvidence:
    """The other terms stay as stated, or are fitted again."""

    exposure: Exposure
    terms: Sequence[Term]
    key: str

    @property
    def measures_it(self) -> bool:
        exposure = self.exposure
        if not exposure.failures.any() or not varies(self._severity[exposure.driven_h > 0]):
            return False
        free = [Term(self.key, 0.0, "fitted") if term.key == self.key else term for term in self.terms]
        return not fitted_keys(self.terms) or exposure.rate_cells(free).can_tell_terms_apart()

    def fitted_value(self) -> float:
        tried = _TRIED_EV if self.key == ARRHENIUS.key else _TRIED_EXPONENTS
        return float(tried[np.argmax([self._log_likelihood(value) for value in tried])])

    def rejects(self, value: float, *, is_too_high: bool) -> bool:
        return self.measures_it and self._p_value(value, is_too_high=is_too_high) < SIGNIFICANCE

    def _p_value(self, value: float, *, is_too_high: bool) -> float:
        """Return how seldom this value would put so many of the failures on the mild side, or on the harsh.

        Those on one side of a level are binomial. Each gap between two levels is tried, and the least p-value
        is multiplied by their number (Bonferroni). Beside a fitted term, it is a likelihood ratio test.
        """
        if fitted_keys(self.terms):
            return self._p_value_of_ratio(value, is_too_high=is_too_high)
        order = self._severity if is_too_high else -self._severity
        shares = self._shares(value)
        failures = self.exposure.failures
        total = round(failures.sum())
        p_values = []
        for boundary in np.unique(order[self.exposure.driven_h > 0])[:-1]:
            side = order <= boundary
            on_that_side = round(failures[side].sum())
            p_values.append(special.bdtrc(on_that_side - 1, total, min(shares[side].sum(), 1.0)))
        return float(min(p_values) * len(p_values))

    def _p_value_of_ratio(self, value: float, *, is_too_high: bool) -> float:
        fitted = self.fitted_value()
        if (fitted < value) != is_too_high:
            return 1.0
        deviance = 2 * (self._log_likelihood(fitted) - self._log_likelihood(value))
        return float(special.ndtr(-np.sqrt(max(deviance, 0.0))))

    @property
    def _severity(self) -> Floats:
        """It rises with the term's stress."""
        return self.exposure.factors([Term(self.key, 1.0, "stated")])

    def _log_likelihood(self, value: float) -> float:
        """Given their total, the failures of the rows are multinomial."""
        if fitted_keys(self.terms):
            cells = self.exposure.rate_cells(with_value(self.terms, self.key, value))
            return RateFit.of(cells).log_likelihood
        return float(special.xlogy(self.exposure.failures, self._shares(value)).sum())

    def _shares(self, value: float) -> Floats:
        """Return the share of all failures that each row should have."""
        equivalent_h = self.exposure.driven_h * self.exposure.factors(with_value(self.terms, self.key, value))
        return np.asarray(equivalent_h / equivalent_h.sum())


def exposure_of_all_tests(account: Account, rate: RandomRate) -> Exposure:
    """Return it with the tests that `random.tests` leaves out, as far as their stresses are known."""
    aged = [checked.dataset for checked in account.aged_tests]
    if len(aged) == len(rate.result.tests):
        return rate.exposure
    on_test, in_service = rows_of(aged, account.prediction.wear_out_tests)
    drives = [STRESS_LAWS[term.key].stress_field for term in rate.terms if term.key != ARRHENIUS.key]
    known = [
        row
        for row in on_test
        if row.stress.temperature_c is not None and all(getattr(row.stress, field) for field in drives)
    ]
    context = account.context
    unheard = Context(context.dossier, context.ruleset)  # its remarks are not about the reported rate
    try:
        return Exposure.of(unheard, known, in_service, rate.exposure.use)
    except NotEstimableError:
        return rate.exposure
