"""Use that is harsher than the tests in a stress with no term, or that they cannot be compared with."""

from collections import defaultdict

from qualify.engine.account.hours.judged import is_random_rate_judged
from qualify.engine.account.ledger import RANDOM_FIGURES, WEAR_OUT_FIGURES, Account
from qualify.engine.checks.fixes import MORE_TESTING, in_dossier, in_mechanism, in_test
from qualify.engine.evidence.dataset import Dataset
from qualify.engine.evidence.drive import is_driven_in_use, lacks_a_duty_cycle, states_drive
from qualify.engine.evidence.hours import hours_of
from qualify.engine.evidence.severity import harsher_stresses, unstated_stresses
from qualify.engine.prediction.acceleration.laws import CURRENT_EXPONENT, CURRENT_KEYS
from qualify.engine.prediction.evidence import needs_drive
from qualify.engine.prediction.wear_out import Mechanism
from qualify.schema.dossier.stress import Stress
from qualify.wording.account import hours as wording


def enter(account: Account) -> None:
    use = account.context.dossier.use
    if use is None:
        return
    use_parts = [stress for _, stress in use.parts]
    prediction = account.prediction
    datasets = [each.dataset for each in account.tests if each.dataset.test.id in prediction.tests]
    _enter_random_rate(account, [each for each in datasets if each.test.id in prediction.random_tests])
    for dataset in datasets:
        _enter_pulses(account, dataset, use_parts)
    for mechanism in prediction.mechanisms:
        if _lacks_a_current_term(account, mechanism, use_parts):
            note = wording.current_has_no_term(mechanism.specification.name)
            exponent = in_mechanism("current_exponent", mechanism=mechanism.specification.name)
            account.hold("stress", None, note, figures=WEAR_OUT_FIGURES, fixes=[exponent, MORE_TESTING])
        if _is_reported_without_drive(account, mechanism):
            note = wording.reported_without_drive(mechanism.specification.name)
            stress = in_mechanism("reported", "stress", mechanism=mechanism.specification.name)
            account.hold("hours", None, note, figures=WEAR_OUT_FIGURES, fixes=[stress])
    _assume_unstated_stresses(account, datasets, use_parts)


def _enter_random_rate(account: Account, counted: list[Dataset]) -> None:
    """Say why there is no rate. A dossier that asks only for a wear-out life does not need one."""
    hours = [hours_of(dataset) for dataset in counted]
    were_milder = any("milder_than_use" in each.set_aside_h for each in hours)
    if not were_milder or any(each.credited_h.any() for each in hours):
        return
    stresses = [stress for dataset in counted for stress in dataset.cells.harsher_in_use]
    note = wording.no_hours_at_stress_of_use(list(dict.fromkeys(stresses)))
    if is_random_rate_judged(account) or not account.prediction.mechanisms:
        in_use = [in_dossier("use", stress) for stress in stresses]
        account.hold("stress", None, note, figures=RANDOM_FIGURES, fixes=[*in_use, MORE_TESTING])
    else:
        account.context.warn("hours_unknown", note)


def _enter_pulses(account: Account, dataset: Dataset, use_parts: list[Stress]) -> None:
    """Only the time under drive counts. It is unknown with no duty cycle, unless use is pulsed alike."""
    if all(map(lacks_a_duty_cycle, use_parts)) or not any(map(lacks_a_duty_cycle, dataset.stresses)):
        return
    test = dataset.test
    if hours_of(dataset).credited_h.any() or test.id in account.prediction.wear_out_tests:
        account.hold(
            "hours",
            test,
            wording.NO_DUTY_CYCLE,
            figures=account.figures_resting_on(test),
            fixes=[in_test("stress", "duty_cycle")],
        )


def _lacks_a_current_term(account: Account, mechanism: Mechanism, use_parts: list[Stress]) -> bool:
    """One current cannot fix an exponent, which stops the fit before use is compared with the tests."""
    if mechanism.fit or mechanism.gap:
        return False
    specification = mechanism.specification
    is_stated = any(getattr(specification.entry, key) not in (None, "fit") for key in CURRENT_KEYS)
    if is_stated or account.context.default(CURRENT_EXPONENT.key, specification.mechanism):
        return False
    device = account.context.dossier.device
    harsher = [harsher_stresses(cell, use_parts, device, terms=()) for cell in mechanism.evidence.cells]
    return any(CURRENT_EXPONENT.stress_yaml_key in stresses for stresses in harsher)


def _is_reported_without_drive(account: Account, mechanism: Mechanism) -> bool:
    dossier = account.context.dossier
    reported = mechanism.specification.entry.reported
    if reported is None or mechanism.fit is None or not needs_drive(mechanism.specification):
        return False
    is_off = states_drive(reported.stress, dossier.device) is False
    return is_off and is_driven_in_use(dossier.use, dossier.device)


def _assume_unstated_stresses(account: Account, datasets: list[Dataset], use_parts: list[Stress]) -> None:
    cells_by_source = {}
    for dataset in datasets:
        ran_in_use = dataset.test.traits.runs_in_service and dataset.stresses[0].temperature_c is None
        if not ran_in_use and not dataset.cells.unpowered:
            cells_by_source[wording.of_test(dataset.test.id)] = dataset.stresses
    for mechanism in account.prediction.mechanisms:
        entry = mechanism.specification.entry
        if entry.reported and mechanism.fit:
            cells_by_source[wording.of_reported_figures(entry.name)] = [entry.reported.stress]

    device = account.context.dossier.device
    sources = defaultdict(list)
    for source, cells in cells_by_source.items():
        unstated = {stress for cell in cells for stress in unstated_stresses(cell, use_parts, device)}
        if unstated:
            sources[tuple(sorted(unstated))].append(source)
    for stresses, named in sources.items():
        account.context.assume(wording.taken_on_trust(stresses, named))
