"""A list that stands beside a table, and reaches into a row that repeats its header."""

import pytest

import qualify
from tests.read.sheets import as_csv, records_of, values_in
from tests.support import LIFE_TEST

WIDE = {"layout": "wide", "parameter": "threshold_current", "in": "mA"}
HEADER = ["Hours", "A1", "A2", "A3"]
START = [0, 10.0, 10.1, 10.2]
MIDDLE = [1000, 10.1, 10.2, 10.3]
END = [5000, 10.5, 10.6, 10.7]


def with_list(first_word, second_word):
    return as_csv(
        [
            HEADER,
            START,
            ["# readout 2025-02-03", "", "", "", "", "Laser", "Position"],
            [*HEADER, "", "A1", first_word],
            [*MIDDLE, "", "A2", second_word],
            END,
        ]
    )


def test_it_adds_no_columns(write):
    plain = values_in(records_of(write, as_csv([HEADER, START, MIDDLE, END]), **WIDE))
    assert values_in(records_of(write, with_list("top", "top"), **WIDE)) == plain


@pytest.mark.parametrize("words", [("dead", "top"), ("top", "dead")])
def test_a_death_in_it_is_not_passed_over(write, words):
    def verdict(content):
        test = LIFE_TEST | {"readings": {"file": "r.csv", **WIDE}}
        return qualify.evaluate(write({"r.csv": content}, tests=[test])).verdict

    assert verdict(with_list("top", "top")) == "pass"
    assert verdict(with_list(*words)) != "pass"
