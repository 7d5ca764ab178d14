"""Whose reading a row is, when it was taken, and at what temperature."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qualify.read.formats.sheet import CodedColumn
from qualify.read.tables.elapsed import Elapsed, read_elapsed
from qualify.read.tables.headers import Header, has_role
from qualify.read.tables.roles import SERIAL_ROLES, TIME_ROLES, Aliases
from qualify.read.tables.stress_headers import with_mapped_stresses_only
from qualify.read.tables.table import Table
from qualify.read.tables.values import Serials, read_numbers, read_serials
from qualify.read.tables.watch import show_keys
from qualify.schema.dossier.tests import Test, TimedTable
from qualify.stats.arrays import Floats

UNSTATED_C = -1000.0
"""Stands for NaN while rows are sorted and grouped, since NaN is not equal to itself."""


@dataclass(frozen=True, kw_only=True)
class RowKeys:
    serials: Serials
    elapsed: Elapsed
    measured_at_c: Floats | None
    """None, or NaN for one row, where the test's own measurement temperature holds."""

    @property
    def row_count(self) -> int:
        return len(self.serials.codes)

    @cached_property
    def serials_in_use(self) -> list[str]:
        """Each once, in the order of the file."""
        codes, names = self.serials
        return list(dict.fromkeys(names[code] for code in CodedColumn(codes, list(names)).codes_in_use))

    @property
    def measured_at_c_or_nan(self) -> Floats:
        if self.measured_at_c is None:
            return np.full(self.row_count, np.nan)
        return self.measured_at_c

    def serial_of(self, row: int) -> str:
        return self.serials.names[int(self.serials.codes[row])]


def _states_time(source: TimedTable) -> bool:
    return source.time_h is not None or source.cycles is not None


def without_stated_roles(aliases: Aliases, source: TimedTable) -> Aliases:
    """Return the headers still to look for. What the dossier or the file's name states outranks a column."""
    aliases = with_mapped_stresses_only(aliases, source.columns)
    stated: list[str] = []
    if _states_time(source):
        stated += TIME_ROLES
    if source.unit:  # a column of true serials is still read, and must agree
        stated.append("unit_by_position")
    return {role: others for role, others in aliases.items() if role not in stated}


def missing_keys(headers: list[Header], source: TimedTable, test: Test) -> list[str]:
    missing = []
    if not (source.unit or has_role(headers, *SERIAL_ROLES)):
        missing.append("unit")
    if not (_states_time(source) or test.traits.has_one_readout or has_role(headers, *TIME_ROLES)):
        missing.append("time or cycles")
    return missing


def one_serial(name: str, row_count: int) -> Serials:
    return Serials(np.zeros(row_count, dtype=np.intp), [name])


def _serials(table: Table, source: TimedTable) -> Serials:
    header = table.header_for(*SERIAL_ROLES)
    if header is None:  # a table with a column for each unit has no serial for its rows
        return one_serial(source.unit or "", table.row_count)
    serials = read_serials(table, header)
    if source.unit:
        is_other = np.array([name != source.unit for name in serials.names])
        problem = f"is not {source.unit}, whose file this is. Correct one of them."
        table.reject_cells(header, is_other[serials.codes], problem)
    return serials


def _measured_at_c(table: Table, source: TimedTable) -> Floats | None:
    if header := table.header_for("measured_at"):
        measured_at_c = read_numbers(table, header, "°C")
    elif source.measured_at_c is not None:
        measured_at_c = np.full(table.row_count, source.measured_at_c)
    else:
        return None
    return np.round(measured_at_c)  # a logged 24.9 °C and 25.1 °C are one measurement temperature


def read_row_keys(table: Table, source: TimedTable, test: Test) -> RowKeys:
    keys = RowKeys(
        serials=_serials(table, source),
        measured_at_c=_measured_at_c(table, source),
        elapsed=read_elapsed(table, source, test),
    )
    show_keys(table, keys)
    return keys
