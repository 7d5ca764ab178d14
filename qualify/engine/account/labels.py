"""Rows and columns that are no aged lasers. A word alone must not take a bad unit out of a pass."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qualify.engine.account.columns import fates, stress_kinds, stresses, times
from qualify.engine.account.columns.cells import NumberColumn, numbers_of
from qualify.engine.account.columns.concern import Concern
from qualify.engine.account.columns.stakes import Stakes
from qualify.engine.account.ledger import Account
from qualify.engine.checks.outcomes import CheckedTest
from qualify.engine.evidence.dataset import Dataset
from qualify.engine.evidence.series import ReadingSeries
from qualify.schema.labels import LabelKind, LabelledNumbers, NonUnit
from qualify.schema.records import Measured, UnlistedReferences
from qualify.schema.units import convert, convertible
from qualify.schema.unread import NO_UNIT, Rows, UnreadColumn
from qualify.stats.arrays import Floats
from qualify.wording.account import columns as column_wording
from qualify.wording.account import labels as wording

_START_MARGIN = 0.2
"""A unit's first reading may lie this share outside those of the others."""
_LEAST_CHANGE = 0.05
"""An oven wanders by less, as a share of its temperature."""
_SUMMARY_OVER_UNIT = {LabelKind.SUMMARY: 1.2, LabelKind.BAND: 4.0}
"""How many times as far as any unit a summary can move. A mean has room for rounding, and 3σ adds three."""
_LEAST_OVEN_C = 40
_COUNTS = (LabelKind.COUNT, LabelKind.FAILURES, LabelKind.YIELD)


def enter(account: Account) -> None:
    for checked in account.tests:
        stakes = Stakes(account, checked)
        records = checked.dataset.records
        for non_unit in records.labels.non_units:
            _enter_non_unit(stakes, non_unit)
        if records.references:
            _enter_references(stakes, records.references)
        if doubtful := records.labels.doubtful_references:
            note = wording.may_be_references(doubtful, has_readings=records.readings is not None)
            _hold(stakes, note, units=[each.serial for each in doubtful], is_waivable=False)
        for stranger in records.labels.strangers:
            assert records.readings is not None
            unit = records.readings.columns[stranger.parameter].unit
            note = wording.stranger(stranger, stakes.context.label(stranger.parameter), unit)
            _hold(stakes, note, units=[stranger.serial], is_waivable=False)


def _hold(
    stakes: Stakes,
    note: str,
    *,
    units: Sequence[str] = (),
    rules: Sequence[str] | None = None,
    is_waivable: bool = True,
) -> None:
    if not stakes.bears_on_verdict:
        return
    if rules is None:
        rules = ["failures", *stakes.rules_on(stakes.parameters)]
    stakes.account.hold(
        "labels", stakes.test, note, figures=stakes.figures, rules=rules, units=units, is_waivable=is_waivable
    )


def _enter_references(stakes: Stakes, unlisted: UnlistedReferences) -> None:
    note = wording.references_set_aside(unlisted.references)
    stakes.account.set_aside(stakes.test, "units", len(unlisted.references), note)
    test = stakes.test.model_copy(update={"failures": (), "controls": ()})
    dataset = Dataset(test, unlisted.records, excluded=set())
    failed = stakes.failed_in(dataset)
    own_stakes = Stakes(stakes.account, CheckedTest(dataset, []))
    for column in unlisted.records.unread.columns:
        if column.reason != "unknown":
            continue
        numbers = numbers_of(column)
        for concern in fates.concerns(own_stakes, column, numbers):
            failed.update(concern.units)
    for remark in unlisted.records.unread.remarks:
        failed.update(fates.unlisted_in(own_stakes, remark))
    if failed:
        _hold(stakes, wording.failed_references(sorted(failed)), units=sorted(failed), is_waivable=False)


def _enter_non_unit(stakes: Stakes, non_unit: NonUnit) -> None:
    if non_unit.kind == LabelKind.UNAGED:
        stakes.account.set_aside(stakes.test, "units", 1, wording.no_unit(non_unit))
        return
    if non_unit.kind == LabelKind.FOOTER:
        _hold(stakes, wording.may_have_no_readings(non_unit))
        return
    stakes.account.set_aside(stakes.test, "readings", non_unit.cell_count, wording.no_unit(non_unit))
    if non_unit.is_called_failed or any(_is_like_a_unit(stakes, non_unit, each) for each in non_unit.numbers):
        _hold(stakes, wording.may_be_a_unit(non_unit))
    elif concern := _contradiction(stakes, non_unit):
        _hold(stakes, wording.contradicts(non_unit, concern.problem, concern.fix), rules=concern.rules)


# Cells that a unit could have


def _as_readings(numbers: LabelledNumbers, series: ReadingSeries) -> Floats | None:
    if numbers.is_change and numbers.unit == "%":
        return 1 + numbers.values / 100
    if numbers.is_change:
        return 10 ** np.minimum(numbers.values / 10, np.finfo(float).maxexp / 4)
    if convertible(numbers.unit, series.value_unit):
        return convert(numbers.values, numbers.unit, series.value_unit)
    return None


