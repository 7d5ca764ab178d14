"""Rows and columns that are no aged lasers: the oven, a limit, a summary, a reference diode."""

import io

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

import qualify
from qualify.read.tables.labels import LabelScan, calls_a_reference, denies_ageing, kind_of
from tests.support import AGEING, LIFE_TEST, PREDICTION, csv, finding

HOURS = (0, 1000, 5000)
LASERS = {"A1": (10, 10.1, 10.3), "A2": (10.2, 10.3, 10.6), "A3": (9.9, 10, 10.3)}
UNAGED = (10, 10.01, 10.01)
FAILING = (10.1, 13.2, 24.4)
LAYOUTS = ("long", "by_readout", "by_unit")
NO_UNITS = {
    "Oven temp": (84.6, 85.1, 85.3),
    "Chamber": (24, 85, 86),
    "Ambient (°C)": (22.5, 23.1, 21.9),
    "Humidity": ("41 %", "38 %", "45 %"),
    "Tcase": ("85.0 °C", "85.2 °C", "84.9 °C"),
    "TEC temp": (25, 25, 25),
    "Mean-3s": (9.57, 9.67, 9.88),
    "Operator": ("JK", "ML", "JK"),
    "Station": ("LIV-2", "LIV-2", "LIV-3"),
    "Min spec": (5, 5, 5),
    "Target": (10, 10, 10),
    "Mean + 3σ": (10.49, 10.59, 10.92),
    "Δ avg": (0, 0.1, 0.37),
    "N": (3, 3, 3),
    "Yield": ("100%", "100%", "100%"),
    "Failures": (0, 0, 0),
    "Lot A average": (10.03, 10.13, 10.4),
    "Ofentemperatur": (85, 85, 85),
    "Écart-type": (0.15, 0.15, 0.17),
    "Температура печи": (85, 85, 85),
    "环境温度": (23, 24, 23),
    "測定者": ("佐藤", "佐藤", "田中"),
    "평균": (10.03, 10.13, 10.4),
}


def table(units, layout):
    if layout == "by_readout":
        return csv("S/N,0 h,1000 h,5000 h", [(label, *cells) for label, cells in units.items()])
    if layout == "by_unit":
        return csv(",".join(["time (h)", *units]), zip(HOURS, *units.values(), strict=True))
    rows = [(label, *each) for label, cells in units.items() for each in zip(HOURS, cells, strict=True)]
    return csv("unit,time (h),Ith (mA)", rows)


@pytest.fixture
def judge(write):
    def judged(content, layout="by_readout", test=None, keys=None, **options):
        if isinstance(content, dict):
            content = table(content, layout)
        if layout != "long":
            options |= {"layout": "wide", "parameter": "threshold_current", "in": "mA"}
        life = LIFE_TEST | {"readings": {"file": "r.csv", **options}} | (test or {})
        return qualify.evaluate(write({"r.csv": content}, tests=[life], **(keys or {})))

    return judged


def counted(result):
    return result.verdict, result.tests[0].units, result.tests[0].device_hours


def set_aside(result):
    return " ".join(each.note for each in result.tests[0].set_aside)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("label", NO_UNITS)
def test_what_is_no_device_is_set_aside_and_shown(judge, label, layout):
    result = judge(LASERS | {label: NO_UNITS[label]}, layout)
    assert counted(result) == ("pass", 3, 15_000)
    assert label in set_aside(result)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_all_of_them_at_once_above_the_lasers(judge, layout):
    assert counted(judge(NO_UNITS | {"REF": UNAGED} | LASERS, layout)) == ("pass", 3, 15_000)


def test_the_hours_under_a_row_of_dates_are_compared_with_them(judge):
    dated = table(LASERS, "by_readout").replace("0 h,1000 h,5000 h", "2025-01-06,2025-02-17,2025-08-04")
    assert counted(judge(dated + "Hours,0,1008,5040\n")) == ("pass", 3, 3 * 5040)
    assert judge(dated + "Hours,0,1008,3000\n").verdict == "incomplete"


