"""Watching the reader at work, so that a sheet can be shown just as it was taken, even if it is refused.

Nothing is kept unless someone watches, and to be watched changes nothing that is read.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from qualify.read.tables.headers import Header
    from qualify.read.tables.layout.block import Block
    from qualify.read.tables.layout.search import Search
    from qualify.read.tables.row_keys import RowKeys
    from qualify.read.tables.table import Table


class SeenFile(NamedTuple):
    place: str
    search: "Search"
    blocks: list["Block"]
    """Of the sheets that the source asks for, whether or not they are tables."""
    tables: list["Table"]
    """Those whose bodies were read."""


@dataclass
class Seen:
    files: list[SeenFile] = field(default_factory=list)
    keys: dict[tuple[int, int | None], "RowKeys"] = field(default_factory=dict)
    """By the id of a table, and the position of a column; None for its rows."""
    untimed: list[tuple[str, "Header"]] = field(default_factory=list)
    """Readouts that were refused for having no time, each with the place of its sheet."""


_seen: ContextVar[Seen | None] = ContextVar("seen", default=None)


@contextmanager
def watching() -> Iterator[Seen]:
    seen = Seen()
    token = _seen.set(seen)
    try:
        yield seen
    finally:
        _seen.reset(token)


def show_blocks(place: str, search: "Search", sheets: Mapping[str, Sequence["Block"]]) -> None:
    if seen := _seen.get():
        blocks = [block for of_sheet in sheets.values() for block in of_sheet]
        seen.files.append(SeenFile(place, search, blocks, tables=[]))


def show_untimed(place: str, headers: Sequence["Header"]) -> None:
    if seen := _seen.get():
        seen.untimed += [(place, header) for header in headers]


def show_table(table: "Table") -> None:
    """It is of the file whose blocks were shown last."""
    if seen := _seen.get():
        seen.files[-1].tables.append(table)


def show_keys(table: "Table", keys: "RowKeys", header: "Header | None" = None) -> None:
    if seen := _seen.get():
        position = header.position if header else None
        seen.keys[id(table), position] = keys
