"""What a dossier's file holds, whether or not it can be evaluated."""

from functools import cached_property
from typing import Any

from qualify.errors import InputError
from qualify.read.formats.yaml_tree import Place
from qualify.read.rulesets.load import load_ruleset
from qualify.schema.ruleset.ruleset import Ruleset
from qualify.web.dossiers import OpenDossier
from qualify.web.editing import plain_tree
from qualify.web.editing.changes import nearest
from qualify.web.editing.source import Node, Source
from qualify.web.editing.trees import MISSING, UNFILLED, value_at
from qualify.web.form.shapes import Shape, dossier_shape, shape_at


def is_blank(value: Any) -> bool:
    return value is MISSING or value in UNFILLED


class Contents:
    """Raises InputError if the file is not YAML."""

    def __init__(self, dossier: OpenDossier) -> None:
        self.dossier = dossier
        self.written_places: dict[Place, Place] = {}
        """Each place that the file has, in its order, with that place in `plain_tree`."""
        self.tree = self._in_full(plain_tree(dossier.content), dossier_shape(), place=(), written=())

    def _in_full(self, value: Any, shape: Shape | None, *, place: Place, written: Place) -> Any:
        self.written_places[place] = written
        if shape is None:
            return value
        if shape.may_be_single and not isinstance(value, list) and not is_blank(value):
            return [self._in_full(value, shape.item, place=(*place, 0), written=written)]
        if shape.short_key and isinstance(value, str):
            self.written_places[(*place, shape.short_key)] = written
            return {shape.short_key: value}

        def inner(step: str | int) -> Any:
            return self._in_full(
                value[step], shape.under(step), place=(*place, step), written=(*written, step)
            )

        if isinstance(value, dict):
            return {key: inner(key) for key in value}
        if isinstance(value, list):
            return [inner(index) for index in range(len(value))]
        return value

    def at(self, *place: str | int) -> Any:
        """Return the value, or MISSING."""
        return value_at(self.tree, place)

    def text_at(self, *place: str | int) -> str:
        """Return a plain value as text, or else nothing."""
        value = self.at(*place)
        if is_blank(value) or isinstance(value, dict | list):
            return ""
        if isinstance(value, bool):
            return str(value).lower()
        return str(value)

    def steps_under(self, *place: str | int) -> list[str | int]:
        value = self.at(*place)
        if isinstance(value, dict):
            return list(value)
        if isinstance(value, list):
            return list(range(len(value)))
        return []

    def holds_values(self, place: Place) -> bool:
        """Whether a group or list is written as one, and is not empty."""
        shape = shape_at(place)
        value = self.at(*place)
        if shape is None or shape.is_field or not value:
            return False
        return isinstance(value, list if shape.kind == "list" else dict)

    def list_lengths(self, place: Place) -> int:
        """Return how many items the lists on the way to a place have. If one is removed, places move."""
        holders = [place[:depth] for depth, step in enumerate(place) if isinstance(step, int)]
        return sum(len(self.steps_under(*holder)) for holder in holders)

    @cached_property
    def source(self) -> Source:
        return Source.of(self.dossier.content)

    def node_at(self, place: Place) -> Node | None:
        """Return the value in the text. Places that share a value have the same one."""
        if place not in self.written_places:
            return None
        node, _ = nearest(self.source, self.written_places[place])
        return node

    @cached_property
    def ruleset_or_error(self) -> Ruleset | InputError | None:
        written = self.text_at("ruleset")
        if not written:
            return None
        files, name = self.dossier.open_files()
        try:
            return load_ruleset(written, files, name, "Ruleset")
        except InputError as error:
            return error

    @property
    def ruleset(self) -> Ruleset:
        """The dossier's, or else one that declares nothing."""
        if isinstance(self.ruleset_or_error, Ruleset):
            return self.ruleset_or_error
        return Ruleset(format=1, name="none", title="none")
