"""Writing files whole or not at all."""

import os
import secrets
import stat
from collections.abc import Collection, Mapping
from pathlib import Path

from qualify.errors import InputError


def write_files(contents: Mapping[Path, bytes], *, private: Collection[Path] = ()) -> None:
    """Write each file beside its place, and move them in only once all are on disk.

    The `private` ones can be read by their owner alone.
    """
    staged: dict[Path, Path] = {}
    path = Path()
    try:
        for path, content in contents.items():
            if path.is_dir():
                raise InputError(f"{path} is a folder. Give the name of a file.")
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path] = path.with_name(f".{secrets.token_hex(8)}.part")
            flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
            with os.fdopen(os.open(staged[path], flags, 0o600 if path in private else 0o666), "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if path.exists() and path not in private:
                staged[path].chmod(stat.S_IMODE(path.stat().st_mode))
        for path, temporary in staged.items():
            temporary.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). "
            "Close it if it is open in another program, or choose another place."
        ) from error
    finally:
        for temporary in staged.values():
            temporary.unlink(missing_ok=True)


def write_new_files(contents: Mapping[Path, bytes]) -> None:
    """Write files, unless that would replace one that holds something else."""
    for path, content in contents.items():
        if path.is_symlink() or (path.exists() and not (path.is_file() and path.read_bytes() == content)):
            raise InputError(f"{path} exists already, and nothing was written. Choose another folder.")
    write_files(contents)
