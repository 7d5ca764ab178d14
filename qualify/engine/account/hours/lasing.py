"""A current that is too small for the laser to lase, where use gives no current to compare it with."""

import numpy as np

from qualify.engine.account.ledger import Account
from qualify.engine.checks.fixes import in_test
from qualify.engine.evidence.dataset import Dataset
from qualify.schema.quantities import Quantity
from qualify.wording.account import hours as wording

_LEAST_SHARE_OF_THRESHOLD = 0.5
"""Ours. It leaves room for a threshold that was measured at a higher temperature than the test's."""
_LEAST_CURRENT_A = 1e-4
"""Ours, for a dossier with no threshold readings. Even a small VCSEL is driven with more."""


def enter(account: Account) -> None:
    if account.context.dossier.device.kind == "photodiode":
        return
    for checked in account.tests:
        dataset = checked.dataset
        currents_a = [stress.current_a for stress in dataset.stresses if stress.current_a]
        if not currents_a or not _has_to_lase(account, dataset, min(currents_a)):
            continue
        threshold_a = _threshold_a(account, dataset)
        least_a = _LEAST_CURRENT_A
        if threshold_a is not None:
            least_a = max(least_a, _LEAST_SHARE_OF_THRESHOLD * threshold_a)
        if min(currents_a) < least_a:
            note = wording.too_little_current_to_lase(min(currents_a), threshold_a)
            figures = account.figures_resting_on(dataset.test)
            account.hold(
                "stress",
                dataset.test,
                note,
                figures=figures,
                parameter="current",
                fixes=[in_test("stress", "current")],
            )


def _has_to_lase(account: Account, dataset: Dataset, current_a: float) -> bool:
    """A screen or a humidity test may be biased under the threshold, and so may any test if use is too."""
    use = account.context.dossier.use
    in_use_a = [stress.current_a for _, stress in use.parts] if use else [None]
    if dataset.test.id in account.prediction.tests:
        return None in in_use_a  # the prediction compares a stated current itself
    is_life_test = dataset.test.section == "life" and "life" in account.context.scope
    return is_life_test and any(each is None or each > current_a for each in in_use_a)


def _threshold_a(account: Account, dataset: Dataset) -> float | None:
    """Return the median first threshold of the test's own units, or else the lowest of any test."""
    own = _thresholds_a(dataset)
    if own:
        return min(own)
    return min((each for checked in account.tests for each in _thresholds_a(checked.dataset)), default=None)


def _thresholds_a(dataset: Dataset) -> list[float]:
    """Return the median at each measurement temperature."""
    series = dataset.series("threshold_current")
    if series is None or series.is_ratio:
        return []
    _, groups = np.unique(series.measured_at_c, return_inverse=True)
    medians = [float(np.median(series.initial[groups == group])) for group in np.unique(groups)]
    return [Quantity(median, series.value_unit).to("A") for median in medians]
