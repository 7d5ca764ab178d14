"""Drawing plots as vectors, straight onto the page."""

import math
from dataclasses import dataclass

import numpy as np
from reportlab.lib.colors import Color, HexColor, white
from reportlab.platypus import Flowable

from qualify.document.plots.model import Plot, Series
from qualify.render.axes import Axis, axis_for
from qualify.render.pdf.fonts import BOLD, Fonts
from qualify.render.pdf.style import BLUE, GREY, INK, RED, RULE
from qualify.render.pdf.text import CENTRE, RIGHT, draw_text, picture
from qualify.stats.arrays import Floats


@dataclass(frozen=True)
class _Pen:
    colour: Color
    width: float
    dashes: tuple[float, ...] = ()


_PENS = {
    "trace": _Pen(HexColor("#8796a5"), 0.5),
    "flagged": _Pen(RED, 1.3),
    "line": _Pen(BLUE, 1.2),
    "dashed": _Pen(BLUE, 0.7, (2, 1.5)),
    "limit": _Pen(INK, 0.9, (5, 2.5)),
    "readings": _Pen(HexColor("#b4bec8"), 0.35),
    "fitted": _Pen(HexColor("#3f7fc4"), 0.6),
    "faint": _Pen(HexColor("#8796a5"), 0.6, (2, 1.5)),
    "alternative": _Pen(HexColor("#c26a00"), 1.3, (4, 1.5)),
    "second_alternative": _Pen(HexColor("#7a3e9d"), 1.3, (1.3, 1.3)),
    "control": _Pen(HexColor("#1a8a4a"), 0.8, (3, 1, 1, 1)),
    "mark": _Pen(INK, 0.8, (1, 1.5)),
    "start_mark": _Pen(INK, 0.5),
}
_BAND = HexColor("#d9e4f0")
_CIRCLE = [(math.cos(turn * math.pi / 4), math.sin(turn * math.pi / 4)) for turn in range(8)]
_TRIANGLE = [(-1.1, -0.8), (1.1, -0.8), (0, 1.2)]
_SQUARE = [(-0.85, -0.85), (0.85, -0.85), (0.85, 0.85), (-0.85, 0.85)]
_DIAMOND = [(-1.2, 0), (0, -1.2), (1.2, 0), (0, 1.2)]
_INVERTED_TRIANGLE = [(-1.1, 0.8), (1.1, 0.8), (0, -1.2)]
_MARKERS = (_CIRCLE, _TRIANGLE, _SQUARE, _DIAMOND, _INVERTED_TRIANGLE)
_MARKER_FILLS = (white, INK, RULE)
_MOST_LARGE_MARKERS = 12
_DOT_RADIUS = 0.9
_TEXT_SIZE = 7.0
_TITLE_SIZE = 8.0
_TITLE_LINE = 9.0
_LEGEND_LINE = 9.0
_LEGEND_LEFT = 6.0
_LEGEND_SAMPLES = {"band": [(0, -2.5), (14, -2.5), (14, 2.5), (0, 2.5)], "points": [(7, 0)]}
_LEGEND_LINE_SAMPLE = [(0.0, 0.0), (14.0, 0.0)]
_LONG_TICK_CHARACTERS = 10
"""A longer label ends at its tick, so that it stays inside the plot."""

# The PDF operators that paint a path.
_STROKE = "S"
_FILL = "f"
_FILL_AND_STROKE = "b"


@dataclass(frozen=True)
class _Frame:
    """The rectangle that the data are drawn in."""

    x_axis: Axis
    y_axis: Axis
    left: float
    right: float
    bottom: float
    top: float

    def x(self, values: Floats) -> Floats:
        return self.left + (self.right - self.left) * self.x_axis.share(values)

    def y(self, values: Floats) -> Floats:
        return self.bottom + (self.top - self.bottom) * self.y_axis.share(values)


