"""`qualify verify` and `qualify extract`: checking and unpacking a report."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qualify.cli.common import AsJson, say, say_json, working
from qualify.cli.signing_options import Data, Report
from qualify.errors import listed

if TYPE_CHECKING:
    from qualify.signing.pades.signatures import Trust

_VERIFY_STATUS = {"sound": 0, "unsound": 1, "unconfirmed": 3}


def _trusts(given: list[str]) -> Iterator["Trust"]:
    from qualify.signing.trusting import trusts_in

    for each in given:
        role = None
        file = each
        if "=" in each and not Path(each).is_file():
            role, _, file = each.partition("=")
        yield from trusts_in(Path(file), role or None)


def verify(
    report: Report,
    trust: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[ROLE=]CERT", help="A signer or authority that you trust, for one role or for any."
        ),
    ] = None,
    data: Data = None,
    as_json: AsJson = False,
) -> None:
    """Check a report's signatures, and recompute it from its own attachments.

    Exit status: 0 sound; 1 altered, unsigned, unreadable or not reproduced; 3 intact, but a signer is not
    trusted, a role is unsigned, the data are withheld, qualify was corrected since, or a later
    qualify made it.
    """
    from qualify.read.files import read_file
    from qualify.signing.trusting import require_known_roles
    from qualify.signing.verification.answers import answers
    from qualify.signing.verification.verify import verify as verify_report

    trusts = list(_trusts(trust or []))
    with working("Verifying"):
        found = verify_report(read_file(report), trusts, data)
    require_known_roles(trusts, found)
    if as_json:
        say_json(found.model_dump(mode="json"))
    else:
        say("\n".join(answers(found)))
    raise typer.Exit(_VERIFY_STATUS[found.status])


def extract(
    report: Report, output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write to.")]
) -> None:
    """Write a report's attachments out as a dossier that runs."""
    from qualify.read.files import read_file
    from qualify.signing.report_file.extract import extract as extract_report

    contents = extract_report(read_file(report), str(report), output)
    name = contents.dossier_name
    say(
        f"Wrote {len(contents.inputs) + 2} files to {output}. The signatures were not checked: "
        "qualify verify does that."
    )
    if withheld := [each.name for each in contents.result.files if each.name not in contents.manifest.inputs]:
        say(f"Withheld, and needed before it runs: {listed(withheld)}.")
    command = f"qualify evaluate {output / name}"
    if "/" in name:
        command += f" --root {output}"
    say(f"To run it: {command}")
