"""The customer's own use and requirement on the supplier's data. Nothing is written."""

from dataclasses import dataclass

from flask import request
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from qualify.document import caveats
from qualify.document.model import Block, tidied
from qualify.document.tables.findings import open_findings_table
from qualify.document.tables.requirements import JudgedRow, requirement_row
from qualify.document.unsupported import without_unsupported
from qualify.errors import InputError
from qualify.render.html import blocks_html
from qualify.schema.result.prediction import Status
from qualify.schema.result.result import Result
from qualify.web.check import own_values
from qualify.web.check.checking import CheckedReport
from qualify.web.check.own_values import OwnValues, signed_use, with_own_values
from qualify.web.check.side_by_side import Row, side_by_side
from qualify.web.check.tabs import answers_page, report_tab, tab_page
from qualify.web.check.today import can_be_evaluated, evaluated_with, signed_dossier, todays_evaluation


@dataclass(frozen=True, kw_only=True)
class Trial:
    verdict_before: str
    verdict: str
    requirement: JudgedRow | None
    requirement_status: Status | None
    new_assumptions: list[str]
    """Such as that a test was as harsh as the user's use, in a stress that the test does not state."""
    rows: list[Row]
    open_findings: Markup | None
    remarks: Markup


def _baseline(report: CheckedReport) -> Result:
    """Figures that were corrected since would show the correction as an effect of the user's values."""
    if report.verification.reproduced:
        return report.contents.result
    return todays_evaluation(report).result


def _remarks(result: Result) -> list[Block]:
    return tidied(
        [
            caveats.waivers(result),
            caveats.choices(result),
            caveats.warnings(result),
            caveats.not_shown(result),
            caveats.assumptions(result),
        ]
    )


def _tried(report: CheckedReport, own: OwnValues) -> Trial:
    before = _baseline(report)
    dossier = with_own_values(signed_dossier(report), before, own)
    evaluation = evaluated_with(report, dossier, revision=report.verification.ruleset_revision)
    result = without_unsupported(evaluation.result)
    verdict = result.verdict
    row = None
    status = None
    if own.requirement and result.requirements:
        row = requirement_row(result, result.requirements[-1])
        status = result.requirements[-1].status
    if own.requirement and status in (None, "waived") and verdict != "fail":
        verdict = "incomplete"  # the supplier cannot waive what the customer asks
    open_findings = tidied([open_findings_table(result)])
    return Trial(
        verdict_before=before.verdict.upper(),
        verdict=verdict.upper(),
        requirement=row,
        requirement_status=status,
        new_assumptions=[each for each in result.assumptions if each not in before.assumptions],
        rows=side_by_side(before, result),
        open_findings=blocks_html(open_findings) if open_findings else None,
        remarks=blocks_html(_remarks(result), heading_level=3),
    )


@report_tab
def trial(report: CheckedReport) -> ResponseReturnValue:
    if not report.can_be_read:
        return answers_page(report)
    if not can_be_evaluated(report):
        return tab_page("no_trial.html", report)
    own = own_values.own_values(request.args)
    errors = own.errors
    tried = None
    if not errors and (own.use or own.requirement):
        try:
            tried = _tried(report, own)
        except InputError as error:
            errors = {"all": str(error)}
    elif not errors and "temperature" in request.args:
        errors = {"all": "Enter a condition or a requirement to try."}
    page = tab_page(
        "trial.html",
        report,
        usual_conditions=own_values.USUAL_CONDITIONS,
        other_conditions=own_values.OTHER_CONDITIONS,
        figures=own_values.FIGURES,
        signed_use=signed_use(signed_dossier(report)),
        errors=errors,
        trial=tried,
    )
    return page, 422 if errors else 200
