"""Leads for the findings that follow from the dossier format, whatever the ruleset."""

from qualify.engine.checks.findings import ProvisionalFinding
from qualify.engine.checks.fixes import (
    ADD_MECHANISM,
    CORRECT_DATA,
    EXCLUDE_UNITS,
    LIST_FAILURES,
    MORE_TESTING,
    Fix,
    in_dossier,
    in_mechanism,
    in_test,
)
from qualify.schema.result.result import Finding
from qualify.schema.ruleset.rules import EXTRA_TEST, OTHER_PARTS
from qualify.web.findings.guide import ADD_DATA, Guide
from qualify.web.findings.leads import Advice, FieldLink, Lead

FIXES_BY_RULE: dict[str, tuple[Fix, ...]] = {
    "readings": (CORRECT_DATA, in_test("readings", "not_measured")),
    "sweeps": (CORRECT_DATA, LIST_FAILURES),
    "units-accounted": (CORRECT_DATA, LIST_FAILURES, EXCLUDE_UNITS),
    "exclusions": (in_dossier("exclusions"),),
    "copies": (CORRECT_DATA, EXCLUDE_UNITS),
    "controls": (CORRECT_DATA, in_test("controls"), EXCLUDE_UNITS),
    "labels": (CORRECT_DATA, in_test("readings", "aged"), in_test("controls"), EXCLUDE_UNITS),
    "constant-rate": (in_test("failures"), in_mechanism("tests")),
    "early-failures": (MORE_TESTING,),
    "drift": (CORRECT_DATA, ADD_MECHANISM),
    "lots": (EXCLUDE_UNITS, MORE_TESTING),
    "short-lives": (CORRECT_DATA, MORE_TESTING),
    "extrapolation": (MORE_TESTING,),
    EXTRA_TEST: (CORRECT_DATA, in_test("counts"), in_test("accept"), in_dossier("device", "limits")),
    "counts": (in_test("counts"), in_test("failures"), CORRECT_DATA),
    "conditions": (in_test("conditions"), in_test("stress"), in_test("duration"), in_test("cycles")),
    "dates": (in_test("start"), in_test("date"), in_test("duration"), in_dossier("document", "date")),
    "calibration": (in_dossier("equipment"), in_test("start"), in_test("date")),
    OTHER_PARTS: (CORRECT_DATA, in_test("of"), MORE_TESTING),
}
"""A hold of any other rule has several causes, so it brings its own fixes."""
EXCLUDED_FAILURE = Advice("An exclusion cannot remove a failure. Take it back, and the unit is judged.")
FAILURE_STANDS = Advice(
    "A measured failure stands: no waiver or exclusion turns it into a pass. "
    "If a value was typed wrongly, correct it in its file and add the file again."
)


def _of_section(guide: Guide, section: str) -> list[Lead]:
    leads: list[Lead] = [FieldLink(label="Change what is claimed", place=("scope",))]
    for test_id in guide.test_ids:
        leads += guide.leads([in_test("kind", test=test_id)])
    if section == "prediction":
        leads.append(guide.new_mechanism)
    return [*leads, ADD_DATA]


def _names_units_to_act_on(guide: Guide, finding: Finding) -> bool:
    """A finding on controls may name an aged unit that fails once corrected. That is none to exclude."""
    units = set(finding.undecided_units)
    if finding.rule == "controls":
        units &= set(guide.test(str(finding.place)).controls)
    return bool(units)


def leads_of_account(guide: Guide, provisional: ProvisionalFinding) -> list[Lead]:
    finding = provisional.finding
    if finding.status == "fail":
        return [*guide.leads([CORRECT_DATA], finding), FAILURE_STANDS]
    if finding.rule == finding.section:
        return _of_section(guide, finding.section)
    fixes = provisional.fixes or FIXES_BY_RULE.get(finding.rule, (CORRECT_DATA,))
    if finding.rule == OTHER_PARTS and finding.test is None:
        fixes = (in_mechanism("tests"), in_dossier("random", "tests"), MORE_TESTING)
    if finding.test and not _names_units_to_act_on(guide, finding):
        fixes = tuple(fix for fix in fixes if fix not in (LIST_FAILURES, EXCLUDE_UNITS))
    leads = guide.leads(fixes, finding)
    if finding.rule == "exclusions":
        leads.append(EXCLUDED_FAILURE)
    return leads
