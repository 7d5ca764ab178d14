"""The Data tab: files in, the marks, and corrections by pointing."""

import re

import pytest
import yaml

from qualify.read import drafts, size_limits
from qualify.web.app import create_app
from qualify.web.dossiers import OpenDossier
from qualify.web.folder import Folder
from qualify.web.sheets.data import Data
from tests.support import LIFE_DOSSIER, LIFE_TEST
from tests.web.pointing import (
    Tab,
    as_csv,
    as_upload,
    as_xlsx,
    cells_in,
    long_rows,
    wide_rows,
    words_of,
)

ITH = {"meaning": "readings:threshold_current", "unit": "mA"}
UNKNOWN = ("Nr", "Dauer", "Schwelle")


@pytest.fixture(scope="module")
def application(tmp_path_factory):
    """One for all, since compiling its templates takes longer than most of these tests."""
    return create_app(tmp_path_factory.mktemp("parts"))


@pytest.fixture
def client(application, folder):
    application.config["FOLDER"] = Folder(folder.resolve())
    return application.test_client()


@pytest.fixture
def drop(client, folder):
    return lambda files, sheet="": Tab.dropped(client, folder, files, sheet)


def with_cell(rows, row, column, cell):
    rows[row][column] = cell
    return rows


def test_dropped_files_get_the_draft_of_init_in_a_folder_of_their_own(drop, folder):
    files = {"life.xlsx": as_xlsx(Oven=wide_rows(), Notes=[["By JK"]]), "more.csv": as_csv(long_rows())}
    names = [drop(files).name, drop(files).name]
    assert names == ["life/dossier.yaml", "life (2)/dossier.yaml"]
    written = {path.name: path.read_bytes() for path in (folder / "life").iterdir()}
    assert written == files | drafts.from_files(files, None, {}).as_files()


def test_names_of_uploads_stay_inside_the_folder_and_apart(client, folder):
    names = ["../../CON.csv", "C:/data/a.csv", "A.csv", "{unit}*.csv", "dossier.schema.json"]
    files = [(name, as_csv(with_cell(long_rows(), 1, 2, 9 + at))) for at, name in enumerate(names)]
    assert client.post("/data-new", data={"files": as_upload(files)}).status_code == 303
    written = {path.relative_to(folder.parent).as_posix() for path in folder.parent.rglob("*.*")}
    kept = ["_CON.csv", "a.csv", "A (2).csv", "_unit__.csv", "dossier.schema (2).json"]
    assert written == {f"parts/_CON/{name}" for name in (*kept, "dossier.yaml", "dossier.schema.json")}


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("a.xlsx", b"PK\x03\x04 cut short", "damaged"),
        ("a.csv", b"", "is empty"),
        ("report.pdf", b"%PDF-1.7", "no data file"),
        ("a.csv", b"1,2\n" * 300, "more than the limit"),
    ],
    ids=["damaged", "empty", "report", "too large"],
)
def test_nothing_is_written_if_a_file_cannot_be_opened(client, folder, monkeypatch, name, content, reason):
    monkeypatch.setattr(size_limits, "FILE_BYTES", 1000)
    answer = client.post(
        "/data-new", data={"files": as_upload({"b.csv": as_csv(long_rows()), name: content})}
    )
    assert (answer.status_code, list(folder.iterdir())) == (422, [])
    assert reason in answer.text


def test_a_draft_is_marked_as_it_is_read(drop):
    rows = [["Lot:", "W7"], *wide_rows(), ["Average", 11.5, 11.6, 11.7]]
    rows[2] += ["Socket"]
    rows[4][3] = "dead"
    tab = drop({"life.xlsx": as_xlsx(Oven=rows, Notes=[["<b>By JK</b>"]])}, "Oven")
    cells = tab.cells()
    assert [cells[name] for name in ("B1", "A2", "A3", "C3", "E3", "A5", "A8")] == [
        "W7 lot",
        "Ith (mA) title",
        "S/N Serial number",
        "500 h Threshold current mA · 500 h",
        "Socket not read",
        "A2 dead 1000 h how?",
        "Average summary",
    ]
    notes = tab.html(sheet="Notes")
    assert "No test reads this sheet" in notes
    assert "<b>By JK" not in notes


