"""Laying a plot out for SVG.

Every place is a share of the frame. So a plot fills any width, while its text and markers keep their size.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple, get_args

import numpy as np

from qualify.document.numbers import figure
from qualify.document.plots.model import Plot, PlottedUnit, Series, Style
from qualify.document.unsupported import NOT_SUPPORTED, UNSUPPORTED_PLOT_MARK
from qualify.render.axes import Axis, Ticks, axis_for
from qualify.stats.arrays import Floats

_FRAME = 2000
"""The width and the height in which lines are drawn. Whole numbers of it are finer than a pixel."""
_MOST_POINTS = 20_000
_MOST_TICKS = 100
"""Several times what any plot of ours has. A plot with more is not drawn."""
_MOST_LARGE_MARKERS = 12
_MARKERS = (
    "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "M-4.4 3.2H4.4L0-4.8z",
    "M-3.4-3.4H3.4V3.4H-3.4z",
    "M-4.8 0 0 4.8 4.8 0 0-4.8z",
    "M-4.4-3.2H4.4L0 4.8z",
)
_MARKER_FILLS = ("white", "dark", "grey")
_CHARACTER_PX = 7
_TICK_GAP_PX = 6
_MOST_TICK_CHARACTERS = 16
_LONG_TICK_CHARACTERS = 10
"""A longer label ends at its tick, so that it stays inside the plot."""
_CLASSES = {style: style.replace("_", "-") for style in get_args(Style)}
_DECADES_BELOW_THE_SPAN = 3
"""The pointer gives a value to a thousandth of its axis, or finer."""
_MOST_VALUE_CHARACTERS = 40
_MOST_LABEL_CHARACTERS = 80
_BETWEEN_VALUES = "|"


class Tick(NamedTuple):
    percent: str
    """From the left, or from the top."""
    label: str

    @property
    def is_long(self) -> bool:
        return len(self.label) > _LONG_TICK_CHARACTERS


class Marker(NamedTuple):
    outline: str
    fill: str


@dataclass(frozen=True, kw_only=True)
class Shape:
    """A line, a band or one marker."""

    style: str
    label: str
    points: str = ""
    """Of a line or a band, in the frame."""
    marker: Marker | None = None
    x_percent: str = ""
    y_percent: str = ""
    is_small: bool = False
    unit: PlottedUnit | None = None
    x_values: str = ""
    y_values: str = ""
    """What the pointer shows for each point. Empty if the pointer passes over this shape."""

    @property
    def short_label(self) -> str:
        """Each marker repeats it, so its length multiplies."""
        if len(self.label) > _MOST_LABEL_CHARACTERS:
            return self.label[:_MOST_LABEL_CHARACTERS] + "…"
        return self.label

    @property
    def dots(self) -> str:
        """A stroke of no length at each point of a line, which a round pen makes a dot."""
        return "".join(f"M{point}h0" for point in self.points.split())


@dataclass(frozen=True, kw_only=True)
class Chart:
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    shapes: list[Shape]
    legend: list[Shape]
    frame: int = _FRAME

    @property
    def y_ticks_width_px(self) -> int:
        characters = max((len(tick.label) for tick in self.y_ticks), default=0)
        return _TICK_GAP_PX + _CHARACTER_PX * min(characters, _MOST_TICK_CHARACTERS)

    @property
    def can_be_explored(self) -> bool:
        return any(shape.x_values or shape.y_values for shape in self.shapes)


def _drawable(plot: Plot) -> Iterator[Series]:
    for series in plot.series:
        if len(series.x) != len(series.y):
            continue
        fits = plot.holds(series)
        if not fits.any():
            continue
        if fits.all():
            yield series
        elif series.style != "band":
            yield series.only(fits)


def _percents(shares: Floats) -> list[str]:
    return [f"{share:.2%}" for share in shares.tolist()]


def _value_texts(values: Floats, axis: Axis, stated_ticks: Ticks | None) -> list[str]:
    """An axis with stated ticks is not in the unit that they name, so only a value on a tick is known."""
    if stated_ticks is not None:
        labels = {f"{value:g}": label.replace(_BETWEEN_VALUES, " ") for value, label in axis.ticks.items()}
        return [labels.get(f"{value:g}", "")[:_MOST_VALUE_CHARACTERS] for value in values.tolist()]
    if axis.is_log:
        return [figure(value) for value in values.tolist()]
    decimals = max(0, _DECADES_BELOW_THE_SPAN - math.floor(math.log10(axis.high - axis.low)))
    return [f"{value:,.12g}" for value in (values.round(decimals) + 0.0).tolist()]  # -0.0 + 0.0 is 0.0


def _along_a_line(series: Series, texts: list[str]) -> str:
    """Nothing was read where a line is cut."""
    for end, is_cut in zip((0, -1), series.is_cut, strict=True):
        if is_cut:
            texts[end] = ""
    return _BETWEEN_VALUES.join(texts)


@dataclass(frozen=True)
class _Frame:
    plot: Plot
    x_axis: Axis
    y_axis: Axis

    def across(self, values: Floats) -> Floats:
        return self.x_axis.share(values)

    def down(self, values: Floats) -> Floats:
        return 1 - self.y_axis.share(values)

    def value_texts(self, values: Floats, axis: Axis, stated_ticks: Ticks | None) -> list[str]:
        """The pointer must not give away a figure that the tables withhold."""
        if stated_ticks is None and self.plot.title.endswith(UNSUPPORTED_PLOT_MARK):
            return [NOT_SUPPORTED] * len(values)
        return _value_texts(values, axis, stated_ticks)

    def line(self, series: Series) -> Shape:
        places = np.rint(_FRAME * np.column_stack([self.across(series.x), self.down(series.y)]))
        unit = next(iter(series.units), None)
        x_values = y_values = ""
        if unit:
            x_values = _along_a_line(series, self.value_texts(series.x, self.x_axis, self.plot.x_ticks))
            y_values = _along_a_line(series, self.value_texts(series.y, self.y_axis, self.plot.y_ticks))
        return Shape(
            style=_CLASSES[series.style],
            label=series.label,
            points=" ".join(f"{across},{down}" for across, down in places.astype(int).tolist()),
            unit=unit,
            x_values=x_values,
            y_values=y_values,
        )

    def markers(self, series: Series, number: int) -> Iterator[Shape]:
        marker = Marker(_MARKERS[number % len(_MARKERS)], _MARKER_FILLS[number % len(_MARKER_FILLS)])
        points = zip_longest(
            _percents(self.across(series.x)),
            _percents(self.down(series.y)),
            self.value_texts(series.x, self.x_axis, self.plot.x_ticks),
            self.value_texts(series.y, self.y_axis, self.plot.y_ticks),
            series.units[: len(series.x)],
        )
        for x_percent, y_percent, x_value, y_value, unit in points:
            yield Shape(
                style=_CLASSES[series.style],
                label=series.label,
                marker=marker,
                x_percent=x_percent,
                y_percent=y_percent,
                is_small=len(series.x) > _MOST_LARGE_MARKERS,
                unit=unit,
                x_values=x_value,
                y_values=y_value,
            )


def _shapes(frame: _Frame, all_series: list[Series]) -> Iterator[Shape]:
    marker_numbers: dict[str, int] = {}
    for series in all_series:
        if series.style == "points":
            yield from frame.markers(series, marker_numbers.setdefault(series.label, len(marker_numbers)))
        elif len(series.x) == 1:
            yield from frame.markers(series, 0)
        else:
            yield frame.line(series)


def _legend(shapes: list[Shape]) -> list[Shape]:
    """A unit that was read once is a marker, but the legend shows it among the lines of its kind."""
    entries: dict[tuple[str, str], Shape] = {}
    for shape in shapes:
        if shape.label and (shape.points or (shape.style, shape.label) not in entries):
            entries[shape.style, shape.label] = shape
    return list(entries.values())


def _ticks(axis: Axis, shares: Floats) -> list[Tick]:
    return list(map(Tick, _percents(shares), axis.ticks.values()))


def chart_of(plot: Plot) -> Chart | None:
    """Return None if there is nothing to draw, or too much."""
    has_many_ticks = len(plot.x_ticks or ()) + len(plot.y_ticks or ()) > _MOST_TICKS
    if has_many_ticks or sum(len(series.x) for series in plot.series) > _MOST_POINTS:
        return None
    all_series = list(_drawable(plot))
    if not all_series:
        return None
    x_axis = axis_for(np.concatenate([each.x for each in all_series]), plot.log_x, plot.x_ticks)
    y_axis = axis_for(np.concatenate([each.y for each in all_series]), plot.log_y, plot.y_ticks)
    frame = _Frame(plot, x_axis, y_axis)
    shapes = list(_shapes(frame, all_series))
    return Chart(
        x_ticks=_ticks(x_axis, frame.across(np.array(list(x_axis.ticks), float))),
        y_ticks=_ticks(y_axis, frame.down(np.array(list(y_axis.ticks), float))),
        shapes=shapes,
        legend=_legend(shapes),
    )
