"""A dossier with the tests that the user's files hold."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import chain, count
from pathlib import PurePosixPath
from typing import get_args

from qualify.read.drafts.answers import Proposal, Question
from qualify.read.drafts.facts import Facts
from qualify.read.drafts.grouping import FoundTest
from qualify.read.drafts.outline import Node, Noted, Outline, questions_in, share_questions
from qualify.read.drafts.outline_of_test import (
    COMMON_KINDS,
    EXAMPLES,
    kind_of,
    outline_of_test,
    source_of,
    stress_of,
    stresses_in_columns,
)
from qualify.read.drafts.sheets import Refused, Request
from qualify.read.drafts.survey import Survey, survey
from qualify.read.drafts.template import CLOSING, DOSSIER, HEADING, as_file, ruleset_name_for, with_schema
from qualify.read.drafts.yaml_text import quoted, yaml_lines
from qualify.read.rulesets.load import built_in
from qualify.schema.dossier.device import DeviceKind, Structure
from qualify.schema.dossier.kinds import TEST_KINDS
from qualify.schema.ruleset.ruleset import Ruleset

_WORD = re.compile(r"[^\s_]+")
_SHARED_BY_TESTS = ("kind", "measured_at")
_WHAT_WAS_MEASURED = ("parameter", "in")
_SHARED_BY_FILES = ("readouts_in", "date_order", "decimal", "extrapolated")
_USE_HINTS = {
    "temperature": "in service, such as 40 °C",
    "current": "the drive current in service, such as 60 mA",
    "power": "the optical power in service, such as 10 mW",
    "humidity": "in service, such as 50 %",
    "reverse_bias": "in service, such as 5 V",
}
_CHECK_THE_PROPOSALS = '# Check each value that is marked "from": it was taken from your files.'


@dataclass(frozen=True, kw_only=True)
class Draft:
    survey: Survey
    outline: Outline

    @property
    def question_count(self) -> int:
        return len(questions_in(self.outline))

    def as_yaml(self) -> bytes:
        lines = [*HEADING, _CHECK_THE_PROPOSALS]
        for sheet in self.survey.passed_over:
            lines.append(f"# No test reads sheet {quoted(sheet.grid.sheet)} of {quoted(sheet.grid.file)}.")
        return as_file([*lines, *yaml_lines(self.outline), "", CLOSING])

    def as_files(self) -> dict[str, bytes]:
        """Return what to write beside the data."""
        return with_schema({DOSSIER: self.as_yaml()})


def _name_of(test: FoundTest, *, shares_its_file: bool) -> str:
    """Return that of its sheet or its file, or else the words that the names of its files share."""
    if len(test.parts) == 1 and shares_its_file:
        source = test.parts[0].source
        return source.block or source.grid.name.text.strip()
    first, *others = (PurePosixPath(file).stem for file in sorted(test.files))
    if not others:
        return first.strip()
    shared = [word for word in _WORD.findall(first) if all(word in _WORD.findall(name) for name in others)]
    return " ".join(shared) or test.parts[0].source.found.kind


def _free_name(name: str, taken: set[str]) -> str:
    """Return the name, or else with a number, and add it to those that are taken."""
    numbered = (f"{name} ({number})" for number in count(2))
    free = next(each for each in chain([name], numbered) if each not in taken)
    taken.add(free)
    return free


def _test_ids(found: Survey, taken: set[str]) -> list[str]:
    ids = []
    refused_files = {sheet.grid.file for sheet in found.refused}
    for test in found.tests:
        others = refused_files.union(*(other.files for other in found.tests if other is not test))
        ids.append(_free_name(_name_of(test, shares_its_file=bool(others & test.files)), taken))
    return ids


def _keys_shared_by_files(tests: list[FoundTest]) -> tuple[str, ...]:
    """Tables of the same units and readouts hold different parameters."""
    parts = [part for test in tests for part in test.parts if part.source.lacks_option("in")]
    contents = {(frozenset(part.trial.serials), tuple(part.trial.readouts)) for part in parts}
    if len(contents) < len(parts):
        return _SHARED_BY_FILES
    return (*_WHAT_WAS_MEASURED, *_SHARED_BY_FILES)


def _refused_test(sheet: Refused, taken_ids: set[str]) -> Outline:
    """Nothing is proposed for a sheet that cannot be read."""
    source: Outline = {"file": sheet.grid.file}
    if sheet.grid.sheet:
        source["sheet"] = sheet.grid.sheet
    if sheet.columns:
        source["columns"] = {**sheet.columns}
    return {
        "id": _free_name(sheet.grid.name.text.strip(), taken_ids),
        "kind": Question(choices=COMMON_KINDS),
        "stress": {"temperature": Question(hint=EXAMPLES["temperature"])},
        sheet.kind: source,
    }


def _tests(found: Survey, taken_ids: set[str]) -> list[Node]:
    tests = found.tests
    sources = [[source_of(part, test) for part in test.parts] for test in tests]
    outlines = [
        outline_of_test(*each) for each in zip(tests, _test_ids(found, taken_ids), sources, strict=True)
    ]
    share_questions(outlines, name="all_tests", keys=_SHARED_BY_TESTS)
    share_questions(
        [source for of_test in sources for source in of_test],
        name="all_files",
        keys=_keys_shared_by_files(tests),
    )
    return [*outlines, *(_refused_test(sheet, taken_ids) for sheet in found.refused)]


def _said_or_asked(facts: Facts, subject: str, choices: tuple[str, ...] = (), hint: str = "") -> Node:
    return facts.settled(subject) or Question(choices=choices, hint=hint, clues=facts.clues(subject))


def _device(found: Survey, kind: DeviceKind | None, ruleset: Ruleset) -> Outline:
    facts = found.facts
    device: Outline = {
        "part_number": _said_or_asked(facts, "part_number"),
        "kind": kind or _said_or_asked(facts, "device_kind", get_args(DeviceKind)),
    }
    if kind != "photodiode" and any(default.structure for default in ruleset.defaults):
        hint = "It selects the default activation energy"
        device["structure"] = _said_or_asked(facts, "structure", get_args(Structure), hint)
    if any(part.source.found.kind == "sweeps" for test in found.tests for part in test.parts):
        hint = "such as 10 mW. Kinks and the operating current are found from it"
        device["rated_power"] = _said_or_asked(facts, "rated_power", hint=hint)
    return device


def _may_feed_wear_out(test: FoundTest) -> bool:
    kind = kind_of(test)
    if isinstance(kind, Proposal):
        return TEST_KINDS[kind.value].feeds_wear_out
    return any(TEST_KINDS[choice].feeds_wear_out for choice in kind.choices)


def _use(tests: list[FoundTest]) -> Outline:
    """Each stress of a test is asked for, since a harsher one in service would shorten the life."""
    stresses = {"temperature"}
    for test in tests:
        stresses.update(stress_of(test), stresses_in_columns(test))
    use: Outline = {key: Question(hint=hint) for key, hint in _USE_HINTS.items() if key in stresses}
    return use | {"service_life": Question(hint="such as 20 years")}


def _known_parameters(test: FoundTest) -> list[str]:
    known = [part for part in test.parts if not any(lack.hides_parameter for lack in part.source.lacks)]
    return [name for part in known for name in part.trial.parameters]


def _mechanism(tests: list[FoundTest], ruleset: Ruleset, kind: DeviceKind | None) -> Outline:
    """The end of life is the ruleset's, where it has one for a parameter that every test measured."""
    mechanism: Outline = {"name": "dark current" if kind == "photodiode" else "laser"}
    with_readings = [test for test in tests if test.parts[0].source.found.kind != "lifetimes"]
    if not with_readings:
        return mechanism
    measured = list(map(_known_parameters, with_readings))
    for default in ruleset.defaults:
        if (
            default.parameter
            and default.end_of_life
            and all(default.parameter in names for names in measured)
        ):
            direction, limit = default.end_of_life.limit
            note = f"life ends at the ruleset's {direction} of {limit}. To set your own, add end_of_life"
            return mechanism | {"parameter": Noted(default.parameter, note)}
    hint = "the one whose drift ends the life"
    if names := list(dict.fromkeys(name for names in measured for name in names)):
        hint += f"; the files have {', '.join(names)}"
    return mechanism | {
        "parameter": Question(hint=hint),
        "end_of_life": Question(hint="such as {increase: 50 %} or {decrease: 3 dB}"),
    }


