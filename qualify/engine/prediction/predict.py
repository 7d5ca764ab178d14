"""The prediction section: wear-out, random failures, and what is required or claimed of them."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from qualify.engine.checks.findings import ProvisionalFinding, section_gap
from qualify.engine.context import Context
from qualify.engine.estimates import ConfidenceLevels
from qualify.engine.evidence.dataset import Dataset
from qualify.engine.evidence.hours import hours_by_stress
from qualify.engine.prediction.claims import check_claim
from qualify.engine.prediction.drift.step_levels import past_end_of_life
from qualify.engine.prediction.evidence import Evidence
from qualify.engine.prediction.gaps import NO_USE_CONDITIONS, Gap, MissingInputError
from qualify.engine.prediction.metrics import LIFE_METRICS
from qualify.engine.prediction.models import model_for
from qualify.engine.prediction.random_failures.rate import random_rate
from qualify.engine.prediction.random_failures.selection import counted_datasets
from qualify.engine.prediction.reliability import Reliability
from qualify.engine.prediction.requirements import judge_requirement
from qualify.engine.prediction.specification import Specification
from qualify.engine.prediction.wear_out import Mechanism, evaluate_mechanism
from qualify.schema.result.prediction import (
    ClaimResult,
    FailureRate,
    RandomResult,
    RequirementResult,
    ServiceLife,
)
from qualify.stats.life.worst_case import draws_in
from qualify.wording.prediction import notes, warnings


@dataclass(frozen=True, kw_only=True)
class Prediction:
    mechanisms: list[Mechanism] = field(default_factory=list)
    reliability: Reliability | None = None
    random: RandomResult | None = None
    failure_rates: list[FailureRate] = field(default_factory=list)
    service_life: ServiceLife | None = None
    requirements: list[RequirementResult] = field(default_factory=list)
    claims: list[ClaimResult] = field(default_factory=list)
    findings: list[ProvisionalFinding] = field(default_factory=list)
    wear_out_tests: set[str] = field(default_factory=set)
    """Those that some mechanism is fitted to."""
    random_tests: set[str] = field(default_factory=set)
    """Those that count toward the random rate."""
    worn_out: dict[str, set[str]] = field(default_factory=dict)
    """For each test, the units that read past an end of life."""
    workings: dict[Hashable, object] = field(default_factory=dict)
    """What its account has worked out from the readings, for the predictions of other uses."""

    @property
    def tests(self) -> set[str]:
        """Those that it rests on."""
        return self.wear_out_tests | self.random_tests

    @property
    def uses_random_numbers(self) -> bool:
        """Whether any confidence limit in the Result rests on pseudo-random numbers."""
        fits = [mechanism.fit for mechanism in self.mechanisms if mechanism.fit]
        populations = [each.population for fit in fits for each in (fit, fit.underlying())]
        if any(draws.is_simulated for population in populations for draws in draws_in(population)):
            return True
        if self.reliability is None or not self.reliability.life_limits_are_shuffled:
            return False
        # The life of several mechanisms together is shown only where it is required or claimed.
        judged: list[RequirementResult | ClaimResult] = [*self.requirements, *self.claims]
        return any(each.metric in LIFE_METRICS and each.confidence_percent is not None for each in judged)

    def unaccounted(self, test: str) -> list[str]:
        """Return a test's units that a fit lacks, wholly or toward the end."""
        serials = []
        for mechanism in self.mechanisms:
            for drift in mechanism.evidence.drifts:
                if drift.dataset.test.id == test:
                    serials += drift.unaccounted
        return serials


