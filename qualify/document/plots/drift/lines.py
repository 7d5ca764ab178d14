"""One test's readings, controls and fitted paths, as lines on one scale."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qualify.document.plots.model import PlottedUnit, Series, Style
from qualify.document.plots.ranking import ascending
from qualify.document.plots.readings import thinned
from qualify.engine.checks.excursions import Excursion, change_of, excursion
from qualify.engine.evidence.series import ReadingSeries
from qualify.engine.prediction.drift.readings import DriftReadings
from qualify.engine.prediction.drift.unit_paths import UnitPaths
from qualify.schema.ruleset.limit_scale import Scale
from qualify.stats.arrays import Bools, Floats, Ints

# These keep a plot legible and the report small, however large the test.
_MOST_UNITS = 12
_WORST_UNITS = 3
_MOST_CONTROLS = 6
_POINTS_OF_A_PATH = 25


class FittedUnits:
    """The units of one test that a mechanism is fitted to. A unit is its place in `drift.serials`."""

    def __init__(self, drift: DriftReadings) -> None:
        self.drift = drift
        self.series: ReadingSeries = drift.as_series()
        is_fitted = np.isclose(self.series.measured_at_c, drift.measured_at_c, equal_nan=True)
        if drift.dataset.is_read_at_each_step:
            is_fitted[:] = True
        is_fitted &= drift.dataset.has_serial_in(set(drift.serials))[self.series.unit]
        self.runs: Ints = np.flatnonzero(is_fitted)
        self.end_of_life: Excursion = excursion(*drift.end_of_life.limit, self.series)
        self.is_past: Bools = self.end_of_life.is_past()[self.runs]
        self.end_h = float(self.series.elapsed[self.series.runs.last[self.runs]].max())

    @cached_property
    def drawn(self) -> list[int]:
        """All if they are few; otherwise the worst, and an even spread of the rest. The worst come last."""
        margins = self.end_of_life.margins[self.runs] / (abs(self.end_of_life.limit) or 1.0)
        worst_first = ascending(np.nan_to_num(margins))
        if len(worst_first) > _MOST_UNITS:
            others = _MOST_UNITS - _WORST_UNITS
            rest = worst_first[_WORST_UNITS:]
            middles = (2 * np.arange(others) + 1) * len(rest) // (2 * others)
            worst_first = np.concatenate([worst_first[:_WORST_UNITS], rest[middles]])
        return [int(unit) for unit in worst_first[::-1]]


@dataclass(frozen=True)
class Lines:
    units: FittedUnits
    scale: Scale | None
    """Of the change since each unit's first reading; None for the readings themselves."""

    @property
    def y_label(self) -> str:
        label = "Reading" if self.scale is None else "Change"
        value_unit = self.units.series.value_unit if self.scale in (None, "absolute") else self.scale
        if value_unit:
            label += f" ({value_unit})"
        return label

    def _line(
        self, style: Style, hours: Floats, levels: Floats, initial: float, *, label: str, serial: str
    ) -> Series:
        heights = levels
        if self.scale is not None:
            heights = change_of(levels, np.full(1, initial), self.scale)
        is_finite = np.isfinite(heights)
        unit = PlottedUnit(self.units.drift.dataset.test.id, serial)
        return Series(style, *thinned(hours[is_finite], heights[is_finite]), label, units=(unit,))

    def readings(self, unit: int) -> Series:
        series = self.units.series
        rows = series.rows_of(self.units.runs[unit])
        points = (series.elapsed[rows], series.values[rows], self.units.drift.initial[unit])
        serial = self.units.drift.serials[unit]
        if self.units.is_past[unit]:
            return self._line("flagged", *points, label="past the end of life", serial=serial)
        label = "readings, corrected" if series.controls else "readings"
        return self._line("readings", *points, label=label, serial=serial)

    def path(self, paths: UnitPaths, unit: int, until_h: float, style: Style, label: str) -> Series:
        """Return a unit's path from its first fitted reading on."""
        drift = self.units.drift
        from_h = drift.hours[drift.units.first[unit]]
        # A power law bends most at the start.
        hours = from_h + (until_h - from_h) * np.linspace(0, 1, _POINTS_OF_A_PATH) ** 2
        step_ends_h = drift.dataset.step_ends_h[:-1]
        hours = np.sort(np.append(hours, step_ends_h[(step_ends_h > from_h) & (step_ends_h < until_h)]))
        levels = paths.levels(unit, hours)
        return self._line(style, hours, levels, drift.initial[unit], label=label, serial=drift.serials[unit])

    def controls(self, parameter: str) -> list[Series]:
        """Return each control's change, as it would show on a unit of the usual level."""
        drift = self.units.drift
        if drift.dataset.controls is None:
            return []
        serials = drift.dataset.controls.serials
        usual = float(np.median(drift.initial))
        lines = []
        for station in drift.dataset.station_drifts(parameter):
            if not station.runs_of(self.units.series)[self.units.runs].any():
                continue
            largest_first = ascending(-np.nanmax(np.abs(station.changes), axis=1))
            for control in largest_first[:_MOST_CONTROLS]:
                changes = station.changes[control]
                is_read = np.isfinite(changes)
                levels = usual + changes[is_read] * (usual if station.is_gain else 1.0)
                hours = station.times[is_read]
                serial = serials[station.units[control]]
                lines.append(self._line("control", hours, levels, usual, label="controls", serial=serial))
        return lines