def test_a_table_on_its_side_is_marked_where_its_cells_are(drop):
    tab = drop({"a.csv": as_csv(zip(*with_cell(long_rows(), 5, 2, "1O.2"), strict=True))})
    cells = tab.cells()
    assert (cells["A3"], cells["F3"]) == ("Ith (mA) Threshold current mA", "1O.2 refused")
    assert 'value="500 h"' in tab.panel("F3")
    assert "Unit A2" in tab.panel("F3")


def test_the_marks_agree_with_the_result(example, folder):
    name = example("cooled-module")
    dossier = OpenDossier(folder=Folder(folder), name=name, content=(folder / name).read_bytes())
    data = Data(dossier)
    for file in dossier.result.files:
        marked = [
            (len(block.lines), {each.header.text for each in block.columns.values() if each.use == "read"})
            for block in data.blocks_in(file.name)
        ]
        reported = [(each.rows, {*each.columns_used, each.lot_column} - {None}) for each in file.tables]
        assert marked == reported


def test_unknown_headers_are_pointed_out_and_then_drafted(drop):
    content = as_csv([["Lot: W7"], *long_rows(UNKNOWN)])
    tab = drop({"a.csv": content})
    assert "the serial numbers, the time under stress, what was measured" in tab.html()
    tab.say("A2", "column", meaning="readings:unit")
    tab.say("B", "column", meaning="readings:time", unit="h")
    tab.say("C2", "column", **ITH)
    columns = {"Nr": "unit", "Dauer": "time (h)", "Schwelle": "threshold_current (mA)"}
    assert tab.path.read_bytes() == drafts.from_files({"a.csv": content}, None, columns).as_yaml()


@pytest.mark.parametrize(
    ("rows", "cells"),
    [
        ([["Firma", "X"], ["Ofen", "4", "a"], *long_rows(UNKNOWN)], "A3 B3 C3"),
        (list(zip(*long_rows(UNKNOWN), strict=True)), "A1 A2 A3"),
    ],
    ids=["under settings", "on its side"],
)
def test_the_headers_are_those_pointed_at_and_not_the_likeliest(drop, rows, cells):
    tab = drop({"a.csv": as_csv(rows)})
    serial, time, current = cells.split()
    tab.say(serial, "column", meaning="readings:unit")
    tab.say(time, "column", meaning="readings:time", unit="h")
    assert "readings of test a, 12 rows" in tab.say(current, "column", **ITH)


def test_a_new_unit_leaves_a_column_its_temperature(drop):
    tab = drop({"a.csv": as_csv(long_rows(("S/N", "Hours", "Ith_85C (A)")))})
    assert cells_in(tab.say("C1", "column", **ITH))["C1"] == "Ith_85C (A) Threshold current mA · at 85 °C"


def test_a_table_with_no_header_loses_no_row(drop):
    tab = drop({"a.csv": as_csv(long_rows()[1:])})
    tab.say("A", "column", meaning="readings:unit")
    tab.say("B", "column", meaning="readings:time", unit="h")
    page = tab.say("C", "column", **ITH)
    assert "A1:C12 readings of test a, 12 rows" in words_of(page)


def test_an_unknown_table_may_turn_out_to_hold_lives(drop):
    tab = drop({"a.csv": as_csv([["Nr", "Ausfall"], *([f"A{at}", 1000 * at] for at in range(1, 9))])})
    tab.say("B1", "column", meaning="lifetimes:life", unit="h")
    assert tab.tree["tests"][0]["lifetimes"]["columns"] == {"Ausfall": "life (h)"}


