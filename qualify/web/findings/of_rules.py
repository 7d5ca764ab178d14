"""Leads for the findings of a ruleset's rules."""

from collections.abc import Iterator
from typing import Any, assert_never

from pydantic import BaseModel

from qualify.engine.checks.fixes import CORRECT_DATA, EXCLUDE_UNITS, MORE_TESTING, Fix, in_dossier, in_test
from qualify.engine.checks.outcomes import CheckedTest
from qualify.schema.result.result import Finding
from qualify.schema.ruleset import rules
from qualify.web.findings.guide import ADD_DATA, Guide
from qualify.web.findings.leads import Advice, Lead, SheetLink
from qualify.web.findings.of_account import EXCLUDED_FAILURE, FAILURE_STANDS

_TEST_IS_MISSING = Advice("If no such test was run, this needs more testing.")
_MEASURE_AGAIN = Advice("A unit that is too near the limit has to be measured again, more exactly.")
_OPERATING_ENDS = {"operating_min": "min", "operating_max": "max"}


def _references_in(value: Any) -> Iterator[rules.Reference]:
    if isinstance(value, rules.Reference):
        yield value
    elif isinstance(value, BaseModel):
        yield from _references_in(tuple(dict(value).values()))
    elif isinstance(value, tuple):
        for each in value:
            yield from _references_in(each)


def _place_of(reference: rules.Reference) -> Fix:
    if reference.setting:
        return in_dossier("settings", reference.setting)
    if reference.rating:
        return in_dossier("device", "ratings", reference.rating)
    if reference.use:
        return in_dossier("use", reference.use)
    return in_dossier("device", *str(reference.device).split("."))


def _unset_values(guide: Guide, rule: rules.Rule) -> list[Fix]:
    return [_place_of(reference) for reference in guide.evaluation.context.unset(*_references_in(rule))]


def _unset_limits(guide: Guide, rule: rules.ReadingRule) -> list[Fix]:
    limits = guide.dossier.device.limits.get(rule.parameter)
    fixes = []
    for key in rule.specification or ():
        if key == "any" and limits is None:
            fixes.append(in_dossier("device", "limits", rule.parameter))
        elif key != "any" and getattr(limits, key, None) is None:
            fixes.append(in_dossier("device", "limits", rule.parameter, key))
    return fixes


def _unset_temperatures(guide: Guide, rule: rules.ReadingRule) -> list[Fix]:
    operating = guide.dossier.device.operating_temperature
    wanted = (*rule.measured_at_one_of, *rule.measured_at_each_of)
    ends = [end for name, end in _OPERATING_ENDS.items() if name in wanted]
    unset = [end for end in ends if getattr(operating, f"{end}_c") is None]
    return [in_dossier("device", "operating_temperature", end) for end in unset]


def _of_missing_test(guide: Guide, rule: rules.Rule) -> list[Lead]:
    """The rule is lifted for a device that is stated to lack one of its traits."""
    traits = [trait for trait in rule.device_has if trait not in guide.dossier.device.traits]
    fields = guide.leads([in_dossier("device", "traits", trait) for trait in traits])
    return [*fields, guide.new_item("tests", "Add a test"), _TEST_IS_MISSING]


def _checked(guide: Guide, finding: Finding) -> CheckedTest:
    return next(each for each in guide.evaluation.tests if each.dataset.test.id == finding.place)


def _of_readings(guide: Guide, finding: Finding) -> list[Lead]:
    if finding.status == "fail":
        return [*guide.leads([CORRECT_DATA], finding), FAILURE_STANDS]
    checked = _checked(guide, finding)
    dataset = checked.dataset
    outcomes = [each for each in checked.outcomes if each.rule.id == finding.rule]
    outcome = next((each for each in outcomes if finding.parameter in each.rule.parameters), outcomes[0])
    rule = outcome.rule
    leads = guide.leads(_unset_limits(guide, rule), finding)
    if finding.undecided_units:
        leads += guide.leads([CORRECT_DATA], finding)
        if rule.parameter in guide.dossier.uncertainty:
            leads += guide.leads([in_dossier("uncertainty", rule.parameter)])
        leads.append(_MEASURE_AGAIN)
    if ((outcome.failed | outcome.undecided) & ~dataset.included).any():
        leads += [*guide.leads([in_dossier("exclusions")]), EXCLUDED_FAILURE]
    if not outcome.gaps:
        return leads
    if not guide.tables_of(dataset.test.id):
        return [*leads, ADD_DATA]
    if not any(map(dataset.series, rule.parameters)):
        label = f"If test {finding.test} measured it, point to its column"
        return [*leads, SheetLink(label=label, test=finding.test, parameter=rule.parameter)]
    fixes = [*_unset_temperatures(guide, rule), CORRECT_DATA]
    if dataset.test.measured_at_c is None and (rule.measured_at_one_of or rule.measured_at_each_of):
        fixes.insert(0, in_test("measured_at"))
    return leads + guide.leads(fixes, finding)


