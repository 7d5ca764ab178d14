"""Keeping a line inside a range, since an axis grows to hold whatever is drawn."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from qualify.document.plots.model import Series
from qualify.stats.arrays import Floats

_SAME_X = 1e-12


def _stretch_inside(y_from: float, y_to: float, low: float, high: float) -> tuple[float, float] | None:
    """Return from where to where a segment is inside the range, as shares of its length."""
    if max(y_from, y_to) <= low or min(y_from, y_to) >= high:
        return None
    if y_from == y_to:
        return 0.0, 1.0
    enters, leaves = sorted((edge - y_from) / (y_to - y_from) for edge in (low, high))
    return max(enters, 0.0), min(leaves, 1.0)


def _piece_of(series: Series, points: Floats) -> Series:
    x, y = points.T
    starts_at_a_value, ends_at_a_value = (np.isclose(series.x, end, rtol=_SAME_X).any() for end in x[[0, -1]])
    return replace(series, x=x, y=y, is_cut=(not starts_at_a_value, not ends_at_a_value))


def clipped(series: Series, low: float, high: float) -> list[Series]:
    """Return the pieces of a line that lie between two heights. Each runs up to the edge."""
    if ((series.y >= low) & (series.y <= high)).all():
        return [series]
    pieces: list[list[np.ndarray]] = []
    goes_on = False
    for start, end in pairwise(np.column_stack([series.x, series.y])):
        inside = _stretch_inside(start[1], end[1], low, high)
        if inside is None:
            goes_on = False
            continue
        enters, leaves = inside
        if not goes_on:
            pieces.append([start + enters * (end - start)])
        pieces[-1].append(start + leaves * (end - start))
        goes_on = leaves == 1
    return [_piece_of(series, np.array(piece)) for piece in pieces]
