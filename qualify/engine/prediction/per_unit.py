"""An acceleration of each unit's own (Zhang et al. 2023)."""

from dataclasses import replace

import numpy as np

from qualify.engine.prediction.evidence import Evidence
from qualify.engine.prediction.lives import Lives
from qualify.engine.prediction.models import Model, carried_to_use
from qualify.engine.prediction.paths import Path
from qualify.engine.prediction.shared import plain_path
from qualify.engine.prediction.stresses import Acceleration
from qualify.errors import listed
from qualify.schema.analysis import WearOut
from qualify.stats import life
from qualify.stats.arrays import Floats, Ints
from qualify.stats.distributions import Distribution
from qualify.stats.life import NotEstimableError, Sample
from qualify.stats.pivots import draws_of, slope_draws
from qualify.stats.population import Population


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
    population = carried_to_use(asked, replace(model, acceleration=known), draws).population
    if population.draws:
        population = replace(population, draws=slope_draws(population.draws, terms[:, 1:]))
    return replace(model, population=population)
