"""Following a finding's lead closes it."""

import ast
import html
import re

import pytest

from qualify.schema.ruleset.rules import ENGINE_RULES
from qualify.web.dossiers import OpenDossier
from qualify.web.editing import plain_tree, with_value, without
from qualify.web.findings import open_items_of
from qualify.web.findings.leads import FieldLink, SheetLink
from qualify.web.findings.of_account import FIXES_BY_RULE
from qualify.web.folder import Folder
from qualify.web.form.shapes import shape_at
from tests.support import AGEING, GOOD, LIFE_DOSSIER, LIFE_TEST, PREDICTION, ROOT, csv
from tests.web.browsing import assert_accessible, settle

NAME = "dossier.yaml"
NO_KINK = LIFE_DOSSIER["waivers"][1:]
HOURS = (0, 250, 500, 750, 1000)
MEDIAN = [{"metric": "median_life", "min": "1000 h"}]
LIVES = csv("unit,life (h)", [(f"U{n}", 20_000 + 3000 * n) for n in range(8)])
STOPS_EARLY = GOOD + "C,0,20\nC,400,20.1\n"


def drifting(header="unit,time (h),Ith (mA)", further=lambda unit, hours: ()):
    rows = [
        (f"U{unit}", hours, 30 + unit + (1 + unit / 7) * hours / 1000, *further(unit, hours))
        for unit in range(8)
        for hours in HOURS
    ]
    return csv(header, rows)


@pytest.fixture
def folder(tmp_path):
    """Where `write` puts its dossier."""
    return tmp_path


class Desk:
    def __init__(self, folder, client):
        self.path = folder / NAME
        self.client = client

    @property
    def dossier(self):
        return OpenDossier(folder=Folder(self.path.parent), name=NAME, content=self.path.read_bytes())

    @property
    def items(self):
        assert self.dossier.error is None
        return open_items_of(self.dossier)

    @property
    def verdict(self):
        return self.dossier.result.verdict

    def item(self, subject):
        (found,) = [item for item in self.items if item.subject.startswith(subject)]
        return found

    def accept(self, subject, offer, **typed):
        sent = {"seen": self.dossier.digest, "finding": self.item(subject).key, "offer": offer}
        return self.client.post(f"/resolve/{NAME}", data=sent | typed)

    def fill(self, item, value):
        """Give a value at an item's first link, as the form does."""
        self.path.write_bytes(with_value(self.path.read_bytes(), item.links[0].place, value))


@pytest.fixture
def desk(folder, client):
    return Desk(folder, client)


def kinds(item):
    return [offer.kind for offer in item.offers]


def test_one_reason_waives_a_gap_in_the_tests_that_are_ticked(write, desk):
    tests = [LIFE_TEST | {"id": name} for name in "abc"]
    write({"r.csv": GOOD}, tests=tests, waivers=NO_KINK)
    assert desk.item("kink").tests == ["a", "b", "c"]
    assert desk.accept("kink", "waiver", reason="No sweep: see #4", test=["0", "2"]).status_code == 303
    assert desk.item("kink").tests == ["b"]
    desk.accept("kink", "waiver", reason="007")
    assert desk.verdict == "pass"
    last = {"rule": "life.kink", "parameter": "kink", "test": "b", "reason": "007"}
    assert plain_tree(desk.path.read_bytes())["waivers"][-1] == last


def test_a_measured_failure_leads_to_its_reading_and_to_no_waiver(write, desk):
    path = write({"r.csv": GOOD + "C,0,30\nC,1000,46\nD,0,30\nD,1000,60\n"})
    item = desk.item("threshold current")
    link = item.links[0]
    assert item.has_failed and (link.test, link.unit, link.parameter) == ("life", "D", "threshold_current")
    assert kinds(item) == []
    before = path.read_bytes()
    for offer in ("waiver", "exclusion"):
        assert desk.accept("threshold current", offer, reason="Please", unit="0").status_code == 422
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("offer", "typed", "verdict"),
    [("exclusion", {"reason": "Dropped"}, "pass"), ("failure", {"kind": "random", "when": "450 h"}, "fail")],
)
def test_a_unit_that_vanished_is_excluded_or_recorded(write, desk, offer, typed, verdict):
    write({"r.csv": STOPS_EARLY})
    assert desk.item("threshold current").waits_for[0].subject == "units accounted"
    desk.accept("units accounted", offer, unit="0", **typed)
    assert desk.verdict == verdict
    assert [item for item in desk.items if not item.has_failed] == []


