"""Rules that ask for a test, on so many lots of so many units."""

from collections import Counter

from qualify.engine.checks.conditions import condition_finding, is_let_off
from qualify.engine.checks.findings import ProvisionalFinding, finding_of, status_of
from qualify.engine.checks.outcomes import CheckedTest
from qualify.engine.context import Context
from qualify.engine.evidence.dataset import Dataset
from qualify.engine.evidence.units_by_lot import UnitsByLot, spelling_of, units_by_lot, units_that_may_repeat
from qualify.schema.result.result import Finding
from qualify.schema.ruleset.rules import ConditionRule, LotsRule, Rule
from qualify.wording import findings, gaps
from qualify.wording import plans as wording

_SUBJECT = "lots"


def _is_of_this_part(context: Context, dataset: Dataset) -> bool:
    return dataset.test.of is None or dataset.test.of.is_same_as(context.dossier.device)


def _conditions_missed(context: Context, kind: str, dataset: Dataset) -> list[str]:
    """Return the conditions of a kind that a test is not shown to meet."""
    missed = []
    for rule in context.ruleset.rules:
        if not isinstance(rule, ConditionRule) or kind not in rule.tests or not context.is_about_device(rule):
            continue
        is_unused = rule.applies == "if_used" and context.unset(rule.min, rule.max)
        if is_unused or is_let_off(context, rule, dataset):
            continue
        if condition_finding(context, rule, dataset).finding.status != "pass":
            missed.append(rule.condition)
    return missed


def _full_lots(rule: LotsRule, units: UnitsByLot) -> int:
    full_lots = sum(count >= rule.min_units for lot, count in units.items() if lot is not None)
    if rule.min_lots == 1 and units[None] >= rule.min_units:  # one lot needs no name
        return max(full_lots, 1)
    return full_lots


def _surely_has_its_lots(rule: LotsRule, datasets: list[Dataset]) -> bool:
    units = Counter({spelling_of(lot): count for lot, count in units_by_lot(datasets).items()})
    return _full_lots(rule, units - units_that_may_repeat(datasets)) >= rule.min_lots


def _counts_under(context: Context, rule: LotsRule, dataset: Dataset) -> bool:
    return rule.other_parts != "refused" or _is_of_this_part(context, dataset)


def further_tests(context: Context, kind: str, tests: list[CheckedTest], applicable: list[Rule]) -> set[str]:
    """Return the shorter or milder tests of a kind whose other tests have all the lots that are asked for.

    A test that misses a declared condition is never among them, since that may be a result, such as a Cpk.
    """
    of_kind = [each.dataset for each in tests if each.dataset.test.kind == kind]
    if len(of_kind) < 2:
        return set()
    plans = [rule for rule in applicable if isinstance(rule, LotsRule) and kind in rule.tests]
    if not plans:
        return set()
    missed = {each.test.id: _conditions_missed(context, kind, each) for each in of_kind}
    for plan in plans:
        full = [each for each in of_kind if not missed[each.test.id] and _counts_under(context, plan, each)]
        if not _surely_has_its_lots(plan, full):
            return set()
    declared = context.ruleset.conditions.keys()
    return {test_id for test_id, names in missed.items() if names and declared.isdisjoint(names)}


def _tests_that_serve(
    context: Context, rule: LotsRule, kind: str, tests: list[CheckedTest]
) -> list[CheckedTest]:
    own = [each for each in tests if each.dataset.test.kind == kind]
    if own:
        return own
    others = [each for each in tests if each.dataset.test.kind in rule.or_tests]
    return [each for each in others if not _conditions_missed(context, kind, each.dataset)]


def _absent(context: Context, rule: LotsRule, kind: str) -> Finding:
    declared = context.ruleset.kinds.get(kind)
    unstated = [trait for trait in rule.device_has if trait not in context.dossier.device.traits]
    return finding_of(
        rule,
        dataset=None,
        parameter=kind,
        status="not_evaluated",
        limit=wording.least_lots(rule),
        note=wording.no_test(rule.id, kind, declared.title if declared else None, unstated),
    )


def _what_it_lacks(checked: CheckedTest) -> list[str]:
    """Units count only if the dossier says how they fared."""
    dataset = checked.dataset
    if dataset.sample_size == 0:
        return [gaps.no_data()]
    if dataset.readings and not checked.outcomes and not dataset.test.counts:
        return [wording.nothing_judges_readings()]
    return []


