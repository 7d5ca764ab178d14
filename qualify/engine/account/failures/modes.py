"""Failure modes in a life table that do not say where a failure counts."""

import numpy as np

from qualify.engine.account.judged import passed
from qualify.engine.account.ledger import ALL_FIGURES, RANDOM_FIGURES, Account
from qualify.engine.checks.fixes import CORRECT_DATA, LIST_FAILURES, in_test
from qualify.engine.evidence.dataset import Dataset
from qualify.schema.records import RANDOM, WEAR_OUT, Lifetimes
from qualify.stats.arrays import Bools
from qualify.wording.account import modes as wording


def enter(account: Account) -> None:
    for checked in account.tests:
        dataset = checked.dataset
        table = dataset.lifetimes
        if table is None or table.modes is None or not account.bears_on_verdict(dataset.test):
            continue
        if dataset.test.extrapolated:
            _enter_random_projections(account, dataset, table)
        else:
            _enter_censored_failures(account, dataset, table)
            _enter_unknown_modes(account, dataset, table)


def _words(table: Lifetimes, rows: Bools) -> list[str]:
    return sorted(set(table.mode_of_rows[rows]))


def _hold(account: Account, dataset: Dataset, table: Lifetimes, rows: Bools, note: str) -> None:
    serials = [serial for row in np.flatnonzero(rows) if (serial := table.serials[row])]
    account.hold(
        "failures",
        dataset.test,
        note,
        figures=ALL_FIGURES,
        units=serials,
        is_waivable=False,
        fixes=[in_test("lifetimes", "modes"), LIST_FAILURES, CORRECT_DATA],
    )


def _enter_random_projections(account: Account, dataset: Dataset, table: Lifetimes) -> None:
    rows = dataset.unlisted_rows & (table.mode_of_rows == RANDOM)
    if rows.any():
        _hold(account, dataset, table, rows, wording.random_among_projections(int(table.count[rows].sum())))


def _enter_censored_failures(account: Account, dataset: Dataset, table: Lifetimes) -> None:
    """To fit one mode, people censor the failures of the others. Those would then count nowhere."""
    rows = dataset.unlisted_rows & ~table.failed & (table.mode_of_rows != "")
    if rows.any():
        note = wording.censored_with_a_mode(int(table.count[rows].sum()), _words(table, rows))
        _hold(account, dataset, table, rows, note)


def _enter_unknown_modes(account: Account, dataset: Dataset, table: Lifetimes) -> None:
    """They are fitted as wear-out. So the random rate lacks them, and a mix can lengthen the median."""
    if dataset.test.id not in account.prediction.wear_out_tests:
        return  # every failure counts as random
    failures = dataset.unlisted_rows & table.failed
    rows = failures & (table.mode_of_rows != RANDOM) & (table.mode_of_rows != WEAR_OUT)
    if not rows.any():
        return
    blank = rows & (table.mode_of_rows == "")
    if blank.any():
        note = wording.no_mode(int(table.count[blank].sum()))
    else:
        note = wording.unknown_modes(int(table.count[rows].sum()), _words(table, rows))
    is_mixed = len(_words(table, failures)) > 1
    passes = passed(account.context, account.prediction)
    blanks_may_be_survivors = table.failed.all() and blank.any()
    if blanks_may_be_survivors or any(is_mixed or each.metric in RANDOM_FIGURES for each in passes):
        _hold(account, dataset, table, rows, note)
    else:
        account.context.warn("modes_unknown", wording.in_test(dataset.test.id, note))
