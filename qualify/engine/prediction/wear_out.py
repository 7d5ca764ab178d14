"""One wear-out mechanism, from its specification to its part of the Result."""

from dataclasses import dataclass, field, replace

import numpy as np

from qualify.engine.context import Context
from qualify.engine.estimates import ConfidenceLevels
from qualify.engine.prediction.acceleration.candidates import candidate_accelerations, note_assumed_terms
from qualify.engine.prediction.acceleration.conditions import conditions_of
from qualify.engine.prediction.diagnostics.acceleration import acceleration_warnings
from qualify.engine.prediction.diagnostics.regression import FEWEST_FAILURES
from qualify.engine.prediction.diagnostics.units import unit_warnings
from qualify.engine.prediction.drift.law import stated_law
from qualify.engine.prediction.early.falling_rate import within_hours_run
from qualify.engine.prediction.early.split import Split, split_of
from qualify.engine.prediction.early.weak_share import weak_share_fit
from qualify.engine.prediction.evidence import Evidence
from qualify.engine.prediction.gaps import NO_USE_CONDITIONS, Gap, MissingInputError
from qualify.engine.prediction.life_figures import LifeFigures, life_figures
from qualify.engine.prediction.lots.compare import Lots, compare_lots
from qualify.engine.prediction.models import model_for
from qualify.engine.prediction.models.protocol import DataSummary, FitRequest, LifeFit, LifeModel
from qualify.engine.prediction.models.step_checks import log_miss_by_chance, step_warnings
from qualify.engine.prediction.specification import Specification, withdraw_distribution
from qualify.engine.prediction.variants import with_other_distributions, with_other_energies
from qualify.engine.prediction.wear_out_result import wear_out_result
from qualify.engine.rounding import rounded
from qualify.schema.dossier.prediction import DistributionName
from qualify.schema.result.prediction import FittedReadings, WearOutResult
from qualify.schema.result.result import Notice
from qualify.stats.errors import NotEstimableError
from qualify.stats.life.distributions import DISTRIBUTIONS, Distribution
from qualify.stats.life.population import Population
from qualify.wording.prediction import early_failures, few_failures, methods, warnings


@dataclass(frozen=True, kw_only=True)
class Mechanism:
    specification: Specification
    evidence: Evidence
    """Empty if it could not be gathered."""
    result: WearOutResult
    fit: LifeFit | None
    """None if no life can be estimated."""
    gap: Gap | None = None
    """What the dossier must add, if that is why there is no fit."""
    lots: Lots = field(default_factory=Lots)

    @property
    def lacks_only_a_spread(self) -> bool:
        """Whether its lifetimes have too few failures for limits, and would have them with a stated sigma."""
        entry = self.specification.entry
        if self.gap or self.evidence.drifts or entry.stated_sigma or "fit" in dict(entry).values():
            return False
        failures = sum(table.lives.count[table.lives.failed].sum() for table in self.evidence.tables)
        median_h = self.result.median_life_h
        has_limits = median_h is not None and any(median_h.lower.values())
        return bool(0 < failures < FEWEST_FAILURES) and not has_limits


def evaluate_mechanism(
    context: Context,
    model: LifeModel,
    specification: Specification,
    levels: ConfidenceLevels,
    gathered: Evidence | None = None,
) -> Mechanism:
    distribution = model.distribution(context, specification)
    evidence = Evidence()
    split = None
    try:
        evidence = gathered or model.evidence(context, specification)
        model = model_for(specification.entry, evidence)
        one_population = first_fit(context, model, specification, evidence, DISTRIBUTIONS[distribution])
        split = split_of(one_population)
        fit = _as_far_as_supported(model, one_population, split)
    except NotEstimableError as error:
        mechanism = _not_estimable(context, specification, distribution, evidence, error)
        return _with_early_failures(context, mechanism, split, levels)

    summary = fit.summary()
    if fit.population.is_distribution_free:
        withdraw_distribution(context, specification)
    if specification.entry.stated_sigma:
        context.assume(few_failures.stated_spread(specification.entry), is_in_model=True)
    other_distributions = []
    refits = []
    if fit is one_population:  # a refit would give the lives that early failures do not support
        other_distributions = with_other_distributions(model, fit)
        if evidence.is_shown:
            refits = other_distributions + with_other_energies(model, fit)
    note_assumed_terms(context, specification, fit.acceleration)
    for sentence in fit.assumptions():
        context.assume(sentence)
    _warn(context, _warnings(fit, summary, levels, rivals=[refit.fit for refit in other_distributions]))

    lots = _lots(model, one_population, fit, split)
    _warn(context, lots.warnings)
    method = lots.method(fit)
    fit = lots.applied_to(fit)

    service_life_h = context.dossier.use.service_life_h if context.dossier.use else None
    result = wear_out_result(
        specification,
        distribution,
        method=method,
        summary=summary,
        figures=life_figures(fit, context.ruleset, levels),
        log_likelihood=fit.log_likelihood(),
        variants=[refit.as_variant(service_life_h, levels.highest_percent) for refit in refits],
    )
    result = result.model_copy(update={"lots": lots.figures, "readings": _fitted_readings(evidence)})
    mechanism = Mechanism(specification=specification, evidence=evidence, result=result, fit=fit, lots=lots)
    return _with_early_failures(context, mechanism, split, levels)