def test_a_correction_holds_for_all_sheets_with_the_header_if_asked(drop):
    rows = long_rows(("S/N", "Hours", "Ith (A)"))
    tab = drop({"a.xlsx": as_xlsx(One=rows, Two=rows, Three=rows)}, "One")
    assert "the 2 other sheets" in tab.panel("C1")
    tab.say("C1", "column", everywhere="on", **ITH)
    assert [test["readings"]["columns"] for test in tab.tree["tests"]] == [
        {"Ith (A)": "threshold_current (mA)"}
    ] * 3
    assert cells_in(tab.say("C1", "column", undo=""))["C1"] == "Ith (A) Threshold current A"


@pytest.mark.parametrize("title", ["Ith (A)", "Schwelle"])
def test_a_wide_block_is_corrected_as_a_whole(drop, title):
    tab = drop({"a.csv": as_csv(wide_rows(title))})
    cells = cells_in(tab.say("C2", "column", readout="500 h", **ITH))
    assert [cells["B2"], cells["D2"]] == [
        f"{each} Threshold current mA · {each}" for each in ("0 h", "1000 h")
    ]


def test_a_readout_gets_its_time(drop):
    tab = drop({"a.csv": as_csv(with_cell(wide_rows(), 1, 3, "final"))})
    cells = cells_in(tab.say("D2", "column", readout="2000 h", **ITH))
    assert cells["D2"] == "final Threshold current mA · 2000 h"


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        (ITH | {"unit": "kV"}, "cannot be in"),
        (ITH | {"unit": "mA) (x"}, "is no unit"),
        (ITH | {"unit": ""}, "Give the unit"),
        ({"meaning": "ignore", "unit": "mA"}, "cannot be read without"),
    ],
)
def test_a_correction_that_the_reader_refuses_is_shown_and_not_written(drop, fields, reason):
    page = drop({"a.csv": as_csv(long_rows())}).refused("C1", "column", **fields)
    assert reason in page
    assert re.search(rf'name="unit"[^>]*value="{re.escape(fields["unit"])}"', page)


def test_a_meaning_can_be_moved_to_another_column(drop):
    rows = [[*row, row[2] + 0.5] for row in long_rows()[1:]]
    tab = drop({"a.csv": as_csv([["S/N", "Hours", "Ith (mA)", "Fit (mA)"], *rows])})
    assert 'name="outranks"' in tab.refused("D1", "column", **ITH)
    cells = cells_in(tab.say("D1", "column", outranks="on", **ITH))
    assert (cells["C1"], cells["D1"]) == ("Ith (mA) ignored", "Fit (mA) Threshold current mA")


def test_how_a_unit_died_is_asked_and_never_chosen_beforehand(drop):
    tab = drop({"a.xlsx": as_xlsx(Oven=with_cell(wide_rows(), 3, 3, "1O.2"))}, "Oven")
    assert tab.tree["wear_out"][0]["parameter"] == "threshold_current"
    assert not re.search(r'name="kind"[^>]*checked', tab.panel("D4"))
    assert 'value="1000 h"' in tab.panel("A4")
    tab.refused("D4", "dead", when="1000 h")
    assert 'value="soon"' in tab.refused("D4", "dead", when="soon", kind="random")
    assert cells_in(tab.say("D4", "dead", when="1000 h", kind="wear_out"))["D4"] == "1O.2"
    assert tab.tree["tests"][0]["failures"] == [{"unit": "A2", "time": "1000 h", "kind": "wear_out"}]


@pytest.mark.parametrize(
    ("statement", "fields", "mark"),
    [
        ("dead", {"when": "", "kind": "random"}, "A2 dead"),
        ("control", {}, "A2 control"),
        ("excluded", {"reason": "Dropped: #3, {broken}"}, "A2 excluded"),
    ],
)
def test_each_statement_on_a_unit_is_marked_and_can_be_undone(drop, statement, fields, mark):
    tab = drop({"a.csv": as_csv(wide_rows())})
    before = tab.path.read_bytes()
    assert cells_in(tab.say("4", statement, **fields))["A4"] == mark
    tab.say("C4", statement, undo="")
    assert tab.path.read_bytes() == before


