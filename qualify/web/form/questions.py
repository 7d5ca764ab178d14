"""The questions: each TODO, and each value that is missing or wrong. Then what the draft has proposed."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

from qualify.errors import listed
from qualify.read.formats.yaml_tree import Place
from qualify.web.form.comments import Comment, comment_at
from qualify.web.form.contents import Contents
from qualify.web.form.entries import Entry, Showing
from qualify.web.form.fields import Field
from qualify.web.form.names import heading_of
from qualify.web.form.needs import in_plain_words
from qualify.web.form.places import nearest_shown
from qualify.web.form.shapes import shape_at

_MOST_SHARERS_NAMED = 4
_DEPTH_OF_A_TEST_KEY = 3
_SIGN_OF_AN_EXAMPLE = "such as"
_OTHER_KINDS = 'Shock, vibration and other kinds are under "All values of the dossier", in Tests.'


def _sharers(contents: Contents) -> dict[Place, list[Place]]:
    """Return, for each value that is written once for several places, all of those."""
    if "&" not in contents.source.text:  # nothing is shared without an anchor
        return {}
    by_value: dict[object, list[Place]] = defaultdict(list)
    for place in contents.written_places:
        by_value[contents.node_at(place), place[-1:]].append(place)
    return {place: places for places in by_value.values() if len(places) > 1 for place in places}


def _note(comment: Comment, entry: Entry) -> str:
    """Most hints of a draft are for an editor, and the field's own help says the same."""
    if comment.clues or comment.note == entry.label.help:
        return ""
    if entry.field is None:
        return comment.note
    if entry.field.control == "meaning":
        what_was_seen, _, _ = comment.note.partition(". ")
        return what_was_seen
    if entry.field.control == "amount" and _SIGN_OF_AN_EXAMPLE not in comment.note:
        return comment.note
    return ""


def _remarks(comment: Comment, entry: Entry) -> Iterator[str]:
    if comment.clues:
        yield f"In your files: {comment.clues}"
    if comment.measured:
        yield in_plain_words(f"Your files have: {comment.measured}")
    if note := _note(comment, entry):
        yield in_plain_words(note)


def _with_likely_kinds(field: Field, comment: Comment) -> Field:
    """A draft names the kinds of test that fit the data. The others can be chosen under Tests."""
    if not comment.choices or not field.choices.keys() >= set(comment.choices):
        return field
    likely = dict.fromkeys((*comment.choices, *field.typed.chosen))
    return replace(field, choices={kind: field.choices[kind] for kind in likely})


def _status(entry: Entry) -> str:
    if entry.is_needed:
        return "To correct" if entry.error else "To answer"
    if entry.field is None:
        return "Resolved"
    return "Saved" if entry.is_in_file else "Left out"


def _may_be_left_out(contents: Contents, place: Place) -> bool:
    """An item, or a group with values, is removed in its fold. With no scope, everything is claimed."""
    return isinstance(place[-1], str) and place != ("scope",) and not contents.holds_values(place)


def _question(showing: Showing, places: list[Place]) -> Entry:
    contents = showing.contents
    place = places[0]
    entry = showing.entry("question", place)
    comment = comment_at(contents, place)
    remarks = list(_remarks(comment, entry))
    shape = shape_at(place)
    if entry.field and shape and shape.key == "Test.kind":
        likely = _with_likely_kinds(entry.field, comment)
        if len(likely.choices) < len(entry.field.choices):
            remarks.append(_OTHER_KINDS)
        entry = replace(entry, field=likely)
    if shape and entry.may_be_empty and _may_be_left_out(contents, place):
        entry = replace(entry, removal="Leave out")
    headings = dict.fromkeys(heading_of(contents, each) for each in places)
    if len(headings) > 1:  # the tests' names are enough, without the file and sheet of each
        headings = dict.fromkeys(heading_of(contents, each[:_DEPTH_OF_A_TEST_KEY]) for each in places)
    return replace(
        entry,
        heading=listed(headings, most=_MOST_SHARERS_NAMED),
        remarks=tuple(remarks),
        status=_status(entry),
    )


def _in_order_of_file(contents: Contents, places: Collection[Place]) -> list[Place]:
    """A key that is missing stands where its group begins."""
    positions = {place: position for position, place in enumerate(contents.written_places)}

    def position_of(place: Place) -> int:
        while place not in positions:
            place = place[:-1]
        return positions[place]

    return sorted(places, key=position_of)


def _exists(contents: Contents, place: Place) -> bool:
    items = (place[: depth + 1] for depth, step in enumerate(place) if isinstance(step, int))
    return (
        bool(place)
        and place == nearest_shown(place)
        and all(each in contents.written_places for each in items)
    )


def questions(showing: Showing, *, shown_below: Collection[str]) -> tuple[list[Entry], list[Entry]]:
    """Return the questions of the page, and all that is still needed. A shared value is asked once.

    A need that arises in an open fold is shown there alone, so that nothing moves above the user's place.
    """
    contents = showing.contents
    sharers = _sharers(contents)
    asked = [place for place in showing.view.asked if _exists(contents, place)]
    by_place: dict[Place, Entry] = {}
    for place in (*asked, *_in_order_of_file(contents, showing.needs)):
        places = sharers.get(place, [place])
        if place and not any(each in by_place for each in places):
            by_place[place] = _question(showing, [place, *places])
    entries = [entry for place, entry in by_place.items() if place in asked or entry.place not in shown_below]
    return entries, [entry for entry in by_place.values() if entry.is_needed]


def proposed_places(contents: Contents) -> dict[Place, list[Comment]]:
    """Return each field whose value a draft took from the user's files."""
    found: dict[Place, list[Comment]] = defaultdict(list)
    if "from " not in contents.source.text:
        return found
    for place in contents.written_places:
        shape = shape_at(place)
        if shape and shape.is_field and (comment := comment_at(contents, place)).origin:
            found[nearest_shown(place)].append(comment)
    return found


def _origin_in_words(comment: Comment) -> str:
    if comment.was:
        return f"Changed. It was {comment.was}, from {comment.origin}"
    return f"From {comment.origin}"


def proposals(showing: Showing, proposed: dict[Place, list[Comment]]) -> list[Entry]:
    return [
        replace(
            showing.entry("proposal", place),
            heading=heading_of(showing.contents, place),
            remarks=tuple(dict.fromkeys(map(_origin_in_words, comments))),
        )
        for place, comments in proposed.items()
    ]
