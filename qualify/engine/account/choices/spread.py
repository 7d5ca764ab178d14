"""A sigma or a shape that the dossier states, against its own failures and against what is plausible."""

import numpy as np

from qualify.engine.account.choices.holds import LEAST_FLATTERY, warn_and_hold
from qualify.engine.account.choices.rejudging import passes_lost, refitted
from qualify.engine.account.judged import wear_out_passes
from qualify.engine.account.ledger import WEAR_OUT_FIGURES, Account
from qualify.engine.checks.fixes import in_mechanism
from qualify.engine.prediction.diagnostics.spread import nearest_plausible_sigma
from qualify.engine.prediction.wear_out import Mechanism
from qualify.wording.account import spread as wording

_FARTHEST_FACTOR = 3
"""Few failures can ask for almost any sigma. Which way a figure moves shows within this factor."""


def check_spread(account: Account, mechanism: Mechanism) -> None:
    """It gets one remark at most: the first of these that applies."""
    entry = mechanism.specification.entry
    stated = entry.stated_sigma
    if mechanism.fit is None or stated is None or entry.stated_distribution is None:
        return
    fit = mechanism.fit.underlying()
    plausible = nearest_plausible_sigma(entry.stated_distribution, stated)
    if shown := fit.sigma_that_rejects_the_stated():
        nearer = float(np.clip(shown, stated / _FARTHEST_FACTOR, stated * _FARTHEST_FACTOR))
        note = wording.rejected(entry, is_too_narrow=shown > stated)
        _enter(account, mechanism, "stated_value_rejected", note, nearer)
    elif plausible != stated and not _is_ruled_out(account, mechanism, plausible, in_favour_of=stated):
        _enter(account, mechanism, "implausible_spread", wording.implausible(entry, plausible), plausible)
    elif (fitted := fit.fitted_sigma()) and _flatters(account, mechanism, fitted, by=np.inf):
        note = wording.pass_needs_it(entry, fitted)
        _hold(account, mechanism, "spread_carries_the_pass", note)


def _is_ruled_out(account: Account, mechanism: Mechanism, sigma: float, *, in_favour_of: float) -> bool:
    other = _with_sigma(account, mechanism, sigma).fit
    shown = other.underlying().sigma_that_rejects_the_stated() if other else None
    return shown is not None and (shown < sigma) == (in_favour_of < sigma)


def _with_sigma(account: Account, mechanism: Mechanism, sigma: float) -> Mechanism:
    return refitted(account, mechanism, mechanism.specification.entry.with_sigma(sigma))


def _enter(account: Account, mechanism: Mechanism, code: str, note: str, other_sigma: float) -> None:
    """A spread that errs on the safe side for all that passes draws only a warning."""
    if wear_out_passes(account) and not _flatters(account, mechanism, other_sigma, by=LEAST_FLATTERY):
        account.context.warn(code, note)
    else:
        _hold(account, mechanism, code, note)


def _hold(account: Account, mechanism: Mechanism, code: str, note: str) -> None:
    specification = mechanism.specification
    key = "shape" if specification.entry.shape else "sigma"
    fixes = [in_mechanism(key, mechanism=specification.name)]
    warn_and_hold(account, code, note, WEAR_OUT_FIGURES, specification.parameter, fixes=fixes)


def _flatters(account: Account, mechanism: Mechanism, other_sigma: float, *, by: float) -> bool:
    """Return whether another sigma would make a figure that passes miss its bound, or worse by a factor."""
    if not wear_out_passes(account):
        return False
    return bool(passes_lost(account, mechanism, _with_sigma(account, mechanism, other_sigma), by=by))
