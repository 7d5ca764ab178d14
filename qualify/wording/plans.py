"""What a qualification plan asks for, and where a dossier falls short: lots, sequences and reuse."""

from collections.abc import Iterable, Mapping

from qualify.errors import listed
from qualify.schema.ruleset.rules import LotsRule, NoReuseRule, SequenceRule
from qualify.wording.names import words

_MOST_NAMED = 40

# What the rules ask for


def _counted(count: int, noun: str) -> str:
    if count == 1:
        return f"1 {noun}"
    return f"{count} {noun}s"


def least_lots(rule: LotsRule) -> str:
    if rule.min_lots == 1 and rule.min_units == 1:
        return "the test is run"
    return f"≥ {_counted(rule.min_lots, 'lot')} of {_counted(rule.min_units, 'unit')}"


def lots_limits(rule: LotsRule) -> str:
    parts = [least_lots(rule)]
    if rule.covers:
        parts.append(f"as many units as {', '.join(rule.covers)} together")
    if rule.or_tests:
        parts.append(f"or a {' or '.join(rule.or_tests)} test that meets these conditions too")
    if rule.other_parts == "refused":
        parts.append("of this part itself")
    if rule.method:
        parts.append(f"by {rule.method}")
    return "; ".join(parts)


def least_covered(units: int) -> str:
    return f"≥ {units} units: those of the other tests"


def sequence_limits(rule: SequenceRule) -> str:
    if rule.min_units is None:
        return f"on units that went through {words(rule.after)}"
    return f"≥ {_counted(rule.min_units, 'unit')} go on to {words(rule.before)}"


def no_reuse() -> str:
    return "its units are not used again"


def reuse_limits(rule: NoReuseRule) -> str:
    if not rule.may_follow:
        return no_reuse()
    return f"{no_reuse()}, but in {', '.join(rule.may_follow)}"


# Lots


def no_test(rule_id: str, kind: str, title: str | None, unstated_traits: list[str]) -> str:
    name = f"{kind} test ({title})" if title else f"{kind} test"
    if not unstated_traits:
        return f"There is no {name}. Add it, or waive the rule {rule_id} with a reason."
    traits = " or ".join(f"device.traits.{trait}" for trait in unstated_traits)
    return f"There is no {name}. Add it, or state that {traits} is false."


def units_by_lot(units: Mapping[str, int], test_ids: list[str]) -> str:
    lots = listed([f"{count} of lot {lot}" for lot, count in units.items()])
    if len(test_ids) > 1:
        return f"Tests {listed(test_ids)} together have {lots}."
    return f"It has {lots}."


def lots_not_given(units: int) -> str:
    return (
        f"No lot is given for {_counted(units, 'unit')}. Give counts by lot, a lot column, or the test's lot."
    )


MAY_BE_ONE_RUN = (
    "They have the same number of a lot at one stress, and may be one run that is counted twice. "
    "If they are not, give each its start, or enter them as one test."
)


def further_test(test_id: str, kind: str) -> str:
    return (
        f"Test {test_id} does not meet the conditions of {words(kind)}, so it gives none of the lots. "
        "Its failures count all the same."
    )


def serves_as(kind: str) -> str:
    return f"It meets the conditions of {kind} too, and serves as that test."


def other_parts_do_not_count(test_ids: list[str]) -> str:
    return f"The units of {listed(test_ids)} are of another part, and do not count."


def nothing_judges_readings() -> str:
    return "No limit judges its readings. Set device.limits for them, or give counts in their place."


def setting_not_set(condition: str) -> str:
    return f"Set the test's settings.{condition}."


def by_counts(units: int, failures: int) -> str:
    return f"By counts: {failures} of {units} failed."


# Sequences and reuse


def source_not_given(kind: str) -> str:
    return f"Set units_from to the {kind} test that its units went through."


def follower_not_given(kind: str, test_id: str) -> str:
    return f"No {kind} test has its units. Add {test_id} to the units_from of one."


def not_in_source(serials: list[str], source_ids: list[str]) -> str:
    return f"Not in {listed(source_ids)}: {listed(serials)}."


def more_than_source(taken: int, available: int, lot: str | None, source_ids: list[str]) -> str:
    units = _counted(taken, "unit")
    if lot is not None:
        units += f" of lot {lot}"
    return f"The tests after {listed(source_ids)} take {units} from it, and it has {available}."


def out_of_order(earlier_id: str, later_id: str) -> str:
    return f"By their dates or units_from, {later_id} came before {earlier_id} had ended."


def shared_among(follower_id: str, units: int, kinds: int) -> str:
    return f"Test {follower_id} has {_counted(units, 'unit')} for {kinds} kinds of test."


def reused(test_id: str, serials: list[str]) -> str:
    if not serials:
        return f"Test {test_id} takes its units from this destructive test."
    return f"Also in test {test_id}: {listed(serials)}. If those are other units, give them other serials."


# What is not asked


def _words(names: Iterable[str]) -> str:
    return listed([words(name) for name in names], _MOST_NAMED)


def lifted_by_traits(traits: list[str]) -> str:
    return f"No test is required for the traits that the device is stated to lack: {_words(traits)}."


def judged_though_not_required(kinds: list[str]) -> str:
    return (
        f"These tests are not required, but must meet their rules since they were run: {_words(kinds)}. "
        "Give a test with conditions of your own the kind other."
    )


def not_stated_or_judged(names: list[str]) -> str:
    return f"Not stated, and so not checked against the ruleset: {_words(names)}."
