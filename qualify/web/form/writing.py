"""The form's changes to a dossier. Each returns what the file would then hold, and saves nothing."""

from dataclasses import replace
from typing import Any

from qualify.read.formats.yaml_tree import Place
from qualify.web.editing import plain_tree, with_item, with_value, without
from qualify.web.editing.trees import MISSING, value_at
from qualify.web.form.comments import with_change_noted
from qualify.web.form.contents import Contents, is_blank
from qualify.web.form.needs import TODO
from qualify.web.form.places import on_the_way
from qualify.web.form.shapes import Shape, dossier_shape, shape_at

PREDICTION_KEYS = ("use", "wear_out")


def _holding(contents: Contents, content: bytes) -> Contents:
    if content == contents.dossier.content:
        return contents
    return Contents(replace(contents.dossier, content=content))


def _new_item(shape: Shape) -> dict[str, str]:
    """A new item asks for what it would otherwise get by a default that could flatter."""
    return {
        key: TODO for key, member in shape.members.items() if member.needs_answer and not member.is_required
    }


def _with_room(content: bytes, place: Place, *, shared: bool) -> tuple[bytes, Place]:
    """Return the file with all that leads to a place, and the place as it is written there."""
    shape = dossier_shape()
    written: Place = ()
    tree = plain_tree(content)
    for step in place:
        holder = value_at(tree, written)
        is_single = shape.may_be_single and not isinstance(holder, list) and not is_blank(holder)
        is_short = shape.short_key is not None and isinstance(holder, str)
        inner = shape.under(step)
        assert inner is not None
        if (is_single and step == 0) or (is_short and step == shape.short_key):
            shape = inner
            continue
        before = content
        if is_short:
            content = with_value(content, written, {shape.short_key: holder}, shared=shared)
        elif not (
            is_single or is_blank(holder) or isinstance(holder, list if shape.kind == "list" else dict)
        ):
            content = with_value(content, written, TODO, shared=shared)
        is_new_item = shape.kind == "list" and value_at(holder, (step,)) is MISSING
        if is_new_item and (is_single or _new_item(inner)):
            content = with_item(content, written, _new_item(inner), shared=shared)
        if content != before:
            tree = plain_tree(content)
        shape = inner
        written = (*written, step)
    return content, written


def with_answer(contents: Contents, place: Place, value: Any, *, shared: bool = False) -> Contents:
    content, written = _with_room(contents.dossier.content, place, shared=shared)
    changed = _holding(contents, with_value(content, written, value, shared=shared))
    return _holding(changed, with_change_noted(contents, changed, place))


def _may_go_when_empty(place: Place) -> bool:
    shape = shape_at(place)
    return shape is not None and not shape.is_required and isinstance(place[-1], str)


def with_place_removed(contents: Contents, place: Place, *, shared: bool = False) -> Contents:
    """A group or list that is then empty goes too."""
    if place not in contents.written_places:
        return contents
    changed = _holding(
        contents, without(contents.dossier.content, contents.written_places[place], shared=shared)
    )
    for holder in reversed(on_the_way(place[:-1])):
        if changed.at(*holder) not in ({}, []) or not _may_go_when_empty(holder):
            break
        changed = _holding(changed, without(changed.dossier.content, changed.written_places[holder]))
    return changed


def without_prediction(contents: Contents) -> Contents:
    for key in PREDICTION_KEYS:
        contents = with_place_removed(contents, (key,))
    scope = contents.at("scope")
    if not isinstance(scope, list):
        return contents
    others = [section for section in scope if section != "prediction"]
    return with_answer(contents, ("scope",), others or TODO)
