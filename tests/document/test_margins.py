"""Pointing out what passes only narrowly."""

import pytest

import qualify
from qualify.document.tables.margins import narrow_margins
from tests.support import GOOD


@pytest.mark.parametrize(("last_ma", "is_narrow"), [(43.4, False), (43.6, True), (46, False)])
def test_a_rise_is_narrow_from_45_percent_to_its_limit_of_50(write, last_ma, is_narrow):
    result = qualify.evaluate(write({"r.csv": GOOD.replace("B,1000,31", f"B,1000,{last_ma}")}))
    assert ["(B)" in item for item in narrow_margins(result).items] == [True] * is_narrow
