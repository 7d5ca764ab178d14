"""Making findings, and applying the dossier's waivers to them."""

from dataclasses import dataclass
from typing import Any

from qualify.engine.checks.fixes import Fix
from qualify.engine.context import Context
from qualify.engine.evidence.dataset import Dataset
from qualify.schema.dossier.kinds import Section
from qualify.schema.result.prediction import Status
from qualify.schema.result.result import Finding
from qualify.schema.ruleset.rules import Rule
from qualify.wording.findings import waived
from qualify.wording.rules import clause_text

FORMAT_CLAUSE = "dossier"
"""The clause of a finding that follows from the dossier format and not from the ruleset."""


@dataclass(frozen=True)
class ProvisionalFinding:
    """A finding before waivers are applied."""

    finding: Finding
    is_waivable: bool = True
    """No waiver excuses a measured failure."""
    other_parameters: tuple[str, ...] = ()
    """A waiver may name one of these in place of the finding's own parameter."""
    fixes: tuple[Fix, ...] = ()
    """Given where its rule and its fields do not tell them."""


def status_of(*, has_failed: bool, lacks_evidence: bool) -> Status:
    """A failure stands whatever else is missing; a pass needs all of its evidence."""
    if has_failed:
        return "fail"
    if lacks_evidence:
        return "not_evaluated"
    return "pass"


def finding_of(rule: Rule, dataset: Dataset | None, **fields: Any) -> Finding:
    """Return a rule's finding on one test, or on none; `fields` are the rest of the Finding."""
    return Finding(
        rule=rule.id,
        clause=clause_text(rule.source),
        section=rule.section,
        test=dataset.test.id if dataset else None,
        **fields,
    )


def section_gap(section: Section, note: str, rule: str | None = None) -> ProvisionalFinding:
    """Return a finding that a section cannot be judged, for a reason that no rule of the ruleset names."""
    finding = Finding(
        rule=rule or section,
        clause=FORMAT_CLAUSE,
        section=section,
        test=None,
        parameter=None,
        status="not_evaluated",
        note=note,
    )
    return ProvisionalFinding(finding)


def with_waivers(context: Context, provisional: ProvisionalFinding) -> Finding:
    finding = provisional.finding
    if finding.status == "pass" or not provisional.is_waivable:
        return finding
    parameters = (finding.parameter, *provisional.other_parameters)
    reason = context.waiver_reason(finding.rule, parameters, finding.test)
    if reason is None:
        return finding
    return finding.model_copy(update={"status": "waived", "note": waived(finding.note, reason)})
