"""Remarks on the values that the supplier chose. A `key` is a term's field in `WearOut`."""

from qualify.errors import listed
from qualify.schema.dossier.device import Direction
from qualify.schema.dossier.prediction import EndOfLife, WearOut
from qualify.schema.quantities import Quantity
from qualify.wording.prediction.assumptions import RANDOM_FAILURES, life_ends_at

_UNITS = {"activation_energy_ev": " eV", "current_coefficient_per_a": " 1/A"}


def _dossier_key(key: str) -> str:
    return WearOut.model_fields[key].alias or key


def _amount(key: str, value: float) -> str:
    return f"{value:.3g}{_UNITS.get(key, '')}"


def _term(key: str, value: float) -> str:
    return f"{_dossier_key(key).replace('_', ' ')} {_amount(key, value)}"


def _figure(value: float) -> str:
    """Three digits, as in the report's tables."""
    rounded = f"{value:.3g}"
    if 100 <= float(rounded) < 1e9:
        return f"{float(rounded):,.0f}"
    return rounded


# ---- Energies and exponents ----


def rejected(
    name: str, key: str, value: float, *, fitted: float, factor: float, left_out: list[str], is_reported: bool
) -> str:
    """`factor` is the life in use with `value`, over that with `fitted`."""
    data = f"the data, with test {listed(left_out)}," if left_out else "the data"
    if fitted < 0 and key != "interaction":
        fix = f"Set {_dossier_key(key)}: {_amount(key, 0)}"
    elif is_reported:
        fix = "State the fitted value"
    elif left_out:
        fix = f"Add that to its tests and set {_dossier_key(key)}: fit"
    else:
        fix = f"Set {_dossier_key(key)}: fit"
    return (
        f"{name}: {data} reject the {_term(key, value)}. They give {_amount(key, fitted)}, "
        f"and a life {_figure(factor)} times shorter. {fix}."
    )


def rejected_without_fit(name: str, key: str, value: float, tests: list[str], *, is_too_high: bool) -> str:
    side = "lower" if is_too_high else "higher"
    return (
        f"{name}: the data of test {listed(tests)} reject the {_term(key, value)}, which makes life longer. "
        f"They are too few to fit it. State a {side} {_dossier_key(key)}."
    )


def borrowed(
    name: str, key: str, value: float, *, lender: str | None, parameter: str | None, own_value: float | None
) -> str:
    """`lender` is what the default is meant for, and `own_value` the default that does belong."""
    subject = f"{parameter} of this device" if parameter else "this device"
    own = "which has none" if own_value is None else f"whose default is {_amount(key, own_value)}"
    return (
        f"{name}: the {_term(key, value)} is the default for {lender}, not for {subject}, {own}. "
        f"State {_dossier_key(key)}."
    )


def negative(name: str, key: str, value: float) -> str:
    return (
        f"{name}: with the {_term(key, value)}, life grows with stress, so a harsher use would look better. "
        f"State {_dossier_key(key)} as zero or more."
    )


def unmeasured(name: str, key: str, value: float, default: float | None, factor: float) -> str:
    otherwise = "Without it" if default is None else f"With the ruleset's {_amount(key, default)}"
    return (
        f"{name}: these data do not measure the stated {_term(key, value)}. "
        f"{otherwise}, life would be {_figure(factor)} times shorter."
    )


def pass_needs_the_energy(name: str, stated_ev: float, usual_ev: float) -> str:
    return (
        f"{name}: the pass needs the stated activation energy of {stated_ev:g} eV, which is far from "
        f"published values. These data do not rule out {usual_ev:g} eV. State that. {OR_WAIVE_WITH_SOURCE}"
    )


# ---- Random failures ----


def random_energy_rejected(energy_ev: float, fitted_ev: float, factor: float) -> str:
    return (
        f"{RANDOM_FAILURES}: the failures at the different temperatures reject {energy_ev:g} eV. They give "
        f"{fitted_ev:.2f} eV, and a rate {_figure(factor)} times higher. "
        "State that as random.activation_energy."
    )


def implausible_random_energy(energy_ev: float) -> str:
    return f"{RANDOM_FAILURES}: {energy_ev:g} eV is not a plausible activation energy."


def rate_at_default(default_ev: float, level: str, limit_fit: float, reported_fit: float) -> str:
    """Follows the sentence above."""
    return (
        f" With the ruleset's {default_ev:g} eV, the {level} % limit would be {_figure(limit_fit)} FIT, "
        f"not {_figure(reported_fit)} FIT."
    )


# ---- Early readings ----


def early_readings_not_fitted(name: str, before_h: float) -> str:
    return f"The drift of {name} is fitted from {before_h:,g} h on, to leave out early settling."


def late_readings_only(name: str, before_h: float, latest_h: float) -> str:
    return (
        f"{name}: ignore_before leaves out the readings up to {before_h:,g} h, which is more than settling "
        f"explains, and those from {latest_h:,g} h on give shorter lives. "
        f"Use ignore_before: {latest_h:g} h or less, or test for longer."
    )


# ---- The path ----


def unmeasured_path(name: str) -> str:
    return (
        f"{name}: the readings cannot tell the power law from a straight line, which gives shorter lives. "
        "Use path: linear, or add readouts that show the bend."
    )


OR_WAIVE_WITH_SOURCE = "If other tests have shown this, waive stated-values and name them."


# ---- The end of life ----

DEVICE_AS_ORIGIN = "the device's own limit"


def default_as_origin(overlay: str | None) -> str:
    return f"the default of the overlay {overlay}" if overlay else "the ruleset's default"


def rule_as_origin(rule_id: str) -> str:
    return f"the limit of rule {rule_id}"


def end_of_life_looser(
    name: str, parameter: str, end_of_life: EndOfLife, origin: str, direction: Direction, size: Quantity
) -> str:
    return f"{name}: {life_ends_at(parameter, end_of_life)}, later than at {origin}, {direction} {size}."
