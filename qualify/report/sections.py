"""The body of the report: tests and the prediction."""

from collections.abc import Callable

from reportlab.platypus import Table

from qualify.report import grids
from qualify.report.charts import Chart
from qualify.report.flow import Writer
from qualify.report.fonts import REGULAR
from qualify.report.grids import Grid, words
from qualify.report.numbers import NONE, age, exact, figure, life, rate, sides, with_unit
from qualify.schema.exhibits import Exhibits, Plot
from qualify.schema.figures import Estimate, WearOutResult
from qualify.schema.result import Result, TestResult
from qualify.schema.units import HOURS_PER_YEAR

MOST_ROWS = 40


def add_plots(writer: Writer, plots: list[Plot], across: int = 2, height: float = 170) -> None:
    width = writer.width / across
    style = [
        ("FONT", (0, 0), (-1, -1), REGULAR),
        *((f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT")),
    ]
    for start in range(0, len(plots), across):
        row = [Chart(plot, writer.fonts, width, height) for plot in plots[start : start + across]]
        writer.story.append(Table([row], [width] * len(row), style=style, hAlign="LEFT"))


def _name(test: TestResult) -> str:
    return test.id if test.id == test.kind else f"{test.id} ({words(test.kind)})"


def _conditions(test: TestResult) -> str:
    lengths = [
        f"{exact(round(value, 1))} {unit}"
        for value, unit in ((test.duration_h, "h"), (test.cycles, "cycles"))
        if value
    ]
    return "; ".join(filter(None, [test.conditions, *lengths]))


def write_matrix(writer: Writer, result: Result) -> None:
    writer.section("Compliance matrix")
    rows = []
    for test in result.tests:
        own = [each for each in result.findings if each.test == test.id]
        statuses = {each.status for each in own if each.section != "prediction" or each.status != "pass"}
        unjudged = "for prediction" if test.kind in ("accelerated", "field") else "not judged"
        status = next(
            (grids.STATUS[each] for each in ("fail", "not_evaluated", "waived", "pass") if each in statuses),
            unjudged,
        )
        failures = f"{test.failures:,}" + (
            "" if test.yield_percent is None else f" (yield {figure(test.yield_percent, [100])} %)"
        )
        clauses = dict.fromkeys(
            each.clause.partition(",")[0].partition(" note")[0] for each in own if each.clause != "dossier"
        )
        rows.append(
            [
                ", ".join(clauses),
                _name(test),
                _conditions(test),
                f"{test.units:,}",
                failures,
                status,
            ]
        )
    rows += [
        [
            each.clause,
            f"{each.section}: {grids.subject(each)}",
            each.note,
            NONE,
            NONE,
            grids.STATUS[each.status],
        ]
        for each in result.findings
        if each.test is None
    ]
    writer.table(
        Grid(
            ["Clause", "Test", "Conditions", "Sample", "Failures", "Result"],
            rows,
            [1.2, 1.7, 2.1, 0.55, 1.0, 1.05],
        )
    )
    if not rows:
        writer.add("The dossier has no tests.")
    document = result.document
    writer.facts(
        [
            ("Lots", ", ".join(document.lots)),
            ("Laboratory", document.laboratory),
            ("Equipment", "; ".join(document.equipment)),
            ("Data", document.data_source),
        ],
        columns=1,
    )


def write_findings(writer: Writer, result: Result, exhibits: Exhibits) -> None:
    if not result.findings and not any(exhibits.test_plots.values()):
        return
    writer.section("Findings")
    writer.add(
        "The worst value is the one nearest to its limit, or furthest past it, with its unit in brackets. "
        "A negative margin is past the limit. A plot that cannot show every trace shows the worst, "
        "and a spread of the rest.",
        "note",
    )
    for test in [*result.tests, None]:
        own = [each for each in result.findings if each.test == (test and test.id)]
        plots = exhibits.test_plots.get(test.id, []) if test else []
        if own or plots:
            writer.add(
                f"{_name(test)}: {test.units:,} units, {_conditions(test)}".strip(", ")
                if test
                else "Not of one test",
                "heading",
            )
            writer.table(grids.findings(own))
            add_plots(writer, plots, across=3 if len(plots) > 2 else 2, height=135)


def _both_sides(
    levels: list[str], rows: list[tuple[str, Estimate | None, Callable[[float | None], str]]]
) -> Grid:
    headers = [
        "Figure",
        *(f"Lower {level} %" for level in levels[::-1]),
        "Estimate",
        *(f"Upper {level} %" for level in levels),
    ]
    body = [
        [name, *map(show, sides(each, "lower", levels)[::-1] + sides(each, "upper", levels)[1:])]
        for name, each, show in rows
        if each
    ]
    return Grid(headers, body, [2.6, *[1.0] * (2 * len(levels) + 1)])


def _write_mechanism(writer: Writer, each: WearOutResult, levels: list[str], exhibits: Exhibits) -> None:
    writer.add(f"Wear-out: {each.name}", "heading")
    exponent = f", exponent {figure(each.path_exponent)}" if each.path_exponent else ""
    path = each.path and f"{each.path}{exponent}, to {words(each.parameter)} {each.end_of_life}"
    criteria = ", ".join(f"{name} {value:+.1f}" for name, value in each.path_bic.items())
    fit = ", ".join(
        f"{name} {figure(value, digits=digits)}"
        for name, value, digits in (
            ("log-likelihood", each.log_likelihood, 6),
            ("R² of the probability plot", each.r_squared, 3),
        )
        if value is not None
    )
    writer.facts(
        [
            (
                "Data",
                (
                    each.sample_size
                    and f"{each.sample_size:,} units" + f", from {', '.join(each.tests)}" * bool(each.tests)
                )
                or None,
            ),
            ("Drift path", path),
            (
                "Choice of path",
                criteria and f"the lowest Bayesian information criterion wins; above the lowest: {criteria}",
            ),
            ("Method", f"{each.distribution}; {each.method}"),
            ("Fit", fit),
            (
                "Interaction",
                None
                if each.interaction_p_value is None
                else f"of temperature and current: p = {figure(each.interaction_p_value, digits=2)}",
            ),
        ],
        columns=1,
    )
    rows: list[tuple[str, Estimate | None, Callable[[float | None], str]]] = [
        ("Median life (h)", each.median_life_h, figure),
        ("Life to 1 % worn out (h)", each.life_1pct_h, figure),
        *((f"Life to {one.percent:g} % worn out (h)", one.life_h, figure) for one in each.percentiles),
        ("Dispersion σ", each.sigma, figure),
        ("Shape", each.shape, figure),
        ("Scale (h)", each.scale_h, figure),
        *(
            (f"{name} ({', '.join(filter(None, [unit, value.source]))})", value, figure)
            for name, value, unit in grids.coefficients(each)
        ),
    ]
    writer.table(_both_sides(levels, rows))
    add_plots(
        writer, [*exhibits.mechanism_plots.get(each.name, []), *exhibits.drift_plots.get(each.name, [])]
    )
    cells = [
        [
            cell.conditions,
            "" if cell.junction_temperature_c is None else f"{cell.junction_temperature_c:.1f} °C",
            f"{cell.units:,}",
            f"{cell.failures:,}",
            figure(cell.median_life_h),
            figure(cell.sigma and (cell.sigma if each.sigma else 1 / cell.sigma)),
            figure(cell.acceleration_factor),
        ]
        for cell in each.cells
    ]
    writer.table(
        Grid(
            [
                "Each stress on its own",
                "Junction",
                "Units",
                "Lives",
                "Median (h)",
                "σ" if each.sigma else "Shape",
                "Acceleration",
            ],
            cells,
            [2.6, 1, 1, 1, 1, 1, 1],
        )
    )
    variants = [
        [
            one.assumption,
            life(one.median_life_h),
            life(one.life_1pct_h),
            with_unit(rate(one.wear_out_fit), "FIT"),
            figure(one.log_likelihood, digits=6),
        ]
        for one in each.variants
    ]
    writer.table(
        Grid(
            ["If instead", "Median life", "Life to 1 %", "Rate at service life", "Log-likelihood"],
            variants,
            [1, 1.5, 1.5, 1.2, 1],
        )
    )
    checks = [
        [
            one.unit,
            figure(one.equivalent_time_h, digits=4),
            figure(one.last_step_life_h),
            figure(one.predicted_life_h),
            figure(one.predicted_rate_per_h, digits=4) if one.predicted_rate_per_h else "",
            figure(one.rate_error_percent, digits=2),
        ]
        for one in each.step_checks
    ]
    if checks:
        writer.add(
            "Each unit's last step, predicted from its other steps"
            + f" (the first {MOST_ROWS} units)" * (len(checks) > MOST_ROWS),
            "heading",
        )
        headers = [
            "Unit",
            "Test as hours at first stress",
            "Life in last step (h)",
            "Predicted (h)",
            "Predicted rate (1/h)",
            "Error in rate (%)",
        ]
        writer.table(Grid(headers, checks[:MOST_ROWS], [0.8, 1.5, 1.2, 1, 1.2, 1]))


def write_prediction(writer: Writer, result: Result, exhibits: Exhibits) -> None:
    if not (result.wear_out or result.random):
        return
    levels = grids.levels_of(result)
    writer.section("Reliability prediction", 200)
    writer.add(
        f"All figures are for use at {result.use}." if result.use else "The dossier gives no use conditions."
    )
    for each in result.wear_out:
        _write_mechanism(writer, each, levels, exhibits)
    rows: list[tuple[str, Estimate | None, Callable[[float | None], str]]] = []
    writer.add("Failure rates", "heading")
    if random := result.random:
        energy = "" if random.activation_energy_ev is None else f" by {random.activation_energy_ev:g} eV"
        varied = " and ".join(f"{rate(value)} FIT with {name}" for name, value in random.variants.items())
        writer.add(
            f"Random failures: {random.failures:,} in {exact(round(random.device_hours))} device hours of "
            f"{', '.join(random.tests)}, "
            f"which{energy} equal {figure(random.equivalent_hours)} h in use."
            + f" The upper {levels[-1]} % limit would be {varied}."
            * bool(varied)
        )
        rows.append(("Random (FIT)", random.fit, lambda value: rate(value) if value else "0"))
    for name, key in (("Wear-out", "wear_out_fit"), ("Total", "total_fit")):
        rows += [
            (f"{name} at {age(at.years * HOURS_PER_YEAR)} (FIT)", getattr(at, key), rate)
            for at in result.failure_rates
        ]
    if service := result.service_life:
        span = age(service.years * HOURS_PER_YEAR)
        rows += [
            (f"Wear-out, average over {span} (FIT)", service.average_wear_out_fit, rate),
            (
                f"Wear-out at its peak, {figure(service.peak_at_years, digits=2)} years (FIT)",
                service.peak_wear_out_fit,
                rate,
            ),
            (f"Worn out by {span} (%)", service.fraction_failed_percent, rate),
        ]
    writer.table(_both_sides(levels, rows))
    add_plots(writer, list(filter(None, [exhibits.rate_plot])), across=1)


def write_requirements(writer: Writer, result: Result) -> None:
    if result.requirements or result.claims:
        writer.section("Requirements and claims")
        writer.table(grids.requirements(result))
        writer.table(grids.claims(result))
