"""Changes to plain dicts and lists, which say what an edited file must read as."""

import unicodedata
from collections.abc import Mapping
from typing import Any

from qualify.errors import InputError
from qualify.read.formats.yaml_tree import Place

UNFILLED = (None, "TODO")
MISSING: Any = object()
_LARGEST_WHOLE_NUMBER = 10**18 - 1
"""The reader leaves a longer one as text."""


def plain(value: Any) -> Any:
    """Return a caller's value as dicts, lists and scalars, with text in the reader's normal form."""
    if isinstance(value, Mapping):
        return {plain(str(key)): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value)
    return value


def _as_read(scalar: Any) -> Any:
    if isinstance(scalar, float) or (isinstance(scalar, int) and abs(scalar) > _LARGEST_WHOLE_NUMBER):
        return str(scalar)
    return scalar


def are_same(one: Any, other: Any) -> bool:
    """Return whether two values read alike. Unlike `==`, it tells 1 from true."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(are_same(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(are_same, one, other))
    one = _as_read(one)
    other = _as_read(other)
    return type(one) is type(other) and bool(one == other)


def value_at(tree: Any, place: Place) -> Any:
    """Return the value at a place, or MISSING."""
    for name in place:
        is_key = isinstance(tree, dict) and name in tree
        is_index = isinstance(tree, list) and isinstance(name, int) and 0 <= name < len(tree)
        if not (is_key or is_index):
            return MISSING
        tree = tree[name]
    return tree


def changed(tree: Any, place: Place, value: Any) -> Any:
    """Return a copy with a value set, or removed if it is MISSING. One past a list's end appends."""
    if not place:
        return value
    name = place[0]
    is_empty = tree is MISSING or tree in UNFILLED
    if is_empty and isinstance(name, str):
        tree = {}
    elif is_empty:
        tree = []
    inner = changed(value_at(tree, (name,)), place[1:], value)
    if isinstance(tree, dict) and isinstance(name, str):
        return {key: each for key, each in (tree | {name: inner}).items() if each is not MISSING}
    if isinstance(tree, list) and isinstance(name, int) and 0 <= name <= len(tree):
        return [each for each in (*tree[:name], inner, *tree[name + 1 :]) if each is not MISSING]
    raise InputError(f'The dossier has no place for "{name}" there. Load the page again, and try once more.')
