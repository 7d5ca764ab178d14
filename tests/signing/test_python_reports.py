"""Writing and verifying reports from Python, and the functions that the workbench shares."""

import asyncio
import re
import shutil

import pytest

import qualify
from qualify.output import create_files
from qualify.signing.countersigning import UnsoundError, prepare_countersignature
from qualify.signing.credentials.keygen import generate_key
from tests.signing.reports import FAILING
from tests.support import EXAMPLES, GOOD, ROOT


def test_the_example_of_the_manual_runs_in_a_notebook(tmp_path, keys, monkeypatch):
    manual = (ROOT / "docs/commands.md").read_text("utf-8")
    (example,) = [code for code in re.findall(r"```python\n(.*?)```", manual, re.S) if "write_report" in code]
    shutil.copytree(EXAMPLES / "ilx", tmp_path / "ilx")
    for suffix in (".p12", ".crt"):
        shutil.copy(keys / f"author{suffix}", tmp_path / f"maker{suffix}")
    monkeypatch.chdir(tmp_path)
    names = {}

    async def cell():  # a notebook runs each cell inside its event loop
        exec(example, names)

    asyncio.run(cell())
    assert names["result"] == qualify.evaluate("ilx")
    assert isinstance(names["found"], qualify.Verification)
    assert names["found"].status == "sound"


def test_verifying_answers_as_the_command_does(cli, certified, keys):
    printed = cli("verify", certified, "--trust", keys / "author.crt", "--json").json
    assert qualify.verify_report(certified, trust=keys / "author.crt").model_dump(mode="json") == printed


def test_trust_is_for_any_role_or_for_one(certified, keys):
    def is_trusted(trust):
        return qualify.verify_report(certified, trust=trust).signatures[0].trusted

    assert is_trusted([keys / "quality.crt", str(keys / "author.crt")])
    assert not is_trusted({"quality": keys / "author.crt"})
    assert not is_trusted({})
    with pytest.raises(qualify.InputError, match=r'^trust: .* no role "autor". Did you mean "author"'):
        is_trusted({"autor": keys / "author.crt"})


def test_an_altered_report_is_unsound_and_cannot_be_countersigned(report):
    report.write_bytes(report.read_bytes().replace(b"/Type /Page", b"/Type /Pagf", 1))
    assert qualify.verify_report(report).status == "unsound"
    with pytest.raises(UnsoundError, match="not a sound report"):
        prepare_countersignature(report.read_bytes(), "report.pdf", role="quality")


def test_a_report_is_replaced_only_when_asked(write, report, keys):
    dossier = write({"r.csv": FAILING})
    before = report.read_bytes()
    with pytest.raises(qualify.InputError, match="overwrite=True"):
        qualify.write_report(dossier, report, key=keys / "author.p12")
    with pytest.raises(qualify.InputError, match=r"must end in \.pdf"):
        qualify.write_report(dossier, dossier, key=keys / "author.p12", overwrite=True)
    assert report.read_bytes() == before

    result = qualify.write_report(
        dossier, report, key=keys / "author.p12", overwrite=True, withhold_data=True
    )
    assert result.verdict == "fail"
    assert qualify.verify_report(report).withheld == ["r.csv"]
    assert qualify.verify_report(report, trust=keys / "author.crt", data=dossier.parent).status == "sound"


def test_the_passphrase_comes_from_the_caller_alone(write, tmp_path, monkeypatch):
    dossier = write({"r.csv": GOOD})
    key = tmp_path / "key.p12"
    report = tmp_path / "report.pdf"
    generate_key(key, "Maker", "sesame")
    monkeypatch.setenv("QUALIFY_KEY_PASSWORD", "sesame")
    for passphrase, message in ((None, "Give its passphrase"), ("barley", "passphrase is wrong")):
        with pytest.raises(qualify.InputError, match=message):
            qualify.write_report(dossier, report, key=key, passphrase=passphrase)
    assert not report.exists()
    qualify.write_report(dossier, report, key=key, passphrase="sesame")
    assert qualify.verify_report(report).signatures[0].signer == "Maker"


def test_only_the_command_line_names_its_flags(cli, failing, keys):
    with pytest.raises(qualify.InputError, match=r"cannot be approved\. Acknowledge or reject it\.$"):
        prepare_countersignature(failing.read_bytes(), "report.pdf", role="quality", decision="approved")
    run = cli("sign", failing, "--role", "quality", "--key", keys / "quality.p12", "--decision", "approve")
    assert run.err.endswith("cannot be approved. Use --decision acknowledge or reject.\n")


def test_new_files_are_written_all_or_none(tmp_path):
    (tmp_path / "taken").write_bytes(b"signed")
    with pytest.raises(qualify.InputError, match="exists already"):
        create_files({tmp_path / "free": b"new", tmp_path / "taken": b"new"})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"taken": b"signed"}
