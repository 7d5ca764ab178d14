"""The signers whom the user trusts: one plain certificate file for each signer and role."""

import re
from dataclasses import dataclass
from pathlib import Path

from qualify.errors import InputError
from qualify.output import write_files
from qualify.signing.credentials.certificates import Certificate, load_certificates, name_of
from qualify.web.keys.store import certificate_pem, own_folder

_DIGITS_IN_A_NAME = 16
_FILE_NAME = re.compile(rf"[0-9a-f]{{{_DIGITS_IN_A_NAME}}}-(?P<role>\w[\w -]{{0,39}})\.crt")


@dataclass(frozen=True, kw_only=True)
class TrustedSigner:
    certificate: Certificate
    role: str
    path: Path

    @property
    def name(self) -> str:
        return name_of(self.certificate)

    @property
    def fingerprint(self) -> str:
        return str(self.certificate.sha256.hex())


def store_folder() -> Path:
    return own_folder() / "trusted"


def _file_name(certificate: Certificate, role: str) -> str:
    return f"{certificate.sha256.hex()[:_DIGITS_IN_A_NAME]}-{role}.crt"


def trusted_signers() -> list[TrustedSigner]:
    """A file counts only if it holds the certificate that its name gives."""
    signers = []
    for path in store_folder().glob("*.crt"):
        named = _FILE_NAME.fullmatch(path.name)
        if named is None:
            continue
        try:
            certificate = load_certificates(path)[0]
        except InputError:
            continue
        if path.name == _file_name(certificate, named["role"]):
            signers.append(TrustedSigner(certificate=certificate, role=named["role"], path=path))
    return sorted(signers, key=lambda signer: (signer.name.casefold(), signer.path.name))


def trust(certificate: Certificate, role: str) -> None:
    name = _file_name(certificate, role)
    if not _FILE_NAME.fullmatch(name):
        raise InputError(f'"{role}" is not a role that qualify writes, so nobody can be trusted in it.')
    write_files({store_folder() / name: certificate_pem(certificate)})


def distrust(fingerprint: str, role: str) -> None:
    for signer in trusted_signers():
        if (signer.fingerprint, signer.role) != (fingerprint, role):
            continue
        try:
            signer.path.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(
                f"{signer.path} cannot be removed ({error.strerror}), so {signer.name} is still trusted. "
                "Check that you may change that folder."
            ) from error
