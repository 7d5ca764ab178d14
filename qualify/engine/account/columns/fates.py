"""Words and flags that say that a unit died, or that it still runs, where the records say otherwise."""

from collections.abc import Iterator

import numpy as np

from qualify.engine.account.columns.cells import NumberColumn, serials_in
from qualify.engine.account.columns.concern import Concern
from qualify.engine.account.columns.stakes import Stakes
from qualify.engine.account.ledger import RANDOM_FIGURES
from qualify.engine.checks.fixes import EXCLUDE_UNITS, LIST_FAILURES
from qualify.schema.unread import NO_UNIT, Fate, Remark, Texts, UnreadColumn, serials_named_in
from qualify.stats.arrays import Bools
from qualify.wording.account import columns as wording

_DEATHS = (Fate.DIED, Fate.FAILED, Fate.DAMAGED, Fate.LOST)
_EXCLUSION_EXPLAINS = (Fate.DAMAGED, Fate.LOST)
_STATUS_ROLES = {"status", "failed", "censored"}
_MOST_STATUS_CODES = 3
"""Such as failed, running and removed. A column with more different numbers gives no status."""


def _accounted_for(stakes: Stakes, fate: Fate) -> set[str]:
    """Return the units of which the result already says as much."""
    dataset = stakes.dataset
    units = set(dataset.dead)
    is_only_a_screen = stakes.checked.is_screen and not stakes.is_aged
    if fate in _EXCLUSION_EXPLAINS or is_only_a_screen:
        units |= dataset.excluded
    if fate != Fate.DIED or is_only_a_screen:
        units |= stakes.failed
    return units


def _rows_of_units(column: UnreadColumn, serials: set[str]) -> Bools:
    is_among = np.array([*(serial in serials for serial in column.rows.serials), False])
    rows: Bools = is_among[column.rows.unit_index]
    return rows


def _unlisted_deaths(stakes: Stakes, column: UnreadColumn, says_so: Bools, fate: Fate) -> Bools:
    rows: Bools = says_so & ~_rows_of_units(column, _accounted_for(stakes, fate))
    if column.rows.failed is not None and not stakes.test.extrapolated:
        return rows & ~column.rows.failed
    if stakes.dataset.deaths:  # a row with no serial may speak of one of those
        rows &= column.rows.unit_index != NO_UNIT
    return rows


def _death(
    stakes: Stakes, column: UnreadColumn, problem: str, serials: list[str], fate: Fate = Fate.FAILED
) -> Concern:
    fix = wording.LIST_UNDER_FAILURES
    fixes = [LIST_FAILURES]
    if fate in _EXCLUSION_EXPLAINS:
        fix = wording.LIST_OR_EXCLUDE
        fixes.append(EXCLUDE_UNITS)
    if column.layout == "lifetimes" and not stakes.test.extrapolated:
        fix = wording.GIVE_THE_STATUS
        fixes = []
    return Concern(problem=problem, fix=fix, rules=stakes.rules_on_failures, units=serials, fixes=fixes)


def _deaths_in_words(stakes: Stakes, column: UnreadColumn, texts: Texts) -> Iterator[Concern]:
    for fate in _DEATHS:
        if not (texts.fates == fate).any():
            continue
        if fate == Fate.LOST and column.layout == "lifetimes" and not stakes.test.extrapolated:
            continue  # its row ends its hours, as a failure or as a survivor
        says_so = (texts.fates == fate)[texts.codes]
        if column.layout == "by_unit":  # its rows are no one unit's, but its words may name one
            for code in np.unique(texts.codes[says_so]).tolist():
                text = texts.distinct[code]
                named = serials_named_in(text, stakes.dataset.all_serials)
                if unlisted := sorted(set(named) - _accounted_for(stakes, fate)):
                    yield _death(stakes, column, wording.says_failed(text, unlisted), unlisted, fate)
                if named:
                    says_so &= texts.codes != code
        rows = _unlisted_deaths(stakes, column, says_so, fate)
        if rows.any():
            serials = serials_in(column, rows)
            text = texts.distinct[texts.codes[rows][0]]
            yield _death(stakes, column, wording.says_failed(text, serials), serials, fate)


def _taken_as_failures(stakes: Stakes, column: UnreadColumn) -> Bools:
    """Return the rows of lifetimes that count as failures, though the dossier does not list them."""
    if column.rows.failed is None or stakes.test.extrapolated:
        return np.zeros(len(column.rows.elapsed), dtype=bool)
    is_listed = _rows_of_units(column, {*stakes.dataset.deaths, *stakes.dataset.excluded})
    return column.rows.failed & ~np.isnan(column.rows.elapsed) & ~is_listed


def _has_status(column: UnreadColumn) -> bool:
    return not _STATUS_ROLES.isdisjoint(column.read_beside)


