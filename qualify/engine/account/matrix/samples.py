"""The dossier's tests, each with all of its cells and all the failures that were found in it."""

from collections.abc import Sequence

from qualify.engine.account.ledger import Account
from qualify.engine.checks.fixes import Fix
from qualify.engine.checks.outcomes import CheckedTest
from qualify.engine.checks.whole_sample import Sample
from qualify.schema.dossier.prediction import Metric
from qualify.wording.account import matrix as wording


def samples_of(account: Account) -> list[Sample]:
    cells: dict[str, list[CheckedTest]] = {}
    for checked in account.tests:
        cells.setdefault(checked.dataset.test.dossier_id, []).append(checked)
    return [Sample(each) for each in cells.values()]


def failed_units(account: Account, checked: CheckedTest) -> list[str]:
    """Return those that the rules or the account found failed, excluded or not."""
    return list(dict.fromkeys([*checked.failed, *account.failed_units[checked.dataset.test.id]]))


def figures_resting_on(account: Account, sample: Sample) -> list[Metric]:
    figures = (each for cell in sample.cells for each in account.figures_resting_on(cell.dataset.test))
    return list(dict.fromkeys(figures))


def contradict(
    account: Account,
    sample: Sample,
    rule: str,
    note: str,
    *,
    is_waivable: bool = True,
    fixes: Sequence[Fix] = (),
) -> None:
    """Hold the verdict for what is wrong with a test; or only warn, if nothing rests on that test."""
    test = sample.cells[0].dataset.test
    if account.bears_on_verdict(test):
        account.hold(
            rule,
            test,
            note,
            figures=figures_resting_on(account, sample),
            is_waivable=is_waivable,
            fixes=fixes,
        )
    else:
        account.context.warn("test_in_doubt", wording.of_test(test.dossier_id, note))
