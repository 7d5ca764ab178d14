"""What passes only narrowly, and what is not met."""

from dataclasses import replace

from qualify.document.model import Items, Table
from qualify.document.tables import findings
from qualify.document.tables.requirements import (
    bound_of,
    claim_row,
    claims_table,
    requirement_row,
    requirements_table,
)
from qualify.schema.result.result import Finding, Result

_NARROW_PERCENT = 10
"""Of the limit. It only chooses what is pointed out, and judges nothing."""
_UNITS_WITH_AN_ARBITRARY_ZERO = ("°C", "dBm", "dB/Hz")
_LARGEST_WAVELENGTH_CHANGE_NM = 100
"""A larger limit is on the wavelength itself, which always lies within a few percent of it."""


def _is_narrow(margin: float, limit: float) -> bool:
    return 0 <= margin < abs(limit) * _NARROW_PERCENT / 100


def _is_narrow_reading(finding: Finding) -> bool:
    """A test's conditions and sample size are chosen to meet their limits exactly, so only units count."""
    if finding.status != "pass" or finding.section == "screening" or not finding.worst_unit:
        return False
    if finding.margin is None or finding.limit_value is None:
        return False
    if finding.value_unit in _UNITS_WITH_AN_ARBITRARY_ZERO:
        return False
    if finding.value_unit == "nm" and finding.limit_value > _LARGEST_WAVELENGTH_CHANGE_NM:
        return False
    return _is_narrow(finding.margin, finding.limit_value)


def _is_near(value: float | None, bound: float | None) -> bool:
    return value is not None and bound is not None and _is_narrow(abs(value - bound), bound)


def narrow_margins(result: Result) -> Items:
    items = []
    for requirement in result.requirements:
        if requirement.status == "pass" and _is_near(requirement.judged_value, bound_of(requirement)):
            row = requirement_row(result, requirement)
            items.append(f"{row.subject}: {row.found}; required: {row.stated}.")
    for claim in result.claims:
        if claim.status == "supported" and _is_near(claim.recomputed, claim.claimed):
            row = claim_row(result, claim)
            items.append(f"{row.subject}: {row.found}; claimed: {row.stated}.")
    items += [
        f"Test {each.place}, {findings.subject(result, each)}: worst {findings.worst(each)}; "
        f"required: {findings.limit(each)}."
        for each in result.findings
        if _is_narrow_reading(each)
    ]
    return Items(key="narrow_margins", heading=f"Within {_NARROW_PERCENT} % of a limit", items=items)


def unmet_requirements(result: Result) -> Table:
    """Return the requirements and claims that failed, were waived or could not be judged."""
    requirements = [each for each in result.requirements if each.status != "pass"]
    claims = [each for each in result.claims if each.status != "supported"]
    unmet = result.model_copy(update={"requirements": requirements, "claims": claims})
    table = requirements_table(unmet)
    rows = [*table.rows, *claims_table(unmet).rows]
    return replace(table, heading="Requirements and claims that are not met", rows=rows)
