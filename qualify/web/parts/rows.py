"""One dossier or report as a row: its verdict, its key figures and who has yet to sign."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from qualify.document.tables.batch import KeyFigures, key_figures, row_of
from qualify.errors import InputError
from qualify.schema.result.result import Result
from qualify.signing.verification.verification import Verification
from qualify.web.check import CheckedReport, NoReportError, checked, headline, later_copies
from qualify.web.dossiers import Basis, OpenDossier, open_dossier
from qualify.web.parts.listing import is_pdf


@dataclass(frozen=True, kw_only=True)
class PartRow:
    name: str
    is_report: bool
    tone: str
    """As the macro `badge` takes it."""
    state: str
    remark: str = ""
    part_number: str = ""
    title: str = ""
    figures: KeyFigures | None = None
    """Only those that this computer has computed from the data."""
    open_roles: list[str] = field(default_factory=list)
    signing_note: str = ""
    has_page: bool = True


# An evaluation is too large to keep for each dossier, but its row is not.
_dossier_rows: dict[Path, tuple[Basis, PartRow]] = {}


def _with_result(row: PartRow, result: Result) -> PartRow:
    figures = key_figures(row_of(row.name, result, previous_verdict=None))
    return replace(row, part_number=result.device.part_number, title=result.title, figures=figures)


def _evaluated_row(dossier: OpenDossier) -> tuple[Basis, PartRow] | None:
    path = dossier.folder.path(dossier.name)
    if path in _dossier_rows and _dossier_rows[path][0].holds_for(dossier.open_files()[0]):
        return _dossier_rows[path]
    if isinstance(dossier.outcome, InputError):
        return None
    result = dossier.outcome.evaluation.result
    row = PartRow(
        name=dossier.name,
        is_report=False,
        tone=result.verdict,
        state=result.verdict.upper(),
        open_roles=result.sign_off,
    )
    _dossier_rows[path] = dossier.outcome.files.basis, _with_result(row, result)
    return _dossier_rows[path]


def _reports_of(dossier: OpenDossier, basis: Basis) -> list[CheckedReport]:
    """Return the reports beside a dossier that were made of its files as they are now."""
    reports = []
    for name in dossier.folder.pdfs_in(dossier.home):
        with suppress(InputError):
            reports.append(checked(name))
    digests = set(basis.digests.values())
    return [
        each for each in reports if each.result and {file.sha256 for file in each.result.files} == digests
    ]


def _dossier_row(name: str) -> PartRow:
    dossier = open_dossier(name)
    evaluated = _evaluated_row(dossier)
    if evaluated is None:
        remark = "It has open questions, or input that cannot be read."
        return PartRow(name=name, is_report=False, tone="none", state="No verdict yet", remark=remark)
    basis, row = evaluated
    if reports := _reports_of(dossier, basis):
        latest = max(reports, key=lambda each: len(each.verification.signatures))
        return replace(row, open_roles=[], signing_note=f"See its report, {Path(latest.name).name}")
    return row


def _signatures_so_far(found: Verification) -> str:
    decisions = [f"{each.decision.capitalize()} as {each.role}." for each in found.signatures[1:]]
    if not found.open_roles:
        decisions.insert(0, "All have signed.")
    return " ".join(decisions)


def _report_row(name: str) -> PartRow:
    report = checked(name)
    found = report.verification
    said = headline(found, report.result)
    row = PartRow(name=name, is_report=True, tone=said.tone, state="Not confirmed", remark=said.heading)
    if found.status == "unsound":
        return replace(row, state="Unsound")
    if report.result is None or found.later_release:
        return row
    row = _with_result(row, report.result)
    row = replace(row, open_roles=found.open_roles, signing_note=_signatures_so_far(found))
    if copies := later_copies(report):
        latest = max(copies, key=lambda each: len(each.verification.signatures))
        row = replace(row, open_roles=[], signing_note=f"See the later copy, {Path(latest.name).name}")
    if not (found.reproduced and found.pages_match) or found.corrections:
        return replace(row, figures=None)
    if any(each.decision == "rejected" for each in found.signatures):
        return replace(row, state=f"{report.result.verdict.upper()}, rejected")
    if found.current_verdict and found.current_verdict != found.verdict:  # under its rules' newest revision
        return replace(row, state=f"Today {found.current_verdict.upper()}", figures=None)
    return replace(row, state=report.result.verdict.upper())


def row_for(name: str) -> PartRow:
    unreadable = PartRow(name=name, is_report=is_pdf(name), tone="none", state="", has_page=False)
    try:
        return _report_row(name) if is_pdf(name) else _dossier_row(name)
    except NoReportError:
        return replace(unreadable, state="No qualify report", remark="Nothing in it can be checked.")
    except InputError as error:
        return replace(unreadable, state="Cannot be read", remark=str(error))
