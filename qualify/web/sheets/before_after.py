"""Readings headed "before" and "after": the reader takes them once it knows the test's kind and length."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from qualify.errors import InputError
from qualify.read.marking.unfinished import TODO, UnfinishedTest
from qualify.read.tables.before_after import has_pairs
from qualify.schema.dossier.kinds import TEST_KINDS
from qualify.schema.dossier.tests import Test
from qualify.web.editing import with_value
from qualify.web.form.follow_ups import with_oven_questions_fitted, with_prediction_asked
from qualify.web.form.labels import own_words
from qualify.web.sheets.data import Data, SheetName

_CYCLES = re.compile(r"(?P<count>[0-9]{1,9}) *cycles?", re.IGNORECASE)
_GIVE_THE_LENGTH = "Give the length of the test with its unit, such as 1000 h or 500 cycles."
_GIVE_THE_CYCLES = "This kind of test is counted in cycles. Give its length as in 500 cycles."


def kinds_offered(data: Data) -> dict[str, str]:
    return own_words("Test.kind") | {name: kind.title for name, kind in data.draft.ruleset.kinds.items()}


def awaiting_its_end(data: Data, sheet: SheetName) -> UnfinishedTest | None:
    """Return the test whose "after" on this sheet has no time yet."""
    for block in data.blocks_on(sheet):
        is_untimed = any(column.lacks_time for column in block.columns.values())
        if is_untimed and has_pairs([column.header for column in block.columns.values()]):
            return data.test_of(block)
    return None


def _length_in(text: str, kind: str) -> dict[str, Any]:
    length: dict[str, Any] = {}
    if found := _CYCLES.fullmatch(text):
        length = {"cycles": int(found["count"])}
    elif kind in TEST_KINDS and TEST_KINDS[kind].counts_cycles:
        raise InputError(_GIVE_THE_CYCLES)
    elif text:
        length = {"duration": text}
    elif kind in TEST_KINDS and TEST_KINDS[kind].stress_keys:  # an oven whose temperature is still asked
        raise InputError(_GIVE_THE_LENGTH)
    try:
        Test.model_validate({"id": "-", "kind": "life"} | length)
    except ValidationError:
        raise InputError(_GIVE_THE_LENGTH) from None
    return length


def with_end(data: Data, sheet: SheetName, form: Mapping[str, str]) -> bytes:
    test = awaiting_its_end(data, sheet)
    kind = form.get("kind", "")
    if test is None:
        raise InputError("This sheet is no longer what the page showed. Load the page anew.")
    if kind not in kinds_offered(data):
        raise InputError("Choose the kind of test.")
    keys = {"kind": kind} | _length_in(form.get("length", "").strip(), kind)
    if "measured_at" not in test.written:
        keys["measured_at"] = TODO
    content = data.dossier.content
    for key, value in keys.items():
        if test.written.get(key) != value:
            content = with_value(content, (*test.place, key), value)
    content = with_prediction_asked(with_oven_questions_fitted(content, test.index))
    if awaiting_its_end(data.with_content(content), sheet):
        raise InputError(_GIVE_THE_LENGTH)
    return content
