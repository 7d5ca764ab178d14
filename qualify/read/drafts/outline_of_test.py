"""One test of a draft: what its sheets say, and a question for the rest."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qualify.errors import listed
from qualify.read.drafts.answers import Proposal, Question
from qualify.read.drafts.deaths import Death
from qualify.read.drafts.facts import SOME_TEMPERATURE, STRESS_KEYS, Facts
from qualify.read.drafts.grouping import FoundTest
from qualify.read.drafts.lacks import UNKNOWN_SERIAL, Lack
from qualify.read.drafts.outline import Node, Noted, Outline
from qualify.read.drafts.part import Part
from qualify.read.drafts.yaml_text import quoted
from qualify.read.tables.headers import has_role
from qualify.read.tables.roles import STATUS_ROLES
from qualify.schema.dossier.kinds import TEST_KINDS
from qualify.schema.dossier.stress import Stress
from qualify.schema.records import Clock

COMMON_KINDS = (
    "life",
    "accelerated",
    "burn_in_acc",
    "burn_in_apc",
    "htrb",
    "temperature_cycling",
    "storage",
    "humidity",
    "field",
)
EXAMPLES = {
    "temperature": "of the oven, such as 85 °C",
    "low": "such as -40 °C",
    "high": "such as 85 °C",
    "current": "such as 80 mA",
    "power": "such as 10 mW",
    "humidity": "such as 85 %",
    "reverse_bias": "such as 20 V",
}
_QUESTIONS_BY_OPTION = {
    "unit": Question(hint="the serial number"),
    "time": Question(hint="the hours of stress before this readout, such as 500 h"),
    "parameter": Question(hint="what the columns hold, such as output_power or threshold_current"),
    "readouts_in": Question(
        choices=("h", "days", "weeks", "cycles"), hint="The unit of the numbers across the top"
    ),
    "date_order": Question(choices=("day_first", "month_first", "year_first")),
    "decimal": Question(
        choices=('"."', '","'), hint="The decimal mark: 1,200 and 1.200 can each be read two ways"
    ),
}
_STATUSES = ("failed", "censored", "exact", "left", "interval")
_FAILURE_KINDS = ("random", "wear_out")
_MOST_MODES = 8
"""With more different words, a column holds remarks."""
_IF_IT_LIVED = "If it did not die, remove this entry, and list it under exclusions with the reason"


def kind_of(test: FoundTest) -> Proposal | Question:
    facts = test.facts
    kind = facts.settled("kind")
    if kind is None:
        return Question(choices=COMMON_KINDS, clues=facts.clues("kind"))
    if kind.value != "burn_in":
        return kind
    if mode := facts.settled("mode"):
        return Proposal(f"burn_in_{mode.value}", mode.origin)
    return Question(choices=("burn_in_acc", "burn_in_apc"), hint="At constant current, or at constant power")


def _stresses_of_each_unit(part: Part) -> Iterator[str]:
    records = part.trial.records
    in_titles = {str(each.role) for each in part.source.found.headers if each.constant is not None}
    for field, levels in (records.lifetimes.stress if records.lifetimes else records.stress).items():
        key = str(Stress.model_fields[field].alias)
        # What one title says of all units is written into the dossier, where the engineer sees it.
        if in_titles.isdisjoint((key, f"stress_{key}")) or np.nanmin(levels) < np.nanmax(levels):
            yield key


def stresses_in_columns(test: FoundTest) -> set[str]:
    """Return the keys of `stress` that the test's tables give for each unit."""
    return {key for part in test.parts for key in _stresses_of_each_unit(part)}


def _needed_stresses(test: FoundTest) -> tuple[str, ...]:
    kind = kind_of(test)
    if isinstance(kind, Proposal):
        return TEST_KINDS[kind.value].stress_keys
    if test.clock == "cycles":
        return ("low", "high")
    return ("temperature",)