@pytest.mark.parametrize(
    ("offer", "typed", "said"),
    [
        ("exclusion", {"reason": " ", "unit": "0"}, "Give a reason"),
        ("exclusion", {"reason": "Dropped", "unit": "7"}, "Tick at least one unit"),
        ("failure", {"unit": "0"}, "Choose whether"),
        ("failure", {"unit": "0", "kind": "random", "when": "450 mA"}, "The time"),
        ("exclusion", {"reason": "Dropped", "unit": "0", "finding": "other"}, "has changed or is closed"),
        ("exclusion", {"reason": "Dropped", "unit": "0", "seen": "older"}, "changed outside this page"),
    ],
)
def test_a_bad_or_late_answer_changes_nothing(write, desk, offer, typed, said):
    path = write({"r.csv": STOPS_EARLY})
    before = path.read_bytes()
    answer = desk.accept("units accounted", offer, **typed)
    assert answer.status_code in (409, 422) and said in answer.text
    assert path.read_bytes() == before


def test_an_excluded_failure_leads_back_to_the_exclusion(write, desk):
    path = write({"r.csv": GOOD + "C,0,30\nC,1000,46\n"}, exclusions=[{"unit": "C", "reason": "Odd"}])
    item = desk.item("threshold current")
    assert kinds(item) == []
    path.write_bytes(without(path.read_bytes(), item.links[0].place))
    assert desk.verdict == "fail"


def test_a_column_that_is_not_read_is_shown_and_can_be_ignored(write, desk):
    write({"r.csv": drifting("unit,time (h),Ith (mA),Oven (°C)", lambda *_: [100])})
    item = desk.item("columns")
    assert [link.column for link in item.links if isinstance(link, SheetLink)] == ["Oven (°C)"]
    assert item.links[0].place == ("tests", 0, "stress", "temperature")
    assert kinds(item) == ["ignore"]
    desk.accept("columns", "ignore")
    assert desk.verdict == "pass"


def test_a_column_is_ignored_in_the_table_that_has_it(write, desk):
    files = {"r.csv": GOOD, "s.csv": drifting("unit,time (h),Ith (mA),Oven (°C)", lambda *_: [100])}
    write(files, tests=[LIFE_TEST | {"readings": ["r.csv", "s.csv"]}])
    desk.accept("columns", "ignore")
    tables = plain_tree(desk.path.read_bytes())["tests"][0]["readings"]
    assert tables == ["r.csv", {"file": "s.csv", "columns": {"Oven (°C)": "ignore"}}]


def test_a_death_in_a_column_of_remarks_is_recorded(write, desk):
    rows = "unit,time (h),Ith (mA),Status\nA,0,10,\nA,1000,11,\n007,0,30,\n007,1000,31,DEAD\n"
    write({"r.csv": rows})
    desk.accept("columns", "failure", unit="0", kind="wear_out")
    assert plain_tree(desk.path.read_bytes())["tests"][0]["failures"] == [{"unit": "007", "kind": "wear_out"}]
    assert [item.subject for item in desk.items] == ["failures"]


def test_drift_with_no_model_gets_one_and_the_requirement_waits(write, desk):
    header = "unit,time (h),Ith (mA),slope_efficiency (W/A)"
    data = drifting(header, lambda unit, hours: [0.5 - (0.02 + unit / 500) * hours / 1000])
    requirements = [{"metric": "median_life", "min": "5000 h"}]
    tests = [AGEING | {"readings": "r.csv"}]
    write({"r.csv": data}, base=PREDICTION, tests=tests, requirements=requirements)
    waiting = desk.item("Median life")
    assert waiting.only_waits and [cause.subject for cause in waiting.waits_for] == ["slope efficiency"]
    desk.accept("slope efficiency", "mechanism")
    desk.fill(desk.items[0], {"decrease": "10 %"})
    assert desk.verdict == "fail"


