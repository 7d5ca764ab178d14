"""Saying of a unit that it died, is a control or does not count, and of a word that it is no reading."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ValidationError

from qualify.errors import InputError
from qualify.read.drafts.trial import Keys
from qualify.read.formats.sheet import text_of
from qualify.read.formats.yaml_validation import problems_of
from qualify.read.marking.unfinished import TODO, UnfinishedTest, list_in
from qualify.schema.dossier.dossier import Exclusion
from qualify.schema.dossier.tests import Failure
from qualify.web.editing import with_item, with_value, without
from qualify.web.sheets.changes import NotAccepted, with_option, without_entry, without_idle_questions
from qualify.web.sheets.pointing import Pointed

Form = Mapping[str, str]

_GONE = "This cell is no longer what the page showed. Point at it again."


def _test_of_unit(pointed: Pointed) -> UnfinishedTest:
    if pointed.test is None or not (pointed.serial or pointed.label):
        raise InputError(_GONE)
    return pointed.test


def _checked(model: type[BaseModel], keys: Keys) -> Keys:
    try:
        model.model_validate(keys)
    except ValidationError as error:
        raise NotAccepted(" ".join(text for _, text in problems_of(error, model, keys))) from None
    return keys


def _dead(pointed: Pointed, form: Form) -> bytes:
    test = _test_of_unit(pointed)
    if form.get("kind") not in ("random", "wear_out"):
        raise NotAccepted("Say whether it died suddenly or wore out.")
    clock = "cycles" if pointed.counts_cycles else "time"
    keys: Keys = {"unit": pointed.serial}
    if when := form.get("when", "").strip():
        keys[clock] = int(when) if clock == "cycles" and when.isdecimal() else when
    keys = _checked(Failure, keys | {"kind": form["kind"]})
    content = pointed.data.dossier.content
    failure = pointed.listed.failure
    if failure is None:
        return with_item(content, (*test.place, "failures"), keys)
    if clock not in keys:
        content = without(content, (*failure.place, clock))
    for key in keys.keys() - {"unit"}:
        content = with_value(content, (*failure.place, key), keys[key])
    return content


def _control(pointed: Pointed, _: Form) -> bytes:
    test = _test_of_unit(pointed)
    if pointed.listed.control:
        return pointed.data.dossier.content
    return with_item(pointed.data.dossier.content, (*test.place, "controls"), pointed.serial)


def _excluded(pointed: Pointed, form: Form) -> bytes:
    test = _test_of_unit(pointed)
    reason = form.get("reason", "").strip()
    if reason in ("", TODO):
        raise NotAccepted("Give the reason. The report prints it.")
    if pointed.listed.exclusion:
        return with_value(pointed.data.dossier.content, (*pointed.listed.exclusion.place, "reason"), reason)
    keys = {"unit": pointed.serial or pointed.label, "test": test.test.id, "reason": reason}
    return with_item(pointed.data.dossier.content, ("exclusions",), _checked(Exclusion, keys))


def _with_listed(pointed: Pointed, key: str, text: str) -> bytes:
    if pointed.block is None or not text:
        raise InputError(_GONE)
    source = pointed.block.source
    texts: list[Any] = list_in(source.written.get(key))
    if text in map(str, texts):
        return pointed.data.dossier.content
    return with_option(pointed.data.dossier.content, source, (key,), [*texts, text])


def _aged(pointed: Pointed, _: Form) -> bytes:
    return _with_listed(pointed, "aged", pointed.serial or pointed.label)


def _not_measured(pointed: Pointed, _: Form) -> bytes:
    content = _with_listed(pointed, "not_measured", text_of(pointed.cell))
    if Pointed(pointed.data.with_content(content), pointed.sheet, pointed.at).problem:
        raise NotAccepted(
            "The cell would still be refused. Mark its unit as dead or excluded, "
            "or correct the cell and replace the file."
        )
    return content


_STATEMENTS = {
    "dead": _dead,
    "control": _control,
    "excluded": _excluded,
    "aged": _aged,
    "not_measured": _not_measured,
}


def with_statement(pointed: Pointed, statement: str, form: Form) -> bytes:
    if statement not in _STATEMENTS or pointed.test is None:
        raise InputError(_GONE)
    changed = pointed.data.with_content(_STATEMENTS[statement](pointed, form))
    before = pointed.data.reading(pointed.test)
    after = changed.reading(changed.draft.tests[pointed.test.index])
    if after.refusal and not before.refusal:
        raise NotAccepted(after.refusal)
    conflicts = [text for text in after.conflicts if text not in before.conflicts]
    if conflicts and statement in ("dead", "control"):
        raise NotAccepted(f"That {' '.join(conflicts)}")
    return without_idle_questions(changed, pointed.test.index)


def without_statement(pointed: Pointed, statement: str) -> bytes:
    """It is always undone. A cell that it explained is then refused again, and marked."""
    failure, control, exclusion = pointed.listed
    places = {
        "dead": failure.place if failure else None,
        "control": control.place if control else None,
        "excluded": exclusion.place if exclusion else None,
        "aged": pointed.place_in_source("aged", pointed.serial),
        "not_measured": pointed.place_in_source("not_measured", text_of(pointed.cell)),
    }
    place = places.get(statement)
    if place is None:
        raise InputError(_GONE)
    return without_entry(pointed.data.dossier.content, place)
