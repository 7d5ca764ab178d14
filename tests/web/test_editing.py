"""Edits change the bytes that they must, and no others."""

import codecs
import copy
import difflib
import random
from functools import cache
from pathlib import Path

import pytest
import yaml

from qualify.errors import InputError
from qualify.web.editing import places_sharing, plain_tree, with_item, with_value, without

FIXTURES = Path(__file__).parents[2] / "fixtures"
DRAFT = b"""\
# Mine.
format: 1
scope: TODO  # a list of what you claim
tests:
  - id: 70C
    <<: &all_tests  # fill these in once
      lot: TODO  # the wafer lot
      measured_at: 25 C
    stress: &hot
      temperature: 70 C  # from sheet "70C", cell B3
      current: 80 mA  # from the data sheet
    readings:
      file: book.xlsx  # not read: "Remarks"
      sheet: '70C'
  - id: 85C
    <<: *all_tests  # as above
    stress: *hot
    readings: b.csv
    failures:
    - {unit: "7", time: 2000 h}
limits: [
  {parameter: a},  # first
  {parameter: b}  # second
]
use: {temperature: 40 C, current: 60 mA}
notes: |
  Two
  lines.
empty:
sign_off: [author]  # add the roles
"""
AWKWARD_TEXTS = [
    *[
        "007",
        "7",
        "1e3",
        "0x1F",
        "yes",
        "No",
        "~",
        "null",
        "true",
        "",
        " ",
        "2024-01-01",
        "12:30",
        "-",
        "---",
    ],
    *["a\nb: c", "a\r\n", "a: b", "a #b", "a, b", "}", "]", "'", '"', "\\", "*hot", "&a", "!!x", "|", "<<"],
    *["85 °C", "温度", "😀", "a\u00a0b", "a\u2028b", "\x85", "\0", "\t", "\ufeff", "\n\u0303", "%", "? a"],
]


def changed_lines(old, new):
    lines = difflib.ndiff(old.decode().splitlines(), new.decode().splitlines())
    return [line for line in lines if line[0] in "+-"]


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (
            lambda: with_value(DRAFT, ("scope",), ["life"]),
            ["- scope: TODO  # a list of what you claim", "+ scope: [life]  # a list of what you claim"],
        ),
        (
            lambda: with_value(DRAFT, ("tests", 0, "stress", "temperature"), "75 C", shared=True),
            ['-       temperature: 70 C  # from sheet "70C", cell B3', "+       temperature: 75 C"],
        ),
        (
            lambda: with_value(DRAFT, ("tests", 1, "stress", "current"), "9 mA", shared=True),
            ["-       current: 80 mA  # from the data sheet", "+       current: 9 mA  # from the data sheet"],
        ),
        (lambda: with_value(DRAFT, ("tests", 0, "stress", "temperature"), "70 C"), []),
        (lambda: with_value(DRAFT, ("tests", 0, "lot"), "W1"), ["+     lot: W1"]),
        (
            lambda: with_value(DRAFT, ("tests", 1, "lot"), "W1", shared=True),
            ["-       lot: TODO  # the wafer lot", "+       lot: W1  # the wafer lot"],
        ),
        (
            lambda: with_value(DRAFT, ("tests", 0, "readings", "sheet"), "it's"),
            ["-       sheet: '70C'", "+       sheet: 'it''s'"],
        ),
        (lambda: with_value(DRAFT, ("device", "kind"), "vcsel"), ["+ device:", "+   kind: vcsel"]),
        (lambda: with_value(DRAFT, ("empty",), 0.4), ["- empty:", "+ empty: 0.4"]),
        (
            lambda: with_value(DRAFT, ("use",), {"temperature": "40 C", "duty": 1}),
            ["- use: {temperature: 40 C, current: 60 mA}", "+ use: {temperature: 40 C, duty: 1}"],
        ),
        (
            lambda: with_item(DRAFT, ("tests", 1, "failures"), {"unit": "008"}),
            ['+     - {unit: "008"}'],
        ),
        (
            lambda: with_item(DRAFT, ("tests", 1, "readings"), "c.csv"),
            ["-     readings: b.csv", "+     readings: [b.csv, c.csv]"],
        ),
        (
            lambda: with_item(DRAFT, ("waivers",), {"rule": "a", "reason": "b"}),
            ["+ waivers:", "+   - rule: a", "+     reason: b"],
        ),
        (lambda: without(DRAFT, ("limits", 0)), ["-   {parameter: a},  # first"]),
        (lambda: without(DRAFT, ("notes",)), ["- notes: |", "-   Two", "-   lines."]),
        (lambda: without(DRAFT, ("tests", 1, "lot"), shared=True), ["-       lot: TODO  # the wafer lot"]),
        (lambda: without(DRAFT, ("device", "kind")), []),
    ],
)
def test_an_edit_changes_only_its_lines(edit, expected):
    assert changed_lines(DRAFT, edit()) == expected


def test_a_single_table_becomes_a_list_and_keeps_its_comments():
    edited = with_item(DRAFT, ("tests", 0, "readings"), {"file": "c.csv"})
    assert (
        b"""      - file: book.xlsx  # not read: "Remarks"\n        sheet: '70C'\n      - file: c.csv\n"""
        in edited
    )


