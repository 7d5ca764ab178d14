"""Keys in PKCS#12 and PEM files."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from pyhanko.sign.signers import Signer
from pyhanko_certvalidator.registry import SimpleCertificateStore

from qualify.errors import InputError, OptionError
from qualify.signing.credentials.certificates import (
    Certificate,
    load_certificates,
    parse_certificate,
    read_credential,
)
from qualify.signing.credentials.strength import KEY_RULE

_PrivateKey = rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey
_PKCS12_START = re.compile(rb"\x30(\x80|\x82..|\x83...)\x02\x01\x03", re.DOTALL)
"""An ASN.1 sequence, its length in one of three forms, and the version number 3."""


class PassphraseError(InputError):
    """The passphrase is missing or wrong."""


class _KeyFile(NamedTuple):
    key: object
    certificates: list[Certificate]


class _KeySigner(Signer):
    """pyHanko's own signer checks the key anew for each use, which takes longer than the report."""

    def __init__(self, key: _PrivateKey, own: Certificate, chain: list[Certificate]) -> None:
        super().__init__(signing_cert=own, cert_registry=SimpleCertificateStore.from_certs(chain))
        self._key = key

    async def async_sign_raw(self, data: bytes, digest_algorithm: str, dry_run: bool = False) -> bytes:
        digest = getattr(hashes, digest_algorithm.upper())()
        if isinstance(self._key, rsa.RSAPrivateKey):
            return self._key.sign(data, padding.PKCS1v15(), digest)
        return self._key.sign(data, ec.ECDSA(digest))


def _decrypt(content: bytes, passphrase: bytes | None) -> _KeyFile:
    if b"-----BEGIN" in content:
        return _KeyFile(serialization.load_pem_private_key(content, passphrase), certificates=[])
    if passphrase and b"\0" in passphrase:  # the library would stop, and print the passphrase
        raise ValueError("no key has such a passphrase")
    key, own, others = pkcs12.load_key_and_certificates(content, passphrase)
    encoded = [each.public_bytes(serialization.Encoding.DER) for each in (own, *others) if each is not None]
    return _KeyFile(key, [parse_certificate(der) for der in encoded])


def _unlock(path: Path, content: bytes, ask: Callable[[str], str]) -> _KeyFile:
    try:
        return _decrypt(content, passphrase=None)
    except (TypeError, ValueError):
        passphrase = ask(f"Passphrase of {path}").encode()
    try:
        return _decrypt(content, passphrase)
    except (TypeError, ValueError):
        raise PassphraseError(
            f"{path}: the passphrase is wrong, or the key is damaged. Check the passphrase."
        ) from None


def _belongs_to(certificate: Certificate, key: _PrivateKey) -> bool:
    try:
        return serialization.load_der_public_key(certificate.public_key.dump()) == key.public_key()
    except (UnsupportedAlgorithm, ValueError):
        return False


def _own_certificate(key: _PrivateKey, certificates: list[Certificate]) -> Certificate | None:
    return next((each for each in certificates if _belongs_to(each, key)), None)


def _private_key(
    path: Path, content: bytes, ask: Callable[[str], str]
) -> tuple[_PrivateKey, list[Certificate]]:
    wrong_kind = InputError(f"{path}: the key {KEY_RULE}. Make a new one.")
    try:
        key, certificates = _unlock(path, content, ask)
    except UnsupportedAlgorithm:
        raise wrong_kind from None
    if not isinstance(key, _PrivateKey):
        raise wrong_kind
    return key, certificates


def answering(passphrase: str | None, path: Path) -> Callable[[str], str]:
    """Return an `ask` that asks nobody."""

    def ask(_prompt: str) -> str:
        if not passphrase:
            raise PassphraseError(f"{path} is protected. Give its passphrase.")
        return passphrase

    return ask


def certificate_in_pkcs12(content: bytes, name: str, passphrase: str | None) -> Certificate:
    """Return the certificate of the key in a .p12 file. Raises PassphraseError if it stays locked."""
    if not _PKCS12_START.match(content):
        raise InputError(f"{name} is not a key. Choose a .p12 or .pfx file.")
    key, certificates = _private_key(Path(name), content, answering(passphrase, Path(name)))
    own = _own_certificate(key, certificates)
    if own is not None:
        return own
    raise InputError(f"{name} holds no certificate for its key. Export the two together.")


def open_key_file(path: Path, certificate_path: Path | None, ask: Callable[[str], str]) -> Signer:
    content = read_credential(path)
    if b"PRIVATE KEY-----" not in content and not _PKCS12_START.match(content):
        problem = f"{path} holds no private key. Give a .p12, .pfx or .pem key"
        raise OptionError(f"{problem}.", with_flags=f"{problem}; qualify keygen makes one.")
    key, certificates = _private_key(path, content, ask)
    if certificate_path is not None:
        certificates = load_certificates(certificate_path)
    elif b"CERTIFICATE-----" in content:
        certificates = load_certificates(path)
    elif not certificates:
        certificates = load_certificates(path.with_suffix(".crt"))
    own = _own_certificate(key, certificates)
    if own is not None:
        return _KeySigner(key, own=own, chain=certificates)
    problem = f"{path}: no certificate belongs to this key."
    raise OptionError(
        f"{problem} Use a .p12 file that holds both.", with_flags=f"{problem} Give the right one with --cert."
    )
