"""Cells that were read and then put aside: those listed under `not_measured`, and outranked sweeps."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qualify.engine.account.columns import fates
from qualify.engine.account.columns.cells import NumberColumn, serials_in
from qualify.engine.account.columns.concern import Concern
from qualify.engine.account.columns.stakes import Stakes
from qualify.engine.account.columns.trials import as_reading_of
from qualify.engine.checks.fixes import LIST_FAILURES, in_test
from qualify.schema.records import Measured, Readings
from qualify.schema.unread import Rows, UnreadColumn
from qualify.stats.arrays import Bools, Floats, Ints
from qualify.wording.account import columns as wording


def _places_in(readings: Readings, rows: Rows) -> Ints:
    """Return for each row its unit's place among the serials of the readings."""
    places = {serial: place for place, serial in enumerate(readings.serials)}
    return np.array([places.get(serial, 0) for serial in rows.serials])[rows.unit_index]


def _with_readings(stakes: Stakes, readings: Readings, rows: Rows) -> Rows:
    """Return the rows of the readings, followed by these."""
    measured_at_c = None
    if readings.measured_at_c is not None:
        own_c = np.full(len(rows.elapsed), np.nan) if rows.measured_at_c is None else rows.measured_at_c
        if isinstance(stakes.test.measured_at_c, float):
            own_c = np.nan_to_num(own_c, nan=stakes.test.measured_at_c)
        measured_at_c = np.concatenate([readings.measured_at_c, own_c])
    return Rows(
        serials=readings.serials,
        unit_index=np.concatenate([readings.unit_index, _places_in(readings, rows)]),
        elapsed=np.concatenate([readings.elapsed, rows.elapsed]),
        measured_at_c=measured_at_c,
    )


def _is_read_later(readings: Readings, parameter: str, rows: Rows) -> Bools:
    was_read = ~np.isnan(readings.columns[parameter].values)
    last = np.full(len(readings.serials), -np.inf)
    np.maximum.at(last, readings.unit_index[was_read], readings.elapsed[was_read])
    return rows.elapsed < last[_places_in(readings, rows)]


def _is_skipped_readout(readings: Readings, parameter: str, rows: Rows) -> Bools:
    """Return the rows at a time when the parameter was read on none of several units."""
    was_read = ~np.isnan(readings.columns[parameter].values)
    return ~np.isin(rows.elapsed, readings.elapsed[was_read]) & (len(readings.serials) > 1)


def _of_readings(
    stakes: Stakes, numbers: NumberColumn, readings: Readings, parameter: str
) -> Iterator[Concern]:
    column = numbers.column
    rows = column.rows
    read = readings.columns[parameter]
    struck = as_reading_of(stakes, numbers, parameter, is_change=read.is_ratio)
    if struck is None:
        return
    values: Floats = struck.values
    # A tester writes 0 for a readout that it skipped, and for a laser that has died.
    is_zero = (column.numbers == 0) & (not read.is_ratio)
    is_read_later = _is_read_later(readings, parameter, rows)
    died = []
    if stakes.context.ruleset.all_parameters[parameter].values == "positive":
        was_ever_read = _is_read_later(readings, parameter, replace(rows, elapsed=np.full(len(values), -1.0)))
        died = serials_in(column, is_zero & was_ever_read & ~is_read_later)
        died = sorted(set(died) - stakes.failed - stakes.dataset.excluded)
        values = np.where(is_zero, np.nan, values)
    else:
        values = np.where(
            is_zero & is_read_later & _is_skipped_readout(readings, parameter, rows), np.nan, values
        )
    if died:
        yield Concern(
            problem=wording.ends_in_zero(died),
            fix=wording.LIST_UNDER_FAILURES,
            rules=stakes.rules_on([parameter]),
            units=died,
            fixes=[LIST_FAILURES],
        )
    restored = replace(read, values=np.concatenate([read.values, values]))
    if failed := stakes.would_fail(_with_readings(stakes, readings, rows), parameter, restored):
        yield Concern(
            problem=wording.struck_number_fails(failed),
            fix=wording.TAKE_OUT_OF_NOT_MEASURED,
            rules=stakes.rules_on([parameter]),
            units=failed,
            fixes=[in_test("readings", "not_measured")],
        )


def _of_lifetimes(stakes: Stakes, numbers: NumberColumn) -> Iterator[Concern]:
    """No life is too short to count, so any number that is struck could turn a figure."""
    column = numbers.column
    is_ordinary = np.ones(len(numbers.values), dtype=bool)
    if column.heading.parameter == "life":
        is_ordinary = numbers.values > 0
    serials = numbers.serials_of(is_ordinary)
    unlisted = sorted(set(serials) - stakes.dataset.deaths.keys() - stakes.dataset.excluded)
    if unlisted or (is_ordinary.any() and not serials):
        yield Concern(
            problem=wording.STRUCK_LIFE,
            fix=wording.TAKE_OUT_OF_NOT_MEASURED,
            rules=stakes.rules_on_failures,
            units=unlisted,
            fixes=[in_test("readings", "not_measured")],
        )


def not_measured(stakes: Stakes, column: UnreadColumn) -> Iterator[Concern]:
    for concern in fates.concerns(stakes, column, numbers=None):
        yield (
            replace(concern, fix=wording.TAKE_OUT_OF_NOT_MEASURED)
            if column.layout == "lifetimes"
            else concern
        )
    if column.numbers is None:
        return
    numbers = NumberColumn(column, column.numbers)
    readings = stakes.dataset.records.readings
    parameter = str(column.heading.parameter)
    if column.layout == "lifetimes":
        yield from _of_lifetimes(stakes, numbers)
    elif readings and column.layout != "sweeps" and parameter in readings.columns:
        yield from _of_readings(stakes, numbers, readings, parameter)


def outranked(stakes: Stakes, column: UnreadColumn) -> Iterator[Concern]:
    assert column.numbers is not None
    parameter = str(column.heading.parameter)
    if failed := stakes.would_fail(column.rows, parameter, Measured(column.numbers, column.heading.unit)):
        yield Concern(
            problem=wording.sweeps_fail(failed),
            fix=wording.LET_THE_SWEEPS_COUNT,
            rules=stakes.rules_on([parameter]),
            units=failed,
        )