def test_only_the_drafts_own_comment_on_the_origin_goes():
    content = b'a: x  # from "a.csv", line 3  # checked\nb: x  # from sheet "S", cell A1, says Li\n'
    edited = with_value(with_value(content, ("a",), "p"), ("b",), "q")
    assert edited == b'a: p  # checked\nb: q  # from sheet "S", cell A1, says Li\n'


def test_places_that_share_a_value():
    assert places_sharing(DRAFT, ("tests", 1, "lot")) == [("tests", 0, "lot"), ("tests", 1, "lot")]
    assert len(places_sharing(DRAFT, ("tests", 0, "stress", "humidity"))) == 2
    assert places_sharing(DRAFT, ("tests", 1, "id")) == [("tests", 1, "id")]
    assert len(places_sharing(with_value(DRAFT, ("tests", 0, "lot"), "W1"), ("tests", 1, "lot"))) == 1


def test_the_tests_that_are_left_still_share_their_answers():
    content = DRAFT.replace(b"limits:", b"  - {id: 100C, <<: *all_tests}\nlimits:")
    edited = without(content, ("tests", 0))
    assert plain_tree(edited)["tests"] == plain_tree(content)["tests"][1:]
    assert len(places_sharing(edited, ("tests", 0, "lot"))) == 2


@pytest.mark.parametrize("place", [("format",), ("use", "current"), ("tests", 0, "readings", "sheet")])
def test_typed_text_stays_text_for_other_programs_too(place):
    for text in AWKWARD_TEXTS:
        edited = with_value(DRAFT, place, text)
        for tree in (plain_tree(edited), yaml.load(edited, yaml.CSafeLoader)):
            assert at(tree, place) == text
        assert edited.count(b"\n") == DRAFT.count(b"\n")


@pytest.mark.parametrize(
    ("mark", "codec", "line_break"),
    [
        (codecs.BOM_UTF8, "utf-8", "\r\n"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "\r\n"),
        (b"", "utf-16-le", "\n"),
        (b"", "cp1252", "\r\n"),
        (b"", "utf-8", "\r"),
    ],
)
def test_the_encoding_and_the_line_breaks_stay(mark, codec, line_break):
    def saved(text):
        return mark + text.replace("\n", line_break).encode(codec)

    content = saved("a: 25\u00a0°C\nb:\n  c: 70 °C  # hot\nd: 1")
    edited = without(with_value(with_value(content, ("b", "c"), "85 °C"), ("b", "f"), "x"), ("d",))
    assert edited == saved("a: 25\u00a0°C\nb:\n  c: 85 °C  # hot\n  f: x")
    assert plain_tree(with_value(content, ("d",), "温度"))["d"] == "温度"


@pytest.mark.parametrize(
    ("place", "value"),
    [(("tests", 5, "id"), "a"), (("format", "a"), 1), (("use", "<<"), {"a": 1}), (("format",), "\ud800")],
)
def test_what_cannot_be_written_is_refused(place, value):
    with pytest.raises(InputError):
        with_value(DRAFT, place, value)


def at(tree, place):
    for name in place:
        tree = tree[name]
    return tree


def places_in(tree, place=()):
    members = []
    if isinstance(tree, dict):
        members = tree.items()
    elif isinstance(tree, list):
        members = enumerate(tree)
    for name, member in members:
        yield (*place, name)
        yield from places_in(member, (*place, name))


def random_edit(content, chance):
    """Return an edited file, and what plain Python makes of the same edit."""
    tree = plain_tree(content)
    place = chance.choice(list(places_in(tree)))
    text = chance.choice(AWKWARD_TEXTS)
    value = chance.choice([text, 3, True, [text, "b"], {"k": text, "m": {"n": 1}}, [{"k": text, "l": []}]])
    action = chance.choice(["set", "add", "append", "remove"])
    if action == "add" and isinstance(at(tree, place), dict):
        place = (*place, "new key")
    shared = chance.random() < 0.3
    places = [place]
    if shared:
        places = places_sharing(content, place)
    for *parents, name in reversed(places):
        parent = at(tree, parents)
        if action == "remove":
            del parent[name]
        elif action != "append":
            parent[name] = copy.deepcopy(value)
        elif parent[name] in (None, "TODO"):
            parent[name] = [value]
        elif isinstance(parent[name], list):
            parent[name] = [*parent[name], value]
        else:
            parent[name] = [parent[name], value]
    if action == "remove":
        return without(content, place, shared=shared), tree
    if action == "append":
        return with_item(content, place, value, shared=shared), tree
    return with_value(content, place, value, shared=shared), tree


@cache
def dossiers():
    contents = (path.read_bytes() for path in sorted(FIXTURES.rglob("*.yaml")))
    return [content for content in contents if b"\ndevice:" in content]


def test_random_edits_do_what_they_do_to_plain_data():
    chance = random.Random(15)
    assert len(dossiers()) > 20
    for content in [*dossiers(), *[DRAFT, DRAFT.replace(b"\n", b"\r\n")] * 20]:
        for _ in range(2):
            content, expected = random_edit(content, chance)
            assert plain_tree(content) == expected


def test_a_value_in_any_fixture_changes_one_line_and_a_new_key_leaves_no_trace():
    chance = random.Random(15)
    for content in dossiers():
        tree = plain_tree(content)
        numbers = [place for place in places_in(tree) if isinstance(at(tree, place), int)]
        edited = with_value(content, chance.choice(numbers), 987, shared=True)
        assert len(changed_lines(content, edited)) == 2
        assert without(with_value(content, ("device", "new"), "a"), ("device", "new")) == content
