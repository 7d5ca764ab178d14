"""One wear-out mechanism: its model, its lives, and the checks of both."""

from collections.abc import Iterator
from dataclasses import replace

from qualify.document.model import Block, Fact, Facts, Paragraph, Plots, given_facts
from qualify.document.numbers import exact, figure
from qualify.document.phrases import counted, joined, parameter_name, tests_named, words
from qualify.document.plots.model import DriftViews, Exhibits, Plot
from qualify.document.sections.mechanism_tables import (
    cells_table,
    lots_table,
    mechanism_heading,
    step_checks_table,
    variants_table,
    without_blank_columns,
)
from qualify.document.tables.estimates import EstimateRow, estimates_table
from qualify.document.tables.reliability import PATH_REJECTED, coefficients, has_rejected_path
from qualify.document.unsupported import LIVES, UNSUPPORTED_PLOT_MARK
from qualify.errors import listed
from qualify.schema.dossier.prediction import Metric
from qualify.schema.result.prediction import FittedReadings, WearOutResult
from qualify.schema.result.result import Result

_MOST_UNITS_NAMED = 12
REJECTED_PATH_NOTE = "The estimates follow a drift path that the readings reject. Use only the limits."

_DRIFT_PLOT_HEIGHT_PT = 185
"""Their legends take two or three lines."""


def _as_supported(plot: Plot, unsupported: set[Metric]) -> Plot:
    """Say so in the title of a plot that shows lives, if the data do not support those."""
    if unsupported.intersection(LIVES):
        return replace(plot, title=plot.title + UNSUPPORTED_PLOT_MARK)
    return plot


def _has_spread(mechanism: WearOutResult) -> bool:
    spread = mechanism.sigma or mechanism.shape
    return spread is not None and spread.estimate is not None


def _data(mechanism: WearOutResult) -> str:
    if not mechanism.sample_size:
        return ""
    text = counted(mechanism.sample_size, "unit")
    if mechanism.tests:
        noun = "test" if len(mechanism.tests) == 1 else "tests"
        text += f", from {noun} {', '.join(mechanism.tests)}"
    return text


def _how_read(readings: FittedReadings) -> str:
    parts = []
    if readings.measured_at_c is not None:
        parts.append(f"measured at {exact(readings.measured_at_c)} °C")
    if readings.from_h:
        parts.append(f"fitted from {exact(readings.from_h)} h on, to leave out early settling")
    return ", ".join(parts)


def _readings(mechanism: WearOutResult) -> str:
    tests_by_way: dict[str, list[str]] = {}
    for readings in mechanism.readings:
        tests_by_way.setdefault(_how_read(readings), []).append(readings.test)
    if len(tests_by_way) == 1:
        return next(iter(tests_by_way))
    return "; ".join(f"{tests_named(tests)}: {way}" for way, tests in tests_by_way.items() if way)


def _worn_out(mechanism: WearOutResult) -> str:
    parts = [
        f"{counted(len(each.worn_out_units), 'unit')} in test {each.test} "
        f"({listed(each.worn_out_units, _MOST_UNITS_NAMED)})"
        for each in mechanism.readings
        if each.worn_out_units
    ]
    return "; ".join(parts)


def _drift_path(result: Result, mechanism: WearOutResult) -> str:
    if not mechanism.path:
        return ""
    text = mechanism.path
    if mechanism.path_exponent:
        text += f", exponent {figure(mechanism.path_exponent)}"
    return f"{text}; end of life: {parameter_name(result, mechanism.parameter)}, {mechanism.end_of_life}"


def _choice_of_path(mechanism: WearOutResult) -> str:
    if not mechanism.path_bic:
        return ""
    criteria = ", ".join(f"{name} {value:+.1f}" for name, value in mechanism.path_bic.items())
    return f"the lowest Bayesian information criterion wins; above the lowest: {criteria}"


def _goodness_of_fit(mechanism: WearOutResult) -> str:
    parts = []
    if mechanism.log_likelihood is not None:
        parts.append(f"log-likelihood {figure(mechanism.log_likelihood, digits=6)}")
    if mechanism.r_squared is not None:
        parts.append(f"R² of the probability plot {figure(mechanism.r_squared)}")
    return ", ".join(parts)


def _interaction(mechanism: WearOutResult) -> str:
    if mechanism.interaction_p_value is None:
        return ""
    return f"of temperature and current: p = {figure(mechanism.interaction_p_value, digits=2)}"


