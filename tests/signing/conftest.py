import shutil

import pytest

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
