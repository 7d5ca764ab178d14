"""Telling an altered report from one that was corrected since, and from one of a later release."""

import json
import shutil
from dataclasses import replace

import pytest

import qualify
from qualify.document.layout import LAYOUT
from qualify.engine.evaluate import evaluate
from qualify.read.rulesets.load import newest_revision
from qualify.signing.comparison.versions import is_before
from qualify.signing.earlier.correction import INPUTS, RULESET_REVISION, Correction
from qualify.signing.earlier.corrections import CORRECTIONS
from qualify.signing.verification import recompute
from qualify.signing.verification.verify import verify
from tests.signing.reports import (
    FAILING,
    THREE_PARTIES,
    make_report,
    report_of,
    trusting_author,
    with_values,
)
from tests.support import EXAMPLES, GOOD, LIFE_DOSSIER, ROOT

STORED = ROOT / "tests/format_1"
AUTHOR = ["--trust", STORED / "keys/author.crt"]
NEXT = "9.0.0"
RECALL = Correction(
    id="dead-units",
    version=NEXT,
    about="A unit that the data call dead was passed over.",
    advice="Ask for a new report.",
    touches=("findings",),
    applies=lambda recomputed: any(each.rule == "dead" for each in recomputed.today.result.findings),
)


@pytest.fixture
def next_release(become, monkeypatch):
    """Become a release whose engine changes each result, and which lists some corrections."""

    def changed(change=lambda result: result, corrections=()):
        def corrected(inputs):
            evaluation = evaluate(inputs)
            return replace(evaluation, result=change(evaluation.result))

        become(VERSION=NEXT)
        monkeypatch.setattr(recompute, "evaluate", corrected)
        monkeypatch.setattr(recompute, "CORRECTIONS", [*CORRECTIONS, *corrections])

    return changed


def with_finding(status):
    new = {"rule": "dead", "clause": "dossier", "section": "life", "test": "life", "parameter": None}
    changes = {"findings": lambda findings: [new | {"status": status}, *findings]}
    return with_values(changes | ({"verdict": "fail"} if status == "fail" else {}))


def test_a_wrong_pass_is_recalled(cli, next_release):
    next_release(with_finding("fail"), [RECALL])
    verifying = ["verify", STORED / "logo-letter-chinese.pdf", *AUTHOR]
    found = cli(*verifying, "--json").json
    assert (found["status"], found["verdict"], found["current_verdict"]) == ("unconfirmed", "pass", "fail")
    assert [(each["id"], each["about"]) for each in found["corrections"]] == [(RECALL.id, RECALL.about)]
    run = cli(*verifying)
    assert run.status == 3 and "Today the verdict is FAIL, not PASS" in run.out.splitlines()[0]
    assert RECALL.about in run.out and RECALL.advice in run.out


@pytest.mark.parametrize(
    "correction",
    [
        replace(RECALL, touches=("wear_out",)),
        replace(RECALL, applies=lambda _: False),
        replace(RECALL, version="1.0.0"),
    ],
    ids=["of other results", "of other dossiers", "that the report's release had"],
)
def test_a_correction_explains_nothing_else(cli, next_release, correction):
    next_release(with_finding("fail"), [correction])
    assert cli("verify", STORED / "logo-letter-chinese.pdf", *AUTHOR).status == 1


def test_a_forged_figure_does_not_hide_behind_a_correction(cli, next_release):
    next_release(with_finding("fail"), [RECALL])
    run = cli("verify", STORED / "forged/figure.pdf", *AUTHOR, "--json")
    unexplained = [each["path"] for each in run.json["differences"] if "correction" not in each]
    assert (run.status, unexplained) == (1, ["wear_out[0].median_life_h.lower.90"])


