"""Plots say whose each line is, and a unit's readings can be listed. The data are constructed."""

import numpy as np
import pytest

from qualify.api import evaluate_files
from qualify.document.cover import Cover
from qualify.document.model import Plots
from qualify.document.plots.exhibits import exhibits_of
from qualify.document.report import report_document
from qualify.document.storage import document_from_json, document_json
from qualify.document.tables.unit_readings import unit_readings
from qualify.read.files import open_folder
from tests.support import AGEING, EXAMPLES, LIFE_TEST, PREDICTION, csv

HEADER = "unit,time (h),Ith (mA)"
RISES_PERCENT = {"Z": 9, "B": 3, "K": 12, "A": 6, "M": 15, "C": 18}
"""In 1,000 h. The order of the names is not that of the rises."""
LIVES = {"Z": 900, "B": 300, "K": 1200, "A": 600}


def evaluated(path):
    return evaluate_files(*open_folder(path, None))


def document_of(evaluation, withholds_data=False):
    cover = Cover(author="", is_self_signed=True, versions={}, digests={}, withholds_data=withholds_data)
    return report_document(evaluation.result, exhibits_of(evaluation), cover)


def series_of(document, *styles):
    plots = [plot for block in document.body if isinstance(block, Plots) for plot in block.plots]
    return [series for plot in plots for series in plot.series if series.style in styles and series.units]


@pytest.fixture
def drifting(write):
    rows = [
        (serial, hours, round(10 + rise * hours / 10_000, 6))
        for serial, rise in (RISES_PERCENT | {"REF": 0}).items()
        for hours in (0, 250, 500, 750, 1000)
    ]
    test = AGEING | {"readings": "r.csv", "controls": ["REF"]}
    wear_out = {"name": "laser", "parameter": "threshold_current", "end_of_life": {"increase": "50 %"}}
    return evaluated(write({"r.csv": csv(HEADER, rows)}, PREDICTION, tests=[test], wear_out=[wear_out]))


@pytest.fixture
def lives(write):
    rows = [*((serial, hours, "failed") for serial, hours in LIVES.items()), ("S", 700, "survived")]
    return evaluated(write({"l.csv": csv("unit,life (h),status", rows)}, PREDICTION))


def test_each_line_and_point_of_a_drift_is_of_the_unit_that_it_names(drifting):
    document = document_of(drifting)
    lines = series_of(document, "readings", "control")
    assert {line.units[0].serial: line.y[-1] for line in lines} == pytest.approx(RISES_PERCENT | {"REF": 0})
    (points,) = series_of(document, "points")
    lives_h = {unit.serial: life_h for unit, life_h in zip(points.units, points.x, strict=True)}
    assert lives_h == pytest.approx({serial: 50_000 / rise for serial, rise in RISES_PERCENT.items()})


def test_each_trace_of_a_test_is_of_the_unit_that_it_names(write):
    rows = [
        row for name, rise in RISES_PERCENT.items() for row in [(name, 0, 30), (name, 1000, 30 + 0.3 * rise)]
    ]
    traces = series_of(document_of(evaluated(write({"r.csv": csv(HEADER, rows)}))), "trace")
    assert {line.units[0].test for line in traces} == {LIFE_TEST["id"]}
    assert {line.units[0].serial: line.y[-1] for line in traces} == pytest.approx(RISES_PERCENT)


def test_a_point_of_a_life_table_names_its_row(lives):
    (points,) = series_of(document_of(lives), "points")
    assert dict(zip([unit.serial for unit in points.units], points.x, strict=True)) == pytest.approx(LIVES)


def test_a_point_that_is_left_out_takes_its_name_along(lives):
    (points,) = series_of(document_of(lives), "points")
    kept = points.only(np.array([True, False, False, True]))
    assert [unit.serial for unit in kept.units] == ["B", "K"]


def test_the_names_are_attached_unless_the_data_are_withheld(lives):
    (points,) = series_of(document_from_json(document_json(document_of(lives))), "points")
    assert points.units[0] == ("ageing", "B")
    assert b'"units":' not in document_json(document_of(lives, withholds_data=True))


def test_the_readings_are_those_of_the_file(write):
    rows = [("A", 0, 10.125, 1550.1234), ("A", 1000, 11, ""), ("B", 0, 30, 1550), ("B", 1000, 31, 1550)]
    evaluation = evaluated(write({"r.csv": csv(f"{HEADER},wavelength (nm)", rows)}))
    table = unit_readings(evaluation, test=LIFE_TEST["id"], serial="A")
    assert table.headers == ["Time (h)", "Threshold current (mA)", "Wavelength (nm)"]
    assert table.rows == [["0", "10.125", "1,550.1234"], ["1,000", "11", "–"]]


def test_changes_are_listed_as_changes(write):
    files = {"r.csv": csv("unit,time (h),Ith change (%)", [("A", 0, 0), ("A", 1000, 0.07)])}
    table = unit_readings(evaluated(write(files)), test=LIFE_TEST["id"], serial="A")
    assert (table.headers[1], table.rows[1]) == ("Threshold current, change (%)", ["1,000", "0.07"])


def test_a_control_is_said_to_be_one(drifting):
    table = unit_readings(drifting, test="ageing", serial="REF")
    assert table.rows[-1] == ["1,000", "10"]
    assert "is a control" in table.note


def test_a_unit_of_a_life_table(lives):
    assert unit_readings(lives, test="ageing", serial="Z").rows == [["900", "failed", "85 °C"]]
    assert unit_readings(lives, test="ageing", serial="S").rows == [["700", "not failed", "85 °C"]]
    assert unit_readings(lives, test="ageing", serial="nobody") is None
    assert unit_readings(lives, test="another", serial="Z") is None


def test_a_projected_life_is_not_called_a_failure():
    table = unit_readings(evaluated(EXAMPLES / "ilx"), test="step-60", serial="16")
    assert table.rows == [["13,909", "extrapolated life", "60 °C"]]
