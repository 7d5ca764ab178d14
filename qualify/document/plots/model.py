"""What the report plots and tabulates beyond the JSON result."""

from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Annotated, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, GetPydanticSchema
from pydantic_core import core_schema

_LARGEST = 1e100
"""An axis to anything larger, or to the log of anything under its inverse, would overflow."""
_DIGITS = 9
"""More than a page can show, and fewer than differ between machines in most figures."""

_AS_JSON_LIST = core_schema.no_info_after_validator_function(
    np.array,
    core_schema.list_schema(core_schema.float_schema(allow_inf_nan=False)),
    serialization=core_schema.plain_serializer_function_ser_schema(np.ndarray.tolist),
)
Coordinates = Annotated[NDArray[np.float64], GetPydanticSchema(lambda *_: _AS_JSON_LIST)]
Style = Literal[
    "trace",
    "flagged",
    "line",
    "dashed",
    "limit",
    "points",
    "band",
    "readings",
    "fitted",
    "faint",
    "alternative",
    "second_alternative",
    "control",
    "mark",
    "start_mark",
]


def _shortened(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.array([float(f"{value:.{_DIGITS}g}") for value in values.tolist()])


class PlottedUnit(NamedTuple):
    test: str
    serial: str


@dataclass(frozen=True)
class Series:
    style: Style
    x: Coordinates
    y: Coordinates
    label: str = ""
    units: Annotated[tuple[PlottedUnit | None, ...], Field(exclude_if=lambda units: not units)] = ()
    """Whose it is: one for a line, and one for each of a series of points. The pages do not show them."""
    is_cut: Annotated[tuple[bool, bool], Field(exclude_if=lambda ends: not any(ends))] = (False, False)
    """Whether its first, and its last point is no value, but only where it crosses the edge of the plot."""

    def only(self, is_kept: NDArray[np.bool_]) -> "Series":
        units = self.units
        if self.style == "points":
            units = tuple(compress(units, is_kept))
        return replace(self, x=self.x[is_kept], y=self.y[is_kept], units=units)


@dataclass(frozen=True)
class Plot:
    title: str
    x_label: str
    y_label: str
    series: list[Series]
    log_x: bool = False
    log_y: bool = False
    x_ticks: dict[float, str] | None = None
    y_ticks: dict[float, str] | None = None

    def holds(self, series: Series) -> NDArray[np.bool_]:
        """Return which points of a series an axis can hold."""
        fits = (np.abs(series.x) < _LARGEST) & (np.abs(series.y) < _LARGEST)
        if self.log_x:
            fits &= series.x > 1 / _LARGEST
        if self.log_y:
            fits &= series.y > 1 / _LARGEST
        return fits

    def drawable(self) -> "Plot":
        """Return the plot without the points that no axis can hold. A band is kept whole or not at all."""
        kept = []
        for series in self.series:
            fits = self.holds(series)
            is_broken_band = series.style == "band" and not fits.all()
            if fits.any() and not is_broken_band:
                part = series.only(fits)
                kept.append(replace(part, x=_shortened(part.x), y=_shortened(part.y)))
        return replace(self, series=kept)

    def without_units(self) -> "Plot":
        return replace(self, series=[replace(series, units=()) for series in self.series])


@dataclass(frozen=True, kw_only=True)
class DriftViews:
    """A modelled parameter in one test."""

    readings: Plot
    """With the fitted paths, at the scale of the drift."""
    extension: Plot
    """Of those paths, to the end of life."""
    is_joined_across_steps: bool


@dataclass(frozen=True)
class UnitTable:
    """Each unit's worst value for each parameter of one test, the worst units first."""

    test: str
    serials: list[str]
    remarks: list[str]
    headers: list[str]
    limits: list[float]
    scales: list[tuple[str, bool, str]]
    """The parameter, whether it is a change, and the unit. A highest and a lowest reading share theirs."""
    is_yes_no: list[bool]
    """For each column, as are `headers` and `limits`."""
    rows: list[list[float | None]]


@dataclass(frozen=True)
class Exhibits:
    test_plots: dict[str, list[Plot]] = field(default_factory=dict)
    """By test id."""
    measured_at: dict[str, str] = field(default_factory=dict)
    """By test id: the temperatures of its readings, in a sentence."""
    mechanism_plots: dict[str, list[Plot]] = field(default_factory=dict)
    drift_plots: dict[str, list[DriftViews]] = field(default_factory=dict)
    """By mechanism, as are the plots of its model."""
    rate_plot: Plot | None = None
    unit_tables: list[UnitTable] = field(default_factory=list)

    def without_readings(self) -> "Exhibits":
        """Return only what shows no raw data, and names no unit."""
        mechanism_plots = {
            name: [plot.without_units() for plot in plots] for name, plots in self.mechanism_plots.items()
        }
        return Exhibits(
            measured_at=self.measured_at, mechanism_plots=mechanism_plots, rate_plot=self.rate_plot
        )