def test_a_verdict_is_corrected_only_with_a_status(tmp_path, keys, next_release):
    hook = with_values({"verdict": "pass", "tests.0.units": 3})
    report = make_report(tmp_path, keys, LIFE_DOSSIER, readings=FAILING, result=hook)
    next_release(corrections=[replace(RECALL, touches=("tests",), applies=lambda _: True)])
    found = verify(report.read_bytes())
    assert (found.status, found.differences[0].path) == ("unsound", "verdict")


@pytest.mark.parametrize(("touches", "status"), [(INPUTS, 3), ("findings", 1)])
def test_data_that_are_now_refused(cli, next_release, touches, status):
    def refuse(_):
        raise qualify.InputError("These cells are no measurements.")

    next_release(refuse, [replace(RECALL, touches=(touches,), applies=lambda each: each.today is None)])
    run = cli("verify", STORED / "ilx.pdf", *AUTHOR)
    assert run.status == status and "no measurements" in run.out


def test_a_dossier_that_is_now_refused(cli, next_release, monkeypatch):
    def refuse(_):
        raise qualify.InputError("The title is too long.")

    next_release(corrections=[replace(RECALL, touches=(INPUTS,), applies=lambda each: each.today is None)])
    monkeypatch.setattr("qualify.signing.verification.verify.attached_dossier", refuse)
    run = cli("verify", STORED / "ilx.pdf", *AUTHOR)
    assert run.status == 3 and "title is too long" in run.out


def test_a_recalled_pass_cannot_be_approved(cli, report, keys, next_release):
    next_release(with_finding("fail"), [RECALL])
    signing = ["sign", report, "--role", "quality", "--key", keys / "quality.p12"]
    refused = cli(*signing, "--decision", "approve")
    assert refused.status == 2 and "fail" in refused.err.lower()
    run = cli(*signing)
    assert run.status == 0 and "acknowledged" in run.out and RECALL.about in run.err


def reworded(text):
    return f"In other words: {text.replace('the ', 'this ')}"


NO_DIFFERENCE = {
    "a passing finding": with_finding("pass"),
    "a warning": with_values({"warnings": lambda old: [{"code": "new", "message": "Of 31 units."}, *old]}),
    "no warnings": with_values({"warnings": []}),
    "a reworded method": with_values({"wear_out.0.method": "maximum likelihood"}),
    "reworded assumptions": with_values({"assumptions": lambda old: list(map(reworded, old))}),
    "reworded conditions": with_values({"tests.0.conditions": reworded}),
}


@pytest.mark.parametrize("what", NO_DIFFERENCE)
def test_what_is_new_or_reworded_is_no_difference(cli, next_release, what):
    next_release(NO_DIFFERENCE[what])
    run = cli("verify", STORED / "ilx.pdf", *AUTHOR, "--json")
    assert (run.status, run.json["differences"]) == (0, [])
    assert run.json["new_warnings"] == (["Of 31 units."] if what == "a warning" else [])


def other_energy(assumptions):
    return [each.replace("0.35 eV", "0.9 eV") for each in assumptions]


def scaled(factor):
    def limits(estimate):
        sides = {
            side: {level: factor * x for level, x in estimate[side].items()} for side in ("lower", "upper")
        }
        return estimate | sides

    return {f"wear_out.0.{key}": limits for key in ("median_life_h", "life_1pct_h", "sigma")}


FORGED = {
    "an estimate": {"wear_out.0.median_life_h.estimate": lambda hours: 1.001 * hours},
    "one simulated limit, a little": {"wear_out.0.median_life_h.lower.90": lambda hours: 1.005 * hours},
    "every simulated limit, by half": scaled(1.5),
    "every limit a little, and a judged value a lot": scaled(1.002) | {"requirements.0.judged_value": 1e7},
    "a limit of next to nothing": {"wear_out.0.sigma.lower.90": 5e-324},
    "a limit left out": {"wear_out.0.life_1pct_h.lower": lambda limits: {"60": limits["60"]}},
    "a judged value": {"requirements.0.judged_value": lambda value: 1.05 * value},
    "the use conditions": {"use": "40 °C and above"},
    "an assumed value": {"assumptions": other_energy},
    "an assumption in other words": {"assumptions": ["Random failures are taken to follow 0.9 eV."]},
    "an exclusion left out": {"exclusions": []},
}


