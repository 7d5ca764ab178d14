"""The tutorial's workbook. Its readings are constructed, from a seed and a known true life."""

import io
import math
from datetime import datetime
from random import Random
from statistics import NormalDist

import xlsxwriter

from tests.support import ROOT

PATH = ROOT / "docs" / "tutorial" / "constructed-life-test.xlsx"
SEED = 3
"""Chosen for an estimate above the true life, which shows why the confidence limit is judged."""
OVENS_C = (70, 85, 100)
UNITS_PER_OVEN = 12
READOUTS_H = (0, 168, 500, 1000, 2000, 3000, 4000, 5000)
LOT = "W24-07"

USE_C = 40
TRUE_MEDIAN_LIFE_H = 800_000
TRUE_SIGMA = 0.4
TRUE_ACTIVATION_ENERGY_EV = 0.6
END_OF_LIFE_RISE = 0.5
BOLTZMANN_EV_PER_K = 8.617333262e-5
ZERO_C_IN_K = 273.15

FIRST_THRESHOLD_MA = 10.0
THRESHOLD_SPREAD_MA = 0.5
NOISE_MA = 0.02

DEAD_UNIT = "L85-07"
DEAD_AT_H = 3000
REMOVED_UNIT = "L70-04"
REMOVED_AFTER_H = 2000

THRESHOLD_HEADER = "Knee (mA)"
"""qualify does not know this header, so the tutorial points out what it means."""
HEADER_ROW = 6

NOTES = (
    "CONSTRUCTED DATA, for qualify's tutorial. No laser was measured.",
    f"Each threshold current rises in a straight line, with {NOISE_MA} mA of noise. "
    f"A life ends at a rise of {END_OF_LIFE_RISE:.0%}.",
    f"True values in use at {USE_C} °C: median life {TRUE_MEDIAN_LIFE_H:,} h, "
    f"lognormal with sigma {TRUE_SIGMA}, activation energy {TRUE_ACTIVATION_ENERGY_EV} eV.",
)


def true_life_h(fraction, temperature_c=USE_C):
    """Return the age by which `fraction` of all such lasers have worn out."""
    inverse_kelvins = 1 / (temperature_c + ZERO_C_IN_K) - 1 / (USE_C + ZERO_C_IN_K)
    arrhenius = math.exp(TRUE_ACTIVATION_ENERGY_EV / BOLTZMANN_EV_PER_K * inverse_kelvins)
    return TRUE_MEDIAN_LIFE_H * arrhenius * math.exp(TRUE_SIGMA * NormalDist().inv_cdf(fraction))


def _readings(serial, oven_c, random):
    # Only `random()` keeps its stream from one Python to the next.
    life_h = true_life_h(random.random(), oven_c)
    first_ma = NormalDist(FIRST_THRESHOLD_MA, THRESHOLD_SPREAD_MA).inv_cdf(random.random())
    for time_h in READOUTS_H:
        if serial == DEAD_UNIT and time_h == DEAD_AT_H:
            yield "dead"
            return
        if serial == REMOVED_UNIT and time_h > REMOVED_AFTER_H:
            return
        threshold_ma = first_ma * (1 + END_OF_LIFE_RISE * time_h / life_h)
        yield round(NormalDist(threshold_ma, NOISE_MA).inv_cdf(random.random()), 2)


def _oven_rows(oven_c, random):
    rows = [
        ["LD-1310 accelerated life test (constructed data)"],
        ["Lot:", LOT],
        ["Oven:", f"{oven_c} °C, 80 mA ACC", None, "Measured at:", "25 °C"],
        [],
        [None, THRESHOLD_HEADER],
        ["S/N", *(f"{time_h} h" for time_h in READOUTS_H)],
    ]
    for number in range(1, UNITS_PER_OVEN + 1):
        serial = f"L{oven_c}-{number:02}"
        rows.append([serial, *_readings(serial, oven_c, random)])
    return rows


def sheets():
    """Return the rows of each sheet, by its name."""
    random = Random(SEED)
    ovens = {f"Oven {oven_c}C": _oven_rows(oven_c, random) for oven_c in OVENS_C}
    return ovens | {"Notes": [[note] for note in NOTES]}


def workbook_bytes():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        # With a fixed date, the same rows give the same file.
        book.set_properties({"title": "Constructed data", "created": datetime(2026, 1, 1)})
        title = book.add_format({"bold": True})
        header = book.add_format({"bold": True, "align": "center", "bg_color": "#DDEBF7"})
        reading = book.add_format({"num_format": "0.00", "align": "right"})
        for name, rows in sheets().items():
            sheet = book.add_worksheet(name)
            sheet.set_column(0, len(READOUTS_H), 12)
            for number, row in enumerate(rows, start=1):
                if number == 1:
                    sheet.write_row("A1", row, title)
                elif number == HEADER_ROW - 1:
                    sheet.merge_range(number - 1, 1, number - 1, len(READOUTS_H), row[1], header)
                elif number == HEADER_ROW:
                    sheet.write_row(f"A{number}", row, header)
                elif number > HEADER_ROW:
                    sheet.write(f"A{number}", row[0])
                    sheet.write_row(f"B{number}", row[1:], reading)
                else:
                    sheet.write_row(f"A{number}", row)
    return file.getvalue()