ONE_TEMPERATURE = {"use": {"temperature": "60 °C"}, "requirements": MEDIAN}
NO_STRUCTURE = {"part_number": "LD", "kind": "laser_diode"}


@pytest.mark.parametrize(
    ("base", "keys", "place", "value"),
    [
        (LIFE_DOSSIER, {"tests": [LIFE_TEST | {"duration": "500 h"}]}, ("tests", 0, "duration"), "1000 h"),
        (
            LIFE_DOSSIER,
            {"tests": [LIFE_TEST | {"stress": {}}], "use": {"temperature": "40 °C"}},
            ("tests", 0, "stress", "temperature"),
            "85 C",
        ),
        (LIFE_DOSSIER, {"scope": ["life", "screening"]}, ("scope",), ["life"]),
        (PREDICTION, {"use": None, "requirements": MEDIAN}, ("use", "temperature"), "85 °C"),
        (
            PREDICTION,
            {"tests": [{"id": "a", "kind": "accelerated", "lifetimes": "l.csv"}], "requirements": MEDIAN},
            ("tests", 0, "stress", "temperature"),
            "85 °C",
        ),
        (
            PREDICTION,
            ONE_TEMPERATURE | {"device": NO_STRUCTURE},
            ("wear_out", 0, "activation_energy"),
            "0.4 eV",
        ),
        (
            PREDICTION,
            {
                "wear_out": [{"name": "laser", "sigma": 0.01}],
                "requirements": [{"metric": "life_1pct", "min": "5000 h"}],
            },
            ("wear_out", 0, "sigma"),
            0.3,
        ),
        (
            PREDICTION,
            {"use": {"temperature": "85 °C"}, "requirements": [{"metric": "fraction_failed", "max": "5 %"}]},
            ("use", "service_life"),
            "1000 h",
        ),
        (
            PREDICTION,
            {"tests": [AGEING | {"readings": "d.csv"}], "wear_out": None, "requirements": MEDIAN},
            ("wear_out", 0),
            {"name": "laser"},
        ),
    ],
)
def test_the_first_link_is_the_field_that_closes_it(write, desk, base, keys, place, value):
    write({"r.csv": GOOD, "d.csv": drifting(), "l.csv": LIVES}, base=base, **keys)
    item = desk.items[0]
    assert item.links[0].place == place
    desk.fill(item, value)
    assert desk.items == []
    assert desk.verdict == "pass"


def test_a_limit_that_the_ruleset_leaves_to_the_device(write, desk):
    data = drifting("unit,time (h),Ith (mA),wavelength (nm)", lambda unit, _: [1310 + unit])
    write(
        {"r.csv": data}, waivers=[each for each in LIFE_DOSSIER["waivers"] if "wavelength" not in str(each)]
    )
    desk.fill(desk.item("wavelength"), {"min": "1300 nm", "max": "1320 nm"})
    assert desk.verdict == "pass"


def test_a_missed_requirement_has_no_waiver_and_says_what_helps(write, desk):
    summary = {"units": 100, "device_hours": "100000 h", "random_failures": 0}
    requirements = [{"metric": "random_fit", "max": "100 FIT"}]
    write(base=PREDICTION, tests=[AGEING | {"summary": summary}], wear_out=None, requirements=requirements)
    (item,) = desk.items
    assert item.has_failed and kinds(item) == []
    assert "Only more testing helps" in item.advice[0].text


def test_a_finding_on_a_cell_leads_to_its_test(write, desk):
    data = drifting("unit,time (h),Ith (mA),stress temperature (°C)", lambda unit, _: [70 + 15 * (unit % 2)])
    tests = [LIFE_TEST | {"id": "first"}, LIFE_TEST | {"readings": "s.csv", "stress": {}}]
    write({"r.csv": GOOD, "s.csv": data + "C,0,20,70\nC,250,20.1,70\n"}, tests=tests)
    assert desk.item("units accounted").tests == ["life at 70 °C"]
    desk.accept("units accounted", "failure", unit="0", kind="random")
    assert plain_tree(desk.path.read_bytes())["tests"][1]["failures"] == [{"unit": "C", "kind": "random"}]


