"""Changes to a dossier's YAML that keep its comments, and every byte that the change does not need.

Each function takes a file's bytes and returns new ones. A place is one of `plain_tree`: keys and indices,
with no `<<`. Text stays text, whatever it holds. The new file is read again, and unless it reads as the
old one with just that change, InputError is raised.

A value may be written once for several places (`<<: &all_tests`, or an alias). A change holds for the one
place alone, unless `shared=True`: then it holds for all of `places_sharing`.
"""

from collections.abc import Callable
from typing import Any

import yaml

from qualify.errors import InputError
from qualify.read.formats.yaml_tree import Place, parse_yaml
from qualify.web.editing import changes
from qualify.web.editing.source import FILE_NAME, Source
from qualify.web.editing.trees import MISSING, UNFILLED, are_same, changed, plain, value_at

__all__ = ["places_sharing", "plain_tree", "with_item", "with_value", "without"]


def plain_tree(content: bytes) -> dict[str, Any]:
    """Return the file as the reader sees it: merges are resolved, and a number such as 0.4 is text."""
    tree: dict[str, Any] = plain(parse_yaml(content, FILE_NAME).data)
    return tree


def places_sharing(content: bytes, place: Place) -> list[Place]:
    """Return every place that shows the same written value, `place` among them, in the file's order."""
    return changes.sharing(_readable(content), _normal(place))


def with_value(content: bytes, place: Place, value: Any, *, shared: bool = False) -> bytes:
    """Set a scalar, list or mapping. Missing parents are made, and an index one past the end appends."""
    source = _readable(content)
    return _set(source, _normal(place), plain(value), shared=shared, first_step=lambda: source)


def with_item(content: bytes, place: Place, item: Any, *, shared: bool = False) -> bytes:
    """Append to a list. It is made if it is missing or TODO, and a single value becomes its first item."""
    source = _readable(content)
    place = _normal(place)
    old = value_at(source.tree, place)
    if old is MISSING or old in UNFILLED:
        old = []
    if isinstance(old, list):
        return _set(source, place, plain([*old, item]), shared=shared, first_step=lambda: source)
    return _set(
        source,
        place,
        [old, plain(item)],
        shared=shared,
        first_step=lambda: changes.made_a_list(source, place, shared=shared),
    )


def without(content: bytes, place: Place, *, shared: bool = False) -> bytes:
    """Remove a key or an item, if it is there. Its parent stays, as `{}` or `[]` if nothing is left."""
    source = _readable(content)
    place = _normal(place)
    if value_at(source.tree, place) is MISSING:
        return content
    return _set(source, place, MISSING, shared=shared, first_step=lambda: source)


def _normal(place: Place) -> Place:
    return tuple(plain(place))


def _readable(content: bytes) -> Source:
    parse_yaml(content, FILE_NAME)
    return Source.of(content)


def _set(
    source: Source, place: Place, value: Any, *, shared: bool, first_step: Callable[[], Source]
) -> bytes:
    places = [place]
    if shared:
        places = changes.sharing(source, place)
    expected = source.tree
    # From the end, so that removing an item moves none that is still to be removed.
    for each in reversed(places):
        expected = changed(expected, each, value)

    def at_the_anchor() -> Source:
        return changes.set_where_written(first_step(), place, value)

    def place_by_place() -> Source:
        edited = first_step()
        for each in reversed(places):
            edited = changes.set_alone(edited, each, value)
        return edited

    ways = [place_by_place]
    if shared:
        ways.insert(0, at_the_anchor)
    for way in ways:
        try:
            edited = way()
            if are_same(edited.tree, expected):
                return edited.content
        except (InputError, yaml.YAMLError, UnicodeError):
            continue
    raise InputError(
        "This cannot be written into the dossier without changing something else, so nothing was changed. "
        "Check the text for unusual characters, or make the change in a text editor."
    )
