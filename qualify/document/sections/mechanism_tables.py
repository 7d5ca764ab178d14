"""The tables that check a wear-out mechanism: by stress, by lot, by step, and under other assumptions."""

from dataclasses import replace

from qualify.document.model import Table
from qualify.document.numbers import NONE, figure, life, rate, with_unit
from qualify.document.phrases import words
from qualify.document.unsupported import NOT_SUPPORTED
from qualify.schema.result.prediction import Cell, LotLife, StepCheck, Variant, WearOutResult

_MOST_STEP_CHECKS = 40
_LOT_NAMES = {"lot": "{}", "test": "test {}", "stress": "at {}", "gap": "{}"}


def mechanism_heading(mechanism: WearOutResult, subject: str) -> str:
    return f"Wear-out, {mechanism.name}: {subject}"


def without_blank_columns(table: Table) -> Table:
    blank = [all(cell == NONE for cell in column) for column in zip(*table.rows, strict=True)]
    rows = [
        ["" if is_blank else cell for cell, is_blank in zip(row, blank, strict=True)] for row in table.rows
    ]
    return replace(table, rows=rows)


def _cell_row(cell: Cell, shows_shape: bool) -> list[str]:
    junction = ""
    if cell.junction_temperature_c is not None:
        junction = f"{cell.junction_temperature_c:.1f} °C"
    spread = cell.sigma
    if shows_shape and cell.sigma:
        spread = 1 / cell.sigma
    return [
        cell.conditions,
        junction,
        f"{cell.units:,}",
        f"{cell.failures:,}",
        figure(cell.median_life_h),
        figure(spread),
        figure(cell.acceleration_factor),
    ]


def note_on_steps(mechanism: WearOutResult) -> str:
    if mechanism.path and mechanism.step_checks:
        return "A life from a step test is converted to hours at the stress beside it."
    return ""


def cells_table(mechanism: WearOutResult) -> Table:
    shows_shape = mechanism.sigma is None
    spread = "Shape" if shows_shape else "σ"
    return Table(
        key="cells",
        of=mechanism.name,
        heading=mechanism_heading(mechanism, "each stress fitted on its own"),
        headers=[
            "Stress",
            "Junction",
            "Units",
            "Units with a life",
            "Median life (h)",
            spread,
            "Acceleration factor",
        ],
        rows=[_cell_row(cell, shows_shape) for cell in mechanism.cells],
        note=note_on_steps(mechanism),
    )


def _assumption(variant: Variant) -> str:
    if variant.confidence_percent is None:
        return words(variant.assumption)
    return f"{words(variant.assumption)}, {variant.confidence_percent:g} % limit"


def _lot_row(lot: LotLife, shows_shape: bool, shows_lives: bool) -> list[str]:
    spread = lot.sigma
    if shows_shape and lot.sigma:
        spread = 1 / lot.sigma
    lives = [NOT_SUPPORTED, NOT_SUPPORTED]
    if shows_lives:
        lives = [life(lot.median_life_h), life(lot.life_1pct_h)]
    remark = "worse than the rest" if lot.is_short else ""
    return [_LOT_NAMES[lot.grouped_by].format(lot.lot), f"{lot.units:,}", *lives, figure(spread), remark]


def lots_table(mechanism: WearOutResult, shows_lives: bool) -> Table:
    shows_shape = mechanism.shape is not None
    spread = "Shape" if shows_shape else "σ"
    return Table(
        key="lot_lives",
        of=mechanism.name,
        heading=mechanism_heading(mechanism, "each lot fitted on its own, in use"),
        headers=["Lot", "Units", "Median life", "Life to 1 %", spread, ""],
        rows=[_lot_row(lot, shows_shape, shows_lives) for lot in mechanism.lots],
        widths=[2, 0.6, 1.8, 1.8, 0.7, 1.5],
    )


def variants_table(mechanism: WearOutResult) -> Table:
    rows = [
        [
            _assumption(variant),
            life(variant.median_life_h),
            life(variant.life_1pct_h),
            with_unit(rate(variant.wear_out_fit), "FIT"),
            figure(variant.log_likelihood, digits=6),
        ]
        for variant in mechanism.variants
        if variant.median_life_h or not variant.confidence_percent
    ]
    return Table(
        key="variants",
        of=mechanism.name,
        heading=mechanism_heading(mechanism, "the figures under other assumptions"),
        headers=["Assumption", "Median life", "Life to 1 %", "Rate at end of service", "Log-likelihood"],
        rows=rows,
        widths=[1, 1.5, 1.5, 1.2, 1],
    )


def _step_check_row(check: StepCheck) -> list[str]:
    predicted_rate = figure(check.predicted_rate_per_h, digits=4) if check.predicted_rate_per_h else ""
    return [
        check.unit,
        figure(check.equivalent_time_h, digits=4),
        figure(check.last_step_life_h),
        figure(check.predicted_life_h),
        predicted_rate,
        figure(check.rate_error_percent, digits=2),
    ]


def step_checks_table(mechanism: WearOutResult) -> Table:
    heading = mechanism_heading(mechanism, "each unit's last step, predicted from its other steps")
    if len(mechanism.step_checks) > _MOST_STEP_CHECKS:
        heading += f" (the first {_MOST_STEP_CHECKS} units)"
    return Table(
        key="step_checks",
        of=mechanism.name,
        heading=heading,
        headers=[
            "Unit",
            "Test, at first stress (h)",
            "Life at last stress (h)",
            "Predicted life (h)",
            "Predicted rate (1/h)",
            "Error in rate (%)",
        ],
        rows=[_step_check_row(check) for check in mechanism.step_checks[:_MOST_STEP_CHECKS]],
        widths=[0.7, 1.3, 1.3, 1.1, 1.2, 1],
        note="A negative error means that the unit drifted faster than predicted.",
    )
