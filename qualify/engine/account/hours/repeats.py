"""Data that stand in two tests, or twice in one."""

from qualify.engine.account.judged import fails_with_fewer_hours, wear_out_passes
from qualify.engine.account.ledger import RANDOM_FIGURES, WEAR_OUT_FIGURES, Account
from qualify.engine.checks.fixes import CORRECT_DATA, in_dossier, in_test
from qualify.engine.evidence.dataset import Dataset
from qualify.engine.evidence.hours import hours_by_stress
from qualify.engine.evidence.repeat import Repeat
from qualify.schema.dossier.prediction import Metric
from qualify.wording.account import hours as wording


def enter(account: Account) -> None:
    datasets = [checked.dataset for checked in account.tests]
    # If each doubtful test is the same as another, the hours are at worst this many times too many.
    times_too_many = 1 + sum(map(_is_in_doubt, datasets))
    for dataset in datasets:
        test = dataset.test
        if dataset.repeated_rows is not None and dataset.repeated_rows.any():
            account.context.warn("same_data_twice", wording.read_twice(test.id))
        repeats = list(dataset.repeats)
        if dataset.may_repeat_itself:
            repeats.append(Repeat(of_test=test.id, certainty="likely"))
        for repeat in repeats:
            _enter_repeat(account, dataset, repeat, times_too_many)


def _is_in_doubt(dataset: Dataset) -> bool:
    return dataset.may_repeat_itself or any(repeat.certainty == "likely" for repeat in dataset.repeats)


def _enter_repeat(account: Account, dataset: Dataset, repeat: Repeat, times_too_many: int) -> None:
    test = dataset.test
    prediction = account.prediction
    both = {test.id, repeat.of_test}
    are_counted = both <= prediction.random_tests
    are_fitted = any(both <= set(mechanism.result.tests) for mechanism in prediction.mechanisms)
    if repeat.is_continuation or not (are_counted or are_fitted):
        return
    fixes = [CORRECT_DATA, in_test(), in_test(test=repeat.of_test)]
    if repeat.certainty == "certain":
        account.context.warn("same_data_twice", wording.counted_once(repeat.of_test, test.id))
        if repeat.is_at_another_stress:
            note = wording.same_rows_at_two_stresses(repeat.of_test)
            account.hold("hours", test, note, figures=account.figures_resting_on(test), fixes=fixes)
        return
    if not are_fitted and not hours_by_stress(dataset).any():
        return
    account.context.warn("same_data_twice", wording.may_count_twice(repeat.of_test, test.id))
    figures: list[Metric] = []
    if are_fitted and wear_out_passes(account):
        figures += WEAR_OUT_FIGURES
    if are_counted and fails_with_fewer_hours(account, times_too_many):
        figures += RANDOM_FIGURES
    if figures and repeat.certainty == "likely":
        note = wording.likely_repeat(repeat.of_test, test.id, are_fitted=are_fitted)
        if not are_fitted:
            fixes.insert(0, in_dossier("random", "tests"))
        account.hold("hours", test, note, figures=list(dict.fromkeys(figures)), fixes=fixes)
