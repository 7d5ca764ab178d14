"""Trying one's own use and requirement on a supplier's data."""

import math
from functools import cache

import pytest

from tests.support import AGEING, PREDICTION
from tests.web.checking import made_report, section, tab

# A million device hours at 85 °C with no failure, and a use that is given as a profile.
DOSSIER = PREDICTION | {
    "use": {
        "service_life": "10 years",
        "profile": [{"share": "50 %", "temperature": "40 °C"}, {"share": "50 %", "temperature": "60 °C"}],
    },
    "tests": [AGEING | {"duration": "10000 h", "counts": {"units": 100, "failures": 0}}],
    "wear_out": [],
    "requirements": [{"metric": "random_fit", "max": "5000 FIT"}],
    "waivers": [{"rule": "median_life", "reason": "Not measured."}],
}


@cache
def _report(keys):
    return made_report(keys / "trial", keys, DOSSIER)


@pytest.fixture(autouse=True)
def report(folder, keys):
    (folder / "report.pdf").write_bytes(_report(keys))


def test_a_trial_at_the_test_temperature_gives_the_unaccelerated_rate(client, folder, keys):
    answer = tab(client, "try", temperature="85", figure="random_fit", limit="2000", confidence="95")
    trial = section(answer, "trial")
    limit_fit = -math.log(0.05) * 1e9 / 1e6
    assert f"would not be met Random rate, 95 % limit: {round(limit_fit, -1):,.0f} FIT" in trial
    assert trial.startswith("Your trial: not the signed result") and "Verdict PASS Would be FAIL" in trial
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == {"report.pdf": _report(keys)}


def test_the_supplier_cannot_waive_the_customers_requirement(client):
    trial = section(tab(client, "try", figure="median_life", limit="20 years"), "trial")
    assert "cannot be judged" in trial and "Would be INCOMPLETE" in trial


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"temperature": "warm"}, "Enter a number."),
        ({"temperature": "50 mA"}, "Use a unit such as °C"),
        ({"limit": "500"}, "Choose the figure"),
        ({"figure": "mtbf", "limit": "20"}, "20 h, or 20 years"),
        ({"figure": "total_fit", "limit": "5", "confidence": "0.9"}, "at least 50 %"),
    ],
)
def test_bad_input_keeps_what_was_typed(client, typed, message):
    answer = tab(client, "try", **typed)
    assert answer.status_code == 422 and message in answer.text and 'id="trial"' not in answer.text
    assert all(f'value="{text}"' in answer.text for text in typed.values())


def test_a_condition_that_no_test_states_is_not_passed_in_silence(client):
    trial = section(tab(client, "try", current="5000"), "trial")
    before_the_figures, _, _ = trial.partition("Would be")
    assert "takes more on trust" in before_the_figures and "current" in before_the_figures
    assert "takes more on trust" not in section(tab(client, "try", temperature="45"), "trial")
