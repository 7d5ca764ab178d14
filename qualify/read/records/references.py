"""Units that a label or a remark calls a reference, and that the dossier does not list under `controls`.

One leaves the sample only if its readings bear the words out. It never corrects the others' readings.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qualify.read.records.controls import with_controls_apart
from qualify.read.tables.labels import LabelScan, calls_a_reference, denies_ageing, reference_word_in
from qualify.schema.dossier.tests import TIMING_TOLERANCE
from qualify.schema.labels import Reference
from qualify.schema.records import Measured, Readings, Records, UnlistedReferences
from qualify.schema.unread import NO_UNIT, UnreadColumn
from qualify.stats.arrays import Bools, Floats, Runs

_MOST_SHARE_OF_DRIFT = 0.25
"""Of the median unit's. A reference that is known only by its name must show that it did not age."""
_LEAST_PLAIN_DRIFT = 0.01
"""A smaller relative change of the median unit may be the station's."""
_LEAST_SHARE_ONE_WAY = 0.5
"""Of the median unit's largest change. A lot that ends nearer to its start only scatters."""
_ROUNDING = 1e-9
_MOST_SCATTER = 3
"""Where the lot does not drift, a reference may move this many times as far as the median unit."""


class _Changes(NamedTuple):
    """For each unit, as shares of the lot's first reading; NaN if it was not read."""

    largest: Floats
    last: Floats


def _named_references(serials: Sequence[str]) -> list[Reference]:
    scan = LabelScan(serials)
    is_denied = scan.where(denies_ageing)
    return [
        Reference(serial=serials[unit], words=serials[unit], denies_ageing=bool(is_denied[unit]))
        for unit in np.flatnonzero(is_denied | scan.where(reference_word_in)).tolist()
    ]


def _of_the_lot(references: list[Reference], unit_count: int) -> set[str]:
    """Return those whose word most units have, as in a lot numbered REF-1 to REF-25."""
    words = {each.serial: reference_word_in(each.words) for each in references if not each.denies_ageing}
    sizes = Counter(words.values())
    if len(references) == unit_count and len(sizes) != 1:
        return set(words)
    return {serial for serial, word in words.items() if sizes[word] > unit_count / 2}


def _references_in(column: UnreadColumn, rows: Bools, words: str, *, is_denied: bool) -> Iterator[Reference]:
    units = np.unique(column.rows.unit_index[rows])
    units = units[units != NO_UNIT]
    # Before the test no unit has been aged, and a column may say so of each.
    is_of_the_start = (column.rows.elapsed[rows] == column.rows.elapsed.min()).all()
    if is_of_the_start and len(units) > len(np.unique(column.rows.unit_index)) / 2:
        return
    for unit in units.tolist():
        yield Reference(serial=column.rows.serials[unit], words=words, denies_ageing=is_denied)


def _called_references(column: UnreadColumn) -> Iterator[Reference]:
    if column.reason != "unknown":
        return
    if column.texts:
        scan = LabelScan(column.texts.distinct)
        is_denied = scan.where(denies_ageing)
        is_called = is_denied | scan.where(calls_a_reference)
        for is_chosen in (is_called & ~is_denied, is_denied):
            if is_chosen.any():
                words = column.texts.distinct[int(is_chosen.argmax())]
                rows = is_chosen[column.texts.codes]
                yield from _references_in(column, rows, words, is_denied=is_chosen is is_denied)
    header = column.heading.text
    is_about_ageing = header.casefold().strip(" ?") in ("aged", "stressed")
    if column.numbers is None or not (is_about_ageing or denies_ageing(header) or calls_a_reference(header)):
        return
    if np.isin(column.numbers[~np.isnan(column.numbers)], (0, 1)).all():
        rows = column.numbers == (0 if is_about_ageing else 1)
        yield from _references_in(column, rows, header, is_denied=not calls_a_reference(header))


