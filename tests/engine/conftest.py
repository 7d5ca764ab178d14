import pytest

import qualify
from tests.engine.built import DRIFT, HOURS, REPORTED, SUMMARY
from tests.support import AGEING, PREDICTION, csv


@pytest.fixture
def drift(write):
    def result(levels, hours=HOURS, header="Ith (mA)", test=(), keys=(), **mechanism):
        rows = [
            (f"U{unit}", at, level)
            for unit, own in enumerate(levels)
            for at, level in zip(hours, own, strict=False)
        ]
        tests = [AGEING | {"readings": "r.csv"} | dict(test)]
        return qualify.evaluate(
            write(
                {"r.csv": csv(f"unit,time (h),{header}", rows)},
                PREDICTION,
                tests=tests,
                wear_out=[DRIFT | mechanism],
                **dict(keys),
            )
        )

    return result


@pytest.fixture
def lives(write):
    def result(header, rows, test=(), keys=(), **mechanism):
        tests = [AGEING | {"lifetimes": "l.csv"} | dict(test)]
        return qualify.evaluate(
            write(
                {"l.csv": csv(header, rows)},
                PREDICTION,
                tests=tests,
                wear_out=[{"name": "laser", **mechanism}],
                **dict(keys),
            )
        )

    return result


@pytest.fixture
def reported(write):
    def result(mechanism=(), **keys):
        return qualify.evaluate(
            write(
                base=PREDICTION,
                **(
                    {
                        "tests": [SUMMARY],
                        "wear_out": [{"name": "laser", "reported": REPORTED, **dict(mechanism)}],
                    }
                    | keys
                ),
            )
        )

    return result
