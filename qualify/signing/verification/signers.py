"""Judging the signers of an intact report again, without recomputing it."""

from collections.abc import Callable

from qualify.signing.credentials.certificates import Certificate
from qualify.signing.pades.embedded import is_document_timestamp, signatures_and_timestamps
from qualify.signing.pades.opening import open_report
from qualify.signing.pades.signatures import Trust, describe
from qualify.signing.verification.verification import Verification


def signer_certificates(pdf: bytes) -> dict[str, Certificate]:
    """Return the certificate with which each role has signed."""
    signatures = signatures_and_timestamps(open_report(pdf))
    return {each.field_name: each.signer_cert for each in signatures if not is_document_timestamp(each)}


def with_known_signers(
    found: Verification, pdf: bytes, is_known: Callable[[Certificate, str], bool]
) -> Verification:
    """Trust each certificate that is known in the role that it signed. None vouches for another."""
    if not found.intact:
        return found
    certificates = signer_certificates(pdf)
    trusts = [Trust(each, role) for role, each in certificates.items() if is_known(each, role)]
    return found.model_copy(update={"signatures": list(describe(open_report(pdf), trusts))})