def _survivors_in_words(stakes: Stakes, column: UnreadColumn, texts: Texts) -> Iterator[Concern]:
    if column.layout != "lifetimes":
        return
    fates = [Fate.RUNS, Fate.REMOVED]
    if not _has_status(column):
        fates.append(Fate.GOOD)
    rows = np.isin(texts.fates, fates)[texts.codes] & _taken_as_failures(stakes, column)
    if rows.any():
        serials = serials_in(column, rows)
        problem = wording.says_survived(texts.distinct[texts.codes[rows][0]], serials)
        yield Concern(problem=problem, fix=wording.GIVE_THE_STATUS, units=serials)


def _random_in_words(stakes: Stakes, column: UnreadColumn, texts: Texts) -> Iterator[Concern]:
    """The failures of a fitted table count as wear-out, so a random rate that is judged would lack these."""
    dossier = stakes.context.dossier
    is_judged = any(each.metric in RANDOM_FIGURES for each in (*dossier.requirements, *dossier.claims))
    if not is_judged or stakes.test.id not in stakes.account.prediction.wear_out_tests:
        return
    rows = (texts.fates == Fate.RANDOM)[texts.codes] & _taken_as_failures(stakes, column)
    if rows.any():
        serials = serials_in(column, rows)
        yield Concern(
            problem=wording.says_random(serials),
            fix=wording.LIST_AS_RANDOM,
            units=serials,
            fixes=[LIST_FAILURES],
        )


def _status_fix(numbers: NumberColumn) -> str:
    if numbers.is_flag and numbers.is_number.all() and not _has_status(numbers.column):
        return wording.map_to_status(numbers.heading)
    return wording.GIVE_THE_STATUS


def _flagged(stakes: Stakes, numbers: NumberColumn) -> Iterator[Concern]:
    """Under a header such as "Failed" or "Alive", a flag says what words would."""
    column = numbers.column
    assert column.numbers is not None
    flag_of_a_failure = 1 if numbers.is_about("failed") else 0
    rows = _unlisted_deaths(stakes, column, column.numbers == flag_of_a_failure, Fate.FAILED)
    if rows.any():
        serials = serials_in(column, rows)
        yield _death(stakes, column, wording.marks_as_failed(serials), serials)
    rows = (column.numbers == 1 - flag_of_a_failure) & _taken_as_failures(stakes, column)
    if rows.any():
        yield Concern(problem=wording.MAY_GIVE_STATUS, fix=_status_fix(numbers))


def _coded(stakes: Stakes, numbers: NumberColumn) -> Iterator[Concern]:
    """Codes do not say which of them is a failure, only that some units differ from the rest."""
    column = numbers.column
    assert column.numbers is not None
    is_named = numbers.is_about("status", "failed", "working")
    if column.layout == "lifetimes":
        tells_units_apart = len(numbers.levels) > 1 or not numbers.is_number.all()
        may_be_status = is_named or (numbers.is_flag and not numbers.is_label)
        if tells_units_apart and may_be_status and not _has_status(column) and not stakes.test.extrapolated:
            yield Concern(
                problem=wording.MAY_GIVE_STATUS, fix=_status_fix(numbers), is_shown_if_ignored=is_named
            )
    elif is_named and len(numbers.levels) > 1:
        at_start = numbers.values[numbers.elapsed == numbers.elapsed.min()]
        levels, counts = np.unique(at_start, return_counts=True)
        differs = numbers.is_number & (column.numbers != levels[counts.argmax()])
        rows = _unlisted_deaths(stakes, column, differs, Fate.FAILED)
        if rows.any():
            serials = serials_in(column, rows)
            yield _death(stakes, column, wording.has_another_code(serials), serials)


def is_status(numbers: NumberColumn) -> bool:
    """Whether the numbers are codes for a state, and no measurement."""
    if numbers.unit or not numbers.is_whole or not numbers.is_about("status", "failed", "working"):
        return False
    return len(numbers.levels) <= _MOST_STATUS_CODES


def concerns(stakes: Stakes, column: UnreadColumn, numbers: NumberColumn | None) -> Iterator[Concern]:
    if column.texts:
        yield from _deaths_in_words(stakes, column, column.texts)
        yield from _survivors_in_words(stakes, column, column.texts)
        yield from _random_in_words(stakes, column, column.texts)
    if numbers is None:
        return
    if numbers.is_flag and numbers.is_about("failed", "working"):
        # "Censored" has 1 for a survivor in some programs and for a failure in others.
        if column.layout != "lifetimes" or numbers.is_about("failed") or not _has_status(column):
            yield from _flagged(stakes, numbers)
    elif numbers.is_flag or is_status(numbers):
        yield from _coded(stakes, numbers)


def unlisted_in(stakes: Stakes, remark: Remark) -> list[str]:
    """Return the test's units that a remark calls failed. A sheet of notes may speak of any test."""
    named = set(serials_named_in(remark.text, stakes.dataset.all_serials))
    if not named:
        return []
    for checked in stakes.account.tests:
        named -= _accounted_for(Stakes(stakes.account, checked), remark.fate)
    return sorted(named)
