"""The activation energy of random failures, against the failures themselves and against the ruleset."""

from qualify.engine.account.choices.exposure import TermEvidence, exposure_of_all_tests, flattery
from qualify.engine.account.choices.holds import LEAST_FLATTERY, warn_and_hold
from qualify.engine.account.choices.implausible_energy import hold_random_energy, is_plausible
from qualify.engine.account.choices.random_exponents import FACTOR_TO_HOLD
from qualify.engine.account.ledger import RANDOM_FIGURES, Account
from qualify.engine.checks.fixes import in_dossier
from qualify.engine.context import Context
from qualify.engine.prediction.acceleration.conditions import varies
from qualify.engine.prediction.acceleration.laws import ARRHENIUS
from qualify.engine.prediction.random_failures.rate import RandomRate
from qualify.wording.account import choices as wording

_FAR_FROM_DEFAULT = 2
"""As a factor, on the energy and on the rate alike. Data sheets go up to twice the usual default."""
_ROUNDING = 1e-9


def check_random_energy(account: Account, rate: RandomRate) -> None:
    energy_ev = rate.result.activation_energy_ev
    if energy_ev is None or ARRHENIUS.key in rate.result.fitted:
        return
    if not any(row.hours for row in rate.exposure.on_test):
        return
    if not varies(rate.exposure.conditions.temperature_c):
        return
    evidence = TermEvidence(exposure_of_all_tests(account, rate), rate.terms, ARRHENIUS.key)
    default = account.context.default("random_activation_energy_ev")
    default_ev = default.random_activation_energy_ev if default else None
    factor = _flattery_beyond_default(rate, energy_ev, default_ev)
    if not is_plausible(energy_ev) or factor > _FAR_FROM_DEFAULT:
        _warn_of_implausible(account.context, rate, energy_ev, default_ev)
    if note := _rejected(rate, energy_ev, evidence):
        warn_and_hold(
            account,
            "stated_value_rejected",
            note,
            RANDOM_FIGURES,
            fixes=[in_dossier("random", ARRHENIUS.yaml_key)],
        )
    elif energy_ev != default_ev and (not is_plausible(energy_ev) or factor > FACTOR_TO_HOLD):
        hold_random_energy(account, rate, evidence, stated_ev=energy_ev, default_ev=default_ev)


def _flattery_beyond_default(rate: RandomRate, energy_ev: float, default_ev: float | None) -> float:
    """Return the rate with the default over the reported one; 1 unless the two energies are far apart."""
    if default_ev is None:
        return 1.0
    if max(energy_ev, default_ev) <= (_FAR_FROM_DEFAULT + _ROUNDING) * min(energy_ev, default_ev):
        return 1.0
    return flattery(rate, {ARRHENIUS.key: default_ev})


def _rejected(rate: RandomRate, energy_ev: float, evidence: TermEvidence) -> str | None:
    if not evidence.measures_it:
        return None
    fitted_ev = evidence.fitted_value()
    factor = flattery(rate, {ARRHENIUS.key: fitted_ev})
    if factor < LEAST_FLATTERY or not evidence.rejects(energy_ev, is_too_high=fitted_ev < energy_ev):
        return None
    return wording.random_energy_rejected(energy_ev, fitted_ev, factor)


def _warn_of_implausible(
    context: Context, rate: RandomRate, energy_ev: float, default_ev: float | None
) -> None:
    message = wording.implausible_random_energy(energy_ev)
    level, limit_fit = list(rate.result.fit.upper.items())[-1]
    if default_ev is not None and default_ev != energy_ev and limit_fit is not None:
        factor = flattery(rate, {ARRHENIUS.key: default_ev})
        message += wording.rate_at_default(default_ev, level, limit_fit * factor, limit_fit)
    context.warn("implausible_activation_energy", message)
