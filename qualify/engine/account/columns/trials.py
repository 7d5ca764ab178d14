"""Taking an unread column for a parameter, to see whether a unit would fail."""

from dataclasses import replace

import numpy as np

from qualify.engine.account.columns.cells import NumberColumn
from qualify.engine.account.columns.stakes import Stakes
from qualify.schema.records import Measured
from qualify.schema.units import RELATIVE_UNITS, as_ratios, convert, fitting_unit
from qualify.stats.arrays import Floats


def unit_among(written: str, allowed: tuple[str, ...]) -> str | None:
    """Return the first allowed unit of the same kind. A watt per ampere is a volt, but not to an engineer."""
    return fitting_unit(written, tuple(unit for unit in allowed if ("/" in unit) == ("/" in written)))


def as_reading_of(
    stakes: Stakes, numbers: NumberColumn, parameter: str, *, is_change: bool
) -> Measured | None:
    """Return the whole column as the reader would if it were mapped; None if its unit does not fit."""
    values = numbers.column.numbers
    assert values is not None
    definition = stakes.context.ruleset.all_parameters[parameter]
    if is_change:
        return Measured(as_ratios(values, numbers.unit), definition.units[0], is_ratio=True)
    unit = unit_among(numbers.unit, definition.units)
    if unit is None:
        return None
    values = convert(values, numbers.unit, unit)
    return Measured(np.abs(values) if definition.values == "magnitude" else values, unit)


def _first_of_each_row(numbers: NumberColumn) -> Floats:
    """Return for every row of the column its unit's earliest number."""
    latest_first = np.argsort(-numbers.elapsed, kind="stable")
    first = np.full(len(numbers.column.rows.serials) + 1, np.nan)
    first[numbers.unit_index[latest_first]] = numbers.values[latest_first]
    return first[numbers.column.rows.unit_index]


def would_fail_as(stakes: Stakes, numbers: NumberColumn, parameter: str, measured: Measured | None) -> bool:
    if measured is None:
        return False
    rows = numbers.column.rows
    if numbers.column.layout == "by_unit":  # as if it were one more unit
        rows = replace(rows, serials=[numbers.heading.key], unit_index=np.zeros_like(rows.unit_index))
    return bool(stakes.would_fail(rows, parameter, measured))


def drifts_past_a_limit(stakes: Stakes, numbers: NumberColumn, parameters: list[str]) -> bool:
    """Only relative limits are tried, since the column is most likely something else."""
    assert numbers.column.numbers is not None
    first = _first_of_each_row(numbers)
    ratios = numbers.column.numbers / np.where(first == 0, np.nan, first)
    for parameter in parameters:
        unit = stakes.context.ruleset.all_parameters[parameter].units[0]
        is_relative = unit not in ("", *RELATIVE_UNITS)
        if is_relative and would_fail_as(stakes, numbers, parameter, Measured(ratios, unit, is_ratio=True)):
            return True
    return False


def is_past_a_limit(stakes: Stakes, numbers: NumberColumn, parameters: list[str]) -> bool:
    return any(
        would_fail_as(stakes, numbers, name, as_reading_of(stakes, numbers, name, is_change=False))
        for name in parameters
    )
