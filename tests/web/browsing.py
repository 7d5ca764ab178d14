"""What the browser tests and the tutorial's pictures share."""

import shutil
import threading
from contextlib import contextmanager

from tests.support import need

LAPTOP = {"width": 1366, "height": 768}
CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


@contextmanager
def serving(folder):
    from qualify.web.server import Workbench

    running = Workbench(folder)
    threading.Thread(target=running.run, daemon=True).start()
    try:
        yield running
    finally:
        running.stop()


@contextmanager
def chromium():
    """While Playwright's event loop runs, this thread can neither sign nor verify."""
    from playwright.sync_api import sync_playwright

    program = shutil.which("chromium") or shutil.which("chromium-browser")
    need(program, "Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=CHROMIUM_FLAGS)


@contextmanager
def first_page(browser, workbench):
    """Fail at the end on a script error, a breach of the policy, or a request to elsewhere."""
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


def drop(page, file, zone):
    """Drag a file from the disk, through the browser's own handling: no script makes the events."""
    zone.scroll_into_view_if_needed()
    box = zone.bounding_box()
    copy_only = 1
    drag = {
        "x": box["x"] + box["width"] / 2,
        "y": box["y"] + box["height"] / 2,
        "data": {"items": [], "files": [str(file)], "dragOperationsMask": copy_only},
    }
    session = page.context.new_cdp_session(page)
    for event in ("dragEnter", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", drag | {"type": event})


def settle(page):
    """Wait until the page has the answers to all that it asked."""
    page.wait_for_load_state()
    page.locator("body:not([data-working])").wait_for()


def assert_accessible(page):
    """By all the rules of axe-core, and nothing may stick out sideways."""
    from axe_playwright_python.sync_playwright import Axe

    settle(page)
    violations = Axe().run(page).response["violations"]
    assert [(each["id"], [node["html"] for node in each["nodes"][:3]]) for each in violations] == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
