"""A mechanism with a stated spread, in which one lot has readings and another only lifetimes."""

import numpy as np
import pytest

from tests.engine.aged_lots import ageing
from tests.engine.test_pooled_lots import DRIFT, GOOD_H, evaluated, lives_h, readings, table

STATED_SIGMA = 0.5


@pytest.mark.parametrize("units", [1, 8])
def test_the_lot_of_lifetimes_keeps_the_stated_sigma(write, units):
    recorded_h = lives_h(GOOD_H, units, sigma=0.3)
    files = {
        "r.csv": readings({"A": lives_h(GOOD_H, 12, sigma=STATED_SIGMA)}),
        "l.csv": table({"B": recorded_h}, prefix="V"),
    }
    tests = [ageing("read", readings="r.csv"), ageing("listed", lifetimes="l.csv")]
    result = evaluated(write, files, tests, DRIFT | {"sigma": STATED_SIGMA})
    (lot,) = [each for each in result.wear_out[0].lots if each.lot == "B"]
    assert lot.sigma == STATED_SIGMA
    median_h = np.exp(np.log(recorded_h).mean())
    assert lot.life_1pct_h == pytest.approx(median_h * np.exp(-2.32635 * STATED_SIGMA), rel=1e-3)
