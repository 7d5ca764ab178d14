"""Reading a report's attachments back, and checking them against each other."""

import json
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from qualify.read import size_limits
from qualify.schema.result.result import Result
from qualify.signing.pades.opening import NotAReportError, certified_root, open_report
from qualify.signing.report_file.attachments import (
    MANIFEST,
    OWN_FILES,
    RESULT,
    Contents,
    Manifest,
    attached_hashes,
    digest,
)

_MANIFEST_AS_WRITTEN = rb"(manifest\056json)"
"""Its name in the file's own bytes, with the point in octal."""


def _is_unambiguous(name: str, specification: Any) -> bool:
    """Return whether every PDF reader would show the same file under the same name."""
    streams = {specification["/EF"].raw_get(key).idnum for key in specification["/EF"]}
    names = {specification.get(key, name) for key in ("/F", "/UF")}
    return len(streams) == 1 and names == {name}


def embedded_files(root: Any) -> dict[str, bytes]:
    """Return the attachments under a PDF's catalogue."""
    try:
        tree = root["/Names"]["/EmbeddedFiles"]
        entries = tree["/Names"]
    except KeyError:
        raise NotAReportError("it has no attachments") from None
    is_one_flat_list = set(root["/Names"]) == {"/EmbeddedFiles"} and set(tree) == {"/Names"}
    if not is_one_flat_list or len(entries) > 2 * (size_limits.FILES + len(OWN_FILES)):
        raise NotAReportError("its attachments are not arranged as in a report")
    found: dict[str, bytes] = {}
    for at in range(0, len(entries), 2):
        name = str(entries[at])
        specification = entries[at + 1]
        if name in found or not _is_unambiguous(name, specification):
            raise NotAReportError(f"its attachment {name} is ambiguous")
        found[name] = specification["/EF"]["/F"].data
    return found


def version_of(attachments: Mapping[str, bytes]) -> str:
    """Return the release that the manifest names, if any. Nothing else is assumed of a later one's format."""
    try:
        return str(json.loads(attachments[MANIFEST])["versions"]["qualify"]).strip()
    except (KeyError, TypeError, ValueError, RecursionError):
        return ""


def read_contents(attachments: Mapping[str, bytes], *, may_hold_more: bool = False) -> Contents:
    """`may_hold_more` passes over attachments that this release does not know."""
    for name in (MANIFEST, RESULT):
        if name not in attachments:
            raise NotAReportError(f"it has no {name}")
    try:
        manifest = Manifest.model_validate_json(attachments[MANIFEST])
        result = Result.model_validate_json(attachments[RESULT])
    except ValidationError:
        raise NotAReportError(
            "its manifest or result cannot be read; if a newer qualify wrote it, upgrade"
        ) from None
    expected = {*manifest.own_files, *manifest.inputs.values()}
    if missing := expected - attachments.keys():
        raise NotAReportError(f"it has no {min(missing)}")
    if not may_hold_more and (unknown := attachments.keys() - expected):
        raise NotAReportError(f"the attachment {min(unknown)} does not belong")
    contents = Contents(manifest, result, attachments)
    owed = attached_hashes(result, manifest.withholds_data)
    held = {file: digest(content) for file, content in contents.inputs.items()}
    if wrong := sorted(file for file, _ in owed.items() ^ held.items()):
        raise NotAReportError(f"the attached {wrong[0]} is not the file that was evaluated")
    if not result.files or result.files[0].role != "dossier":
        raise NotAReportError("its result names no dossier")
    return contents


def contents_of(pdf: bytes) -> Contents:
    """Return what the author attached. No signature is checked, and a damaged PDF raises anything."""
    return read_contents(embedded_files(certified_root(open_report(pdf))), may_hold_more=True)


def is_meant_as_report(pdf: bytes) -> bool:
    """Tell a report, however altered or damaged, from any other file."""
    if _MANIFEST_AS_WRITTEN in pdf:
        return True
    try:
        return MANIFEST in open_report(pdf).root["/Names"]["/EmbeddedFiles"]["/Names"]
    except Exception:  # a damaged PDF fails anywhere in the parser
        return False
