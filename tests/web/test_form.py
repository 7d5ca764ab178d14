"""The dossier's form, through Flask's client. All data are constructed."""

import re

import pytest

import qualify
from tests.web.form_pages import Entries, Form

_LIVES = "unit,life (h),status\n" + "".join(f"L{n},{900 + 170 * n},failed\n" for n in range(8))
_DRAFT = """\
# A draft.
format: 1
title: Life test  # from sheet "70C", cell A1
ruleset: iec-tr-62572-2
scope: TODO  # a list of what you claim
device:
  kind: laser_diode
tests:
  - id: 70C
    <<: &all_tests
      kind: TODO  # life or accelerated
      measured_at: TODO
    stress: {temperature: 70 °C}
    lifetimes: lives.csv
  - id: 85C
    <<: *all_tests
    failures:
      - unit: L7
        kind: TODO  # random or wear_out. See sheet "85C", cell F13: "dead"
use:
  temperature: TODO  # in service, such as 40 °C
  service_life: TODO
wear_out:
  - name: laser
"""
_WHOLE = """\
format: 1
title: Life test
ruleset: iec-tr-62572-2
scope: [prediction]
device: {part_number: LD, kind: laser_diode, structure: ridge_waveguide}
use: {temperature: 40 °C, service_life: 20 years}  # the customer's
tests:
  - id: hot
    kind: accelerated
    stress: {temperature: 85 °C}
    lifetimes: lives.csv
wear_out:
  - name: laser
"""


@pytest.fixture
def form_of(client, folder):
    def written(text):
        (folder / "lives.csv").write_text(_LIVES, encoding="utf-8")
        (folder / "dossier.yaml").write_text(text, encoding="utf-8")
        return Form(client, folder, "dossier.yaml")

    return written


def result_panel(html):
    return html[html.index('id="result"') :]


def test_it_asks_each_todo_once_and_what_is_missing(form_of):
    assert list(form_of(_DRAFT).questions()) == [
        ("scope",),
        ("device", "part_number"),
        ("tests", 0, "kind"),
        ("tests", 0, "measured_at"),
        ("tests", 1, "failures", 0, "kind"),
        ("use", "temperature"),
        ("use", "service_life"),
    ]


def test_no_answer_is_chosen_and_a_failure_cannot_become_random_unasked(form_of):
    form = form_of(_DRAFT)
    questions = form.questions()
    assert not any("checked" in each for entry in questions.values() for each in entry["controls"])
    of_failure = questions["tests", 1, "failures", 0, "kind"]
    assert 'sheet "85C", cell F13: "dead"' in of_failure["text"]
    assert "Sudden (random)" in of_failure["text"]
    assert "Leave out" not in of_failure["text"]
    form.answer("tests", 0, "failures", 0, "unit", text="L1")
    assert form.tree["tests"][0]["failures"] == [{"kind": "TODO", "unit": "L1"}]


def test_a_shared_question_answers_every_test_and_a_fold_only_its_own(form_of):
    form = form_of(_DRAFT)
    answer = form.answer("tests", 0, "measured_at", area="question", text="25", unit="°C")
    assert "Test 70C, Test 85C" in answer.text
    assert "Saved" in Entries(answer.text).of("question")["tests", 0, "measured_at"]["text"]
    form.answer("tests", 1, "measured_at", chosen="stress")
    assert [test["measured_at"] for test in form.tree["tests"]] == ["25 °C", "stress"]


@pytest.mark.parametrize(
    ("text", "written"), [("40", "40 °C"), ("40 C", "40 °C"), ("40°C", "40 °C"), ("313 K", "313 K")]
)
def test_a_quantity_has_the_typed_unit_or_the_one_shown(form_of, text, written):
    form = form_of(_DRAFT)
    form.answer("use", "temperature", area="question", text=text, unit="°C")
    assert form.text == _DRAFT.replace("temperature: TODO", f"temperature: {written}")


