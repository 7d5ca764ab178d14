"""Entering each unread column, cell and line in the account."""

from collections.abc import Iterator
from dataclasses import replace

from qualify.engine.account.columns import (
    counts,
    doubts,
    fates,
    measurements,
    other_power,
    stress_kinds,
    stresses,
    struck,
    times,
)
from qualify.engine.account.columns.cells import NumberColumn, numbers_of
from qualify.engine.account.columns.concern import Concern
from qualify.engine.account.columns.stakes import Stakes
from qualify.engine.account.ledger import Account
from qualify.engine.checks.fixes import CORRECT_DATA, LIST_FAILURES, Fix, ignoring, in_column, in_test
from qualify.schema.unread import Doubt, Remapped, Remark, UnreadColumn
from qualify.wording import cell_notes
from qualify.wording.account import columns as wording
from qualify.wording.account.doubts import doubt_holds, doubt_ignored


def enter(account: Account) -> None:
    for checked in account.tests:
        stakes = Stakes(account, checked)
        unread = checked.dataset.records.unread
        for column in unread.columns:
            if column.reason in ("not_measured", "outranked"):
                _enter_cells(stakes, column)
            else:
                _enter_column(stakes, column)
        for remapped in unread.remapped:
            _enter_remapped(stakes, remapped)
        other_power.enter(stakes)
        for remark in unread.remarks:
            _enter_remark(stakes, remark)
        for doubt in unread.doubts:
            _enter_doubt(stakes, doubt)
        for sheet in unread.sheets:
            account.set_aside(stakes.test, "readings", sheet.rows, wording.sheet_not_read(sheet))
        for place in unread.hidden_sheets:
            account.context.warn("hidden_sheet", cell_notes.hidden_sheet_read(stakes.test.id, place))
        if unread.repeated_rows:
            account.set_aside(stakes.test, "readings", unread.repeated_rows, wording.REPEATED_ROWS)


def _hold(stakes: Stakes, concern: Concern, note: str, fixes: list[Fix]) -> None:
    stakes.account.hold(
        "columns",
        stakes.test,
        note,
        figures=stakes.figures,
        rules=concern.rules,
        units=concern.units,
        is_waivable=False,
        fixes=[*concern.fixes, *fixes],
    )


def _concerns_of_stress(
    stakes: Stakes, numbers: NumberColumn, stress: stress_kinds.StressKind
) -> list[Concern]:
    """A current, a voltage or a power may be the stress, or a reading of the unit."""
    disagreements = list(stresses.concerns(stakes, numbers, stress))
    if numbers.column.layout == "lifetimes" or stress_kinds.is_of_the_surroundings(stress):
        return disagreements
    agrees = stress_kinds.is_stated(stakes, stress) and not disagreements
    keeps_its_level = not numbers.moves and numbers.column.layout != "by_readout"
    if agrees or keeps_its_level:
        return [*disagreements, *measurements.concerns(stakes, numbers, is_something_else=True)]
    return [*measurements.concerns(stakes, numbers, is_something_else=False), *disagreements]


def _concerns_of_numbers(stakes: Stakes, numbers: NumberColumn) -> Iterator[Concern]:
    if declared := stress_kinds.declared_stress(numbers):
        yield from stresses.concerns(stakes, numbers, declared)
    elif times.is_time(numbers):
        yield from times.concerns(stakes, numbers)
    elif stress := stress_kinds.stress_of(stakes, numbers):
        yield from _concerns_of_stress(stakes, numbers, stress)
    elif numbers.column.layout == "lifetimes":
        yield from counts.concerns(stakes, numbers)
    elif numbers.heading.parameter or not (numbers.is_label or fates.is_status(numbers)):
        yield from measurements.concerns(stakes, numbers, is_something_else=False)


def _concern_of(stakes: Stakes, column: UnreadColumn) -> Concern | None:
    """Return the first reason why a column could matter, with the rules that any reason could turn."""
    numbers = numbers_of(column)
    found = [*stresses.faults(stakes, column), *fates.concerns(stakes, column, numbers)]
    if numbers:
        found += _concerns_of_numbers(stakes, numbers)
    if not found:
        return None
    return replace(
        found[0],
        rules=[rule for concern in found for rule in concern.rules],
        is_shown_if_ignored=any(concern.is_shown_if_ignored for concern in found),
    )


def _enter_column(stakes: Stakes, column: UnreadColumn) -> None:
    if not (column.gives_lots or column.heading.is_a_title):  # a title is only held against the stress
        stakes.account.set_aside(stakes.test, "column", 1, wording.column_not_read(column))
    concern = _concern_of(stakes, column) if stakes.bears_on_verdict else None
    if concern is None:
        return
    if column.reason != "ignored":
        note = wording.column_holds(column, concern.problem, concern.fix)
        _hold(stakes, concern, note, [in_column(column.heading.key), ignoring(column.heading.key)])
    elif concern.is_shown_if_ignored:
        stakes.context.warn("column_ignored", wording.column_ignored(stakes.test.id, column, concern.problem))


def _enter_cells(stakes: Stakes, column: UnreadColumn) -> None:
    stakes.account.set_aside(
        stakes.test, "readings", len(column.rows.elapsed), wording.cells_not_used(column)
    )
    if not stakes.bears_on_verdict:
        return
    concerns = struck.outranked if column.reason == "outranked" else struck.not_measured
    if concern := next(concerns(stakes, column), None):
        note = wording.cells_hold(column, concern.problem, concern.fix)
        _hold(stakes, concern, note, [in_column(column.heading.key)])


def _enter_remapped(stakes: Stakes, remapped: Remapped) -> None:
    """To read a judged parameter as another is to ignore it, unless one rule judges both."""
    if not stakes.bears_on_verdict or remapped.parameter not in stakes.parameters:
        return
    both = {remapped.parameter, remapped.read_as}
    if not any(both <= set(outcome.rule.parameters) for outcome in stakes.checked.outcomes):
        label = stakes.context.label(remapped.parameter)
        stakes.context.warn("column_ignored", wording.column_remapped(stakes.test.id, remapped, label))


def _enter_doubt(stakes: Stakes, doubt: Doubt) -> None:
    units = doubts.units_in(stakes, doubt)
    if not stakes.bears_on_verdict or (doubt.serials and not units):
        return
    if doubt.is_ignored:
        stakes.context.warn("column_ignored", doubt_ignored(stakes.test.id, doubt))
        return
    concern = Concern(problem="", fix="", rules=stakes.rules_on_failures)
    fixes = [CORRECT_DATA]
    if doubt.kind in ("failures_beside", "failures_elsewhere"):
        fixes.insert(0, in_test("failures"))
    if doubt.key:
        fixes.append(ignoring(doubt.key))
    _hold(stakes, concern, doubt_holds(doubt, units), fixes)


def _enter_remark(stakes: Stakes, remark: Remark) -> None:
    if not stakes.bears_on_verdict:
        return
    if serials := fates.unlisted_in(stakes, remark):
        concern = Concern(
            problem=wording.says_failed(remark.text, serials),
            fix=wording.LIST_UNDER_FAILURES,
            rules=stakes.rules_on_failures,
            units=serials,
            fixes=[LIST_FAILURES],
        )
        _hold(stakes, concern, wording.remark_holds(remark, concern.problem, concern.fix), [CORRECT_DATA])
