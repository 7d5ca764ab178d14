"""Which sheets and files make up one test."""

from collections import defaultdict
from dataclasses import dataclass, replace

from qualify.errors import InputError
from qualify.read.drafts.answers import Proposal
from qualify.read.drafts.deaths import first_of_each_unit
from qualify.read.drafts.facts import SOME_TEMPERATURE, STRESS_KEYS, Facts, joined, with_doubts
from qualify.read.drafts.part import Part, trial_kind
from qualify.read.drafts.sources import clock_of
from qualify.read.drafts.trial import DataKind, Keys, Reader
from qualify.schema.records import Clock

_SHARED_BY_A_TEST = (*STRESS_KEYS, SOME_TEMPERATURE, "kind", "lot")


@dataclass(frozen=True, kw_only=True)
class FoundTest:
    parts: list[Part]
    facts: Facts

    @property
    def files(self) -> set[str]:
        return {part.source.grid.file for part in self.parts}

    @property
    def is_measured_at_several_temperatures(self) -> bool:
        return len({part.measured_at.value for part in self.parts if part.measured_at}) > 1

    @property
    def clock(self) -> Clock:
        return clock_of(self.parts[0].source, trial_kind(self.facts))


def _keys_apart(part: Part, number: int) -> Keys:
    """Return a source with what its name says, and else with stand-ins that no other of the test has."""
    keys = part.source.keys
    if part.source.lacks_option("unit"):
        keys["unit"] = part.serial.value if part.serial else f"{keys['unit']} {number}"
    if part.source.lacks_option("time"):
        keys["time"] = part.time.value if part.time else f"{number}.001 h"
    if part.measured_at and part.measured_at.value != "stress":
        keys["measured_at"] = part.measured_at.value
    return keys


def _read_together(parts: list[Part], reader: Reader) -> bool:
    data: dict[DataKind, list[Keys]] = defaultdict(list)
    failures = {}
    kind = trial_kind(parts[0].facts)
    for number, part in enumerate(parts):
        keys = _keys_apart(part, number)
        data[part.source.found.kind].append(keys)
        for death in first_of_each_unit(part.deaths):
            failures[keys.get("unit", death.serial)] = {"unit": keys.get("unit", death.serial)}
    excused = {serial for part in parts for serial in part.source.excused}
    try:
        reader.read(data, failures=list(failures.values()), kind=kind, excused=excused)
    except InputError:
        return False
    return True


def _belong_together(first: Part, other: Part) -> bool:
    if "lifetimes" in (first.source.found.kind, other.source.found.kind):
        return False
    differing = [key for key in _SHARED_BY_A_TEST if first.facts.values(key) != other.facts.values(key)]
    temperatures = [first.facts.values("measured_at"), other.facts.values("measured_at")]
    is_measured_apart = temperatures[0] != temperatures[1]
    if is_measured_apart and not all(len(each) == 1 and "stress" not in each for each in temperatures):
        differing.append("measured_at")
        is_measured_apart = False
    if first.is_piece or other.is_piece:
        return first.is_piece and other.is_piece and not differing
    # A sheet for each parameter or measurement temperature. One of them may have the titles for all.
    contradicts = any(first.facts.values(key) and other.facts.values(key) for key in differing)
    is_unknown = any(lack.hides_parameter for lack in (*first.source.lacks, *other.source.lacks))
    if contradicts or is_unknown or first.trial.serials != other.trial.serials:
        return False
    return is_measured_apart or set(first.trial.parameters).isdisjoint(other.trial.parameters)


def _bare_temperature(part: Part) -> Proposal | None:
    """Return the one temperature that a sheet names, if no word says what it is of."""
    facts = with_doubts(part.facts)
    if "temperature" in facts.said or "measured_at" in facts.said:
        return None
    return facts.settled(SOME_TEMPERATURE)


def _with_temperature_reconsidered(part: Part, parts: list[Part]) -> Part:
    """A unit is in one oven. If it stands under two bare temperatures, they are measurements' or steps'."""
    own = _bare_temperature(part)
    # Each oven may have its own units 1 to 20.
    serials = {serial for serial in part.trial.serials if not serial.isdigit()}
    if own is None or part.source.lacks_option("unit"):
        return part
    for other in parts:
        theirs = _bare_temperature(other)
        if theirs is None or theirs.value == own.value or serials.isdisjoint(other.trial.serials):
            continue
        facts = with_doubts(part.facts)
        if part.trial.readouts == other.trial.readouts:
            facts = Facts({"measured_at": (own,)}).over(facts.without(SOME_TEMPERATURE))
        return replace(part, facts=facts)
    return part


def grouped(parts: list[Part], reader: Reader) -> list[FoundTest]:
    """Join the sheets that give the units, readouts or parameters of one test, if they read as one."""
    groups: list[list[Part]] = []
    for part in [_with_temperature_reconsidered(part, parts) for part in parts]:
        for group in groups:
            if all(_belong_together(member, part) for member in group):
                group.append(part)
                break
        else:
            groups.append([part])
    tests = []
    for group in groups:
        if len(group) > 1 and _read_together(group, reader):
            tests.append(FoundTest(parts=group, facts=joined(part.facts for part in group)))
        else:
            tests += [FoundTest(parts=[part], facts=part.facts) for part in group]
    return tests
