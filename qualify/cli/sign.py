"""`qualify sign` and `qualify renew`: adding to a report in place, once it is verified."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from qualify.cli.common import say, working
from qualify.cli.signing_options import (
    KEY_HELP,
    TIMESTAMP_HELP,
    Cert,
    Data,
    FontFiles,
    Pades,
    Report,
    Timestamp,
    open_signing,
    warn,
)
from qualify.errors import listed

if TYPE_CHECKING:
    from qualify.signing.countersigning import Decision

_UNSOUND = 1
"""The exit status, as for `verify`."""


class Choice(StrEnum):
    approve = "approve"
    acknowledge = "acknowledge"
    reject = "reject"


_DECISIONS: dict[Choice, "Decision"] = {
    Choice.approve: "approved",
    Choice.acknowledge: "acknowledged",
    Choice.reject: "rejected",
}


@contextmanager
def _verifying(refusal: str) -> Iterator[None]:
    """Stop if a report turns out unsound, and say why as `verify` does."""
    from qualify.signing.countersigning import UnsoundError
    from qualify.signing.verification.answers import answers

    try:
        with working("Verifying"):
            yield
    except UnsoundError as error:
        say("\n".join([*answers(error.found), refusal]), is_error=True)
        raise typer.Exit(_UNSOUND) from None


def sign(
    report: Report,
    role: Annotated[str, typer.Option(help="One of the dossier's sign_off roles.")],
    key: Annotated[str, typer.Option(help=KEY_HELP)],
    decision: Annotated[
        Choice | None, typer.Option(help="Left out: approve a pass, and acknowledge anything else.")
    ] = None,
    comment: Annotated[str, typer.Option(help="Recorded with the decision.")] = "",
    cert: Cert = None,
    timestamp: Timestamp = None,
    pades: Pades = None,
    data: Data = None,
    font_files: FontFiles = None,
) -> None:
    """Verify a report, then countersign it in place."""
    from qualify.read.files import read_file
    from qualify.signing.countersigning import prepare_countersignature, replace_report

    pdf = read_file(report)
    chosen = None if decision is None else _DECISIONS[decision]
    with _verifying(refusal="Nothing was signed."):
        prepared = prepare_countersignature(pdf, str(report), role=role, decision=chosen, data=data)
    with open_signing(key, cert=cert, font_files=font_files, timestamp=timestamp, pades=pades) as signing:
        signed = prepared.signed(signing, comment)
    replace_report(report, before=pdf, after=signed)

    found = prepared.found
    say(f"Signed {report} as {role}: {prepared.decision}. The verdict is {prepared.verdict.upper()}.")
    for correction in found.corrections:
        warn(f"qualify has been corrected since this report was made. {correction.about}")
    earlier = listed(f"{each.signer} as {each.role}" for each in found.signatures)
    say(f"Earlier signers, whose identity this command does not check: {earlier}.")
    if found.withheld:
        say("The data are withheld, so the figures were not recomputed.")
    if prepared.still_open:
        say(f"Still to sign: {listed(prepared.still_open)}.")


def renew(
    report: Report, timestamp: Annotated[str, typer.Option(metavar="URL", help=TIMESTAMP_HELP)]
) -> None:
    """Verify a report, then add current revocation data and a timestamp over the whole file.

    It needs no key. Repeat it before the timestamp server's certificate expires, and the signatures stay
    verifiable after their own certificates have expired.
    """
    from qualify.read.files import read_file
    from qualify.signing.countersigning import replace_report, verified
    from qualify.signing.credentials.certificates import name_of
    from qualify.signing.pades import long_term
    from qualify.signing.pades.embedded import signer_of
    from qualify.signing.pades.timestamp_server import TimestampServer

    server = TimestampServer(timestamp)
    pdf = read_file(report)
    with _verifying(refusal="Nothing was added."):
        verified(pdf, str(report))
    warnings: list[str] = []
    with working("Renewing"):
        renewed = long_term.renew(pdf, server, warn=warnings.append)
    replace_report(report, before=pdf, after=renewed)

    for sentence in warnings:
        warn(sentence)
    certificate = signer_of(server.sample())
    say(f"Added a timestamp of {name_of(certificate)} to {report}.")
    say(f"Renew it before {certificate.not_valid_after:%Y-%m-%d}, when that server's certificate expires.")
