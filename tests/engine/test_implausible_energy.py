"""A pass that needs a stated activation energy far from the published ones. All data are constructed."""

import numpy as np
import pytest

import qualify
from tests.engine.arrhenius_lots import LIFE_AT_85_H, USE, is_held, lot_dossier
from tests.engine.built import arrhenius
from tests.engine.test_stated_values import counted
from tests.support import PREDICTION, finding

DEFAULT_RANDOM_EV = 0.35
MTBF_AT_DEFAULT_H = 1e7 * arrhenius(DEFAULT_RANDOM_EV, 85, 40) / np.log(10)
"""The 90 % limit for no failure in 1e7 hours at 85 °C."""
WAIVERS = [{"rule": "stated-values", "reason": "Measured in an earlier study."}]


@pytest.fixture
def mtbf(write):
    def result(energy_ev, least_h, tests=None, **keys):
        dossier = {
            "tests": tests or [counted(85, 0)],
            "use": USE,
            "wear_out": None,
            "random": {"activation_energy": f"{energy_ev} eV"},
            "requirements": [{"metric": "mtbf", "min": f"{least_h:.0f} h", "confidence": "90 %"}],
        }
        return qualify.evaluate(write(None, PREDICTION, **(dossier | keys)))

    return result


def test_a_random_energy_of_3_ev_carries_no_pass_until_it_is_waived(mtbf):
    result = mtbf(3, 1e12)
    assert (result.verdict, result.requirements[0].status) == ("incomplete", "not_evaluated")
    assert "0.35 eV. State that" in finding(result, rule="stated-values").note
    assert mtbf(3, 1e12, waivers=WAIVERS).verdict == "pass"


@pytest.mark.parametrize(("share", "verdict"), [(0.99, "pass"), (1.01, "incomplete")])
def test_it_holds_only_a_pass_that_the_default_would_miss(mtbf, share, verdict):
    assert mtbf(3, share * MTBF_AT_DEFAULT_H).verdict == verdict


@pytest.mark.parametrize(("energy_ev", "verdict"), [(0.7, "pass"), (1.0, "pass"), (1.5, "incomplete")])
def test_within_the_range_it_takes_a_hundredfold_gain(mtbf, energy_ev, verdict):
    assert mtbf(energy_ev, 2 * MTBF_AT_DEFAULT_H).verdict == verdict


def test_a_random_energy_that_the_failures_show_stands(mtbf):
    tests = [counted(100, round(100 * arrhenius(2, 100, 85))), counted(85, 100)]
    assert mtbf(2, 1e8, tests).verdict == "pass"


@pytest.mark.parametrize(
    ("energy_ev", "temperatures_c", "least_h", "holds"),
    [
        (3, [85], 1e8, True),
        (3, [85], LIFE_AT_85_H, False),
        (1.2, [85], 1e6, False),
        (3, [85, 70], 1e8, False),
    ],
    ids=["needed", "not needed", "plausible", "measured"],
)
def test_the_same_for_wear_out(write, energy_ev, temperatures_c, least_h, holds):
    keys = {"requirements": [{"metric": "median_life", "min": f"{least_h:.0f} h"}]}
    dossier = lot_dossier(write, energy_ev, temperatures_c, keys=keys, activation_energy=f"{energy_ev} eV")
    result = qualify.evaluate(dossier)
    assert (is_held(result), result.requirements[0].status == "pass") == (holds, not holds)
