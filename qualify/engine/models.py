"""Fitting one mechanism's life model, and carrying it to the use conditions."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from qualify.engine.evidence import Evidence
from qualify.engine.lives import Lives
from qualify.engine.paths import Extrapolation, Path
from qualify.engine.stresses import Acceleration
from qualify.errors import listed
from qualify.schema.analysis import Reported, WearOut
from qualify.stats import life
from qualify.stats.arrays import Floats, Ints
from qualify.stats.distributions import LOGNORMAL, WEIBULL, Distribution
from qualify.stats.drift import EXPONENT_RANGE
from qualify.stats.life import NotEstimableError, Regression, Sample
from qualify.stats.pivots import Draws, draws_of, reported_draws, slope_draws, without_noise
from qualify.stats.population import Population
from qualify.stats.ranks import rank_line
from qualify.stats.shared import SharedFit, fit_shared, shared_errors


@dataclass(frozen=True)
class Model:
    """A fitted mechanism. The draws of its population hold the location in use, then each fitted term."""

    acceleration: Acceleration
    population: Population
    lives: Lives | None = None
    life_at_use_h: Floats | None = None
    sample: Sample | None = None
    """What the distribution was fitted to; `units` numbers the unit of each of its rows."""
    units: Ints | None = None
    regression: Regression | None = None
    log_likelihood: float | None = None
    path: Path = field(default_factory=lambda: Path("linear"))
    path_bic: dict[str, float] = field(default_factory=dict)
    extrapolations: list[Extrapolation] = field(default_factory=list)

    def at_use(self) -> Sample:
        """Return the sample's lives, each translated to the use conditions."""
        assert self.sample is not None and self.regression is not None
        shift = self.acceleration.use_shift()[0] - self.sample.covariates @ self.regression.beta[1:]
        return self.sample.shifted(shift).plain()


def reported_model(reported: Reported, acceleration: Acceleration) -> Model:
    if acceleration.is_fitted.any():
        raise NotEstimableError("reported figures at one stress cannot fix an acceleration; state it")
    distribution, sigma = (
        (LOGNORMAL, reported.sigma) if reported.sigma else (WEIBULL, 1 / (reported.shape or 1))
    )
    location = float(
        np.log(reported.median_life_h) - sigma * distribution.quantile(0.5) + acceleration.log_factors()[0]
    )
    draws = reported_draws(distribution, location, sigma, reported.units or 0)
    return Model(acceleration, Population(distribution, location, sigma, draws))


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