class Chart(Flowable):
    def __init__(self, plot: Plot, fonts: Fonts, width: float, height: float) -> None:
        super().__init__()
        self.plot = plot
        self.fonts = fonts
        self.width = width
        self.height = height
        self._point_labels = list(dict.fromkeys(each.label for each in plot.series if each.style == "points"))

    def draw(self) -> None:
        if not self.plot.series:
            return
        with picture(self.canv):
            frame = self._frame(legend_height=self._draw_legend())
            self._draw_grid(frame)
            self._draw_titles(frame)
            for series in self.plot.series:
                self._draw_series(series, frame.x(series.x), frame.y(series.y))

    def _frame(self, legend_height: float) -> _Frame:
        plot = self.plot
        x_axis = axis_for(np.concatenate([each.x for each in plot.series]), plot.log_x, plot.x_ticks)
        y_axis = axis_for(np.concatenate([each.y for each in plot.series]), plot.log_y, plot.y_ticks)
        label_widths = [self.fonts.width(label, _TEXT_SIZE) for label in y_axis.ticks.values()]
        return _Frame(
            x_axis,
            y_axis,
            left=16 + max(label_widths, default=0),
            right=self.width - 14,
            bottom=legend_height + (22 if plot.x_label else 13),
            top=self.height - 7 - _TITLE_LINE * len(self._title_lines()),
        )

    def _draw_grid(self, frame: _Frame) -> None:
        canvas = self.canv
        canvas.setDash([])
        canvas.setLineWidth(0.25)
        canvas.setStrokeColor(RULE)
        canvas.setFillColor(GREY)
        lines = []
        for value, label in frame.x_axis.ticks.items():
            x = round(frame.x(np.array([value]))[0], 2)
            lines.append((x, frame.bottom, x, frame.top))
            align = RIGHT if len(label) > _LONG_TICK_CHARACTERS else CENTRE
            draw_text(canvas, self.fonts, x, frame.bottom - 9, label, _TEXT_SIZE, align=align)
        for value, label in frame.y_axis.ticks.items():
            y = round(frame.y(np.array([value]))[0], 2)
            lines.append((frame.left, y, frame.right, y))
            draw_text(canvas, self.fonts, frame.left - 3, y - 2.3, label, _TEXT_SIZE, align=RIGHT)
        canvas.lines(lines)
        canvas.rect(frame.left, frame.bottom, frame.right - frame.left, frame.top - frame.bottom)

    def _draw_titles(self, frame: _Frame) -> None:
        canvas = self.canv
        middle_x = (frame.left + frame.right) / 2
        middle_y = (frame.bottom + frame.top) / 2
        draw_text(
            canvas, self.fonts, middle_x, frame.bottom - 18, self.plot.x_label, _TEXT_SIZE, align=CENTRE
        )
        canvas.saveState()
        canvas.rotate(90)
        draw_text(canvas, self.fonts, middle_y, -8, self.plot.y_label, _TEXT_SIZE, align=CENTRE)
        canvas.restoreState()
        canvas.setFillColor(INK)
        for number, line in enumerate(reversed(self._title_lines())):
            y = frame.top + 5 + _TITLE_LINE * number
            draw_text(canvas, self.fonts, 2, y, line, _TITLE_SIZE, font=BOLD)

    def _title_lines(self) -> list[str]:
        """A title that is too long for one line breaks after the name that it starts with."""
        room = self.width - 6
        lines = [self.plot.title]
        name, colon, rest = self.plot.title.partition(": ")
        if colon and self.fonts.width(self.plot.title, _TITLE_SIZE, BOLD) > room:
            lines = [f"{name}:", rest]
        return [self.fonts.fitted(line, _TITLE_SIZE, room, BOLD) for line in lines]

    def _draw_path(self, x: Floats, y: Floats, paint: str) -> None:
        # Hundredths of a point are finer than any screen or printer, and keep the file small.
        first, *rest = (f"{across:.2f} {up:.2f}" for across, up in zip(x.tolist(), y.tolist(), strict=True))
        self.canv.addLiteral(" ".join([f"{first} m", *(f"{point} l" for point in rest), paint]))

    def _draw_markers(self, series: Series, x: Floats, y: Floats) -> None:
        number = self._point_labels.index(series.label) if series.style == "points" else 0
        radius = 1.7 if len(series.x) > _MOST_LARGE_MARKERS else 2.4
        across, up = np.array(_MARKERS[number % len(_MARKERS)]).T * radius
        self.canv.setStrokeColor(RED if series.style == "flagged" else INK)
        self.canv.setFillColor(_MARKER_FILLS[number % len(_MARKER_FILLS)])
        self.canv.setLineWidth(0.5)
        self.canv.setDash([])
        for centre_x, centre_y in zip(x, y, strict=True):
            self._draw_path(centre_x + across, centre_y + up, _FILL_AND_STROKE)

    def _draw_series(self, series: Series, x: Floats, y: Floats) -> None:
        if series.style == "band":
            self.canv.setFillColor(_BAND)
            self._draw_path(x, y, _FILL)
        elif series.style == "points" or len(x) == 1:
            self._draw_markers(series, x, y)
        else:
            pen = _PENS[series.style]
            self.canv.setStrokeColor(pen.colour)
            self.canv.setLineWidth(pen.width)
            self.canv.setDash(list(pen.dashes))
            self._draw_path(x, y, _STROKE)
            if series.style == "readings":
                self._draw_dots(x, y)

    def _draw_dots(self, x: Floats, y: Floats) -> None:
        across, up = np.array(_DIAMOND).T * _DOT_RADIUS
        self.canv.setFillColor(GREY)
        for centre_x, centre_y in zip(x, y, strict=True):
            self._draw_path(centre_x + across, centre_y + up, _FILL)

    def _legend_lines(self) -> list[list[tuple[float, str, Series]]]:
        """Return the legend's entries line by line, each with its distance from the left."""
        entries = {}
        for series in self.plot.series:
            if series.label:
                entries[series.style, self.fonts.fitted(series.label, _TEXT_SIZE, self.width - 40)] = series
        lines: list[list[tuple[float, str, Series]]] = [[]]
        x = _LEGEND_LEFT
        for (_, label), series in entries.items():
            room = 24 + self.fonts.width(label, _TEXT_SIZE)
            if lines[-1] and x + room > self.width:
                lines.append([])
                x = _LEGEND_LEFT
            lines[-1].append((x, label, series))
            x += room
        return lines

    def _draw_legend(self) -> float:
        """Draw the legend along the bottom, and return its height."""
        lines = self._legend_lines()
        height = _LEGEND_LINE * len(lines) + 4
        for number, line in enumerate(lines, 1):
            y = height - _LEGEND_LINE * number
            for x, label, series in line:
                across, up = np.array(_LEGEND_SAMPLES.get(series.style, _LEGEND_LINE_SAMPLE), float).T
                self._draw_series(series, x + across, y + 2 + up)
                self.canv.setFillColor(GREY)
                draw_text(self.canv, self.fonts, x + 17, y, label, _TEXT_SIZE)
        return height