def first_fit(
    context: Context,
    model: LifeModel,
    specification: Specification,
    evidence: Evidence,
    distribution: Distribution,
) -> LifeFit:
    """Return the fit with the first candidate acceleration that the data can fix."""
    if context.dossier.use is None:
        raise MissingInputError(NO_USE_CONDITIONS)
    conditions = conditions_of(context, evidence.cells, context.dossier.use)
    refusals = []
    for acceleration in candidate_accelerations(context, specification, conditions):
        request = FitRequest(
            specification=specification,
            evidence=evidence,
            acceleration=acceleration,
            distribution=distribution,
            with_limits=True,
        )
        try:
            return model.fit(request)
        except NotEstimableError as error:
            refusals.append(error)
    # The last candidate asks least of the data, so its refusal says what is really lacking.
    raise refusals[-1]


def _fitted_readings(evidence: Evidence) -> list[FittedReadings]:
    fitted = []
    for drift in evidence.drifts:
        measured_at_c = None
        if not drift.dataset.is_read_at_each_step:
            measured_at_c = rounded(drift.measured_at_c)
        readings = FittedReadings(
            test=drift.dataset.test.id,
            measured_at_c=measured_at_c,
            from_h=drift.from_h,
            worn_out_units=drift.serials_of(drift.has_passed),
        )
        fitted.append(readings)
    return fitted


def _as_far_as_supported(model: LifeModel, one_population: LifeFit, split: Split | None) -> LifeFit:
    if split:
        return weak_share_fit(model, one_population, split)
    return within_hours_run(one_population)


def _lots(model: LifeModel, one_population: LifeFit, fit: LifeFit, split: Split | None) -> Lots:
    def refit(request: FitRequest) -> LifeFit:
        entry = request.specification.entry
        own_model = model
        if entry.stated_sigma:  # beside lots with readings, one with only lifetimes has that spread too
            own_model = model_for(entry, request.evidence)
        own = own_model.fit(request)
        return _as_far_as_supported(own_model, own, split_of(own))

    wearing_out: LifeFit | None = fit.underlying()
    if split and wearing_out is one_population:
        wearing_out = None
    return compare_lots(one_population, refit, wearing_out=wearing_out)


def _with_early_failures(
    context: Context, mechanism: Mechanism, split: Split | None, levels: ConfidenceLevels
) -> Mechanism:
    if split is None:
        return mechanism
    early = split.result(levels)
    context.warn("early_failures", early_failures.weak_units(mechanism.result.name, early))
    return replace(mechanism, result=mechanism.result.model_copy(update={"early_failures": early}))


def _warnings(
    fit: LifeFit, summary: DataSummary, levels: ConfidenceLevels, rivals: list[LifeFit]
) -> list[Notice]:
    name = fit.request.specification.name
    notices = fit.data_warnings()
    notices += acceleration_warnings(name, fit.acceleration, summary.interaction_p_value)
    if not _has_limits(fit.population, levels):
        notices.append(Notice(code="no_limits", message=warnings.no_limits(name)))
    notices += fit.distribution_warnings(rivals)
    if summary.step_checks:
        notices += step_warnings(name, summary.step_checks, log_miss_by_chance=log_miss_by_chance(fit))
    return notices


def _has_limits(population: Population, levels: ConfidenceLevels) -> bool:
    if population.draws:
        return True
    return not np.isnan(population.life_h(0.5, levels.fractions).lower).all()


def _warn(context: Context, notices: list[Notice]) -> None:
    for notice in notices:
        context.warn(notice.code, notice.message)


def _not_estimable(
    context: Context,
    specification: Specification,
    distribution: DistributionName,
    evidence: Evidence,
    error: NotEstimableError,
) -> Mechanism:
    context.warn("not_estimable", warnings.not_estimable(specification.name, str(error)))
    result = wear_out_result(
        specification,
        distribution,
        method=methods.not_estimable(str(error)),
        summary=_summary_without_fit(context, specification, evidence),
        figures=LifeFigures(),
        log_likelihood=None,
        variants=[],
    )
    result = result.model_copy(update={"readings": _fitted_readings(evidence)})
    gap = error.gap if isinstance(error, MissingInputError) else None
    return Mechanism(specification=specification, evidence=evidence, result=result, fit=None, gap=gap)


def _summary_without_fit(context: Context, specification: Specification, evidence: Evidence) -> DataSummary:
    """Return what is known of the units all the same. A step test's lives would need the acceleration."""
    if specification.has_steps or not (evidence.tables or evidence.drifts):
        return DataSummary()
    try:
        lives = evidence.lives_at_constant_stress(stated_law(specification.entry))
    except NotEstimableError:
        return DataSummary()
    _warn(context, unit_warnings(specification.name, lives, extrapolations=[]))
    unknown_h = np.full(len(lives), np.nan)
    return DataSummary(sample_size=lives.unit_count(), units=evidence.unit_table(lives, unknown_h))