def _stated_stresses(facts: Facts, needed: tuple[str, ...]) -> list[str]:
    """The current moves at constant power. Elsewhere, a power in a title is mostly the part's rating."""
    if "low" in needed:
        return []
    drive = "power" if facts.values("mode") == {"apc"} else "current"
    return [key for key in (drive, "humidity", "reverse_bias") if key in facts.said]


def stress_of(test: FoundTest) -> Outline:
    facts = test.facts
    needed = _needed_stresses(test)
    keys = {*needed, *_stated_stresses(facts, needed)} - stresses_in_columns(test)
    stress: Outline = {}
    for key in sorted(keys, key=STRESS_KEYS.index):
        clues = facts.clues(key)
        if key == "temperature":
            clues = facts.clues(key, SOME_TEMPERATURE)
        stress[key] = facts.settled(key) or Question(hint=EXAMPLES[key], clues=clues)
    return stress


def _needs_measured_at(part: Part) -> bool:
    readings = part.trial.records.readings
    if readings is None:
        return False
    return readings.measured_at_c is None or bool(np.isnan(readings.measured_at_c).any())


def _measured_at(test: FoundTest) -> Proposal | Question | None:
    if not any(map(_needs_measured_at, test.parts)) or test.is_measured_at_several_temperatures:
        return None
    hint = "the temperature of the readings, such as 25 °C; or stress, if they were taken in the oven"
    clues = test.facts.clues("measured_at", SOME_TEMPERATURE)
    return test.facts.settled("measured_at") or Question(hint=hint, clues=clues)


def _lot(test: FoundTest) -> Proposal | None:
    if any(report.lot_column for part in test.parts for report in part.trial.reports):
        return None
    return test.facts.settled("lot")


def _option(lack: Lack, part: Part) -> Node:
    if lack.key == "layout":
        return str(lack.stand_in)
    if lack.key == "statuses":
        return {text: Question(choices=_STATUSES) for text in lack.stand_in}
    if lack.key == "in":
        return Question(hint=f"the unit of the readings, such as {lack.example}")
    said = {"unit": part.serial, "time": part.time}.get(lack.key)
    return said or replace(_QUESTIONS_BY_OPTION[lack.key])  # a copy, since each is answered by itself


def _column(lack: Lack) -> Question:
    if lack.may_give_status:
        hint = "status for words; failed or censored for what a 1 means. Without it, each row is a failure"
        return Question(hint=f"it seems to say which units failed. Write {hint}")
    if lack.is_optional:
        return Question(hint=f"the header has no unit. Write {lack.example}, or the unit that it is in")
    if lack.example == "unit":
        return Question(hint="this column seems to hold the serial numbers. If so, write unit")
    return Question(hint=f"what this column holds, such as {lack.example}, with its own unit; or ignore")


def _may_be_projections(part: Part) -> bool:
    """Lives that were seen come with a status, or with the readout before."""
    meanings = {meaning for report in part.trial.reports for meaning in report.columns_used.values()}
    if any(lack.may_give_status for lack in part.source.lacks) or meanings.intersection(STATUS_ROLES):
        return False
    return not has_role(part.source.found.headers, "last_good")


def _unknown_modes(part: Part) -> Outline:
    lifetimes = part.trial.records.lifetimes
    if lifetimes is None or lifetimes.modes is None:
        return {}
    words = sorted(set(lifetimes.modes[lifetimes.failed].tolist()) - {"", *_FAILURE_KINDS})
    if len(words) > _MOST_MODES:
        return {}
    return {word: Question(choices=_FAILURE_KINDS) for word in words}


