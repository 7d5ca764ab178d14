"""Contradictions about how long a test, or a unit in it, ran."""

import numpy as np

from qualify.engine.account.hours.judged import is_random_rate_judged
from qualify.engine.account.judged import wear_out_passes
from qualify.engine.account.ledger import RANDOM_FIGURES, Account
from qualify.engine.checks.fixes import CORRECT_DATA, in_test
from qualify.engine.evidence.belief import belief_in_hours, unit_hours
from qualify.engine.evidence.dataset import Dataset
from qualify.engine.evidence.deaths import deaths_before_good_readings
from qualify.engine.evidence.run_times import outlasts_its_projections
from qualify.schema.ruleset.rules import ConditionRule
from qualify.wording.account import hours as wording

_LEAST_SHARE_RUN = 0.9
"""Of the stated duration, as for the span of readings."""
_DURATION = in_test("duration")


def enter(account: Account, dataset: Dataset) -> None:
    _enter_duration(account, dataset)
    _enter_deaths(account, dataset)
    _enter_belief(account, dataset)


def _duration_rules(account: Account, dataset: Dataset) -> list[str]:
    """Return the rules in scope that judge this test by its duration."""
    context = account.context
    return [
        rule.id
        for rule in context.ruleset.rules
        if isinstance(rule, ConditionRule) and rule.condition == "duration"
        if rule.section in context.scope and dataset.test.kind in rule.tests
    ]


def _enter_duration(account: Account, dataset: Dataset) -> None:
    test = dataset.test
    duration_h = test.planned_h
    if duration_h is None:
        return
    figures = account.figures_resting_on(test)
    rules = _duration_rules(account, dataset)
    timeline = dataset.timeline
    if timeline.overruns:
        note = wording.readings_overrun(timeline.last - timeline.start, duration_h)
        account.hold("hours", test, note, figures=figures, rules=rules, fixes=[_DURATION])
    elif outlasts_its_projections(test, dataset.lifetimes):
        if rules or _is_in_a_judged_rate(account, dataset):
            note = wording.duration_outlasts_projections(duration_h)
            account.hold("hours", test, note, figures=figures, rules=rules, fixes=[_DURATION])
    elif rules and (ran_h := _survivors_h(dataset)) and ran_h < _LEAST_SHARE_RUN * duration_h:
        # The credited hours are right. Only the test's length rests on the duration.
        account.hold(
            "hours", test, wording.data_stop_short(ran_h, duration_h), rules=rules, fixes=[_DURATION]
        )


def _survivors_h(dataset: Dataset) -> float | None:
    """Return the longest that a summary's or a table's survivors can have run; None if there are none."""
    if summary := dataset.summary:
        survivors = summary.units - max(summary.random_failures, len(dataset.deaths))
        return summary.device_hours / survivors if survivors > 0 else None
    table = dataset.lifetimes
    if table is None or dataset.test.extrapolated or table.failed.all():
        return None
    return float(np.nan_to_num(table.life_h).max())


def _enter_deaths(account: Account, dataset: Dataset) -> None:
    test = dataset.test
    figures = account.figures_resting_on(test)
    if late := [serial for serial in dataset.late_deaths if serial not in dataset.excluded]:
        account.hold(
            "hours", test, wording.late_deaths(late), figures=figures, units=late, fixes=[in_test("failures")]
        )
    if test.id not in account.prediction.wear_out_tests:
        return  # there, too early a death only costs hours
    early = deaths_before_good_readings(test, dataset.readings)
    early = [serial for serial in early if serial not in dataset.excluded]
    # A random failure hides the unit's later drift from the fit. A wear-out failure is a life in it.
    if dataset.random_deaths.intersection(early) or (early and wear_out_passes(account)):
        account.hold(
            "hours",
            test,
            wording.good_after_death(early),
            figures=figures,
            units=early,
            fixes=[in_test("failures"), CORRECT_DATA],
        )


def _is_in_a_judged_rate(account: Account, dataset: Dataset) -> bool:
    return dataset.test.id in account.prediction.random_tests and is_random_rate_judged(account)


def _rests_on_survivors(account: Account, dataset: Dataset) -> bool:
    """Return whether a pass on wear-out takes the hours of this test's survivors as its evidence."""
    results = [each.result for each in account.prediction.mechanisms if dataset.test.id in each.result.tests]
    has_few_failures = any(
        each.is_distribution_free or each.is_spread_stated or each.early_failures for each in results
    )
    return has_few_failures and bool(wear_out_passes(account))


def _enter_belief(account: Account, dataset: Dataset) -> None:
    test = dataset.test
    belief = belief_in_hours(dataset)
    _, longest_h = unit_hours(dataset)
    are_lives = bool(test.lifetimes) and not test.extrapolated
    fixes = [CORRECT_DATA]
    if are_lives:
        fixes.insert(0, in_test("lifetimes", "extrapolated"))
    if belief == "impossible":
        note = wording.impossible_hours(longest_h, are_lives=are_lives)
        rules = _duration_rules(account, dataset)
        account.hold("hours", test, note, figures=account.figures_resting_on(test), rules=rules, fixes=fixes)
    elif belief == "doubtful" and _rests_on_survivors(account, dataset):
        note = wording.doubtful_hours(longest_h, are_lives=are_lives)
        account.hold("hours", test, note, figures=account.figures_resting_on(test), fixes=[_DURATION, *fixes])
    elif belief == "doubtful" and _is_in_a_judged_rate(account, dataset):
        note = wording.doubtful_hours(longest_h, are_lives=are_lives)
        account.hold("hours", test, note, figures=RANDOM_FIGURES, fixes=[_DURATION, *fixes])
