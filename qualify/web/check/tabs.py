"""What the tabs of a report share, and the two that only show it."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from flask import render_template, request
from flask.typing import ResponseReturnValue

from qualify.document.tables.unit_readings import unit_readings
from qualify.errors import InputError
from qualify.render.html import blocks_html, document_html
from qualify.signing.verification.answers import page_ranges
from qualify.web.check.checking import CheckedReport, checked, checked_as_shown, is_quick, later_copies
from qualify.web.check.headline import headline
from qualify.web.check.reading import reading_of, what_could_turn_it
from qualify.web.check.side_by_side import side_by_side
from qualify.web.check.today import can_be_evaluated, todays_evaluation
from qualify.web.check.trusting import signers_of
from qualify.web.folder import digest_of
from qualify.web.live import is_live, outdated


def report_tab(view: Callable[[CheckedReport], ResponseReturnValue]) -> Callable[[str], ResponseReturnValue]:
    """Give a view the verified report. While that takes time, the page shows progress."""

    @wraps(view)
    def by_name(name: str) -> ResponseReturnValue:
        if not (is_live() or is_quick(name)):
            return render_template("check/waiting.html", name=name)
        return view(checked(name))

    return by_name


def _state_of(report: CheckedReport, copies: list[CheckedReport]) -> str:
    """It changes with the file, the trust in its signers, its withheld data and its later copies."""
    state = [report.digest, report.verification.model_dump_json(), *(each.digest for each in copies)]
    return digest_of(ascii(state).encode())


def changes(name: str) -> str:
    """An open page asks this whenever the user comes back to it."""
    try:
        report = checked(name)
    except InputError as error:
        return outdated(str(error))
    if _state_of(report, later_copies(report)) == request.args["state"]:
        return ""
    return outdated(f"{name}, a file beside it, or whom you trust was changed outside this page.")


def tab_page(template: str, report: CheckedReport, **values: Any) -> str:
    copies = later_copies(report)
    return render_template(
        f"check/{template}",
        report=report,
        found=report.verification,
        headline=headline(report.verification, report.result),
        later_copies=copies,
        state=_state_of(report, copies),
        has_changed=request.args.get("shown", report.digest) != report.digest,
        **values,
    )


def answers_page(report: CheckedReport, *, data_error: str = "") -> str:
    return tab_page(
        "answers.html",
        report,
        signers=signers_of(report),
        pages_not_compared=page_ranges(report.verification.pages_not_compared),
        data_error=data_error,
    )


@report_tab
def page(report: CheckedReport) -> str:
    return answers_page(report)


@report_tab
def document(report: CheckedReport) -> str:
    if not report.can_be_read:
        return answers_page(report)
    reading = reading_of(report)
    corrected_rows = []
    if reading.source == "corrected":
        corrected_rows = side_by_side(report.contents.result, reading.result)
    first_blocks = what_could_turn_it(report, reading)
    return tab_page(
        "document.html",
        report,
        reading=reading,
        corrected_rows=corrected_rows,
        to_read_first=blocks_html(first_blocks, heading_level=3) if first_blocks else "",
        whole=document_html(reading.document, heading_level=3),
        has_readings=can_be_evaluated(report),
    )


def readings(name: str) -> str:
    evaluation = todays_evaluation(checked_as_shown(name))
    table = unit_readings(evaluation, test=request.args["test"], serial=request.args["unit"])
    return render_template(
        "preview/readings.html", table=table and blocks_html([table], heading_level=3), has_changed=False
    )
