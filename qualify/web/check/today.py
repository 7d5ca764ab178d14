"""What this release makes of a report's inputs, in memory."""

from qualify.engine.evaluate import Evaluation, evaluate
from qualify.errors import InputError
from qualify.read.dossier import read_dossier
from qualify.read.files import Files
from qualify.web.check.checking import CheckedReport

# Only the last, since it holds its data.
_last: dict[str, Evaluation] = {}


def evaluated_with(report: CheckedReport, dossier: bytes, *, revision: int | None) -> Evaluation:
    """`revision` is that of the built-in ruleset; None for the newest."""
    name = report.contents.dossier_name
    files = Files(None, {**report.contents.inputs, **report.supplied, name: dossier})
    return evaluate(read_dossier(files, name, revision=revision))


def signed_dossier(report: CheckedReport) -> bytes:
    return report.contents.inputs[report.contents.dossier_name]


def can_be_evaluated(report: CheckedReport) -> bool:
    """Not if its data are withheld, or are refused today."""
    return report.can_be_read and report.verification.current_verdict is not None


def todays_evaluation(report: CheckedReport) -> Evaluation:
    """With the report's own revision of its ruleset."""
    if not can_be_evaluated(report):
        raise InputError(f"The data of {report.name} cannot be evaluated. Its first tab says why.")
    if report.digest not in _last:
        evaluation = evaluated_with(
            report, signed_dossier(report), revision=report.verification.ruleset_revision
        )
        _last.clear()
        _last[report.digest] = evaluation
    return _last[report.digest]
