"""Adding a decision to a report, once it is verified: the same for the command line and the workbench."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from qualify.errors import InputError, OptionError, listed
from qualify.output import write_files
from qualify.read.files import read_file
from qualify.schema.result.result import Verdict
from qualify.signing.pades.sign import Signing, sign
from qualify.signing.verification import verify
from qualify.signing.verification.verification import Verification

Decision = Literal["approved", "acknowledged", "rejected"]
_NOT_APPROVABLE = ("fail", "incomplete")


class UnsoundError(InputError):
    """Nothing is added to a report that is altered or does not recompute. `found` says why."""

    def __init__(self, name: str, found: Verification) -> None:
        super().__init__(
            f"{name} is not a sound report, so nothing can be added. Ask its author for another."
        )
        self.found = found


@dataclass(frozen=True)
class Countersignature:
    """A decision that may be recorded in a report. Only the key is still needed."""

    pdf: bytes
    found: Verification
    verdict: Verdict
    role: str
    decision: Decision

    @property
    def still_open(self) -> list[str]:
        """Return the roles that have yet to sign after this one."""
        return [role for role in self.found.open_roles if role != self.role]

    def signed(self, signing: Signing, comment: str = "") -> bytes:
        """Return the report with this signature added."""
        return sign(
            self.pdf, signing, role=self.role, decision=self.decision, verdict=self.verdict, comment=comment
        )


def verified(pdf: bytes, name: str, data: verify.WithheldData | None = None) -> Verification:
    """Raise UnsoundError for an unsound report. No signer is trusted here, so at best it is unconfirmed."""
    found = verify.verify(pdf, (), data)
    if found.status == "unsound":
        raise UnsoundError(name, found)
    return found


def bar_to_approval(found: Verification) -> str | None:
    """Return why a report cannot be approved, as a clause. It can still be acknowledged or rejected."""
    if found.verdict in _NOT_APPROVABLE:
        return f"the verdict is {found.verdict}"
    if found.corrections and found.current_verdict is None:
        return "qualify has been corrected since, and today its data are refused"
    if found.corrections and found.current_verdict in _NOT_APPROVABLE:
        return f"qualify has been corrected since, and today the verdict is {found.current_verdict}"
    return None


def default_decision(found: Verification) -> Decision:
    if found.verdict == "pass" and bar_to_approval(found) is None:
        return "approved"
    return "acknowledged"


def _require_open_role(name: str, role: str, open_roles: list[str]) -> None:
    if role in open_roles:
        return
    problem = f'{name}: "{role}" is not a role that has yet to sign.'
    if open_roles:
        raise InputError(f"{problem} The open roles are: {listed(open_roles)}.")
    raise InputError(f"{problem} Every role has signed.")


def prepare_countersignature(
    pdf: bytes,
    name: str,
    *,
    role: str,
    decision: Decision | None = None,
    data: verify.WithheldData | None = None,
) -> Countersignature:
    """Verify a report, and refuse what may not be signed. `name` is the report's, for the messages."""
    found = verified(pdf, name, data)
    if found.later_release or found.verdict is None:
        # Any forgery could claim a later release, and would be approved unchecked.
        raise InputError(f"{name} is from a later qualify ({found.report_version}). Upgrade to sign it.")
    _require_open_role(name, role, found.open_roles)
    bar = bar_to_approval(found)
    if decision == "approved" and bar is not None:
        raise OptionError(
            f"{name}: {bar}, which cannot be approved. Acknowledge or reject it.",
            with_flags=f"{name}: {bar}, which cannot be approved. Use --decision acknowledge or reject.",
        )
    return Countersignature(pdf, found, found.verdict, role, decision or default_decision(found))


def replace_report(report: Path, *, before: bytes, after: bytes) -> None:
    """A passphrase or a server takes time, and someone else may have signed meanwhile."""
    if read_file(report) != before:
        problem = f"{report} changed in the meantime, and was left as it is."
        raise OptionError(f"{problem} Check it again.", with_flags=f"{problem} Run the command again.")
    write_files({report.resolve(): after})
