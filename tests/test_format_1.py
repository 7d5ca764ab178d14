"""Files stored with the first release. If one of these tests fails, mend the product and not the file."""

import json

import pytest

import qualify
from qualify.engine.evaluate import evaluate
from qualify.read.dossier import read_dossier
from qualify.read.files import open_folder
from qualify.read.rulesets.load import built_in
from tests.support import ROOT

STORED = ROOT / "tests" / "format_1"
SIGNERS = {
    "module.pdf": ["author", "quality", "customer"],
    "ilx.pdf": ["author"],
    "cross-step.pdf": ["author"],
    "customer-specification.pdf": ["author"],
    "logo-letter-chinese.pdf": ["author"],
}
WRONG_PASSES = sorted(path.name for path in (STORED / "wrong-passes").iterdir())
RECALLED = {
    "device-limit-at-70-c.pdf": ("device-limit", "fail"),
    "one-hour-at-room-temperature.pdf": ("floors", "incomplete"),
    "use-harsher-than-test.pdf": ("harsher-use-random", "incomplete"),
    "status-says-dead.pdf": ("unread-columns", "incomplete"),
    "waived-fibre-power.pdf": ("unread-columns", "incomplete"),
    "formulas-never-calculated.pdf": ("formula-cells", None),
    "accelerating-drift.pdf": ("untested-path", "fail"),
}
"""For each wrong pass that has been corrected: the correction's id, and today's verdict, if it is read."""
RULESETS = {
    "iec-tr-62572-2": "faa41ab611ab46aa2aac6b922ad15bdd4ff873b8945dc6034a3a0b1500d23dc0",
    "telcordia-style": "ebfd94646276556ce95e09b172dde23473114cd0cda63df784b77c1657b0e379",
    "vcsel-methodology": "1ce511dbec2c105dcf4c7a9c9e0ff528240a531d4368dc9cd72e676e044801e9",
}


def trusting(roles):
    return [f"--trust={role}={STORED / 'keys' / role}.crt" for role in roles]


@pytest.mark.parametrize("name", [name for name in SIGNERS if name != "module.pdf"])
def test_a_stored_report_verifies(cli, name):
    run = cli("verify", STORED / name, *trusting(SIGNERS[name]), "--json")
    assert (run.status, run.json["reproduced"], run.json["pages_match"]) == (0, True, True), run.out
    assert [each["role"] for each in run.json["signatures"]] == SIGNERS[name]
    assert (run.json["differences"], run.json["pages_not_compared"][0]) == ([], 2)


def test_the_module_whose_cooler_drifts_is_corrected(cli):
    run = cli("verify", STORED / "module.pdf", *trusting(SIGNERS["module.pdf"]), "--json")
    assert (run.status, run.json["pages_match"], run.json["current_verdict"]) == (3, True, "incomplete")
    assert [each["role"] for each in run.json["signatures"]] == SIGNERS["module.pdf"]
    assert {each["correction"] for each in run.json["differences"]} == {"unmodelled-drift"}


def test_a_stored_failure_still_fails_and_waits_for_its_signers(cli):
    found = cli("verify", STORED / "cooled-module-failing.pdf", *trusting(["author"]), "--json").json
    assert (found["verdict"], found["current_verdict"], found["pages_match"]) == ("fail", "fail", True)
    assert {each["correction"] for each in found["differences"]} == {"unmodelled-drift"}
    assert found["open_roles"] == ["quality", "customer"]


def test_a_stored_report_without_its_data(cli):
    verifying = ["verify", STORED / "withheld.pdf", *trusting(["author"])]
    assert cli(*verifying).status == 3
    assert cli(*verifying, "--data", STORED / "overlay").status == 0


@pytest.mark.parametrize("name", WRONG_PASSES)
def test_a_wrong_pass_is_sound_until_it_is_recalled_and_never_forged(cli, name):
    run = cli("verify", STORED / "wrong-passes" / name, *trusting(["author"]), "--json")
    correction, verdict = RECALLED.get(name, (None, "pass"))
    assert (run.status, run.json["current_verdict"]) == (3 if correction else 0, verdict), run.out
    assert [each["id"] for each in run.json["corrections"]] == ([correction] if correction else [])


