"""A verification in plain words."""

import datetime as dt
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from qualify.errors import listed
from qualify.signing.comparison.results import Difference
from qualify.signing.pades.signatures import Signature
from qualify.signing.verification.verification import Verification

_GOOD = "+"
_OPEN = "?"
_BAD = "!"
_REMARK = "-"
_MOST_DIFFERENCES = 20
_MOST_CORRECTED_DIFFERENCES = 8
_MOST_REWORDED = 5
_MOST_CHARACTERS = 150


def _line(sign: str, text: str) -> str:
    return f"  {sign} {' '.join(text.split())}"


def _summary(found: Verification) -> str:
    if found.status == "unsound":
        return "UNSOUND: do not rely on this report."
    if found.status == "sound":
        return "SOUND: the report is intact, recomputes, and is signed by everyone, all of them trusted."
    if found.later_release:
        return f"UNCONFIRMED: the report is intact, but a later qualify ({found.report_version}) made it."
    if found.corrections:
        return f"UNCONFIRMED: the report is intact, but qualify has been corrected since. {_today(found)}"
    return f"UNCONFIRMED: the report is intact, but see the lines marked {_OPEN}."


def _today(found: Verification) -> str:
    if found.current_verdict is None:
        return "Today its data are refused."
    if found.current_verdict == found.verdict:
        return f"Today the verdict is still {found.current_verdict.upper()}."
    return f"Today the verdict is {found.current_verdict.upper()}, not {str(found.verdict).upper()}."


def _signature(signature: Signature) -> str:
    when = "an unknown time"
    if signature.time:
        when = f"{signature.time.astimezone(dt.UTC):%Y-%m-%d %H:%M} UTC"
    clock = "a trusted timestamp" if signature.timestamped else "their own clock"
    decision = "REJECTED" if signature.decision == "rejected" else signature.decision
    if signature.comment:
        decision += f' ("{signature.comment}")'
    text = f"{signature.role}: {signature.signer} {decision} at {when} by {clock}."
    if signature.trusted:
        text += " Trusted."
        if not (signature.self_signed or signature.revocation_checked):
            text += " The file holds no proof that the certificate was not revoked."
        return _line(_GOOD, f"{text} {signature.note}")
    fingerprint = signature.certificate_sha256[:32]
    return _line(_OPEN, f"{text} NOT TRUSTED (certificate SHA-256 {fingerprint}). {signature.note}")


def _ruleset(found: Verification) -> str:
    if found.ruleset_built_in:
        return f"The ruleset {found.ruleset} is the built-in one, revision {found.ruleset_revision}."
    return f"The ruleset {found.ruleset} is the signer's own; read its departures in the report."


def _value(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.7g}"
    if isinstance(value, dict) and "rule" in value:
        value = f"{value['rule']} is {value.get('status')} ({value.get('note') or value.get('limit')})"
    return str(value)[:_MOST_CHARACTERS]


def _difference(difference: Difference, found: Verification) -> str:
    is_open = difference.correction or not found.problems
    return _line(
        _OPEN if is_open else _BAD,
        f"{difference.path}: {_value(difference.reported)} in the report ({found.report_version}), "
        f"{_value(difference.recomputed)} here ({found.verifier_version}).",
    )


def _figures(found: Verification) -> Iterator[str]:
    if found.withheld:
        yield _line(_OPEN, f"Not recomputed. Give --data with the folder of: {listed(found.withheld)}.")
    if found.reproduced:
        yield _line(_GOOD, f"Recomputing gives the same result, to {100 * found.tolerance:g} %.")
    for each in found.corrections:
        yield _line(_OPEN, f"Corrected in {each.version} ({each.id}): {each.about} {each.advice}")
    most = _MOST_DIFFERENCES if found.problems else _MOST_CORRECTED_DIFFERENCES
    for difference in found.differences[:most]:
        yield _difference(difference, found)
    if len(found.differences) > most:
        yield _line(_BAD if found.problems else _OPEN, "More values differ; --json lists them.")
    for text in found.reworded[:_MOST_REWORDED]:
        versions = f'"{text.reported}" in the report; "{text.recomputed}" here'
        yield _line(_REMARK, f"In other words, {text.path}: {versions}.")
    if len(found.reworded) > _MOST_REWORDED:
        yield _line(_REMARK, "More text is in other words; --json lists it.")
    for warning in found.new_warnings:
        yield _line(_REMARK, f"A warning that the report does not have: {warning}")


def page_ranges(numbers: list[int]) -> str:
    ranges = []
    for _, run in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in run)
        ranges.append(f"{first} to {rest[-1]}" if rest else str(first))
    return ", ".join(ranges)


def _pages(found: Verification) -> Iterator[str]:
    if found.pages_match is False:
        return
    if found.pages_not_compared:
        ranges = page_ranges(found.pages_not_compared)
        yield _line(_GOOD, "The first page shows the attached result.")
        yield _line(
            _REMARK, f"Pages not compared, or not in full: {ranges}. The attached result.json counts."
        )
    elif found.pages_match:
        yield _line(_GOOD, "The pages show the attached result.")


def _closing(found: Verification) -> str:
    verb = "gives" if found.reproduced and found.status != "unsound" else "claims"
    text = (
        f"The report {verb} the verdict {str(found.verdict).upper()} for {found.part_number}: {found.title}"
    )
    return " ".join(text.split())


def answers(found: Verification) -> Iterator[str]:
    yield _summary(found)
    for problem in found.problems:
        yield _line(_BAD, problem)
    if not found.intact:
        return
    yield _line(_GOOD, "The file is as it was signed.")
    yield from map(_signature, found.signatures)
    if found.open_roles:
        yield _line(_OPEN, f"Not yet signed by: {listed(found.open_roles)}.")
    if found.later_release:
        yield _line(
            _OPEN,
            f"This is qualify {found.verifier_version}, which cannot confirm the report's figures or pages. "
            f"Upgrade to {found.report_version} or later; if there is no such release, do not rely on it.",
        )
    if found.ruleset_genuine:
        yield _line(_GOOD, _ruleset(found))
    yield from _figures(found)
    yield from _pages(found)
    for note in found.notes:
        yield _line(_REMARK if found.status == "sound" else _OPEN, note)
    if found.verdict:
        yield _closing(found)
