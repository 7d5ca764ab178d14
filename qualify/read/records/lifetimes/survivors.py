"""Life tables that tell survivors with no status: by a column of their own, or by a sign as in 5000+.

Such a table is read as two, one of failures and one of survivors.
"""

import re
from dataclasses import replace

from qualify.errors import InputError
from qualify.read.formats.sheet import Cell
from qualify.read.records.lifetimes.headers import time_name
from qualify.read.tables.headers import Header, has_role
from qualify.read.tables.layout.cells import cell_in, is_value
from qualify.read.tables.locate import LocatedTable
from qualify.read.tables.roles import SERIAL_ROLES, STATUS_ROLES
from qualify.schema.dossier.tests import LifetimesTable

_SURVIVORS = re.compile(
    r"suspen(?:sions?|ded)|(?:right[\s_-]*)?censor(?:ed|ing)|surviv(?:ors?|ed)|unfailed", re.IGNORECASE
)
_STILL_RUNNING = re.compile(r">\s*(?P<after>\d.*)|(?P<before>\d.*?)\s*\+")

Rows = dict[int, list[Cell]]
"""By their index in the sheet."""


def _times_of_survivors(table: LocatedTable, life: Header) -> Header | None:
    """Return a column such as "Suspension time (h)". A bare "Survivors" may be a count."""
    for header in table.headers:
        is_named = _SURVIVORS.search(header.text) and not header.is_mapped and header is not life
        name = time_name(_SURVIVORS.sub("failure", header.text))
        if is_named and name is not None:
            return replace(header, role="life", unit=name.unit or life.unit)
    return None


def _part(table: LocatedTable, rows: Rows, headers: list[Header], status: str) -> LocatedTable:
    own = table.sheet.with_body(table.body_start, rows)
    told = Header(
        position=len(headers), text=f"all {status}", role="status", constant=status, is_inferred=True
    )
    return replace(table, sheet=own, headers=[*headers, told])


def _with_cell(row: list[Cell], position: int, cell: Cell) -> list[Cell]:
    return [cell if at == position else own for at, own in enumerate(row)]


def _without(table: LocatedTable, header: Header) -> list[Header]:
    return [Header(position=each.position, text="") if each is header else each for each in table.headers]


def _by_column(table: LocatedTable, rows: Rows, life: Header, survivors: Header) -> list[LocatedTable]:
    running = {index: row for index, row in rows.items() if is_value(cell_in(row, survivors.position))}
    have_both = [index for index, row in running.items() if cell_in(row, life.position) != ""]
    is_one_unit_a_row = (
        has_role(table.headers, *SERIAL_ROLES, "count") or "censoring" in survivors.text.lower()
    )
    if is_one_unit_a_row:  # a failed unit's second time is when it would have been taken out, and no survivor
        for index in have_both:
            del running[index]
    if not running:
        return [table]
    if table.sheet.is_large:
        raise InputError(
            f'{table.sheet.place} has its survivors under "{survivors.text}". A file this large needs all '
            "its times in one column, and a status beside them."
        )
    failed = {
        index: _with_cell(row, survivors.position, "") if index in have_both else row
        for index, row in rows.items()
        if index not in running or index in have_both
    }
    running = {index: _with_cell(row, life.position, "") for index, row in running.items()}
    of_survivors = [
        survivors if each.position == survivors.position else each for each in _without(table, life)
    ]
    return _parts(table, failed, _without(table, table.headers[survivors.position]), running, of_survivors)


def _by_sign(table: LocatedTable, rows: Rows, life: Header) -> list[LocatedTable]:
    running = {}
    for index, row in rows.items():
        if found := _STILL_RUNNING.fullmatch(str(cell_in(row, life.position))):
            running[index] = _with_cell(row, life.position, found["after"] or found["before"])
    failed = {index: row for index, row in rows.items() if index not in running}
    return _parts(table, failed, table.headers, running, table.headers)


def _parts(
    table: LocatedTable, failed: Rows, of_failures: list[Header], running: Rows, of_survivors: list[Header]
) -> list[LocatedTable]:
    if not running:
        return [table]
    parts = [_part(table, running, of_survivors, "censored")]
    if any(is_value(cell) for row in failed.values() for cell in row):
        parts.insert(0, _part(table, failed, of_failures, "failed"))
    return parts


def with_survivors_apart(table: LocatedTable, source: LifetimesTable) -> list[LocatedTable]:
    life = next(header for header in table.headers if header.role == "life")
    survivors = _times_of_survivors(table, life)
    has_status = any(
        header.role in STATUS_ROLES and (survivors is None or header.position != survivors.position)
        for header in table.headers
    )
    if has_status or has_role(table.headers, "last_good"):
        return [table]
    rows = dict(enumerate(table.sheet.rows[table.body_start :], table.body_start))
    if survivors:
        return _by_column(table, rows, life, survivors)
    if table.sheet.is_large or any(map(_STILL_RUNNING.fullmatch, source.not_measured)):
        return [table]
    return _by_sign(table, rows, life)
