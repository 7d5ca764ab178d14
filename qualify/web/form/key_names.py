"""A message names a value by its key. A page names it as the form does."""

import re
from collections.abc import Iterator
from functools import cache

from qualify.web.form.shapes import Shape, dossier_shape
from qualify.wording.names import within_a_sentence, words

_QUOTED_OR_KEYS = re.compile(r'"[^"]*"|(?<![\w./\\-])(?P<keys>[a-z]+(?:[._][a-z]+)+)(?![\w/\\-]|\.\w)')


def _keys_under(shape: Shape | None) -> Iterator[str]:
    if shape is None or shape.is_field:
        return
    if shape.kind in ("list", "mapping"):
        yield from _keys_under(shape.item)
    for key, member in shape.members.items():
        yield key
        yield from _keys_under(member)


@cache
def _all_keys() -> frozenset[str]:
    return frozenset(_keys_under(dossier_shape()))


def _path_in_words(keys: list[str]) -> str | None:
    """Return None unless a dossier has that place."""
    shape = dossier_shape()
    labels = []
    for key in keys:
        inner = shape.under(key)
        if inner is None:
            return None
        labels.append(words(key) if shape.kind == "mapping" else inner.label.text)
        shape = inner
    return f'"{", ".join([labels[0], *map(within_a_sentence, labels[1:])])}"'


def _said(found: re.Match[str]) -> str:
    keys = found["keys"] or ""
    if "." in keys:
        return _path_in_words(keys.split(".")) or keys
    if keys in _all_keys():
        return words(keys).replace("wear out", "wear-out")
    return found[0]


def without_key_names(message: str) -> str:
    """Other names stay as they are, such as those of tests, units and files."""
    return _QUOTED_OR_KEYS.sub(_said, message)