def test_a_word_is_declared_not_measured(drop):
    tab = drop({"a.csv": as_csv(with_cell(wide_rows(), 3, 2, "skipped"))})
    assert cells_in(tab.say("C4", "not_measured"))["C4"] == "skipped not measured"
    assert tab.tree["tests"][0]["readings"]["not_measured"] == ["skipped"]
    assert cells_in(tab.say("C4", "not_measured", undo=""))["C4"] == "skipped refused"


def test_the_verdict_follows_a_correction(drop):
    tab = drop({"a.csv": as_csv(with_cell(long_rows(), 3, 2, 99))})
    tab.path.write_text(yaml.safe_dump(LIFE_DOSSIER | {"tests": [LIFE_TEST | {"readings": "a.csv"}]}))
    assert ">FAIL<" in tab.html()
    assert ">INCOMPLETE<" in tab.say("C4", "excluded", reason="Its probe slipped.")


def test_nothing_is_written_over_what_changed_since_the_page(drop):
    tab = drop({"a.csv": as_csv(wide_rows())})
    for stale in ("seen", "seen_file"):
        assert tab.post("data-cell", {"cell": "A4"}, statement="control", **{stale: "0"}).status_code == 409
    assert "controls" not in tab.tree["tests"][0]


def test_more_files_add_their_tests_and_keep_every_line(drop):
    tab = drop({"a.xlsx": as_xlsx(One=wide_rows(), Two=wide_rows())})
    tab.path.write_text(tab.path.read_text().replace("title: TODO", "title: Mine  # my own words"))
    before = tab.path.read_text().splitlines()
    book = as_xlsx(One=[["Lot: W7"], *wide_rows()], Two=wide_rows())
    assert tab.post("data-files", files=as_upload({"b.xlsx": book})).status_code == 204
    after = tab.path.read_text()
    lines = iter(after.splitlines())
    assert all(line in lines for line in before)
    assert [test["id"] for test in tab.tree["tests"]] == ["One", "Two", "One (2)", "Two (2)"]
    assert 'lot: W7  # from sheet "One", cell A1' in after


def test_a_file_is_replaced_only_once_that_is_confirmed(drop):
    old = as_csv(with_cell(long_rows(), 2, 0, ""))
    new = as_csv(long_rows())
    tab = drop({"a.csv": old})
    assert tab.cells()["A3"] == "refused"
    asked = tab.post("data-files", files=as_upload({"A.csv": new})).text
    assert (tab.path.parent / "a.csv").read_bytes() == old
    tab.post("data-replacement", offer=re.search(r'name="offer" value="(\w+)"', asked)[1])
    assert [(tab.path.parent / name).read_bytes() for name in ("a.csv", "a (replaced).csv")] == [new, old]
    assert tab.path.read_bytes() == drafts.from_files({"a.csv": new}, None, {}).as_yaml()


def test_a_sheet_is_given_a_test_and_relieved_of_it(drop):
    tab = drop({"a.xlsx": as_xlsx(One=wide_rows(), Two=long_rows(UNKNOWN))}, "Two")
    tab.post("data-sheet", undo="")
    before = tab.path.read_bytes()
    tab.post("data-sheet")
    assert [test["readings"]["sheet"] for test in tab.tree["tests"]] == ["One", "Two"]
    tab.post("data-sheet", undo="")
    assert tab.path.read_bytes() == before


def replaced(tab, content):
    asked = tab.post("data-files", replaces=tab.file, files=as_upload({"new": content})).text
    tab.post("data-replacement", offer=re.search(r'name="offer" value="(\w+)"', asked)[1])


