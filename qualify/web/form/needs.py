"""What keeps a dossier from being evaluated, place by place."""

import os
import re
from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError

from qualify.errors import InputError
from qualify.read.formats.yaml_tree import Place, PlacedError, Problem
from qualify.read.formats.yaml_validation import problems_of
from qualify.schema.dossier.dossier import Dossier
from qualify.web.form.contents import Contents
from qualify.web.form.key_names import without_key_names
from qualify.web.form.labels import capitalised
from qualify.web.form.places import nearest_shown
from qualify.web.form.shapes import Shape, dossier_shape
from qualify.wording.names import words

TODO = "TODO"
Needs = dict[Place, str]
"""What is wrong at each place, or nothing where a value is still to be given."""

_QUOTED_OR_KEY = re.compile(r'"[^"]*"|(?<![\w./\\-])(?P<key>[a-z]+(?:_[a-z0-9]+)+)(?![\w/\\-]|\.\w)')


def in_plain_words(message: str) -> str:
    """Return a message as a sentence of its own, with keys as they are said."""
    said = _QUOTED_OR_KEY.sub(lambda found: words(found["key"]) or found[0], without_key_names(message))
    first_word, _, _ = said.partition(" ")
    if first_word.isalpha():  # not a file's name
        return capitalised(said)
    return said


def _with_missing_asked(value: Any, shape: Shape | None) -> Any:
    """Return a tree with a TODO for each required key that it lacks."""
    if shape is None or shape.is_field:
        return value
    if isinstance(value, list):
        return [_with_missing_asked(item, shape.under(0)) for item in value]
    if not isinstance(value, dict):
        return value
    filled = dict(value)
    for key, member in shape.members.items():
        if member.is_required and filled.get(key) in (None, TODO):
            filled[key] = TODO if member.is_field else {}
    return {key: _with_missing_asked(each, shape.under(key)) for key, each in filled.items()}


def _unfilled(value: Any, place: Place = ()) -> Iterator[Place]:
    if value == TODO:
        yield place
    elif isinstance(value, dict):
        for key, each in value.items():
            yield from _unfilled(each, (*place, key))
    elif isinstance(value, list):
        for index, each in enumerate(value):
            yield from _unfilled(each, (*place, index))


def _problems_of_schema(contents: Contents) -> Iterator[Problem]:
    """The reader stops at the TODOs, but a form must check each answer while others are still open."""
    tree = _with_missing_asked(contents.tree, dossier_shape())
    for place in _unfilled(tree):
        yield place, ""
    try:
        Dossier.model_validate(tree)
    except ValidationError as error:
        yield from problems_of(error, Dossier, tree)
    if isinstance(contents.ruleset_or_error, InputError):
        yield ("ruleset",), str(contents.ruleset_or_error)


def _problems_of_evaluation(contents: Contents) -> list[Problem]:
    error = contents.dossier.error
    if error is None:
        return []
    if isinstance(error, PlacedError) and error.problems:
        return error.problems
    return [((), str(error))]


def needs_of(contents: Contents) -> Needs:
    problems = list(_problems_of_schema(contents)) or _problems_of_evaluation(contents)
    folder = f"{contents.dossier.folder.root}{os.sep}"
    messages: dict[Place, list[str]] = {}
    unfilled = {place for place, message in problems if not message}
    for place, message in problems:
        at_field = messages.setdefault(nearest_shown(place), [])
        if place not in unfilled:
            at_field.append(in_plain_words(message.replace(folder, "")))
    return {place: "\n".join(dict.fromkeys(lines)) for place, lines in messages.items()}
