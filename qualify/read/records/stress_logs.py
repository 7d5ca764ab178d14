"""The columns that give one stress, as a log of its value for each unit and time."""

from collections.abc import Iterator

import numpy as np

from qualify.read.tables.values import filled_down
from qualify.schema.dossier.tests import Test
from qualify.schema.stress_columns import (
    Certainty,
    StressHeading,
    StressQuantity,
)
from qualify.schema.units import convert
from qualify.schema.unread import UnreadColumn
from qualify.stats.arrays import Bools, Floats
from qualify.stats.stress_levels import Log


def stress_heading(column: UnreadColumn) -> StressHeading:
    assert column.heading.stress is not None
    return column.heading.stress


def plainest_columns(columns: list[UnreadColumn], stress: str) -> list[UnreadColumn]:
    """Return the columns to read a stress from: one for each table, which may differ in their headers."""
    offered = [
        column
        for column in columns
        if column.heading.stress and column.heading.stress.stress == stress
        if column.numbers is not None or column.heading.stress.certainty == Certainty.MAPPED
    ]
    chosen = []
    with_column: set[str] = set()
    for column in sorted(offered, key=lambda each: -stress_heading(each).certainty):
        is_title = stress_heading(column).certainty == Certainty.TITLE  # a sheet has one for each block
        if is_title or column.units_across or not with_column.issuperset(column.files):
            chosen.append(column)
            with_column.update(column.files)
    return chosen


def values_of(column: UnreadColumn, quantity: StressQuantity) -> Floats:
    if column.numbers is None:
        return np.full(len(column.rows.elapsed), np.nan)
    numbers = column.numbers
    filled = None
    if len(column.files) == 1 and column.texts is None:
        filled = filled_down(numbers)
    if isinstance(filled, np.ndarray):
        numbers = filled
    values = convert(numbers, stress_heading(column).unit, quantity.unit)
    if quantity.least < 0:
        return values
    return np.abs(values)  # a reverse bias is written with either sign


def rows_of(column: UnreadColumn, values: Floats, index_of: dict[str, int]) -> Iterator[list[np.ndarray]]:
    """Yield the unit, the time and the value of each row. In a wide table a row may be that of all units."""
    rows = column.rows
    unit_index = np.array([*(index_of.get(serial, -1) for serial in rows.serials), -1])[rows.unit_index]
    of_units = [np.full(len(values), index_of.get(serial, -1)) for serial in column.units_across]
    for units in of_units or [unit_index]:
        is_kept = (units >= 0) & ~np.isnan(values)
        elapsed = rows.elapsed
        if column.layout == "by_readout":  # the row is that of the whole test
            elapsed = np.ones(len(values))
        yield [units[is_kept], elapsed[is_kept], values[is_kept]]


def _is_at_rest(values: Floats, quantity: StressQuantity, test: Test) -> Bools:
    is_at_rest: Bools = (values >= quantity.at_rest[0]) & (values <= quantity.at_rest[1])
    if quantity.field == "temperature_c" and isinstance(test.measured_at_c, float):
        is_at_rest |= np.abs(values - test.measured_at_c) <= quantity.margin
    return is_at_rest


def log_of(columns: list[UnreadColumn], quantity: StressQuantity, test: Test, serials: list[str]) -> Log:
    index_of = {serial: index for index, serial in enumerate(serials)}
    parts = [part for column in columns for part in rows_of(column, values_of(column, quantity), index_of)]
    unit_index, elapsed, values = (np.concatenate(each) for each in zip(*parts, strict=True))
    return Log(
        unit_index=unit_index,
        elapsed=elapsed,
        values=values,
        is_at_rest=_is_at_rest(values, quantity, test),
        unit_count=len(serials),
    )
