"""Joining blocks of readings, from any number of tables, into one ordered set."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from qualify.errors import InputError
from qualify.read import size_limits
from qualify.read.tables.labels import DIGITS_AS_ZERO
from qualify.read.tables.row_keys import UNSTATED_C, RowKeys
from qualify.schema.records import Measured, Readings
from qualify.schema.units import SECONDS_PER_HOUR
from qualify.stats.arrays import Floats, Ints, Runs

_NUMBER = re.compile(r"(\d+)")
_PADDED_DIGITS = 24
"""More than any number in a serial has, so that padded numbers sort as text."""
_SAME_READING = 1e-12
"""The relative difference that a conversion of units can leave between two copies of one reading."""
_MOST_CONFLICTS_SHOWN = 10
"""For each parameter."""

Scalar = TypeVar("Scalar", bound=np.generic)
PlaceOfRow = Callable[[int], str]
FixForUnit = Callable[[str], str | None]
"""Returns for a serial what to do about two readings at one time, if it knows better than _TELL_APART."""
_TELL_APART = (
    "If both were measured, give each its own time or serial, or tell them apart with a measured_at column. "
    "If one is a slip, correct it."
)


@dataclass(frozen=True)
class Block:
    """Readings that share their rows: a long table, one column of a wide one, or the figures of sweeps."""

    keys: RowKeys
    columns: dict[str, Measured]
    place_of: PlaceOfRow


def _natural_order(serial: str) -> tuple[str, str]:
    """Sort D2 before D10."""
    pieces = _NUMBER.split(serial)
    for place in range(1, len(pieces), 2):
        pieces[place] = pieces[place].zfill(_PADDED_DIGITS)
    return "".join(pieces), serial


def _concatenated(parts: list[NDArray[Scalar]]) -> NDArray[Scalar]:
    if len(parts) == 1:  # spare a large table the copy
        return parts[0]
    return np.concatenate(parts)


def _sorted_serials(blocks: list[Block]) -> list[str]:
    # Not a set, which would lose the order that most files have already.
    serials = dict.fromkeys(chain.from_iterable(block.keys.serials_in_use for block in blocks))
    # Serials of one pattern are in natural order when sorted as text, which is quicker.
    patterns = set("\0".join(serials).translate(DIGITS_AS_ZERO).split("\0"))
    if len(patterns) == 1:
        return sorted(serials)
    return sorted(serials, key=_natural_order)


def _unit_index(blocks: list[Block], serials: list[str]) -> Ints:
    index_of = {serial: index for index, serial in enumerate(serials)}
    parts = []
    for block in blocks:
        codes, names = block.keys.serials
        index_by_code = np.array([index_of.get(name, -1) for name in names])  # no row has a code for -1
        parts.append(index_by_code[codes])
    return _concatenated(parts)


def _values_or_nan(block: Block, parameter: str) -> Floats:
    if parameter in block.columns:
        return block.columns[parameter].values
    return np.full(block.keys.row_count, np.nan)


def _columns(blocks: list[Block]) -> dict[str, Measured]:
    first_columns: dict[str, Measured] = {}
    for block in blocks:
        for parameter, column in block.columns.items():
            first = first_columns.setdefault(parameter, column)
            if first.unit != column.unit or first.is_ratio != column.is_ratio:
                raise InputError(
                    f"{block.place_of(0)}: {parameter} is of another kind of unit than before. Use one kind."
                )
    return {
        parameter: replace(
            first, values=_concatenated([_values_or_nan(block, parameter) for block in blocks])
        )
        for parameter, first in first_columns.items()
    }


def _least_of_each_unit(values: Floats, unit_index: Ints, unit_count: int) -> Floats:
    least = np.full(unit_count, np.inf)
    np.minimum.at(least, unit_index, values)
    return least


def _elapsed(blocks: list[Block], unit_index: Ints, unit_count: int) -> Floats:
    elapsed = _concatenated([block.keys.elapsed.values for block in blocks])
    if not blocks[0].keys.elapsed.from_first_stamp:
        return elapsed
    first_stamp_s = _least_of_each_unit(elapsed, unit_index, unit_count)
    since_first_s: Floats = elapsed - first_stamp_s[unit_index]
    return since_first_s / SECONDS_PER_HOUR


def first_stamps_s(blocks: list[Block], serials: list[str]) -> dict[str, float] | None:
    """Return the time stamp that each unit's hours count from; None if the rows give hours themselves."""
    if not blocks[0].keys.elapsed.from_first_stamp:
        return None
    stamps_s = _concatenated([block.keys.elapsed.values for block in blocks])
    first_s = _least_of_each_unit(stamps_s, _unit_index(blocks, serials), len(serials))
    return dict(zip(serials, first_s.tolist(), strict=True))


def count_repeats(blocks: list[Block], readings: Readings) -> int:
    """Return how many rows gave a reading that another row had given."""
    if sum(block.keys.row_count for block in blocks) == len(readings.elapsed):
        return 0
    repeats = [0]
    for parameter, column in readings.columns.items():
        given = [block.columns[parameter].values for block in blocks if parameter in block.columns]
        given_count = sum(int(np.isfinite(values).sum()) for values in given)
        repeats.append(given_count - int(np.isfinite(column.values).sum()))
    return max(repeats)


def _measured_at_c(blocks: list[Block], test_measured_at_c: float | None) -> Floats | None:
    if all(block.keys.measured_at_c is None for block in blocks):
        return None
    if test_measured_at_c is None:
        test_measured_at_c = UNSTATED_C
    measured_at_c = _concatenated([block.keys.measured_at_c_or_nan for block in blocks])
    return np.nan_to_num(measured_at_c, nan=test_measured_at_c)


