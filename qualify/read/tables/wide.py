"""Reading a wide table: whose reading each cell is, and when it was taken."""

import re
from dataclasses import replace

import numpy as np

from qualify.errors import InputError
from qualify.read.formats.numbers import number_in, split_number
from qualify.read.formats.sheet import is_blank
from qualify.read.tables.as_taken import as_taken
from qualify.read.tables.elapsed import Elapsed, elapsed_at_stamps
from qualify.read.tables.headers import Header, Readout, Vocabulary, has_role
from qualify.read.tables.layout.wide_headers import has_readouts, is_derived
from qualify.read.tables.locate import LocatedTable
from qualify.read.tables.roles import UNCHECKED_ROLES
from qualify.read.tables.row_keys import RowKeys, one_serial
from qualify.read.tables.table import Table
from qualify.read.tables.watch import show_untimed
from qualify.schema.dossier.tests import ReadingsTable
from qualify.schema.units import convert
from qualify.stats.arrays import Bools

_ONE_GROUP_OF_THOUSANDS = re.compile(r"([1-9]\d?)[.,](\d{3})")
_LAST_READOUT_WORD = re.compile(r"\b(final|post|after|end)\b")
_NO_READING = re.compile(
    r"remark|comment|note|status|result|verdict|pass|fail|p/f|ok\b|date|operator|spec|limit|slope of|rate\b"
    r"|bemerkung|备注|備考",
    re.IGNORECASE,
)
"""What people put between two groups of readouts."""


def _adjoins(header: Header, positions: list[int]) -> bool:
    return header.position - 1 in positions or header.position + 1 in positions


def _looks_like_a_readout(header: Header, readout_positions: list[int], vocabulary: Vocabulary) -> bool:
    is_among_readouts = readout_positions[0] < header.position < readout_positions[-1]
    return (
        (is_among_readouts and not _NO_READING.search(header.text))
        or any(vocabulary.names_a_parameter(word) for word in re.split(r"[\W_]+", header.text))
        or _LAST_READOUT_WORD.search(header.text.lower()) is not None
        or (split_number(header.text) is not None and _adjoins(header, readout_positions))
    )


def _refuse_untimed_readouts(headers: list[Header], vocabulary: Vocabulary, place: str) -> None:
    """Refuse a column that belongs among the readouts but has no time: it may hold the first or the last."""
    readout_positions = [header.position for header in headers if header.readout]
    untimed = []
    for header in headers:
        is_explained = header.readout or (header.role and header.role not in vocabulary.parameters)
        if not header.text or is_explained or is_derived(header):
            continue
        # A column under a span whose meaning is not known has its time; the account judges it.
        has_time = any(vocabulary.header(text).readout for text in (header.text, *header.parts))
        if not has_time and _looks_like_a_readout(header, readout_positions, vocabulary):
            untimed.append(header)
    if not untimed:
        return
    show_untimed(place, untimed)
    first = untimed[0]
    own_text = first.parts[-1] if first.parts else first.text
    raise InputError(
        f'{place}, column "{first.text}": this names no time, as the readouts beside it do. '
        f'Give its time under columns, as in "{own_text}": 500 h. '
        "If it is no readout, map it to ignore."
    )


def _is_read_from_the_sheet(header: Header) -> bool:
    return header.constant is None and header.role not in (None, *UNCHECKED_ROLES)


def refuse_unexplained(tables: list[LocatedTable], source: ReadingsTable, vocabulary: Vocabulary) -> None:
    """Refuse a file's tables if they do not say what was measured, or when."""
    unexplained = [table for table in tables if not any(map(_is_read_from_the_sheet, table.headers))]
    if unexplained or not any(has_role(table.headers, *vocabulary.parameters) for table in tables):
        first = (unexplained or tables)[0]
        raise InputError(
            f"{first.sheet.place} is a wide table, whose headers and titles do not say what was measured. "
            "Give it in the dossier, as in {file: ..., layout: wide, parameter: output_power, in: mW}.\n"
            + as_taken(first.sheet, first.headers, header_lines=first.header_lines)
        )
    for table in tables:
        if has_readouts(table.headers, source):
            _refuse_untimed_readouts(table.headers, vocabulary, table.sheet.place)


def _without_thousands_mark(table: Table, header: Header, readout: Readout) -> str:
    """After 500 h, "1,000 h" is no single hour."""
    grouped = _ONE_GROUP_OF_THOUSANDS.fullmatch(readout.number)
    if grouped is None:
        return readout.number
    digits = grouped[1] + grouped[2]
    for position in reversed(range(header.position)):
        earlier = table.headers[position].readout
        if earlier and earlier.unit == readout.unit and earlier.number.isdecimal():
            if int(grouped[1]) < int(earlier.number) < int(digits):
                return digits
            break
    return readout.number


def _elapsed_at(table: Table, header: Header, readout: Readout) -> Elapsed:
    if readout.unit is None:  # "initial" is on the clock of the other readouts
        is_in_cycles = any(other.readout.is_in_cycles for other in table.headers if other.readout)
        return Elapsed(np.zeros(table.row_count), "cycles" if is_in_cycles else "h")
    try:
        number = number_in(_without_thousands_mark(table, header, readout), table.decimal, unit="")
    except ValueError as error:
        raise InputError(f'{table.sheet.place}, column "{header.text}": "{readout.number}" {error}') from None
    if readout.is_in_cycles:
        return Elapsed(np.full(table.row_count, number), "cycles")
    return Elapsed(np.full(table.row_count, convert(number, readout.unit, "h")), "h")


def _is_filled(table: Table, header: Header) -> Bools:
    column = table.any_column(header)
    if column is None:
        return np.zeros(table.row_count, dtype=bool)
    return ~is_blank(column)


def _elapsed_at_dates(table: Table, headers: list[Header], source: ReadingsTable) -> dict[int, Elapsed]:
    """Return each dated readout's times, by position. A unit that joined later has no hours from before."""
    stamps = {header: header.readout.stamp for header in headers if header.readout and header.readout.stamp}
    if not stamps:
        return {}
    elapsed = elapsed_at_stamps(table, list(stamps.values()), source)
    joined_at = np.full(table.row_count, -np.inf)
    if elapsed.from_first_stamp:
        is_read = np.array([_is_filled(table, header) for header in stamps])
        first = np.where(is_read, elapsed.values[:, np.newaxis], np.inf).min(axis=0)
        joined_at = np.where(np.isfinite(first), first, joined_at)
    return {
        header.position: replace(elapsed, values=np.maximum(joined_at, own))
        for header, own in zip(stamps, elapsed.values, strict=True)
    }


def columns_by_keys(
    table: Table, headers: list[Header], row_keys: RowKeys, source: ReadingsTable
) -> list[tuple[RowKeys, list[Header]]]:
    """Return the columns of readings with the keys of their cells: those of the rows, and their own.

    Columns that have none of their own come together.
    """
    at_dates = _elapsed_at_dates(table, headers, source)
    parts = []
    plain = []
    for header in headers:
        keys = row_keys
        if header.measured_at_c is not None:
            keys = replace(keys, measured_at_c=np.full(table.row_count, np.round(header.measured_at_c)))
        if header.serial:
            keys = replace(keys, serials=one_serial(header.serial, table.row_count))
        elif header.position in at_dates:
            keys = replace(keys, elapsed=at_dates[header.position])
        elif header.readout:
            keys = replace(keys, elapsed=_elapsed_at(table, header, header.readout))
        if keys is row_keys:
            plain.append(header)
        else:
            parts.append((keys, [header]))
    if plain:
        parts.insert(0, (row_keys, plain))
    return parts
