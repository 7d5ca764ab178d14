"""`qualify plan`: answers before a test starts."""

import math
from typing import Annotated, Any

import typer

from qualify.cli.common import AsJson, quantity, say, say_json
from qualify.cli.plan_stresses import Coefficients, acceleration_factor
from qualify.errors import InputError

app = typer.Typer(help="Size a test before it starts.", no_args_is_help=True, rich_markup_mode=None)
Confidence = Annotated[
    str | None, typer.Option(help='Such as "60 %". Left out, the ruleset\'s highest level.')
]
Failures = Annotated[int, typer.Option(min=0, max=10_000, help="How many units may fail.")]
RulesetName = Annotated[str, typer.Option(help="Supplies what is left out.")]
_DEFAULT_RULESET = "iec-tr-62572-2"

# Below a half, a limit would be on the flattering side of the estimate.
_LEAST_CONFIDENCE_PERCENT = 50
# These catch a slip, such as a value in the wrong unit.
_MOST_CONFIDENCE_PERCENT = 99.9
_MOST_ACTIVATION_ENERGY_EV = 10
_LEAST_LTPD_PERCENT = 0.001
_MOST_LTPD_PERCENT = 99


def _default(ruleset: str, key: str, option: str) -> Any:
    """Return the last value that the ruleset's defaults give for a key."""
    from qualify.read.rulesets.load import named_ruleset

    for entry in reversed(named_ruleset(ruleset).defaults):
        value = getattr(entry, key)
        if value is not None:
            return value
    raise InputError(f"The ruleset {ruleset} has no default for this. Give {option}.")


def _confidence_percent(written: str | None, ruleset: str) -> float:
    if written is None:
        return float(max(_default(ruleset, "confidence_percent", "--confidence")))
    return quantity(
        "--confidence", written, "%", least=_LEAST_CONFIDENCE_PERCENT, most=_MOST_CONFIDENCE_PERCENT
    )


def _activation_energy_ev(written: str) -> float:
    return quantity("--activation-energy", written, "eV", least=0, most=_MOST_ACTIVATION_ENERGY_EV)


def _coefficients(
    activation_energy: str,
    current_exponent: float | None,
    current_coefficient: str | None,
    power_exponent: float | None,
    humidity_exponent: float | None,
    voltage_exponent: float | None,
) -> Coefficients:
    activation_energy_ev = _activation_energy_ev(activation_energy)
    per_a = None
    if current_coefficient:
        per_a = quantity("--current-coefficient", current_coefficient, "1/A")
    return Coefficients(
        activation_energy_ev=activation_energy_ev,
        current_exponent=current_exponent,
        current_coefficient_per_a=per_a,
        power_exponent=power_exponent,
        humidity_exponent=humidity_exponent,
        voltage_exponent=voltage_exponent,
    )


@app.command()
def fit(
    target: Annotated[str, typer.Argument(help='The random failure rate to show, such as "100 FIT".')],
    confidence: Confidence = None,
    failures: Failures = 0,
    units: Annotated[int | None, typer.Option(min=1, help="The sample, to get the hours.")] = None,
    duration: Annotated[
        str | None, typer.Option(help='The test\'s length, such as "5000 h", to get the sample.')
    ] = None,
    stress: Annotated[str | None, typer.Option(help='The test temperature, such as "85 °C".')] = None,
    use: Annotated[str | None, typer.Option(help="The temperature in use.")] = None,
    activation_energy: Annotated[
        str | None, typer.Option(help="Left out, the ruleset's for random failures.")
    ] = None,
    ruleset: RulesetName = _DEFAULT_RULESET,
    as_json: AsJson = False,
) -> None:
    """The device hours, units or duration needed to show a random failure rate."""
    from qualify.stats.life.population import FIT_HOURS
    from qualify.stats.sampling import random_coefficient

    if (stress is None) != (use is None) or (stress and not use) or (units and duration):
        raise InputError("Give --stress and --use together, and only one of --units and --duration.")
    rate_fit = quantity("TARGET", target, "FIT", above=0)
    percent = _confidence_percent(confidence, ruleset)
    factor = 1.0
    energy_ev = None
    where = "at use conditions"
    if stress and use:
        if not activation_energy:
            default_ev = _default(ruleset, "random_activation_energy_ev", "--activation-energy")
            activation_energy = f"{default_ev} eV"
        energy_ev = _activation_energy_ev(activation_energy)
        factor = acceleration_factor(stress, use, Coefficients(energy_ev))
        where = f"at {stress} ({factor:.3g} times use, by {energy_ev:g} eV)"

    device_hours = math.ceil(random_coefficient(failures, percent / 100) * FIT_HOURS / rate_fit / factor)
    duration_h = None
    if duration:
        duration_h = quantity("--duration", duration, "h", above=0)
        units = max(math.ceil(device_hours / duration_h), failures + 1)  # not all of them may fail
    elif units:
        duration_h = math.ceil(device_hours / units)

    if as_json:
        say_json(
            {
                "device_hours": device_hours,
                "units": units,
                "duration_h": duration_h,
                "acceleration_factor": factor,
                "activation_energy_ev": energy_ev,
                "confidence_percent": percent,
            }
        )
        return
    sentence = (
        f"To show {rate_fit:g} FIT at {percent:g} % with up to {failures} failed: "
        f"{device_hours:,} device hours {where}"
    )
    if units:
        sentence += f", or {units:,} units for {duration_h:,.10g} h"
    say(f"{sentence}.")


