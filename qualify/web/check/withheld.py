"""The data that a report withholds. A file is known by its hash alone, whatever it is called."""

from collections import defaultdict
from contextlib import suppress
from pathlib import PurePosixPath

from qualify.errors import InputError
from qualify.schema.result.result import InputFile
from qualify.web.folder import Folder, digest_of

_FOLDER = "withheld data"
"""Beside the report. Its countersigned copies then find the same files."""


def data_home(report_name: str) -> PurePosixPath:
    return PurePosixPath(report_name).with_name(_FOLDER)


def _names_by_size(folder: Folder, report_name: str) -> dict[int, list[str]]:
    names = defaultdict(list)
    for home in (data_home(report_name), PurePosixPath(report_name).parent):
        with suppress(InputError):
            for path in folder.path(str(home)).glob("*"):
                if path.is_file():
                    names[path.stat().st_size].append(str(home / path.name))
    return names


def supplied_data(folder: Folder, report_name: str, withheld: list[InputFile]) -> dict[str, bytes]:
    """Return those of the files that lie beside the report or were dropped in, by the report's names."""
    if not withheld:
        return {}
    names = _names_by_size(folder, report_name)
    by_digest = {}
    for size in {file.size_bytes for file in withheld}:
        for name in names.get(size, []):
            with suppress(InputError):
                content = folder.read(name)
                by_digest[digest_of(content)] = content
    return {file.name: by_digest[file.sha256] for file in withheld if file.sha256 in by_digest}
