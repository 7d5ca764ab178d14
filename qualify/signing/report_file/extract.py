"""Writing a report's attachments out as a dossier that runs."""

import re
from pathlib import Path

from qualify.errors import InputError
from qualify.output import write_new_files
from qualify.signing.pades.opening import unreadable
from qualify.signing.report_file.attachments import RESULT, RULESET, Contents
from qualify.signing.report_file.unpack import contents_of

_UNSAFE_PART = re.compile(
    r"""
    [. ]*                                    # this folder, its parent, or the root
    | .*[\\:\x00-\x1f].*                     # a Windows path or drive, or a control character
    | (con|prn|aux|nul|com\d|lpt\d)(\..*)?   # a Windows device
    """,
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)


def _stays_inside(name: str, folder: Path) -> bool:
    if any(_UNSAFE_PART.fullmatch(part) for part in name.split("/")):
        return False
    return (folder / name).resolve().is_relative_to(folder.resolve())


def extract(pdf: bytes, place: str, folder: Path) -> Contents:
    try:
        contents = contents_of(pdf)
    except Exception as error:  # a damaged PDF fails anywhere in the parser
        raise InputError(f"{place} is not a report of qualify: {unreadable(error)}.") from error
    files = contents.inputs
    for name in (RESULT, RULESET):
        free = name
        while free.casefold() in map(str.casefold, files):
            free = f"_{free}"
        files[free] = contents.attachments[name]
    for name in files:
        if not _stays_inside(name, folder):
            raise InputError(
                f'{place}: the file "{name}" would land outside {folder}. Nothing was written; '
                "do not trust this report."
            )
    write_new_files({folder / name: content for name, content in files.items()})
    return contents