@app.command()
def life(
    age: Annotated[str, typer.Argument(help='The age in use to show, such as "20 years".')],
    fraction: Annotated[
        str | None, typer.Option(help='The most that may wear out by then, such as "1 %". Left out, half.')
    ] = None,
    rate: Annotated[
        str | None, typer.Option(help='Or the highest wear-out rate in any year, such as "500 FIT".')
    ] = None,
    confidence: Confidence = None,
    sigma: Annotated[float | None, typer.Option(help="A known lognormal spread.")] = None,
    shape: Annotated[float | None, typer.Option(help="A known Weibull shape.")] = None,
    units: Annotated[int | None, typer.Option(min=1, max=10**9, help="The sample, to get the hours.")] = None,
    duration: Annotated[
        str | None, typer.Option(help='The test\'s length, such as "5000 h", to get the sample.')
    ] = None,
    stress: Annotated[
        str | None, typer.Option(help='Such as "85 °C, 8 mA", as for plan acceleration.')
    ] = None,
    use: Annotated[str | None, typer.Option(help='Such as "40 °C, 5 mA".')] = None,
    activation_energy: Annotated[str | None, typer.Option(help='Of wear-out, such as "0.4 eV".')] = None,
    current_exponent: float | None = None,
    current_coefficient: Annotated[str | None, typer.Option(help='Such as "1.7 /A".')] = None,
    power_exponent: float | None = None,
    humidity_exponent: float | None = None,
    voltage_exponent: float | None = None,
    ruleset: RulesetName = _DEFAULT_RULESET,
    as_json: AsJson = False,
) -> None:
    """The units or duration needed to show a wear-out life, with no failure."""
    from qualify.cli import plan_life

    if units and duration:
        raise InputError("Give only one of --units and --duration.")
    goal = plan_life.goal_of(age, fraction, rate)
    percent = _confidence_percent(confidence, ruleset)
    duration_h = quantity("--duration", duration, "h", above=0) if duration else None
    terms = (current_exponent, current_coefficient, power_exponent, humidity_exponent, voltage_exponent)
    factor = 1.0
    where = "at use conditions"
    if stress and use and activation_energy:
        coefficients = _coefficients(activation_energy, *terms)
        factor = acceleration_factor(stress, use, coefficients)
        where = f"at {stress} ({factor:.3g} times use)"
    elif any(given is not None for given in (stress, use, activation_energy, *terms)):
        raise InputError("An accelerated test needs all of --stress, --use and --activation-energy.")

    marginal = plan_life.marginal_population(goal, sigma, shape)
    if marginal is None:
        spread = "for any distribution"
        size = plan_life.distribution_free_size(
            goal, percent / 100, factor, units=units, duration_h=duration_h
        )
    else:
        spread = f"with sigma {sigma:g}" if sigma else f"with shape {shape:g}"
        size = plan_life.size_with_spread(
            goal, marginal, percent / 100, factor, units=units, duration_h=duration_h
        )
    if as_json:
        say_json(
            {
                "units": size.units,
                "duration_h": size.duration_h,
                "acceleration_factor": factor,
                "confidence_percent": percent,
            }
        )
        return
    say(
        f"To show {plan_life.goal_text(goal, age)}, at {percent:g} % confidence and {spread}: "
        f"{size.units:,} units for {size.duration_h:,.10g} h {where}, with no wear-out failure."
    )


@app.command()
def ltpd(
    percent_defective: Annotated[str, typer.Argument(metavar="LTPD", help='Such as "20 %".')],
    failures: Failures = 0,
    confidence: Confidence = None,
    ruleset: RulesetName = _DEFAULT_RULESET,
    as_json: AsJson = False,
) -> None:
    """The sample that shows a lot tolerance percent defective, by the binomial."""
    from qualify.stats.sampling import ltpd_sample_size

    ltpd_percent = quantity(
        "LTPD", percent_defective, "%", least=_LEAST_LTPD_PERCENT, most=_MOST_LTPD_PERCENT
    )
    percent = _confidence_percent(confidence, ruleset)
    units = ltpd_sample_size(ltpd_percent / 100, failures, percent / 100)
    if as_json:
        say_json({"units": units, "failures": failures, "confidence_percent": percent})
    else:
        say(
            f"An LTPD of {ltpd_percent:g} % at {percent:g} % confidence needs {units:,} units, "
            f"of which {failures} may fail."
        )


@app.command()
def acceleration(
    stress: Annotated[
        str, typer.Option(help='Such as "85 °C, 8 mA"; it may also hold a power, a humidity and a voltage.')
    ],
    use: Annotated[str, typer.Option(help='Such as "40 °C, 5 mA".')],
    activation_energy: Annotated[str, typer.Option(help='Such as "0.4 eV".')],
    current_exponent: float | None = None,
    current_coefficient: Annotated[str | None, typer.Option(help='Such as "1.7 /A".')] = None,
    power_exponent: float | None = None,
    humidity_exponent: float | None = None,
    voltage_exponent: float | None = None,
    as_json: AsJson = False,
) -> None:
    """The acceleration factor between two stresses."""
    terms = (current_exponent, current_coefficient, power_exponent, humidity_exponent, voltage_exponent)
    coefficients = _coefficients(activation_energy, *terms)
    factor = acceleration_factor(stress, use, coefficients)
    if as_json:
        say_json({"acceleration_factor": factor})
    else:
        say(f"One hour at {stress} ages a unit as {factor:,.4g} hours at {use} do.")
