"""Saying which of a ruleset's demands a dossier escapes, by its traits or by what it leaves unstated."""

from qualify.engine.checks.conditions import is_let_off
from qualify.engine.checks.outcomes import CheckedTest
from qualify.engine.context import Context
from qualify.schema.ruleset.rules import ConditionRule, FloorRule, LotsRule, Rule
from qualify.wording import plans as wording


def _assume_traits(context: Context, rules: list[Rule]) -> None:
    traits = [trait for rule in rules for trait in context.traits_lacked_for(rule)]
    if traits:
        context.assume(wording.lifted_by_traits(list(dict.fromkeys(traits))))
    run = {test.kind for test in context.dossier.tests}
    excused = [rule for rule in rules if isinstance(rule, LotsRule) and context.traits_lacked_for(rule)]
    if kinds := [kind for rule in excused for kind in rule.tests if kind in run]:
        context.assume(wording.judged_though_not_required(list(dict.fromkeys(kinds))))


def _unchecked(context: Context, rule: ConditionRule, tests: list[CheckedTest]) -> list[str]:
    datasets = [each.dataset for each in tests if each.dataset.test.kind in rule.tests]
    if not datasets:
        return []
    if rule.applies == "if_used":
        return [each.rating for each in context.unset(rule.min, rule.max) if each.rating]
    if not isinstance(rule, FloorRule) and any(is_let_off(context, rule, each) for each in datasets):
        return [rule.condition]
    return []


def assume_what_is_not_asked(context: Context, tests: list[CheckedTest]) -> None:
    kind = context.dossier.device.kind
    scope = context.scope
    rules = [
        rule for rule in context.ruleset.rules if rule.section in scope and kind in (rule.devices or [kind])
    ]
    _assume_traits(context, rules)
    names = []
    for rule in rules:
        if isinstance(rule, ConditionRule) and not context.is_lifted(rule):
            names += _unchecked(context, rule, tests)
    if names:
        context.assume(wording.not_stated_or_judged(list(dict.fromkeys(names))))
