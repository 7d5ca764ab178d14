"""Figures that the data do not support while a finding is open. No output for people shows them."""

from typing import Any, TypeVar

from qualify.schema.base import ResultModel
from qualify.schema.dossier.prediction import Metric
from qualify.schema.result.prediction import ClaimResult, Estimate, RequirementResult, WearOutResult
from qualify.schema.result.result import Result

NOT_SUPPORTED = "not supported"
UNSUPPORTED_PLOT_MARK = f" ({NOT_SUPPORTED})"
"""It ends the title of a plot that shows such figures."""
Record = TypeVar("Record", bound=ResultModel)
_Fields = dict[str, tuple[Metric, ...]]
"""For each field of a record, the metrics that it would give away."""

LIVES: tuple[Metric, ...] = ("median_life", "life_1pct")
RATES: tuple[Metric, ...] = ("wear_out_fit", "random_fit", "total_fit")
_OF_MECHANISM: _Fields = {
    "median_life_h": ("median_life",),
    "life_1pct_h": ("life_1pct",),
    "mean_life_h": ("mean_life",),
    "scale_h": LIVES,
}
_OF_PERCENTILE: _Fields = {"life_h": LIVES}
_OF_UNIT: _Fields = {"life_at_use_h": LIVES}
_OF_VARIANT: _Fields = {
    "median_life_h": ("median_life",),
    "life_1pct_h": ("life_1pct",),
    "wear_out_fit": ("wear_out_fit",),
}
_OF_RANDOM: _Fields = {"fit": ("random_fit",), "mtbf_h": ("mtbf",), "variants": ("random_fit",)}
_OF_FAILURE_RATE: _Fields = {"wear_out_fit": ("wear_out_fit",), "total_fit": ("total_fit",)}
_OF_DERATING: _Fields = {
    "random_fit": ("random_fit",),
    "mtbf_h": ("mtbf",),
    "median_life_h": ("median_life",),
    "life_1pct_h": ("life_1pct",),
    "total_fit": ("total_fit",),
}
_OF_SERVICE_LIFE: _Fields = {
    "fraction_failed_percent": ("fraction_failed",),
    "average_wear_out_fit": ("wear_out_fit",),
    "peak_wear_out_fit": ("wear_out_fit",),
}


def unsupported_metrics(result: Result) -> set[Metric]:
    metrics = {metric for each in result.findings if each.status == "not_evaluated" for metric in each.holds}
    if "median_life" in metrics:
        metrics.add("mean_life")  # it would give the median away
    return metrics


def _blank(value: Any) -> Any:
    """An estimate keeps its confidence levels, which head the columns of the tables."""
    if isinstance(value, Estimate):
        return Estimate(estimate=None, lower=dict.fromkeys(value.lower), upper=dict.fromkeys(value.upper))
    if isinstance(value, dict):
        return {}
    return None


def _without(record: Record, fields: _Fields, metrics: set[Metric]) -> Record:
    names = [name for name, given_away in fields.items() if metrics.intersection(given_away)]
    return record.model_copy(update={name: _blank(getattr(record, name)) for name in names})


def _mechanism(mechanism: WearOutResult, metrics: set[Metric]) -> WearOutResult:
    lists = {
        "percentiles": [_without(each, _OF_PERCENTILE, metrics) for each in mechanism.percentiles],
        "variants": [_without(each, _OF_VARIANT, metrics) for each in mechanism.variants],
        "units": [_without(each, _OF_UNIT, metrics) for each in mechanism.units],
    }
    return _without(mechanism, _OF_MECHANISM, metrics).model_copy(update=lists)


def _requirement(requirement: RequirementResult, metrics: set[Metric]) -> RequirementResult:
    if requirement.status == "fail":
        return requirement
    own = (requirement.metric,)
    return _without(requirement, {"estimate": own, "judged_value": own}, metrics)


def _claim(claim: ClaimResult, metrics: set[Metric]) -> ClaimResult:
    if claim.status == "unsupported":
        return claim
    return _without(claim, {"recomputed": (claim.metric,)}, metrics)


def without_unsupported(result: Result) -> Result:
    """Return the Result with those figures blank. Each output starts from this, so no table can leak one.

    The figure on which a requirement or claim fails stays, since it is the reason for the verdict.
    """
    if result.derating:
        rows = [_without(row, _OF_DERATING, set(row.not_supported)) for row in result.derating]
        result = result.model_copy(update={"derating": rows})
    metrics = unsupported_metrics(result)
    if not metrics:
        return result
    update: dict[str, Any] = {
        "wear_out": [_mechanism(each, metrics) for each in result.wear_out],
        "failure_rates": [_without(each, _OF_FAILURE_RATE, metrics) for each in result.failure_rates],
        "requirements": [_requirement(each, metrics) for each in result.requirements],
        "claims": [_claim(each, metrics) for each in result.claims],
    }
    if result.random:
        update["random"] = _without(result.random, _OF_RANDOM, metrics)
    if result.service_life:
        update["service_life"] = _without(result.service_life, _OF_SERVICE_LIFE, metrics)
    return result.model_copy(update=update)
