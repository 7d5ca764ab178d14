"""The options of the commands that sign."""

import getpass
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from qualify.cli.common import say
from qualify.errors import InputError

if TYPE_CHECKING:
    from qualify.signing.pades.sign import Signing

SECRET_VARIABLE = "QUALIFY_KEY_PASSWORD"
KEY_HELP = 'A .p12 or .pem file, or "pkcs11:token=LABEL;object=LABEL?module-path=LIBRARY".'
TIMESTAMP_HELP = "An RFC 3161 server to vouch for the time."

Report = Annotated[Path, typer.Argument(metavar="REPORT")]
Cert = Annotated[
    Path | None, typer.Option(help="The key's certificate and its chain, if they are in a file of their own.")
]
Timestamp = Annotated[str | None, typer.Option(metavar="URL", help=TIMESTAMP_HELP)]
Pades = Annotated[
    Literal["B-LT", "B-LTA"] | None,
    typer.Option(
        case_sensitive=False,
        metavar="B-LT|B-LTA",
        help="Fetch and embed revocation data (B-LT), and then timestamp the whole file (B-LTA). "
        "Needs --timestamp.",
    ),
]
FontFiles = Annotated[
    list[Path] | None,
    typer.Option("--font", help="A TrueType font for characters that the report's own lacks."),
]
Data = Annotated[Path | None, typer.Option(help="The folder that holds any withheld data files.")]


def warn(sentence: str) -> None:
    say(f"Warning: {sentence}", is_error=True)


def _ask_secret(prompt: str) -> str:
    if SECRET_VARIABLE in os.environ:
        return os.environ[SECRET_VARIABLE]
    if not sys.stdin.isatty():
        raise InputError(f"{prompt}: there is no terminal to ask on. Set {SECRET_VARIABLE}.")
    return getpass.getpass(f"{prompt}: ")


def _default_key() -> Path:
    from qualify.signing.credentials.keygen import default_key_path, generate_default_key

    path = default_key_path()
    if not path.exists():
        certificate = generate_default_key()
        say(
            f"Made a self-signed key for you: {path}. Readers can trust it through {certificate.name}.",
            is_error=True,
        )
    return path


@contextmanager
def open_signing(
    key: str | None, *, cert: Cert, font_files: FontFiles, timestamp: Timestamp, pades: Pades
) -> Iterator["Signing"]:
    """Open the key, and print any warnings once the signing is done."""
    from qualify.render.pdf.fonts import Fonts
    from qualify.signing.credentials.keys import open_signer
    from qualify.signing.pades.sign import Signing
    from qualify.signing.unlocking import font_warning

    if pades is not None and timestamp is None:
        raise InputError(f"--pades {pades} needs a timestamp. Give a server with --timestamp URL.")
    fonts = Fonts(font_files or ())
    if key is None:
        key = str(_default_key())
    warnings: list[str] = []
    with open_signer(key, cert, _ask_secret) as signer:
        signing = Signing(signer, fonts, timestamp_url=timestamp, level=pades, warn=warnings.append)
        yield signing
    for sentence in warnings:
        warn(sentence)
    if warning := font_warning(signing):
        warn(f"{warning} Give a font with --font.")
