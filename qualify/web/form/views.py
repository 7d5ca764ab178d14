"""The form's addresses. Each change is tried first, and saved unless the value itself is bad."""

from dataclasses import replace

from flask import Blueprint, Response, request, url_for
from werkzeug import Response as Redirection

from qualify.errors import InputError
from qualify.read.formats.yaml_tree import Place
from qualify.web.dossiers import dossier_as_seen, open_dossier
from qualify.web.form.answers import BadAnswer, value_of
from qualify.web.form.contents import Contents
from qualify.web.form.fields import Typed, field_at
from qualify.web.form.folds import REQUIREMENTS, unfolded_to
from qualify.web.form.follow_ups import with_follow_ups
from qualify.web.form.needs import TODO, in_plain_words, needs_of
from qualify.web.form.new_requirement import NewRequirement, as_item, blank_requirement
from qualify.web.form.page import form_page, unreadable_page
from qualify.web.form.places import from_text, nearest_shown
from qualify.web.form.shapes import shape_at
from qualify.web.form.view import Answered, View
from qualify.web.form.writing import with_answer, with_place_removed, without_prediction
from qualify.web.live import go_to

blueprint = Blueprint("form", __name__, url_prefix="/form")

_REFUSED = 422


def _opened_at(name: str, place: Place) -> str:
    dossier = open_dossier(name)
    try:
        contents = Contents(dossier)
    except InputError as error:
        return unreadable_page(dossier, error)
    return form_page(contents, unfolded_to(contents, View(), place))


@blueprint.get("/page/<path:name>")
def page(name: str) -> str:
    return _opened_at(name, ())


@blueprint.get("/field/<path:name>")
def field(name: str) -> str:
    """The page with one place unfolded and focused. It need not be in the file yet."""
    return _opened_at(name, from_text(request.args.get("place", "[]")))


@blueprint.post("/show/<path:name>")
def show(name: str) -> str | Response | Redirection:
    """The same dossier with other folds open, or with `newest` as it now is on disk."""
    dossier = open_dossier(name) if "newest" in request.form else dossier_as_seen(name)
    try:
        contents = Contents(dossier)
    except InputError:
        return go_to(url_for("form.page", name=name))
    view = View.of_page(request.form)
    for place in request.form.getlist("focus"):
        view = unfolded_to(contents, view, from_text(place))
    return form_page(contents, view)


def _sent_place(contents: Contents) -> Place:
    place = from_text(request.form["place"])
    if not place or place != nearest_shown(place):
        raise InputError("A dossier has no such value. Load the page anew, and try again.")
    if contents.list_lengths(place) < request.form.get("list_lengths", default=0, type=int):
        raise InputError("An item of this list was removed meanwhile. Check the value, and enter it again.")
    return place


def _save(old: Contents, new: Contents) -> None:
    old.dossier.saved(new.dossier.content)


def _with_typed(contents: Contents, place: Place, typed: Typed, *, is_question: bool) -> Contents:
    shape = shape_at(place)
    if shape is None or not shape.is_field:
        raise InputError("A dossier has no such field. Load the page anew, and try again.")
    value = value_of(typed, shape, field_at(contents, shape, place))
    if value is not None:
        answered = with_answer(contents, place, value, shared=is_question)
        content = with_follow_ups(
            contents.dossier.content, answered.dossier.content, place, is_question=is_question
        )
        if content == answered.dossier.content:
            return answered
        return Contents(replace(contents.dossier, content=content))
    if place in contents.written_places and (is_question or shape.needs_answer):
        return with_answer(contents, place, TODO, shared=is_question)
    return with_place_removed(contents, place)


@blueprint.post("/answer/<path:name>")
def answer(name: str) -> str | tuple[str, int]:
    contents = Contents(dossier_as_seen(name))
    sent = request.form
    place = _sent_place(contents)
    typed = Typed(
        text=sent.get("text", "").strip(),
        unit=sent.get("unit", ""),
        chosen=tuple(filter(None, sent.getlist("chosen"))),
    )
    answered = Answered(area=sent["area"], place=place)
    view = replace(View.of_page(sent), answered=answered)
    is_question = answered.area == "question"
    try:
        if "leave_out" in sent:
            changed = with_place_removed(contents, place, shared=is_question)
        else:
            changed = _with_typed(contents, place, typed, is_question=is_question)
        needs = needs_of(changed)
        if needs.get(place) and "leave_out" not in sent:
            raise BadAnswer(needs[place])
    except BadAnswer as error:
        refused = replace(answered, typed=typed, error=in_plain_words(str(error)))
        return form_page(contents, replace(view, answered=refused)), _REFUSED
    _save(contents, changed)
    return form_page(changed, view, needs=needs)


@blueprint.post("/remove/<path:name>")
def remove(name: str) -> str:
    """Remove an item of a list, or a whole group."""
    contents = Contents(dossier_as_seen(name))
    place = _sent_place(contents)
    changed = with_place_removed(contents, place)
    _save(contents, changed)
    return form_page(changed, View.of_page(request.form).without(place))


@blueprint.post("/no-prediction/<path:name>")
def leave_out_prediction(name: str) -> str:
    contents = Contents(dossier_as_seen(name))
    changed = without_prediction(contents)
    _save(contents, changed)
    return form_page(changed, View.of_page(request.form))


@blueprint.post("/requirement/<path:name>")
def add_requirement(name: str) -> str | tuple[str, int]:
    contents = Contents(dossier_as_seen(name))
    view = View.of_page(request.form)
    sent = {key: request.form.get(key, "").strip() for key in ("metric", "bound", "unit", "confidence")}
    typed = NewRequirement(**sent, is_answered=True)
    try:
        item = as_item(typed)
    except BadAnswer as error:
        return form_page(contents, view, requirement=replace(typed, error=str(error))), _REFUSED
    changed = with_answer(contents, (*REQUIREMENTS, len(contents.steps_under(*REQUIREMENTS))), item)
    _save(contents, changed)
    return form_page(changed, view, requirement=replace(blank_requirement(changed), is_answered=True))