@pytest.mark.parametrize(
    ("what", "version"),
    [*((what, "1.0.0") for what in FORGED), ("a judged value", "0.1"), ("a judged value", "none")],
)
def test_claiming_an_old_version_gains_nothing(keys, evaluating_once, what, version):
    pdf = report_of(EXAMPLES / "ilx", keys, result=with_values(FORGED[what] | {"version": version}))
    found = verify(pdf, trusting_author(keys))
    assert (found.status, found.reproduced) == ("unsound", False)


def test_a_failed_finding_that_is_left_out_is_not_a_new_one(tmp_path, keys):
    def passing(findings):
        return [each for each in findings if each["status"] != "fail"]

    hook = with_values({"findings": passing, "verdict": "pass", "version": "1.0.0"})
    found = verify(make_report(tmp_path, keys, LIFE_DOSSIER, readings=FAILING, result=hook).read_bytes())
    assert (found.status, found.current_verdict) == ("unsound", "fail")


def in_a_new_format(contents):
    manifest = json.loads(contents.attachments["manifest.json"]) | {"format": 2}
    new = {"manifest.json": json.dumps(manifest).encode(), "result.json": b"[]", "more.bin": b"1"}
    return replace(contents, attachments={**contents.attachments, **new})


@pytest.mark.parametrize(
    ("hooks", "verdict"),
    [
        ({"result": with_values({"version": "99.1.0"})}, "pass"),
        ({"result": with_values({"version": "99.1.0", "tests.0.units": 3})}, "pass"),
        ({"result": with_values({"version": "99.1.0"}), "contents": in_a_new_format}, None),
    ],
)
def test_a_later_release_is_named_and_not_countersigned(cli, tmp_path, keys, trust, hooks, verdict):
    report = make_report(tmp_path, keys, THREE_PARTIES, **hooks)
    run = cli("verify", report, *trust)
    assert run.status == 3 and "99.1.0" in run.out.splitlines()[0]
    found = cli("verify", report, "--json").json
    assert (found["later_release"], found["verdict"], found["reproduced"]) == (True, verdict, None)
    before = report.read_bytes()
    run = cli("sign", report, "--role", "quality", "--key", keys / "quality.p12")
    assert (run.status, report.read_bytes()) == (2, before) and "99.1.0" in run.err
    report.write_bytes(before + b"% more\n")
    assert cli("verify", report).status == 1


def test_a_layout_that_the_release_does_not_have_is_unsound(tmp_path, keys, become):
    become(LAYOUT=LAYOUT + 1)
    report = make_report(tmp_path, keys, LIFE_DOSSIER)
    become(LAYOUT=LAYOUT)
    assert "has no layout" in verify(report.read_bytes()).problems[0]


def with_result_json(change):
    def changed(contents):
        data = json.loads(contents.attachments["result.json"])
        change(data)
        return replace(
            contents, attachments={**contents.attachments, "result.json": json.dumps(data).encode()}
        )

    return changed


@pytest.mark.parametrize(
    ("parent", "key", "is_new"), [("document", "data_source", False), ("ruleset", "revision", True)]
)
def test_a_key_that_the_release_had_is_missing_and_not_new(keys, parent, key, is_new):
    hooks = {
        "result": with_values({"version": "1.0.0"}),
        "contents": with_result_json(lambda data: data[parent].pop(key)),
    }
    assert verify(report_of(EXAMPLES / "ilx", keys, **hooks)).reproduced == is_new