def test_a_corrected_workbook_may_have_other_names_for_its_sheet_and_headers(drop):
    tab = drop({"a.xlsx": as_xlsx(Old=[["Lot: W7"], *long_rows(("S/N", "Hours", "Ith"))])}, "Old")
    tab.say("C2", "column", **ITH)
    replaced(tab, as_xlsx(New=long_rows()))
    tab.sheet = "New"
    assert "Let it read this sheet" in tab.html()
    tab.post("data-sheet", test="a")
    assert 'name="stray_key" value="Ith"' in tab.html()
    tab.post("data-sheet", stray_key="Ith")
    assert "A1:C13 readings of test a, 12 rows" in words_of(tab.html())


def test_a_column_for_each_unit_is_pointed_out(drop):
    rows = [[f"2025-0{month}-20", 5.0, 5.1 + month / 100, 4.9] for month in range(1, 6)]
    tab = drop({"a.csv": as_csv([["Wann", "Rot", "Blau", "Gelb"], *rows])})
    tab.say("A1", "column", meaning="readings:stamp")
    assert (
        cells_in(tab.say("B1", "column", has_units_across="on", **ITH))["C1"] == "Blau Threshold current mA"
    )
    assert "Unit Blau" in tab.panel("C3")


def test_files_that_a_pattern_names_are_not_removed_together_or_read_twice(drop):
    tab = drop({"a.csv": as_csv(with_cell(long_rows(), 2, 2, "?"))})
    tab.path.write_text(yaml.safe_dump(LIFE_DOSSIER | {"tests": [LIFE_TEST | {"readings": "*.csv"}]}))
    before = tab.path.read_bytes()
    tab.post("data-files", files=as_upload({"b.csv": as_csv(long_rows())}))
    assert tab.post("data-sheet", undo="").status_code == 422
    replaced(tab, as_csv(long_rows()))
    assert tab.path.read_bytes() == before
    assert sorted(path.name for path in tab.path.parent.glob("*.csv*")) == [
        "a.csv",
        "a.csv.replaced",
        "b.csv",
    ]


def test_a_finding_leads_to_its_cell(drop):
    rows = [[*row, 0.3] for row in long_rows()[1:]]
    tab = drop({"a.xlsx": as_xlsx(One=wide_rows(), Two=[["S/N", "Hours", "Ith (mA)", "Fit"], *rows])})
    assert tab.located(test="One", unit="A3") == ("One", "A5")
    assert tab.located(test="One", unit="A3", parameter="threshold_current") == ("One", "D5")
    assert tab.located(test="Two", unit="A2", parameter="threshold_current") == ("Two", "C7")
    assert tab.located(column="Fit") == ("Two", "D1")
    assert tab.located(file="a.xlsx", sheet="Two", row=4, col="B") == ("Two", "B4")
    assert tab.located(test="Two", unit="unknown") == ("Two", "A1")


@pytest.mark.parametrize("large_bytes", [1000, 10**6])
def test_a_long_sheet_is_shown_in_windows(drop, monkeypatch, large_bytes):
    monkeypatch.setattr("qualify.read.formats.delimited.LARGE_BYTES", large_bytes)
    rows = [[f"A{unit}", hours, large_bytes + hours] for unit in range(5) for hours in range(100)]
    tab = drop({"a.csv": as_csv([["S/N", "Hours", "Ith (mA)"], *rows])})
    page = tab.html(cell="B452")
    assert "Rows 401 to 500 of 501" in page
    assert (cells_in(page)["A452"], cells_in(page)["B452"], len(cells_in(page))) == ("A4", "50", 300)
    assert "Unit A4" in page


def test_no_other_file_is_shown_than_the_dossiers(drop, folder):
    (folder / "private.csv").write_text("secret,1\n")
    tab = drop({"a.csv": as_csv(long_rows())})
    for address in ("data", "data-cell"):
        query = {"file": "../private.csv", "cell": "A1"}
        assert "secret" not in tab.client.get(f"/{address}/{tab.name}", query_string=query).text
