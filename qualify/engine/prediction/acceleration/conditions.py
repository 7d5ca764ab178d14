"""The stresses of the tests and of use, side by side."""

from dataclasses import dataclass

import numpy as np

from qualify.engine.checks.fixes import in_dossier, in_mechanism, in_test
from qualify.engine.context import Context
from qualify.engine.evidence.severity import bias_fields
from qualify.engine.prediction.acceleration.laws import ARRHENIUS, VOLTAGE_EXPONENT, StressLaw
from qualify.engine.prediction.gaps import Gap, MissingInputError
from qualify.schema.dossier.device import Device
from qualify.schema.dossier.stress import Stress, Use
from qualify.stats.acceleration import junction_temperature_c, pulsed_heating_fraction
from qualify.stats.arrays import Floats
from qualify.wording.prediction import reasons, warnings

_HOTTEST_JUNCTION_C = 1000
"""No device works there, so a thermal resistance or a drive that gives it has the wrong unit."""
_SAME_LEVEL = 1e-9
"""Levels of a stress this close are one level, apart only by the rounding of a conversion of units."""
SAME_COVARIATE = 1e-12
"""A covariate this near to that of use is set to zero, so that a test at use conditions needs no term."""


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """Each array has a row for each test cell, followed by a row for each part of the use profile."""

    device: Device
    cells: list[Stress]
    use_parts: list[Stress]
    use_shares: Floats
    """The fraction of the time in service that each part takes."""
    temperature_c: Floats
    is_junction: bool
    """Whether the temperatures are those of the junction, or ambient."""
    duty: Floats
    """The fraction of the time that the drive is on."""

    def in_cells(self, rows: Floats) -> Floats:
        return rows[: len(self.cells)]

    def in_use(self, rows: Floats) -> Floats:
        return rows[len(self.cells) :]

    def levels(self, law: StressLaw) -> Floats:
        """Return the stress that a law acts on; NaN where it is not given."""
        if law is ARRHENIUS:
            return self.temperature_c
        return self.stated_levels(law)

    def stated_levels(self, law: StressLaw) -> Floats:
        """Return the same as the dossier states it, with no self-heating."""
        stresses = [*self.cells, *self.use_parts]
        if law is VOLTAGE_EXPONENT:
            fields = bias_fields(stresses, self.device)
            return np.array(list(map(getattr, stresses, fields)), dtype=float)
        return _column(stresses, law.stress_field)

    def is_given_throughout(self, law: StressLaw) -> bool:
        return not np.isnan(self.levels(law)).any()

    def covariate(self, law: StressLaw) -> Floats:
        """Return a law's covariate, measured from its mean in use.

        It is infinite for a part of the profile that does not age at all, such as one with no current.
        """
        values = law.covariate(self.levels(law))
        in_use = self.in_use(values)
        ages = np.isfinite(in_use)
        if np.isinf(self.in_cells(values)).any() or not ages.any():
            fixes = (
                in_mechanism(law.yaml_key),
                in_mechanism("tests"),
                in_dossier("use", law.stress_yaml_key),
            )
            raise MissingInputError(Gap(reasons.power_law_at_zero(law.stress_yaml_key), fixes=fixes))
        centred: Floats = values - np.average(in_use[ages], weights=self.use_shares[ages])
        return np.where(np.abs(centred) < SAME_COVARIATE, 0.0, centred)


def varies(levels: Floats) -> bool:
    return bool(np.ptp(levels) > _SAME_LEVEL)


def conditions_of(context: Context, cells: list[Stress], use: Use) -> Conditions:
    """Take junction temperatures if every stress gives one, and ambient temperatures otherwise."""
    use_parts = [stress for _, stress in use.parts]
    stresses = [*cells, *use_parts]
    ambient_c = _column(stresses, "temperature_c")
    if np.isnan(ambient_c[-1]):
        fixes = (in_dossier("use", "temperature"),)
        raise MissingInputError(Gap(reasons.NO_TEMPERATURE_IN_USE, rule="use", fixes=fixes))
    if np.isnan(ambient_c).any():
        raise MissingInputError(
            Gap(reasons.NO_TEMPERATURE_IN_SOME_TEST, fixes=(in_test("stress", "temperature"),))
        )
    device = context.dossier.device
    junction_c = np.array([_junction_c(stress, device) for stress in stresses])
    is_junction = not np.isnan(junction_c).any()
    if not is_junction and device.thermal_resistance_k_per_w is not None:
        context.warn("self_heating_ignored", warnings.SELF_HEATING_IGNORED)
    return Conditions(
        device=device,
        cells=cells,
        use_parts=use_parts,
        use_shares=np.array([share for share, _ in use.parts]),
        temperature_c=junction_c if is_junction else ambient_c,
        is_junction=is_junction,
        duty=np.nan_to_num(_column(stresses, "duty_cycle_percent") / 100, nan=1.0),
    )


def _column(stresses: list[Stress], field: str) -> Floats:
    return np.array([getattr(stress, field) for stress in stresses], dtype=float)


def _junction_c(stress: Stress, device: Device) -> float:
    """Return ambient + Rth (IV - P) (Vixar, section 4), less for short pulses; NaN if a value is missing."""
    ambient_c = stress.temperature_c
    resistance_k_per_w = device.thermal_resistance_k_per_w
    if ambient_c is None or resistance_k_per_w is None or stress.current_a is None:
        return np.nan
    if stress.current_a and stress.voltage_v is None:
        return np.nan
    steady_c = junction_temperature_c(
        ambient_c, resistance_k_per_w, stress.current_a, stress.voltage_v or 0.0, stress.power_w or 0.0
    )
    if not ambient_c <= steady_c < _HOTTEST_JUNCTION_C:
        fixes = (in_dossier("device", "thermal_resistance"), in_dossier("use"), in_test("stress"))
        raise MissingInputError(Gap(reasons.impossible_junction_temperature(stress, steady_c), fixes=fixes))
    if stress.pulse_width_h and stress.duty_cycle_percent and device.thermal_time_constant_h:
        fraction = pulsed_heating_fraction(
            stress.pulse_width_h, stress.duty_cycle_percent / 100, device.thermal_time_constant_h
        )
        return ambient_c + fraction * (steady_c - ambient_c)
    return steady_c
