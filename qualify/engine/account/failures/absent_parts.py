"""Readings of a cooler or a photodiode that the device is declared not to have."""

from contextlib import suppress

from qualify.engine.account.ledger import Account
from qualify.engine.checks.criteria import limits_in_words
from qualify.engine.checks.findings import ProvisionalFinding, finding_of
from qualify.engine.checks.fixes import CORRECT_DATA, in_dossier
from qualify.engine.checks.outcomes import CheckedTest
from qualify.engine.checks.parts import context_for
from qualify.engine.checks.reading_rules import apply_rule
from qualify.errors import InputError
from qualify.schema.ruleset.rules import ReadingRule
from qualify.wording.account import failures as wording


def enter(account: Account) -> None:
    for checked in account.tests:
        if checked.is_screen:
            continue  # it is there to find failures
        for rule in _rules_left_out(account, checked):
            with suppress(InputError):  # the limit and the readings are in different kinds of unit
                _judge(account, checked, rule)


def _rules_left_out(account: Account, checked: CheckedTest) -> list[ReadingRule]:
    """Return the rules on a part of a module that were not applied, though the test measured that part."""
    dataset = checked.dataset
    applied = {outcome.rule.id for outcome in checked.outcomes}
    return [
        rule
        for rule in account.context.ruleset.rules
        if rule.module_has
        and isinstance(rule, ReadingRule)
        and rule.id not in applied
        and rule.section in account.context.scope
        and dataset.test.kind in rule.tests
        and dataset.series(rule.parameter)
    ]


def _judge(account: Account, checked: CheckedTest, rule: ReadingRule) -> None:
    dataset = checked.dataset
    context = context_for(account.context, dataset.test)
    label = context.label(rule.parameter)
    failed = dataset.serials_of(apply_rule(context, dataset, rule).failed)
    if not failed:
        account.set_aside(dataset.test, "column", 1, wording.part_not_judged(label))
        return
    account.add_failed_units(dataset.test, failed)
    if context.dossier.device.kind != "laser_module":
        # A bare diode's cooler or photodiode may well be that of the test station.
        note = wording.failed_in_part_of_module(label, failed)
        account.hold(
            "failures",
            dataset.test,
            note,
            parameter=rule.parameter,
            units=failed,
            is_waivable=False,
            fixes=[in_dossier("device", "kind"), CORRECT_DATA],
        )
        return
    finding = finding_of(
        rule,
        dataset,
        parameter=rule.parameter,
        status="fail",
        limit=limits_in_words(context, rule),
        failed_units=failed,
        note=wording.failed_in_absent_part(str(rule.module_has)),
    )
    account.findings.append(ProvisionalFinding(finding, is_waivable=False))
