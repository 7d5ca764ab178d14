"""A table with private headers, beside sheets that can be read. All figures are constructed."""

import pytest

from tests.web.pointing import as_xlsx, long_rows, words_of
from tests.web.test_first_use import application, drop  # noqa: F401
from tests.web.test_sheets import replaced

ODD = long_rows(("dut", "t_el", "LD_X1"))
SUMMARY = [["Test", "Qty", "Fails"], *([name, 11, 0] for name in ("Shock", "Damp heat", "Vibration") * 2)]


@pytest.fixture
def dropped(drop):  # noqa: F811
    return lambda **sheets: drop({"book.xlsx": as_xlsx(**sheets)}, "Odd")


def sheets_with_a_test(tab):
    return [test["readings"].get("sheet") for test in tab.tree["tests"]]


def test_it_is_an_open_question_until_one_click_leaves_it_out(dropped):
    tab, form = dropped(Good=long_rows(), Odd=ODD, Summary=SUMMARY, Notes=[["Started by MK"]])
    assert sheets_with_a_test(tab) == ["Good", "Odd"]
    assert "Odd needs you" in words_of(tab.html())
    assert "It holds no test data" in tab.html()
    tab.post("data-sheet", undo="")
    assert sheets_with_a_test(tab) == ["Good"]
    assert "No test reads Odd ." in words_of(form.page())
    tab.post("data-sheet", read="")
    assert "No test reads" not in form.page()


def test_it_is_read_once_its_columns_are_pointed_out(dropped):
    tab, _ = dropped(Good=long_rows(), Odd=ODD)
    tab.say("A1", "column", meaning="readings:unit")
    tab.say("B1", "column", meaning="readings:time", unit="h")
    tab.say("C1", "column", meaning="readings:threshold_current", unit="mA")
    assert "Odd read" in words_of(tab.html())


def test_a_replacement_asks_about_its_new_table_alone(dropped):
    tab, _ = dropped(Good=long_rows(), Odd=ODD)
    tab.post("data-sheet", undo="")
    replaced(tab, as_xlsx(Good=long_rows(), Odd=ODD, Later=ODD))
    assert sheets_with_a_test(tab) == ["Good", "Later"]
