"""A ruleset of one's own declares kinds, traits, ratings and conditions, and asks for lots and sequences."""

import re

import pytest
import yaml

import qualify
from qualify.read.rulesets.load import built_in, named_ruleset
from tests.support import ROOT, codes, csv, finding

COMMON = {"section": "environmental", "source": {"clause": "1", "basis": "printed"}}
MIST = {"tests": ["mist"], "device_has": ["leaded"]}
RULES = [
    {"id": "bake", "check": "lots", "tests": ["bake"], "min_lots": 2, "min_units": 2},
    {"id": "drift", "tests": ["bake", "mist"], "parameter": "output_power", "counts": "accepted"}
    | {"fails_at": [{"decrease": "10 %"}]},
    {"id": "length", "check": "floor", "tests": ["bake"], "condition": "duration", "min": "100 h"},
    {"id": "mist", "check": "lots", "min_lots": 2, "min_units": 2} | MIST,
    {"id": "dwell", "check": "condition", "condition": "dwell", "min": {"rating": "soak"}} | MIST,
    {"id": "order", "check": "sequence", "after": "bake"} | MIST,
    {"id": "reuse", "check": "no_reuse", "tests": ["bake", "mist", "drop"]},
]
RULESET = {
    "format": 1,
    "name": "own",
    "title": "Constructed",
    "sections": ["environmental"],
    "kinds": {name: {"title": name.title(), "section": "environmental"} for name in ("bake", "mist", "drop")},
    "traits": {"leaded": {"about": "Leads."}, "tinned": {"about": "Tin on them.", "implies": "leaded"}},
    "ratings": {"soak": {"about": "Rated.", "unit": "min"}},
    "conditions": {"dwell": {"about": "Each.", "unit": "min"}, "rise": {"about": "Each.", "unit": "K"}},
    "rules": [COMMON | rule for rule in RULES],
}
DEVICE = {"part_number": "X", "kind": "vcsel", "ratings": {"soak": "15 min"}}
NOT_LEADED = DEVICE | {"traits": {"leaded": False}}


def counts(**units):
    return [{"lot": lot, "units": number, "failures": 0} for lot, number in units.items()]


BAKE = {"id": "bake", "kind": "bake", "duration": "100 h", "counts": counts(A=2, B=2)}
SALT = {"id": "mist", "kind": "mist", "settings": {"dwell": "0.25 h"}, "units_from": "bake"}
SALT["counts"] = BAKE["counts"]


def readings(serials):
    rows = [
        (serial, serial[0], hours, 10 + at - hours / (1000 + at))
        for at, serial in enumerate(serials.split())
        for hours in (0, 100)
    ]
    return csv("unit,lot,time (h),output_power (mW)", rows)


def read(kind, **keys):
    return {"id": kind, "kind": kind, "readings": f"{kind}.csv"} | keys


@pytest.fixture
def judge(write):
    def judged(*tests, device=DEVICE, files=None, ruleset=RULESET):
        files = {"own.yaml": yaml.safe_dump(ruleset)} | (files or {})
        keys = {"ruleset": "own.yaml", "scope": None, "waivers": None}
        return qualify.evaluate(write(files, device=device, tests=list(tests), **keys))

    return judged


def test_counts_of_declared_kinds_pass_and_all_that_was_stated_is_shown(judge):
    result = judge(BAKE, SALT, device=DEVICE | {"traits": {"leaded": True}})
    assert result.verdict == "pass"
    assert (result.tests[1].name, result.tests[1].conditions) == ("Mist", "dwell 0.25 h; units from bake")
    assert (result.device.traits, result.device.ratings) == ({"leaded": True}, {"soak": "15 min"})


def test_only_a_trait_that_is_stated_as_false_excuses_a_test(judge):
    unstated = judge(BAKE)
    assert unstated.verdict == "incomplete"
    assert [each.rule for each in unstated.findings if each.status != "pass"] == ["mist"]
    assert "device.traits.leaded" in finding(unstated, rule="mist").note
    stated = judge(BAKE, device=NOT_LEADED)
    assert (stated.verdict, "leaded" in stated.assumptions[0]) == ("pass", True)