def test_the_page_says_that_a_waiver_is_printed_and_keeps_text_as_text(write, desk):
    write({"r.csv": GOOD + "<b>C,0,20\n<b>C,400,20.1\n"})
    page = desk.client.get(f"/form/page/{NAME}").text
    assert "printed on page 1" in page
    assert "&lt;b&gt;C" in page and "<b>C" not in page
    addresses = re.findall(
        r'<li><a href="([^"]+)"', "".join(re.findall(r'class="leads">.*?</ul>', page, re.S))
    )
    assert addresses
    for address in addresses:
        assert desk.client.get(html.unescape(address), follow_redirects=True).status_code == 200


def holds_in_the_engine():
    """Yield the rule of each hold, and whether it brings fixes."""
    for path in (ROOT / "qualify" / "engine").rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            if not isinstance(call, ast.Call):
                continue
            name = ast.unparse(call.func).rpartition(".")[2]
            rule_at = {"hold": 0, "hold_passes": 1, "contradict": 2}
            has_fixes = any(keyword.arg == "fixes" for keyword in call.keywords)
            if name == "warn_and_hold":
                yield f"{path.name}:{call.lineno}", "stated-values", has_fixes
            elif name in rule_at:
                rule = ast.unparse(call.args[rule_at[name]]).strip("'").lower().replace("_", "-")
                if rule != "rule":  # a helper, which passes on its caller's
                    yield f"{path.name}:{call.lineno}", rule, has_fixes


def test_every_hold_has_a_lead():
    holds = list(holds_in_the_engine())
    assert len(holds) > 50
    assert [where for where, rule, has_fixes in holds if not has_fixes and rule not in FIXES_BY_RULE] == []
    with_own_fixes = {"columns", "failures", "hours", "use", "stress", "stated-values"}
    assert set(ENGINE_RULES) == with_own_fixes | FIXES_BY_RULE.keys()


def test_each_link_of_a_failing_fixture_is_to_a_field_that_the_form_has():
    root = ROOT / "fixtures"
    count = 0
    for path in sorted(
        [*root.glob("iec/table-[13]*/dossier.yaml"), *root.glob("aec-q102/*reuse*/dossier.yaml")]
    ):
        name = path.relative_to(root).as_posix()
        dossier = OpenDossier(folder=Folder(root), name=name, content=path.read_bytes())
        for item in open_items_of(dossier):
            count += 1
            assert item.links or item.advice or item.waits_for
            places = [link.place for link in item.links if isinstance(link, FieldLink)]
            assert all(shape_at(place) for place in places)
    assert count > 50


def test_a_missed_figure_points_to_the_finding_that_puts_it_in_doubt(write, desk):
    data = drifting("unit,time (h),Ith (mA),Oven (°C)", lambda *_: [100])
    requirements = [{"metric": "median_life", "min": "100 years"}]
    write({"r.csv": data}, base=PREDICTION, tests=[AGEING | {"readings": "r.csv"}], requirements=requirements)
    item = desk.item("Median life")
    assert item.has_failed and item.advice == []
    assert [cause.subject for cause in item.waits_for] == ["columns"]


def test_findings_are_closed_from_the_keyboard(write, workbench, page):
    write({"r.csv": STOPS_EARLY}, tests=[LIFE_TEST | {"duration": "500 h"}], waivers=NO_KINK)
    page.goto(workbench.address("form.page", NAME))
    findings = page.locator("#findings")

    def answer(finding, offer, reason):
        card = findings.get_by_role("listitem").filter(has=page.get_by_role("heading", name=finding))
        card.get_by_text(offer).press("Enter")
        card.get_by_role("textbox", name="Reason").fill(reason)
        card.get_by_role("textbox", name="Reason").press("Enter")
        settle(page)
        return card

    card = answer("Kink", "Waive it", " ")
    assert "Give a reason" in page.locator("#alert").inner_text()
    assert_accessible(page)
    card.get_by_text("Waive it").press("Enter")
    answer("Kink", "Waive it", "No sweeps were taken.")
    answer("Units accounted", "Exclude a unit", "Dropped.")
    findings.get_by_role("link", name="duration").first.press("Enter")
    page.locator("input:focus").fill("1000")
    page.keyboard.press("Enter")
    page.locator("#verdict", has_text="PASS").wait_for()
    assert findings.inner_text() == ""