@pytest.mark.parametrize(
    ("place", "fields", "error"),
    [
        (("use", "temperature"), {"text": "40 mA", "unit": "°C"}, "does not fit"),
        (("use", "temperature"), {"text": "40"}, "plain number does not fit"),
        (("use", "temperature"), {"text": "warm", "unit": "°C"}, "not a number"),
        (("use", "temperature"), {"text": "4000", "unit": "°C"}, "at most 1000"),
        (("use", "service_life"), {"text": "1,200", "unit": "h"}, "could be 1200 or 1.200"),
        (("tests", 0, "cycles"), {"text": "1.5"}, "integer"),
        (("tests", 0, "controls"), {"text": "R1"}, "eed readings or sweeps"),
        (("document", "date"), {"text": "next week"}, "valid date"),
        (("document", "logo"), {"text": "none.png"}, "no such file"),
        (("wear_out", 0, "end_of_life"), {"text": "50", "unit": "%"}, "which way"),
    ],
)
def test_a_bad_value_stays_in_its_field_and_is_not_written(form_of, place, fields, error):
    form = form_of(_WHOLE)
    answer = form.answer(*place, **fields)
    entry = Entries(answer.text).of("value")[place]
    assert answer.status_code == 422
    assert error in entry["text"]
    assert fields["text"] in entry["text"] + str(entry["controls"])
    assert form.text == _WHOLE


def test_the_figures_follow_a_change_and_go_while_something_is_needed(form_of):
    form = form_of(_WHOLE)
    answer = form.answer("use", "temperature", text="55", unit="°C")
    median_h = qualify.evaluate(form.path).wear_out[0].median_life_h.estimate
    assert f"{float(f'{median_h:.3g}'):,.0f} h" in result_panel(answer.text)
    assert form.text == _WHOLE.replace("40 °C", "55 °C")
    panel = result_panel(form.answer("title", text="").text)
    assert "Title of the report" in panel
    assert not re.search("INFORMATIVE|Median life", panel)


def test_a_requirement_is_added_in_one_step_and_judged(form_of):
    form = form_of(_WHOLE)
    assert "not judged" in form.page()
    wrong = form.post("requirement", metric="median_life", bound="500", unit="FIT", confidence="90")
    assert wrong.status_code == 422
    assert form.text == _WHOLE
    answer = form.post("requirement", metric="median_life", bound="100", unit="years", confidence="90")
    assert form.tree["requirements"] == [{"metric": "median_life", "min": "100 years", "confidence": "90 %"}]
    assert "FAIL" in result_panel(answer.text)


def test_values_that_contradict_each_other_are_saved_and_shown_at_their_group(form_of):
    form = form_of(_WHOLE + "requirements: [{metric: total_fit, max: 500 FIT}]\n")
    answer = form.answer("requirements", 0, "metric", chosen="fraction_failed")
    assert "cannot be converted" in result_panel(answer.text)
    assert list(form.questions()) == [("requirements", 0)]
    form.answer("requirements", 0, "max", text="2", unit="%")
    assert form.questions() == {}


def test_a_file_that_changed_on_disk_is_not_overwritten(form_of):
    form = form_of(_WHOLE)
    seen = re.search(r'data-seen="(\w+)"', form.page())[1]
    form.path.write_text(_WHOLE + "# edited\n", encoding="utf-8")
    answer = form.answer("title", text="Mine", seen=seen)
    assert answer.status_code == 409
    assert "+# edited" in answer.text
    assert form.text == _WHOLE + "# edited\n"


def test_questions_can_be_left_out(form_of):
    form = form_of(_DRAFT.replace("scope: TODO", "scope: [life, prediction]"))
    answer = form.answer("tests", 0, "measured_at", area="question", leave_out="")
    assert "Left out" in Entries(answer.text).of("question")["tests", 0, "measured_at"]["text"]
    assert "measured_at" not in form.text
    form.post("no-prediction")
    assert form.tree["scope"] == ["life"]
    assert form.tree.keys().isdisjoint({"use", "wear_out"})


def test_a_changed_proposal_is_no_longer_credited_to_its_cell(form_of):
    form = form_of(_DRAFT)
    assert 'From sheet "70C", cell A1' in Entries(form.page()).of("proposal")["title",]["text"]
    form.answer("title", area="proposal", text="Mine")
    assert 'title: Mine  # changed, was "Life test" from sheet "70C", cell A1' in form.text
    form.answer("title", area="proposal", text="Life test")
    assert form.text == _DRAFT


