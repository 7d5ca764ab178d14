"""What all units share and must be fitted before their lives are known.

That is a step test's acceleration, which sets the time scale of its data, and a power law's common exponent.
`qualify.stats.drift.shared_parameters` has the search and the errors; this module says what is minimised.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from qualify.engine.prediction.acceleration.conditions import SAME_COVARIATE
from qualify.engine.prediction.acceleration.equation import Acceleration
from qualify.engine.prediction.drift.extrapolation import squared_errors
from qualify.engine.prediction.drift.law import DriftLaw
from qualify.engine.prediction.evidence import Evidence, step_rates
from qualify.engine.prediction.fitting.regression import LifeRegression, regress
from qualify.stats.arrays import Bools, Floats
from qualify.stats.drift.paths import EXPONENT_RANGE
from qualify.stats.drift.shared_parameters import SharedFit, fit_shared, shared_errors, unit_weights
from qualify.stats.errors import NotEstimableError
from qualify.stats.life.distributions import Distribution
from qualify.stats.life.pivots import Draws
from qualify.wording.prediction import methods, reasons

_LOG_EXPONENT_SCALE = 1.0
"""The search measures the exponent's logarithm in these units: a factor e in n."""


@dataclass(frozen=True, kw_only=True)
class SharedParameters:
    """An acceleration and a drift law, with a note of which of their values the units share."""

    acceleration: Acceleration
    law: DriftLaw
    is_shared_term: Bools
    has_shared_exponent: bool
    fit: SharedFit | None = None
    """None if nothing is shared. Its values are the shared terms, then the logarithm of the exponent."""

    @property
    def is_free_term(self) -> Bools:
        """The terms that are left to be fitted to the lives."""
        return self.acceleration.is_fitted & ~self.is_shared_term

    def at(self, values: Floats) -> "SharedParameters":
        """Return the parameters with other shared values."""
        law = self.law
        if self.has_shared_exponent:
            log_exponent = values[-1]
            values = values[:-1]
            lowest, highest = EXPONENT_RANGE
            if not np.log(lowest) <= log_exponent <= np.log(highest):
                raise NotEstimableError(reasons.EXPONENT_OUT_OF_RANGE)
            law = replace(law, exponent=float(np.exp(log_exponent)))
        return replace(self, acceleration=self.acceleration.with_fitted(values, self.is_shared_term), law=law)

    def for_acceleration(self, acceleration: Acceleration) -> "SharedParameters":
        """Return the same law under another acceleration, if no term of that is shared."""
        if self.is_shared_term.any():
            return self
        return replace(self, acceleration=acceleration, is_shared_term=np.zeros_like(acceleration.is_fitted))

    def squared_errors(self, evidence: Evidence) -> Floats:
        """Return the misfit of each unit's readings."""
        return np.concatenate(
            [squared_errors(each, self.law, step_rates(each, self.acceleration)) for each in evidence.drifts]
        )

    def regression(self, evidence: Evidence, distribution: Distribution) -> LifeRegression:
        """Return the fit of the lives that these values give."""
        lives = evidence.lives(self.acceleration, self.law)
        return regress(evidence, lives, self.acceleration, distribution, self.is_free_term)


@dataclass(frozen=True)
class _Objective:
    deviance: Callable[[Floats], float]
    """Minus twice the log-likelihood of the shared values, with everything else at its best."""
    freedom: float


