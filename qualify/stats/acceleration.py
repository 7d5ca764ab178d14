"""How stress shortens life."""

import numpy as np

from qualify.stats.arrays import Floats

BOLTZMANN_EV_PER_K = 8.617333262e-5
ZERO_CELSIUS_K = 273.15


def inverse_kt(temperature_c: Floats) -> Floats:
    """Return 1/kT in 1/eV: the slope of log life against it is the activation energy."""
    return 1 / (BOLTZMANN_EV_PER_K * (temperature_c + ZERO_CELSIUS_K))


def junction_temperature_c(
    ambient_c: float, resistance_k_per_w: float, current_a: float, voltage_v: float, optical_w: float
) -> float:
    """Return ambient + Rth (IV - P), for steady drive (Vixar, VCSEL Reliability Methodology)."""
    return ambient_c + resistance_k_per_w * (current_a * voltage_v - optical_w)


def pulsed_heating_fraction(width: float, duty: float, time_constant: float) -> float:
    """Return the temperature rise at the end of a pulse over the steady rise, for one thermal pole."""
    return float(np.expm1(-width / time_constant) / np.expm1(-width / duty / time_constant))


def step_of(hours: Floats, ends_h: Floats) -> np.ndarray:
    """Return the step that each time lies in. The end of a step belongs to it, and the last runs on."""
    return np.searchsorted(ends_h[:-1] * (1 + 1e-12), hours, side="left")


def exposure_h(hours: Floats, ends_h: Floats, rates: Floats) -> Floats:
    """Return cumulative exposure: the hours spent in each step, each times that step's rate of ageing."""
    starts_h = np.concatenate([[0.0], ends_h[:-1]])
    before = np.concatenate([[0.0], np.cumsum((ends_h - starts_h)[:-1] * rates[:-1])])
    step = step_of(hours, ends_h)
    exposure: Floats = before[step] + (hours - starts_h[step]) * rates[step]
    return exposure
