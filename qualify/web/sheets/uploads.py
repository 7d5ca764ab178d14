"""Data files as they arrive from the browser. Their names are a stranger's text."""

import re
from collections.abc import Collection
from itertools import chain, count
from pathlib import PurePosixPath

from flask import request

from qualify.errors import InputError
from qualify.read import size_limits
from qualify.read.drafts.template import SCHEMA
from qualify.read.marking.unfinished import TODO
from qualify.web.folder import plain_file_name

_BRACES = re.compile(r"[{}]")
"""A dossier would take {unit} for a pattern."""
_ADVICE_BY_SUFFIX = {
    ".pdf": 'To check a signed report, drop it under "Check a supplier\'s report" on the first page.',
    ".yaml": "To open a dossier, copy its folder into the workbench's folder.",
    ".yml": "To open a dossier, copy its folder into the workbench's folder.",
}


def unlike(name: str, taken: Collection[str]) -> str:
    """Return the name, or else with a number. Windows and macOS do not tell capitals from small letters."""
    path = PurePosixPath(name)
    folded = {each.casefold() for each in (*taken, SCHEMA, TODO)}
    numbered = (f"{path.stem} ({number}){path.suffix}" for number in count(2))
    return next(each for each in chain([name], numbered) if each.casefold() not in folded)


def uploaded_files() -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for upload in request.files.getlist("files"):
        if not upload.filename:
            continue
        name = plain_file_name(_BRACES.sub("_", " ".join(upload.filename.split())))
        if advice := _ADVICE_BY_SUFFIX.get(PurePosixPath(name).suffix.lower()):
            raise InputError(f"{name} is no data file, and nothing was saved. {advice}")
        content = upload.read(size_limits.FILE_BYTES + 1)
        size_limits.require_within(name, len(content), size_limits.FILE_BYTES, "bytes", "Split the file.")
        if not content:
            raise InputError(f"{name} is empty, and nothing was saved. Drop the files that hold the data.")
        if files.get(name) != content:
            files[unlike(name, files)] = content
    if not files:
        raise InputError("No file arrived. Choose or drop a workbook or a text file.")
    return files
