"""Units whose light went out, though no limit is set on it and nobody listed them as failed."""

import numpy as np

from qualify.engine.account.ledger import Account
from qualify.engine.checks.fixes import CORRECT_DATA, LIST_FAILURES
from qualify.engine.checks.outcomes import CheckedTest
from qualify.engine.evidence.dataset import Dataset
from qualify.wording.account import failures as wording

LIGHT_PARAMETERS = ("output_power", "fibre_power", "slope_efficiency")
_DARK_SHARE = 0.1
"""Of a unit's first reading. This is ours, and far below any usual end of life."""


def enter(account: Account) -> None:
    for checked in account.tests:
        dataset = checked.dataset
        # A screen is there to find failures, and a hotter step may put out a good laser.
        if checked.is_screen or dataset.is_read_at_each_step:
            continue
        if account.bears_on_verdict(dataset.test):
            _enter_test(account, checked)


def _enter_test(account: Account, checked: CheckedTest) -> None:
    dataset = checked.dataset
    test = dataset.test
    for parameter in LIGHT_PARAMETERS:
        known = {
            *dataset.deaths,
            *checked.failed,
            *account.failed_units[test.id],
            *account.prediction.worn_out.get(test.id, ()),
        }
        dark = [serial for serial in dark_units(dataset, parameter) if serial not in known]
        if not dark:
            continue
        account.add_failed_units(test, dark)
        account.hold(
            "failures",
            test,
            wording.went_dark(account.context.label(parameter), dark),
            figures=account.figures_resting_on(test),
            parameter=parameter,
            units=dark,
            is_waivable=test.section == "prediction" and test.id not in account.prediction.tests,
            fixes=[LIST_FAILURES, CORRECT_DATA],
        )


def dark_units(dataset: Dataset, parameter: str) -> list[str]:
    """One low reading among good ones is a slip of the station, so only the last counts."""
    series = dataset.series(parameter)
    if series is None:
        return []
    ends_dark = (series.initial > 0) & (series.values[series.runs.last] <= _DARK_SHARE * series.initial)
    is_dark = np.zeros(len(dataset.serials), dtype=bool)
    is_dark[series.unit[ends_dark]] = True
    return dataset.serials_of(is_dark & dataset.included)
