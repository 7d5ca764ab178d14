"""A unit fails once, at the first limit that it reaches."""

import numpy as np

from qualify.engine.account.service_limits import LimitedReadings, end_of_life_limits
from qualify.engine.checks.excursions import DECIMAL_SLACK
from qualify.engine.prediction.wear_out import Mechanism
from qualify.stats.arrays import Floats


def worn_out_first(readings: LimitedReadings, mechanisms: list[Mechanism]) -> list[str]:
    """Return the units that reached a mechanism's end of life no later than the limit of these readings."""
    dataset = readings.dataset
    worn_out_at = np.full(len(dataset.serials), np.inf)
    for mechanism in mechanisms:
        parameter = mechanism.specification.parameter
        end_of_life = mechanism.specification.end_of_life
        if not (parameter and end_of_life and dataset.test.id in mechanism.result.tests):
            continue
        if to_the_end := end_of_life_limits(dataset, parameter, end_of_life):
            worn_out_at = np.minimum(worn_out_at, _reached_at(to_the_end))
    return dataset.serials_of(np.isfinite(worn_out_at) & (worn_out_at <= _reached_at(readings)))


def _reached_at(limited: LimitedReadings) -> Floats:
    """Return when each unit first reached a limit, on a line from the reading before; infinite if never."""
    series = limited.series
    run = series.runs.of_rows()
    slack = DECIMAL_SLACK * np.abs(series.values)
    is_above = series.values + slack >= limited.ceiling[run]
    is_below = series.values - slack <= limited.floor[run]
    rows_past = np.flatnonzero(is_above | is_below)
    runs, first = np.unique(run[rows_past], return_index=True)
    rows = rows_past[first]

    # Before a run's first reading there is only its start, from which a change counts.
    is_first = rows == series.runs.first[runs]
    level_before = np.where(is_first, series.initial[runs], series.values[rows - 1])
    time_before = np.where(is_first, 0.0, series.elapsed[rows - 1])
    limit = np.where(is_above[rows], limited.ceiling[runs], limited.floor[runs])
    step = series.values[rows] - level_before
    share = np.divide(limit - level_before, step, out=np.zeros(len(rows)), where=step != 0)
    times = time_before + share * (series.elapsed[rows] - time_before)

    reached_at = np.full(len(limited.dataset.serials), np.inf)
    np.minimum.at(reached_at, series.unit[runs], times)
    return reached_at
