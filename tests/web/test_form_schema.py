"""The form has words and a field for all that the dossier's schema allows."""

from pathlib import Path

import pytest

from qualify.read.drafts.from_data import from_files
from qualify.read.drafts.outline import questions_in
from qualify.schema.dossier.dossier import Dossier
from qualify.schema.dossier.kinds import TEST_KINDS
from qualify.web.dossiers import OpenDossier
from qualify.web.editing.trees import changed
from qualify.web.folder import Folder
from qualify.web.form.answers import value_of
from qualify.web.form.comments import comment_at
from qualify.web.form.contents import Contents
from qualify.web.form.fields import field_at
from qualify.web.form.labels import item_name, own_words
from qualify.web.form.needs import needs_of
from qualify.web.form.offers import words_of
from qualify.web.form.places import nearest_shown
from qualify.web.form.questions import proposed_places
from qualify.web.form.shapes import dossier_shape, shape_at
from tests.support import EXAMPLES
from tests.web.form_pages import Entries, Form


def shapes(shape=None, place=()):
    shape = shape or dossier_shape()
    yield place, shape
    if shape.is_field:
        return
    for key, member in shape.members.items():
        yield from shapes(member, (*place, key))
    if shape.items:
        yield from shapes(shape.item, (*place, 0 if shape.kind == "list" else "wavelength"))


def contents_of(path: Path, content=None):
    return Contents(
        OpenDossier(folder=Folder(path.parent), name=path.name, content=content or path.read_bytes())
    )


def test_each_key_of_the_schema_has_its_label_and_help():
    schema = Dossier.model_json_schema()
    models = [schema, *(model for name, model in schema["$defs"].items() if name != "EndOfLife")]
    in_schema = {frozenset(model["properties"]) for model in models}
    groups = [shape for _, shape in shapes() if shape.kind == "group"]
    assert {frozenset(group.members) for group in groups} == in_schema
    for group in groups:
        for member in group.members.values():
            assert member.label.text and member.label.help
            assert "_" not in member.label.text + member.label.help


def test_each_choice_and_item_is_spelt_out():
    assert own_words("Test.kind").keys() == TEST_KINDS.keys()
    for _, shape in shapes():
        assert all(words_of(shape.items or shape).values())
        if shape.items and not shape.is_field:
            assert item_name(shape.key)


def test_each_value_of_the_schema_has_a_field(client, folder):
    (folder / "dossier.yaml").write_text("format: 1\n", encoding="utf-8")
    every_place = [place for place, _ in shapes() if place]
    page = Form(client, folder, "dossier.yaml").post("show", unfolded=every_place).text
    assert Entries(page).of("value").keys() == {place for place, shape in shapes() if shape.is_field}


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*/dossier.yaml")), ids=lambda path: path.parent.name)
def test_a_field_that_is_sent_as_it_is_shown_changes_no_value(path):
    contents = contents_of(path)
    tree = contents.tree
    for place in {nearest_shown(place) for place in contents.written_places}:
        shape = shape_at(place)
        if shape.is_field:
            field = field_at(contents, shape, place)
            tree = changed(tree, place, value_of(field.typed, shape, field))
    assert Dossier.model_validate(tree) == Dossier.model_validate(contents.tree)


def test_the_form_reads_what_a_draft_writes(tmp_path):
    rows = ["LD-9 life test", "Lot: W1", "", "unit,time (h),Ith (mA)"]
    rows += ["A,0,10", "A,500,11", "A,1000,12", "B,0,10", "B,500,dead", "C,0,10", "C,500,11", "C,1000,13"]
    draft = from_files({'oven "2".csv': "\n".join(rows).encode()}, None, {})
    contents = contents_of(tmp_path / "dossier.yaml", draft.as_yaml())
    assert set(needs_of(contents)) == {places[0] for _, places in questions_in(draft.outline)}
    assert proposed_places(contents)["tests", 0, "lot"][0].origin == r'"oven \"2\".csv", line 2'
    of_failure = comment_at(contents, ("tests", 0, "failures", 0, "kind"))
    assert of_failure.choices == ("random", "wear_out")
    assert of_failure.clues.endswith('line 9: "dead"')
