"""One value of a dossier as a field: which controls it has, and what they show."""

import re
from dataclasses import dataclass, field, replace
from typing import Literal

from qualify.read.formats.yaml_tree import Place
from qualify.schema.dossier.device import DIRECTIONS
from qualify.schema.quantities import Quantity
from qualify.web.form.contents import Contents
from qualify.web.form.labels import spelt_out
from qualify.web.form.offers import (
    Choices,
    Units,
    as_written,
    choices_of,
    suggestions_of,
    units_of,
    words_of,
)
from qualify.web.form.shapes import Shape

Control = Literal["text", "lines", "amount", "one_of", "some_of", "end_of_life", "meaning"]

_MEANING_AND_UNIT = re.compile(r"(?P<meaning>\w+) \((?P<unit>.+)\)")


@dataclass(frozen=True, kw_only=True)
class Typed:
    """What stands in a field's controls."""

    text: str = ""
    unit: str = ""
    chosen: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Field:
    control: Control
    typed: Typed
    choices: Choices = field(default_factory=dict)
    units: Units = ()
    suggestions: list[str] = field(default_factory=list)
    default: str = ""
    """The label of the choice that holds if none is made."""


def _with_unit_apart(text: str, units: Units) -> Typed:
    try:
        unit = Quantity.parse(text).unit
    except ValueError:
        unit = ""
    if unit and text.endswith(unit):
        return Typed(text=text.removesuffix(unit).strip(), unit=unit)
    if text and "" in units:
        return Typed(text=text)
    return Typed(text=text, unit=next(iter(units), ""))


def _amount(contents: Contents, shape: Shape, place: Place) -> Field:
    text = contents.text_at(*place)
    choices = words_of(shape)
    units = units_of(contents, shape, place)
    if text in choices:
        typed = replace(_with_unit_apart("", units), chosen=(text,))
    else:
        typed = _with_unit_apart(text, units)
    return Field(control="amount", typed=typed, choices=choices, units=units)


def _end_of_life(contents: Contents, shape: Shape, place: Place) -> Field:
    units = units_of(contents, shape, place)
    typed = _with_unit_apart("", units)
    for direction in contents.steps_under(*place)[:1]:
        typed = _with_unit_apart(contents.text_at(*place, direction), units)
        typed = replace(typed, chosen=(str(direction),))
    choices: Choices = {direction: spelt_out(direction) for direction in DIRECTIONS}
    return Field(control="end_of_life", typed=typed, choices=choices, units=units)


def _list(contents: Contents, shape: Shape, place: Place) -> Field:
    written = [contents.text_at(*place, index) for index in contents.steps_under(*place)]
    texts = tuple(filter(None, written or [contents.text_at(*place)]))
    choices = choices_of(contents, shape.item)
    if choices is not None:
        return Field(control="some_of", typed=Typed(chosen=texts), choices=choices)
    units = units_of(contents, shape.item, place)[:1]
    return Field(control="lines", typed=Typed(text="\n".join(texts), unit="".join(units)), units=units)


def _choice(contents: Contents, shape: Shape, place: Place, choices: Choices) -> Field:
    text = contents.text_at(*place)
    typed = Typed(chosen=(text,) if text else ())
    if shape.key != "Table.columns":
        return Field(
            control="one_of", typed=typed, choices=choices, default=choices.get(as_written(shape.default), "")
        )
    if found := _MEANING_AND_UNIT.fullmatch(text):
        typed = Typed(chosen=(found["meaning"],), text=found["unit"])
    return Field(control="meaning", typed=typed, choices=choices)


def _as_in_file(contents: Contents, shape: Shape, place: Place) -> Field:
    if shape.kind == "list":
        return _list(contents, shape, place)
    if shape.kind == "end_of_life":
        return _end_of_life(contents, shape, place)
    if shape.kind in ("quantity", "number"):
        return _amount(contents, shape, place)
    choices = choices_of(contents, shape)
    if choices is not None:
        return _choice(contents, shape, place, choices)
    typed = Typed(text=contents.text_at(*place))
    return Field(control="text", typed=typed, suggestions=suggestions_of(contents, shape))


def field_at(contents: Contents, shape: Shape, place: Place, typed: Typed | None = None) -> Field:
    """`typed` stands in for the file's value. Whatever either holds is shown, even if it is not offered."""
    found = _as_in_file(contents, shape, place)
    typed = typed or found.typed
    choices = found.choices | {each: each for each in typed.chosen if each not in found.choices}
    units = found.units
    if typed.unit and typed.unit not in units:
        units = (*units, typed.unit)
    return replace(found, typed=typed, choices=choices, units=units)
