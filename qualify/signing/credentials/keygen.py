"""Making a self-signed key."""

import datetime as dt
import getpass
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from platformdirs import user_config_path

from qualify.errors import InputError, OptionError
from qualify.output import create_files
from qualify.signing.credentials.certificates import can_be_compared

_VALIDITY = dt.timedelta(days=365 * 30)
"""A report is read for as long as the part is in service."""
_BACKDATING = dt.timedelta(days=1)
"""So that a reader whose clock is behind does not find the certificate "not valid yet"."""
_RSA_BITS = 3072
_RSA_PUBLIC_EXPONENT = 65537
_MOST_NAME_BYTES = 64
"""The longest common name that a certificate can hold."""
_MOST_LOGIN_CHARACTERS = 40
"""Keeps a long login name within that limit."""
_SIGNING_ONLY = x509.KeyUsage(
    digital_signature=True,
    content_commitment=True,
    key_encipherment=False,
    data_encipherment=False,
    key_agreement=False,
    key_cert_sign=False,
    crl_sign=False,
    encipher_only=False,
    decipher_only=False,
)


def _self_signed_certificate(key: rsa.RSAPrivateKey, name: str) -> x509.Certificate:
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    now = dt.datetime.now(dt.UTC)
    return (
        x509.CertificateBuilder(
            issuer_name=subject,
            subject_name=subject,
            public_key=key.public_key(),
            serial_number=x509.random_serial_number(),
            not_valid_before=now - _BACKDATING,
            not_valid_after=now + _VALIDITY,
        )
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(_SIGNING_ONLY, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )


def generate_key(path: Path, name: str, passphrase: str | None) -> Path:
    """Write a PKCS#12 key that only its owner can read, and return the path of its certificate."""
    certificate_path = path.with_suffix(".crt")
    if path == certificate_path:
        raise InputError(f"{path}: that name is for the certificate. End the key's name in .p12.")
    for each in (path, certificate_path):
        if each.exists():
            raise InputError(f"{each} exists already, and a key is never overwritten. Choose another name.")
    if not name.isprintable() or not 0 < len(name.strip().encode()) <= _MOST_NAME_BYTES:
        rule = f"must be printable text of 1 to {_MOST_NAME_BYTES} bytes. Shorten it."
        raise OptionError(f"The signer's name {rule}", with_flags=f"--name {rule}")
    if not can_be_compared(name.strip()):
        raise InputError(
            "A certificate cannot hold this name: it has a rare character, or mixes right-to-left writing "
            "with other text. Write it another way."
        )
    if passphrase and "\0" in passphrase:
        raise InputError("A passphrase cannot hold a null character. Type another passphrase.")

    key = rsa.generate_private_key(public_exponent=_RSA_PUBLIC_EXPONENT, key_size=_RSA_BITS)
    certificate = _self_signed_certificate(key, name.strip())
    encryption: serialization.KeySerializationEncryption = serialization.NoEncryption()
    if passphrase:
        encryption = serialization.BestAvailableEncryption(passphrase.encode())
    bundle = pkcs12.serialize_key_and_certificates(
        name=name.encode(), key=key, cert=certificate, cas=None, encryption_algorithm=encryption
    )
    certificate_pem = certificate.public_bytes(serialization.Encoding.PEM)
    create_files({certificate_path: certificate_pem, path: bundle}, private={path})
    return certificate_path


def default_key_path() -> Path:
    """Return the place of the key that `run` uses when none is given."""
    return user_config_path("qualify", appauthor=False) / "default.p12"


def generate_default_key() -> Path:
    """Make that key in the user's login name, and return the path of its certificate."""
    try:
        name = getpass.getuser()[:_MOST_LOGIN_CHARACTERS]
    except (KeyError, OSError):
        name = "unnamed user"
    return generate_key(default_key_path(), name, passphrase=None)
