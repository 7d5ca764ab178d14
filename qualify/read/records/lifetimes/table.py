"""Reading the life tables of one file."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from qualify.read.formats.sheet import is_blank
from qualify.read.records.lifetimes.columns import coded
from qualify.read.records.lifetimes.counts import read_counts
from qualify.read.records.lifetimes.headers import LifeVocabulary, missing_life, with_times_chosen
from qualify.read.records.lifetimes.modes import read_modes, statuses_in_modes
from qualify.read.records.lifetimes.statuses import read_statuses, reject_unknown_status, with_status_named
from qualify.read.records.lifetimes.stresses import read_stresses
from qualify.read.records.lifetimes.survivors import with_survivors_apart
from qualify.read.records.lifetimes.times import Ends, read_ends, times_of
from qualify.read.records.unread import UnreadCollector
from qualify.read.tables.body import read_tables
from qualify.read.tables.locate import locate_tables
from qualify.read.tables.roles import SERIAL_ROLES
from qualify.read.tables.table import Table
from qualify.read.tables.values import read_serials
from qualify.schema.dossier.tests import LifetimesTable, Test
from qualify.schema.records import Lifetimes
from qualify.schema.result.result import TableReport
from qualify.schema.stress_columns import STRESS_QUANTITIES
from qualify.schema.unread import NO_UNIT, Rows


@dataclass(frozen=True)
class TableOfLifetimes:
    lifetimes: Lifetimes
    report: TableReport
    place: str


def _read_serials(table: Table, ends: Ends) -> list[str | None]:
    if header := table.header_for(*SERIAL_ROLES):
        codes, names = read_serials(table, header)
        return [names[code] for code in codes.tolist()]
    # Only a unit with a name can be accounted for elsewhere in the dossier.
    has_no_time = is_blank(table.column(ends.end_header)) & ~ends.has_open_end
    if table.source.not_measured:
        has_no_time |= coded(table, ends.end_header).where(table.is_not_measured)
    table.reject_cells(ends.end_header, has_no_time, "is empty. Give the time that the row's units reached.")
    return [None] * table.row_count


def _read_table(table: Table, source: LifetimesTable, test: Test) -> Lifetimes:
    ends = read_ends(table)
    serials = _read_serials(table, ends)
    statuses = read_statuses(table, source, is_open=ends.has_open_end)
    if statuses is None and not ends.has_open_end.any():
        statuses = statuses_in_modes(table, source)
        if statuses is None:
            reject_unknown_status(table)
    times = times_of(table, ends, statuses)
    counts = read_counts(table, times.failed)
    lifetimes = Lifetimes(
        serials=serials,
        life_h=times.life_h,
        last_good_h=times.last_good_h,
        failed=times.failed,
        count=counts,
        stress=read_stresses(table, test, units=counts.sum()),
        modes=read_modes(table, source, statuses, times.failed),
    )
    table.raise_problems()
    return lifetimes


def _with_stated_stresses(lifetimes: Lifetimes, titled: set[str], test: Test) -> Lifetimes:
    """Where other blocks' titles give a stress, a block with no such title ran at the test's."""
    stress = dict(lifetimes.stress)
    for name, quantity in STRESS_QUANTITIES.items():
        stated = getattr(test.stress, quantity.field)
        if name in titled and stated is not None:
            stress.setdefault(quantity.field, np.full(len(lifetimes.serials), stated))
    return replace(lifetimes, stress=stress)


def _count_units(lifetimes: Lifetimes) -> int:
    has_serials = bool(lifetimes.serials[0])
    if has_serials:
        return len(set(lifetimes.serials))
    return int(lifetimes.count.sum())


def _rows_of(lifetimes: Lifetimes) -> Rows:
    serials = [serial for serial in lifetimes.serials if serial is not None]
    return Rows(
        serials=serials,
        unit_index=np.arange(len(serials)) if serials else np.full(len(lifetimes.serials), NO_UNIT),
        elapsed=lifetimes.life_h,
        failed=lifetimes.failed,
        count=lifetimes.count,
    )


def read_lifetimes(
    content: bytes, place: str, source: LifetimesTable, test: Test, *, unread: UnreadCollector, file: str
) -> Iterator[TableOfLifetimes]:
    vocabulary = LifeVocabulary(source.columns)
    located = locate_tables(content, place, source=source, vocabulary=vocabulary, missing=missing_life)
    located = [replace(each, headers=with_status_named(with_times_chosen(each.headers))) for each in located]
    located = [part for each in located for part in with_survivors_apart(each, source)]
    titled = {str(header.role) for each in located for header in each.headers if header.constant is not None}
    for table in read_tables(located, place, source):
        lifetimes = _with_stated_stresses(_read_table(table, source, test), titled, test)
        rows = _rows_of(lifetimes)
        if lots := unread.add_table(table, rows, "lifetimes", file):
            lifetimes = replace(lifetimes, lots=[lots.distinct[code] for code in lots.codes.tolist()])
        unread.add_not_measured(table, table.headers, rows, "lifetimes", file)
        yield TableOfLifetimes(lifetimes, table.report(_count_units(lifetimes)), table.sheet.place)
