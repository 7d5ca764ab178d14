"""A dossier as it stands on disk: opening it, evaluating it and changing it."""

import difflib
from collections import deque
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath

from flask import request

from qualify.api import evaluate_files
from qualify.engine.evaluate import Evaluation
from qualify.errors import InputError
from qualify.read import size_limits
from qualify.read.files import Files
from qualify.read.formats.encoding import decode
from qualify.schema.result.result import Result
from qualify.web.folder import ChangedOnDisk, FilesWithoutKeys, Folder, current_folder, digest_of

_SUFFIXES = (".yaml", ".yml")
_WAYS_UP = (b"../", b"..\\")
_MOST_CHANGED_LINES = 40


@dataclass(frozen=True, kw_only=True)
class Basis:
    """What an evaluation rests on, to tell later whether it still holds."""

    digests: dict[str, str]
    names_by_pattern: dict[str, list[str]]

    def holds_for(self, now: Files) -> bool:
        try:
            if any(now.matching(pattern) != names for pattern, names in self.names_by_pattern.items()):
                return False
            return all(digest_of(now.read(name, "data")) == digest for name, digest in self.digests.items())
        except InputError:
            return False


class _WatchedFiles(FilesWithoutKeys):
    def __init__(self, root: Path, given: dict[str, bytes]) -> None:
        super().__init__(root, given, keep=True)
        self._found: dict[str, list[str]] = {}

    def matching(self, pattern: str) -> list[str]:
        self._found[pattern] = super().matching(pattern)
        return self._found[pattern]

    @property
    def basis(self) -> Basis:
        digests = {name: file.sha256 for name, file in self.used.items()}
        return Basis(digests=digests, names_by_pattern=self._found)


@dataclass(frozen=True, kw_only=True)
class Evaluated:
    path: Path
    evaluation: Evaluation
    files: _WatchedFiles
    """Its `kept` has the very bytes that were evaluated."""


# Few, since each holds its data.
_recent_evaluations: deque[Evaluated] = deque(maxlen=3)
# What pages have shown, so that a change from outside can be shown as a difference.
_recent_contents: deque[bytes] = deque(maxlen=20)


@dataclass(frozen=True, kw_only=True)
class OpenDossier:
    """For a trial that is not saved, `dataclasses.replace` its content."""

    folder: Folder
    name: str
    content: bytes

    @property
    def digest(self) -> str:
        return digest_of(self.content)

    @property
    def home(self) -> PurePosixPath:
        """The name of the folder that holds it."""
        return PurePosixPath(self.name).parent

    def open_files(self) -> tuple[_WatchedFiles, str]:
        """Return its files and its name among them, as `qualify evaluate` has them.

        One that names a file above its own folder gets the workbench's folder, as with `--root`.
        """
        if any(way_up in self.content for way_up in _WAYS_UP):
            return _WatchedFiles(self.folder.root, {self.name: self.content}), self.name
        path = self.folder.path(self.name)
        return _WatchedFiles(path.parent, {path.name: self.content}), path.name

    @cached_property
    def outcome(self) -> Evaluated | InputError:
        path = self.folder.path(self.name)
        for earlier in reversed(_recent_evaluations):
            if earlier.path == path and earlier.files.basis.holds_for(self.open_files()[0]):
                return earlier
        files, name = self.open_files()
        try:
            evaluated = Evaluated(path=path, evaluation=evaluate_files(files, name), files=files)
        except InputError as error:
            return error
        _recent_evaluations.append(evaluated)
        return evaluated

    @property
    def evaluation(self) -> Evaluation | None:
        if isinstance(self.outcome, InputError):
            return None
        return self.outcome.evaluation

    @property
    def result(self) -> Result | None:
        return self.evaluation.result if self.evaluation else None

    @property
    def error(self) -> InputError | None:
        return self.outcome if isinstance(self.outcome, InputError) else None

    @property
    def digest_with_data(self) -> str:
        """It changes with any file that the verdict rests on. A name counts too: it can give a unit."""
        if isinstance(self.outcome, InputError):
            return digest_of(self.content + str(self.outcome).encode(errors="replace"))
        result = self.outcome.evaluation.result
        files = [(file.name, file.sha256) for file in result.files]
        return digest_of(ascii([result.ruleset.sha256, files]).encode())

    def saved(self, content: bytes) -> "OpenDossier":
        """Write new content in place of this, and return the dossier as it then is."""
        size_limits.require_within(self.name, len(content), size_limits.YAML_BYTES, "bytes", "Shorten it.")
        if content != self.content:
            self.folder.replace(self.name, content, seen=self.digest)
        return _shown(OpenDossier(folder=self.folder, name=self.name, content=content))


def _shown(dossier: OpenDossier) -> OpenDossier:
    if dossier.content not in _recent_contents:
        _recent_contents.append(dossier.content)
    return dossier


def open_dossier(name: str) -> OpenDossier:
    if not name.lower().endswith(_SUFFIXES):
        raise InputError(f"{name} is no dossier. Choose one under All parts.")
    folder = current_folder()
    return _shown(OpenDossier(folder=folder, name=name, content=folder.read(name, size_limits.YAML_BYTES)))


def dossier_as_seen(name: str) -> OpenDossier:
    """Open a dossier to change it. The form's `seen` must be its digest: see the macro of that name."""
    dossier = open_dossier(name)
    seen = request.form.get("seen", "")
    if seen != dossier.digest:
        raise ChangedOnDisk(name, lines_changed(dossier, since=seen))
    return dossier


def lines_changed(dossier: OpenDossier, *, since: str) -> list[str]:
    before = next((content for content in _recent_contents if digest_of(content) == since), None)
    if before is None:
        return []
    old_lines = decode(before, dossier.name).utf8.decode().splitlines()
    new_lines = decode(dossier.content, dossier.name).utf8.decode().splitlines()
    _, _, *lines = [*difflib.unified_diff(old_lines, new_lines, n=0), "", ""]
    return [line for line in lines if line.startswith(("+", "-"))][:_MOST_CHANGED_LINES]
