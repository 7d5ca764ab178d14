"""Comparing a signer's certificate with what the user got from them by another way."""

import re

from qualify.errors import InputError
from qualify.signing.credentials.certificates import Certificate, certificates_in, name_of

_LEAST_DIGITS = 32
"""As many as `qualify verify` and a signature's stamp print. They cannot be matched on purpose."""
_SHA256_DIGITS = 64
_SHA1_DIGITS = 40
_LABEL = re.compile(r"^.*(sha-?256|fingerprint|thumbprint)\W*", re.IGNORECASE | re.DOTALL)
_DIGITS = re.compile(r"[0-9a-f]*")
_NOT_TRUSTED = "Nobody was trusted. If it still differs when you ask again, do not rely on this report."


def require_same_fingerprint(typed: str, certificate: Certificate) -> None:
    digits = re.sub(r"\W", "", _LABEL.sub("", typed)).lower()
    if not _DIGITS.fullmatch(digits):
        raise InputError("A fingerprint has only the digits 0 to 9 and the letters A to F. Check it.")
    if not _LEAST_DIGITS <= len(digits) <= _SHA256_DIGITS:
        raise InputError(
            f"This has {len(digits)} characters, and a fingerprint has {_SHA256_DIGITS}. Enter all of it."
        )
    if certificate.sha256.hex().startswith(digits):
        return
    if len(digits) == _SHA1_DIGITS:
        raise InputError(
            "This is not the signer's fingerprint. It has the length of a SHA-1 thumbprint, which Windows "
            "shows. Ask for the SHA-256 fingerprint, or for the certificate file."
        )
    raise InputError(f"This is not the fingerprint of the key that signed. {_NOT_TRUSTED}")


def require_same_certificate(content: bytes, file_name: str, certificate: Certificate) -> None:
    given = certificates_in(content, file_name)
    if all(each.sha256 != certificate.sha256 for each in given):
        raise InputError(
            f"{file_name}, in the name of {name_of(given[0])}, is not the certificate of the key that "
            f"signed. {_NOT_TRUSTED}"
        )
