"""One wear-out mechanism: choosing its model, and stating its figures."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from qualify.engine import cautions
from qualify.engine.context import Context
from qualify.engine.estimates import Levels, finite, with_none
from qualify.engine.evidence import Evidence, Subject, evidence_of
from qualify.engine.lives import Lives
from qualify.engine.models import Model, per_unit_model, plain_path, reported_model, shared_model
from qualify.engine.steps import step_checks
from qualify.engine.stresses import ENERGY, Acceleration, Conditions, LackingError, candidates
from qualify.errors import InputError
from qualify.schema.figures import Cell, Coefficient, Percentile, UnitLife, Variant, WearOutResult
from qualify.schema.ruleset import TableKind
from qualify.schema.stress import Use
from qualify.stats.diagnostics import try_fit
from qualify.stats.distributions import DISTRIBUTIONS, LOGNORMAL, WEIBULL, Distribution
from qualify.stats.life import NotEstimableError
from qualify.stats.population import Figure, Population
from qualify.stats.ranks import rank_line

ENERGY_STEP_EV = 0.1


@dataclass(frozen=True)
class Mechanism:
    subject: Subject
    result: WearOutResult
    model: Model | None = None
    evidence: Evidence | None = None
    lacking: str | None = None
    """What the dossier must add before there can be a model."""


def _fit(
    subject: Subject,
    evidence: Evidence,
    acceleration: Acceleration,
    distribution: Distribution,
    with_limits: bool,
) -> Model:
    if subject.asked.reported:
        return reported_model(subject.asked.reported, acceleration)
    fit = per_unit_model if subject.asked.acceleration == "per_unit" else shared_model
    return fit(subject.asked, evidence, acceleration, distribution, with_limits)


def _first_model(
    context: Context, subject: Subject, evidence: Evidence, use: Use, distribution: Distribution
) -> Model:
    refusals = []
    for acceleration in candidates(
        context, subject.asked, subject.mechanism, Conditions(context, evidence.cells, use)
    ):
        try:
            return _fit(subject, evidence, acceleration, distribution, with_limits=True)
        except NotEstimableError as error:
            refusals.append(error)
    raise refusals[-1]


def _note_assumptions(context: Context, subject: Subject, model: Model) -> None:
    name = subject.asked.name
    for index, term in enumerate(model.acceleration.terms):
        if term.source == "fitted" or not model.acceleration.covariates[:, index].any():
            continue
        what = (
            f"activation energy {term.value:g} eV"
            if term.key == ENERGY
            else f"{term.key.replace('_', ' ')} {term.value:g}"
        )
        default = context.default(term.key, subject.mechanism) if term.source == "default" else None
        context.assume(
            f"{name}: {what}, "
            + (f"the ruleset's default ({default.source.clause})." if default else "as the dossier states.")
        )
        if default:
            context.cite(default.source)
            code = "assumed_activation_energy" if term.key == ENERGY else "assumed_current_exponent"
            context.warn(code, f"{name}: the {what} is a default; these data do not measure it.")
    if subject.asked.reported:
        context.assume(
            f"{name}: the median and spread are taken as reported; the data behind them were not seen."
        )


def _variants(subject: Subject, evidence: Evidence, model: Model, use: Use) -> Iterator[Variant]:
    acceleration, distribution = model.acceleration, model.population.distribution
    other: Distribution = WEIBULL if distribution is LOGNORMAL else LOGNORMAL
    trials = [] if subject.asked.reported else [(other.name, acceleration, other)]
    for index, term in enumerate(acceleration.terms):
        if term.key == ENERGY and term.source != "fitted" and acceleration.covariates[:, index].any():
            for value in (term.value - ENERGY_STEP_EV, term.value + ENERGY_STEP_EV):
                terms = tuple(
                    replace(each, value=value) if each is term else each for each in acceleration.terms
                )
                trials.append((f"{value:.3g} eV", replace(acceleration, terms=terms), distribution))
    no_levels = np.empty(0)
    for assumption, trying, shape in trials:
        try:
            found = _fit(subject, evidence, trying, shape, with_limits=False)
        except NotEstimableError:
            continue
        population = replace(found.population, draws=None)
        yield Variant(
            assumption=assumption,
            median_life_h=finite(population.life_h(0.5, no_levels).estimate),
            life_1pct_h=finite(population.life_h(0.01, no_levels).estimate),
            wear_out_fit=finite(population.hazard_fit(use.service_life_h, no_levels).estimate)
            if use.service_life_h
            else None,
            log_likelihood=found.log_likelihood,
        )


def _with_printed_tables(
    context: Context, population: Population, levels: Levels, median: Figure, sigma: Figure
) -> tuple[Figure, Figure]:
    """Use any printed coefficients where they apply: to one complete lognormal sample."""
    exact = population.draws and population.draws.exact
    if not exact or len(exact.beta) > 1:
        return median, sigma

    def printed(kind: TableKind) -> np.ndarray:
        return np.array(
            [
                context.ruleset.printed_coefficient(kind, level, exact.freedom + 1)
                for level in levels.percents
            ],
            float,
        )

    def either(own: np.ndarray, derived: np.ndarray) -> np.ndarray:
        return np.where(np.isnan(own), derived, own)

    factor = np.exp(np.abs(np.log(printed("median"))) * exact.deviation)
    centre = np.exp(exact.beta[0])
    return (
        Figure(median.estimate, either(centre / factor, median.lower), either(centre * factor, median.upper)),
        Figure(
            sigma.estimate,
            either(exact.deviation * printed("sigma_lower"), sigma.lower),
            either(exact.deviation * printed("sigma_upper"), sigma.upper),
        ),
    )


def _figures(context: Context, subject: Subject, model: Model, levels: Levels) -> dict[str, Any]:
    population, fractions = model.population, levels.fractions
    median, sigma = _with_printed_tables(
        context, population, levels, population.life_h(0.5, fractions), population.spread(fractions)
    )
    figures: dict[str, Any] = {
        "median_life_h": levels.estimate(median),
        "life_1pct_h": levels.estimate(population.life_h(0.01, fractions)),
        "percentiles": [
            Percentile(percent=percent, life_h=levels.estimate(population.life_h(percent / 100, fractions)))
            for percent in subject.asked.percentiles
        ],
    }
    if population.distribution is LOGNORMAL:
        figures["sigma"] = levels.estimate(sigma)
    else:
        figures["shape"] = levels.estimate(Figure(1 / sigma.estimate, 1 / sigma.upper, 1 / sigma.lower))
        figures["scale_h"] = levels.estimate(population.life_h(-np.expm1(-1), fractions))
    for term, column in zip(model.acceleration.terms, np.cumsum(model.acceleration.is_fitted), strict=True):
        figure = (
            population.slope(column, term.value, fractions)
            if term.source == "fitted"
            else Figure.of(term.value, None, fractions)
        )
        figures[term.key] = Coefficient(**dict(levels.estimate(figure)), source=term.source)
    return figures


def _cells(
    lives: Lives, conditions: Conditions, factors: np.ndarray, distribution: Distribution
) -> Iterator[Cell]:
    for index, stress in enumerate(conditions.cells if len(conditions.cells) <= cautions.MOST_CELLS else []):
        own = lives.take((lives.cell == index) & ~np.isnan(lives.low_h))
        if len(own.cell):
            fitted = try_fit(own.sample(np.empty((len(conditions.cells), 0))), distribution)
            yield Cell(
                conditions=stress.describe(),
                temperature_c=stress.temperature_c,
                junction_temperature_c=finite(conditions.temperature_c[index])
                if conditions.is_junction
                else None,
                current_a=stress.current_a,
                units=int(own.count.sum()),
                failures=int(own.count[own.failed].sum()),
                median_life_h=fitted
                and finite(np.exp(min(fitted.beta[0] + fitted.sigma * distribution.quantile(0.5), 700))),
                sigma=fitted and finite(fitted.sigma),
                acceleration_factor=finite(factors[index]),
            )


def _unit_rows(lives: Lives, at_use_h: np.ndarray, evidence: Evidence) -> list[UnitLife]:
    temperatures, currents = (
        [getattr(cell, key) for cell in evidence.cells] for key in ("temperature_c", "current_a")
    )
    own_h, use_h = with_none(lives.known_h), with_none(at_use_h)
    rows = zip(
        lives.serial.tolist(),
        lives.test.tolist(),
        lives.cell.tolist(),
        own_h,
        use_h,
        (~lives.failed).tolist(),
        lives.count.tolist(),
        strict=True,
    )
    return [
        UnitLife(
            unit=serial,
            test=test,
            temperature_c=temperatures[cell],
            current_a=currents[cell],
            life_h=life_h,
            life_at_use_h=life_at_use_h,
            censored=censored,
            count=count,
        )
        for serial, test, cell, life_h, life_at_use_h, censored, count in rows
    ]


def _of_lives(lives: Lives) -> int:
    return len(set(lives.serial.tolist()) - {None}) + int(lives.count[lives.serial == None].sum())  # noqa: E711


def _from_data(subject: Subject, evidence: Evidence, model: Model) -> dict[str, Any]:
    assert model.lives is not None and model.life_at_use_h is not None
    distribution = model.population.distribution
    try:
        r_squared = rank_line(model.at_use(), distribution, subject.asked.plotting_position, False).r_squared
    except NotEstimableError:
        r_squared = np.nan
    exponents = np.concatenate([[], *(each.exponents for each in model.extrapolations)])
    factors = np.exp(np.minimum(model.acceleration.log_factors(), 700))
    return {
        "sample_size": _of_lives(model.lives),
        "path": model.path.name if evidence.drifts else None,
        "path_exponent": finite(np.median(exponents))
        if model.path.name == "power" and len(exponents)
        else None,
        "path_bic": model.path_bic,
        "log_likelihood": model.log_likelihood,
        "r_squared": finite(r_squared),
        "cells": list(_cells(model.lives, model.acceleration.conditions, factors, distribution)),
        "step_checks": step_checks(subject, evidence, model),
        "units": _unit_rows(model.lives, model.life_at_use_h, evidence),
    }


def _method(subject: Subject, model: Model) -> str:
    asked = subject.asked
    estimate = "reported figures" if asked.reported else "maximum likelihood"
    if asked.method == "rank_regression" and not asked.reported:
        estimate = (
            f"rank regression of {asked.regression.replace('_', ' ')}, with {asked.plotting_position} ranks"
        )
    parts = [
        "an acceleration fitted for each unit" * (asked.acceleration == "per_unit"),
        "junction temperatures" * model.acceleration.conditions.is_junction,
        estimate,
        model.population.draws.method if model.population.draws else "no limits",
    ]
    return "; ".join(filter(None, parts))


def _unfitted(context: Context, subject: Subject, evidence: Evidence | None) -> dict[str, Any]:
    """Return what is known of the units even though no model fits them."""
    if evidence is None or subject.asked.reported or any(trial.test.steps for trial in subject.trials):
        return {}
    path = plain_path(subject.asked)
    try:
        parts = [lives for _, _, lives in evidence.tables] + [
            each.extrapolate(path, np.ones(1)).lives for each in evidence.drifts
        ]
    except NotEstimableError:
        return {}
    lives = Lives.joined(parts).with_survivors_censored()
    cautions.warn_of_units(context, subject.asked.name, lives, [])
    return {"sample_size": _of_lives(lives), "units": _unit_rows(lives, lives.low_h * np.nan, evidence)}


def mechanism_of(context: Context, subject: Subject, levels: Levels) -> Mechanism:
    asked, use, default = (
        subject.asked,
        context.dossier.use,
        context.default("distribution", subject.mechanism),
    )
    name = asked.distribution or (default.distribution if default else None)
    if asked.reported:
        name = "lognormal" if asked.reported.sigma else "weibull"
    elif name is None:
        raise InputError(
            f"{asked.name}: the ruleset has no default distribution. Set distribution for this mechanism."
        )
    elif asked.distribution is None:
        context.assume(f"{asked.name}: lives are {name}, the ruleset's default.")
    common: dict[str, Any] = {
        "name": asked.name,
        "mechanism": subject.mechanism,
        "tests": [trial.test.id for trial in subject.trials],
        "distribution": name,
        "parameter": subject.parameter,
        "end_of_life": subject.end_of_life and "{} {}".format(*subject.end_of_life.limit),
    }
    evidence = None
    try:
        evidence = evidence_of(context, subject)
        if use is None:
            raise LackingError("the dossier gives no use conditions")
        model = _first_model(context, subject, evidence, use, DISTRIBUTIONS[name])
    except NotEstimableError as error:
        context.warn("not_estimable", f"{asked.name}: no life can be estimated, because {error}.")
        result = WearOutResult(
            **common, **_unfitted(context, subject, evidence), method=f"not estimable: {error}"
        )
        return Mechanism(
            subject,
            result,
            evidence=evidence,
            lacking=str(error) if isinstance(error, LackingError) else None,
        )
    _note_assumptions(context, subject, model)
    interaction_p = cautions.interaction_p_value(model)
    cautions.warn_of(context, asked.name, model, interaction_p)
    result = WearOutResult(
        **common,
        **_figures(context, subject, model, levels),
        **({"sample_size": asked.reported.units} if asked.reported else _from_data(subject, evidence, model)),
        method=_method(subject, model),
        interaction_p_value=interaction_p,
        variants=list(_variants(subject, evidence, model, use)),
    )
    cautions.warn_of_fit(context, result, model)
    return Mechanism(subject, result, model, evidence)
