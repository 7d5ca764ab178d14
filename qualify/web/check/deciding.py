"""Countersigning a report. The signed report stays as it is, and the decision goes into a copy beside it."""

from pathlib import PurePosixPath

from flask import request, url_for
from flask.typing import ResponseReturnValue

from qualify.errors import InputError
from qualify.signing.countersigning import Decision, bar_to_approval, prepare_countersignature
from qualify.web.check.checking import CheckedReport, checked_as_shown
from qualify.web.check.tabs import answers_page, report_tab, tab_page
from qualify.web.folder import current_folder, digest_of, plain_file_name
from qualify.web.keys import chosen_signing, telling_of_a_new_key
from qualify.web.live import go_to

_DECISIONS: tuple[Decision, ...] = ("approved", "acknowledged", "rejected")


@report_tab
def decision(report: CheckedReport) -> str:
    if not report.can_be_read:
        return answers_page(report)
    has_just_signed = "signed" in request.args and request.args.get("shown") == report.digest
    return tab_page(
        "decision.html", report, bar=bar_to_approval(report.verification), has_just_signed=has_just_signed
    )


def _chosen_decision() -> Decision:
    for each in _DECISIONS:
        if each == request.form.get("decision"):
            return each
    raise InputError("Choose Approve, Acknowledge or Reject. Nothing was signed.")


def _name_of_copy(name: str, role: str, decided: Decision) -> str:
    original = PurePosixPath(name)
    wanted = original.with_name(plain_file_name(f"{original.stem}, {decided} as {role}.pdf"))
    return current_folder().free_name(wanted.as_posix())


def sign(name: str) -> ResponseReturnValue:
    report = checked_as_shown(name)
    role = request.form.get("role", "")
    if not role:
        raise InputError("Choose the role in which you sign. Nothing was signed.")
    data = None if report.verification.withheld else report.supplied
    countersignature = prepare_countersignature(
        report.pdf, name, role=role, decision=_chosen_decision(), data=data
    )
    signing = chosen_signing()
    with telling_of_a_new_key():
        signed = countersignature.signed(signing, " ".join(request.form.get("comment", "").split()))
        copy = _name_of_copy(name, role, countersignature.decision)
        current_folder().add({copy: signed})
    outcome = "with-codes" if signing.fonts.missing else "yes"
    return go_to(url_for("check.decision", name=copy, shown=digest_of(signed), signed=outcome))