def fit_shared_parameters(
    evidence: Evidence,
    acceleration: Acceleration,
    law: DriftLaw,
    distribution: Distribution,
    *,
    has_shared_exponent: bool,
) -> SharedParameters:
    """Fit them to the readings or, in a step test without readings, to the failure times."""
    has_step_tables = any(len(table.dataset.test.steps) > 1 for table in evidence.tables)
    from_failure_times = has_step_tables and not evidence.stepped_drifts
    is_shared_term = acceleration.is_fitted
    if not from_failure_times:
        is_shared_term &= changes_between_steps(evidence, acceleration)
    start = SharedParameters(
        acceleration=acceleration,
        law=law,
        is_shared_term=is_shared_term,
        has_shared_exponent=has_shared_exponent,
    )
    if not is_shared_term.any() and not has_shared_exponent:
        return start
    scales = search_scales(start)
    if from_failure_times and is_shared_term.any():
        objective = _failure_times_objective(evidence, start, distribution)
    else:
        objective = _readings_objective(evidence, start, scales)
    if objective.freedom < 1:
        raise NotEstimableError(reasons.TOO_FEW_DATA_FOR_SHARED_PARAMETERS)
    fit = fit_shared(objective.deviance, scales, objective.freedom)
    return replace(start.at(fit.values), fit=fit)


def with_shared_errors(
    draws: Draws, shared: SharedParameters, acceleration: Acceleration, refitted: Callable[[Floats], Floats]
) -> Draws | None:
    """Add the error of the shared parameters, which moves all lives together and so is not in their scatter.

    `refitted` gives the constant, each fitted term and ln σ at other shared values. The draws gain a column
    for each shared term. There are none if the data do not bound that error.
    """
    if shared.fit is None:
        return draws
    errors = shared_errors(shared.fit, refitted, len(draws.sigma))
    if errors is None:
        return None
    terms = np.tile(acceleration.values, (len(draws.sigma), 1))
    terms[:, shared.is_free_term] = draws.beta[:, 1:]
    beta = np.hstack([draws.beta[:, :1], terms[:, acceleration.is_fitted]])
    return replace(
        draws,
        beta=beta + errors[:, :-1],
        sigma=draws.sigma * np.exp(errors[:, -1]),
        method=methods.with_shared_error(draws.method),
        exact=None,
        rests_on_search=True,
    )


def changes_between_steps(evidence: Evidence, acceleration: Acceleration) -> Bools:
    """Return the terms that readings can tell of. Any other stress shows only in the lives."""
    changes = np.zeros(len(acceleration.terms), dtype=bool)
    for drift in evidence.stepped_drifts:
        changes |= np.ptp(acceleration.cell_covariates[drift.cells], axis=0) > SAME_COVARIATE
    return changes


def search_scales(start: SharedParameters) -> Floats:
    """Return the change in each shared value that alters life about e-fold."""
    spans = np.ptp(start.acceleration.cell_covariates[:, start.is_shared_term], axis=0)
    if (spans == 0).any():
        raise NotEstimableError(reasons.FITTED_STRESS_HAS_ONE_LEVEL)
    scales: Floats = 1 / spans
    if start.has_shared_exponent:
        scales = np.append(scales, _LOG_EXPONENT_SCALE)
    return scales


def _failure_times_objective(
    evidence: Evidence, start: SharedParameters, distribution: Distribution
) -> _Objective:
    if start.has_shared_exponent:
        raise NotEstimableError(reasons.SHARED_EXPONENT_WITH_STEP_FAILURES)

    def deviance(values: Floats) -> float:
        return -2 * start.at(values).regression(evidence, distribution).log_likelihood

    failures = sum(float(table.lives.count[table.lives.failed].sum()) for table in evidence.tables)
    parameters = int(start.is_shared_term.sum()) + 1  # and the constant
    return _Objective(deviance, freedom=failures - parameters)


def _readings_objective(evidence: Evidence, start: SharedParameters, scales: Floats) -> _Objective:
    """Least squares: with normal noise of unknown size, the deviance is df × ln(Σ weight × squared error)."""

    def errors(values: Floats) -> Floats:
        return start.at(values).squared_errors(evidence)

    unit_freedom = np.concatenate([np.maximum(each.traces(start.law).freedom, 0) for each in evidence.drifts])
    freedom = float(unit_freedom.sum()) - len(scales)
    weights = unit_weights(errors, unit_freedom, scales)

    def deviance(values: Floats) -> float:
        return float(freedom * np.log(weights @ errors(values)))

    return _Objective(deviance, freedom)
