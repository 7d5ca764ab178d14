"""What can stand at each place of a dossier, as its pydantic models say."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator

from qualify.read.formats.yaml_tree import Place
from qualify.schema.dossier.dossier import Dossier
from qualify.schema.dossier.prediction import EndOfLife
from qualify.schema.dossier.tests import Table
from qualify.schema.quantities import InUnit, Quantity
from qualify.web.form.labels import Label, labels_of

Kind = Literal["text", "number", "quantity", "choice", "end_of_life", "group", "list", "mapping"]

_KINDS_BY_TYPE: dict[type, Kind] = {
    str: "text",
    dt.date: "text",
    dt.datetime: "text",
    int: "number",
    float: "number",
    Quantity: "quantity",
    EndOfLife: "end_of_life",
}
_NO_LABEL = Label("")
_NEVER_BY_DEFAULT = ("Failure.kind", "LifetimesTable.extrapolated")
"""The schema has a default for these, which could flatter the result."""


@dataclass(frozen=True, kw_only=True)
class Shape:
    kind: Kind
    key: str = ""
    """With the model that declares it, as in `Stress.temperature`. An item has that of its list."""
    label: Label = _NO_LABEL
    is_required: bool = False
    default: Any = None
    unit: str | None = None
    """Of a quantity, unless it depends on other values."""
    words: tuple[Any, ...] = ()
    """The values of a choice, or those that may stand in place of a number."""
    members: Mapping[str, "Shape"] = field(default_factory=dict)
    items: "Shape | None" = None
    may_be_single: bool = False
    """Of a list: one item may be written without it."""
    short_key: str | None = None
    """Of a group: the key whose value may be written in its place."""

    @property
    def item(self) -> "Shape":
        assert self.items is not None
        return self.items

    @property
    def is_field(self) -> bool:
        """Whether it is entered as one value, as a list of plain values is."""
        if self.kind == "list":
            return self.item.is_field
        return self.kind not in ("group", "mapping")

    @property
    def needs_answer(self) -> bool:
        return self.is_required or self.key in _NEVER_BY_DEFAULT

    def under(self, step: str | int) -> "Shape | None":
        if self.kind == "group" and isinstance(step, str):
            return self.members.get(step)
        if (self.kind, type(step)) in (("list", int), ("mapping", str)):
            return self.item
        return None


def _branches(annotation: Any, metadata: tuple[Any, ...]) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    """Yield each type of a union but None, with all that annotates it."""
    origin = get_origin(annotation)
    if origin is Annotated:
        inner, *more = get_args(annotation)
        yield from _branches(inner, (*metadata, *more))
    elif origin in (Union, UnionType):
        for each in get_args(annotation):
            yield from _branches(each, metadata)
    elif annotation is not NoneType:
        yield annotation, metadata


def _shape_of(annotation: Any, metadata: tuple[Any, ...], key: str) -> Shape:
    branches = list(_branches(annotation, metadata))
    words = tuple(word for each, _ in branches if get_origin(each) is Literal for word in get_args(each))
    main, metadata = branches[0]
    if get_origin(main) is Literal:
        return Shape(kind="choice", key=key, words=words)
    if main is bool:
        return Shape(kind="choice", key=key, words=(True, False))
    if get_origin(main) is tuple:
        may_be_single = any(isinstance(each, BeforeValidator) for each in metadata)
        items = _shape_of(get_args(main)[0], (), key)
        return Shape(kind="list", key=key, items=items, may_be_single=may_be_single)
    if get_origin(main) is dict:
        return Shape(kind="mapping", key=key, items=_shape_of(get_args(main)[1], (), key))
    for each in metadata:
        if isinstance(each, InUnit):
            return Shape(kind="quantity", key=key, unit=each.unit, words=words)
    if main in _KINDS_BY_TYPE:
        return Shape(kind=_KINDS_BY_TYPE[main], key=key, words=words)
    return replace(_group_of(main), key=key)


@cache
def _group_of(model: type[BaseModel]) -> Shape:
    labels = labels_of(model)
    members = {}
    for name, info in model.model_fields.items():
        key = info.alias or name
        owner = next(base for base in model.__mro__ if name in vars(base).get("__annotations__", ()))
        shape = _shape_of(info.annotation, tuple(info.metadata), f"{owner.__name__}.{key}")
        members[key] = replace(shape, label=labels[key], is_required=info.is_required(), default=info.default)
    in_order = {key: members[key] for key in labels}
    if issubclass(model, Table):
        return Shape(kind="group", members={"file": members["file"], **in_order}, short_key="file")
    return Shape(kind="group", members=in_order)


def dossier_shape() -> Shape:
    return _group_of(Dossier)


def shape_at(place: Place) -> Shape | None:
    """Return None for a place that no dossier has."""
    shape: Shape | None = dossier_shape()
    for step in place:
        if shape is None:
            break
        shape = shape.under(step)
    return shape
