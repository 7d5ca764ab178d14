"""A workbench on an empty folder: through Flask's client, or in Chromium."""

import shutil

import pytest

from tests.support import EXAMPLES
from tests.web.browsing import chromium, first_page, serving


@pytest.fixture(autouse=True)
def configuration(own_configuration, tmp_path, monkeypatch):
    """Each test starts with no key and trusts no one."""
    home = tmp_path / "configuration"
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home))
    monkeypatch.setenv("QUALIFY_DEBUG", "1")
    monkeypatch.setattr(
        "qualify.signing.credentials.keygen.user_config_path", lambda *_, **__: home / "qualify"
    )
    return home / "qualify"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "parts").mkdir()
    return tmp_path / "parts"


@pytest.fixture
def example(folder):
    """Copy an example into the folder, and return the name of its dossier."""

    def copied(name):
        shutil.copytree(EXAMPLES / name, folder / name)
        return f"{name}/dossier.yaml"

    return copied


@pytest.fixture
def client(folder):
    """It stands behind the guard, so its addresses have no token."""
    from qualify.web.app import create_app

    return create_app(folder).test_client()


@pytest.fixture
def workbench(folder):
    with serving(folder) as running:
        yield running


@pytest.fixture
def browser():
    """For one test, since the tests after it may sign."""
    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser, workbench):
    with first_page(browser, workbench) as opened:
        yield opened
