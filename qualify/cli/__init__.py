"""The command line. Each command imports what it needs when it runs, so that the others start quickly."""

import atexit
import codecs
import gc
import io
import os
import sys
from typing import Annotated

import typer

from qualify.cli import evaluate, fixtures, init, keygen, plan, rules, run, sign, sweep, verify, workbench
from qualify.cli.common import BAD_INPUT, say
from qualify.errors import InputError, OptionError
from qualify.text import PLAIN_SPELLING, is_redirected_on_windows
from qualify.version import VERSION

_ALLOCATIONS_PER_COLLECTION = 100_000
"""A large lot makes many long-lived objects, which the collector would otherwise walk again and again."""
_STRICT_ASCII = "qualify_ascii"

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
app.command("open")(workbench.open_workbench)
for _command in (
    run.run,
    evaluate.evaluate,
    verify.verify,
    sign.sign,
    sign.renew,
    keygen.keygen,
    verify.extract,
    init.init,
    sweep.sweep,
    fixtures.test,
):
    app.command()(_command)
app.add_typer(rules.app, name="rules")
app.add_typer(plan.app, name="plan")


def _print_version(is_asked: bool) -> None:
    if is_asked:
        say(f"qualify {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Qualify laser diodes and modules: from test data to a verdict, FIT figures and a signed PDF.

    Exit status: 0 pass or informative, 1 fail, 2 bad input, 3 incomplete.
    """


def _find_strict_ascii(name: str) -> codecs.CodecInfo | None:
    """Typer takes a stream in "ascii" for a mistake, and writes UTF-8 to it. So that gets another name."""
    if name != _STRICT_ASCII:
        return None
    plain = codecs.lookup("ascii")
    return codecs.CodecInfo(
        plain.encode,
        plain.decode,
        incrementalencoder=plain.incrementalencoder,
        incrementaldecoder=plain.incrementaldecoder,
        name=name,
    )


codecs.register(_find_strict_ascii)


def _prepare_streams() -> None:
    """A console that cannot print µ or ≥ shows u or >=, instead of stopping the command."""
    for stream in (sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper):
            continue
        # Windows' own code page would lose the letters of other languages in a name.
        if is_redirected_on_windows(stream) and not os.environ.get("PYTHONIOENCODING"):
            stream.reconfigure(encoding="utf-8")
        elif codecs.lookup(stream.encoding).name == "ascii":
            stream.reconfigure(encoding=_STRICT_ASCII)
        stream.reconfigure(errors=PLAIN_SPELLING)


def main() -> None:
    # The matrices are small, so starting a pool of threads costs more than it gives.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    # Python would walk every object once more as it ends, which is a sixth of a short command's time.
    atexit.register(gc.freeze)
    _prepare_streams()
    try:
        app(prog_name="qualify")
    except OptionError as error:
        say(error.with_flags, is_error=True)
        sys.exit(BAD_INPUT)
    except InputError as error:
        say(str(error), is_error=True)
        sys.exit(BAD_INPUT)
    except Exception as error:
        if os.environ.get("QUALIFY_DEBUG"):
            raise
        # Python's own status for a crash is 1, which a CI gate would take for a verdict.
        say(
            f"qualify stopped on an error of its own ({type(error).__name__}: {error}). Please report it; "
            "QUALIFY_DEBUG=1 shows where.",
            is_error=True,
        )
        sys.exit(BAD_INPUT)
