"""From the account to the final findings, requirements and claims."""

from typing import TypeVar

from qualify.engine.account import (
    choices,
    columns,
    controls,
    copies,
    drift,
    failures,
    hours,
    implausible,
    labels,
    matrix,
    other_parts,
    pooled_lots,
    reach,
    short_lives,
    sweeps,
    units,
)
from qualify.engine.account.judgements import Judgements
from qualify.engine.account.ledger import Account, Hold
from qualify.engine.account.matrix.extra_tests import mark_failed_units
from qualify.engine.checks.findings import ProvisionalFinding, with_waivers
from qualify.engine.evidence.hours import hours_by_stress
from qualify.schema.result.prediction import ClaimResult, RequirementResult
from qualify.schema.result.result import Finding
from qualify.wording.account import holds as wording

Judged = TypeVar("Judged", RequirementResult, ClaimResult)
_PARTS = (
    columns,
    implausible,
    sweeps,
    units,
    controls,
    labels,
    copies,
    failures,
    drift,
    hours,
    choices,
    pooled_lots,
    reach,
    short_lives,
    matrix,
    other_parts,
)


def settle(account: Account, of_rules: list[ProvisionalFinding]) -> Judgements:
    """Make the account up, and judge with it. `of_rules` are the findings of the ruleset's rules."""
    mark_failed_units(account)
    for part in _PARTS:
        part.enter(account)
    return judgements_of(account, of_rules)


def judgements_of(account: Account, of_rules: list[ProvisionalFinding]) -> Judgements:
    """Judge with the account as it stands."""
    context = account.context
    prediction = account.prediction
    causes = [with_waivers(context, hold.provisional) for hold in account.holds]
    provisional = [*of_rules, *account.findings]
    findings = [with_waivers(context, each) for each in provisional]
    gaps = [with_waivers(context, each) for each in prediction.findings]
    if not _explain_an_empty_prediction(account, causes):
        provisional += prediction.findings
        findings += gaps
    requirements = prediction.requirements
    claims = prediction.claims
    for hold, cause in zip(account.holds, causes, strict=True):
        if cause.status != "waived":
            findings = [_held_finding(each, cause, hold.rules) for each in findings]
            requirements = [_held_figure(each, cause, hold) for each in requirements]
            claims = [_held_figure(each, cause, hold) for each in claims]
        provisional.append(hold.provisional)
        findings.append(cause)
    order = _order_of_tests(account, findings)
    return Judgements(
        findings=[findings[index] for index in order],
        requirements=requirements,
        claims=claims,
        provisional=[provisional[index] for index in order],
    )


def _explain_an_empty_prediction(account: Account, causes: list[Finding]) -> bool:
    """Return whether there is nothing to predict from, and an open finding says where the hours went."""
    prediction = account.prediction
    counted = [each.dataset for each in account.tests if each.dataset.test.id in prediction.random_tests]
    if prediction.mechanisms or any(hours_by_stress(dataset).any() for dataset in counted):
        return False
    return any(
        each.status == "not_evaluated" and each.rule in ("hours", "stress") and "random_fit" in each.holds
        for each in causes
    )


def _held_finding(finding: Finding, cause: Finding, rules: tuple[str, ...]) -> Finding:
    """A hold takes away a pass. It never softens a failure."""
    if finding.status != "pass" or finding.test != cause.test or finding.rule not in rules:
        return finding
    return finding.model_copy(update={"status": "not_evaluated", "note": wording.held(finding.note, cause)})


def _held_figure(judged: Judged, cause: Finding, hold: Hold) -> Judged:
    if (
        judged.status not in ("pass", "supported")
        or judged.metric not in cause.holds
        or judged in hold.spared
    ):
        return judged
    return judged.model_copy(update={"status": "not_evaluated", "note": wording.held(judged.note, cause)})


def _order_of_tests(account: Account, findings: list[Finding]) -> list[int]:
    """Return the findings' indices by test, as the dossier lists them. Findings on no test come last."""
    test_ids = [test.id for test in account.context.dossier.tests]
    places = {test_id: place for place, test_id in enumerate([*test_ids, None])}
    return sorted(range(len(findings)), key=lambda index: places[findings[index].test])
