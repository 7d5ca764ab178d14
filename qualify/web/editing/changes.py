"""Changing what one place reads as, where anchors, aliases and `<<` may tie it to others."""

from collections.abc import Iterable, Iterator
from typing import Any

from qualify.read.formats.yaml_tree import Place
from qualify.web.editing import splices
from qualify.web.editing.source import MERGE_KEY, Node, Source
from qualify.web.editing.trees import MISSING, are_same, changed, value_at


def _places(node: Node, place: Place = ()) -> Iterator[tuple[Place, Node]]:
    yield place, node.resolved
    for name, member in node.members().items():
        yield from _places(member, (*place, name))


def nearest(source: Source, place: Place) -> tuple[Node, Place]:
    """Return the last value on the way to a place, wherever it is written, and the steps left."""
    node = source.root
    for depth, name in enumerate(place):
        if name not in node.members():
            return node, place[depth:]
        node = node.members()[name].resolved
    return node, ()


def sharing(source: Source, place: Place) -> list[Place]:
    node, rest = nearest(source, place)
    return [(*each, *rest) for each, shown in _places(source.root) if shown is node]


def _nearest_own(source: Source, place: Place) -> tuple[Node, Place]:
    """As `nearest`, but follow no alias and no `<<`."""
    node = source.root
    for depth, name in enumerate(place):
        child = node.own(name)
        if child is None:
            return node, place[depth:]
        node = child
    return node, ()


def _released(source: Source, nodes: Iterable[Node]) -> Source:
    """Move each anchor on these nodes to its first alias, with a copy, so that the node can change alone."""
    for path in [node.path for node in nodes if node.anchor]:
        node = source.written(path)
        alias = next((each for each in source.root.descendants() if each.target is node), None)
        if alias is not None:
            source = splices.replaced(source, alias, node.value, node.anchor)
            source = splices.without_anchor(source, source.written(path))
    return source


def _removed(source: Source, path: Place) -> Source:
    source = _released(source, source.written(path).descendants())
    return splices.removed(source, source.written(path))


def _without_member(source: Source, path: Place, name: str | int) -> Source:
    if source.written(path).own(name):
        source = _removed(source, (*path, name))
    members = source.written(path).members()
    if isinstance(name, int) or name not in members:
        return source
    # YAML cannot take one key out of a merge, so the others are written out.
    for key, member in members.items():
        if key != name and source.written(path).own(key) is None:
            source = splices.added(source, source.written(path), key, member.value)
    return _removed(source, (*path, MERGE_KEY))


def _surplus_items(old: list[Any], new: list[Any]) -> range:
    """Return which items to drop, so that those that stay keep their comments."""
    count = max(len(old) - len(new), 0)
    first = next((index for index, item in enumerate(new[: len(old)]) if item != old[index]), len(new))
    return range(first, first + count)


def _members_rewritten(source: Source, path: Place, old: Any, new: Any) -> Source:
    if isinstance(new, list):
        for index in reversed(_surplus_items(old, new)):
            source = _removed(source, (*path, index))
        new = dict(enumerate(new))
        old = {}
    for name, value in new.items():
        parent = source.written(path)
        member = parent.members().get(name)
        if member is not None and are_same(member.value, value):
            continue
        if own := parent.own(name):
            source = rewritten(_released(source, [own]), (*path, name), value)
        else:
            source = splices.added(source, parent, name, value)
    for name in [name for name in old if name not in new]:
        source = _without_member(source, path, name)
    return source


def rewritten(source: Source, path: Place, value: Any) -> Source:
    """Make a written value read as `value`, for its aliases too, and touch only the parts that differ."""
    node = source.written(path)
    old = node.value
    if are_same(old, value):
        return source
    if node.children and type(old) is type(value):
        return _members_rewritten(source, path, old, value)
    source = _released(source, (each for each in node.descendants() if each is not node))
    return splices.replaced(source, source.written(path), value, node.anchor)


def set_alone(source: Source, place: Place, value: Any) -> Source:
    """Set a value, or remove it if it is MISSING, and leave every other place as it reads."""
    if are_same(value_at(source.tree, place), value):
        return source
    if value is MISSING:
        node, rest = _nearest_own(source, place[:-1])
        if not rest and node.kind != "alias":
            return _without_member(_released(source, node.ancestors()), node.path, place[-1])
    node, rest = _nearest_own(source, place)
    new = changed(node.value, rest, value)
    return rewritten(_released(source, node.ancestors()), node.path, new)


def set_where_written(source: Source, place: Place, value: Any) -> Source:
    """Set or remove a value at its anchor, so that whatever takes it in changes too."""
    if value is MISSING:
        parent, _ = nearest(source, place[:-1])
        member = parent.members()[place[-1]]
        return _removed(source, member.path)
    node, rest = nearest(source, place)
    return rewritten(source, node.path, changed(node.value, rest, value))


def made_a_list(source: Source, place: Place, *, shared: bool) -> Source:
    """Make a single value the one item of a list, keeping its comments. A shared one may be left as it is."""
    node, rest = _nearest_own(source, place)
    if shared:
        node, rest = nearest(source, place)
    if rest or node.key is None:
        return source
    if not shared:
        source = _released(source, node.ancestors())
    node = source.written(node.path)
    return splices.as_list(source, node)
