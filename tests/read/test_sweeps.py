import numpy as np
import pytest

import qualify
from tests.support import LIFE_DOSSIER, LIFE_TEST, csv, finding, shared

CURRENTS_MA = np.arange(0, 80.0)


def curve(threshold_ma, slope=0.3):
    return [
        (current, round(max(0, current - threshold_ma) * slope, 6), 1 + current / 250)
        for current in CURRENTS_MA
    ]


@pytest.mark.parametrize(
    ("name", "threshold_ma"),
    [
        ("plain.csv", 17),
        ("plain-bent-curve.csv", 21.5),
        ("with-preamble.csv", 13.5),
        ("station-workbook.xlsx", 18),
    ],
)
def test_measured_sweeps(cli, name, threshold_ma):
    found = cli("sweep", shared("sweeps") / name, "--json").json
    assert found["threshold_current_a"] * 1e3 == pytest.approx(threshold_ma, abs=1.5)
    if name == "station-workbook.xlsx":
        assert found["slope_efficiency_w_per_a"] == pytest.approx(
            0.404, rel=0.03
        )  # the station smooths over more points


def test_sweeps_feed_the_rules_and_one_that_goes_dark_is_a_death(write):
    after = {"good": curve(11), "risen": curve(21), "dim": curve(10, 0.25), "dark": curve(100)}
    header = "I (mA),P (mW),V (V)"
    files = {
        f"liv/{unit}_{hours}.csv": csv(header, rows if hours else curve(10))
        for unit, rows in after.items()
        for hours in (0, 1000)
    }
    test = {key: value for key, value in LIFE_TEST.items() if key != "readings"} | {
        "sweeps": "liv/{unit}_{hours}.csv"
    }
    result = qualify.evaluate(
        write(files, device=LIFE_DOSSIER["device"] | {"rated_power": "10 mW"}, tests=[test])
    )
    failed = {
        rule: finding(result, rule=rule).failed_units
        for rule in ("life.threshold-current", "life.slope-efficiency", "failures")
    }
    assert failed == {
        "life.threshold-current": ["risen"],
        "life.slope-efficiency": ["dim"],
        "failures": ["dark"],
    }


def test_two_curves_are_not_averaged_into_one(cli, tmp_path):
    (tmp_path / "two.csv").write_text(csv("I (mA),P (mW),V (V)", curve(10) + curve(20)))
    run = cli("sweep", tmp_path / "two.csv")
    assert run.status == 2 and "several different curves" in run.err
