"""What the corrections share: writing a source's options, and asking the reader before they are saved."""

from typing import Any

from qualify.errors import InputError
from qualify.read.formats.yaml_tree import Place
from qualify.read.marking.unfinished import TODO, Source
from qualify.web.editing import places_sharing, plain_tree, with_value, without
from qualify.web.editing.trees import value_at
from qualify.web.sheets.data import Data


class NotAccepted(InputError):
    """A correction is not written. It is shown with its reason, and with what was typed."""


def with_option(content: bytes, source: Source, keys: Place, value: Any) -> bytes:
    if not isinstance(value_at(plain_tree(content), source.place), dict):  # it is only a file's name
        content = with_value(content, source.place, source.written)
    place = (*source.place, *keys)
    # The last source to answer a shared question takes its place, so that no TODO is left behind.
    is_last_to_answer = (
        value_at(plain_tree(content), place) == TODO and len(places_sharing(content, place)) == 1
    )
    return with_value(content, place, value, shared=is_last_to_answer)


def without_entry(content: bytes, place: Place) -> bytes:
    """Remove an entry, and its list or mapping if it was the last."""
    content = without(content, place)
    if value_at(plain_tree(content), place[:-1]) in ([], {}):
        return without(content, place[:-1])
    return content


def without_idle_questions(data: Data, test_index: int) -> bytes:
    """Once no cell is refused, there is no word left to ask about."""
    content = data.dossier.content
    test = data.draft.tests[test_index]
    if not data.reading(test).refusal:
        for source in test.sources:
            if "not_measured" in source.open_keys:
                content = without(content, (*source.place, "not_measured"))
    return content
