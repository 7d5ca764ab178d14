"""Warnings, assumptions and a ruleset's notes. The function for a warning is named after its code."""

from qualify.errors import listed
from qualify.schema.dossier.dossier import Waiver
from qualify.schema.dossier.kinds import Section, TestKind
from qualify.schema.dossier.tests import Test
from qualify.schema.ruleset.rules import Source
from qualify.wording.findings import units_unaccounted
from qualify.wording.names import rule_name, words

_BASES = {
    "printed": "as printed",
    "derived": "interpreted",
    "secondary": "from another source",
    "ours": "not in the source",
}


def _rules(rule_ids: list[str]) -> str:
    return listed([f'"{rule_name(each)}"' for each in rule_ids])


def ruleset_note(source: Source) -> str:
    place = source.clause
    if place[:1].isdigit():
        place = f"Clause {place}"
    return f"{place} ({_BASES[source.basis]}): {source.note}"


def note_of_overlay(overlay: str, source: Source) -> str:
    return f"Overlay {overlay}, {ruleset_note(source)}"


def note_before_overlay(overlay: str, entry_id: str, source: Source) -> str:
    changed = _rules([entry_id])
    return f"Overlay {overlay} has changed {changed}. The note of its base was: {ruleset_note(source)}"


def own_ruleset(name: str, imitated: str | None) -> str:
    if imitated:
        return (
            f"The ruleset {name} is not the built-in {imitated}, though it is named like it. "
            "It is the author's own file: check its limits and defaults."
        )
    return f"The ruleset {name} is the author's own file and extends no built-in one. Check its limits."


def overlay_makes_it_pass(base: str, base_verdict: str, entry_ids: list[str]) -> str:
    return (
        f"Under {base} alone, the verdict is {base_verdict.upper()}. "
        f"The pass rests on changes to {_rules(entry_ids)}."
    )


def superseded_revision(name: str, revision: int, newest_verdict: str, rule_ids: list[str]) -> str:
    message = (
        f"The pass rests on revision {revision} of {name}, which is pinned. "
        f"Under the newest revision, the verdict is {newest_verdict.upper()}"
    )
    if rule_ids:
        return f"{message}: see {_rules(rule_ids)}."
    return f"{message}."


def module_part_not_stated(part: str) -> str:
    return f"device.{part} is not stated: its rules apply only where there are readings."


def test_absent(section: Section, kinds: list[TestKind]) -> str:
    return f"The {section} section is judged without a {' or '.join(map(words, kinds))} test."


def test_not_judged(test: Test, *, is_in_scope: bool, failed: list[str]) -> str:
    reason = "no rule applies to it" if is_in_scope else f"{test.section} is not in scope"
    message = f"Test {test.id} is not judged: {reason}."
    if failed:
        message += f" Units that failed in it: {listed(failed)}."
    return message


def limit_not_applied(parameters: list[str]) -> str:
    return f"The device has limits that no test in scope measured: {listed(map(words, parameters))}."


def late_first_reading(test_id: str, first_h: float) -> str:
    return f"Test {test_id}: the first readings are at {first_h:g} h, so any drift before then is not seen."


def unit_unaccounted(test_id: str, serials: list[str]) -> str:
    return f"Test {test_id}: {units_unaccounted(serials)}"


def waiver_unused(waiver: Waiver) -> str:
    subject = rule_name(waiver.parameter or waiver.rule or "")
    return f"The waiver of {subject} is not used. A waiver never covers a measured failure."


def sheet_not_read(file_name: str, sheets: list[str]) -> str:
    names = listed([f'"{name}"' for name in sheets], most=len(sheets))
    subject = f"sheet {names} holds a table"
    if len(sheets) > 1:
        subject = f"sheets {names} hold tables"
    return (
        f"{file_name}: {subject} of numbers that no test reads. "
        "If these are test data of this part, the verdict leaves them out."
    )


def rows_left_out(file_name: str, lines: list[int]) -> str:
    return f"{file_name}: labelled as a summary, and so left out: line {listed(map(str, lines))}."
