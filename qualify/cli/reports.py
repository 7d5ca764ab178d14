"""The commands that make, sign, check and unpack reports."""

import getpass
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qualify.cli.common import EXIT_STATUS, AsJson, Root, read_bytes, say, say_json, working
from qualify.errors import InputError, listed, suggestion
from qualify.output import write_files

if TYPE_CHECKING:
    from qualify.signing.sign import Signing
    from qualify.signing.signatures import Trust

_SECRET = "QUALIFY_KEY_PASSWORD"
_KEY_HELP = 'A .p12 or .pem file, or "pkcs11:token=LABEL;object=LABEL?module-path=LIBRARY".'
_VERIFY_STATUS = {"sound": 0, "unsound": 1, "unconfirmed": 3}

Report = Annotated[Path, typer.Argument(metavar="REPORT")]
Cert = Annotated[Path | None, typer.Option(help="The key's certificate, if it is in a file of its own.")]
Timestamp = Annotated[
    str | None, typer.Option(metavar="URL", help="An RFC 3161 server to vouch for the time.")
]
FontFiles = Annotated[
    list[Path] | None,
    typer.Option("--font", help="A TrueType font for characters that the report's own lacks."),
]
Data = Annotated[Path | None, typer.Option(help="The folder that holds any withheld data files.")]


class Choice(StrEnum):
    approve = "approve"
    acknowledge = "acknowledge"
    reject = "reject"


def _ask_secret(prompt: str) -> str:
    if _SECRET in os.environ:
        return os.environ[_SECRET]
    if not sys.stdin.isatty():
        raise InputError(f"{prompt}: there is no terminal to ask on. Set {_SECRET}.")
    return getpass.getpass(f"{prompt}: ")


@contextmanager
def _signing(
    key: str | None, cert: Path | None, font_files: list[Path] | None, timestamp: str | None
) -> Iterator["Signing"]:
    from qualify.report.fonts import Fonts
    from qualify.signing.keygen import default_key
    from qualify.signing.keys import open_signer
    from qualify.signing.sign import Signing

    fonts = Fonts(font_files or ())
    if key is None:
        path, is_new = default_key()
        key = str(path)
        if is_new:
            say(
                f"Made a self-signed key for you: {path}. Readers can trust it through "
                f"{path.with_suffix('.crt').name}.",
                is_error=True,
            )
    with open_signer(key, cert, _ask_secret) as signer:
        yield Signing(signer, fonts, timestamp)
    if fonts.missing:
        codes = listed(f"U+{ord(character):04X}" for character in fonts.missing)
        say(
            f"Warning: no font can print {codes}, so the report shows these codes. Give a font with --font.",
            is_error=True,
        )


def run(
    dossier: Annotated[Path, typer.Argument(metavar="DOSSIER")],
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The folder for report.pdf and result.json.")
    ],
    key: Annotated[
        str | None, typer.Option(help=f"{_KEY_HELP} Left out, a self-signed key of your own.")
    ] = None,
    cert: Cert = None,
    timestamp: Timestamp = None,
    withhold_data: Annotated[
        bool, typer.Option("--withhold-data", help="Attach only the hashes of the data files.")
    ] = False,
    xlsx: Annotated[bool, typer.Option("--xlsx", help="Also write the tables to result.xlsx.")] = False,
    font_files: FontFiles = None,
    root: Root = None,
    force: Annotated[bool, typer.Option("--force", help="Replace an existing report.")] = False,
) -> None:
    """Evaluate a dossier and write its signed report."""
    from qualify.api import evaluate_files
    from qualify.engine.exhibits import exhibits_of
    from qualify.read.files import open_folder
    from qualify.report.spreadsheets import workbook
    from qualify.report.terminal import console, print_result

    report, tables = output / "report.pdf", output / "result.xlsx"
    for path in [report, *[tables] * xlsx]:
        if path.exists() and not force:
            raise InputError(
                f"{path} exists, and may carry signatures. Choose another folder, or give --force."
            )
    files, name = open_folder(dossier, root, keep=True)
    with working("Evaluating"):
        evaluation = evaluate_files(files, name)
        result, exhibits = evaluation.result, exhibits_of(evaluation)

    from qualify.signing import sign as signing_steps
    from qualify.signing.attachments import RESULT

    contents = signing_steps.gather(result, evaluation.context.ruleset, files.kept, withhold_data)
    with _signing(key, cert, font_files, timestamp) as signing, working("Writing the report"):
        outputs = {output / RESULT: contents.attachments[RESULT]}
        if xlsx:
            outputs[tables] = workbook(result, [] if withhold_data else exhibits.unit_tables)
        outputs[report] = signing_steps.certify(*signing_steps.draw(contents, exhibits, signing), signing)
    write_files(outputs)
    print_result(console(), result)
    say(f"\nWrote {listed(map(str, reversed(outputs)))}.")
    if tables.exists() and not xlsx:
        say(f"Warning: {tables} is from an earlier run. Give --xlsx to renew it.", is_error=True)
    raise typer.Exit(EXIT_STATUS[result.verdict])


