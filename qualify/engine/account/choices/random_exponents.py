"""The stated exponents of the random rate. A high one flatters a milder use, and a low one a harsher."""

from qualify.engine.account.choices.exposure import TermEvidence, exposure_of_all_tests, flattery
from qualify.engine.account.choices.holds import LEAST_FLATTERY, could_carry_a_pass, warn_and_hold
from qualify.engine.account.ledger import RANDOM_FIGURES, Account
from qualify.engine.checks.fixes import MORE_TESTING, in_dossier
from qualify.engine.prediction.acceleration.equation import Term
from qualify.engine.prediction.acceleration.laws import ARRHENIUS
from qualify.engine.prediction.random_failures.rate import RandomRate
from qualify.engine.prediction.random_failures.regression import MOST_EXPONENT
from qualify.wording.account.choices import OR_WAIVE_WITH_SOURCE
from qualify.wording.prediction import sudden_failures as wording

_FACTOR_TO_TELL = 10
"""On the rate, as for an exponent of wear-out."""
FACTOR_TO_HOLD = 100
"""The usual exponent of 2 gives it at ten times the current of use, and one of 5 at 2.5 times the power."""
_LEAST_TOWARD_HARSHER_USE = 1.0
"""With less, hours at a mild drive would count almost in full, and with no exponent they do not count."""
_STEEP_EXPONENT = 5.0


def check_random_exponents(account: Account, rate: RandomRate) -> None:
    acceleration = rate.exposure.acceleration(rate.terms)
    stated = [
        term
        for term in rate.terms
        if term.key != ARRHENIUS.key and term.source == "stated" and acceleration.has_effect(term)
    ]
    if not stated:
        return
    exposure = exposure_of_all_tests(account, rate)
    unmeasured = {}
    for term in stated:
        evidence = TermEvidence(exposure, rate.terms, term.key)
        if _hold_if_wrong(account, rate, term, evidence):
            continue
        _check_toward_harsher_use(account, rate, term, evidence)
        if term.value and not evidence.rejects(0.0, is_too_high=False):
            unmeasured[term.key] = term.value
    # Current and power rise together, so their credit is judged together.
    factor = flattery(rate, dict.fromkeys(unmeasured, 0.0))
    if factor >= _FACTOR_TO_TELL:
        _tell(account, wording.unmeasured(unmeasured, factor), holds=factor > FACTOR_TO_HOLD)


def _hold_if_wrong(account: Account, rate: RandomRate, term: Term, evidence: TermEvidence) -> bool:
    fixes = [in_dossier("random", term.key)]
    if term.value < 0:
        warn_and_hold(
            account,
            "negative_acceleration",
            wording.negative(term.key, term.value),
            RANDOM_FIGURES,
            fixes=fixes,
        )
        return True
    if term.value > MOST_EXPONENT and flattery(rate, {term.key: MOST_EXPONENT}) >= LEAST_FLATTERY:
        note = wording.implausible(term.key, term.value, MOST_EXPONENT)
        warn_and_hold(account, "unmeasured_exponent", note, RANDOM_FIGURES, fixes=fixes)
        return True
    if not evidence.measures_it:
        return False
    fitted = evidence.fitted_value()
    factor = flattery(rate, {term.key: fitted})
    if factor < LEAST_FLATTERY or not evidence.rejects(term.value, is_too_high=fitted < term.value):
        return False
    note = wording.exponent_rejected(term.key, term.value, fitted, factor)
    warn_and_hold(account, "stated_value_rejected", note, RANDOM_FIGURES, fixes=fixes)
    return True


def _check_toward_harsher_use(account: Account, rate: RandomRate, term: Term, evidence: TermEvidence) -> None:
    """Hold an exponent that is hardly one, or one that a steeper law would make a hundredfold wrong."""
    for other, to_tell, to_hold in (
        (_LEAST_TOWARD_HARSHER_USE, LEAST_FLATTERY, LEAST_FLATTERY),
        (_STEEP_EXPONENT, _FACTOR_TO_TELL, FACTOR_TO_HOLD),
    ):
        if term.value >= other or evidence.rejects(other, is_too_high=True):
            continue
        factor = flattery(rate, {term.key: other})
        if factor >= to_tell:
            note = wording.unmeasured_toward_harsher_use(term.key, term.value, other, factor)
            _tell(account, note, holds=factor >= to_hold)
            return


def _tell(account: Account, note: str, *, holds: bool) -> None:
    account.context.warn("unmeasured_exponent", note)
    if holds and could_carry_a_pass(account, RANDOM_FIGURES):
        with_fix = f"{note} {wording.TEST_NEARER_TO_USE} {OR_WAIVE_WITH_SOURCE}"
        account.hold(
            "stated-values",
            None,
            with_fix,
            figures=RANDOM_FIGURES,
            fixes=[in_dossier("random"), MORE_TESTING],
        )