def test_dates_and_hours_below_the_numbered_units_of_a_workbook(judge):
    rows = [
        ("S/N", "0 h", "1000 h", "5000 h"),
        *((serial, *cells) for serial, cells in enumerate(LASERS.values(), start=101)),
        ("Date", "06.01.2025", "17.02.2025", "03.08.2025"),
        ("Hours", 0, 1008, 5016),
    ]
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    assert counted(judge(content.getvalue())) == ("pass", 3, 15_000)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("label", "cells"),
    [
        ("Oven temp", (70.1, 69.9, 70.3)),
        ("Chamber", (71, 69, 72)),
        ("炉温", (70, 70, 70)),
        ("Failures", (0, 0, 1)),
        ("Yield", (100, 100, 75)),
        ("Actual hours", (0, 900, 3100)),
    ],
)
def test_a_row_that_contradicts_the_dossier_holds_the_verdict(judge, label, cells, layout):
    result = judge(LASERS | {label: cells}, layout)
    assert counted(result) == ("incomplete", 3, 15_000)
    (held,) = [each for each in result.findings if each.rule in ("labels", "columns")]
    assert label in held.note


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("label", [*NO_UNITS, "Max", "Std", "REF", "Golden 1", "A4 (not aged)"])
def test_no_word_turns_a_failing_unit_into_a_pass(judge, label, layout):
    assert judge(LASERS | {label: FAILING}, layout).verdict != "pass"


@pytest.mark.parametrize("label", ["Max", "Target", "REF"])
def test_a_unit_that_is_listed_as_aged_counts(judge, label):
    assert counted(judge(LASERS | {label: UNAGED}, aged=[label])) == ("pass", 4, 20_000)
    assert judge(LASERS | {label: FAILING}, aged=[label]).verdict == "fail"


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("label", ["REF (not aged)", "Golden 1", "CTRL-2", "unstressed", "Referenz", "对照1"])
def test_a_reference_that_did_not_age_is_no_sample_and_corrects_nothing(judge, label, layout):
    result = judge(LASERS | {label: UNAGED}, layout)
    assert counted(result) == ("pass", 3, 15_000)
    assert f'controls: ["{label}"]' in set_aside(result)
    assert result.findings == judge(LASERS, layout).findings
    assert result.tests[0].control_changes == []


def test_a_reference_that_drifts_like_the_lot_is_held_until_the_dossier_says_which(judge):
    units = LASERS | {"CTRL-2": (10, 10.1, 10.35)}
    note = finding(judge(units), rule="labels", status="not_evaluated").note
    assert 'controls: ["CTRL-2"]' in note
    assert 'aged: ["CTRL-2"]' in note
    assert counted(judge(units, aged=["CTRL-2"])) == ("pass", 4, 20_000)
    assert counted(judge(units, test={"controls": ["CTRL-2"]}))[1:] == (3, 15_000)


def test_a_steady_reference_past_a_limit_holds_the_verdict(judge):
    device = {"part_number": "LD", "kind": "laser_diode", "structure": "ridge_waveguide"}
    device["limits"] = {"threshold_current": {"max": "11 mA"}}
    result = judge(LASERS | {"REF": (12, 12, 12.01)}, keys={"device": device})
    assert finding(result, rule="labels").undecided_units == ["REF"]


@pytest.mark.parametrize(
    ("header", "of_lasers", "of_reference"),
    [("Remark", "", "reference diode"), ("Group", "aged", "control"), ("Aged?", "yes", "no")],
)
def test_a_column_may_call_an_ordinary_serial_a_reference(judge, header, of_lasers, of_reference):
    rows = [(serial, *cells, of_lasers) for serial, cells in LASERS.items()]
    content = csv(f"S/N,0 h,1000 h,5000 h,{header}", [*rows, ("A4", *UNAGED, of_reference)])
    assert counted(judge(content)) == ("pass", 3, 15_000)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "serials",
    [
        "REF-1 REF-2 REF-3",
        "STD-07 STD-08 STD-09",
        "CTL1 CTL2 CTL3",
        "TEMP-11 TEMP-12 TEMP-13",
        "L M N",
        "Beta Gamma Delta",
        "nominal slow at-limit",
    ],
)
def test_a_lot_may_have_any_prefix(judge, serials, layout):
    units = dict(zip(serials.split(), LASERS.values(), strict=True))
    assert counted(judge(units, layout)) == ("pass", 3, 15_000)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("label", ["Uuni", "Oven 2"])
