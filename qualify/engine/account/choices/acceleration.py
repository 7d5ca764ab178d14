"""The energies and exponents that carry a wear-out life from the tests to use."""

from qualify.engine.account.choices.defaults import belongs, own_default
from qualify.engine.account.choices.holds import LEAST_FLATTERY, warn_and_hold
from qualify.engine.account.choices.measurement import Measurement, flattery, limits_of, measurements
from qualify.engine.account.ledger import WEAR_OUT_FIGURES, Account
from qualify.engine.checks.fixes import in_mechanism
from qualify.engine.context import Context
from qualify.engine.prediction.acceleration.equation import Term
from qualify.engine.prediction.acceleration.laws import ARRHENIUS, STRESS_LAWS
from qualify.engine.prediction.models.protocol import LifeFit
from qualify.schema.dossier.prediction import WearOut
from qualify.wording.account import choices as wording
from qualify.wording.account.other_parts import MAY_AGE_OTHERWISE

_FAR_BEYOND_DEFAULT = 3
"""On life. The variants of ±0.1 eV, which every report shows, span about this between 125 and 25 °C."""
_FAR_BEYOND_NO_TERM = 10
"""On life. The usual exponent of 2, on a test at three times the current of use, stays under it."""


def check_acceleration(account: Account, fit: LifeFit) -> None:
    """Each term gets one remark at most: the first of these that applies."""
    measured = measurements(account, fit)
    for term in fit.acceleration.terms:
        if not fit.acceleration.has_effect(term):
            continue
        of_term = [each for each in measured if each.key == term.key]
        of_device = [each for each in of_term if not _adds_only_other_parts(account, fit, each)]
        if note := _rejected(fit, term, of_device):
            _hold(account, fit, term, "stated_value_rejected", note)
        elif note := _borrowed(account.context, fit, term):
            _hold(account, fit, term, "borrowed_default", note)
        elif note := _negative(fit, term):
            _hold(account, fit, term, "negative_acceleration", note)
        elif note := _rejected(fit, term, of_term):
            _hold(
                account, fit, term, "stated_value_rejected", f"{note} {MAY_AGE_OTHERWISE}", is_waivable=True
            )
        elif note := _unmeasured(account.context, fit, term, of_term):
            is_energy = term.key == ARRHENIUS.key
            account.context.warn("unmeasured_activation_energy" if is_energy else "unmeasured_exponent", note)


def _hold(
    account: Account, fit: LifeFit, term: Term, code: str, note: str, *, is_waivable: bool = False
) -> None:
    specification = fit.request.specification
    key = WearOut.model_fields[term.key].alias or term.key
    warn_and_hold(
        account,
        code,
        note,
        WEAR_OUT_FIGURES,
        specification.parameter,
        is_waivable=is_waivable,
        fixes=[in_mechanism(key, mechanism=specification.name)],
    )


def _adds_only_other_parts(account: Account, fit: LifeFit, measurement: Measurement) -> bool:
    own = {dataset.test.id for dataset in fit.request.specification.datasets}
    added = [test for test in account.context.dossier.tests if test.id in set(measurement.tests) - own]
    return bool(added) and all(test.of for test in added)


def _rejected(fit: LifeFit, term: Term, measured: list[Measurement]) -> str | None:
    specification = fit.request.specification
    for measurement in measured:
        # Zero is the least that may be stated, so data that ask for less do not reject it.
        value = max(measurement.value, 0.0) if term.key in STRESS_LAWS else measurement.value
        factor = flattery(fit, term.key, value)
        if factor < LEAST_FLATTERY or not measurement.rejects(term.value):
            continue
        if not measurement.is_fitted:
            return wording.rejected_without_fit(
                specification.name, term.key, term.value, measurement.tests, is_too_high=value < term.value
            )
        own_tests = [dataset.test.id for dataset in specification.datasets]
        return wording.rejected(
            specification.name,
            term.key,
            term.value,
            fitted=measurement.value,
            factor=factor,
            left_out=[test for test in measurement.tests if test not in own_tests],
            is_reported=specification.entry.reported is not None,
        )
    return None


def _borrowed(context: Context, fit: LifeFit, term: Term) -> str | None:
    if term.source != "default":
        return None
    specification = fit.request.specification
    used = context.default(term.key, specification.mechanism)
    if used is None or belongs(context, fit.request, term.key, used):
        return None
    own = own_default(context, fit.request, term.key)
    own_value: float | None = getattr(own, term.key) if own else None
    if own_value is not None and flattery(fit, term.key, own_value) <= 1:
        return None
    return wording.borrowed(
        specification.name,
        term.key,
        term.value,
        lender=used.mechanism if used.parameter in (None, specification.parameter) else used.parameter,
        parameter=specification.parameter,
        own_value=own_value,
    )


def _negative(fit: LifeFit, term: Term) -> str | None:
    """Life that grows with stress would let a harsher use pass where a milder one fails.

    A fit that lies below zero only by its scatter, and does not flatter, is left alone.
    """
    if term.key not in STRESS_LAWS or term.value >= 0:
        return None
    if term.source == "fitted":
        factor = flattery(fit, term.key, 0.0)
        _, upper = limits_of(fit, term.key)
        is_clearly_negative = upper < 0 and factor < 1 / LEAST_FLATTERY
        if factor < LEAST_FLATTERY and not is_clearly_negative:
            return None
    return wording.negative(fit.request.specification.name, term.key, term.value)


def _unmeasured(context: Context, fit: LifeFit, term: Term, measured: list[Measurement]) -> str | None:
    """Compare a stated value with its default. An exponent that has none is compared with zero."""
    if term.key not in STRESS_LAWS or term.source != "stated":
        return None
    default = own_default(context, fit.request, term.key)
    default_value: float | None = getattr(default, term.key) if default else None
    if default_value is not None:
        other_value = default_value
        least_factor = _FAR_BEYOND_DEFAULT
    elif term.key != ARRHENIUS.key:
        other_value = 0.0
        least_factor = _FAR_BEYOND_NO_TERM
    else:
        return None
    factor = flattery(fit, term.key, other_value)
    if factor < least_factor or any(each.rejects(other_value) for each in measured):
        return None
    return wording.unmeasured(fit.request.specification.name, term.key, term.value, default_value, factor)