@pytest.mark.parametrize(
    ("change", "missed"),
    [
        ({}, []),
        ({"units_from": []}, []),
        ({"settings": {"dwell": "1 min"}}, ["dwell"]),
        ({"settings": {}}, ["dwell"]),
        ({"counts": counts(A=1)}, ["mist"]),
    ],
)
def test_an_excused_test_that_is_there_must_meet_its_conditions(judge, change, missed):
    result = judge(BAKE, SALT | change, device=NOT_LEADED)
    assert [each.rule for each in result.findings if each.status != "pass"] == missed
    assert (result.verdict == "pass") == (not missed)


def test_a_trait_still_lifts_a_condition_of_a_test_that_every_device_needs(judge):
    hot = {"id": "hot", "check": "condition", "tests": ["bake"], "condition": "temperature", "min": "150 °C"}
    rules = [*RULESET["rules"], COMMON | hot | {"device_has": ["leaded"]}]
    assert judge(BAKE, device=NOT_LEADED, ruleset=RULESET | {"rules": rules}).verdict == "pass"


@pytest.mark.parametrize(
    ("tests", "verdict"),
    [
        ([{"counts": counts(A=4)}], "fail"),
        ([{"counts": counts(A=3, B=1)}], "fail"),
        ([{"counts": counts(A=2, B=2, C=1)}], "pass"),
        ([{"counts": {"units": 4, "failures": 0}}], "incomplete"),
        ([{"counts": {"units": 3, "failures": 0}}], "fail"),
        ([{"counts": counts(A=2)}, {"counts": counts(B=2)}], "pass"),
        ([{"counts": counts(A=2)}, {"counts": counts(a=2)}], "fail"),
        ([{"counts": counts(A=1, B=1)}, {"counts": counts(A=1, B=1), "units_from": "0"}], "fail"),
        ([{"counts": [*counts(A=2), {"lot": "B", "units": 9, "failures": 1}], "accept": 1}], "fail"),
        ([{"counts": []}], "incomplete"),
        ([{"duration": "1 h"}], "incomplete"),
    ],
)
def test_lots(judge, tests, verdict):
    tests = [BAKE | {"id": str(place)} | keys for place, keys in enumerate(tests)]
    assert judge(*tests, device=NOT_LEADED).verdict == verdict


def test_a_unit_in_two_tests_of_one_kind_counts_once(judge):
    files = {"bake.csv": readings("A1 B1")}
    result = judge(read("bake"), read("bake", id="again"), device=NOT_LEADED, files=files)
    assert finding(result, rule="bake", test="bake").status == "fail"


def test_a_lot_that_is_pasted_from_another_does_not_count(judge):
    powers = {
        "1": (10.317, 10.204, 10.298, 10.121, 10.233, 10.075),
        "2": (11.482, 11.311, 11.437, 11.269, 11.352, 11.208),
    }
    rows = [
        (lot + unit, lot, hours, power)
        for lot in "AB"
        for unit in powers
        for hours, power in zip(range(0, 101, 20), powers[unit], strict=True)
    ]
    files = {"bake.csv": csv("unit,lot,time (h),output_power (mW)", rows)}
    assert finding(judge(read("bake"), device=NOT_LEADED, files=files), rule="bake").status == "not_evaluated"


@pytest.mark.parametrize(
    ("keys", "status"),
    [
        ({"units_from": []}, "not_evaluated"),
        ({"counts": counts(A=3, B=2)}, "fail"),
        ({"counts": counts(A=2, C=2)}, "fail"),
        ({"date": "2026-01-01"}, "fail"),
        ({"date": "2026-03-01"}, "pass"),
    ],
)
def test_a_sequence_of_counts(judge, keys, status):
    assert finding(judge(BAKE | {"date": "2026-02-01"}, SALT | keys), rule="order").status == status


@pytest.mark.parametrize(("serials", "status"), [("A1 B1", "pass"), ("A1 B9", "fail"), ("A8 B9", "fail")])
def test_a_sequence_of_serial_numbers(judge, serials, status):
    files = {"bake.csv": readings("A1 A2 B1 B2"), "mist.csv": readings(serials)}
    result = judge(read("bake"), read("mist"), files=files)
    assert finding(result, rule="order").status == status
    assert finding(result, rule="reuse", test="bake").status == "pass"


