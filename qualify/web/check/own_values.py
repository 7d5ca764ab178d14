"""The use and the requirement that the customer tries: from the form's fields to a dossier in memory."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pydantic import BaseModel, ValidationError

from qualify.read.formats.yaml_validation import problems_of
from qualify.schema.dossier.prediction import METRIC_UNITS, Metric, Requirement
from qualify.schema.dossier.stress import Use
from qualify.schema.quantities import InUnit
from qualify.schema.result.result import Result
from qualify.web.editing import plain_tree, with_item, with_value, without


class Condition(NamedTuple):
    key: str
    label: str
    unit: str
    """For a number that is typed without one."""


USUAL_CONDITIONS = [
    Condition("temperature", "Temperature", "°C"),
    Condition("service_life", "Service life", "years"),
]
OTHER_CONDITIONS = [
    Condition("current", "Drive current", "mA"),
    Condition("power", "Optical power", "mW"),
    Condition("humidity", "Relative humidity", "%"),
    Condition("duty_cycle", "Duty cycle", "%"),
    Condition("voltage", "Voltage", "V"),
    Condition("reverse_bias", "Reverse bias", "V"),
]
FIGURES: dict[Metric, str] = {
    "total_fit": "Total failure rate, at most (FIT)",
    "random_fit": "Random failure rate, at most (FIT)",
    "wear_out_fit": "Wear-out rate, at most (FIT)",
    "fraction_failed": "Fraction worn out, at most (%)",
    "median_life": "Median life, at least",
    "life_1pct": "Life to 1 % worn out, at least",
    "mean_life": "Mean wear-out life, at least",
    "mtbf": "MTBF, at least",
}
_NUMBERS = [*(each.key for each in USUAL_CONDITIONS + OTHER_CONDITIONS), "limit", "confidence"]
_STARTS_AS_A_NUMBER = re.compile(r"[-+−–]?\.?\d")


@dataclass
class OwnValues:
    use: dict[str, str] = field(default_factory=dict)
    requirement: dict[str, str] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    """By the form's field."""


def _with_unit(typed: str, unit: str) -> str:
    if typed[-1].isdigit():
        return f"{typed} {unit}"
    return typed


def _problem(model: type[BaseModel], data: dict[str, str]) -> str:
    try:
        model.model_validate(data)
    except ValidationError as error:
        return " ".join(message for _, message in problems_of(error, model, data))
    return ""


def _read_requirement(typed: Mapping[str, str], own: OwnValues) -> None:
    metric = next((each for each in FIGURES if each == typed.get("figure")), None)
    limit = typed.get("limit", "")
    if metric is None:
        own.errors["figure"] = "Choose the figure that your limit is for."
        return
    if not limit:
        own.errors["limit"] = "Enter your limit for that figure."
        return
    unit = METRIC_UNITS[metric]
    if unit == "h" and _with_unit(limit, unit) != limit:
        own.errors["limit"] = f"Add the unit: {limit} h, or {limit} years."
        return
    limit = _with_unit(limit, unit)
    try:
        InUnit(unit, above=0).parse(limit)
    except ValueError as error:
        own.errors["limit"] = f"{error}."
        return
    own.requirement = {"metric": metric, "min" if unit == "h" else "max": limit}
    if typed.get("confidence"):
        own.requirement["confidence"] = _with_unit(typed["confidence"], "%")
        if problem := _problem(Requirement, own.requirement):
            own.errors["confidence"] = problem


def own_values(fields: Mapping[str, str]) -> OwnValues:
    typed = {name: text.strip() for name, text in fields.items()}
    own = OwnValues()
    for name in _NUMBERS:
        if typed.get(name) and not _STARTS_AS_A_NUMBER.match(typed[name]):
            own.errors[name] = "Enter a number."
    if own.errors:
        return own
    for condition in (*USUAL_CONDITIONS, *OTHER_CONDITIONS):
        if not typed.get(condition.key):
            continue
        own.use[condition.key] = _with_unit(typed[condition.key], condition.unit)
        if problem := _problem(Use, {condition.key: own.use[condition.key]}):
            own.errors[condition.key] = problem
    if any(typed.get(name) for name in ("figure", "limit", "confidence")):
        _read_requirement(typed, own)
    return own


def signed_use(dossier: bytes) -> dict[str, Any]:
    return plain_tree(dossier).get("use") or {}


def with_own_values(dossier: bytes, signed: Result, own: OwnValues) -> bytes:
    """A condition holds for every part of a profile. The requirement comes after the supplier's."""
    parts = range(len(signed_use(dossier).get("profile") or ()))
    for key, value in own.use.items():
        dossier = with_value(dossier, ("use", key), value)
        for part in parts:
            dossier = without(dossier, ("use", "profile", part, key))
    if own.requirement:
        dossier = with_item(dossier, ("requirements",), own.requirement)
    if "prediction" not in signed.scope:
        dossier = with_value(dossier, ("scope",), [*signed.scope, "prediction"])
    return dossier
