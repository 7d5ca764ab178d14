"""Corrections for hours that were not run, or not at the stress of use."""

from qualify.engine.evidence.dataset import Dataset
from qualify.engine.evidence.drive import duty_credit
from qualify.engine.evidence.hours import Reason, hours_of
from qualify.engine.evidence.severity import harsher_stresses
from qualify.engine.prediction.wear_out import Mechanism
from qualify.signing.earlier.correction import Correction, Recomputed
from qualify.signing.earlier.corrections.held import HELD, JUDGEMENTS, has_finding

_RANDOM_RATE = ("random", "failure_rates.total_fit", *JUDGEMENTS)
_WEAR_OUT = ("wear_out", "failure_rates", "service_life", *JUDGEMENTS)


def _datasets(recomputed: Recomputed) -> list[Dataset]:
    return [each.dataset for each in recomputed.today.tests] if recomputed.today else []


def _mechanisms(recomputed: Recomputed) -> list[Mechanism]:
    return recomputed.today.prediction.mechanisms if recomputed.today else []


def _random_rate_loses_hours(recomputed: Recomputed, *reasons: Reason) -> bool:
    counted = recomputed.today.prediction.random_tests if recomputed.today else set()
    datasets = [each for each in _datasets(recomputed) if each.test.id in counted]
    return any(hours_of(each).set_aside_h.keys() & reasons for each in datasets)


def _has_data_twice(recomputed: Recomputed) -> bool:
    for dataset in _datasets(recomputed):
        if any(repeat.overlap for repeat in dataset.repeats):
            return True
        if dataset.repeated_rows is not None and dataset.repeated_rows.any():
            return True
    return False


def _has_hours_not_run(recomputed: Recomputed) -> bool:
    if has_finding("hours")(recomputed):
        return True
    reasons: list[Reason] = ["no_data", "after_the_end", "before_joining", "impossible", "unpowered"]
    return _random_rate_loses_hours(recomputed, *reasons)


def _has_lives_not_run(recomputed: Recomputed) -> bool:
    for mechanism in _mechanisms(recomputed):
        for dataset in mechanism.specification.datasets:
            if dataset.late_deaths:
                return True
            # Where the stress is as the dossier states it, the fit is as it was.
            stresses = [dataset.stresses[cell] for cell in dataset.cells.unpowered]
            if any(stress not in mechanism.evidence.cells for stress in stresses):
                return True
    return False


def _is_harsher_for_random_rate(recomputed: Recomputed) -> bool:
    return _random_rate_loses_hours(recomputed, "milder_than_use")


def _is_harsher_for_wear_out(recomputed: Recomputed) -> bool:
    if recomputed.today is None or recomputed.today.context.dossier.use is None:
        return False
    device = recomputed.today.context.dossier.device
    use_parts = [stress for _, stress in recomputed.today.context.dossier.use.parts]
    for mechanism, reported in zip(_mechanisms(recomputed), recomputed.reported.wear_out, strict=False):
        cells = mechanism.evidence.cells
        if mechanism.fit is None and any(harsher_stresses(cell, use_parts, device, ()) for cell in cells):
            return True
        # A current now stands for the power of its own test, whatever the other tests state.
        has_more_power = any(
            (part.power_w or 0.0) > cell.power_w for part in use_parts for cell in cells if cell.power_w
        )
        if mechanism.fit and reported.median_life_h is None and has_more_power:
            return True
        # The drive that a field test states was replaced by that of use.
        in_service = [
            each.test for each in mechanism.specification.datasets if each.test.traits.runs_in_service
        ]
        if any(test.stress.model_fields_set and test.stress.temperature_c is None for test in in_service):
            return True
    return False


def _has_pulsed_field_hours(recomputed: Recomputed) -> bool:
    if recomputed.today is None:
        return False
    use = recomputed.today.context.dossier.use
    counted = [
        each for each in _datasets(recomputed) if each.test.id in recomputed.today.prediction.random_tests
    ]
    stresses = [stress for each in counted if each.test.traits.runs_in_service for stress in each.stresses]
    return any(stress.temperature_c is None and duty_credit(stress, use) < 1 for stress in stresses)


def _has_test_that_did_not_lase(recomputed: Recomputed) -> bool:
    findings = recomputed.today.result.findings if recomputed.today else []
    return any(each.rule == "stress" and each.parameter == "current" for each in findings)


CORRECTIONS = [
    Correction(
        id="same-data-twice",
        version="1.1.0",
        about="Data of the same units that stood in two tests, or twice in one, were counted twice.",
        advice="Do not rely on the report's rates and lives. Ask for a new report.",
        touches=(*_RANDOM_RATE, *_WEAR_OUT, "tests.units", "tests.failures"),
        applies=_has_data_twice,
    ),
    Correction(
        id="hours-not-run",
        version="1.1.0",
        about=(
            "Hours were credited that the data do not show to have run under power, or a contradiction "
            "about how long a test ran was passed over."
        ),
        advice="Do not rely on the report's random and total rates, or on its verdict. Ask for a new report.",
        touches=_RANDOM_RATE,
        applies=_has_hours_not_run,
    ),
    Correction(
        id="lives-not-run",
        version="1.1.0",
        about="A wear-out life rested on a test with no drive, or on a failure after the end of its test.",
        advice="Do not rely on the report's wear-out figures. Ask for a new report.",
        touches=_WEAR_OUT,
        applies=_has_lives_not_run,
    ),
    Correction(
        id="harsher-use-random",
        version="1.1.0",
        about="The random rate counted hours at less current, power, bias or humidity than in use.",
        advice="Do not rely on the report's random and total rates. Ask for tests at the stress of use.",
        touches=_RANDOM_RATE,
        applies=_is_harsher_for_random_rate,
    ),
    Correction(
        id="harsher-use-wear-out",
        version="1.1.0",
        about="For a wear-out life, a use that is harsher than the tests was not always recognised or held.",
        advice="Do not rely on the report's wear-out figures. Ask for a new report.",
        touches=_WEAR_OUT,
        applies=_is_harsher_for_wear_out,
    ),
    Correction(
        id="pulsed-field-hours",
        version="1.1.0",
        about="Field hours with no temperature counted in full, even at a lower duty cycle than in use.",
        advice="Do not rely on the report's random and total rates. Ask for a new report.",
        touches=_RANDOM_RATE,
        applies=_has_pulsed_field_hours,
    ),
    Correction(
        id="below-threshold",
        version="1.1.0",
        about="A test counted as powered at a current that is too small for the laser to lase.",
        advice="Do not rely on the report's verdict, lives and rates. Ask for the current of that test.",
        touches=HELD,
        applies=_has_test_that_did_not_lase,
    ),
    Correction(
        id="copied-readings",
        version="1.1.0",
        about="Units whose readings are copies of another unit's were counted as units of their own.",
        advice="Ask for the original data, and for a new report without the copies.",
        touches=HELD,
        applies=has_finding("copies"),
    ),
]
