"""Which of a ruleset's rules apply to the device, and which to each of its tests."""

from qualify.engine.checks.criteria import limit_values
from qualify.engine.context import Context
from qualify.engine.evidence.dataset import Dataset
from qualify.schema.ruleset import rules
from qualify.wording import notices


def _is_reading_rule_used(context: Context, rule: rules.ReadingRule, datasets: list[Dataset]) -> bool:
    if any(dataset.series(parameter) for dataset in datasets for parameter in rule.parameters):
        return True
    if rule.specification is not None and rule.parameter in context.dossier.device.limits:
        return True
    references = [value for value in limit_values(rule) if isinstance(value, rules.Reference)]
    return any(context.resolve(reference) is not None for reference in references)


def _is_used(context: Context, rule: rules.Rule, datasets: list[Dataset]) -> bool:
    """Return whether the dossier supplies a rule's limits, or these tests measure its parameter."""
    match rule:
        case rules.ReadingRule():
            return _is_reading_rule_used(context, rule, datasets)
        case rules.ConditionRule():
            return not context.unset(rule.min, rule.max)
        case rules.SampleRule():
            return not context.unset(rule.min_units)
        case rules.RejectsRule() | rules.SlowdownRule() | rules.IntervalRule():
            return not context.unset(rule.max)
        case _:
            return True


def _has_part_for(context: Context, rule: rules.Rule, datasets: list[Dataset]) -> bool:
    """Return whether the device has the part that a rule is about. If it does not say, the data decide."""
    device = context.dossier.device
    if rule.module_has is None or device.kind != "laser_module":
        return True
    has_part: bool | None = getattr(device, rule.module_has)
    if has_part is not None:
        return has_part
    if datasets and _is_used(context, rule, datasets):
        return True
    if rule.section in context.scope:
        context.assume(notices.module_part_not_stated(rule.module_has))
    return False


def _applies(context: Context, rule: rules.Rule, all_datasets: list[Dataset]) -> bool:
    if rule.devices is not None and context.dossier.device.kind not in rule.devices:
        return False
    if context.is_lifted(rule):
        return False
    datasets = [dataset for dataset in all_datasets if dataset.test.kind in rule.tests]
    if not _has_part_for(context, rule, datasets):
        return False
    match rule.applies:
        case "always":
            return True
        case "if_tested":
            return bool(datasets)
        case "if_used":
            return _is_used(context, rule, datasets)


def applicable_rules(context: Context, datasets: list[Dataset]) -> list[rules.Rule]:
    """Return the rules that apply to this dossier, whether or not their section is in its scope."""
    return [rule for rule in context.ruleset.rules if _applies(context, rule, datasets)]


def rule_for_device_limit(rule: rules.SpecificationRule, parameter: str) -> rules.ReadingRule:
    return rules.ReadingRule.model_construct(
        id=rule.id,
        section=rule.section,
        source=rule.source,
        tests=rule.tests,
        parameter=parameter,
        specification=(),
        applies="if_used",
    )


def reading_rules_for(
    context: Context, applicable: list[rules.Rule], dataset: Dataset
) -> list[rules.ReadingRule]:
    """Return a test's reading rules.

    Under a specification rule, one more is made for each measured limit of the device that they leave out.
    """
    of_test = [rule for rule in applicable if dataset.test.kind in rule.tests]
    reading_rules = [
        rule
        for rule in of_test
        if isinstance(rule, rules.ReadingRule)
        and (rule.applies != "if_used" or _is_used(context, rule, [dataset]))
    ]
    specification_rules = [rule for rule in of_test if isinstance(rule, rules.SpecificationRule)]
    if not specification_rules:
        return reading_rules
    covered = {name for rule in reading_rules if rule.specification is not None for name in rule.parameters}
    for parameter in context.dossier.device.limits:
        if parameter not in covered and dataset.series(parameter):
            reading_rules.append(rule_for_device_limit(specification_rules[0], parameter))
    return reading_rules
