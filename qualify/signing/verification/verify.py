"""Verifying a report from nothing but the file."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from pyhanko.pdf_utils.reader import PdfFileReader

from qualify.document.layout import LAYOUT
from qualify.document.plots.exhibits import exhibits_of
from qualify.engine.evaluate import Evaluation
from qualify.errors import InputError
from qualify.read.files import Files
from qualify.signing.comparison.versions import is_before
from qualify.signing.pades.alterations import alterations
from qualify.signing.pades.opening import NotAReportError, certified_root, open_report, unreadable
from qualify.signing.pades.signatures import Trust, describe
from qualify.signing.pades.structure import structure_problems
from qualify.signing.report_file.attachments import RESULT, Contents, digest
from qualify.signing.report_file.unpack import embedded_files, read_contents, version_of
from qualify.signing.verification.page_check import PageCheck
from qualify.signing.verification.recompute import judge_refusal, recompute
from qualify.signing.verification.ruleset_check import attached_dossier, check_ruleset
from qualify.signing.verification.verification import Verification
from qualify.signing.verification.withheld import contradictions
from qualify.version import VERSION

WithheldData = Path | Mapping[str, bytes]
"""A folder, or the files by the names that the report gives them."""


def _note_claims(contents: Contents, found: Verification) -> None:
    result = contents.result
    signed_roles = [each.role for each in found.signatures]
    found.verdict = result.verdict
    found.title = result.title
    found.part_number = result.device.part_number
    found.ruleset = result.ruleset.name
    found.open_roles = [role for role in result.sign_off if role not in signed_roles]


def _inputs(contents: Contents, data: WithheldData | None, found: Verification) -> Mapping[str, bytes] | None:
    """Return all the input files, or None if some are withheld or are not those that were evaluated."""
    inputs = contents.inputs
    withheld = [file for file in contents.result.files if file.name not in inputs]
    if withheld and data is None:
        found.withheld = [file.name for file in withheld]
        return None
    files = Files(data) if isinstance(data, Path) else Files(None, data)
    for file in withheld:
        inputs[file.name] = files.read(files.name_of(file.name, ""), "data")
        if digest(inputs[file.name]) != file.sha256:
            found.problems.append(
                f"{files.shown(file.name)} is not the file that was evaluated: its hash differs."
            )
            found.reproduced = False
    return None if found.reproduced is False else inputs


def _check_figures(contents: Contents, data: WithheldData | None, found: Verification) -> Evaluation | None:
    inputs = _inputs(contents, data, found)
    try:
        dossier = attached_dossier(contents)
        ruleset = check_ruleset(contents, dossier, found)
        if inputs is not None:
            return recompute(contents, inputs, ruleset, found)
        found.problems += contradictions(contents.result, dossier)
    except InputError as error:
        judge_refusal(contents, inputs or contents.inputs, error, found)
    except Exception:  # the result is the signer's to shape
        found.reproduced = False
        found.problems.append("The attached result cannot be compared with what its inputs give.")
    return None


def _check_pages(
    reader: PdfFileReader, contents: Contents, today: Evaluation | None, found: Verification
) -> None:
    author = found.signatures[0]
    exhibits = exhibits_of(today) if today else None
    try:
        check = PageCheck(reader.root, contents, contents.cover(author.signer, author.self_signed))
        check.run([each.role for each in found.signatures], exhibits, is_reproduced=bool(found.reproduced))
    except Exception:  # the pages and the result are both the signer's to shape
        found.pages_match = False
        found.problems.append("The pages cannot be compared with the attached result.")
        return
    found.problems += check.problems
    found.notes += check.notes
    found.pages_not_compared = sorted(check.not_compared)
    if check.problems:
        found.pages_match = False
    elif not (check.is_inconclusive or found.withheld):
        found.pages_match = True


def _of_later_release(
    attachments: Mapping[str, bytes], version: str, data: WithheldData | None, found: Verification
) -> Verification:
    """Its signatures hold, but a difference may be a correction that this release does not know."""
    found.intact = True
    found.later_release = True
    found.report_version = version
    with suppress(NotAReportError):
        contents = read_contents(attachments, may_hold_more=True)
        _note_claims(contents, found)
        trial = Verification()
        _check_figures(contents, data, trial)
        found.current_verdict = trial.current_verdict
        found.differences = trial.differences
    return found


def _unreadable(error: Exception) -> Verification:
    return Verification(problems=[f"This is not a sound report: {unreadable(error)}."])


def verify(pdf: bytes, trusts: Sequence[Trust] = (), data: WithheldData | None = None) -> Verification:
    """Check a report; `data` holds any withheld files. Nothing is written or fetched."""
    try:
        reader = open_report(pdf)
        if problems := list(alterations(reader)):
            return Verification(problems=problems)
        attachments = embedded_files(certified_root(reader))
        found = Verification(signatures=list(describe(reader, trusts)))
    except Exception as error:  # a damaged PDF fails anywhere in the parser
        return _unreadable(error)
    version = version_of(attachments)
    if is_before(VERSION, version):
        return _of_later_release(attachments, version, data, found)
    try:
        contents = read_contents(attachments)
        result = contents.result
        signed_roles = [each.role for each in found.signatures]
        problems = list(structure_problems(reader, result.sign_off, signed_roles, result.title))
    except Exception as error:
        return _unreadable(error)
    if contents.manifest.versions.get("qualify") != result.version:
        problems.append(f"The manifest and {RESULT} name different versions of qualify.")
    if contents.manifest.layout > LAYOUT:
        problems.append(f"Version {result.version} of qualify has no layout {contents.manifest.layout}.")
    if problems:
        return Verification(problems=problems)
    found.intact = True
    found.report_version = result.version
    _note_claims(contents, found)
    _check_pages(reader, contents, _check_figures(contents, data, found), found)
    return found