@pytest.mark.parametrize(("serials", "verdict"), [("A7 B7", "pass"), ("A7 B1", "fail")])
def test_reuse_by_serial_number(judge, serials, verdict):
    files = {"bake.csv": readings("A1 A2 B1 B2"), "drop.csv": readings(serials).replace(",1", ",2", 1)}
    assert judge(read("bake"), read("drop"), device=NOT_LEADED, files=files).verdict == verdict


def test_the_cells_of_a_declared_kind_keep_its_section(judge):
    kinds = RULESET["kinds"] | {"run": {"title": "Run", "section": "life"}}
    ruleset = RULESET | {"sections": ["life", "environmental"], "kinds": kinds}
    rows = [(unit, oven, hours, 10) for unit, oven in (("A", 70), ("B", 85)) for hours in (0, 100)]
    files = {"run.csv": csv("unit,stress temperature (°C),time (h),output_power (mW)", rows)}
    result = judge(read("run", failures=[{"unit": "B"}]), files=files, ruleset=ruleset)
    assert finding(result, rule="failures").section == "life"


@pytest.mark.parametrize(
    ("test", "device", "said"),
    [
        ({"kind": "bak"}, {}, r'tests\[0\].kind.*"bake"'),
        ({"settings": {"dwel": "1 h"}}, {}, '"dwell"'),
        ({"settings": {"dwell": "1 V"}}, {}, "such as min"),
        ({"settings": {"rise": "50 °C"}}, {}, "such as K"),
        ({"units_from": "bake"}, {}, "leads back"),
        ({"units_from": "oven"}, {}, "not a known test"),
        ({}, {"traits": {"leadd": False}}, '"leaded"'),
        ({}, {"traits": {"leaded": False, "tinned": True}}, "cannot be false"),
        ({}, {"ratings": {"soak": "-1 min"}}, "negative"),
    ],
)
def test_a_dossier_is_held_to_the_declarations(judge, test, device, said):
    with pytest.raises(qualify.InputError, match=said):
        judge(BAKE | test, device=DEVICE | device)


@pytest.fixture
def overlay(tmp_path):
    def loaded(*changes, **keys):
        (tmp_path / "own.yaml").write_text(yaml.safe_dump(RULESET), "utf-8")
        data = {"format": 1, "name": "over", "title": "Over", "extends": "own.yaml"} | keys
        data["changes"] = [change | {"reason": "Constructed."} for change in changes]
        (tmp_path / "over.yaml").write_text(yaml.safe_dump(data), "utf-8")
        return named_ruleset(str(tmp_path / "over.yaml"))

    return loaded


@pytest.mark.parametrize(
    ("rule", "keys", "loosens"),
    [
        ("bake", {"min_lots": 1}, True),
        ("bake", {"min_lots": 3, "min_units": 3, "covers": ["drop"], "other_parts": "refused"}, False),
        ("bake", {"or_tests": ["drop"]}, True),
        ("bake", {"device_has": ["leaded"]}, True),
        ("mist", {"device_has": None}, False),
        ("drift", {"counts": "refused"}, False),
        ("dwell", {"unstated": "passes"}, True),
        ("dwell", {"min": {"rating": "soak", "times": 2}}, False),
        ("order", {"tests": ["mist", "drop"]}, True),
        ("reuse", {"may_follow": ["drop"]}, True),
    ],
)
def test_which_changes_loosen(overlay, rule, keys, loosens):
    assert overlay({"change": rule, "set": keys}).departures[0].loosens == loosens


@pytest.mark.parametrize(
    ("change", "keys", "said"),
    [
        ({"tests": ["bak"]}, {}, "not a known kind"),
        ({"device_has": ["leadd"]}, {}, "not a known trait"),
        ({"condition": "dwel"}, {}, "not a known condition"),
        ({"min": {"rating": "sok"}}, {}, "not a known rating"),
        ({"min": "1 V"}, {}, "does not fit"),
        ({"min": "1 h"}, {"kinds": {"bake": {"title": "B", "section": "life"}}}, "has this already"),
        ({"min": "1 h"}, {"kinds": {"life": {"title": "L", "section": "environmental"}}}, "built in"),
    ],
)
def test_a_ruleset_is_held_to_its_declarations(overlay, change, keys, said):
    with pytest.raises(qualify.InputError, match=said):
        overlay({"change": "dwell", "set": change}, **keys)


