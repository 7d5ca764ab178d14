"""Units whose own drift ends their life sooner than a requirement that has passed allows.

A few such units hardly move a fitted distribution, but they are the better evidence of its early tail.
"""

import numpy as np

from qualify.engine.account.judged import Passed, hold_passes, wear_out_passes
from qualify.engine.account.ledger import Account
from qualify.engine.prediction.lives import Lives
from qualify.engine.prediction.metrics import allowed_fraction
from qualify.engine.prediction.models.checked_fit import CheckedFit
from qualify.engine.prediction.wear_out import Mechanism
from qualify.stats.arrays import Floats
from qualify.wording.account import drift as wording

_TIMES_THE_ALLOWED_SHARE = 2
"""A sample from a lot that just meets a requirement may hold a few more than its share."""


def enter(account: Account) -> None:
    passes = wear_out_passes(account)
    for mechanism in account.prediction.mechanisms:
        fit = mechanism.fit
        if not passes or not isinstance(fit, CheckedFit) or fit.checks is None:
            continue
        for lives in fit.checks.longest_lives_in_use(fit.acceleration):
            if _hold(account, mechanism, lives, passes):
                break


def _hold(account: Account, mechanism: Mechanism, lives: Lives, passes: list[Passed]) -> bool:
    """Return whether any of the `passes` is held."""
    units = mechanism.result.sample_size or len(lives)
    missed = [each for each in passes if _is_missed(each, lives.high_h, units)]
    if not missed:
        return False
    age_h = max(each.age_h or 0.0 for each in missed)
    short = lives.take(lives.high_h < age_h)
    serials = short.serial[np.argsort(short.high_h, kind="stable")].tolist()
    note = wording.short_lives(mechanism.result.name, serials, units=units, age_h=age_h)
    parameter = mechanism.specification.parameter
    hold_passes(account, "short-lives", note, missed, parameter=parameter, units=serials)
    return True


def _is_missed(passed: Passed, longest_h: Floats, units: int) -> bool:
    if not passed.age_h:
        return False
    share = np.count_nonzero(longest_h < passed.age_h) / units
    return bool(
        share > _TIMES_THE_ALLOWED_SHARE * allowed_fraction(passed.metric, passed.bound, passed.age_h)
    )
