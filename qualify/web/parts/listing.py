"""The dossiers and PDF files in the folder, and below it."""

import os
from dataclasses import dataclass
from pathlib import Path

from qualify.errors import InputError
from qualify.locations import is_dossier
from qualify.web.folder import Folder

# The workbench may be opened on a whole home folder.
_MOST_ROWS = 500
_MOST_FOLDERS = 5000


@dataclass(frozen=True)
class Listing:
    names: list[str]
    is_whole: bool


def is_pdf(name: str) -> bool:
    return name.lower().endswith(".pdf")


def _is_listed(folder: Folder, name: str) -> bool:
    if not (is_pdf(name) or name.lower().endswith((".yaml", ".yml"))):
        return False
    try:
        path = folder.path(name)
        return path.is_file() and (is_pdf(name) or is_dossier(path))
    except (InputError, OSError):  # a link to a file elsewhere, or someone else's folder
        return False


def listing_of(folder: Folder) -> Listing:
    names: list[str] = []
    for folders_seen, (parent, subfolders, files) in enumerate(os.walk(folder.root)):
        if folders_seen >= _MOST_FOLDERS or len(names) > _MOST_ROWS:
            return Listing(names[:_MOST_ROWS], is_whole=False)
        subfolders[:] = sorted((each for each in subfolders if not each.startswith(".")), key=str.casefold)
        # A dossier stands above its reports.
        for file in sorted(files, key=lambda each: (is_pdf(each), each.casefold())):
            name = Path(parent, file).relative_to(folder.root).as_posix()
            if name.isprintable() and _is_listed(folder, name):
                names.append(name)
    return Listing(names[:_MOST_ROWS], is_whole=len(names) <= _MOST_ROWS)