def source_of(part: Part, test: FoundTest) -> Outline:
    source = part.source
    outline: Outline = {"file": source.grid.file}
    if source.grid.sheet:
        outline["sheet"] = source.grid.sheet
    if source.block:
        outline["block"] = source.block
    outline |= {lack.key: _option(lack, part) for lack in source.lacks if not lack.is_column}
    if test.is_measured_at_several_temperatures and _needs_measured_at(part):
        outline["measured_at"] = part.measured_at or Question(hint="such as 25 °C")
    columns: Outline = {
        **source.found.columns,
        **{lack.key: _column(lack) for lack in source.lacks if lack.is_column},
    }
    if columns:
        outline["columns"] = columns
    if source.other_words:
        words = ", ".join(quoted(word.text) for word in source.other_words)
        hint = f"write [{words}] if no reading was taken there. If the unit died, list it under failures"
        outline["not_measured"] = Question(hint=hint, clues=tuple(source.other_words))
    if modes := _unknown_modes(part):
        outline["modes"] = modes
    if source.found.kind == "lifetimes" and _may_be_projections(part):
        hint = "True if the lives are projections; the test then needs a duration"
        outline["extrapolated"] = Question(choices=("false", "true"), hint=hint)
    ignored = [
        text for report in part.trial.reports for text in report.columns_ignored if text != report.lot_column
    ]
    if unread := [quoted(text) for text in dict.fromkeys(ignored) if text not in columns]:
        outline["file"] = Noted(
            source.grid.file, f"not read: {listed(unread)}. Map any that matters under columns"
        )
    return outline


def _failure(death: Death, part: Part, clock: Clock) -> Outline:
    keys = death.as_failure(clock)
    failure: Outline = {key: Proposal(str(value), death.origin) for key, value in keys.items()}
    if death.serial == UNKNOWN_SERIAL:
        failure["unit"] = part.serial or Question(hint="the serial number")
    if part.source.lacks_option("time"):
        failure.pop("time", None)
        if part.time:
            failure["time"] = part.time
    hint = "" if death.is_certain else _IF_IT_LIVED
    failure["kind"] = Question(choices=_FAILURE_KINDS, hint=hint, clues=(death.origin,))
    return failure


def _hours_of(failure: Outline) -> float:
    """Return a failure's time or cycles. Without one, it stands for every later time."""
    stated = failure.get("time", failure.get("cycles"))
    if isinstance(stated, Proposal):
        return float(stated.value.removesuffix(" h"))
    return 0.0


def _failures(test: FoundTest) -> Iterator[Outline]:
    """Several sheets may mark one unit. The earliest counts."""
    failures = [_failure(death, part, test.clock) for part in test.parts for death in part.deaths]
    seen = set()
    for failure in sorted(failures, key=_hours_of):
        unit = failure["unit"]
        name = unit.value if isinstance(unit, Proposal) else id(unit)
        if name not in seen:
            seen.add(name)
            yield failure


def _controls(test: FoundTest) -> list[Node]:
    """Return the units that a sheet calls references, and whose readings bear that out in every sheet."""
    aged = set().union(*(part.trial.serials for part in test.parts))
    controls: dict[str, Node] = {}
    for part in test.parts:
        unlisted = part.trial.records.references
        for reference in unlisted.references if unlisted else ():
            origin = part.source.grid.find(reference.words, reference.serial)
            if reference.serial not in aged:
                controls.setdefault(reference.serial, Proposal(reference.serial, origin))
    return list(controls.values())


def outline_of_test(test: FoundTest, test_id: str, sources: list[Outline]) -> Outline:
    """`sources` are those of its parts."""
    outline: Outline = {"id": test_id, "kind": kind_of(test)}
    optional: dict[str, Proposal | Question | Outline | None] = {
        "lot": _lot(test),
        "stress": stress_of(test),
        "measured_at": _measured_at(test),
    }
    outline |= {key: node for key, node in optional.items() if node}
    for data_kind in dict.fromkeys(part.source.found.kind for part in test.parts):
        own: list[Node] = [
            source
            for part, source in zip(test.parts, sources, strict=True)
            if part.source.found.kind == data_kind
        ]
        outline[data_kind] = own[0] if len(own) == 1 else own
    if failures := list(_failures(test)):
        outline["failures"] = [*failures]
    if controls := _controls(test):
        outline["controls"] = controls
    return outline
