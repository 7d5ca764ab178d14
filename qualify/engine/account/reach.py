"""How far a requirement reaches past the tests. Precise readings cannot make up for a test of a few hours."""

import numpy as np

from qualify.engine.account.judged import hold_passes, wear_out_passes
from qualify.engine.account.ledger import Account
from qualify.engine.evidence.dataset import Dataset
from qualify.engine.prediction.models.protocol import LifeFit
from qualify.stats.acceleration import exposure_h
from qualify.stats.arrays import Floats, Ints
from qualify.wording.account import drift as wording

_FARTHEST_REACH = 1000
"""A judged age over the longest run. For 25 years, 1,000 h with no acceleration at all give 219."""


def enter(account: Account) -> None:
    passes = wear_out_passes(account)
    for mechanism in account.prediction.mechanisms:
        if mechanism.fit is None or not mechanism.evidence.drifts:
            continue
        run_h = longest_run_in_use_h(mechanism.fit)
        far = [each for each in passes if (each.age_h or 0.0) > _FARTHEST_REACH * run_h]
        if far:
            times = max(each.age_h or 0.0 for each in far) / run_h
            note = wording.too_far(mechanism.result.name, times=times, longer=times / _FARTHEST_REACH)
            hold_passes(account, "extrapolation", note, far, parameter=mechanism.specification.parameter)


def longest_run_in_use_h(fit: LifeFit) -> float:
    """Return the longest that any unit ran, as hours in use; NaN if no run is known."""
    evidence = fit.request.evidence
    factors = fit.acceleration.factors()
    runs_h = [
        _in_use_h(
            drift.dataset,
            drift.hours.max(keepdims=True) - drift.start_h,
            drift.cells[:1],
            drift.cells,
            factors,
        )
        for drift in evidence.drifts
    ]
    runs_h += [
        _in_use_h(table.dataset, table.lives.ran_h, table.lives.cell, table.cells, factors)
        for table in evidence.tables
    ]
    longest_h = np.fmax.reduce(np.concatenate([[0.0], *runs_h]))
    if not longest_h:
        return np.nan
    return float(longest_h)


def _in_use_h(dataset: Dataset, ran_h: Floats, cell_of_row: Ints, cells: Ints, factors: Floats) -> Floats:
    """`cells` are those of the test's stresses, and `factors` the acceleration of every cell."""
    if len(dataset.test.steps) > 1:
        return exposure_h(ran_h, dataset.step_ends_h, factors[cells])
    return ran_h * factors[cell_of_row]
