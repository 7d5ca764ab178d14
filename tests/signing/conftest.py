import shutil
import sys

import pytest

from qualify.signing.verification import recompute
from tests.signing.reports import FAILING, THREE_PARTIES, make_report


@pytest.fixture(scope="session")
def certified(tmp_path_factory, keys):
    """A passing report that its author has signed, and that two more roles may sign."""
    return make_report(tmp_path_factory.mktemp("certified"), keys, THREE_PARTIES)


@pytest.fixture
def report(certified, tmp_path):
    return shutil.copyfile(certified, tmp_path / "report.pdf")


@pytest.fixture
def failing(tmp_path, keys):
    return make_report(tmp_path, keys, THREE_PARTIES, readings=FAILING)


@pytest.fixture
def trust(keys):
    return [
        part
        for role in ("author", "quality", "customer")
        for part in ("--trust", f"{role}={keys / role}.crt")
    ]


@pytest.fixture(scope="session")
def evaluations():
    return {}


@pytest.fixture
def evaluating_once(evaluations, monkeypatch):
    """Let `verify` evaluate the same inputs once. Not for a test that changes the engine or a ruleset."""
    evaluated = recompute._evaluated

    def once(contents, inputs, revision):
        key = (contents.dossier_name, tuple(inputs.items()), revision)
        if key not in evaluations:
            evaluations[key] = evaluated(contents, inputs, revision)
        return evaluations[key]

    monkeypatch.setattr(recompute, "_evaluated", once)


@pytest.fixture
def become(monkeypatch):
    """Turn this process into another release: `become(VERSION="9.0.0", LAYOUT=3)`."""
    import qualify.signing.verification.verify  # noqa: F401  (so that every module that has them is loaded)

    def changed(**constants):
        modules = [module for name, module in sys.modules.items() if name.startswith("qualify.")]
        for name, value in constants.items():
            for module in modules:
                if hasattr(module, name):
                    monkeypatch.setattr(module, name, value)

    return changed