def _regress(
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
            return -2 * _regress(evidence, evidence.lives(*trying)[0], trying[0], distribution, True)[2]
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


def _choose_path(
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


def _finished(asked: WearOut, model: Model, draws: Draws | None) -> Model:
    """Carry the fit to the use conditions, by rank regression if that was asked for."""
    assert model.regression is not None
    distribution, acceleration = model.regression.distribution, model.acceleration
    location, sigma = float(model.regression.beta[0] + acceleration.use_shift()[0]), model.regression.sigma
    if draws:
        shift = acceleration.use_shift(draws.beta[:, 1:])
        beta = draws.beta.copy()
        beta[:, 0] += shift
        exact = draws.exact if np.ptp(shift) < 1e-12 else None
        exact = exact and replace(exact, beta=exact.beta + np.eye(len(exact.beta))[0] * shift[0])
        draws = replace(draws, beta=beta, exact=exact)
    if asked.method == "rank_regression":
        line = rank_line(
            model.at_use(), distribution, asked.plotting_position, asked.regression == "time_on_probability"
        )
        location, sigma = line.location, line.sigma
    return replace(model, population=Population(distribution, location, sigma, draws))


def shared_model(
    asked: WearOut,
    evidence: Evidence,
    acceleration: Acceleration,
    distribution: Distribution,
    with_limits: bool,
) -> Model:
    """Fit one acceleration for all units."""
    shared, criteria = _choose_path(asked, evidence, acceleration, distribution)

    def figures(values: Floats) -> Floats:
        trying = shared.at(values)
        fitted = _regress(evidence, evidence.lives(*trying)[0], trying[0], distribution, shared.has_terms)[1]
        terms = trying[0].values[acceleration.is_fitted] if shared.has_terms else []
        return np.concatenate([fitted.beta, terms, [np.log(fitted.sigma)]])

    acceleration, path = shared.best
    lives, extrapolations = evidence.lives(acceleration, path)
    sample, fitted, log_likelihood = _regress(evidence, lives, acceleration, distribution, shared.has_terms)
    units = lives.unit_index()
    sample = replace(sample, unit=units if units.max() + 1 < len(units) else None)
    draws = draws_of(sample, fitted) if with_limits else None
    if not shared.has_terms:
        acceleration = acceleration.with_fitted(fitted.beta[1:])
    if draws:
        noise = float(np.median(lives.noise[lives.failed]))
        draws = without_noise(draws, distribution, fitted.sigma, noise)
    if draws and shared.fit:
        errors = shared_errors(shared.fit, figures, len(draws.sigma))
        known = np.tile(acceleration.values[acceleration.is_fitted & shared.has_terms], (len(draws.sigma), 1))
        draws = (
            None
            if errors is None
            else Draws(
                np.hstack([draws.beta, known]) + errors[:, :-1],
                draws.sigma * np.exp(errors[:, -1]),
                f"{draws.method}, with the error of what the units share",
            )
        )
    with np.errstate(over="ignore"):
        at_use_h = lives.known_h * np.exp(acceleration.log_factors()[lives.cell])
    population = Population(distribution, 0.0, fitted.sigma)
    model = Model(
        acceleration,
        population,
        lives,
        at_use_h,
        sample,
        units,
        fitted,
        log_likelihood,
        path,
        criteria,
        extrapolations,
    )
    return _finished(asked, model, draws)


def own_terms(lives: Lives, acceleration: Acceleration) -> Floats | None:
    """Return one unit's constant and fitted terms by least squares, if its lives fix them."""
    design = np.column_stack(
        [np.ones(len(lives.cell)), acceleration.of_cells[lives.cell][:, acceleration.is_fitted]]
    )
    known = acceleration.with_fitted(np.zeros(design.shape[1] - 1)).cell_shifts()[lives.cell]
    if len(design) < design.shape[1] or not (lives.low_h == lives.high_h).all():
        return None
    solution, _, rank, _ = np.linalg.lstsq(design, np.log(lives.high_h) - known, rcond=1e-10)
    return solution if rank == design.shape[1] else None


def lives_by_stress(evidence: Evidence, acceleration: Acceleration, path: Path) -> Lives:
    """Return a life for each unit at each stress that it saw."""
    steady = replace(evidence, drifts=[each for each in evidence.drifts if not each.trial.test.steps])
    parts = [each.step_lives(path) for each in evidence.drifts if each.trial.test.steps]
    return Lives.joined(
        [*([steady.lives(acceleration, path)[0]] if steady.drifts or steady.tables else []), *parts]
    )


def rows_by_unit(units: Ints) -> list[Ints]:
    return np.split(np.argsort(units, kind="stable"), np.cumsum(np.bincount(units))[:-1])


def per_unit_model(
    asked: WearOut,
    evidence: Evidence,
    acceleration: Acceleration,
    distribution: Distribution,
    with_limits: bool,
) -> Model:
    """Fit each unit its own acceleration, and a distribution to their lives in use (Zhang et al. 2023)."""
    if asked.path == "auto" or asked.path_exponent == "shared":
        raise NotEstimableError(
            "acceleration: per_unit shares nothing between units; name a path, with no shared exponent"
        )
    path = plain_path(asked)
    lives = lives_by_stress(evidence, acceleration, path)
    units = lives.unit_index()
    groups = rows_by_unit(units)
    solved = [own_terms(lives.take(rows), acceleration) for rows in groups]
    if unfit := [
        str(lives.serial[rows[0]]) for rows, terms in zip(groups, solved, strict=True) if terms is None
    ]:
        raise NotEstimableError(
            f"a model for each unit needs its life at enough stresses, which {listed(unfit)} lack"
        )
    terms = np.array(solved)
    log_life = terms[:, 0] + acceleration.use_shift(terms[:, 1:])
    acceleration = acceleration.with_fitted(terms[:, 1:].mean(axis=0))
    sample = Sample.complete(log_life - acceleration.use_shift()[0])
    fitted = life.fit(sample, distribution)
    draws = draws_of(sample, fitted) if with_limits else None
    log_likelihood = fitted.log_likelihood - len(log_life) * float(acceleration.use_shift()[0])
    population = Population(distribution, 0.0, fitted.sigma)
    model = Model(
        acceleration,
        population,
        lives,
        np.exp(log_life)[units],
        sample,
        np.arange(len(log_life)),
        fitted,
        log_likelihood,
        path,
    )
    known = replace(acceleration, terms=tuple(replace(term, source="stated") for term in acceleration.terms))
    population = _finished(asked, replace(model, acceleration=known), draws).population
    if population.draws:
        population = replace(population, draws=slope_draws(population.draws, terms[:, 1:]))
    return replace(model, population=population)
