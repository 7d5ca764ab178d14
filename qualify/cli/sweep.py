"""`qualify sweep`: one L-I-V sweep."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple

import typer

from qualify.cli.common import AsJson, column_meanings, quantity, say, say_json

if TYPE_CHECKING:
    from qualify.stats.sweeps.figures import SweepFigures

Method = Literal["knee", "line_fit", "two_segment", "first_derivative", "second_derivative"]
_MILLI = 1e3


class _Row(NamedTuple):
    label: str
    unit: str
    scale: float = 1
    """From the figure's own unit to the one shown."""


_ROWS = {
    "threshold_current_a": _Row("Threshold current", "mA", _MILLI),
    "slope_efficiency_w_per_a": _Row("Slope efficiency", "W/A"),
    "operating_current_a": _Row("Operating current", "mA", _MILLI),
    "forward_voltage_v": _Row("Forward voltage", "V"),
    "series_resistance_ohm": _Row("Series resistance", "Ω"),
    "kink_percent": _Row("Kink", "%"),
    "snap_on_percent": _Row("Snap-on", "%"),
    "tracking_ratio_a_per_w": _Row("Tracking ratio", "A/W"),
    "peak_power_w": _Row("Peak power", "mW", _MILLI),
}


def sweep(
    file: Annotated[Path, typer.Argument(metavar="FILE")],
    rated_power: Annotated[
        str | None, typer.Option(help='Such as "10 mW"; the figures at rated power need it.')
    ] = None,
    method: Annotated[Method, typer.Option(help="How the threshold is found.")] = "knee",
    sheet: Annotated[str | None, typer.Option(help="The workbook's sheet.")] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADER=MEANING", help='Such as "Ch1=power (mW)" or "Ch2=detector".'),
    ] = None,
    decimal: Annotated[
        Literal[".", ","] | None, typer.Option(help="The decimal mark, if the file leaves it open.")
    ] = None,
    ruleset: Annotated[str, typer.Option(help="Sets how far up kinks are looked for.")] = "iec-tr-62572-2",
    as_json: AsJson = False,
) -> None:
    """Extract threshold, slope, kink and the rest from one L-I-V sweep."""
    from qualify.read.files import read_file
    from qualify.read.records.sweeps import read_one_sweep
    from qualify.read.rulesets.load import named_ruleset
    from qualify.schema.dossier.tests import TimedTable
    from qualify.stats.sweeps.figures import analyse
    from qualify.stats.sweeps.polarity import upright
    from qualify.wording import sweeps as wording

    columns = column_meanings(column or [])
    source = TimedTable.model_construct(file=file.name, sheet=sheet, columns=columns, decimal=decimal)
    rated_power_w = quantity("--rated-power", rated_power, "W", above=0) if rated_power else None
    curve, table = read_one_sweep(read_file(file), str(file), source)
    curve, adjustments = upright(curve)
    kink_range = named_ruleset(ruleset).kink_range
    figures = analyse(curve, rated_power_w, kink_range, method)
    notes = [wording.note(code, kink_range=kink_range) for code in (*adjustments, *figures.notes)]
    if as_json:
        say_json(asdict(figures) | {"notes": notes, "method": method, "table": table.model_dump()})
        return
    heading = f"{file}: {table.rows:,} points ({table.form})"
    if not figures.lases:
        heading += (
            f"; NO THRESHOLD from {_MILLI * curve.current_a[0]:g} to {_MILLI * curve.current_a[-1]:g} mA"
        )
    elif figures.rolls_over:
        heading += "; it rolls over"
    say(heading)
    _say_figures(figures)
    for note in notes:
        say(note)


def _say_figures(figures: "SweepFigures") -> None:
    from qualify.document.numbers import figure, with_unit

    def shown(value: float | None, scale: float) -> str:
        return figure(None if value is None else value * scale)

    for name, row in _ROWS.items():
        value = getattr(figures, name)
        text = "not evaluated" if value is None else with_unit(shown(value, row.scale), row.unit)
        say(f"  {row.label:<20}{text}")
    if figures.lases:
        thresholds = [f"{method} {shown(value, _MILLI)}" for method, value in figures.thresholds_a.items()]
        say(f"Thresholds (mA): {', '.join(thresholds)}")
