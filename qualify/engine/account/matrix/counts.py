"""Counts that the test's other data contradict, and failures of which only the number is known."""

from collections import Counter

from qualify.engine.account.judged import wear_out_passes
from qualify.engine.account.ledger import WEAR_OUT_FIGURES, Account
from qualify.engine.account.lots import lots_in_data
from qualify.engine.account.matrix.samples import contradict, failed_units, samples_of
from qualify.engine.checks.whole_sample import Sample
from qualify.engine.evidence.counts import counted_lots
from qualify.wording.account import matrix as wording


def enter(account: Account) -> None:
    for sample in samples_of(account):
        test = sample.cells[0].dataset.test
        if test.counts and not test.has_only_counts and (note := _disagreement(account, sample)):
            contradict(account, sample, "counts", note, is_waivable=False)
    for checked in account.aged_tests:
        dataset = checked.dataset
        if dataset.test.has_only_counts:
            _enter_counted_life_test(account, Sample([checked]))


def _disagreement(account: Account, sample: Sample) -> str | None:
    """Excluded units may be counted or not. So may units that wore out, which broke no rule."""
    test = sample.cells[0].dataset.test
    datasets = [cell.dataset for cell in sample.cells]
    excluded = sum(len(each.all_serials & each.excluded) for each in datasets)
    if not sample.size <= test.counted_units <= sample.size + excluded:
        return wording.other_units_counted(test.counted_units, sample.size)

    least = most = 0
    for cell in sample.cells:
        failed = set(failed_units(account, cell))
        worn_out = account.prediction.worn_out.get(cell.dataset.test.id, set())
        least += len(failed - cell.dataset.excluded) + cell.dataset.unnamed_deaths
        most += len(failed | worn_out) + cell.dataset.unnamed_deaths
    if test.counted_failures > most:
        return wording.more_failures_counted(test.counted_failures, most)
    if test.counted_failures < least:
        return wording.fewer_failures_counted(test.counted_failures, least)
    return _disagreement_on_lots(sample, excluded)


def _disagreement_on_lots(sample: Sample, excluded: int) -> str | None:
    counted = {lot.lot: lot.units for lot in counted_lots(sample.cells[0].dataset.test)}
    in_data: Counter[str] = Counter()
    for cell in sample.cells:
        in_data.update({lot.lot: lot.units for lot in lots_in_data(cell)})
    if not counted or not in_data:
        return None
    differing = [
        lot for lot in sorted({*counted, *in_data}) if not 0 <= counted.get(lot, 0) - in_data[lot] <= excluded
    ]
    if differing:
        return wording.other_lots_counted(differing)
    return None


def _enter_counted_life_test(account: Account, sample: Sample) -> None:
    """A failure of no stated kind is in the random rate. It may have been wear-out all the same."""
    context = account.context
    dataset = sample.cells[0].dataset
    test = dataset.test
    failures = dataset.unnamed_deaths
    if not failures:
        return
    if test.id in account.prediction.random_tests:
        context.assume(wording.counted_failures_taken_as_random(test.id, failures))
    if not context.dossier.wear_out or test.traits.runs_in_service:
        return  # units in service come back with no cause
    note = wording.may_have_worn_out(failures)
    if wear_out_passes(account):
        account.hold("counts", test, note, figures=WEAR_OUT_FIGURES, is_waivable=False)
    else:
        context.warn("failures_not_fitted", wording.of_test(test.id, note))
