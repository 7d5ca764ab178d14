"""Collecting the records of each test from all the files that it names."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from qualify.read.file_patterns import files_of
from qualify.read.files import Files
from qualify.read.records.labels import named_units, with_aged, with_labels_read
from qualify.read.records.lifetimes import merge_lifetimes, read_lifetimes
from qualify.read.records.merging import Block, count_repeats, first_stamps_s, merge_blocks
from qualify.read.records.readings import ReadingsReader
from qualify.read.records.stresses import fix_for_shared_serial, with_stress_columns, with_stresses_used
from qualify.read.records.unread import UnreadCollector, rows_of
from qualify.schema.dossier.dossier import Dossier
from qualify.schema.dossier.tests import Table, Test
from qualify.schema.records import Records
from qualify.schema.result.result import TableReport
from qualify.schema.ruleset.ruleset import Ruleset

if TYPE_CHECKING:
    from qualify.read.records.sweeps import TableOfSweeps

_Reports = list[tuple[str, TableReport]]
"""Each with the name of its file. Which columns give a stress is known only once all are read."""


@dataclass(frozen=True, kw_only=True)
class RecordCollector:
    """Reads the data of one dossier's tests, and notes in `files` how each table was read."""

    dossier: Dossier
    ruleset: Ruleset
    files: Files
    dossier_name: str
    """Paths are relative to this file."""

    def records_of(self, test: Test) -> Records:
        unread = UnreadCollector(self.ruleset.all_parameters, sources=self._all_sources())
        named = named_units(self.dossier, test)
        test = with_aged(test, named)
        if test.lifetimes:
            return with_labels_read(self._lifetimes(test, unread), test, unread.non_units, named)
        reports: _Reports = []
        blocks = list(self._readings(test, unread, reports))
        # Two methods never give quite the same threshold, and their difference would pass for drift.
        in_readings = {parameter for block in blocks for parameter in block.columns}
        curves = []
        for name, table in self._sweeps(test, unread):
            reports.append((name, table.report))
            only_in_sweeps = {}
            for parameter, figures in table.block.columns.items():
                if parameter in in_readings:
                    unread.add_outranked(parameter, figures, rows_of(table.block.keys), name)
                else:
                    only_in_sweeps[parameter] = figures
            blocks.append(replace(table.block, columns=only_in_sweeps))
            curves += table.curves
        if not blocks:
            return Records()
        measured_at_c = test.measured_at_c if isinstance(test.measured_at_c, float) else None
        readings = merge_blocks(blocks, measured_at_c, fix_for=partial(fix_for_shared_serial, unread))
        stamps_s = first_stamps_s(blocks, readings.serials)
        left = unread.unread(count_repeats(blocks, readings), stamps_s)
        records = Records(readings=readings, curves=curves, unread=left)
        if curves:
            from qualify.read.records.sweep_history import with_sweep_history

            records = with_sweep_history(
                records,
                measured_at_c=measured_at_c,
                first_stamps_s=stamps_s,
                outranked=in_readings,
                controls=test.controls,
            )
        records = with_labels_read(records, test, unread.non_units, named)
        records = with_stress_columns(records, test, self.dossier)
        for name, report in reports:
            self.files.add_report(name, with_stresses_used(report, records))
        return records

    def _all_sources(self) -> list[Table]:
        tests = self.dossier.tests
        return [source for test in tests for source in (*test.readings, *test.sweeps, *test.lifetimes)]

    def _lifetimes(self, test: Test, unread: UnreadCollector) -> Records:
        parts = []
        places = []
        for name, source in files_of(test.lifetimes, self.files, self.dossier_name):
            place = self.files.shown(name)
            for table in read_lifetimes(
                self.files.read(name, "data"), place, source, test, unread=unread, file=name
            ):
                self.files.add_report(name, table.report)
                parts.append(table.lifetimes)
                places.append(table.place)
        lifetimes = merge_lifetimes(parts, place, places_of_parts=places)
        repeats = sum(int((part.count > 0).sum()) for part in parts) - len(lifetimes.serials)
        return Records(lifetimes=lifetimes, unread=unread.unread(repeats))

    def _readings(self, test: Test, unread: UnreadCollector, reports: _Reports) -> Iterator[Block]:
        excluded = self.dossier.excluded_from(test)
        parameters = self.ruleset.all_parameters
        for name, source in files_of(test.readings, self.files, self.dossier_name):
            reader = ReadingsReader(source, test, parameters=parameters, excluded=excluded, unread=unread)
            for table in reader.read(self.files.read(name, "data"), self.files.shown(name), name):
                reports.append((name, table.report))
                yield from table.blocks

    def _sweeps(self, test: Test, unread: UnreadCollector) -> Iterator[tuple[str, "TableOfSweeps"]]:
        """Yield each table with the name of its file."""
        if not test.sweeps:
            return
        # Most dossiers have no sweeps, and need not wait for their analysis to be imported.
        from qualify.read.records.sweeps import read_sweeps

        for name, source in files_of(test.sweeps, self.files, self.dossier_name):
            tables = read_sweeps(
                self.files.read(name, "data"),
                self.files.shown(name),
                source,
                test,
                rated_power_w=self.dossier.device.rated_power_w,
                kink_range=self.ruleset.kink_range,
                unread=unread,
                file=name,
            )
            for table in tables:
                yield name, table
