"""The mutation check: does some fixture fail under each small change to its ruleset?"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from qualify.engine.evaluate import PreparedDossier
from qualify.errors import InputError
from qualify.gate.fixtures import Fixture, Run
from qualify.gate.mismatches import mismatches
from qualify.gate.mutants import mutations_of
from qualify.read.rulesets.load import built_in, built_in_base, newest_revision
from qualify.schema.inputs import Inputs
from qualify.schema.result.result import Result
from qualify.schema.ruleset.ruleset import ENTRY_KEYS, Coefficients, Entry, Ruleset


class _Cost(NamedTuple):
    """Sorts first the fixture that is likeliest to notice a change to an entry, and then the quickest."""

    expects_no_finding_of_it: bool
    has_no_finding_of_it: bool
    size_bytes: int


@dataclass(frozen=True, eq=False)
class _Baseline:
    """A fixture, with what it read and gave under the unchanged ruleset."""

    fixture: Fixture
    inputs: Inputs
    result: Result

    @cached_property
    def rules_found(self) -> set[str]:
        return {finding.rule for finding in self.result.findings}

    def cost(self, entry_id: str) -> _Cost:
        expected_rules = [finding.get("rule") for finding in self.fixture.expected.findings]
        return _Cost(
            expects_no_finding_of_it=entry_id not in expected_rules,
            has_no_finding_of_it=entry_id not in self.rules_found,
            size_bytes=sum(file.size_bytes for file in self.result.files),
        )

    @cached_property
    def _prepared(self) -> PreparedDossier:
        return PreparedDossier(self.inputs)

    @cached_property
    def _needs_whole_result(self) -> bool:
        return self._bare_result_fails_under(self.inputs.ruleset)

    def _bare_result_fails_under(self, ruleset: Ruleset) -> bool:
        try:
            result = self._prepared.bare_result(ruleset)
        except InputError as error:
            return any(mismatches(self.fixture.expected, error))
        return any(mismatches(self.fixture.expected, result))

    def fails_under(self, ruleset: Ruleset) -> bool:
        # Sweeps are analysed as they are read, so they alone can depend on a value of the ruleset.
        has_sweeps = any(test.sweeps for test in self.inputs.dossier.tests)
        if has_sweeps and ruleset.kink_range != self.inputs.ruleset.kink_range:
            return bool(self.fixture.run(ruleset).mismatches)
        if self.fixture.expected.values and self._needs_whole_result:
            return bool(self.fixture.run_on(replace(self.inputs, ruleset=ruleset)).mismatches)
        return self._bare_result_fails_under(ruleset)


class _Sighting(NamedTuple):
    """A fixture that noticed one sort of change. It is likely to notice the next of that sort."""

    baseline: _Baseline
    had_finding_of_it: bool

    def fits(self, entry_id: str) -> bool:
        return (entry_id in self.baseline.rules_found) == self.had_finding_of_it


@dataclass(frozen=True, kw_only=True)
class Mutant:
    """A ruleset with one small change, and the fixtures that use the unchanged one."""

    name: str
    entry_id: str
    ruleset: Ruleset
    baselines: list[_Baseline]
    sort: str
    """What it has in common with mutants of other entries; empty if nothing."""
    sightings: dict[str, list[_Sighting]]
    """By sort, the latest last. A ruleset's mutants share them. They order the fixtures, and no more."""

    def is_noticed(self) -> bool:
        likeliest_first = sorted(self.baselines, key=lambda baseline: baseline.cost(self.entry_id))
        for sighting in self.sightings.get(self.sort, []):
            if sighting.fits(self.entry_id):
                likeliest_first.remove(sighting.baseline)
                likeliest_first.insert(0, sighting.baseline)
        for baseline in likeliest_first:
            if baseline.fails_under(self.ruleset):
                self._note_sighting(baseline)
                return True
        return False

    def _note_sighting(self, baseline: _Baseline) -> None:
        if self.sort:
            sighting = _Sighting(baseline, self.entry_id in baseline.rules_found)
            self.sightings.setdefault(self.sort, []).append(sighting)


@dataclass(frozen=True)
class _RulesetInUse:
    ruleset: Ruleset
    baselines: list[_Baseline] = field(default_factory=list)


def _with_entry_replaced(ruleset: Ruleset, old: Entry, new: Entry | None) -> Ruleset:
    """None drops the entry."""
    update = {}
    for key in ENTRY_KEYS:
        entries = [new if entry is old else entry for entry in getattr(ruleset, key)]
        update[key] = tuple(entry for entry in entries if entry is not None)
    return ruleset.model_copy(update=update)


def _shown_name(ruleset: Ruleset) -> str:
    if ruleset.is_built_in and ruleset.revision < newest_revision(ruleset.name):
        return f"{ruleset.name}@{ruleset.revision}"
    return ruleset.name


def _tested_elsewhere(ruleset: Ruleset, in_use: list[Ruleset]) -> list[Entry]:
    """Return the entries that this ruleset's fixtures need not pin down, if it has them unchanged."""
    built_in_name = built_in_base(ruleset)
    if built_in_name is None:
        return []
    if not ruleset.is_built_in:
        return list(built_in(built_in_name, ruleset.revision).entries.values())
    # One fixture that pins an earlier revision must not call for a second set of all the fixtures.
    later = [other for other in in_use if other.name == ruleset.name and other.revision > ruleset.revision]
    return [entry for other in later for entry in other.entries.values()]


def _is_derived_table(entry: Entry) -> bool:
    """Such a table is checked against its formula on loading, and the engine uses the formula."""
    return isinstance(entry, Coefficients) and entry.source.basis != "printed"


def _mutants_of(used: _RulesetInUse, in_use: list[Ruleset]) -> Iterator[Mutant]:
    ruleset_name = _shown_name(used.ruleset)
    tested_elsewhere = _tested_elsewhere(used.ruleset, in_use)
    sightings: dict[str, list[_Sighting]] = {}
    for entry_id, entry in used.ruleset.entries.items():
        if entry in tested_elsewhere or _is_derived_table(entry):
            continue
        for mutation in mutations_of(entry):
            yield Mutant(
                name=f"{ruleset_name}: {entry_id}: {mutation}",
                entry_id=entry_id,
                ruleset=_with_entry_replaced(used.ruleset, entry, mutation.value),
                baselines=used.baselines,
                sort=mutation.sort,
                sightings=sightings,
            )


def mutants_for(runs: list[Run]) -> list[Mutant]:
    """Return the mutants of each ruleset under which some fixture gave a result."""
    by_digest: dict[str, _RulesetInUse] = {}
    for run in runs:
        if run.inputs and isinstance(run.outcome, Result):
            used = by_digest.setdefault(run.outcome.ruleset.sha256, _RulesetInUse(run.inputs.ruleset))
            used.baselines.append(_Baseline(run.fixture, run.inputs, run.outcome))
    in_use = [used.ruleset for used in by_digest.values()]
    return [mutant for used in by_digest.values() for mutant in _mutants_of(used, in_use)]
