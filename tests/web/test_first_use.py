"""Workbooks that a newcomer could not get through by the screens alone. All figures are constructed."""

import pytest

from qualify.web.app import create_app
from qualify.web.folder import Folder
from qualify.web.form.key_names import without_key_names
from tests.web.form_pages import Form
from tests.web.pointing import HOURS, SERIALS, Tab, as_csv, as_xlsx, long_rows, wide_rows, words_of

BEFORE_AND_AFTER = [
    ["S/N", "Ith before (mA)", "Ith after (mA)", "Po before (mW)", "Po after (mW)"],
    *([f"B{at}", 8 + at / 10, 8.1 + at / 10, 10 + at / 10, 9.9 + at / 10] for at in range(4)),
]


@pytest.fixture(scope="module")
def application(tmp_path_factory):
    return create_app(tmp_path_factory.mktemp("parts"))


@pytest.fixture
def drop(application, folder):
    application.config["FOLDER"] = Folder(folder.resolve())

    def dropped(files, sheet=""):
        tab = Tab.dropped(application.test_client(), folder, files, sheet)
        return tab, Form(tab.client, folder, tab.name)

    return dropped


@pytest.mark.parametrize(
    ("kind", "length", "written"),
    [
        ("mechanical_shock", "", {}),
        ("temperature_cycling", "500 cycles", {"cycles": 500, "stress": {"low": "TODO", "high": "TODO"}}),
        ("storage", "1000 h", {"duration": "1000 h", "stress": {"temperature": "TODO"}}),
    ],
)
def test_before_and_after_are_read_once_the_test_is_named(drop, kind, length, written):
    tab, _ = drop({"book.xlsx": as_xlsx(Run=BEFORE_AND_AFTER)}, "Run")
    assert "Which test was it" in tab.html()
    tab.post("data-sheet", end="", kind=kind, length=length)
    [test] = tab.tree["tests"]
    assert {key: test[key] for key in ("cycles", "duration", "stress") if key in test} == written
    assert "needs you" not in tab.html()
    assert "Output power" in tab.cells()["E1"]


@pytest.mark.parametrize(
    ("kind", "length"), [("storage", ""), ("storage", "1000"), ("temperature_cycling", "20 h"), ("", "5 h")]
)
def test_a_length_that_does_not_fit_is_not_saved(drop, kind, length):
    tab, _ = drop({"book.xlsx": as_xlsx(Run=BEFORE_AND_AFTER)}, "Run")
    before = tab.tree
    assert tab.post("data-sheet", end="", kind=kind, length=length).status_code == 422
    assert tab.tree == before


def test_a_readout_with_no_time_is_pointed_out(drop):
    rows = wide_rows()
    rows[1][3] = "final"
    tab, _ = drop({"book.xlsx": as_xlsx(Run=rows)}, "Run")
    assert 'D2 "final" has no time' in words_of(tab.html())


def test_a_long_table_stays_upright_while_its_parameter_is_asked_for(drop):
    header = ["Seriennummer", "Temperatur [°C]", "Zeit [h]", "Schwellstrom [mA]"]
    rows = [
        [serial, 70, hours, 10 + at + hours / 5000] for at, serial in enumerate(SERIALS) for hours in HOURS
    ]
    tab, _ = drop({"alterung.csv": as_csv([header, *rows])})
    cells = tab.cells()
    assert "Time under stress" in cells["C1"]
    assert cells["D1"] == "Schwellstrom [mA] to be named mA"
    tab.say("D1", "column", meaning="readings:threshold_current", unit="mA")
    assert "Threshold current" in tab.cells()["D1"]


def test_a_corrected_sheet_keeps_the_name_of_its_test(drop):
    book = as_xlsx(Good=long_rows(), Odd=long_rows(("dut", "t_el", "LD_X1")))
    tab, _ = drop({"book.xlsx": book}, "Odd")
    tab.post("data-sheet", read="")
    tab.say("B1", "column", meaning="readings:time", unit="h")
    tab.say("C1", "column", meaning="readings:operating_current", unit="mA")
    assert tab.tree["tests"][1]["id"] == "Odd"


def test_the_kind_of_part_decides_the_ruleset_and_what_is_asked(drop):
    _, form = drop({"life.csv": as_csv(long_rows())})
    form.answer("device", "kind", area="question", chosen="photodiode")
    assert "structure" not in form.tree["device"]
    form.answer("device", "kind", area="question", chosen="vcsel")
    assert form.tree["ruleset"] == "vcsel-methodology"
    form.answer("device", "kind", area="question", chosen="laser_diode")
    assert (form.tree["ruleset"], form.tree["device"]["structure"]) == ("iec-tr-62572-2", "TODO")


def test_a_test_that_turns_out_to_age_raises_the_questions_of_a_prediction(drop):
    _, form = drop({"book.xlsx": as_xlsx(Run=[["HTRB 175 °C, 10 V"], *wide_rows("Dark current (nA)")])})
    form.answer("scope", area="question", chosen="prediction")
    assert "use" not in form.tree
    form.answer("tests", 0, "kind", chosen="accelerated")
    assert {("use", "temperature"), ("use", "reverse_bias"), ("wear_out", 0, "parameter")} <= set(
        form.questions()
    )


@pytest.mark.parametrize(
    ("message", "said"),
    [
        ("Set device.breakdown_voltage.", 'Set "Part, breakdown voltage".'),
        ("Set device.limits.wavelength.", 'Set "Part, limits of the specification, wavelength".'),
        ("There is no wear_out entry.", "There is no wear-out entry."),
        ('Test hot_oven reads device.csv, column "wear_out".', None),
    ],
)
def test_a_finding_names_a_value_as_the_form_does(message, said):
    assert without_key_names(message) == (said or message)


def test_the_page_with_no_report_shows_no_key_of_the_dossier(drop):
    tab, _ = drop({"life.csv": as_csv(long_rows())})
    words = words_of(tab.client.get(f"/report/{tab.name}").text)
    assert "There is no report yet" in words
    assert "part_number" not in words


def test_a_semicolon_file_with_no_known_header_can_be_pointed_at(drop):
    rows = [f"u{at};{1000 + 100 * at};failed" for at in range(6)]
    tab, _ = drop({"lives.csv": "\n".join(["Nr;Dauer;Zustand", *rows]).encode()})
    assert tab.cells()["A1"] == "Nr not read"
    tab.say("B1", "column", meaning="lifetimes:life", unit="h")
    assert tab.tree["tests"][0]["lifetimes"]["columns"]["Dauer"] == "life (h)"


def test_status_words_that_are_not_known_become_questions(drop):
    rows = [["Unit", "Life (h)", "Zustand"], *([f"u{at}", 900 + at, ("ab", "zu")[at % 2]] for at in range(6))]
    tab, form = drop({"lives.csv": as_csv(rows)})
    tab.say("C1", "column", meaning="lifetimes:status")
    asked = {place[-1] for place in form.questions() if "statuses" in place}
    assert asked == {"ab", "zu"}
