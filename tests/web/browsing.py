"""What the browser tests share."""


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