def _outline(found: Survey, kind: DeviceKind | None, taken_ids: set[str]) -> Outline:
    facts = found.facts
    ruleset_name = ruleset_name_for(kind)
    if kind is None and facts.values("device_kind") == {"vcsel"}:
        ruleset_name = ruleset_name_for("vcsel")
    ruleset = built_in(ruleset_name)
    outline: Outline = {
        "format": 1,
        "title": facts.settled("title") or Question(hint="of the report"),
        "ruleset": Noted(ruleset_name, "qualify rules list names the others"),
        "scope": Question(hint=f"a list of what you claim, from [{', '.join(ruleset.sections)}]"),
        "device": _device(found, kind, ruleset),
        "tests": _tests(found, taken_ids),
    }
    if aged := list(filter(_may_feed_wear_out, found.tests)):
        outline["use"] = Noted(_use(aged), "remove use and wear_out if the prediction is not in scope")
        outline["wear_out"] = [_mechanism(aged, ruleset, kind)]
    return outline


def as_requested(
    files: Mapping[str, bytes], kind: DeviceKind | None, request: Request, *, taken_ids: Collection[str] = ()
) -> Draft:
    """Return a draft that reads once its questions are answered. No test gets one of the `taken_ids`."""
    found = survey(files, built_in(ruleset_name_for(kind)), request)
    return Draft(survey=found, outline=_outline(found, kind, set(taken_ids)))


def from_files(files: Mapping[str, bytes], kind: DeviceKind | None, columns: Mapping[str, str]) -> Draft:
    """Return the draft of all their sheets, or refuse them. `columns` gives the meaning of headers."""
    return as_requested(files, kind, Request(columns=columns))
