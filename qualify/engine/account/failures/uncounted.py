"""Failures that neither a wear-out mechanism nor the random rate has taken in."""

import numpy as np

from qualify.engine.account.failures.first_failure import worn_out_first
from qualify.engine.account.judged import passed
from qualify.engine.account.ledger import ALL_FIGURES, RANDOM_FIGURES, WEAR_OUT_FIGURES, Account
from qualify.engine.account.unmodelled import Unmodelled
from qualify.engine.checks.fixes import (
    ADD_MECHANISM,
    CORRECT_DATA,
    LIST_FAILURES,
    in_dossier,
    in_mechanism,
    in_test,
)
from qualify.engine.evidence.dataset import Dataset
from qualify.engine.evidence.repeats.once import failures_counted_once
from qualify.schema.dossier.prediction import Metric
from qualify.schema.records import WEAR_OUT
from qualify.wording.account import failures as wording

_MOST_UNITS = 0.5
"""If more than this share of a test died, a wear-out life that leaves them out means nothing either."""


def enter(account: Account) -> None:
    for unmodelled in account.unmodelled:
        _enter_units_past_a_limit(account, unmodelled)
    for checked in account.aged_tests:
        _enter_lives_that_ended_in_the_test(account, checked.dataset)
        _enter_deaths_without_a_life(account, checked.dataset)
        _enter_deaths_without_a_rate(account, checked.dataset)


def _has_passed(account: Account, figures: tuple[Metric, ...]) -> bool:
    return any(each.metric in figures for each in passed(account.context, account.prediction))


def _enter_units_past_a_limit(account: Account, unmodelled: Unmodelled) -> None:
    readings = unmodelled.readings
    dataset = readings.dataset
    test = dataset.test
    if not readings.failed or unmodelled.is_in_its_fit:  # a fit gives those a life, and the screen checks it
        return
    counted = {*dataset.deaths, *worn_out_first(readings, account.prediction.mechanisms)}
    failed = [serial for serial in readings.failed if serial not in counted]
    if not failed:
        return
    label = account.context.label(readings.parameter)
    account.add_failed_units(test, failed)
    account.set_aside(
        test, "failures", len(failed), wording.past_limit_and_in_no_figure(label, readings.limit)
    )
    is_judged_by_a_rule = test.section != "prediction" and test.section in account.context.scope
    if is_judged_by_a_rule and not _has_passed(account, ALL_FIGURES):
        return
    account.hold(
        "failures",
        test,
        wording.past_limit(
            label, readings.parameter, readings.limit, failed, mechanism=unmodelled.entry_to_join
        ),
        figures=ALL_FIGURES,
        parameter=readings.parameter,
        units=failed,
        # A test that gives no figure any hours may be set aside whole, as an overstress say.
        is_waivable=test.id not in account.prediction.tests,
        fixes=[ADD_MECHANISM, LIST_FAILURES, CORRECT_DATA],
    )


def _enter_lives_that_ended_in_the_test(account: Account, dataset: Dataset) -> None:
    """A life that is shorter than its test is no projection: the unit was measured at its end of life."""
    test = dataset.test
    table = dataset.lifetimes
    if not (table and test.extrapolated and test.duration_h) or test.id in account.prediction.wear_out_tests:
        return
    is_listed = np.array([serial in dataset.deaths for serial in table.serials])
    has_ended = table.failed & (table.life_h <= test.duration_h) & dataset.included_rows & ~is_listed
    failures = int(table.count[has_ended].sum())
    if not failures:
        return
    note = wording.ended_in_the_test(failures)
    account.set_aside(test, "failures", failures, note)
    is_waivable = test.id not in account.prediction.tests
    account.hold(
        "failures",
        test,
        f"{note} {wording.FIT_THEM}",
        figures=ALL_FIGURES,
        is_waivable=is_waivable,
        fixes=[in_mechanism("tests"), in_test("failures")],
    )


def _datasets(account: Account, test_ids: set[str]) -> list[Dataset]:
    return [each.dataset for each in account.tests if each.dataset.test.id in test_ids]


def _wear_out_deaths(account: Account, dataset: Dataset) -> int:
    """Units in service come back with no cause, so only those that are listed as worn out count there."""
    if not dataset.test.traits.runs_in_service:
        return failures_counted_once(dataset, _datasets(account, account.prediction.wear_out_tests)).other
    deaths = sum(
        each.kind == "wear_out" and each.unit not in dataset.excluded for each in dataset.deaths.values()
    )
    if dataset.lifetimes:
        deaths += int(dataset.lifetimes.count[dataset.rows_failed_in(WEAR_OUT)].sum())
    return deaths


def _enter_deaths_without_a_life(account: Account, dataset: Dataset) -> None:
    """A wear-out life must not be judged as if the wear-out failures in another test had not happened."""
    context = account.context
    test = dataset.test
    if not context.dossier.wear_out or test.id in account.prediction.wear_out_tests:
        return
    if test.traits.feeds_wear_out:
        context.assume(wording.not_used_for_wear_out(test.id))
    deaths = _wear_out_deaths(account, dataset)
    if not deaths:
        return
    note = wording.failures_not_fitted(test.id, deaths)
    context.warn("failures_not_fitted", note)
    judged = (*context.dossier.requirements, *context.dossier.claims)
    if any(each.metric in WEAR_OUT_FIGURES for each in judged):
        account.hold(
            "units-accounted",
            test,
            f"{note} {wording.FIT_THE_TEST}",
            figures=WEAR_OUT_FIGURES,
            fixes=[in_mechanism("tests")],
        )


def _is_fitted(account: Account, dataset: Dataset) -> bool:
    return any(each.fit and dataset in each.specification.datasets for each in account.prediction.mechanisms)


def _enter_deaths_without_a_rate(account: Account, dataset: Dataset) -> None:
    """Nor may a random rate be judged without the failures of a test left out, or of a fit that failed."""
    test = dataset.test
    prediction = account.prediction
    counts = failures_counted_once(dataset, _datasets(account, prediction.random_tests))
    unfitted = 0 if _is_fitted(account, dataset) else counts.other
    if test.id not in prediction.random_tests:
        uncounted = counts.random + unfitted
        note = wording.left_out_of_random_rate(uncounted)
        fix = wording.COUNT_THE_TEST
        fixes = [in_dossier("random", "tests")]
    elif test.id in prediction.wear_out_tests:
        uncounted = unfitted
        note = wording.given_to_a_fit_that_failed(uncounted)
        fix = wording.COUNT_THEM_AS_RANDOM
        fixes = [in_test("failures"), in_mechanism()]
    else:
        return
    if not uncounted or (prediction.random is None and not counts.random):
        return
    account.set_aside(test, "failures", uncounted, note)
    figures = RANDOM_FIGURES
    if counts.random > _MOST_UNITS * dataset.sample_size and test.id not in prediction.random_tests:
        figures = ALL_FIGURES
    if _has_passed(account, figures):
        account.hold("failures", test, f"{note} {fix}", figures=figures, fixes=fixes)