def _most_full_lots(rule: LotsRule, named: dict[str, int], unnamed: int) -> int:
    """Return how many lots would be large enough, if the units with no lot fell as well as they could."""
    full_lots = 0
    for units in sorted(named.values(), reverse=True):
        lacking = max(rule.min_units - units, 0)
        if lacking <= unnamed:
            unnamed -= lacking
            full_lots += 1
    return full_lots + unnamed // rule.min_units


def _with_figures(finding: Finding, *, found: int, least: int, unit: str) -> Finding:
    figures = {"limit_value": float(least), "worst_value": float(found), "margin": float(found - least)}
    return finding.model_copy(update={**figures, "value_unit": unit})


def _judged(rule: LotsRule, checked: CheckedTest, counted: list[Dataset], notes: list[str]) -> Finding:
    units = units_by_lot(counted)
    test_ids = [each.test.id for each in counted]
    named = {lot: count for lot, count in units.items() if lot is not None}
    unnamed = units[None]
    full_lots = _full_lots(rule, units)
    missing = _what_it_lacks(checked)
    is_too_small = units.total() > 0 and _most_full_lots(rule, named, unnamed) < rule.min_lots
    is_open = full_lots < rule.min_lots and not is_too_small
    if is_open and unnamed:
        missing.append(wording.lots_not_given(unnamed))
    if full_lots >= rule.min_lots and not _surely_has_its_lots(rule, counted):
        missing.append(wording.MAY_BE_ONE_RUN)
    if named and (is_too_small or len(test_ids) > 1):
        notes = [wording.units_by_lot(named, test_ids), *notes]
    finding = finding_of(
        rule,
        checked.dataset,
        parameter=_SUBJECT,
        status=status_of(has_failed=is_too_small, lacks_evidence=is_open or bool(missing)),
        limit=wording.least_lots(rule),
        note=findings.note([*missing, *notes]),
    )
    if rule.min_lots > 1:
        return _with_figures(finding, found=full_lots, least=rule.min_lots, unit="lots")
    if rule.min_units > 1:
        return _with_figures(
            finding, found=max(units.values(), default=0), least=rule.min_units, unit="units"
        )
    return finding


def _coverage(
    context: Context, rule: LotsRule, checked: CheckedTest, units: int, tests: list[CheckedTest]
) -> Finding:
    own = [each.dataset for each in tests if _is_of_this_part(context, each.dataset)]
    least = units_by_lot([each for each in own if each.test.kind in rule.covers]).total()
    for kind in rule.covers:  # an interim report adds no units
        least -= units_that_may_repeat([each for each in own if each.test.kind == kind]).total()
    finding = finding_of(
        rule,
        checked.dataset,
        parameter="sample_size",
        status=status_of(has_failed=0 < units < least, lacks_evidence=units == 0),
        limit=wording.least_covered(least),
    )
    return _with_figures(finding, found=units, least=least, unit="units")


def _findings_of_kind(context: Context, rule: LotsRule, kind: str, tests: list[CheckedTest]) -> list[Finding]:
    serving = _tests_that_serve(context, rule, kind, tests)
    if not serving:
        if rule.applies == "if_tested" or context.traits_lacked_for(rule):
            return []
        return [_absent(context, rule, kind)]
    notes = []
    if serving[0].dataset.test.kind != kind:
        notes.append(wording.serves_as(kind))
    counted = [each.dataset for each in serving]
    if rule.other_parts == "refused":
        if others := [each.test.id for each in counted if not _is_of_this_part(context, each)]:
            notes.append(wording.other_parts_do_not_count(others))
        counted = [each for each in counted if _is_of_this_part(context, each)]
    found = [_judged(rule, checked, counted, notes) for checked in serving]
    if rule.covers:
        units = units_by_lot(counted).total()
        found += [_coverage(context, rule, checked, units, tests) for checked in serving]
    return found


def lots_findings(context: Context, rule: LotsRule, tests: list[CheckedTest]) -> list[ProvisionalFinding]:
    """Judge each of the rule's kinds. `tests` are all of the dossier's."""
    found = [each for kind in rule.tests for each in _findings_of_kind(context, rule, kind, tests)]
    return [ProvisionalFinding(finding) for finding in found]
