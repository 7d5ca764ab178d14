"""Writing files whole or not at all."""

import os
import secrets
import stat
from collections.abc import Collection, Mapping
from pathlib import Path

from qualify.errors import InputError

_OWNER_ONLY = 0o600
_ANYONE = 0o666  # the umask narrows it
_BINARY = getattr(os, "O_BINARY", 0)  # without it, Windows changes line ends


def write_files(contents: Mapping[Path, bytes], *, private: Collection[Path] = ()) -> None:
    """Write each file beside its place, and move them in only once all are on disk.

    The `private` ones can be read by their owner alone.
    """
    staged: dict[Path, Path] = {}
    path = Path()  # the one being worked on, for the message
    try:
        for path, content in contents.items():
            if path.is_dir():
                raise InputError(f"{path} is a folder. Give the name of a file.")
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path] = path.with_name(f".{secrets.token_hex(8)}.part")
            _create(staged[path], content, mode=_OWNER_ONLY if path in private else _ANYONE)
            if path.exists() and path not in private:
                staged[path].chmod(stat.S_IMODE(path.stat().st_mode))
        for path, temporary in staged.items():
            temporary.replace(path)
    except OSError as error:
        raise _unwritable(path, error) from error
    finally:
        for temporary in staged.values():
            temporary.unlink(missing_ok=True)


def write_new_files(contents: Mapping[Path, bytes]) -> None:
    """Write files, unless that would replace one that holds something else."""
    for path, content in contents.items():
        if _holds_something_else(path, content):
            raise InputError(f"{path} exists already, and nothing was written. Choose another folder.")
    write_files(contents)


def create_files(contents: Mapping[Path, bytes], *, private: Collection[Path] = ()) -> None:
    """Write files that must not exist yet. Of two writers at the same moment, one is refused."""
    reserved: list[Path] = []
    try:
        for path in contents:
            _reserve(path)
            reserved.append(path)
        write_files(contents, private=private)
    except BaseException:
        for path in reserved:
            path.unlink(missing_ok=True)
        raise


def _reserve(path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(exist_ok=False)
    except OSError as error:
        if os.path.lexists(path):
            raise InputError(
                f"{path} exists already, and nothing was written. Choose another name."
            ) from None
        raise _unwritable(path, error) from error


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path}: cannot be written ({error.strerror}). "
        "Close it if it is open in another program, or choose another place."
    )


def _create(path: Path, content: bytes, mode: int) -> None:
    """Write a new file through to the disk. It has its mode from the start, so no one can open it early."""
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL | _BINARY, mode)
    with os.fdopen(descriptor, "wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _holds_something_else(path: Path, content: bytes) -> bool:
    if path.is_symlink():
        return True
    if path.is_file():
        return path.read_bytes() != content
    return path.exists()