def _of_condition(guide: Guide, rule: rules.ConditionRule, finding: Finding) -> list[Lead]:
    fixes = [in_test("stress", rule.condition)]
    if rule.condition in guide.evaluation.context.ruleset.conditions:
        fixes = [in_test("settings", rule.condition)]
    elif rule.condition in ("duration", "cycles"):
        fixes = [in_test(rule.condition)]
        if guide.tables_of(str(finding.test)):
            fixes.append(CORRECT_DATA)
        if isinstance(rule, rules.FloorRule) and rule.condition == "duration":
            fixes = fixes[-1:]  # a floor goes by the hours that were read, whatever is stated
    if finding.margin is not None and finding.margin < 0:
        fixes.append(MORE_TESTING)
    return guide.leads(fixes, finding)


def _of_sample(guide: Guide, finding: Finding, is_waivable: bool) -> list[Lead]:
    leads = guide.leads([CORRECT_DATA], finding)
    if not is_waivable:
        return [*leads, FAILURE_STANDS]
    if finding.margin is not None and finding.margin < 0:
        leads += guide.leads([MORE_TESTING])
    return leads


def _of_screen(guide: Guide, finding: Finding) -> list[Lead]:
    leads = guide.leads([CORRECT_DATA], finding)
    if finding.status == "fail":
        leads.append(FAILURE_STANDS)
    return leads


def _of_rejects_tested(guide: Guide, rule: rules.NoRejectsRule, finding: Finding) -> list[Lead]:
    if finding.failed_units:
        return guide.leads([CORRECT_DATA, EXCLUDE_UNITS], finding)
    screens = [each for each in guide.evaluation.tests if each.dataset.test.kind in rule.screens]
    fixes = [Fix("data", name=screen.dataset.test.id) for screen in screens]
    for outcome in (outcome for screen in screens for outcome in screen.outcomes):
        fixes += _unset_values(guide, outcome.rule) + _unset_limits(guide, outcome.rule)
    return guide.leads(fixes)


def _of_dates(guide: Guide, rule: rules.IntervalRule) -> list[Lead]:
    tests = [test.id for test in guide.dossier.tests if test.kind in rule.tests]
    return guide.leads([*(in_test("date", test=test) for test in tests), in_dossier("document", "date")])


def _of_sequence(guide: Guide, rule: rules.SequenceRule, finding: Finding) -> list[Lead]:
    others = [test.id for test in guide.dossier.tests if test.kind == (rule.after or rule.before)]
    if not others:
        return _of_missing_test(guide, rule)
    fixes = [in_test("units_from")]
    if rule.before:
        fixes = [in_test("units_from", test=test) for test in others]
    return guide.leads([*fixes, MORE_TESTING], finding)


def _of_reuse(guide: Guide, finding: Finding) -> list[Lead]:
    later = [test.id for test in guide.dossier.tests if finding.test in test.units_from]
    fixes = [in_test("units_from", test=test) for test in later] or [CORRECT_DATA]
    return guide.leads([*fixes, MORE_TESTING], finding)


def _of_kind_of_rule(guide: Guide, rule: rules.Rule, finding: Finding, is_waivable: bool) -> list[Lead]:
    match rule:
        case rules.ReadingRule() | rules.SpecificationRule():
            return _of_readings(guide, finding)
        case rules.ConditionRule():
            return _of_condition(guide, rule, finding)
        case rules.SampleRule():
            return _of_sample(guide, finding, is_waivable)
        case rules.RejectsRule() | rules.SlowdownRule():
            return _of_screen(guide, finding)
        case rules.NoRejectsRule():
            return _of_rejects_tested(guide, rule, finding)
        case rules.IntervalRule():
            return _of_dates(guide, rule)
        case rules.LotsRule():
            key = "counts" if _checked(guide, finding).dataset.test.counts else "lot"
            return guide.leads([in_test(key), MORE_TESTING], finding)
        case rules.SequenceRule():
            return _of_sequence(guide, rule, finding)
        case rules.NoReuseRule():
            return _of_reuse(guide, finding)
        case _:
            assert_never(rule)


def leads_of_rule(guide: Guide, rule: rules.Rule, finding: Finding, *, is_waivable: bool) -> list[Lead]:
    is_tested = any(test.kind in rule.tests for test in guide.dossier.tests)
    if finding.test is None and not (is_tested and isinstance(rule, rules.IntervalRule)):
        return _of_missing_test(guide, rule)
    unset = guide.leads(_unset_values(guide, rule), finding)
    return unset + _of_kind_of_rule(guide, rule, finding, is_waivable)
