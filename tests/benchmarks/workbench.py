"""From a change in the browser until the page is current, against a fresh `qualify evaluate`."""

import shutil
import subprocess
import time
from contextlib import contextmanager
from statistics import median

from tests.benchmarks.processes import QUALIFY, cost, row
from tests.support import EXAMPLES
from tests.web.browsing import chromium, settle

TEMPERATURES_C = (38, 37, 36, 35, 34, 33, 32)
"""Each is new, so that no evaluation can be used again."""
ONCE_PAINTED = """() => new Promise((painted) =>
    document.addEventListener("regions-replaced", () => requestAnimationFrame(() => setTimeout(painted)))
)"""


@contextmanager
def opened(dossier):
    command = [QUALIFY, "open", dossier, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, chromium() as browser:
        try:
            page = browser.new_page()
            page.goto(server.stdout.readline().split()[-1])
            yield page
        finally:
            server.terminate()


def seconds_until_current(page, temperature_c):
    field = page.get_by_role("textbox", name="Temperature in service")
    field.fill(str(temperature_c))
    before = page.inner_text("#result")
    page.evaluate(f"() => {{ window.painted = ({ONCE_PAINTED})(); }}")
    start = time.perf_counter()
    field.press("Tab")
    page.evaluate("window.painted")
    seconds = time.perf_counter() - start
    assert page.inner_text("#result") != before
    return seconds


def rows(folder):
    yield ["work", "the page", "`evaluate`", "ratio", "goal", ""]
    dossier = shutil.copytree(EXAMPLES / "cooled-module", folder / "module") / "dossier.yaml"
    page_s = []
    command_s = []
    with opened(dossier) as page:
        page.get_by_text("Use conditions").first.click()
        settle(page)
        for temperature_c in TEMPERATURES_C:
            page_s.append(seconds_until_current(page, temperature_c))
            command_s.append(cost([QUALIFY, "evaluate", dossier]).seconds)
    yield row("another use temperature, cooled module", median(page_s), median(command_s), "s", 0.5)