def predict(context: Context, datasets: list[Dataset], earlier: Prediction | None = None) -> Prediction:
    """An `earlier` prediction, of the same dossier in another use, spares work on the readings."""
    dossier = context.dossier
    if "prediction" not in context.scope:
        _warn_of_unused_keys(context)
        return Prediction()
    levels = _confidence_levels(context)
    if levels is None:
        return Prediction(findings=[section_gap("prediction", notes.NO_PREDICTION_IN_RULESET)])

    models = [model_for(entry) for entry in dossier.wear_out]
    specifications = [
        model.specification(context, entry, datasets)
        for model, entry in zip(models, dossier.wear_out, strict=True)
    ]
    worn_out = _worn_out_units(specifications)
    mechanisms = [
        evaluate_mechanism(context, model, specification, levels, _gathered(earlier, place))
        for place, (model, specification) in enumerate(zip(models, specifications, strict=True))
    ]
    wear_out_tests = {dataset.test.id for each in specifications for dataset in each.datasets}

    counted = counted_datasets(context, datasets)
    has_hours = any(hours_by_stress(dataset).any() for dataset in counted)
    gaps = [mechanism.gap for mechanism in mechanisms if mechanism.gap]
    findings = []
    random = None
    if not has_hours and not mechanisms:
        findings.append(section_gap("prediction", notes.NOTHING_TO_PREDICT_FROM))
    elif dossier.use is None:
        gaps = [NO_USE_CONDITIONS]
    elif has_hours:
        try:
            random = random_rate(context, counted, dossier.use, wear_out_tests, levels)
        except MissingInputError as error:
            gaps.append(error.gap)
    findings += _gap_findings(gaps)

    reliability = Reliability(mechanisms, random, levels)
    service_life_h = dossier.use.service_life_h if dossier.use else None
    service_life = None
    if service_life_h and reliability.populations:
        service_life = reliability.service_life(service_life_h)
    return Prediction(
        mechanisms=mechanisms,
        reliability=reliability,
        random=random.result if random else None,
        failure_rates=[reliability.failure_rate(age_h) for age_h in _ages_h(context, service_life_h)],
        service_life=service_life,
        requirements=[judge_requirement(context, reliability, each) for each in dossier.requirements],
        claims=[check_claim(context, reliability, each) for each in dossier.claims],
        findings=findings,
        wear_out_tests=wear_out_tests,
        random_tests={dataset.test.id for dataset in counted},
        worn_out=worn_out,
        workings=earlier.workings if earlier else {},
    )


def _gathered(earlier: Prediction | None, place: int) -> Evidence | None:
    if earlier is None or not earlier.mechanisms[place].evidence.cells:
        return None
    return earlier.mechanisms[place].evidence.for_another_use()


def _warn_of_unused_keys(context: Context) -> None:
    keys = [key for key in ("wear_out", "requirements", "claims") if getattr(context.dossier, key)]
    if context.dossier.derating_c:
        keys.append("derating")
    if keys:
        context.warn("outside_scope", warnings.outside_scope(keys))


def _confidence_levels(context: Context) -> ConfidenceLevels | None:
    """Return the ruleset's levels with any that the dossier names; None if the ruleset has none."""
    default = context.default("confidence_percent")
    if default is None or default.confidence_percent is None:
        return None
    context.cite(default.source)
    named = [each.confidence_percent for each in (*context.dossier.requirements, *context.dossier.claims)]
    return ConfidenceLevels(default.confidence_percent, [percent for percent in named if percent])


def _ages_h(context: Context, service_life_h: float | None) -> list[float]:
    """Return the ages that failure rates are given at: the ruleset's, and the end of the service life."""
    ages_h: set[float] = set()
    default = context.default("ages_h")
    if default and default.ages_h:
        ages_h.update(default.ages_h)
    if service_life_h:
        ages_h.add(service_life_h)
    return sorted(ages_h)


def _worn_out_units(specifications: list[Specification]) -> dict[str, set[str]]:
    worn_out: dict[str, set[str]] = {}
    for specification in specifications:
        if not specification.parameter or not specification.end_of_life:
            continue
        for dataset in specification.datasets:
            series = dataset.series(specification.parameter)
            if series:
                serials = past_end_of_life(dataset, series, specification.end_of_life)
                worn_out.setdefault(dataset.test.id, set()).update(serials)
    return worn_out


def _gap_findings(gaps: list[Gap]) -> list[ProvisionalFinding]:
    findings = []
    for gap in dict.fromkeys(gaps):
        provisional = section_gap("prediction", notes.cannot_predict(gap.reason), rule=gap.rule)
        findings.append(replace(provisional, fixes=gap.fixes))
    return findings
