"""Finding keys, and adding to the user's own. No key is ever replaced or removed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from asn1crypto import pem

from qualify.errors import InputError
from qualify.output import create_files
from qualify.signing.credentials.certificates import (
    Certificate,
    load_certificates,
    name_of,
    read_credential,
)
from qualify.signing.credentials.key_files import PassphraseError, certificate_in_pkcs12
from qualify.signing.credentials.keygen import default_key_path, generate_key
from qualify.signing.credentials.keys import require_fit_to_sign
from qualify.web.folder import Folder, current_folder, digest_of, plain_file_name

_SUFFIXES = (".p12", ".pfx")
_MOST_DEPTH = 2
"""Of the folders that are searched below the workbench's own, which may be a whole home folder."""


@dataclass(frozen=True, kw_only=True)
class _Contents:
    """What a key file shows without a passphrase."""

    certificate: Certificate | None = None
    is_protected: bool = False
    problem: str = ""


@dataclass(frozen=True, kw_only=True)
class Key:
    id: str
    """What a page calls it. An id is only ever looked up among the keys, and never made into a path."""
    path: Path
    file_name: str
    is_own: bool
    """It is in the user's configuration folder, and not in the workbench's."""
    is_protected: bool
    certificate: Certificate | None
    """For a protected key, that of the .crt file beside it, if there is one."""
    problem: str
    """Why it cannot sign."""

    @property
    def signer(self) -> str | None:
        if self.certificate is None:
            return None
        return name_of(self.certificate)


# By the file's name and digest: opening a key takes a noticeable time. It holds nothing secret.
_known_contents: dict[tuple[str, str], _Contents] = {}


def own_folder() -> Path:
    return default_key_path().parent


def certificate_pem(certificate: Certificate) -> bytes:
    """Encoded anew, and never copied from a file, which might hold the private key too."""
    return bytes(pem.armor("CERTIFICATE", certificate.dump()))


def _opened(content: bytes, name: str) -> _Contents:
    try:
        return _Contents(certificate=certificate_in_pkcs12(content, name, passphrase=None))
    except PassphraseError:
        return _Contents(is_protected=True)
    except InputError as error:
        return _Contents(problem=str(error))


def _contents_of(path: Path) -> _Contents:
    try:
        content = read_credential(path)
    except InputError as error:
        return _Contents(problem=str(error))
    version = (path.name, digest_of(content))
    if version not in _known_contents:
        _known_contents[version] = _opened(content, path.name)
    return _known_contents[version]


def _certificate_beside(key_path: Path) -> Certificate | None:
    path = key_path.with_suffix(".crt")
    if path.is_symlink() or not path.is_file():
        return None
    try:
        chain = load_certificates(path)
    except InputError:
        return None
    return next((each for each in chain if not each.ca), chain[0])


def _key_at(path: Path, file_name: str, *, is_own: bool) -> Key:
    contents = _contents_of(path)
    certificate = contents.certificate
    if contents.is_protected:
        certificate = _certificate_beside(path)
    problem = contents.problem
    if certificate is not None:
        try:
            require_fit_to_sign(certificate)
        except InputError as error:
            problem = str(error)
    return Key(
        id=digest_of(bytes(path)),
        path=path,
        file_name=file_name,
        is_own=is_own,
        is_protected=contents.is_protected,
        certificate=certificate,
        problem=problem,
    )


def _key_files(directory: Path, *, depth: int) -> Iterator[Path]:
    try:
        for path in sorted(directory.iterdir()):
            if path.name.startswith("."):
                continue
            if path.suffix.lower() in _SUFFIXES and path.is_file():
                yield path
            elif depth > 0 and path.is_dir() and not path.is_symlink():
                yield from _key_files(path, depth=depth - 1)
    except OSError:  # it is not there yet, or is someone else's
        return


def _own_keys() -> list[Key]:
    paths = sorted(_key_files(own_folder(), depth=0), key=lambda path: path.stat().st_mtime, reverse=True)
    return [_key_at(path, path.name, is_own=True) for path in paths]


def _keys_in(folder: Folder) -> Iterator[Key]:
    for path in _key_files(folder.root, depth=_MOST_DEPTH):
        name = path.relative_to(folder.root).as_posix()
        try:
            folder.path(name)
        except InputError:  # a link to the outside
            continue
        if path.parent != own_folder().resolve():
            yield _key_at(path, name, is_own=False)


def all_keys() -> list[Key]:
    """Return the user's own keys, the newest first, and then those in the workbench's folder."""
    return [*_own_keys(), *_keys_in(current_folder())]


def own_fingerprints() -> set[str]:
    """Return the SHA-256 of the user's own certificates. A key in the workbench's folder may be anyone's."""
    return {key.certificate.sha256.hex() for key in _own_keys() if key.certificate is not None}


def key_with_id(key_id: str) -> Key:
    for key in all_keys():
        if key.id == key_id:
            return key
    raise InputError("That key is no longer there. Load the page anew, and choose another.")


def _free_path(signer: str) -> Path:
    """Never the default key's: `qualify run` would then sign with it unasked."""
    stem = plain_file_name("-".join(re.findall(r"\w+", signer)) or "key")
    numbers = count(2)
    path = own_folder() / f"{stem}.p12"
    while path.name.lower() == default_key_path().name or path.exists() or path.with_suffix(".crt").exists():
        path = own_folder() / f"{stem}-{next(numbers)}.p12"
    return path


def make_key(signer: str, passphrase: str) -> Key:
    path = _free_path(signer)
    generate_key(path, signer, passphrase)
    return _key_at(path, path.name, is_own=True)


def add_key(content: bytes, name: str, passphrase: str) -> Key:
    """Keep a copy as it is, still protected. The passphrase serves only to read its certificate."""
    certificate = certificate_in_pkcs12(content, name, passphrase)
    require_fit_to_sign(certificate)
    for key in _own_keys():
        is_same_file = not key.problem and read_credential(key.path) == content
        if is_same_file and key.certificate is not None and key.certificate.sha256 == certificate.sha256:
            return key
    path = _free_path(name_of(certificate))
    create_files({path: content, path.with_suffix(".crt"): certificate_pem(certificate)}, private={path})
    return _key_at(path, path.name, is_own=True)
