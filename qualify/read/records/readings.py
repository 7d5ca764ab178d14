"""Readings tables, long or wide."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from qualify.errors import InputError
from qualify.read.formats.timestamps import is_stamp
from qualify.read.records.gaps import Gap, GapsError
from qualify.read.records.merging import Block
from qualify.read.records.unread import UnreadCollector, rows_of
from qualify.read.tables import wide
from qualify.read.tables.before_after import with_last_readouts
from qualify.read.tables.body import read_tables
from qualify.read.tables.headers import Header, Vocabulary, has_role
from qualify.read.tables.layout import wide_headers
from qualify.read.tables.locate import locate_tables
from qualify.read.tables.roles import IGNORE, READINGS_ALIASES, SERIAL_ROLES, TIME_ROLES
from qualify.read.tables.row_keys import RowKeys, missing_keys, read_row_keys, without_stated_roles
from qualify.read.tables.table import Table
from qualify.read.tables.values import (
    Excuses,
    read_cells,
    read_numbers_in_any,
    reject_unexcused,
    yes_or_no_reading,
)
from qualify.read.tables.watch import show_keys
from qualify.schema.dossier.tests import ReadingsTable, Test
from qualify.schema.parameters import Parameter
from qualify.schema.records import Measured
from qualify.schema.result.result import TableReport
from qualify.schema.units import RELATIVE_UNITS, as_ratios
from qualify.schema.unread import Layout
from qualify.stats.arrays import Bools
from qualify.wording import table_notes


@dataclass(frozen=True)
class TableOfReadings:
    blocks: list[Block]
    report: TableReport


def _excused_rows(keys: RowKeys, test: Test, excluded: set[str]) -> Bools | None:
    """Return the rows that may hold anything: an excluded unit's, and a dead one's from its death on."""
    excused_from = dict.fromkeys(excluded, -np.inf)
    for failure in test.failures:
        died_at = failure.cycles if keys.elapsed.clock == "cycles" else failure.time_h
        if died_at is None or keys.elapsed.from_first_stamp:  # its death cannot be placed among these rows
            died_at = -np.inf
        excused_from.setdefault(failure.unit, died_at)
    if not excused_from:
        return None
    codes, names = keys.serials
    by_code = np.array([excused_from.get(name, np.inf) for name in names])
    return keys.elapsed.values >= by_code[codes]


def _read_parameter(table: Table, header: Header, parameter: Parameter, excuses: Excuses) -> Measured:
    if parameter.values == "yes_no":
        # A "no" is how such a column says that a unit failed, so the advice on failures does not apply.
        flags = read_cells(
            table, header, yes_or_no_reading, meaning=str(header.role), excuses=Excuses(excuses.rows)
        )
        return Measured(flags, unit="")
    if header.is_change:
        changes = read_numbers_in_any(table, header, RELATIVE_UNITS, excuses)
        values = as_ratios(changes.values, changes.unit)
        unit = parameter.units[0]
    else:
        values, unit = read_numbers_in_any(table, header, parameter.units, excuses)
        if parameter.values == "magnitude":
            values = np.abs(values)
    if parameter.values == "positive":
        is_impossible = values <= 0
        if is_impossible.any():
            reject_unexcused(table, header, is_impossible, "is no reading of a working device.", excuses)
            values = np.where(is_impossible, np.nan, values)
    return Measured(values, unit, is_ratio=header.is_change)


def _count_blanks(blocks: list[Block]) -> int:
    return sum(int(np.isnan(column.values).sum()) for block in blocks for column in block.columns.values())


class ReadingsReader:
    """Reads the readings tables of one source."""

    def __init__(
        self,
        source: ReadingsTable,
        test: Test,
        *,
        parameters: Mapping[str, Parameter],
        excluded: set[str],
        unread: UnreadCollector,
    ) -> None:
        self._source = source
        self._test = test
        self._parameters = parameters
        self._excluded = excluded
        self._unread = unread
        self._gaps: list[Gap] = []
        aliases = without_stated_roles(READINGS_ALIASES, source)
        self._vocabulary = Vocabulary(aliases, parameters=parameters, mapped=source.columns)

    def read(self, content: bytes, place: str, file: str) -> Iterator[TableOfReadings]:
        located = locate_tables(
            content, place, source=self._source, vocabulary=self._vocabulary, missing=self._missing_columns
        )
        located = [with_last_readouts(table, self._test) for table in located]
        wide.refuse_unexplained(located, self._source, self._vocabulary)
        for table in read_tables(located, place, self._source):
            yield self._read_one(table, file)

    def _missing_columns(self, headers: list[Header]) -> list[str]:
        if wide_headers.has_readouts(headers, self._source) or wide_headers.has_units_across(headers):
            return []
        if self._source.layout == "wide":
            # "Date:" before a date is a setting.
            has_several_columns = sum(bool(each.text) and not is_stamp(each.text) for each in headers) > 1
            if has_several_columns and has_role(headers, *TIME_ROLES):
                return []
            return ['time, or for readouts such as "500 h"']
        missing = missing_keys(headers, self._source, self._test)
        if not has_role(headers, *self._parameters):
            missing.append("a parameter such as threshold_current")
        return missing

    def _layout_of(self, table: Table) -> Layout:
        if wide_headers.has_readouts(table.headers, self._source):
            return "by_readout"
        if self._source.layout == "wide" or wide_headers.has_units_across(table.headers):
            return "by_unit"
        return "long"

    def _read_one(self, table: Table, file: str) -> TableOfReadings:
        layout = self._layout_of(table)
        of_rows = self._source
        if wide_headers.has_dates_across(table.headers):  # the pauses act on those dates
            of_rows = of_rows.model_copy(update={"pauses": ()})
        row_keys = read_row_keys(table, of_rows, self._test)
        parts = wide.columns_by_keys(table, self._parameter_headers(table, row_keys), row_keys, self._source)
        blocks = [self._block(table, keys, headers) for keys, headers in parts]
        try:
            table.raise_problems()
        except InputError as error:
            raise GapsError(str(error), self._gaps) from None
        if layout == "by_readout":  # the headers' times take the place of a column's
            table.used_positions -= {header.position for header in table.headers if header.role in TIME_ROLES}
        unread = [
            each for each in table.headers if each.readout and each.label and each.role in (None, IGNORE)
        ]
        timed = wide.columns_by_keys(table, unread, row_keys, self._source)
        readouts = {header.position: rows_of(keys) for keys, [header] in timed}
        self._unread.add_table(table, rows_of(row_keys), layout, file, readouts)
        for keys, headers in parts:
            self._unread.add_not_measured(table, headers, rows_of(keys), layout, file)
        if blank_count := _count_blanks(blocks):
            table.notes.append(table_notes.blank_readings(blank_count))
        has_column_for_each_unit = not self._source.unit and not has_role(table.headers, *SERIAL_ROLES)
        units = len(blocks) if has_column_for_each_unit else len(row_keys.serials_in_use)
        return TableOfReadings(blocks, table.report(units))

    def _is_one_too_many(self, header: Header, headers: list[Header], keys: RowKeys) -> bool:
        """Whether a column such as "Ith @25C" gives what another does. It is then left to the account."""
        has_condition = header.condition != "" or header.measured_at_c is not None
        if not has_condition or header.is_mapped or header.parts:
            return False
        others = [other.meaning for other in headers if other is not header]
        if header.meaning in others:
            return True
        if header.measured_at_c is None or replace(header, measured_at_c=None).meaning not in others:
            return False
        if keys.measured_at_c is None:
            return header.measured_at_c == self._test.measured_at_c
        return header.measured_at_c in keys.measured_at_c

    def _parameter_headers(self, table: Table, keys: RowKeys) -> list[Header]:
        """Return the columns of readings. In a long table, two for one parameter are a problem."""
        headers = [header for header in table.headers if header.role in self._parameters]
        if self._layout_of(table) != "long":
            return headers
        headers = [header for header in headers if not self._is_one_too_many(header, headers, keys)]
        # Where a file has both a value and its change, the value is the evidence.
        with_values = {header.role for header in headers if not header.is_change}
        headers = [header for header in headers if not (header.is_change and header.role in with_values)]
        first_by_meaning: dict[object, Header] = {}
        for header in headers:
            first = first_by_meaning.setdefault(header.meaning, header)
            if first is not header:
                table.only_one_of([first, header])
        return headers

    def _block(self, table: Table, keys: RowKeys, headers: list[Header]) -> Block:
        def note_gap(header: Header, row: int) -> str:
            """Keep a cell that is refused, and return the advice on it."""
            self._gaps.append(Gap.at(row, table.column(header), keys))
            unit = keys.serial_of(row)
            return f"If unit {unit} failed here, list it under the test's failures. If not, correct the cell."

        excused_rows = _excused_rows(keys, self._test, self._excluded)
        columns = {}
        for header in headers:
            show_keys(table, keys, header)
            name = str(header.role)
            excuses = Excuses(excused_rows, advice=partial(note_gap, header))
            columns[name] = _read_parameter(table, header, self._parameters[name], excuses)
        return Block(keys, columns, table.row_locator())
