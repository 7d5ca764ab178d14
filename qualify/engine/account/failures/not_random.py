"""Deaths that count as random, and cannot be: they come together, or leave no lot to wear out."""

from typing import NamedTuple

import numpy as np

from qualify.engine.account.failures.death_times import Deaths, positions, random_deaths
from qualify.engine.account.judged import passed
from qualify.engine.account.ledger import ALL_FIGURES, RANDOM_FIGURES, WEAR_OUT_FIGURES, Account
from qualify.engine.checks.fixes import in_dossier, in_test
from qualify.engine.evidence.dataset import Dataset
from qualify.stats.constant_rate import Positions, is_constant_rate_rejected, pooled
from qualify.stats.sampling import random_lower_coefficient
from qualify.wording.account import failures as wording

_SURE = 0.99
"""The confidence with which random failures must take half of the lot; one or two in a small lot do not."""


class _Placed(NamedTuple):
    dataset: Dataset
    deaths: Deaths
    positions: Positions


def enter(account: Account) -> None:
    prediction = account.prediction
    placed = []
    for checked in account.aged_tests:
        dataset = checked.dataset
        all_count_as_random = dataset.test.id in prediction.random_tests - prediction.wear_out_tests
        if deaths := random_deaths(dataset, of_any_kind=all_count_as_random):
            placed.append(_Placed(dataset, deaths, positions(dataset, deaths)))
    bunched = [each for each in placed if is_constant_rate_rejected(each.positions)]
    # One test that is entered as several, a lot in each, may have too few deaths in any of them.
    if not bunched and placed and is_constant_rate_rejected(pooled([each.positions for each in placed])):
        bunched = placed
    for each in bunched:
        _hold_bunched(account, each.dataset, each.deaths)
    if not bunched:
        _check_that_a_lot_is_left(account)


def _hold_bunched(account: Account, dataset: Dataset, deaths: Deaths) -> None:
    note = wording.bunched(
        int(deaths.count.sum()),
        from_h=float(deaths.latest_h.min()),
        to_h=float(deaths.latest_h.max()),
        is_fitted=dataset.test.id in account.prediction.wear_out_tests,
    )
    account.hold("constant-rate", dataset.test, note, figures=ALL_FIGURES)


def _check_that_a_lot_is_left(account: Account) -> None:
    """A wear-out life means nothing if most units die of something else first, and nothing judges that."""
    random = account.prediction.random
    dossier = account.context.dossier
    is_judged = any(each.metric in RANDOM_FIGURES for each in (*dossier.requirements, *dossier.claims))
    if random is None or not random.failures or is_judged:
        return
    fewest_failures = random_lower_coefficient(random.failures, _SURE)
    longest_median_h = np.log(2) * random.equivalent_hours / fewest_failures
    if any(longest_median_h < (each.age_h or 0.0) for each in passed(account.context, account.prediction)):
        median_h = np.log(2) * random.equivalent_hours / random.failures
        note = wording.random_failures_come_first(random.failures, median_h)
        account.hold(
            "failures",
            None,
            note,
            figures=WEAR_OUT_FIGURES,
            is_waivable=False,
            fixes=[in_dossier("requirements"), in_test("failures")],
        )
