"""An analysis must be of a failure that the test's data show, or that failure would count nowhere."""

from qualify.engine.account.ledger import Account
from qualify.engine.account.matrix.samples import contradict, failed_units, samples_of
from qualify.engine.checks.fixes import in_test
from qualify.engine.checks.whole_sample import Sample
from qualify.wording.account import matrix as wording


def enter(account: Account) -> None:
    for sample in samples_of(account):
        if sample.cells[0].dataset.test.analyses and (note := _disagreement(account, sample)):
            contradict(
                account,
                sample,
                "failures",
                note,
                is_waivable=False,
                fixes=[in_test("analyses"), in_test("failures")],
            )


def _disagreement(account: Account, sample: Sample) -> str | None:
    units = [each.unit for each in sample.cells[0].dataset.test.analyses]
    named: set[str] = set()
    failed: set[str] = set()
    for cell in sample.cells:
        named |= cell.dataset.all_serials
        failed.update(failed_units(account, cell), account.prediction.worn_out.get(cell.dataset.test.id, ()))
    if sound := sorted(named.intersection(units) - failed):
        return wording.analysed_but_not_failed(sound)
    of_counted = sum(unit not in named for unit in units)
    counted = sum(cell.dataset.unnamed_deaths for cell in sample.cells)
    if of_counted > counted:
        return wording.more_analyses_than_failures(of_counted, counted)
    return None
