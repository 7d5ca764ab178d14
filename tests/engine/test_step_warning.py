"""The warning on a step test whose earlier steps do not predict the last."""

import pytest

from qualify.engine.prediction.models.step_checks import step_warnings
from qualify.schema.result.prediction import StepCheck
from tests.engine.step_designs import STEP_DESIGNS, Design, station_offsets


def codes(errors_percent):
    unknown = dict.fromkeys(StepCheck.model_fields)
    checks = [StepCheck(**unknown | {"unit": "U", "rate_error_percent": each}) for each in errors_percent]
    return [each.code for each in step_warnings("laser", checks, log_miss_by_chance=0.0)]


@pytest.mark.parametrize(
    ("errors_percent", "warns"),
    [
        ([-20, -25, -30, -22, None], True),
        ([150, 170, 140, 160], True),
        ([20, 25, 30, 22], False),  # slower than predicted, which flatters no life
        ([-5, -6, -7, -6], False),
        ([-80, 60, -70, 40], False),  # only scatter
        ([-45], False),
        ([], False),
    ],
)
def test_only_a_large_miss_that_the_units_share(errors_percent, warns):
    assert codes(errors_percent) == (["step_check_off"] if warns else [])


def is_warned(result):
    return any(each.code == "step_check_off" for each in result.warnings)


def test_offsets_of_the_station_are_no_miss_of_the_model(tmp_path):
    design = STEP_DESIGNS["station offsets"]
    dossier, _ = design.write_dossier(tmp_path)
    result = design.evaluate(dossier, seed=108)
    assert all(check.rate_error_percent < -30 for check in result.wear_out[0].step_checks)
    assert not is_warned(result)


def test_a_real_miss_shows_through_offsets_of_the_station(tmp_path):
    design = Design(drift=0.15, errors=station_offsets(0.001), options={"activation_energy": "0.3 eV"})
    dossier, _ = design.write_dossier(tmp_path)
    assert is_warned(design.evaluate(dossier, seed=1))
