"""Findings: each rule's limit, the worst value, and the units that failed."""

import re

from qualify.document.clauses import cited
from qualify.document.model import Items, Table
from qualify.document.numbers import exact, figure, figure_near, with_unit
from qualify.document.phrases import STATUS, joined, parameter_name
from qualify.engine.checks.findings import FORMAT_CLAUSE
from qualify.errors import listed
from qualify.schema.result.result import Finding, Result
from qualify.schema.ruleset.rules import EXTRA_TEST
from qualify.schema.units import convert, convertible
from qualify.wording.names import rule_name

_MOST_UNITS_NAMED = 12
_COUNTED_UNITS = ("units", "cycles", "lots")
_SAMPLE_SIZE = "sample_size"
_CONDITIONS = {"low": "low temperature", "high": "high temperature"}
_THOUSANDS_AFTER_A_SIGN = re.compile(r"(?<=[<>≤≥] )[1-9]\d{3,}")
_ELECTRICAL_QUANTITY = re.compile(r"(?<![\w.,])(\d+(?:\.\d+)?) ([pnµumk]?[AVW](?:/[pnµum]?[AVW])?)(?![\w/])")


def subject(result: Result, finding: Finding) -> str:
    if finding.parameter in result.parameter_labels:
        return parameter_name(result, finding.parameter)
    name = finding.parameter or finding.rule
    return _CONDITIONS.get(name, rule_name(name))


def clause(finding: Finding) -> str:
    """A rule that an overlay changed is that overlay's, whichever clause it cites."""
    if finding.rule == EXTRA_TEST:
        return "additional test"
    if finding.clause == FORMAT_CLAUSE:
        return "data check"
    if finding.changed_by:
        return f"{cited(finding.clause)}, set by overlay {finding.changed_by}"
    return cited(finding.clause)


def limit(finding: Finding) -> str:
    """Return the limits in the unit of the worst value, so that the two can be compared at a glance."""

    def restated(quantity: re.Match[str]) -> str:
        number, unit = quantity.groups()
        if unit == finding.value_unit or not convertible(unit, finding.value_unit):
            return quantity[0]
        return f"{exact(convert(float(number), unit, finding.value_unit))} {finding.value_unit}"

    text = _ELECTRICAL_QUANTITY.sub(restated, finding.limit)
    return _THOUSANDS_AFTER_A_SIGN.sub(lambda number: f"{int(number[0]):,}", text)


def _amount(finding: Finding, text: str) -> str:
    unit = finding.value_unit
    if not unit and finding.parameter in _COUNTED_UNITS:
        unit = finding.parameter
    if text in ("1", "-1") and unit in _COUNTED_UNITS:
        unit = unit.removesuffix("s")
    return with_unit(text, unit)


def _counted_failures(finding: Finding) -> int:
    """Return how many units failed, if the finding is on their number. They need have no serial."""
    if finding.parameter != "failures":
        return 0
    return round(finding.worst_value or 0)


def _status(finding: Finding) -> str:
    """A plain "pass" would contradict the negative margin of a unit that was rejected, or accepted."""
    if finding.status == "pass" and _counted_failures(finding):
        return f"{_counted_failures(finding):,} failed, accepted"
    is_past_the_limit = finding.margin is not None and finding.margin <= 0
    if finding.status != "pass" or not (finding.failed_units and is_past_the_limit):
        return STATUS[finding.status]
    if finding.section == "screening":
        return f"{len(finding.failed_units):,} screened out"
    return f"{len(finding.failed_units):,} failed, accepted"


def worst(finding: Finding) -> str:
    value = _amount(finding, figure_near(finding.worst_value, [finding.limit_value]))
    if finding.worst_unit:
        return f"{value} ({finding.worst_unit})"
    return value


def _is_of_reused_rejects(finding: Finding) -> bool:
    """Its units failed an earlier screen and not this test, and its note names them."""
    return finding.parameter == "rejects" and finding.status == "fail" and finding.limit_value is None


def remark(finding: Finding) -> str:
    if not finding.failed_units or _is_of_reused_rejects(finding):
        return finding.note
    is_screened_out = finding.section == "screening" and finding.status != "fail"
    label = "Rejected" if is_screened_out else "Failed"
    return joined(" ", f"{label}: {listed(finding.failed_units, _MOST_UNITS_NAMED)}.", finding.note)


def findings_table(result: Result, findings: list[Finding], heading: str, test_id: str) -> Table:
    rows = [
        [
            clause(finding),
            subject(result, finding),
            limit(finding),
            worst(finding),
            _amount(finding, figure(finding.margin)),
            _status(finding),
            remark(finding),
        ]
        for finding in findings
    ]
    return Table(
        key="findings",
        of=test_id,
        heading=heading,
        headers=["Reference", "Parameter", "Requirement", "Worst value", "Margin", "Result", "Note"],
        rows=rows,
        status_column=5,
    )


def reason(finding: Finding) -> str:
    """Return why a finding failed, or is open."""
    if finding.status != "fail" or finding.worst_value is None:
        return remark(finding)
    label = "Worst" if finding.worst_unit else "Found"
    return f"{label} {worst(finding)}; required: {limit(finding)}. {remark(finding)}"


def _open_row(result: Result, finding: Finding) -> list[str]:
    what = subject(result, finding)
    if finding.clause != FORMAT_CLAUSE:
        what += f" ({clause(finding)})"
    return [STATUS[finding.status], finding.place or finding.section, what, reason(finding)]


def open_findings_table(result: Result) -> Table:
    """Return what failed, and then what could not be evaluated."""
    failed = [each for each in result.findings if each.status == "fail"]
    not_evaluated = [each for each in result.findings if each.status == "not_evaluated"]
    # Other findings may only be waiting for those of the account, which name the fix.
    not_evaluated.sort(key=lambda each: (not each.holds, each.clause != FORMAT_CLAUSE))
    return Table(
        key="open_findings",
        headers=["Failed or open", "Test", "Parameter", "Reason"],
        rows=[_open_row(result, finding) for finding in failed + not_evaluated],
        widths=[0.93, 0.75, 1.57, 3.95],
        status_column=0,
    )


def accepted_failures(result: Result) -> Items:
    """Return the failures in findings that pass all the same. A screen's rejects are its yield."""
    passed = [each for each in result.findings if each.status == "pass" and each.section != "screening"]
    named: set[tuple[str | None, str]] = set()
    items = []
    # A sampling plan repeats the units of the other findings, which say what failed.
    for finding in sorted(passed, key=lambda each: each.parameter == _SAMPLE_SIZE):
        failed = {(finding.test, unit) for unit in finding.failed_units}
        is_repeated = finding.parameter == _SAMPLE_SIZE and failed <= named
        if is_repeated or not (failed or _counted_failures(finding)):
            continue
        named |= failed
        what = f"{subject(result, finding)} ({clause(finding)})"
        items.append(f"Test {finding.place}, {what}. {remark(finding)}")
    return Items(key="accepted_failures", heading="Accepted failures", items=items)
