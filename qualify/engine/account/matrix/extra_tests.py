"""Judging the tests that the ruleset does not ask for, and the accept numbers that the dossier states."""

from typing import Any

from qualify.engine.account.extra import deciding_rules
from qualify.engine.account.judged import passed
from qualify.engine.account.ledger import RANDOM_FIGURES, Account
from qualify.engine.account.matrix.samples import failed_units, samples_of
from qualify.engine.account.service_limits import service_limits
from qualify.engine.checks.criteria import limits_in_words
from qualify.engine.checks.findings import FORMAT_CLAUSE, ProvisionalFinding, status_of
from qualify.engine.checks.fixes import in_dossier
from qualify.engine.checks.outcomes import CheckedTest
from qualify.engine.checks.parts import context_for
from qualify.engine.checks.samples import strictest_accept_number
from qualify.engine.checks.whole_sample import Sample
from qualify.engine.evidence.hours import hours_by_stress
from qualify.schema.dossier.tests import Test
from qualify.schema.result.result import Finding
from qualify.schema.ruleset.rules import EXTRA_TEST
from qualify.wording import findings, gaps, notices
from qualify.wording.account import matrix as wording


def mark_failed_units(account: Account) -> None:
    """A unit has failed if it is past a limit of the device, or one that would end its life in service."""
    for checked in account.tests:
        test = checked.dataset.test
        if test.id in account.extra_tests:
            account.add_failed_units(test, account.extra_tests[test.id].failed)
            for limited in service_limits(account.context, checked):
                account.add_failed_units(test, limited.failed)


def enter(account: Account) -> None:
    own_numbers: dict[str, int] = {}
    for sample in samples_of(account):
        test = sample.cells[0].dataset.test
        of_ruleset = _rulesets_accept_number(account, sample)
        accept = _stricter(of_ruleset, test.accept)
        if of_ruleset is not None and (test.accept or 0) > of_ruleset:
            account.context.warn("accept_not_used", wording.accept_not_used(test.dossier_id, of_ruleset))
        elif of_ruleset is None and test.accept:
            own_numbers[test.dossier_id] = test.accept
            _hold_a_rate_without_its_failures(account, sample)
        for checked in sample.cells:
            if checked.dataset.test.id in account.extra_tests:
                _judge(account, checked, sample, accept)
            elif test.accept is not None and _fails_by_own_number_alone(account, sample, test.accept):
                accept = test.accept
                _judge_failures(account, checked, sample, accept, open_points=[])
            if _is_judged(account, checked):
                account.accept_numbers[checked.dataset.test.id] = accept
            else:
                _warn_if_unjudged(account, checked)
    if own_numbers:
        account.context.warn("own_accept_number", wording.own_accept_numbers(own_numbers))


def _hold_a_rate_without_its_failures(account: Account, sample: Sample) -> None:
    """To accept the failures of a powered test does not take them out of the random rate."""
    if not any(each.metric in RANDOM_FIGURES for each in passed(account.context, account.prediction)):
        return
    for checked in sample.cells:
        test = checked.dataset.test
        if checked.is_screen or test.traits.feeds_random_rate or test.id in account.prediction.random_tests:
            continue  # rejects are no failures, and the account of failures has the others
        failures = _failure_count(account, Sample([checked]))
        if failures and hours_by_stress(checked.dataset).any():
            account.hold(
                "failures",
                test,
                wording.accepted_but_in_no_rate(failures),
                figures=RANDOM_FIGURES,
                fixes=[in_dossier("random", "tests")],
            )


def _rulesets_accept_number(account: Account, sample: Sample) -> int | None:
    """Return None if the ruleset has nothing to say on it. A screen's rejects fail no test."""
    checked = sample.cells[0]
    rules = account.rules_for(checked.dataset.test)
    if not deciding_rules(rules, checked):
        return None
    if checked.is_screen:
        return sample.size
    return strictest_accept_number(account.context, rules, sample)


def _fails_by_own_number_alone(account: Account, sample: Sample, accept: int) -> bool:
    """The dossier's number may be the stricter one, or the ruleset's may be outside the scope."""
    failures = _failure_count(account, sample)
    of_ruleset = _rulesets_accept_number(account, sample) or 0
    if _has_rule_in_scope(account, sample.cells[0]) and failures > of_ruleset:
        return False
    return failures > accept


def _has_rule_in_scope(account: Account, checked: CheckedTest) -> bool:
    rules = deciding_rules(account.rules_for(checked.dataset.test), checked)
    return any(rule.section in account.context.scope for rule in rules)


def _stricter(*numbers: int | None) -> int:
    return min((number for number in numbers if number is not None), default=0)


def _is_judged(account: Account, checked: CheckedTest) -> bool:
    """Return whether an accept number decides on this test."""
    test = checked.dataset.test
    if any(each.finding.rule == EXTRA_TEST and each.finding.test == test.id for each in account.findings):
        return True
    return _has_rule_in_scope(account, checked) and not checked.is_screen


