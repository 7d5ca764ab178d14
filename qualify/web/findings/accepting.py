"""Writing an offer, with what the user typed, into the dossier."""

from typing import Any, assert_never

from pydantic import BaseModel, ValidationError
from werkzeug.datastructures import MultiDict

from qualify.errors import InputError
from qualify.read.formats.yaml_validation import problems_of
from qualify.schema.dossier.dossier import Exclusion, Waiver
from qualify.schema.dossier.tests import Failure
from qualify.web.editing import with_item
from qualify.web.findings.guide import Guide
from qualify.web.findings.leads import Offer
from qualify.web.form.writing import with_answer

Typed = MultiDict[str, str]


def _checked(model: type[BaseModel], **values: Any) -> dict[str, Any]:
    entry = {key: value for key, value in values.items() if value}
    try:
        model.model_validate(entry)
    except ValidationError as error:
        problems = problems_of(error, model, entry)
        lines = [f"The {' '.join(map(str, place)) or 'entry'}: {problem}" for place, problem in problems]
        raise InputError("\n".join(lines)) from None
    return entry


def _text(typed: Typed, name: str) -> str:
    return " ".join(typed.get(name, "").split())


def _reason(typed: Typed) -> str:
    reason = _text(typed, "reason")
    if reason in ("", "TODO"):
        raise InputError("Give a reason. It is printed on page 1 of the report.")
    return reason


def _ticked(offered: tuple[str, ...], typed: Typed, name: str) -> list[str]:
    """They are sent by number, since a page shows some characters of a name as others."""
    ticked = [each for index, each in enumerate(offered) if str(index) in typed.getlist(name)]
    if not ticked:
        raise InputError(f"Tick at least one {name}.")
    return ticked


def _with_waivers(content: bytes, offer: Offer, typed: Typed) -> bytes:
    tests: list[str | None] = [*offer.tests] or [None]
    if len(tests) > 1:
        tests = [*_ticked(offer.tests, typed, "test")]
    for test in tests:
        waiver = _checked(
            Waiver, rule=offer.rule, parameter=offer.parameter, test=test, reason=_reason(typed)
        )
        content = with_item(content, ("waivers",), waiver)
    return content


def _with_exclusions(content: bytes, offer: Offer, typed: Typed) -> bytes:
    for unit in _ticked(offer.units, typed, "unit"):
        exclusion = _checked(Exclusion, unit=unit, test=offer.tests[0], reason=_reason(typed))
        content = with_item(content, ("exclusions",), exclusion)
    return content


def _with_failures(content: bytes, guide: Guide, offer: Offer, typed: Typed) -> bytes:
    if not typed.get("kind"):
        raise InputError("Choose whether the unit failed suddenly or wore out.")
    when = {"cycles" if offer.counts_cycles else "time": _text(typed, "when")}
    for unit in _ticked(offer.units, typed, "unit"):
        failure = _checked(Failure, unit=unit, **when, kind=typed["kind"], note=_text(typed, "note"))
        content = with_item(content, (*guide.place_of_test(offer.tests[0]), "failures"), failure)
    return content


def _with_mechanism(content: bytes, guide: Guide, offer: Offer) -> bytes:
    name = offer.name
    while any(entry.name == name for entry in guide.dossier.wear_out):
        name += " drift"
    return with_item(content, ("wear_out",), {"name": name, "parameter": offer.parameter})


def _with_ignored(guide: Guide, offer: Offer) -> bytes:
    """The finding does not say which of a test's tables has the column. The reader refuses it for others."""
    contents = guide.contents
    refusal = None
    for place in (place for test in offer.tests for place in guide.tables_of(test)):
        edited = with_answer(contents, (*place, "columns", offer.name), "ignore")
        if edited.dossier.error:
            refusal = edited.dossier.error
        else:
            contents = edited
    if refusal and contents is guide.contents:
        raise refusal
    return contents.dossier.content


def with_offer(guide: Guide, offer: Offer, typed: Typed) -> bytes:
    content = guide.contents.dossier.content
    match offer.kind:
        case "waiver":
            return _with_waivers(content, offer, typed)
        case "exclusion":
            return _with_exclusions(content, offer, typed)
        case "failure":
            return _with_failures(content, guide, offer, typed)
        case "mechanism":
            return _with_mechanism(content, guide, offer)
        case "ignore":
            return _with_ignored(guide, offer)
        case _:
            assert_never(offer.kind)
