"""Adding a requirement as one sentence: a figure, its bound and a confidence."""

from dataclasses import dataclass
from typing import NamedTuple

from pydantic import ValidationError

from qualify.read.formats.yaml_validation import problems_of
from qualify.schema.dossier.prediction import METRIC_UNITS, Requirement
from qualify.web.form.answers import BadAnswer, quantity_of
from qualify.web.form.contents import Contents
from qualify.web.form.labels import spelt_out
from qualify.web.form.needs import in_plain_words
from qualify.web.form.offers import Units, units_of_metric

_WORDS_BY_BOUND = {"min": "at least", "max": "at most"}


@dataclass(frozen=True, kw_only=True)
class NewRequirement:
    """As it stands in the form."""

    metric: str = "total_fit"
    bound: str = ""
    unit: str = "FIT"
    confidence: str = ""
    error: str = ""
    is_answered: bool = False


class Figure(NamedTuple):
    metric: str
    label: str
    units: Units


def _bound_key(metric: str) -> str:
    """A longer life is better, and so is a lower rate or share."""
    return "min" if "h" in units_of_metric(metric) else "max"


def figures() -> list[Figure]:
    return [
        Figure(metric, f"{spelt_out(metric)} {_WORDS_BY_BOUND[_bound_key(metric)]}", units_of_metric(metric))
        for metric in METRIC_UNITS
    ]


def blank_requirement(contents: Contents) -> NewRequirement:
    """It shows the confidence that would hold if none were given: the ruleset's highest."""
    for default in reversed(contents.ruleset.defaults):
        if default.confidence_percent:
            return NewRequirement(confidence=f"{max(default.confidence_percent):g}")
    return NewRequirement()


def as_item(typed: NewRequirement) -> dict[str, str]:
    if not typed.bound:
        raise BadAnswer("Give the limit that the figure must meet.")
    bound = quantity_of(typed.bound, unit_beside=typed.unit, units=units_of_metric(typed.metric))
    item = {"metric": typed.metric, _bound_key(typed.metric): bound}
    if typed.confidence:
        item["confidence"] = quantity_of(typed.confidence, unit_beside="%", units=("%",))
    try:
        Requirement.model_validate(item)
    except ValidationError as error:
        messages = (message for _, message in problems_of(error, Requirement, item))
        raise BadAnswer(in_plain_words(" ".join(messages))) from None
    return item
