"""Places as the form names them: in full, as if no file or count were written in its short form."""

import hashlib
import json

from qualify.errors import InputError
from qualify.read.formats.yaml_tree import Place
from qualify.web.form.shapes import dossier_shape

_ID_DIGITS = 12


def as_text(place: Place) -> str:
    # In ASCII, so that a page gives it back unchanged, whatever a header holds.
    return json.dumps(place, separators=(",", ":"))


def from_text(text: str) -> Place:
    try:
        steps = json.loads(text)
    except (ValueError, RecursionError):
        steps = None
    if not isinstance(steps, list) or not all(map(_is_step, steps)):
        raise InputError("This address names no place in a dossier. Load the page anew, and try again.")
    return tuple(steps)


def _is_step(step: object) -> bool:
    return isinstance(step, str) or (type(step) is int and step >= 0)


def element_id(area: str, place: Place) -> str:
    return f"{area}-{hashlib.sha256(as_text(place).encode()).hexdigest()[:_ID_DIGITS]}"


def is_within(place: Place, outer: Place) -> bool:
    return place[: len(outer)] == outer


def on_the_way(place: Place) -> list[Place]:
    """Return the places that hold this one, the outermost first, and then itself."""
    return [place[:length] for length in range(1, len(place) + 1)]


def nearest_shown(place: Place) -> Place:
    """Return the field or fold that shows a place, which may be written in a short form or not be known."""
    shape = dossier_shape()
    shown: Place = ()
    for step in place:
        if shape.is_field:
            break
        if shape.may_be_single and isinstance(step, str):
            shape = shape.item
            shown = (*shown, 0)
        shown = (*shown, step)
        inner = shape.under(step)
        if inner is None:
            break
        shape = inner
    return shown


def after_removal(place: Place, removed: Place) -> Place | None:
    """Return where a place is once an item of a list has gone; None if it went too."""
    if is_within(place, removed):
        return None
    *holder, gone = removed
    depth = len(holder)
    if len(place) <= depth or not is_within(place, tuple(holder)):
        return place
    index = place[depth]
    if isinstance(index, int) and isinstance(gone, int) and index > gone:
        return (*holder, index - 1, *place[depth + 1 :])
    return place