def test_show_and_diff_have_the_declarations(overlay, cli, tmp_path):
    overlay(traits={"sealed": {"about": "No air."}})
    assert "device.traits.sealed" in cli("rules", "show", tmp_path / "over.yaml").out
    assert (
        "1 differences, 0 looser" in cli("rules", "diff", tmp_path / "own.yaml", tmp_path / "over.yaml").out
    )


# The automotive ruleset


NAME = "aec-q102-2017"


def test_no_python_of_the_product_knows_it():
    names = [name for name in built_in(NAME).kinds if "_" in name or name.endswith(("tol", "1", "2"))]
    names.remove("thermal_resistance")  # a key of the device too
    pattern = re.compile("|".join([r"\baec\b", "q10[12]", "jesd", r"\b(1008|15000|1\.67)\b", *names]), re.I)
    sources = (ROOT / "qualify").rglob("*.py")
    assert [path.name for path in sources if pattern.search(path.read_text("utf-8"))] == []


def test_its_clause_map_names_every_rule_and_fixture():
    page = (ROOT / "docs/aec-q102.md").read_text("utf-8")
    for rule in built_in(NAME).rules:
        first, dot, rest = rule.id.partition(".")
        rows = [row for row in page.splitlines() if f"`{first.replace('-', '_')}`" in row] or [page]
        if first in ("life", "environmental"):
            rows = [page]
        assert any(f"`{dot}{rest or first.replace('-', '_')}`" in row for row in rows), rule.id
    assert [path.name for path in (ROOT / "fixtures/aec-q102").iterdir() if path.name not in page] == []


def automotive(write, files, *tests):
    device = DEVICE | {"ratings": {}, "max_current": "2 A", "operating_temperature": {"max": "105 °C"}}
    return qualify.evaluate(write(files, ruleset=NAME, device=device, tests=list(tests), waivers=None))


def test_pulses_of_no_stated_duty_are_not_taken_as_continuous(write):
    test = BAKE | {"kind": "htol1", "stress": {"current": "2 A", "pulse_width": "10 ns"}}
    assert finding(automotive(write, {}, test), rule="htol1.duty-cycle").status == "not_evaluated"


@pytest.mark.parametrize(("second_current", "status"), [("2 A", "pass"), ("1 A", "fail")])
def test_one_run_may_be_entered_as_both_kinds_that_it_serves(write, second_current, status):
    first = read("htol1", stress={"current": "2 A"})
    second = first | {"id": "htol2", "kind": "htol2", "stress": {"current": second_current}}
    result = automotive(write, {"htol1.csv": readings("A1 B1")}, first, second)
    assert finding(result, rule="life.no-reuse", test="htol1").status == status


def test_a_file_that_had_its_name_first_is_still_the_authors_own(write):
    older = {"format": 1, "name": NAME, "title": "Ours", "extends": "telcordia-style"}
    files = {"r.csv": "unit,time (h),Ith (mA)\nA,0,10\nA,1000,11\n"}
    result = qualify.evaluate(write(files | {"own.yaml": yaml.safe_dump(older)}, ruleset="own.yaml"))
    assert "own_ruleset" in codes(result)
    with pytest.raises(qualify.InputError, match="name of a built-in"):
        qualify.evaluate(write({"own.yaml": yaml.safe_dump(older | {"extends": NAME})}, ruleset="own.yaml"))


def test_a_first_release_report_with_such_a_file_is_sound(cli):
    stored = ROOT / "tests/format_1"
    trust = f"--trust=author={stored / 'keys/author.crt'}"
    found = cli("verify", stored / "own-ruleset-named-later.pdf", trust, "--json").json
    assert (found["status"], found["ruleset_built_in"]) == ("sound", False)
