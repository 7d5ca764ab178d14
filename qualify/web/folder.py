"""The folder that the workbench was opened on. Every read and write of its files goes through here."""

import hashlib
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path, PurePosixPath, PureWindowsPath

from flask import current_app

from qualify.errors import InputError
from qualify.output import create_files, write_files
from qualify.read import size_limits
from qualify.read.files import Files
from qualify.schema.result.result import FileRole
from qualify.text import visible

_BARRED_IN_NAMES = re.compile(r'[<>:"|?*]')
"""By Windows. A dossier would also take * for a pattern."""
_LONGEST_STEM_BYTES = 150
"""File systems allow 255, and a name may gain a number and a role."""
_LONGEST_SUFFIX = 12
_WRITE_PERMISSIONS = 0o222
_PRIVATE_KEY_MARK = b"PRIVATE KEY-----"


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class ChangedOnDisk(InputError):
    """A file is no longer what the page showed."""

    def __init__(self, name: str, changed_lines: list[str] | None = None) -> None:
        super().__init__(f"{name} was changed outside this page, so your change was not saved.")
        self.changed_lines = changed_lines or []


def plain_file_name(uploaded_name: str) -> str:
    """Return the name of an upload without its folders, in a form that every system can store."""
    last = PureWindowsPath(visible(uploaded_name).replace("\n", " ")).name
    name = PurePosixPath(_BARRED_IN_NAMES.sub("_", last).strip(". ") or "file")
    stem = name.stem.encode()[:_LONGEST_STEM_BYTES].decode(errors="ignore")
    if PureWindowsPath(stem).is_reserved():
        stem = f"_{stem}"
    return stem + name.suffix[:_LONGEST_SUFFIX]


def refuse_private_key(name: str, content: bytes) -> None:
    """A key in PEM is text, so it would be shown as a sheet, or quoted in an error."""
    if _PRIVATE_KEY_MARK in content:
        raise InputError(f"{name} holds a private key, which must stay secret. Keep it apart from the data.")


def _is_inside(path: Path, root: Path) -> bool:
    try:
        return path.resolve().is_relative_to(root.resolve())
    except (OSError, RuntimeError):  # a loop of links
        return False


class FilesWithoutKeys(Files):
    def read(self, name: str, role: FileRole, most_bytes: int = size_limits.FILE_BYTES) -> bytes:
        content = super().read(name, role, most_bytes)
        refuse_private_key(name, content)
        return content

    def matching(self, pattern: str) -> list[str]:
        """Through a link, a pattern would show the names of files elsewhere."""
        names = super().matching(pattern)
        if self._root and not all(_is_inside(self._root / name, self._root) for name in names):
            raise InputError(
                f'"{pattern}" leads outside the dossier\'s folder, by a link. Copy the files in.'
            )
        return names


@dataclass(frozen=True)
class Folder:
    """Files by their name: the path from `root`, with forward slashes."""

    root: Path

    def path(self, name: str) -> Path:
        outside = InputError(f"{name} is outside the folder that the workbench was opened on. Copy it there.")
        if "\0" in name or PureWindowsPath(name).anchor or ".." in PureWindowsPath(name).parts:
            raise outside
        path = self.root / name
        if not _is_inside(path, self.root):
            raise outside
        return path

    def read(self, name: str, most_bytes: int = size_limits.FILE_BYTES) -> bytes:
        self.path(name)
        return Files(self.root).read(name, "data", most_bytes)

    def pdfs_in(self, home: PurePosixPath) -> dict[str, int]:
        """Return the name and the size in bytes of each PDF in one folder."""
        sizes = {}
        for path in sorted(self.path(str(home)).glob("*.[pP][dD][fF]")):
            name = str(home / path.name)
            with suppress(InputError, OSError):  # a link to elsewhere, or to nothing
                sizes[name] = self.path(name).stat().st_size
        return sizes

    def free_name(self, wanted: str) -> str:
        """Return `wanted`, or else "report (2).pdf" and so on, for a file or a folder."""
        name = PurePosixPath(wanted)
        numbers = count(2)
        free = wanted
        while self.path(free).exists() or self.path(free).is_symlink():
            free = name.with_name(f"{name.stem} ({next(numbers)}){name.suffix}").as_posix()
        return free

    def add(self, contents: Mapping[str, bytes]) -> None:
        """Write new files, all or none."""
        create_files({self.path(name): content for name, content in contents.items()})

    def replace(self, name: str, content: bytes, *, seen: str) -> None:
        """Write over a file, if its digest is still the one that the user has `seen`."""
        if digest_of(self.read(name)) != seen:
            raise ChangedOnDisk(name)
        if not self.path(name).stat().st_mode & _WRITE_PERMISSIONS:  # renaming over it would not ask
            raise InputError(f"{name} is read-only, so nothing was saved. Allow writing to it, or copy it.")
        write_files({self.path(name).resolve(): content})


def current_folder() -> Folder:
    folder: Folder = current_app.config["FOLDER"]
    return folder
