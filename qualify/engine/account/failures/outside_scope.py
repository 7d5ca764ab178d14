"""Failures in a test that is there for the prediction, when the prediction is not claimed."""

from qualify.engine.account.ledger import Account
from qualify.engine.account.service_limits import service_limits
from qualify.engine.checks.fixes import in_dossier
from qualify.engine.checks.outcomes import CheckedTest
from qualify.wording import findings, notices
from qualify.wording.account import failures as wording


def enter(account: Account) -> None:
    """Calling a life test `accelerated` must not take its failures out of a claim on the life section."""
    scope = account.context.scope
    if "prediction" in scope or "life" not in scope:
        return
    for checked in account.tests:
        test = checked.dataset.test
        if test.section == "prediction" and test.id not in account.extra_tests:
            _enter_test(account, checked)


def _enter_test(account: Account, checked: CheckedTest) -> None:
    dataset = checked.dataset
    test = dataset.test
    entries = [each for each in account.context.dossier.wear_out if test.id in (each.tests or [test.id])]
    limits = service_limits(account.context, checked)
    past = list(dict.fromkeys(serial for each in limits for serial in each.failed))
    account.add_failed_units(test, past)
    # Failures are to be expected in service, and in a test that is declared to be run to wear out.
    are_expected = bool(entries) or test.traits.runs_in_service
    if failures := len({*past, *dataset.dead}) + dataset.unnamed_deaths:
        note = wording.failed_outside_scope(failures)
        account.set_aside(test, "failures", failures, note)
        if not are_expected:
            account.hold(
                "failures",
                test,
                f"{note} {wording.CLAIM_THE_PREDICTION}",
                units=past,
                fixes=[in_dossier("scope")],
            )
    # A unit whose data stop may have failed too.
    stopped = dict.fromkeys([*dataset.stopped_early, *sorted(dataset.may_be_dead)])
    vanished = [serial for serial in stopped if serial not in past]
    if vanished and not are_expected:
        account.context.warn("unit_unaccounted", notices.unit_unaccounted(test.id, vanished))
        account.hold("units-accounted", test, findings.units_unaccounted(vanished), units=vanished)