@pytest.mark.parametrize(
    ("correction", "verdict", "current_verdict"),
    [
        ("random-stream", "pass", "pass"),
        ("tied-reruns", "fail", "pass"),
        ("constant-rate", "pass", "pass"),
        ("no-failures", "incomplete", "pass"),
        ("gap-rule", "incomplete", "incomplete"),
        ("bunched-deaths", "pass", "incomplete"),
        ("early-failures", "pass", "incomplete"),
        ("falling-rate", "pass", "incomplete"),
        ("reverse-bias-column", "pass", "pass"),
        ("life-table-columns", "pass", "fail"),
        ("stress-columns", "pass", "pass"),
        ("no-lasers", "pass", "pass"),
        ("doubtful-labels", "pass", "incomplete"),
        ("uncounted-failures", "pass", "incomplete"),
        ("extra-tests", "pass", "fail"),
    ],
)
def test_a_corrected_figure_is_no_forgery(cli, correction, verdict, current_verdict):
    run = cli("verify", STORED / "corrected" / f"{correction}.pdf", *trusting(["author"]), "--json")
    assert (run.status, run.json["pages_match"]) == (3, True)
    assert (run.json["verdict"], run.json["current_verdict"]) == (verdict, current_verdict)
    assert [each["id"] for each in run.json["corrections"]] == [correction]
    assert {each["correction"] for each in run.json["differences"]} == {correction}


@pytest.mark.parametrize("name", ["passed-over-cells.pdf", "passed-over-cells-of-a-sheet.pdf"])
def test_a_refusal_for_cells_that_were_not_read_is_no_forgery(cli, name):
    run = cli("verify", STORED / "corrected" / name, *trusting(["author"]), "--json")
    assert (run.status, [each["id"] for each in run.json["corrections"]]) == (3, ["passed-over-cells"])


@pytest.mark.parametrize(
    ("name", "answer"), [("figure.pdf", "reproduced"), ("first-page.pdf", "pages_match")]
)
def test_a_stored_forgery_is_unsound(cli, name, answer):
    run = cli("verify", STORED / "forged" / name, *trusting(["author"]), "--json")
    assert (run.status, run.json[answer], run.json["corrections"]) == (1, False, [])


@pytest.mark.parametrize("name", SIGNERS)
def test_its_dossier_runs_and_its_result_opens_whole(cli, tmp_path, name):
    assert cli("extract", STORED / name, "-o", tmp_path / "out").status == 0
    text = (tmp_path / "out" / "result.json").read_text(encoding="utf-8")
    opened = qualify.Result.model_validate_json(text)
    assert opened.model_dump(mode="json", exclude_unset=True) == json.loads(text)
    assert opened.verdict == ("informative" if name == "cross-step.pdf" else "pass")
    today = "incomplete" if name == "module.pdf" else opened.verdict
    assert qualify.evaluate(tmp_path / "out").verdict == today


def test_a_stored_overlay_gives_the_stored_result():
    stored = qualify.Result.model_validate_json((STORED / "overlay" / "result.json").read_bytes())
    assert qualify.evaluate(STORED / "overlay").verdict == stored.verdict
    files, name = open_folder(STORED / "overlay", None)
    found = evaluate(read_dossier(files, name, revision=1)).result
    assert (found.verdict, found.ruleset.sha256) == (stored.verdict, stored.ruleset.sha256)
    assert [(each.rule, each.status, each.margin) for each in found.findings] == [
        (each.rule, each.status, each.margin) for each in stored.findings
    ]


def test_a_stored_key_signs(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("QUALIFY_KEY_PASSWORD", "format-1")
    cli("run", STORED / "overlay", "-o", tmp_path, "--key", STORED / "keys" / "author.p12")
    assert cli("verify", tmp_path / "report.pdf", *trusting(["author"])).status == 0


@pytest.mark.parametrize("name", RULESETS)
def test_a_built_in_ruleset_keeps_its_content(name):
    assert built_in(name, 1).sha256 == RULESETS[name]