def _changes(readings: Readings, column: Measured) -> _Changes:
    is_read = ~np.isnan(column.values)
    values = column.values[is_read]
    units = readings.unit_index[is_read]
    if readings.measured_at_c is None:
        runs = Runs(units)
    else:
        runs = Runs(units, np.nan_to_num(readings.measured_at_c[is_read], nan=np.inf))
    first = values[runs.first]
    if column.is_ratio:
        first = np.ones(len(first))
    scale = np.median(np.abs(first)) or 1.0
    of_runs = np.maximum(runs.max(values) - first, first - runs.min(values))
    largest = np.full(len(readings.serials), np.nan)
    np.fmax.at(largest, units[runs.first], of_runs / scale)
    last = np.full(len(readings.serials), np.nan)
    last[units[runs.first]] = (values[runs.last] - first) / scale
    return _Changes(largest, last)


def _is_read_to_the_end(readings: Readings, is_of_the_lot: Bools) -> Bools:
    is_read = np.zeros(len(readings.elapsed), dtype=bool)
    for column in readings.columns.values():
        is_read |= ~np.isnan(column.values)
    last_read = Runs(readings.unit_index).max(np.where(is_read, readings.elapsed, 0.0))
    return last_read >= np.median(last_read[is_of_the_lot]) * (1 - TIMING_TOLERANCE)


def _borne_out(readings: Readings, references: list[Reference]) -> set[str]:
    """Return those that were read to the end, and that move less than the lot does."""
    is_reference = np.isin(readings.serials, [each.serial for each in references])
    if is_reference.all():
        return set()
    is_quiet = is_reference & _is_read_to_the_end(readings, ~is_reference)
    shows_no_ageing = np.isin(readings.serials, [each.serial for each in references if each.denies_ageing])
    for column in readings.columns.values():
        if column.unit == "%" or np.isnan(column.values).all():  # a kink near zero is mostly noise
            continue
        changes = _changes(readings, column)
        is_of_the_lot = ~is_reference & ~np.isnan(changes.largest)
        if not is_of_the_lot.any():
            continue
        usual = float(np.median(changes.largest[is_of_the_lot]))
        drift = abs(np.median(changes.last[is_of_the_lot]))
        if drift >= max(_LEAST_PLAIN_DRIFT, _LEAST_SHARE_ONE_WAY * usual):
            allowed = usual
            shows_no_ageing |= changes.largest < _MOST_SHARE_OF_DRIFT * usual
        else:
            allowed = min(changes.largest[is_of_the_lot].max(), _LEAST_PLAIN_DRIFT)
            allowed = max(allowed, _MOST_SCATTER * usual, _ROUNDING)
        is_quiet &= ~(changes.largest > allowed)
    return {readings.serials[unit] for unit in np.flatnonzero(is_quiet & shows_no_ageing).tolist()}


def _serials_of(records: Records) -> list[str]:
    if records.readings:
        return records.readings.serials
    if records.lifetimes:
        return list(dict.fromkeys(filter(None, records.lifetimes.serials)))
    return []


def with_references_apart(records: Records, named: Collection[str]) -> Records:
    """Take out the plain references, and note the doubtful ones. The dossier speaks of the `named` itself."""
    serials = _serials_of(records)
    called = [each for column in records.unread.columns for each in _called_references(column)]
    called += [each for non_unit in records.labels.non_units for each in non_unit.references]
    by_strength = sorted([*called, *_named_references(serials)], key=lambda each: each.denies_ageing)
    references = list({each.serial: each for each in by_strength}.values())
    if not references:
        return records
    of_the_lot = _of_the_lot(references, len(serials))
    references = [each for each in references if each.serial not in named]
    borne_out = set()
    if records.readings and references:
        borne_out = _borne_out(records.readings, references)
        borne_out -= {curve.serial for curve in records.curves if not curve.lases}
    # Most of a lot is never taken out on a word. If it did not age while the rest did, that is a doubt.
    plain = borne_out - of_the_lot
    if not set(serials) - plain - set(named):
        plain = set()
    if not of_the_lot - set(named) <= borne_out:
        references = [each for each in references if each.serial not in of_the_lot]
    doubtful = [each for each in references if each.serial not in plain]
    labels = replace(records.labels, doubtful_references=doubtful)
    apart = with_controls_apart(records, plain)
    if apart.controls is None:
        return replace(records, labels=labels)
    unlisted = UnlistedReferences(
        references=[each for each in references if each.serial in plain], records=apart.controls.records
    )
    return replace(apart, controls=None, references=unlisted, labels=labels)