def _refuse_mixed_clocks(blocks: list[Block]) -> None:
    first = blocks[0].keys.elapsed
    for block in blocks:
        own = block.keys.elapsed
        if own.clock != first.clock or own.from_first_stamp != first.from_first_stamp:
            raise InputError(
                f"{block.place_of(0)}: the test mixes hours, cycles or time stamps. Use one of them."
            )


def _one_after_another(blocks: list[Block], test_measured_at_c: float | None) -> Readings:
    serials = _sorted_serials(blocks)
    unit_index = _unit_index(blocks, serials)
    return Readings(
        serials=serials,
        unit_index=unit_index,
        elapsed=_elapsed(blocks, unit_index, len(serials)),
        clock=blocks[0].keys.elapsed.clock,
        measured_at_c=_measured_at_c(blocks, test_measured_at_c),
        columns=_columns(blocks),
    )


def _series_keys(readings: Readings) -> list[NDArray[Any]]:
    """Return the keys that the readings of one series in time share, the least significant first."""
    if readings.measured_at_c is None:
        return [readings.unit_index]
    return [readings.measured_at_c, readings.unit_index]


def _sorting_order(readings: Readings) -> Ints | None:
    """Return None if the rows are in order already, as most files' are."""
    time_never_falls = readings.elapsed[1:] >= readings.elapsed[:-1]
    in_order = time_never_falls
    for key in _series_keys(readings):
        in_order = (key[1:] > key[:-1]) | ((key[1:] == key[:-1]) & in_order)
    if in_order.all():
        return None
    if time_never_falls.all():  # the sort is stable, so it keeps that order without the slowest key
        return np.lexsort(_series_keys(readings))
    return np.lexsort([readings.elapsed, *_series_keys(readings)])


def _with_rows(readings: Readings, rows: Ints, values: dict[str, Floats]) -> Readings:
    """Return the readings with the keys of these rows, and with new values for each parameter."""
    return replace(
        readings,
        unit_index=readings.unit_index[rows],
        elapsed=readings.elapsed[rows],
        measured_at_c=None if readings.measured_at_c is None else readings.measured_at_c[rows],
        columns={name: replace(column, values=values[name]) for name, column in readings.columns.items()},
    )


def _conflicts(readings: Readings, repeats: Runs, place_of: PlaceOfRow, fix_for: FixForUnit) -> Iterator[str]:
    for parameter, column in readings.columns.items():
        highest = np.fmax.reduceat(column.values, repeats.first)
        lowest = np.fmin.reduceat(column.values, repeats.first)
        disagree = highest - lowest > _SAME_READING * np.abs(highest)
        for run in np.flatnonzero(disagree)[:_MOST_CONFLICTS_SHOWN]:
            start = repeats.first[run]
            values = column.values[start : repeats.last[run] + 1]
            earlier, later = sorted((start + np.nanargmin(values), start + np.nanargmax(values)))
            serial = readings.serials[readings.unit_index[start]]
            fix = fix_for(serial)
            yield (
                f"{place_of(later)}: unit {serial} at {readings.elapsed[start]:g} {readings.clock} "
                f"has another {parameter} than in {place_of(earlier)}. {fix or _TELL_APART}"
            )
            if fix:  # it is the cause of the others too
                return


def _without_repeats(readings: Readings, place_of: PlaceOfRow, fix_for: FixForUnit) -> Readings:
    """Join the sorted rows of one unit, temperature and time; refuse any that disagree."""
    same_unit = readings.unit_index[1:] == readings.unit_index[:-1]
    same_time = readings.elapsed[1:] == readings.elapsed[:-1]
    if not (same_unit & same_time).any():
        return readings
    repeats = Runs(readings.elapsed, *_series_keys(readings))
    if conflicts := list(_conflicts(readings, repeats, place_of, fix_for)):
        raise InputError("\n".join(conflicts))
    # fmax passes over NaN, so each row adds the parameters that it has.
    values = {
        name: np.fmax.reduceat(column.values, repeats.first) for name, column in readings.columns.items()
    }
    return _with_rows(readings, repeats.first, values)


def merge_blocks(blocks: list[Block], test_measured_at_c: float | None, fix_for: FixForUnit) -> Readings:
    """Return the blocks' rows in order of unit, measurement temperature and time, each once."""
    _refuse_mixed_clocks(blocks)
    *block_starts, row_count = np.cumsum([0, *(block.keys.row_count for block in blocks)]).tolist()
    size_limits.require_within(
        blocks[0].place_of(0),
        row_count,
        size_limits.ROWS,
        "rows in a test",
        "Divide the units among several tests.",
    )
    readings = _one_after_another(blocks, test_measured_at_c)
    order = _sorting_order(readings)
    if order is not None:
        values = {name: column.values[order] for name, column in readings.columns.items()}
        readings = _with_rows(readings, order, values)

    def place_of(sorted_row: int) -> str:
        row = sorted_row if order is None else order[sorted_row]
        index = int(np.searchsorted(block_starts, row, side="right")) - 1
        return blocks[index].place_of(int(row - block_starts[index]))

    readings = _without_repeats(readings, place_of, fix_for)
    if readings.measured_at_c is not None:
        readings.measured_at_c[readings.measured_at_c == UNSTATED_C] = np.nan
    return readings
