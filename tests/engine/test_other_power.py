"""A waiver of the fibre power cannot pass a module whose only optical power is past that limit."""

import pytest

import qualify
from tests.support import LIFE_DOSSIER, csv

MODULE = LIFE_DOSSIER | {
    "scope": ["environmental"],
    "device": {"part_number": "LM", "kind": "laser_module", "structure": "ridge_waveguide"},
    "waivers": [{"parameter": name, "reason": "Not measured."} for name in ("fibre_power", "hermetic")],
}
CYCLING = {
    "id": "cycling",
    "kind": "temperature_cycling",
    "stress": {"low": "-40 °C", "high": "85 °C"},
    "measured_at": "25 °C",
}
BEFORE = "Po 0 cycles (mW)"
AFTER = "Po 500 cycles (mW)"


def cycled(write, last_mw, columns=None, **keys):
    """Eleven modules start at 10 mW. M3 ends at `last_mw`; the limit of 1 dB is at 7.94 mW."""
    rows = [(f"M{n}", 8 + n / 10, 8.1 + n / 10, 10, last_mw if n == 3 else 9.9 - n / 100) for n in range(11)]
    content = csv(f"SN,Ith 0 cycles (mA),Ith 500 cycles (mA),{BEFORE},{AFTER}", rows)
    test = CYCLING | {"readings": {"file": "r.csv", "columns": columns or {}}}
    return write({"r.csv": content}, base=MODULE, tests=[test], **keys)


@pytest.mark.parametrize(("last_mw", "verdict"), [(9.9, "pass"), (8, "pass"), (7.9, "incomplete")])
def test_the_waiver_stands_only_inside_the_limit(write, last_mw, verdict):
    assert qualify.evaluate(cycled(write, last_mw)).verdict == verdict


def test_the_unit_is_named_and_no_waiver_releases_it(write):
    waivers = [*MODULE["waivers"], {"rule": "columns", "reason": "It is fine."}]
    result = qualify.evaluate(cycled(write, 6, waivers=waivers))
    (held,) = [each for each in result.findings if each.status == "not_evaluated"]
    assert (held.rule, held.undecided_units) == ("columns", ["M3"])


@pytest.mark.parametrize(
    ("columns", "verdict"),
    [
        ({BEFORE: "fibre_power 0 cycles (mW)", AFTER: "fibre_power 500 cycles (mW)"}, "fail"),
        ({AFTER: "fibre_power 500 cycles (mW)"}, "incomplete"),
        ({BEFORE: "ignore", AFTER: "ignore"}, "pass"),
    ],
)
def test_saying_what_both_columns_hold_settles_it(write, columns, verdict):
    assert qualify.evaluate(cycled(write, 6, columns)).verdict == verdict
