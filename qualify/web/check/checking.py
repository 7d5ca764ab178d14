"""A report as it stands on disk, verified for the signers whom the user trusts now."""

import datetime as dt
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath
from typing import NamedTuple

from flask import request

from qualify.errors import InputError
from qualify.schema.result.result import InputFile, Result
from qualify.signing.credentials.certificates import Certificate
from qualify.signing.pades.signatures import Signature
from qualify.signing.report_file.attachments import Contents
from qualify.signing.report_file.unpack import contents_of, is_meant_as_report
from qualify.signing.verification.signers import with_known_signers
from qualify.signing.verification.verification import Verification
from qualify.signing.verification.verify import verify
from qualify.web.check.trust_store import trusted_signers
from qualify.web.check.withheld import supplied_data
from qualify.web.folder import current_folder, digest_of
from qualify.web.keys import own_fingerprints

_MOST_KEPT = 500


class NoReportError(InputError):
    """A file is nothing that qualify wrote, as opposed to a report that was altered."""

    def __init__(self, name: str) -> None:
        super().__init__(
            f"{name} is not a signed qualify report: it does not carry the data and the result inside it, so "
            "nothing in it can be checked. A report loses them when it is printed, scanned or protected with "
            "a password. Ask the supplier for the PDF exactly as they signed it."
        )


class _Verified(NamedTuple):
    verification: Verification
    result: Result | None


# By the digest of the bytes and whatever else the answer depends on, so that none can go stale.
_kept: dict[Hashable, _Verified] = {}


@dataclass(frozen=True, kw_only=True)
class CheckedReport:
    name: str
    pdf: bytes
    digest: str
    verification: Verification
    result: Result | None
    """As it was signed: a claim, unless `verification` reproduces it. None if the report is unsound."""
    withheld: list[InputFile]
    supplied: Mapping[str, bytes]
    """Those of the withheld files that are in the folder."""
    own_fingerprints: frozenset[str]

    @cached_property
    def contents(self) -> Contents:
        return contents_of(self.pdf)

    @property
    def can_be_read(self) -> bool:
        """Whether its contents may be shown, and a decision added."""
        return self.result is not None and not self.verification.later_release

    def is_own(self, signature: Signature) -> bool:
        return signature.certificate_sha256 in self.own_fingerprints


def _keep(key: Hashable, verified: _Verified) -> None:
    if len(_kept) >= _MOST_KEPT:
        del _kept[next(iter(_kept))]
    _kept[key] = verified


def _verified(pdf: bytes, digest: str, data: Mapping[str, bytes] | None) -> _Verified:
    """With nobody trusted. The report's own hashes settle what `data` can hold."""
    key = (digest, data is None)
    if key not in _kept:
        found = verify(pdf, (), data)
        result = None
        if found.status != "unsound" and found.verdict:
            result = contents_of(pdf).result
        _keep(key, _Verified(found, result))
    return _kept[key]


def _withheld_files(verified: _Verified) -> list[InputFile]:
    if verified.result is None:
        return []
    names = set(verified.verification.withheld)
    return [file for file in verified.result.files if file.name in names]


def _with_trust(verified: _Verified, pdf: bytes, key: Hashable, own: frozenset[str]) -> _Verified:
    trusted = frozenset((signer.fingerprint, signer.role) for signer in trusted_signers())

    def is_known(certificate: Certificate, role: str) -> bool:
        fingerprint = certificate.sha256.hex()
        return fingerprint in own or (fingerprint, role) in trusted

    # A certificate can expire while the workbench is open.
    key = (key, trusted, own, f"{dt.datetime.now(dt.UTC):%F %H}")
    if key not in _kept:
        _keep(key, _Verified(with_known_signers(verified.verification, pdf, is_known), verified.result))
    return _kept[key]


def report_bytes(name: str) -> bytes:
    if PurePosixPath(name).suffix.lower() != ".pdf":
        raise InputError(f"{name} is no PDF. Choose a report under All parts.")
    pdf = current_folder().read(name)
    if not is_meant_as_report(pdf):
        raise NoReportError(name)
    return pdf


def is_quick(name: str) -> bool:
    """Return whether a report has been recomputed already. Raises NoReportError for any other PDF."""
    return (digest_of(report_bytes(name)), True) in _kept


def checked(name: str) -> CheckedReport:
    """Verify a report in the folder. Raises NoReportError for any other PDF."""
    pdf = report_bytes(name)
    digest = digest_of(pdf)
    verified = _verified(pdf, digest, data=None)
    withheld = _withheld_files(verified)
    supplied = supplied_data(current_folder(), name, withheld)
    has_all_data = len(supplied) == len(withheld)
    if withheld and has_all_data:
        verified = _verified(pdf, digest, supplied)
    own = frozenset(own_fingerprints())
    verification, result = _with_trust(verified, pdf, (digest, has_all_data), own)
    return CheckedReport(
        name=name,
        pdf=pdf,
        digest=digest,
        verification=verification,
        result=result,
        withheld=withheld,
        supplied=supplied,
        own_fingerprints=own,
    )


def require_as_shown(name: str, digest: str) -> None:
    """A page's forms and links carry the digest of the report that it showed, as `shown`."""
    if request.values.get("shown") != digest:
        raise InputError(
            f"{name} was changed after this page showed it, so nothing was done. "
            "Open it again under All parts, and read it anew."
        )


def checked_as_shown(name: str) -> CheckedReport:
    report = checked(name)
    require_as_shown(name, report.digest)
    return report


def later_copies(report: CheckedReport) -> list[CheckedReport]:
    """Return the intact files beside a report that are that report with more signatures."""
    folder = current_folder()
    copies = []
    for name, size_bytes in folder.pdfs_in(PurePosixPath(report.name).parent).items():
        with suppress(InputError):
            if size_bytes > len(report.pdf) and folder.read(name).startswith(report.pdf):
                copies.append(checked(name))
    signed = len(report.verification.signatures)
    return [each for each in copies if len(each.verification.signatures) > signed]
