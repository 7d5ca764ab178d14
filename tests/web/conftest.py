"""A workbench on an empty folder: through Flask's client, or in Chromium."""

import shutil
import threading

import pytest

from tests.support import EXAMPLES, need

LAPTOP = {"width": 1366, "height": 768}
CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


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
    from qualify.web.server import Workbench

    running = Workbench(folder)
    threading.Thread(target=running.run, daemon=True).start()
    yield running
    running.stop()


@pytest.fixture
def browser():
    """For one test: while Playwright's event loop runs, this thread can neither sign nor verify."""
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    need(chromium, "Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)


@pytest.fixture
def page(browser, workbench):
    """The first page. The test fails on a script error, a breach of the policy, or a request to elsewhere."""
    context = browser.new_context(viewport=LAPTOP)
    context.set_default_timeout(60_000)
    opened = context.new_page()
    faults = []
    opened.on("pageerror", lambda error: faults.append(str(error)))
    opened.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
    opened.on("request", lambda sent: sent.url.startswith(workbench.address()) or faults.append(sent.url))
    opened.goto(workbench.address())
    yield opened
    context.close()
    assert faults == []
