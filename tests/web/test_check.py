"""Dropping a supplier's report in, and what is said of it in each state."""

import shutil
from dataclasses import replace

import pytest

from tests.signing.reports import with_values
from tests.web.checking import (
    FORMAT_1,
    confirm,
    digest,
    headline,
    made_report,
    passing_report,
    section,
    signed_as,
    tab,
    uploaded,
    words,
)


def test_a_report_never_replaces_a_file_and_the_same_one_just_opens(client, folder, keys):
    pdf = passing_report(keys)
    (folder / "report.pdf").write_bytes(b"something else")
    for name in ("../report.pdf", "again.pdf"):
        answer = client.post("/signed", data={"files": uploaded({name: pdf})})
        assert answer.location == "/signed/check/report%20(2).pdf"
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == {
        "report.pdf": b"something else",
        "report (2).pdf": pdf,
    }


def test_another_pdf_is_not_kept(client, folder):
    answer = client.post("/signed", data={"files": uploaded({"invoice.pdf": b"%PDF-1.4 an invoice"})})
    assert answer.status_code == 422 and "invoice.pdf is not a signed qualify report" in answer.text
    assert list(folder.iterdir()) == []


def test_the_headline_is_green_only_when_all_have_signed_and_are_trusted(client, folder, keys):
    pdf = passing_report(keys)
    (folder / "report.pdf").write_bytes(pdf)
    answer = tab(client, "check")
    assert headline(answer)[0] == "open"
    assert "Someone who gives the name “Test author”, as author" in section(answer, "signers")
    assert "quality, customer" in section(answer, "open-roles")
    assert "--trust" not in answer.text
    confirm(client, pdf, "author")
    assert headline(tab(client, "check"))[0] == "none"

    for role in ("quality", "customer"):
        pdf = signed_as(pdf, keys / f"{role}.p12", role)
    (folder / "report.pdf").write_bytes(pdf)
    confirm(client, pdf, "quality")
    assert headline(tab(client, "check"))[0] == "open"
    confirm(client, pdf, "customer")
    tone, text = headline(tab(client, "check"))
    assert tone == "good" and "PASS" in text and "waivers" in text
    assert "ask the supplier to add your role" in tab(client, "decide").text


def test_a_change_on_disk_is_verified_anew_behind_a_sign_of_progress(client, folder, keys):
    pdf = passing_report(keys)
    (folder / "report.pdf").write_bytes(pdf)
    assert "PASS" in tab(client, "check").text
    (folder / "report.pdf").write_bytes(pdf + b"% added later\n")
    assert 'data-load="/signed/check/report.pdf?"' in client.get("/signed/check/report.pdf").text
    for which in ("check", "read", "try", "decide"):
        answer = tab(client, which, shown=digest(pdf))
        assert headline(answer)[0] == "bad" and "changed while you were reading" in answer.text
        assert "PASS" not in answer.text and "<form" not in answer.text
    assert tab(client, "file", shown=digest(pdf)).status_code == 422


@pytest.mark.parametrize(
    ("hook", "reason"),
    [("result", "do not follow from its own data"), ("shown", "contradicts what it carries")],
)
def test_a_forgery_shows_no_verdict_and_its_signer_cannot_be_confirmed(
    client, folder, tmp_path, keys, hook, reason
):
    pdf = made_report(tmp_path, keys, **{hook: with_values({"tests.0.units": 200})})
    (folder / "report.pdf").write_bytes(pdf)
    answer = tab(client, "read")
    assert headline(answer)[0] == "bad" and reason in headline(answer)[1]
    assert "PASS" not in answer.text
    assert confirm(client, pdf, "author").status_code == 422


def test_a_rejection_leads_and_the_earlier_file_points_to_it(client, folder, keys):
    pdf = passing_report(keys)
    rejected = signed_as(pdf, keys / "quality.p12", "quality", "rejected", "<b>Lot 7</b>")
    (folder / "report.pdf").write_bytes(pdf)
    (folder / "later.pdf").write_bytes(rejected)
    (folder / "tampered.pdf").write_bytes(rejected + b"% more\n")
    answer = tab(client, "check", "later.pdf")
    assert headline(answer)[0] == "bad" and headline(answer)[1].startswith("Rejected")
    assert "&lt;b&gt;Lot 7" in answer.text
    earlier = tab(client, "check").text
    assert "later.pdf : Rejected as quality" in words(earlier) and "tampered.pdf" not in earlier


def test_a_later_release_is_neither_shown_nor_signed(client, folder, tmp_path, keys):
    def later(contents):
        manifest = contents.manifest.model_copy(update={"versions": {"qualify": "99.0.0"}})
        attachments = {**contents.attachments, "manifest.json": manifest.model_dump_json().encode()}
        return replace(contents, manifest=manifest, attachments=attachments)

    (folder / "report.pdf").write_bytes(made_report(tmp_path, keys, contents=later))
    for which in ("read", "decide"):
        answer = tab(client, which)
        assert "99.0.0" in headline(answer)[1]
        assert "PASS" not in answer.text and "<form" not in answer.text


def test_the_signed_document_comes_after_what_could_turn_it(client, folder, keys):
    pdf = passing_report(keys)
    (folder / "report.pdf").write_bytes(pdf)
    answer = tab(client, "read")
    first = section(answer, "first")
    assert "Not measured." in first and "The prediction of life and failure rate" in first
    assert answer.text.index('id="first"') < answer.text.index("This is the signed document")
    assert "31" in words(tab(client, "readings", shown=digest(pdf), test="life", unit="B").text)
    assert tab(client, "file", shown=digest(pdf)).data == pdf


def test_withheld_data_are_taken_by_their_hash(client, folder):
    shutil.copy(FORMAT_1 / "withheld.pdf", folder / "report.pdf")
    data = (FORMAT_1 / "overlay" / "life.csv").read_bytes()
    assert "withheld" in headline(tab(client, "check"))[1]
    claimed = tab(client, "read").text
    assert "Claims PASS" in claimed and "doc-good" not in claimed
    assert "cannot be tried" in tab(client, "try", temperature="50").text

    wrong = client.post("/signed/data/report.pdf", data={"files": uploaded({"life.csv": data + b"\n"})})
    assert wrong.status_code == 422 and [path.name for path in folder.iterdir()] == ["report.pdf"]
    client.post("/signed/data/report.pdf", data={"files": uploaded({"renamed.txt": data})})
    assert "the data files that you supplied" in section(tab(client, "check"), "recomputes")
    redrawn = tab(client, "read")
    assert "These are not the signed pages" in redrawn.text and "Certified by" not in redrawn.text
    assert "Departures from" in section(redrawn, "first")

    (folder / "withheld data" / "renamed.txt").write_bytes(data.replace(b"1", b"2"))
    assert "withheld" in headline(tab(client, "check"))[1]


@pytest.mark.parametrize(
    ("name", "today"),
    [
        ("device-limit-at-70-c", "today it is FAIL"),
        ("one-hour-at-room-temperature", "today it is INCOMPLETE"),
        ("formulas-never-calculated", "refuses these data"),
    ],
)
def test_a_pass_that_was_corrected_since_is_nowhere_shown_as_one(client, folder, name, today):
    shutil.copy(FORMAT_1 / "wrong-passes" / f"{name}.pdf", folder / "report.pdf")
    answer = tab(client, "read")
    assert headline(answer)[0] == "bad" and today in headline(answer)[1]
    assert "doc-banner doc-good" not in answer.text and "This is the signed document" not in answer.text
