"""Reading certificates, and what they say of their holder."""

import codecs
import datetime as dt
from pathlib import Path
from typing import Any

from asn1crypto import cms, pem, x509

from qualify.errors import InputError, OptionError

Certificate = Any
"""An asn1crypto certificate, as pyHanko takes it."""

_MOST_BYTES = 2**22
"""Far more than any key or bundle of certificates. It guards against a wrong name, such as a device's."""
_PEM_CERTIFICATE_LABELS = ("CERTIFICATE", "X509 CERTIFICATE", "PKCS7", "CMS")


def read_credential(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_MOST_BYTES)
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check the name.") from error


def parse_certificate(der: bytes) -> Certificate:
    """Raise ValueError for anything but a certificate. Left to itself, asn1crypto fails only on use."""
    certificate = x509.Certificate.load(der)
    try:
        _ = certificate.subject.hashable, certificate.issuer.hashable, certificate.not_valid_after
        _ = certificate.public_key.sha256, certificate.signature, certificate.critical_extensions
    except (TypeError, KeyError) as error:
        raise ValueError("not a certificate") from error
    return certificate


def _certificates_of_block(der: bytes) -> list[Certificate]:
    """Read one certificate, or all those of a PKCS#7 bundle. Windows gives both the same PEM label."""
    try:
        return [parse_certificate(der)]
    except ValueError:
        bundle = cms.ContentInfo.load(der)["content"]["certificates"]
        return [parse_certificate(each.chosen.dump()) for each in bundle if each.name == "certificate"]


def load_certificates(path: Path) -> list[Certificate]:
    """Return every certificate of a .crt, .pem or .p7b file, in PEM or DER."""
    return certificates_in(read_credential(path), str(path))


def certificates_in(content: bytes, file_name: str) -> list[Certificate]:
    try:
        if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):  # as PowerShell saves text
            content = content.decode("utf-16").encode()
        blocks = [content]
        if pem.detect(content):
            labelled = pem.unarmor(content[content.index(b"-----BEGIN") :], multiple=True)
            blocks = [der for label, _, der in labelled if label in _PEM_CERTIFICATE_LABELS]
        certificates = [certificate for der in blocks for certificate in _certificates_of_block(der)]
    except (ValueError, TypeError, KeyError):
        certificates = []
    if not certificates:
        problem = f"{file_name} holds no certificate. Give a .crt, .pem or .p7b file"
        raise OptionError(f"{problem}.", with_flags=f"{problem}; qualify keygen writes one.")
    return certificates


def can_be_compared(name: str) -> bool:
    """Return whether a certificate in this name could be read back: RFC 4518 bars some text from names."""
    try:
        _ = x509.Name.build({"common_name": name}).hashable
    except ValueError:
        return False
    return True


def name_of(certificate: Certificate) -> str:
    """Return the holder's name and organisation, as reports show them."""
    subject = certificate.subject.native
    parts = []
    for key in ("common_name", "organization_name"):
        value = subject.get(key)
        if isinstance(value, list):
            parts.append(" ".join(value))
        elif value is not None:
            parts.append(value)
    return ", ".join(parts) or str(certificate.subject.human_friendly)


def is_self_signed(certificate: Certificate) -> bool:
    return bool(certificate.self_issued)


def is_valid_at(certificate: Certificate, moment: dt.datetime) -> bool:
    return bool(certificate.not_valid_before <= moment <= certificate.not_valid_after)


def has_key_usage(certificate: Certificate, *usages: str) -> bool:
    """Return whether the key may serve one of `usages`. With no key usage extension, nothing restricts it."""
    stated = certificate.key_usage_value
    return stated is None or not stated.native.isdisjoint(usages)


def has_purpose(certificate: Certificate, purpose: str) -> bool:
    """Return whether the extended key usage names `purpose`, such as "time_stamping"."""
    stated = certificate.extended_key_usage_value
    return stated is not None and purpose in stated.native