def _trusts(given: list[str]) -> Iterator["Trust"]:
    from qualify.signing.keys import load_certificates
    from qualify.signing.signatures import Trust

    for each in given:
        role, _, file = ("", "", each) if "=" not in each or Path(each).is_file() else each.partition("=")
        yield from (Trust(certificate, role or None) for certificate in load_certificates(Path(file)))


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
    trusted, a role is unsigned or the data are withheld.
    """
    from qualify.signing.answers import answers
    from qualify.signing.verify import verify as verify_report

    trusts = list(_trusts(trust or []))
    with working("Verifying"):
        found = verify_report(read_bytes(report), trusts, data)
    roles = [*(each.role for each in found.signatures), *found.open_roles]
    for role in (each.role for each in trusts if found.intact and each.role not in (None, *roles)):
        raise InputError(f'--trust: the report has no role "{role}". {suggestion(role or "", roles)}')
    if as_json:
        say_json(found.model_dump(mode="json"))
    else:
        say("\n".join(answers(found)))
    raise typer.Exit(_VERIFY_STATUS[found.status])


def sign(
    report: Report,
    role: Annotated[str, typer.Option(help="One of the dossier's sign_off roles.")],
    key: Annotated[str, typer.Option(help=_KEY_HELP)],
    decision: Annotated[
        Choice | None, typer.Option(help="Left out: approve a pass, and acknowledge anything else.")
    ] = None,
    comment: Annotated[str, typer.Option(help="Recorded with the decision.")] = "",
    cert: Cert = None,
    timestamp: Timestamp = None,
    data: Data = None,
    font_files: FontFiles = None,
) -> None:
    """Verify a report, then countersign it in place."""
    from qualify.signing.answers import answers
    from qualify.signing.sign import Decision
    from qualify.signing.sign import sign as add_signature
    from qualify.signing.verify import verify as verify_report

    pdf = read_bytes(report)
    with working("Verifying"):
        found = verify_report(pdf, (), data)
    if found.status == "unsound" or found.verdict is None:
        say("\n".join([*answers(found), "Nothing was signed."]), is_error=True)
        raise typer.Exit(1)
    if role not in found.open_roles:
        mend = (
            f"The open roles are: {listed(found.open_roles)}."
            if found.open_roles
            else "Every role has signed."
        )
        raise InputError(f'{report}: "{role}" is not a role that has yet to sign. {mend}')
    if decision == Choice.approve and found.verdict in ("fail", "incomplete"):
        raise InputError(
            f"{report}: the verdict is {found.verdict}, which cannot be approved. "
            "Use --decision acknowledge or reject."
        )
    taken: dict[str, Decision] = {"approve": "approved", "acknowledge": "acknowledged", "reject": "rejected"}
    recorded = taken[decision or ("approve" if found.verdict == "pass" else "acknowledge")]
    with _signing(key, cert, font_files, timestamp) as signing:
        signed = add_signature(pdf, signing, role, recorded, found.verdict, comment)
    if read_bytes(report) != pdf:
        raise InputError(f"{report} changed while it was being signed, and was left as it is. Sign it again.")
    write_files({report.resolve(): signed})
    say(f"Signed {report} as {role}: {recorded}. The verdict is {found.verdict.upper()}.")
    say(
        "Earlier signers, whose identity this command does not check: "
        f"{listed(f'{each.signer} as {each.role}' for each in found.signatures)}."
    )
    if found.withheld:
        say("The data are withheld, so the figures were not recomputed.")
    if still_open := [each for each in found.open_roles if each != role]:
        say(f"Still to sign: {listed(still_open)}.")


def keygen(
    key: Annotated[Path, typer.Argument(metavar="KEY.p12")],
    name: Annotated[str, typer.Option(help="The signer's name, as reports will show it.")],
) -> None:
    """Make a self-signed key, and its certificate beside it."""
    from qualify.signing.keygen import generate_key

    passphrase = os.environ.get(_SECRET)
    if passphrase is None and sys.stdin.isatty():
        passphrase = getpass.getpass("Passphrase (empty for none): ")
        if passphrase and passphrase != getpass.getpass("Again: "):
            raise InputError("The two passphrases differ, and nothing was written. Try again.")
    certificate = generate_key(key, name, passphrase)
    say(f"Wrote {key}{'' if passphrase else ', with no passphrase'}: keep it to yourself.")
    say(f"Wrote {certificate}: give it to those who verify your reports.")


def extract(
    report: Report, output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write to.")]
) -> None:
    """Write a report's attachments out as a dossier that runs."""
    from qualify.signing.extract import extract as extract_report

    contents = extract_report(read_bytes(report), str(report), output)
    name = contents.result.files[0].name
    say(
        f"Wrote {len(contents.inputs) + 2} files to {output}. The signatures were not checked: "
        "qualify verify does that."
    )
    if withheld := [each.name for each in contents.result.files if each.name not in contents.manifest.inputs]:
        say(f"Withheld, and needed before it runs: {listed(withheld)}.")
    say(f"To run it: qualify evaluate {output / name}" + f" --root {output}" * ("/" in name))
