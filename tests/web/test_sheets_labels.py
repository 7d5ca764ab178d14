"""A label above the readouts that is not understood. All figures are constructed."""

import pytest

from tests.web.pointing import Tab, as_xlsx, wide_rows, words_of

ITH = {"meaning": "readings:threshold_current", "unit": "mA"}


@pytest.fixture
def tab(client, folder):
    sheets = {}
    for oven in ("A", "B", "C"):
        _, header, *units = wide_rows()
        sheets[oven] = [["", "Knee (mA)"], header, *([oven + serial, *rest] for serial, *rest in units)]
    return Tab.dropped(client, folder, {"book.xlsx": as_xlsx(**sheets)}, "A")


def test_the_label_leads_to_its_column_and_no_answered_question_is_left_in_the_file(tab):
    assert "parameter: TODO  # what the columns hold" in tab.path.read_text("utf-8")
    panel = words_of(tab.panel("B1"))
    assert "Cell B2" in panel and "What it holds" in panel

    tab.say("B2", "column", everywhere="on", **ITH)
    text = tab.path.read_text("utf-8")
    assert "TODO  # what the columns hold" not in text and "in: TODO" not in text
    assert [test["readings"]["parameter"] for test in tab.tree["tests"]] == ["threshold_current"] * 3


def test_an_answer_for_one_sheet_leaves_the_others_open(tab):
    tab.say("B2", "column", **ITH)
    parameters = [test["readings"]["parameter"] for test in tab.tree["tests"]]
    assert parameters == ["threshold_current", "TODO", "TODO"]