def test_assumptions_that_are_left_out_or_reworded_are_shown(cli, tmp_path, keys):
    changes = {"version": "1.0.0", "assumptions": [], "warnings.0.message": "Nothing of concern."}
    (tmp_path / "report.pdf").write_bytes(report_of(EXAMPLES / "ilx", keys, result=with_values(changes)))
    shown = cli("verify", tmp_path / "report.pdf").out
    assert "activation energy 0.35 eV" in shown and "times as long as the test" in shown


@pytest.mark.parametrize(
    ("unit", "status"), [("B", "sound"), ("C", "unsound"), ("retested: good", "unsound")]
)
def test_the_worst_unit_may_be_any_that_ties(tmp_path, keys, unit, status):
    def renamed(findings):
        return [each | {"worst_unit": unit} if each["worst_unit"] == "A" else each for each in findings]

    readings = "unit,time (h),Ith (mA)\nA,0,30\nA,1000,33\nB,0,40\nB,1000,44\nC,0,30\nC,1000,31\n"
    report = make_report(
        tmp_path, keys, LIFE_DOSSIER, readings=readings, result=with_values({"findings": renamed})
    )
    assert verify(report.read_bytes(), trusting_author(keys)).status == status


@pytest.mark.parametrize("changes", [{"verdict": "pass"}, {"waivers": []}, {"device.part_number": "Another"}])
def test_without_its_data_a_result_is_still_held_to_its_dossier(tmp_path, keys, changes):
    hooks = {"readings": FAILING, "withholds_data": True}
    assert verify(make_report(tmp_path, keys, LIFE_DOSSIER, **hooks).read_bytes()).status == "unconfirmed"
    forged = make_report(tmp_path, keys, LIFE_DOSSIER, result=with_values(changes), **hooks)
    assert verify(forged.read_bytes()).status == "unsound"


@pytest.fixture
def stricter_revision(tmp_path_factory, monkeypatch):
    """Return a function that ships a revision of the IEC ruleset in which a threshold may rise 1 %."""

    def ship():
        folder = tmp_path_factory.mktemp("shipped") / "rulesets"
        shutil.copytree(ROOT / "rulesets", folder)
        newest = folder / "iec-tr-62572-2.yaml"
        revision = newest_revision("iec-tr-62572-2")
        (folder / "superseded").mkdir(exist_ok=True)
        shutil.copyfile(newest, folder / f"superseded/iec-tr-62572-2@{revision}.yaml")
        newest.write_text(newest.read_text("utf-8").replace("increase: 50 %", "increase: 1 %"), "utf-8")
        monkeypatch.setattr("qualify.read.rulesets.load.shipped", lambda _: folder)

    return ship


def test_a_report_is_recomputed_with_the_revision_that_it_carries(
    tmp_path, keys, stricter_revision, next_release
):
    pdf = make_report(tmp_path, keys, LIFE_DOSSIER, readings=GOOD).read_bytes()
    stricter_revision()
    next_release()
    found = verify(pdf, trusting_author(keys))
    assert (found.status, found.verdict, found.current_verdict) == ("sound", "pass", "fail")
    assert "That gives the verdict FAIL" in found.notes[0]
    next_release(corrections=[replace(RECALL, touches=(RULESET_REVISION,), applies=lambda _: True)])
    found = verify(pdf, trusting_author(keys))
    assert (found.status, found.reproduced, found.corrections[0].id) == ("unconfirmed", True, RECALL.id)


def test_a_stored_overlay_keeps_the_revision_of_its_base(cli, stricter_revision):
    stricter_revision()
    run = cli("verify", STORED / "customer-specification.pdf", *AUTHOR, "--json")
    assert (run.status, run.json["ruleset_revision"]) == (0, 1)


@pytest.mark.parametrize("correction", CORRECTIONS, ids=lambda each: each.id)
def test_each_correction_is_in_the_docs_and_in_this_release(correction):
    docs = (ROOT / "docs/corrections.md").read_text("utf-8")
    assert f"| `{correction.id}` | {correction.version} | {correction.about} | {correction.advice} |" in docs
    assert not is_before(qualify.__version__, correction.version)
