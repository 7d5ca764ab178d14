from qualify.gate.fixtures import find_fixtures
from tests.support import ROOT, shared


def mismatches(folder):
    fixtures = find_fixtures([folder], None)
    return {fixture.folder.name: run.mismatches for fixture in fixtures if (run := fixture.run()).mismatches}


def test_our_fixtures():
    assert mismatches(ROOT / "fixtures") == {}


def test_shared_cases():
    assert mismatches(shared("cases")) == {}
