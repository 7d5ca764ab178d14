"""The tab Sign, and the page of a report that was signed there."""

from pathlib import PurePosixPath

from flask import Blueprint, Response, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qualify.document.overview import overview
from qualify.errors import InputError
from qualify.render.html import blocks_html
from qualify.signing.issuing import prepare_report
from qualify.signing.unlocking import font_warning
from qualify.signing.verification.signers import signer_certificates
from qualify.web.check import CheckedReport, checked
from qualify.web.dossiers import OpenDossier, dossier_as_seen, open_dossier
from qualify.web.issue import roles
from qualify.web.issue.saving import save_report, saved_reports
from qualify.web.keys import certificate_download, chosen_signing, telling_of_a_new_key
from qualify.web.live import go_to, is_live

blueprint = Blueprint("issue", __name__, url_prefix="/issue")


def _tab(dossier: OpenDossier, *, has_changed: bool = False) -> str:
    result = dossier.result
    common = {"dossier": dossier, "has_changed": has_changed, "reports": saved_reports(dossier)}
    if result is None:
        return render_template("issue/page.html", **common)
    summary = overview(result)
    return render_template(
        "issue/page.html",
        **common,
        lines=summary.lines,
        listings=blocks_html(summary.listings, heading_level=3),
        has_room=roles.has_room(result.sign_off),
        usual_roles=roles.usual_roles_missing(result.sign_off),
    )


@blueprint.get("/dossier/<path:name>")
def page(name: str) -> str:
    return _tab(open_dossier(name))


@blueprint.post("/roles/<path:name>")
def change_roles(name: str) -> ResponseReturnValue:
    dossier = dossier_as_seen(name)
    if "remove" in request.form:
        content = roles.without_role(dossier, request.form["remove"])
    else:
        content = roles.with_role(dossier, request.form.get("role", ""))
    saved = dossier.saved(content)
    if is_live():
        return _tab(saved)
    return go_to(url_for(".page", name=name))


@blueprint.post("/sign/<path:name>")
def sign(name: str) -> ResponseReturnValue:
    dossier = open_dossier(name)
    outcome = dossier.outcome
    if isinstance(outcome, InputError) or request.form.get("state") != dossier.digest_with_data:
        return _tab(dossier, has_changed=True), 409
    withholds_data = "withhold_data" in request.form
    unsigned = prepare_report(outcome.evaluation, outcome.files.kept, withholds_data=withholds_data)
    signing = chosen_signing()
    with telling_of_a_new_key():
        report = save_report(dossier, pdf=unsigned.signed(signing), result_json=unsigned.result_json)
    lacks_font = "yes" if font_warning(signing) else None
    return go_to(url_for(".send", name=report, dossier=name, lacks_font=lacks_font))


def _is_as_issued(report: CheckedReport) -> bool:
    """Any other needs the fuller account that a supplier's report gets."""
    found = report.verification
    is_of_this_release = found.report_version == found.verifier_version
    return report.can_be_read and is_of_this_release and len(found.signatures) == 1


@blueprint.get("/send/<path:name>")
def send(name: str) -> ResponseReturnValue:
    """All that it says comes from the saved file, and nothing from the dossier, which may have moved on."""
    report = checked(name)
    if not _is_as_issued(report):
        return go_to(url_for("check.page", name=name))
    return render_template(
        "issue/send.html",
        report=report,
        file_name=PurePosixPath(name).name,
        dossier_name=request.args.get("dossier"),
        lacks_font="lacks_font" in request.args,
    )


@blueprint.get("/certificate/<path:name>")
def certificate(name: str) -> Response:
    report = checked(name)
    if not report.can_be_read:
        raise InputError(f"{name} cannot be relied on, so do not send it. Open it under All parts.")
    author = report.verification.signatures[0]
    return certificate_download(signer_certificates(report.pdf)[author.role])
