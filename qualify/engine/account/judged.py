"""The requirements and claims that have passed so far, in one form."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from qualify.engine.account.ledger import RANDOM_FIGURES, WEAR_OUT_FIGURES, Account
from qualify.engine.context import Context
from qualify.engine.prediction.metrics import judged_age_h
from qualify.engine.prediction.predict import Prediction
from qualify.schema.dossier.prediction import METRIC_UNITS, Metric
from qualify.schema.result.prediction import ClaimResult, RequirementResult
from qualify.stats.life.population import FIT_HOURS


@dataclass(frozen=True, kw_only=True)
class Passed:
    judged: RequirementResult | ClaimResult
    metric: Metric
    bound: float
    """The least life, or the most rate or percentage."""
    value: float
    """What was held against the bound."""
    confidence_percent: float | None
    at_h: float | None
    age_h: float | None
    """How far into service it looks: to the life that it asks for, its own age, or the service life."""


def passed(context: Context, prediction: Prediction) -> list[Passed]:
    """Leave out a most life or a least rate: worse data would not turn those."""
    found = []
    for requirement in prediction.requirements:
        bound = requirement.min if METRIC_UNITS[requirement.metric] == "h" else requirement.max
        if requirement.status == "pass" and bound is not None and requirement.judged_value is not None:
            found.append(_passed(context, requirement, bound, requirement.judged_value))
    for claim in prediction.claims:
        if claim.status == "supported" and claim.recomputed is not None:
            found.append(_passed(context, claim, claim.claimed, claim.recomputed))
    return found


def fails_with_fewer_hours(account: Account, times_fewer: float) -> bool:
    """Return whether a rate that passes might not, if the hours were so many times fewer."""
    reliability = account.prediction.reliability
    if reliability is None:
        return False
    for each in passed(account.context, account.prediction):
        if each.metric in RANDOM_FIGURES and each.confidence_percent is not None:
            random_fit = reliability.levels.limit(reliability.random_fit, "upper", each.confidence_percent)
            if each.value + random_fit * (times_fewer - 1) > each.bound:
                return True
    return False


def wear_out_passes(account: Account) -> list[Passed]:
    return [each for each in passed(account.context, account.prediction) if each.metric in WEAR_OUT_FIGURES]


def hold_passes(
    account: Account,
    rule: str,
    note: str,
    lost: list[Passed],
    *,
    parameter: str | None,
    units: Sequence[str] = (),
) -> None:
    """Hold the `lost` ones among the passes of wear-out, and spare the others."""
    account.hold(
        rule,
        None,
        note,
        figures=list(dict.fromkeys(each.metric for each in lost)),
        parameter=parameter,
        units=units,
        spared=[each.judged for each in wear_out_passes(account) if each not in lost],
    )


def _passed(context: Context, judged: RequirementResult | ClaimResult, bound: float, value: float) -> Passed:
    metric = judged.metric
    if metric == "mtbf":  # whatever guards the random rate then guards it too
        metric = "random_fit"
        bound = FIT_HOURS / bound if bound else math.inf
        value = FIT_HOURS / value
    return Passed(
        judged=judged,
        metric=metric,
        bound=bound,
        value=value,
        confidence_percent=judged.confidence_percent,
        at_h=judged.at_h,
        age_h=judged_age_h(context, metric, bound, judged.at_h),
    )
