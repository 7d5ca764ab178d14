"""What the commands share: options, exit statuses and printing."""

import json
import sys
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from qualify.errors import InputError
from qualify.text import printable

Item = TypeVar("Item")
BAD_INPUT = 2
EXIT_STATUS = {"pass": 0, "informative": 0, "fail": 1, "incomplete": 3}

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Root = Annotated[Path | None, typer.Option(help="Let a dossier read files anywhere under this folder.")]
JUnit = Annotated[Path | None, typer.Option(help="Also write JUnit XML to this file.")]


def say(text: str = "", *, is_error: bool = False) -> None:
    """Print text, which may be someone else's, so that it cannot act on the terminal."""
    stream = sys.stderr if is_error else sys.stdout
    print(printable(text, stream), file=stream)


def say_json(data: Any) -> None:
    print(json.dumps(data, indent=1, allow_nan=False))


def quantity(option: str, written: str, unit: str, **bounds: float) -> float:
    """Return an option's value, such as "85 °C", in `unit`."""
    from qualify.schema.quantities import InUnit

    try:
        return InUnit(unit, **bounds).parse(written)
    except ValueError as error:
        raise InputError(f"{option}: {error}.") from None


def column_meanings(options: Iterable[str]) -> dict[str, str]:
    """Return the meaning of each header, from the --column options."""
    meanings = {}
    for option in options:
        header, _, meaning = option.rpartition("=")
        if not (header.strip() and meaning.strip()):
            raise InputError('--column: write the header and its meaning, such as "Ch1=power (mW)".')
        meanings[header.strip()] = meaning.strip()
    return meanings


def with_progress(items: Iterable[Item], total: int, doing: str) -> Generator[Item, None, None]:
    """Show a bar on a terminal, and nothing in a pipe or a log."""
    if not (sys.stderr.isatty() and sys.stdout.isatty()):
        yield from items
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as progress:
        # A single piece of work has no steps to count, so its bar pulses.
        task = progress.add_task(doing, total=total if total > 1 else None)
        for item in items:
            yield item
            progress.advance(task)


@contextmanager
def working(doing: str) -> Iterator[None]:
    """Show a bar while one piece of work runs."""
    with closing(with_progress([None], 1, doing)) as bar:
        next(bar)
        yield