def test_an_unknown_label_with_other_values_holds_the_verdict(judge, label, layout):
    units = LASERS | {label: (70.1, 69.9, 70.3)}
    assert finding(judge(units, layout), rule="labels").undecided_units == [label]
    exclusions = {"exclusions": [{"unit": label, "reason": "no laser"}]}
    assert counted(judge(units, layout, keys=exclusions)) == ("pass", 3, 15_000)


def test_an_ordinary_serial_may_have_other_values(judge):
    assert counted(judge(LASERS | {"B12": (30, 30.3, 31)})) == ("pass", 4, 20_000)


def test_a_row_of_states_under_a_column_for_each_unit_is_heard(judge):
    assert judge(table(LASERS, "by_unit") + "Status,ok,ok,ok\n", "by_unit").verdict == "pass"
    result = judge(table(LASERS, "by_unit") + "Status,ok,dead,ok\n", "by_unit")
    assert finding(result, rule="columns").undecided_units == ["A2"]


def test_a_row_may_call_the_unit_above_it_a_reference(judge):
    content = table(LASERS | {"A4": UNAGED}, "by_unit") + "Group,aged,aged,aged,control\n"
    assert counted(judge(content, "by_unit")) == ("pass", 3, 15_000)


def test_a_quartile_is_told_by_the_summaries_beside_it(judge):
    quartile = {"Q3": (10.1, 10.2, 10.45)}
    assert judge(LASERS | quartile).tests[0].units == 4
    assert judge(LASERS | {"Median": LASERS["A1"]} | quartile).tests[0].units == 3


def test_a_life_table_counts_only_its_lasers(write):
    lives = [(f"A{number}", 900 + 150 * number, "failed") for number in range(8)]

    def judged(*rows):
        return qualify.evaluate(write({"l.csv": csv("unit,life (h),status", [*lives, *rows])}, PREDICTION))

    result = judged(("Oven temp", 85, ""), ("Operator", "JK", ""), ("REF (not aged)", 3000, "censored"))
    assert counted(result) == counted(judged())
    assert result.wear_out == judged().wear_out
    assert "exclusions" in finding(judged(("Golden 1", 3000, "censored")), rule="labels").note
    assert "Target" in finding(judged(("Target", 30, "failed")), rule="labels").note


def test_the_sweeps_of_a_reference_are_no_sample(write):
    rows = [
        (serial, hours, current, round(0.002 * current + 0.3 * max(current - threshold, 0), 4))
        for serial, thresholds in (LASERS | {"Golden": UNAGED}).items()
        for hours, threshold in zip(HOURS, thresholds, strict=True)
        for current in range(40)
    ]
    content = csv("unit,time (h),I (mA),P (mW)", [*rows, ("Oven temp", 1000, 85, "")])
    path = write({"s.csv": content}, tests=[AGEING | {"kind": "life", "sweeps": "s.csv"}])
    assert counted(qualify.evaluate(path))[1:] == (3, 15_000)


@pytest.mark.parametrize(
    "serial",
    ["MAX-3", "N12", "Oven1-A7", "Oven 1 socket 5A", "Station 3", "AVG7", "Maxwell", "T", "LD A", "SD-1a"],
)
def test_a_serial_is_no_label(serial):
    assert kind_of(serial) is None


@pytest.mark.parametrize(
    "remark",
    ["reference cable changed", "see ref. 3", "no ageing seen", "not a reference", "control loop off"],
)
def test_a_remark_on_something_else_names_no_reference(remark):
    assert not calls_a_reference(remark)
    assert not denies_ageing(remark)


@given(st.lists(st.sampled_from([*NO_UNITS, 7.0]) | st.text("AN-avg 0123\0σ", max_size=8)))
def test_a_scan_finds_what_a_test_of_each_label_finds(cells):
    expected = [isinstance(cell, str) and kind_of(cell) is not None for cell in cells]
    assert LabelScan(cells).where(kind_of).tolist() == expected
