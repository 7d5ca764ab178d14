"""Sheets of a workbook that no test reads. All data are constructed."""

import datetime as dt

import pytest

import qualify
from qualify.document.choice_codes import choice_codes
from qualify.read.tables.number_tables import is_table_of_numbers
from tests.support import LIFE_TEST, codes
from tests.web.pointing import as_xlsx, long_rows

ODD = long_rows(("dut", "t_el", "LD_X1"))
SETTINGS = ["Oven", "Current", "Power", "Bias", "Length", "Width", "Pitch", "Ramp", "Dwell", "Soak", "Gain"]
TESTS = ["HTOL 70C", "HTOL 85C", "HTOL 100C", "Damp heat", "Shock", "Vibration", "Temperature cycling"]
MAY_HOLD_A_TEST = {
    "long": ODD,
    "lives": [[f"u{at}", 900.0 + at, "kaputt"] for at in range(10)],
    "no serials": [[900.0 + at] for at in range(10)],
    "serials in words": [[f"Chip {letter}", 10.0, 19.0] for letter in "ABCDE"],
    "with units": [[f"u{at}", "10 mA", "19 mA"] for at in range(5)],
    "on its side": [[label, *[10.0] * 11] for label in ("Vorher", "Nachher")],
}
HOLDS_NONE = {
    "empty": [],
    "settings": [[name, 1.0, 2.0] for name in SETTINGS],
    "numbered notes": [[float(at), "The door was opened"] for at in range(30)],
    "diary": [[dt.datetime(2025, 1, day), "Readout"] for day in range(1, 30)],
    "summary": [[name, 11.0, 2000.0, 0.0, "Pass"] for name in TESTS],
    "statistics": [[name, *[10.0] * 9] for name in ("Mean", "Min", "Max", "Std dev")],
}


@pytest.mark.parametrize("name", [*MAY_HOLD_A_TEST, *HOLDS_NONE])
def test_a_table_is_told_from_notes_and_summaries(name):
    assert is_table_of_numbers((MAY_HOLD_A_TEST | HOLDS_NONE)[name]) == (name in MAY_HOLD_A_TEST)


@pytest.fixture
def evaluate(write):
    def of(read, **sheets):
        tests = [LIFE_TEST | {"id": name, "readings": {"file": "r.xlsx", "sheet": name}} for name in read]
        return qualify.evaluate(write({"r.xlsx": as_xlsx(**sheets)}, tests=tests))

    return of


def test_a_table_that_no_test_reads_is_a_choice_to_check(evaluate):
    plain = evaluate(["Good"], Good=long_rows(), Summary=HOLDS_NONE["summary"])
    result = evaluate(["Good"], Good=long_rows(), Summary=HOLDS_NONE["summary"], Odd=ODD, Known=long_rows())
    assert codes(result) - codes(plain) == {"sheet_not_read"}
    assert (result.verdict, result.findings) == (plain.verdict, plain.findings)
    assert "sheet_not_read" in choice_codes(result)
    [message] = [each.message for each in result.warnings if each.code == "sheet_not_read"]
    assert message.startswith('r.xlsx: sheets "Odd", "Known" hold')


def test_a_sheet_that_another_test_reads_is_not_named(evaluate):
    assert "sheet_not_read" not in codes(evaluate(["One", "Two"], One=long_rows(), Two=long_rows()))
