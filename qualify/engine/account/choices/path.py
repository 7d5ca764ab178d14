"""A drift path that lengthens life, and that the readings are too few or too flat to check.

The test of the path can only reject. So a power law that no readout shows, or a fit to the last few readings,
is held against the plain reading of the same data.
"""

import numpy as np

from qualify.engine.account.choices.rejudging import passes_lost, refitted
from qualify.engine.account.choices.settling import latest_settling_h
from qualify.engine.account.judged import wear_out_passes
from qualify.engine.account.ledger import WEAR_OUT_FIGURES, Account
from qualify.engine.checks.fixes import in_mechanism
from qualify.engine.prediction.drift.review import PathReview
from qualify.engine.prediction.models.checked_fit import CheckedFit
from qualify.engine.prediction.wear_out import Mechanism
from qualify.schema.dossier.prediction import WearOut
from qualify.wording.account import choices as wording

_NOTABLE_FLATTERY = 2
"""On the limit of the median life. It draws the warning where no pass rests on the choice."""
_LEVEL = np.array([0.9])


def check_path(account: Account, mechanism: Mechanism) -> None:
    fit = mechanism.fit.underlying() if mechanism.fit else None
    if not isinstance(fit, CheckedFit) or fit.checks is None:
        return
    review = fit.checks.review
    name = mechanism.specification.name
    entry = mechanism.specification.entry
    latest_h = min(latest_settling_h(drift.dataset) for drift in review.own.evidence.drifts)
    if entry.ignore_before_h > latest_h:
        note = wording.late_readings_only(name, entry.ignore_before_h, latest_h)
        earlier = entry.model_copy(update={"ignore_before_h": latest_h})
        _compare(account, mechanism, earlier, "late_readings_only", note, key="ignore_before")
    if _has_exponent_without_error(entry) and _may_be_a_line(review):
        line = entry.model_copy(update={"path": "linear", "path_exponent": None})
        _compare(account, mechanism, line, "unmeasured_path", wording.unmeasured_path(name), key="path")


def _has_exponent_without_error(entry: WearOut) -> bool:
    """The limits cover the error of a shared exponent. One of 1 or more gives no more life than a line."""
    if entry.path != "power" or entry.path_exponent == "shared":
        return False
    return not isinstance(entry.path_exponent, float) or entry.path_exponent < 1


def _may_be_a_line(review: PathReview) -> bool:
    """The limits of a rejected path are those of the paths that fit already."""
    if review.is_rejected:
        return False
    return not review.own.noises or not review.own.tested(exponent=1.0).is_rejected


def _compare(
    account: Account, mechanism: Mechanism, plain: WearOut, code: str, note: str, *, key: str
) -> None:
    other = refitted(account, mechanism, plain)
    lost = passes_lost(account, mechanism, other, by=np.inf)
    if lost or _median_limit_h(mechanism) > _NOTABLE_FLATTERY * _median_limit_h(other):
        account.context.warn(code, note)
    if lost:
        account.hold(
            "stated-values",
            None,
            f"{note} {wording.OR_WAIVE_WITH_SOURCE}",
            figures=WEAR_OUT_FIGURES,
            parameter=mechanism.specification.parameter,
            spared=[each.judged for each in wear_out_passes(account) if each not in lost],
            fixes=[in_mechanism(key, mechanism=mechanism.specification.name)],
        )


def _median_limit_h(mechanism: Mechanism) -> float:
    if mechanism.fit is None:
        return np.nan
    return float(mechanism.fit.population.life_h(0.5, _LEVEL).lower[0])