def test_a_file_written_by_its_name_alone_takes_options_and_a_second_file(form_of):
    form = form_of(_WHOLE)
    form.answer("tests", 0, "lifetimes", 0, "file", text="other.csv")
    assert form.text == _WHOLE.replace("lives.csv", "other.csv")
    assert "no such file" in form.questions()["tests", 0]["text"]
    form.answer("tests", 0, "lifetimes", 0, "columns", "life (h)", chosen="life", text="days")
    form.answer("tests", 0, "lifetimes", 1, "file", text="lives.csv")
    first = {"file": "other.csv", "columns": {"life (h)": "life (days)"}}
    assert form.tree["tests"][0]["lifetimes"] == [first, {"extrapolated": "TODO", "file": "lives.csv"}]


def test_a_test_with_counts_only_is_added_and_removed(form_of):
    form = form_of(_WHOLE)
    form.answer("tests", 1, "id", text="shock")
    form.answer("tests", 1, "kind", chosen="mechanical_shock")
    form.answer("tests", 1, "counts", 0, "units", text="11")
    assert list(form.questions()) == [("tests", 1, "counts", 0, "failures")]
    form.answer("tests", 1, "counts", 0, "failures", text="0")
    assert qualify.evaluate(form.path).tests[1].units == 11
    form.remove("tests", 1)
    assert form.text == _WHOLE


def test_a_change_meant_for_an_item_that_has_moved_is_refused(form_of):
    form = form_of(_WHOLE + "waivers: [{rule: drift, reason: A}, {rule: hours, reason: B}]\n")
    answer = form.remove("waivers", 0, unfolded=[("waivers",), ("waivers", 1)])
    assert ("waivers", 0, "reason") in Entries(answer.text).of("value")
    assert form.answer("waivers", 0, "reason", text="Of drift", list_lengths=2).status_code == 422
    assert form.tree["waivers"] == [{"rule": "hours", "reason": "B"}]


@pytest.mark.parametrize(
    ("line", "place"),
    [
        ("colour: red", ("colour",)),
        ("requirements: {metric: mtbf}", ("requirements",)),
        ("random: 3", ("random",)),
    ],
)
def test_what_does_not_belong_can_be_removed(form_of, line, place):
    form = form_of(f"{_WHOLE}{line}\n")
    assert "leave_out" in [control.get("name") for control in form.questions()[place]["controls"]]
    form.answer(*place, area="question", leave_out="")
    assert form.text == _WHOLE


@pytest.mark.parametrize(
    ("place", "focused"),
    [
        (("use", "current"), ("use", "current")),
        (("settings", "step1_limit"), ("settings", "step1_limit")),
        (("waivers", 7, "reason"), ("waivers", 0, "reason")),
        (("tests", 0, "failures", 0), ("tests", 0, "failures", 0, "unit")),
        (("tests", 0, "lifetimes", "columns", "Ch1"), ("tests", 0, "lifetimes", 0, "columns", "Ch1")),
        (("device", "limits", "wavelength", "max"), ("device", "limits", "wavelength", "max")),
        (("wear_out", 0, "end_of_life", "increase"), ("wear_out", 0, "end_of_life")),
    ],
)
def test_an_address_leads_to_a_field_that_is_not_in_the_file(form_of, place, focused):
    form = form_of(_WHOLE)
    assert Entries(form.field(*place).text).focused == ("value", focused)
    assert form.text == _WHOLE


def test_an_answer_has_no_field_of_a_closed_fold(form_of):
    answer = form_of(_WHOLE).answer("use", "temperature", text="45", unit="°C")
    assert {place[0] for place in Entries(answer.text).of("value")} == {"use", "derating"}


def test_text_that_is_not_yaml_is_shown_with_its_lines(form_of):
    page = form_of(_WHOLE.replace("scope: [prediction]", "scope: a: <b>")).page()
    assert "line 4" in page
    assert re.search(r"at-fault.*?<code>scope: a: &lt;b&gt;</code>", page, re.DOTALL)
