"""Plots of a test's readings against their limits, and of its sweeps."""

from collections.abc import Iterator

import numpy as np

from qualify.document.phrases import counted
from qualify.document.plots.model import Plot, PlottedUnit, Series
from qualify.document.plots.ranking import ascending, coarse
from qualify.engine.checks.excursions import Excursion, change_of
from qualify.engine.checks.outcomes import CheckedTest, CriterionOutcome, RuleOutcome
from qualify.engine.context import Context
from qualify.engine.evidence.dataset import Dataset
from qualify.engine.evidence.series import ReadingSeries
from qualify.schema.dossier.device import DRIFTS
from qualify.schema.records import Clock, Curve
from qualify.stats.arrays import Bools, Floats, Ints

# These keep a plot legible and the report small, however large the test.
_MOST_TRACES = 36
_MOST_POINTS = 60
_MOST_SWEPT_UNITS = 12

_LARGEST_MARGIN = 1e300
"""Stands for the infinite margin of a run that is to be drawn, since infinity marks those that are not."""
_CLOCK_LABELS = {"h": "Time (h)", "cycles": "Cycles"}


def thinned(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Return a long trace with fewer points, keeping its ends and the extremes of each stretch."""
    if len(x) <= _MOST_POINTS:
        return x, y
    size = np.abs(y).max() or 1.0
    heights = coarse(y / size)
    kept = {0, len(x) - 1}
    for stretch in np.array_split(np.arange(len(x)), _MOST_POINTS // 2):
        kept.add(stretch[np.argmin(heights[stretch])])
        kept.add(stretch[np.argmax(heights[stretch])])
    rows = sorted(kept)
    return x[rows], y[rows]


def _is_drift(found: Excursion) -> bool:
    return found.direction in DRIFTS


def _share_an_axis(one: Excursion, other: Excursion) -> bool:
    return _is_drift(one) == _is_drift(other) and one.scale == other.scale


def _runs_worst_first(dataset: Dataset, criteria: list[CriterionOutcome]) -> Ints:
    """Return the runs of included units that these criteria hold for, by their least margin."""
    main = criteria[0]
    margins = np.min([criterion.relative_margins for criterion in criteria], axis=0)
    margins = np.where(main.applies, np.minimum(margins, _LARGEST_MARGIN), margins)
    runs = np.flatnonzero(dataset.included[main.series.unit] & (margins < np.inf))
    return runs[ascending(margins[runs])]


def _runs_to_draw(series: ReadingSeries, worst_first: Ints) -> Ints:
    """Return all the runs if they are few; else those of the worst units, and of a spread of the rest."""
    if len(worst_first) <= _MOST_TRACES:
        return worst_first
    unit_of_run = series.unit[worst_first]
    _, firsts, runs_of_unit = np.unique(unit_of_run, return_index=True, return_counts=True)
    units = unit_of_run[np.sort(firsts)]
    half = max(1, _MOST_TRACES // int(runs_of_unit.max()) // 2)
    rest = units[half:]
    spread = np.arange(min(half, len(rest))) * (len(rest) - 1) // max(1, min(half, len(rest)) - 1)
    runs: Ints = worst_first[np.isin(unit_of_run, [*units[:half], *rest[spread]])]
    return runs[:_MOST_TRACES]


def _units_label(series: ReadingSeries, drawn: Ints, candidates: Ints) -> str:
    """Say how many units are drawn, and why one has several traces."""
    shown = len(np.unique(series.unit[drawn]))
    units = len(np.unique(series.unit[candidates]))
    label = counted(units, "unit")
    if shown < units:
        label = f"{shown} of {label}"
    if len(drawn) > shown:
        label += f", at {len(np.unique(series.measured_at_c[drawn]))} temperatures"
    return label


def _trace(
    dataset: Dataset, criterion: CriterionOutcome, run: int, label: str, *, has_failed: bool
) -> Series:
    """Return one run's readings, or for a limit on drift their change, on the scale of the limit."""
    series = criterion.series
    rows = slice(series.runs.first[run], series.runs.last[run] + 1)
    values = series.values[rows]
    if _is_drift(criterion.excursion):
        values = change_of(values, np.full(1, series.initial[run]), criterion.excursion.scale)
    is_finite = np.isfinite(values)
    x, y = thinned(series.elapsed[rows][is_finite], values[is_finite])
    unit = PlottedUnit(dataset.test.id, dataset.serials[series.unit[run]])
    if has_failed:
        return Series("flagged", x, y, "past the limit", units=(unit,))
    return Series("trace", x, y, label, units=(unit,))


def limit_levels(found: Excursion) -> list[float]:
    """Return where a limit lies on a plot that shows a decrease as negative."""
    if found.direction == "decrease":
        return [-found.limit]
    if found.direction == "change":
        return [found.limit, -found.limit]
    return [found.limit]


def _y_label(found: Excursion) -> str:
    label = "Change" if _is_drift(found) else "Reading"
    if found.value_unit:
        label += f" ({found.value_unit})"
    return label


def _before_and_after(series: ReadingSeries, span: Floats, clock: Clock) -> dict[float, str] | None:
    """Return the two ticks of a test that was read only before and after, or None for any other."""
    first, last = span
    if series.runs.sizes.max() > 2 or first == last:
        return None
    return {first: "before", last: f"after {last:,.0f} {clock}"}


def _trace_plot(
    context: Context, dataset: Dataset, criteria: list[CriterionOutcome], failed: Bools, limit_label: str
) -> Plot | None:
    """Plot readings against the first criterion, and against any other on the same scale."""
    main = criteria[0]
    series = main.series
    shown = [criterion for criterion in criteria if _share_an_axis(criterion.excursion, main.excursion)]
    candidates = _runs_worst_first(dataset, shown)
    runs = _runs_to_draw(series, candidates)
    label = _units_label(series, runs, candidates)
    # The worst are drawn last, on top.
    lines = [_trace(dataset, main, run, label, has_failed=failed[series.unit[run]]) for run in runs[::-1]]
    if not any(len(line.x) > 1 for line in lines):
        return None

    span = np.array([series.elapsed.min(), series.elapsed.max()])
    for criterion in shown:
        for level in limit_levels(criterion.excursion):
            lines.append(Series("limit", span, np.full(2, level), limit_label))

    clock = dataset.timeline.clock or "h"
    ticks = _before_and_after(series, span, clock)
    return Plot(
        title=f"Test {dataset.test.id}: {context.label(main.parameter)}",
        x_label="" if ticks else _CLOCK_LABELS[clock],
        y_label=_y_label(main.excursion),
        series=lines,
        x_ticks=ticks,
    )


def _rule_plots(context: Context, dataset: Dataset, outcome: RuleOutcome) -> Iterator[Plot]:
    for parameter in outcome.rule.parameters:
        to_draw = [each for each in outcome.criteria if each.parameter == parameter and each.applies.any()]
        while to_draw:
            if plot := _trace_plot(context, dataset, to_draw, outcome.failed, limit_label="limit"):
                yield plot
            # A further plot only for units that another criterion governs, as one with `initial_below` does.
            drawn = to_draw[0].applies
            to_draw = [each for each in to_draw if not (each.applies & drawn).any()]


def _in_ma_and_mw(curve: Curve) -> tuple[Floats, Floats]:
    """A detector's signal is in mV or mA, or as it was read."""
    if curve.detector_unit == "":
        return thinned(1e3 * curve.current_a, curve.power_w)
    return thinned(1e3 * curve.current_a, 1e3 * curve.power_w)


def _light_label(detector_unit: str | None) -> str:
    if detector_unit is None:
        return "Power (mW)"
    if detector_unit:
        return f"Detector signal (m{detector_unit})"
    return "Detector signal"


def _sweep_plot(dataset: Dataset, curves: list[Curve]) -> Plot:
    """Plot the first and last sweep of a few units, the dead first, at the usual temperature."""
    usual_c = np.median([curve.measured_at_c for curve in curves])
    at_usual = [curve for curve in curves if curve.measured_at_c == usual_c]
    if at_usual:
        curves = at_usual
    detector_unit = curves[0].detector_unit
    curves = [curve for curve in curves if curve.detector_unit == detector_unit]
    suspects = [*dataset.deaths, *sorted(dataset.may_be_dead)]
    serials = list(dict.fromkeys([*suspects, *sorted(curve.serial for curve in curves)]))
    lines = []
    for serial in serials[:_MOST_SWEPT_UNITS]:
        own = sorted((curve for curve in curves if curve.serial == serial), key=lambda curve: curve.elapsed)
        units = (PlottedUnit(dataset.test.id, serial),)
        if own:
            lines.append(Series("trace", *_in_ma_and_mw(own[0]), "before", units=units))
        if len(own) > 1:
            lines.append(Series("dashed", *_in_ma_and_mw(own[-1]), "after", units=units))
    title = f"Test {dataset.test.id}: Light against current"
    if len(serials) > _MOST_SWEPT_UNITS:
        title += f" ({_MOST_SWEPT_UNITS} of {len(serials):,} units)"
    return Plot(title=title, x_label="Current (mA)", y_label=_light_label(detector_unit), series=lines)


def plots_of_test(context: Context, test: CheckedTest) -> Iterator[Plot]:
    """Yield a plot for each parameter that a rule limits, and one of the sweeps if there are any."""
    dataset = test.dataset
    for outcome in test.outcomes:
        if not outcome.is_yes_no:
            yield from _rule_plots(context, dataset, outcome)
    curves = [curve for curve in dataset.curves if curve.serial not in dataset.excluded]
    if curves:
        yield _sweep_plot(dataset, curves)
