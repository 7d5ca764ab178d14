"""A stated activation energy far from the published ones, on which a pass depends.

The pass is judged again with a usual energy: the first of `_usual_energies_ev` that the data do not rule out.
"""

from collections.abc import Sequence

import numpy as np

from qualify.engine.account.choices.defaults import own_default
from qualify.engine.account.choices.exposure import TermEvidence, flattery
from qualify.engine.account.choices.holds import LEAST_FLATTERY
from qualify.engine.account.choices.measurement import measurements
from qualify.engine.account.choices.rejudging import passes_lost, refitted
from qualify.engine.account.judged import fails_with_fewer_hours, passed, wear_out_passes
from qualify.engine.account.ledger import RANDOM_FIGURES, WEAR_OUT_FIGURES, Account
from qualify.engine.checks.fixes import in_dossier, in_mechanism
from qualify.engine.prediction.acceleration.laws import ARRHENIUS
from qualify.engine.prediction.diagnostics.acceleration import LEAST_PLAUSIBLE_EV, MOST_PLAUSIBLE_EV
from qualify.engine.prediction.random_failures.rate import RandomRate
from qualify.engine.prediction.wear_out import Mechanism
from qualify.wording.account import choices as wording
from qualify.wording.prediction.assumptions import RANDOM_FAILURES


def is_plausible(energy_ev: float) -> bool:
    return LEAST_PLAUSIBLE_EV <= energy_ev <= MOST_PLAUSIBLE_EV


def _usual_energies_ev(stated_ev: float, default_ev: float | None) -> Sequence[float]:
    """Return the ruleset's default, and the nearest plausible energy."""
    nearest_ev = float(np.clip(stated_ev, LEAST_PLAUSIBLE_EV, MOST_PLAUSIBLE_EV))
    return [each for each in (default_ev, nearest_ev) if each is not None and each != stated_ev]


def hold_wear_out_energy(account: Account, mechanism: Mechanism) -> None:
    if mechanism.fit is None or not wear_out_passes(account):
        return
    fit = mechanism.fit.underlying()
    term = fit.acceleration.term(ARRHENIUS.key)
    if term is None or term.source != "stated" or is_plausible(term.value):
        return
    measured = [each for each in measurements(account, fit) if each.key == term.key]
    if any(each.rejects(term.value) for each in measured):
        return  # that has a finding of its own, where it flatters
    default = own_default(account.context, fit.request, term.key)
    specification = mechanism.specification
    for usual_ev in _usual_energies_ev(term.value, default.activation_energy_ev if default else None):
        if any(each.rejects(usual_ev) for each in measured):
            continue
        other = refitted(account, mechanism, specification.entry.model_copy(update={term.key: usual_ev}))
        if passes_lost(account, mechanism, other, by=np.inf):
            note = wording.pass_needs_the_energy(specification.name, term.value, usual_ev)
            parameter = specification.parameter
            fixes = [in_mechanism(ARRHENIUS.yaml_key, mechanism=specification.name)]
            account.hold(
                "stated-values", None, note, figures=WEAR_OUT_FIGURES, parameter=parameter, fixes=fixes
            )
        return


def hold_random_energy(
    account: Account, rate: RandomRate, evidence: TermEvidence, *, stated_ev: float, default_ev: float | None
) -> None:
    passes = [each for each in passed(account.context, account.prediction) if each.metric in RANDOM_FIGURES]
    is_estimate_claimed = any(each.confidence_percent is None for each in passes)
    for usual_ev in _usual_energies_ev(stated_ev, default_ev):
        if evidence.rejects(usual_ev, is_too_high=usual_ev > stated_ev):
            continue
        factor = flattery(rate, {ARRHENIUS.key: usual_ev})
        if factor >= LEAST_FLATTERY and (is_estimate_claimed or fails_with_fewer_hours(account, factor)):
            note = wording.pass_needs_the_energy(RANDOM_FAILURES, stated_ev, usual_ev)
            account.hold(
                "stated-values",
                None,
                note,
                figures=RANDOM_FIGURES,
                fixes=[in_dossier("random", ARRHENIUS.yaml_key)],
            )
        return
