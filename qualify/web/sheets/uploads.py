"""Data files that were dropped in, under names that a dossier can give."""

import re
from collections.abc import Collection
from itertools import chain, count
from pathlib import PurePosixPath

from qualify.errors import InputError
from qualify.read.drafts.template import SCHEMA
from qualify.read.marking.unfinished import TODO
from qualify.web.folder import refuse_private_key
from qualify.web.uploads import dropped_files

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
    for sent_name, content in dropped_files():
        name = _BRACES.sub("_", " ".join(sent_name.split()))
        if advice := _ADVICE_BY_SUFFIX.get(PurePosixPath(name).suffix.lower()):
            raise InputError(f"{name} is no data file, and nothing was saved. {advice}")
        refuse_private_key(name, content)
        if not content:
            raise InputError(f"{name} is empty, and nothing was saved. Drop the files that hold the data.")
        if files.get(name) != content:
            files[unlike(name, files)] = content
    return files