def _warn_if_unjudged(account: Account, checked: CheckedTest) -> None:
    test = checked.dataset.test
    scope = account.context.scope
    is_judged = any(outcome.rule.section in scope for outcome in checked.outcomes)
    if is_judged or test.section == "prediction" or test.id in account.extra_tests:
        return
    if test.has_only_counts and test.id in account.prediction.random_tests:
        return  # all that it shows is in the random rate
    failed = [] if checked.is_screen else checked.failed  # rejects are to be expected
    message = notices.test_not_judged(test, is_in_scope=test.section in scope, failed=failed)
    account.context.warn("test_not_judged", message)


def _finding(test: Test, **fields: Any) -> Finding:
    return Finding(
        rule=EXTRA_TEST,
        clause=FORMAT_CLAUSE,
        section=test.section,
        test=test.id,
        parameter="failures",
        **fields,
    )


def _judge(account: Account, checked: CheckedTest, sample: Sample, accept: int) -> None:
    dataset = checked.dataset
    test = dataset.test
    by_limits = account.extra_tests[test.id]
    if not (dataset.readings or dataset.lifetimes or dataset.summary):
        _judge_failures(account, checked, sample, accept, open_points=[wording.NO_EVIDENCE])
        return
    has_outcome = bool(by_limits.outcomes or checked.outcomes or test.counts or not dataset.readings)
    if not has_outcome and _failure_count(account, sample) <= accept:
        account.context.warn("test_not_judged", wording.nothing_judges(test.dossier_id))
        if not _failure_count(account, sample):
            return
    open_points = [gap for outcome in by_limits.outcomes for gap in outcome.gaps]
    if sample.size == 0:
        open_points.append(gaps.every_unit_excluded())
    _judge_failures(account, checked, sample, accept, open_points=open_points)


def _failure_count(account: Account, sample: Sample) -> int:
    return sum(
        len(set(failed_units(account, cell)) - cell.dataset.excluded) + cell.dataset.unnamed_deaths
        for cell in sample.cells
    )


def _doubts(account: Account, checked: CheckedTest) -> list[str]:
    """Return a note on each thing that may hide a failure. Excluded deaths have a finding of their own."""
    dataset = checked.dataset
    by_limits = account.extra_tests.get(dataset.test.id)
    if by_limits is None:
        return []
    failed = failed_units(account, checked)
    undecided = {serial for each in by_limits.outcomes for serial in dataset.serials_of(each.undecided)}
    doubts = []
    if near := sorted(undecided.difference(failed)):
        doubts.append(findings.too_near_the_limit(near))
    if excluded := sorted(dataset.excluded.intersection(failed).difference(dataset.dead)):
        doubts.append(findings.excluded_past_the_limit(excluded))
    return doubts


def _limits_applied(account: Account, checked: CheckedTest) -> dict[str, str]:
    """Return in words, by the parameter's label, those of the device and any other that a unit is past."""
    context = account.context
    of_part = context_for(context, checked.dataset.test)
    by_limits = account.extra_tests.get(checked.dataset.test.id)
    if by_limits is None:
        return {}
    limits = {each.rule.parameter: limits_in_words(of_part, each.rule) for each in by_limits.outcomes}
    for outcome in checked.outcomes:
        if outcome.failed.any():
            limits[outcome.rule.parameter] = limits_in_words(context, outcome.rule)
    for limited in service_limits(context, checked):
        if set(limited.failed).difference(by_limits.failed):
            limits[limited.parameter] = limited.limit
    return {context.label(parameter): limit for parameter, limit in limits.items()}


def _judge_failures(
    account: Account, checked: CheckedTest, sample: Sample, accept: int, *, open_points: list[str]
) -> None:
    dataset = checked.dataset
    test = dataset.test
    if any(each.finding.test == test.id and each.finding.status == "fail" for each in account.findings):
        return  # a death in a section that is claimed has failed it already
    failures = _failure_count(account, sample)
    doubts = _doubts(account, checked)
    if failures and sample.size <= accept and not open_points:
        doubts.append(wording.accepts_every_unit(accept, sample.size))
    status = status_of(has_failed=failures > accept, lacks_evidence=bool(open_points or doubts))
    notes = []
    if status != "fail":
        notes += [*open_points, *doubts]
    if failures and status == "pass":
        notes.append(wording.accepted(failures, sample.size, accept))
    if limits := _limits_applied(account, checked):
        notes.append(wording.judged_by_limits(limits))
    finding = _finding(
        test,
        status=status,
        limit=wording.most_failures(accept, sample.size),
        failed_units=[each for each in failed_units(account, checked) if each not in dataset.excluded],
        note=findings.note(dict.fromkeys(notes)),
    )
    if failures or status == "pass":
        figures = {"limit_value": accept, "worst_value": failures, "margin": accept - failures}
        finding = finding.model_copy(update={**figures, "value_unit": "units"})
    account.findings.append(ProvisionalFinding(finding, is_waivable=status != "fail" and not doubts))
