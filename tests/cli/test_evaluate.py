import csv
import json
import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest

import qualify
from qualify.output import write_files
from tests.support import EXAMPLES, GOOD, LIFE_DOSSIER

ILX = EXAMPLES / "ilx/dossier.yaml"


@pytest.fixture
def parts(write, tmp_path):
    """A folder with a dossier that passes, one that is broken, and one that fails."""
    device = LIFE_DOSSIER["device"] | {"part_number": "=cmd|x"}
    for name, readings in (
        ("a", GOOD),
        ("b", GOOD.replace("11", "OPEN")),
        ("c", GOOD.replace("11", "19.9").replace("31", "50")),
    ):
        (tmp_path / "parts" / name).mkdir(parents=True)
        write({f"parts/{name}/r.csv": readings}, device=device).rename(
            tmp_path / "parts" / name / "dossier.yaml"
        )
    return tmp_path / "parts"


def test_the_json_is_the_python_result(cli):
    assert cli("evaluate", ILX, "--json").json == qualify.evaluate(ILX).model_dump(mode="json")


def test_the_summary(cli):
    run = cli("evaluate", ILX)
    assert run.status == 0 and run.out.startswith("PASS") and "68,600 h" in run.out


@pytest.mark.parametrize("command", [["evaluate", "--junit", "out/x.xml"], ["run", "-o", "out"]])
def test_bad_input_writes_nothing(cli, parts, monkeypatch, command):
    monkeypatch.chdir(parts)
    run = cli(*command, "b/dossier.yaml")
    assert (run.status, run.out, (parts / "out").exists()) == (2, "", False)
    assert 'r.csv, line 3, column "Ith (mA)": "OPEN" is not a number.' in run.err


def test_files_are_written_all_or_none(tmp_path):
    (tmp_path / "old").write_text("old")
    with pytest.raises(qualify.InputError, match="cannot be written"):
        write_files({tmp_path / "old": b"new", tmp_path / "old/inner": b"new"})
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old", "old")]


def test_one_bad_dossier_does_not_stop_the_rest(cli, parts, tmp_path):
    run = cli("evaluate", parts, "--json", "--csv", tmp_path / "all.csv", "--junit", tmp_path / "all.xml")
    assert run.status == 2 and "OPEN" in run.err
    assert [json.loads(line).get("verdict") for line in run.out.splitlines()] == ["pass", None, "fail"]
    rows = list(csv.DictReader((tmp_path / "all.csv").read_text("utf-8-sig").splitlines(keepends=True)))
    assert [(row["verdict"], row["part_number"]) for row in rows] == [
        ("pass", "'=cmd|x"),
        ("bad input", ""),
        ("fail", "'=cmd|x"),
    ]
    suites = ElementTree.parse(tmp_path / "all.xml").getroot()
    assert [(suite.get("failures"), suite.get("errors")) for suite in suites] == [
        ("0", "0"),
        ("0", "1"),
        ("2", "0"),
    ]


def test_the_worst_verdict_is_the_exit_status(cli, parts, write):
    incomplete = write({"r.csv": GOOD}, waivers=None)
    assert [
        cli("evaluate", parts / "a", *more).status for more in ([], [incomplete], [incomplete, parts / "c"])
    ] == [0, 3, 1]


def test_another_ruleset_shows_which_verdicts_change(cli, parts):
    (parts / "c/r.csv").write_text(GOOD.replace("11", "16"))
    run = cli("evaluate", parts / "a", parts / "c", "--ruleset", "telcordia-style")
    assert run.status == 1 and "Verdicts that change: 1." in run.out


def verdicts(parts, executor):
    found = qualify.evaluate_many(sorted(parts.iterdir()), executor=executor, ruleset="iec-tr-62572-2")
    return [
        (path.name, qualify.InputError if isinstance(outcome, qualify.InputError) else outcome.verdict)
        for path, outcome in found
    ]


def test_any_executor(parts):
    from distributed import Client, LocalCluster

    wanted = [("a", "pass"), ("b", qualify.InputError), ("c", "fail")]
    with ThreadPoolExecutor(2) as threads:
        assert verdicts(parts, threads) == wanted
    with (
        LocalCluster(
            n_workers=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as client,
    ):
        assert verdicts(parts, client.get_executor(pure=False)) == wanted


def test_ctrl_c_leaves_no_file(tmp_path):
    for number in range(150):
        shutil.copytree(EXAMPLES / "ilx", tmp_path / f"parts/{number}")
    command = [
        sys.executable,
        "-m",
        "qualify",
        "evaluate",
        tmp_path / "parts",
        "--json",
        "--csv",
        tmp_path / "all.csv",
    ]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.readline()
        os.killpg(process.pid, signal.SIGINT)
        errors = process.communicate(timeout=60)[1]
    assert (process.returncode, b"Traceback" in errors, [path.name for path in tmp_path.iterdir()]) == (
        130,
        False,
        ["parts"],
    )


def test_a_progress_bar_on_a_terminal_and_none_in_a_pipe(parts):
    pty = pytest.importorskip("pty")
    command = [sys.executable, "-m", "qualify", "evaluate", str(parts / "a"), str(parts / "c")]
    piped = subprocess.run(command, capture_output=True, check=False)
    assert b"Evaluating" not in piped.stdout + piped.stderr
    ours, theirs = pty.openpty()
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=os.environ | {"TERM": "xterm"}):
        os.close(theirs)
        shown = b""
        while b"1 pass, 1 fail" not in shown:
            shown += os.read(ours, 4096)
    os.close(ours)
    assert b"Evaluating" in shown


def test_a_trial_ruleset_and_an_empty_folder_stop_nothing(cli, tmp_path):
    run = cli("evaluate", EXAMPLES / "cooled-module", tmp_path, "--ruleset", "telcordia-style", "--json")
    assert [json.loads(line).get("verdict") for line in run.out.splitlines()] == ["incomplete", None]
