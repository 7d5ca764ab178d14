"""The mutation check leaves work out, and must notice just what a whole evaluation would."""

from dataclasses import replace

import pytest

from qualify.engine.evaluate import PreparedDossier, evaluate
from qualify.gate.fixtures import find_fixtures
from qualify.gate.mutation_check import mutants_for
from tests.support import GOOD, ROOT

LEFT_OUT = {
    "derating": True,
    "parameter_labels": True,
    "ruleset": {"sha256"},
    "tests": {"__all__": {"statistics"}},
}


def run_of(folder):
    (fixture,) = find_fixtures([folder], folder.parent.parent)
    return fixture.run()


@pytest.mark.parametrize("name", ["iec/clause-5-1-chips", "aec-q102/htol1-serves-as-both"])
def test_one_ruleset_leaves_no_trace_in_the_next(name):
    run = run_of(ROOT / "fixtures" / name)
    rules_found = {finding.rule for finding in run.outcome.findings}
    mutants = [mutant for mutant in mutants_for([run]) if mutant.entry_id in rules_found]
    prepared = PreparedDossier(run.inputs)
    for mutant in mutants[:: len(mutants) // 4]:
        whole = evaluate(replace(run.inputs, ruleset=mutant.ruleset)).result
        bare = prepared.bare_result(mutant.ruleset)
        assert bare.model_dump(exclude=LEFT_OUT) == whole.model_dump(exclude=LEFT_OUT), mutant.name


def test_a_value_that_only_the_whole_result_has_notices_nothing(write):
    dossier = write({"r.csv": GOOD, "expected.yaml": "values:\n  tests[0].statistics[0].after.units: 2\n"})
    run = run_of(dossier.parent)
    assert run.mismatches == []
    assert not mutants_for([run])[0].is_noticed()