def _method(mechanism: WearOutResult) -> str:
    if mechanism.is_distribution_free or (mechanism.early_failures and not _has_spread(mechanism)):
        return mechanism.method
    return f"{words(mechanism.distribution)} distribution; {mechanism.method}"


def _model(result: Result, mechanism: WearOutResult) -> Facts:
    facts = given_facts(
        Fact(key="data", label="Data", value=_data(mechanism)),
        Fact(key="readings", label="Readings", value=_readings(mechanism)),
        Fact(key="worn_out", label="Worn out in the test", value=_worn_out(mechanism)),
        Fact(key="drift_path", label="Drift path", value=_drift_path(result, mechanism)),
        Fact(key="choice_of_path", label="Choice of path", value=_choice_of_path(mechanism)),
        Fact(key="method", label="Method", value=_method(mechanism)),
        Fact(key="fit", label="Fit", value=_goodness_of_fit(mechanism)),
        Fact(key="interaction", label="Interaction", value=_interaction(mechanism)),
    )
    return Facts(key="model", of=mechanism.name, heading=f"Wear-out: {mechanism.name}", facts=facts)


def _estimates(mechanism: WearOutResult) -> Iterator[EstimateRow]:
    if mechanism.early_failures:
        yield EstimateRow("Weak units (%)", mechanism.early_failures.weak_share_percent)
    yield EstimateRow("Median life (h)", mechanism.median_life_h, metrics=("median_life",))
    yield EstimateRow("Mean life (h)", mechanism.mean_life_h, metrics=("mean_life",))
    yield EstimateRow("Life to 1 % worn out (h)", mechanism.life_1pct_h, metrics=("life_1pct",))
    for percentile in mechanism.percentiles:
        yield EstimateRow(f"Life to {percentile.percent:g} % worn out (h)", percentile.life_h, metrics=LIVES)
    source = " (stated)" if mechanism.is_spread_stated else ""
    yield EstimateRow(f"Dispersion σ{source}", mechanism.sigma)
    yield EstimateRow(f"Shape{source}", mechanism.shape)
    yield EstimateRow("Scale (h)", mechanism.scale_h, metrics=LIVES)
    for each in coefficients(mechanism):
        yield EstimateRow(f"{each.name} ({joined(', ', each.unit, each.source)})", each.value)


def _drift_plots_legend(all_views: list[DriftViews]) -> str:
    text = (
        "Of a large sample, the three worst units and an even spread of the others are drawn. "
        "An extreme unit runs off the edge of the left plot."
    )
    if any(views.is_joined_across_steps for views in all_views):
        text += (
            " Readings at the stress of each step are joined with no jump. They lack the drift between the "
            "last readout of one step and the first of the next, which the fitted paths have."
        )
    return text


def mechanism_blocks(
    result: Result, mechanism: WearOutResult, levels: list[str], exhibits: Exhibits, unsupported: set[Metric]
) -> Iterator[Block]:
    name = mechanism.name
    yield _model(result, mechanism)
    heading = mechanism_heading(mechanism, "estimates in use, with one-sided confidence limits")
    estimates = estimates_table("estimates", name, levels, list(_estimates(mechanism)), unsupported, heading)
    rejected = ""
    if has_rejected_path(mechanism):
        rejected = f" ({PATH_REJECTED})"
        estimates = replace(estimates, note=REJECTED_PATH_NOTE)
    yield estimates
    model_plots = [
        _as_supported(replace(plot, title=f"{name}: {plot.title}{rejected}"), unsupported)
        for plot in exhibits.mechanism_plots.get(name, [])
    ]
    yield Plots(key="mechanism_plots", of=name, plots=model_plots)
    drift_plots = []
    for views in exhibits.drift_plots.get(name, []):
        drift_plots += [views.readings, _as_supported(views.extension, unsupported)]
    yield Plots(key="drift_plots", of=name, plots=drift_plots, height_pt=_DRIFT_PLOT_HEIGHT_PT)
    if drift_plots:
        legend = _drift_plots_legend(exhibits.drift_plots[name])
        yield Paragraph(key="drift_plots_legend", of=name, text=legend, style="note", is_from_workings=True)
    yield without_blank_columns(cells_table(mechanism))
    yield lots_table(mechanism, shows_lives=not unsupported.issuperset(LIVES))
    if not unsupported.issuperset(LIVES):
        yield without_blank_columns(variants_table(mechanism))
    yield step_checks_table(mechanism)