def _is_a_short_life(stakes: Stakes, non_unit: NonUnit, numbers: LabelledNumbers) -> bool:
    """Where every row is a failure, so is one that is called "Target"."""
    lifetimes = stakes.dataset.lifetimes
    if lifetimes is None or not lifetimes.failed.all() or not convertible(numbers.unit, "h"):
        return False
    if non_unit.kind not in (LabelKind.LIMIT, LabelKind.NOTE):
        return False
    return bool(convert(numbers.values, numbers.unit, "h").min() < np.nanmedian(lifetimes.life_h))


def _is_like_a_unit(stakes: Stakes, non_unit: NonUnit, numbers: LabelledNumbers) -> bool:
    """Whether the numbers start as the units' do, and then move further than their label explains."""
    if numbers.role == "life":
        return _is_a_short_life(stakes, non_unit, numbers)
    series = stakes.dataset.series(numbers.role) if numbers.role in stakes.parameters else None
    if series is None or np.isnan(numbers.elapsed).all():
        return False
    is_whole = (numbers.values % 1 == 0).all()
    is_summary = non_unit.kind in _SUMMARY_OVER_UNIT
    values = _as_readings(numbers, series)
    if values is None or (non_unit.kind in _COUNTS and is_whole) or (is_summary and series.is_ratio):
        return False
    margin = _START_MARGIN * np.median(np.abs(series.initial))
    if not series.initial.min() - margin <= values[0] <= series.initial.max() + margin:
        return False
    change = np.abs(values - values[0]).max()
    changes = np.maximum(series.highest - series.initial, series.initial - series.lowest)
    explained = np.median(changes)
    if is_summary:
        explained = changes.max() * _SUMMARY_OVER_UNIT[non_unit.kind]
    if change <= explained:
        return False
    if change > _LEAST_CHANGE * abs(values[0]):
        return True
    rows = Rows(
        serials=[non_unit.heading.text],
        unit_index=np.zeros(len(values), dtype=np.intp),
        elapsed=np.nan_to_num(numbers.elapsed),
    )
    return bool(stakes.would_fail(rows, numbers.role, Measured(values, series.value_unit, series.is_ratio)))


# Cells that contradict the dossier


def _as_column(non_unit: NonUnit, numbers: LabelledNumbers) -> NumberColumn:
    """Return the cells as an unread column of a long table, which the same checks then serve."""
    heading = replace(non_unit.heading, parameter=None)
    is_bare_oven = "oven" in heading.topics and heading.topics.isdisjoint(("humidity", "current", "label"))
    if is_bare_oven and numbers.values.max() >= _LEAST_OVEN_C:
        heading = replace(heading, topics=heading.topics | {"temperature"})
    if "time" in heading.topics:
        heading = replace(heading, topics=heading.topics | {"stress"})
    rows = Rows(
        serials=[],
        unit_index=np.full(len(numbers.values), NO_UNIT),
        elapsed=np.nan_to_num(numbers.elapsed, nan=np.inf),
    )
    column = UnreadColumn(
        reason="unknown",
        heading=heading,
        files=[non_unit.place],
        layout="long",
        read_beside={},
        rows=rows,
        numbers=numbers.values,
    )
    return NumberColumn(column, numbers.values)


def _uncounted_failures(stakes: Stakes, non_unit: NonUnit, values: Floats) -> Concern | None:
    counted = len(stakes.failed) + stakes.dataset.unnamed_deaths
    if non_unit.kind == LabelKind.FAILURES:
        is_short = values.max() > counted
    else:
        is_short = counted == 0 and not np.isin(values, (1, 100)).all()  # as a share or in percent
    if not is_short:
        return None
    return Concern(
        problem=wording.more_failures(counted),
        fix=column_wording.LIST_UNDER_FAILURES,
        rules=stakes.rules_on_failures,
    )


def _contradiction(stakes: Stakes, non_unit: NonUnit) -> Concern | None:
    if not non_unit.numbers:
        return None
    first = non_unit.numbers[0]
    if non_unit.kind in (LabelKind.FAILURES, LabelKind.YIELD):
        return _uncounted_failures(stakes, non_unit, first.values)
    if non_unit.kind != LabelKind.CONDITION:
        return None
    numbers = _as_column(non_unit, first)
    if numbers.is_about("time"):
        is_in_hours = convertible(numbers.unit, "h") or (
            not numbers.unit and "h" in non_unit.heading.text.lower()
        )
        if not is_in_hours or np.isinf(numbers.elapsed).any():
            return None
        return next(times.concerns(stakes, numbers), None)
    stress = stress_kinds.stress_of(stakes, numbers)
    if stress is None:
        return None
    of_cells = stakes.dataset.records.labels.stresses_of_cells
    if non_unit.spans_cells and stresses.is_mostly_at(numbers, stress, of_cells):
        return None
    concern = next(stresses.concerns(stakes, numbers, stress), None)
    if concern is None:
        return None
    return replace(concern, fix=column_wording.CORRECT_THE_STRESS)
