"""Verifying a report against the certificates that its reader trusts."""

from collections.abc import Sequence
from pathlib import Path

from qualify.errors import OptionError, suggestion
from qualify.signing.credentials.certificates import load_certificates
from qualify.signing.pades.signatures import Trust
from qualify.signing.verification.verification import Verification


def trusts_in(file: Path, role: str | None = None) -> list[Trust]:
    """Trust every certificate of a file, for one role or for any."""
    return [Trust(certificate, role) for certificate in load_certificates(file)]


def require_known_roles(trusts: Sequence[Trust], found: Verification) -> None:
    """A misspelt role would leave the real one to the certificates that are trusted in general."""
    roles = [*(each.role for each in found.signatures), *found.open_roles]
    unknown = [each.role for each in trusts if each.role and each.role not in roles]
    if unknown and found.verdict:
        problem = f'the report has no role "{unknown[0]}". {suggestion(unknown[0], roles)}'
        raise OptionError(f"trust: {problem}", with_flags=f"--trust: {problem}")
