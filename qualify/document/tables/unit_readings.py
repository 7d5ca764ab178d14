"""What was recorded of one unit in one test: its readings, or its rows of a life table."""

import numpy as np

from qualify.document.model import Table
from qualify.document.numbers import NONE, exact, figure
from qualify.document.phrases import joined
from qualify.engine.context import Context
from qualify.engine.evaluate import Evaluation
from qualify.engine.evidence.dataset import Dataset
from qualify.schema.records import Curve, Lifetimes, Measured, Readings
from qualify.stats.arrays import Floats, Ints
from qualify.wording.names import words
from qualify.wording.stress import stress_text

_KEY = "unit_readings"
_MOST_ROWS = 2000
_DIGITS_FROM_SWEEPS = 5
"""A value that was fitted to a sweep has as many digits as the machine, and most of them mean nothing."""
_CHANGE_DECIMALS = 10
"""A change that went through a ratio has lost its last digits."""
_CLOCK_HEADERS = {"h": "Time (h)", "cycles": "Cycles"}

_Columns = list[tuple[str, list[str]]]
"""Each header with its cells."""


def _cells(values: Floats, digits: int | None = None) -> list[str]:
    """A value that was not recorded is blank."""
    cells = []
    for value in values.tolist():
        if np.isnan(value):
            cells.append("")
        elif digits:
            cells.append(figure(value, digits=digits))
        else:
            cells.append(exact(value))
    return cells


def _parameter_column(
    context: Context, parameter: str, column: Measured, rows: Ints, *, digits: int | None
) -> tuple[str, list[str]]:
    label = context.label(parameter)
    values = column.values[rows]
    if context.is_yes_no(parameter):
        return f"{label} (1 = yes)", _cells(values)
    if column.is_ratio:
        return f"{label}, change (%)", _cells(np.round(100 * (values - 1), _CHANGE_DECIMALS))
    if column.unit:
        label += f" ({column.unit})"
    return label, _cells(values, digits)


def _rows_with_a_bound(readings: Readings, rows: Ints, curves: list[Curve], parameter: str) -> Ints:
    """Return the places among these rows at which a sweep ended before the parameter was reached."""
    is_bound = np.zeros(len(rows), dtype=bool)
    for curve in curves:
        if parameter in curve.at_least_ma:
            is_then = np.isclose(readings.elapsed[rows], curve.elapsed)
            values = readings.columns[parameter].values[rows]
            is_bound |= is_then & np.isclose(values, curve.at_least_ma[parameter])
    return np.flatnonzero(is_bound)


def _reading_columns(context: Context, readings: Readings, rows: Ints, curves: list[Curve]) -> _Columns:
    columns = [(_CLOCK_HEADERS[readings.clock], _cells(readings.elapsed[rows]))]
    if readings.measured_at_c is not None:
        columns.append(("Measured at (°C)", _cells(readings.measured_at_c[rows])))
    digits = _DIGITS_FROM_SWEEPS if curves else None
    for parameter, column in readings.columns.items():
        header, cells = _parameter_column(context, parameter, column, rows, digits=digits)
        for place in _rows_with_a_bound(readings, rows, curves, parameter):
            cells[place] = f"≥ {cells[place]}"
        columns.append((header, cells))
    return columns


def _state(dataset: Dataset, has_failed: bool) -> str:
    if not has_failed:
        return "not failed"
    if dataset.test.extrapolated:
        return "extrapolated life"
    return "failed"


def _life_columns(dataset: Dataset, lifetimes: Lifetimes, rows: Ints) -> _Columns:
    states = [_state(dataset, has_failed) for has_failed in lifetimes.failed[rows]]
    return [
        ("Time (h)", _cells(lifetimes.life_h[rows])),
        ("State", states),
        ("Last good at (h)", _cells(lifetimes.last_good_h[rows])),
        ("Failure mode", [words(mode) for mode in lifetimes.mode_of_rows[rows]]),
        ("Stress", [stress_text(dataset.stresses[cell]) for cell in dataset.stress_of_row[rows]]),
    ]


def _fate(dataset: Dataset, serial: str) -> str:
    sentences = []
    if death := dataset.deaths.get(serial):
        when = ""
        if death.time_h is not None:
            when = f" at {exact(death.time_h)} h"
        sentences.append(f"The unit failed{when}.")
    if serial in dataset.excluded:
        sentences.append("It is excluded from the evaluation.")
    return " ".join(sentences)


def _table(heading: str, columns: _Columns, note: str) -> Table:
    used = [(header, cells) for header, cells in columns if any(cells)]
    rows = zip(*(cells for _, cells in used), strict=True)
    return Table(
        key=_KEY,
        is_from_workings=True,
        heading=heading,
        headers=[header for header, _ in used],
        rows=[[cell or NONE for cell in row] for row in rows],
        note=note,
    )


def _readings_table(context: Context, dataset: Dataset, serial: str, heading: str, remark: str) -> Table:
    readings = dataset.records.readings
    assert readings is not None
    rows = np.flatnonzero(readings.unit_index == readings.serials.index(serial))
    curves = [curve for curve in dataset.curves if curve.serial == serial]
    notes = [remark]
    if curves:
        notes.append("The values of an L-I sweep are computed from its points.")
    if dataset.controls:
        notes.append("The change of the controls is not taken out of these values.")
    if len(rows) > _MOST_ROWS:
        notes.append(f"These are {_MOST_ROWS:,} of its {len(rows):,} readouts, evenly spread.")
        rows = rows[np.linspace(0, len(rows) - 1, _MOST_ROWS).astype(int)]
    return _table(heading, _reading_columns(context, readings, rows, curves), joined(" ", *notes))


def unit_readings(evaluation: Evaluation, *, test: str, serial: str) -> Table | None:
    """Return None if the test has no such unit. These are raw data, so no report carries this table."""
    dataset = next((each.dataset for each in evaluation.tests if each.dataset.test.id == test), None)
    if dataset is None:
        return None
    context = evaluation.context
    heading = f"Readings of {serial} in test {test}"
    fate = _fate(dataset, serial)
    if serial in dataset.serials:
        return _readings_table(context, dataset, serial, heading, fate)
    if dataset.controls and serial in dataset.controls.serials:
        remark = joined(" ", "The unit is a control: it was measured with the others, but not aged.", fate)
        return _readings_table(context, dataset.controls, serial, heading, remark)

    heading = f"Life of {serial} in test {test}"
    if dataset.lifetimes and serial in dataset.lifetimes.serials:
        rows = np.flatnonzero([each == serial for each in dataset.lifetimes.serials])
        return _table(heading, _life_columns(dataset, dataset.lifetimes, rows), fate)
    if serial in dataset.deaths:
        note = joined(" ", fate, "No table of this test has a row for it.")
        return _table(heading, [("State", ["failed"])], note)
    return None
