"""Where a dossier's files come from: a folder, or the attachments of a report."""

import fnmatch
import glob
import hashlib
import posixpath
from collections.abc import Mapping
from pathlib import Path, PureWindowsPath

from qualify.errors import InputError, suggestion
from qualify.read import size_limits
from qualify.schema.result.result import FileRole, InputFile, TableReport

_OUTSIDE = "is outside the dossier's folder. Copy it there, or widen the folder with --root."
_EXCEL_LOCK_PREFIX = "~$"
"""Excel leaves a lock file beside each open workbook."""
_MOST_NEIGHBOURS_OFFERED = 11
"""In place of a missing file. Among many, the nearest name may be another unit's."""


class PathError(InputError):
    """A path or pattern is wrong as it is written. The caller adds the place that writes it."""


def _resolved_name(written: str, beside: str) -> str:
    if PureWindowsPath(written).anchor:
        raise PathError(f'"{written}" is an absolute path, which may lead outside. Give it from the dossier.')
    name = posixpath.normpath(posixpath.join(posixpath.dirname(beside), written.replace("\\", "/")))
    if name == ".." or name.startswith("../") or "\0" in name:
        raise PathError(f'"{written}" {_OUTSIDE}')
    return name


def _missing_file_error(path: Path) -> InputError:
    neighbours = [other.name for other in path.parent.glob("*") if other.is_file()]
    fix = "Check the name."
    if 0 < len(neighbours) <= _MOST_NEIGHBOURS_OFFERED:
        fix = suggestion(path.name, neighbours)
    return InputError(f"{path}: there is no such file. {fix}")


def _in_either_case(character: str) -> str:
    cases = {case for case in (character, character.lower(), character.upper()) if len(case) == 1}
    if len(cases) > 1:
        return f"[{''.join(sorted(cases))}]"
    if character == "*":
        return character
    return glob.escape(character)


def _as_glob(pattern: str) -> str:
    """From the first name with a * on, case does not count, so that every system finds the same files."""
    folders, slash, _ = pattern.partition("*")[0].rpartition("/")
    fixed = folders + slash
    return glob.escape(fixed) + "".join(map(_in_either_case, pattern.removeprefix(fixed)))


class Files:
    """Files by their path from a root. A file's digest is of the very bytes that were evaluated."""

    def __init__(
        self, root: Path | None, given: Mapping[str, bytes] | None = None, *, keep: bool = False
    ) -> None:
        """`given` files outrank those under `root`. With `keep`, all that are read stay in `kept`."""
        self._root = root
        self._given = dict(given or {})
        self._keep = keep
        self.kept: dict[str, bytes] = {}
        self.used: dict[str, InputFile] = {}

    def name_of(self, written: str, beside: str) -> str:
        """Return the name of a path that the file `beside` gives."""
        return _resolved_name(written, beside)

    def shown(self, name: str) -> str:
        """Return the path as a message gives it."""
        if self._root is None:
            return name
        return str(self._root / name)

    def matching(self, pattern: str) -> list[str]:
        """Return the names that fit a pattern in which only * is special. It does not span folders."""
        escaped = _as_glob(pattern)
        found = {
            name
            for name in self._given
            if fnmatch.fnmatchcase(name, escaped) and name.count("/") == pattern.count("/")
        }
        if self._root:
            found |= {Path(name).as_posix() for name in glob.iglob(escaped, root_dir=self._root)}  # noqa: PTH207
        return sorted(name for name in found if not posixpath.basename(name).startswith(_EXCEL_LOCK_PREFIX))

    def read(self, name: str, role: FileRole, most_bytes: int = size_limits.FILE_BYTES) -> bytes:
        """Return a file's content, and list the file under `used`."""
        if name in self._given:
            content = self._given[name]
        elif name in self.kept:
            content = self.kept[name]
        else:
            content = self._from_disk(name, most_bytes)
        place = self.shown(name)
        size_limits.require_within(place, len(content), most_bytes, "bytes", "Split the file.")
        sha256 = hashlib.sha256(content).hexdigest()
        if name not in self.used:
            self.used[name] = InputFile(name=name, role=role, size_bytes=len(content), sha256=sha256)
        elif self.used[name].sha256 != sha256:
            raise InputError(f"{place} changed while it was being read. Run again.")
        size_limits.require_within(place, len(self.used), size_limits.FILES, "files", "Join some of them.")
        if self._keep:
            self.kept[name] = content
        return content

    def add_report(self, name: str, table: TableReport) -> None:
        """Note how one table of a file was read."""
        entry = self.used[name]
        self.used[name] = entry.model_copy(update={"tables": [*entry.tables, table]})

    def _from_disk(self, name: str, most_bytes: int) -> bytes:
        if self._root is None:
            raise InputError(f"{name} is not among the files.")
        path = self._root / name
        try:
            if not path.resolve().is_relative_to(self._root.resolve()):
                raise InputError(f"{path} is a link to a file that {_OUTSIDE}")
            if not path.exists():
                raise _missing_file_error(path)
            if not path.is_file():
                raise InputError(f"{path} is not a file. Give the name of a file.")
            size_limits.require_within(str(path), path.stat().st_size, most_bytes, "bytes", "Split the file.")
            return path.read_bytes()
        except (OSError, RuntimeError) as error:  # a loop of links is a RuntimeError
            raise InputError(f"{path} cannot be read: {error}. Check that you may open it.") from error


def read_file(path: Path) -> bytes:
    """Read one file that the user named, within the size limit for data."""
    resolved = path.resolve()
    return Files(resolved.parent).read(resolved.name, "data")


def open_folder(
    path: Path, root: Path | None = None, given: Mapping[str, bytes] | None = None, *, keep: bool = False
) -> tuple[Files, str]:
    """Return the files around `path`, and its name among them. `given` stand in for files beside it."""
    if path.is_dir():
        path = path / "dossier.yaml"
    name = path.name
    if root is not None:
        folder = path.parent.resolve()
        if not folder.is_relative_to(root.resolve()):
            raise InputError(f"{path} is outside --root {root}. Give a folder that holds the dossier.")
        name = (folder.relative_to(root.resolve()) / name).as_posix()
    given_by_name = {_resolved_name(written, name): content for written, content in (given or {}).items()}
    return Files(root or path.parent, given_by_name, keep=keep), name
