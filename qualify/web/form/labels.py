"""The form's words for the keys and choices of a dossier, from labels.yaml."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from qualify.read.formats.yaml_tree import parse_yaml
from qualify.wording.names import words


class Label(NamedTuple):
    text: str
    help: str = ""


@cache
def _table() -> Any:
    path = Path(__file__).with_name("labels.yaml")
    return parse_yaml(path.read_bytes(), path.name).data


def labels_of(model: type) -> dict[str, Label]:
    """Return the labels of a model's keys: its own first, then those of its bases."""
    labels: dict[str, Label] = {}
    for base in model.__mro__:
        for key, line in _table()["keys"].get(base.__name__, {}).items():
            labels.setdefault(key, Label(*line.split(" | ")))
    return labels


def item_name(key: str) -> str:
    """Return what one item of a list is called. `key` is as in `Test.failures`."""
    return str(_table()["items"][key])


def own_words(key: str) -> dict[str, str]:
    """Return the words that have a meaning of their own under this key, each spelt out."""
    return dict(_table()["words"].get(key, {}))


def spelt_out(word: str, key: str = "") -> str:
    return own_words(key).get(word) or str(_table()["words"]["any"][word])


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def name_in_words(name: str) -> str:
    """For a name that a ruleset declares."""
    return capitalised(words(name))
