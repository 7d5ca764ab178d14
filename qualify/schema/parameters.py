"""The things that are measured on a device, and the names that people give them."""

from typing import Literal

from pydantic import Field, field_validator

from qualify.schema.base import Name, Written
from qualify.schema.units import is_unit


class Parameter(Written):
    """Something measured. A ruleset may declare more."""

    label: Name
    units: tuple[str, ...] = Field(default=("",), min_length=1)
    """The unit it is reported in; more than one if it can be measured in different kinds of unit."""
    aliases: tuple[Name, ...] = ()
    """Other column names that mean it."""
    values: Literal["any", "positive", "magnitude", "yes_no"] = "any"
    """`positive` refuses zero and below; `magnitude` drops the sign."""

    @field_validator("units")
    @classmethod
    def _known(cls, units: tuple[str, ...]) -> tuple[str, ...]:
        for unit in units:
            if not is_unit(unit):
                raise ValueError(f'"{unit}" is not a known unit. Check its spelling and case')
        return units


def _parameter(label: str, units: str, aliases: str, values: str = "any") -> Parameter:
    return Parameter.model_construct(
        label=label,
        units=tuple(units.split("|")),
        aliases=tuple(aliases.split()),
        values=values,  # type: ignore[arg-type]
    )


# A tester logs a dead laser's threshold as 0, which a limit on increase would pass: hence "positive".
PARAMETERS = {
    "threshold_current": _parameter("Threshold current", "mA", "ith threshold ithreshold ithr", "positive"),
    "operating_current": _parameter("Operating current", "mA", "iop drive_current ioperating", "positive"),
    "slope_efficiency": _parameter("Slope efficiency", "W/A", "se slope eta slope_eff dp/di dl/di"),
    "forward_voltage": _parameter("Forward voltage", "V", "vf vop voltage operating_voltage"),
    "series_resistance": _parameter("Series resistance", "Ω", "rs rd rseries"),
    "output_power": _parameter("Output power", "mW", "power pout po pop popt optical_power light_output"),
    "fibre_power": _parameter(
        "Fibre output power", "mW", "pf fiber_power pfibre pfiber fibre_output_power fiber_output_power"
    ),
    "kink": _parameter("Kink", "%", "kinks linearity_change", "magnitude"),
    "kink_to_maximum": _parameter("Kink up to maximum rating", "%", "", "magnitude"),
    "snap_on": _parameter("Snap-on", "%", "", "magnitude"),
    "wavelength": _parameter(
        "Wavelength", "nm", "lambda λ wl centre_wavelength center_wavelength", "positive"
    ),
    "peak_wavelength": _parameter("Peak wavelength, modulated", "nm", "λp lambda_p lambda_peak", "positive"),
    "spectral_width": _parameter("Spectral width, RMS", "nm|GHz", "rms_width spectral_width_rms", "positive"),
    "side_mode_suppression": _parameter("Side-mode suppression", "dB", "smsr side_mode_suppression_ratio"),
    "tracking_ratio": _parameter("Tracking ratio", "A/W||%|dB", "tracking tr"),
    "monitor_current": _parameter("Monitor current", "mA", "imon im ipd mpd_current pd_current", "magnitude"),
    "dark_current": _parameter("Dark current", "nA", "idark id photodiode_dark_current", "magnitude"),
    "reverse_leakage": _parameter(
        "Reverse bias leakage", "µA", "ileak leakage leakage_current reverse_bias_leakage", "magnitude"
    ),
    "thermistor_resistance": _parameter("Thermistor resistance", "kΩ", "thermistor rtherm rthermistor"),
    "tec_current": _parameter("TEC current", "A", "itec"),
    "tec_voltage": _parameter("TEC voltage", "V", "vtec"),
    "tec_resistance": _parameter("TEC resistance", "Ω", "rtec acr"),
    "insertion_loss": _parameter("Insertion loss", "dB", "il"),
    "moisture": _parameter("Internal moisture", "ppm", "h2o water water_vapour water_vapor", "magnitude"),
    "hermetic": _parameter("Hermeticity", "", "hermeticity leak_test sealed", "yes_no"),
}
