"""What must be settled before the lives are known: the drift path, and a step test's acceleration."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from qualify.engine.prediction.evidence import Evidence
from qualify.engine.prediction.lives import Lives
from qualify.engine.prediction.paths import Path
from qualify.engine.prediction.stresses import Acceleration
from qualify.schema.analysis import WearOut
from qualify.stats import life
from qualify.stats.arrays import Floats
from qualify.stats.distributions import Distribution
from qualify.stats.drift import EXPONENT_RANGE
from qualify.stats.life import NotEstimableError, Regression, Sample
from qualify.stats.shared import SharedFit, fit_shared


@dataclass(frozen=True)
class Shared:
    """The parameters that must be known before the lives are: see `stats.shared`."""

    acceleration: Acceleration
    path: Path
    has_terms: bool
    has_exponent: bool
    fit: SharedFit | None = None

    def at(self, values: Floats) -> tuple[Acceleration, Path]:
        if self.has_exponent and not np.log(EXPONENT_RANGE[0]) <= values[-1] <= np.log(EXPONENT_RANGE[1]):
            raise NotEstimableError("the shared exponent is out of range")
        terms = values[: len(values) - self.has_exponent]
        return (
            self.acceleration.with_fitted(terms) if self.has_terms else self.acceleration,
            replace(self.path, exponent=float(np.exp(values[-1]))) if self.has_exponent else self.path,
        )

    @property
    def best(self) -> tuple[Acceleration, Path]:
        return self.at(self.fit.values if self.fit else np.empty(0))


def _squared_error(evidence: Evidence, acceleration: Acceleration, path: Path) -> float:
    return sum(
        each.squared_error(path, evidence.rates(acceleration, each.trial, each.cells))
        for each in evidence.drifts
    )


def regress(
    evidence: Evidence,
    lives: Lives,
    acceleration: Acceleration,
    distribution: Distribution,
    terms_known: bool,
) -> tuple[Sample, Regression, float]:
    """Return the sample net of the known acceleration, its fit, and the log-likelihood of clock hours."""
    if not len(lives.count):
        raise NotEstimableError("no unit is left to fit")
    free = acceleration.is_fitted & (not terms_known)
    shifts = acceleration.cell_shifts() - acceleration.of_cells[:, free] @ acceleration.values[free]
    sample = lives.sample(acceleration.of_cells[:, free]).shifted(-shifts[lives.cell])
    fitted = life.fit(sample, distribution)
    exact = lives.low_h == lives.high_h
    log_likelihood = fitted.log_likelihood - lives.count[exact] @ shifts[lives.cell[exact]]
    for trial, cells, own in evidence.tables:
        if trial.test.steps:
            exact = own.low_h == own.high_h
            rates = evidence.rates(acceleration, trial, cells)[trial.step_of(own.high_h[exact])]
            log_likelihood += own.count[exact] @ np.log(rates)
    return sample, fitted, float(log_likelihood)


def shared_of(
    evidence: Evidence, acceleration: Acceleration, path: Path, has_exponent: bool, distribution: Distribution
) -> Shared:
    from_readings = any(len(each.trial.test.steps) > 1 for each in evidence.drifts)
    from_failures = any(len(trial.test.steps) > 1 for trial, _, _ in evidence.tables) and not from_readings
    has_terms = bool(acceleration.is_fitted.any()) and (from_readings or from_failures)
    shared = Shared(acceleration, path, has_terms, has_exponent)
    if not (has_terms or has_exponent):
        return shared
    spans = np.ptp(acceleration.of_cells[:, acceleration.is_fitted & has_terms], axis=0)
    if (spans == 0).any():
        raise NotEstimableError("a stress whose effect is to be fitted has only one level")
    scales = np.append(1 / spans, [1.0] * has_exponent)
    deviance: Callable[[Floats], float]
    if from_failures and has_terms:
        if has_exponent:
            raise NotEstimableError(
                "a shared exponent and step-stress failure times cannot be fitted together"
            )
        freedom = sum(float(own.count[own.failed].sum()) for _, _, own in evidence.tables) - len(scales) - 1

        def deviance(values: Floats) -> float:
            trying = shared.at(values)
            return -2 * regress(evidence, evidence.lives(*trying)[0], trying[0], distribution, True)[2]
    else:
        freedom = sum(
            float(np.maximum(each.traces(path).freedom, 0).sum()) for each in evidence.drifts
        ) - len(scales)

        def deviance(values: Floats) -> float:
            return float(freedom * np.log(_squared_error(evidence, *shared.at(values))))

    if freedom < 1:
        raise NotEstimableError("there are too few data to fit the acceleration or the path's exponent")
    return replace(shared, fit=fit_shared(deviance, np.zeros(len(scales)), scales, freedom))


def plain_path(asked: WearOut) -> Path:
    """Return the path that was asked for, as far as it needs nothing that units share."""
    if asked.path != "power":
        return Path("linear" if asked.path == "auto" else asked.path)
    return Path("power", asked.path_exponent if isinstance(asked.path_exponent, float) else None)


def choose_path(
    asked: WearOut, evidence: Evidence, acceleration: Acceleration, distribution: Distribution
) -> tuple[Shared, dict[str, float]]:
    def shared_for(name: str) -> Shared:
        setting = asked.path_exponent if name == "power" else 1.0
        has_steps = any(each.trial.test.steps for each in evidence.drifts)
        is_shared = setting == "shared" or (
            not isinstance(setting, float) and (has_steps or asked.path == "auto")
        )
        path = Path(name, setting if isinstance(setting, float) else None)
        return shared_of(evidence, acceleration, path, is_shared and bool(evidence.drifts), distribution)

    if asked.path != "auto" or not evidence.drifts:
        return shared_for("linear" if asked.path == "auto" else asked.path), {}
    readings = sum(len(each.hours) for each in evidence.drifts)
    tried, criteria = {}, {}
    for name in ("linear", "power", "exponential"):
        try:
            tried[name] = shared_for(name)
            misfit = _squared_error(evidence, *tried[name].best)
        except NotEstimableError:
            if name == "linear":
                raise
            continue
        criteria[name] = readings * np.log(misfit / readings) + np.log(readings) * (name == "power")
    best = min(criteria, key=criteria.__getitem__)
    return tried[best], {name: float(value - criteria[best]) for name, value in criteria.items()}
