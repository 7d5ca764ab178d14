"""The stress of each unit, from the columns that give what a test's `stress` leaves open.

Where the dossier states a stress, its columns stay unread, and the engine's account compares them with it.
"""

from dataclasses import dataclass, replace

import numpy as np

from qualify.read.records.stress_logs import log_of, plainest_columns, rows_of, stress_heading, values_of
from qualify.read.records.unread import UnreadCollector
from qualify.schema.dossier.dossier import Dossier
from qualify.schema.dossier.tests import Test
from qualify.schema.records import Controls, Records
from qualify.schema.result.result import TableReport
from qualify.schema.stress_columns import (
    STRESS_QUANTITIES,
    Certainty,
    FaultCause,
    StressFault,
    StressQuantity,
)
from qualify.schema.units import fitting_unit
from qualify.schema.unread import UnreadColumn
from qualify.stats.arrays import Bools, Floats
from qualify.stats.stress_levels import Log, Tolerance, cell_levels, unit_levels
from qualify.wording import table_notes

MOST_LEVELS = 50
"""Of one stress. Each cell is judged and plotted by itself."""
_PLAIN_DRIVE_SHARE = 0.01
"""A plain "Current" that moves by more than a driver's noise is a reading."""
_TERMS_BY_STRESS = {
    "current": ("current_exponent", "current_coefficient_per_a"),
    "power": ("power_exponent",),
    "humidity": ("humidity_exponent",),
    "voltage": ("voltage_exponent",),
    "reverse_bias": ("voltage_exponent",),
}
"""The fields of a `wear_out` entry that need each stress."""


@dataclass(frozen=True, kw_only=True)
class _Outcome:
    levels: Floats | None = None
    """For each unit; None if the columns are not read."""
    fault: StressFault | None = None


def is_left_open(test: Test, stress: str) -> bool:
    fields = [STRESS_QUANTITIES[stress].field]
    if stress == "temperature":
        fields += ["low_c", "high_c"]
    if stress == "voltage":  # a column of the bias is compared with either
        fields.append("reverse_bias_v")
    return all(getattr(stated, field) is None for stated in test.stresses for field in fields)


def _are_set_points(own_levels: Floats, levels: Floats) -> bool:
    """Readings differ from unit to unit. Several units share a set point, to within a driver's noise."""
    _, units = np.unique(levels[~np.isnan(levels)], return_counts=True)
    return bool((units > 1).all() and not (np.abs(own_levels - levels) > _PLAIN_DRIVE_SHARE * levels).any())


@dataclass(frozen=True, kw_only=True)
class _StressReader:
    """Reads one stress of one test."""

    stress: str
    columns: list[UnreadColumn]
    test: Test
    dossier: Dossier
    serials: list[str]

    @property
    def quantity(self) -> StressQuantity:
        return STRESS_QUANTITIES[self.stress]

    @property
    def certainty(self) -> Certainty:
        return max(stress_heading(column).certainty for column in self.columns)

    @property
    def is_declared(self) -> bool:
        return self.certainty >= Certainty.TITLE

    @property
    def _is_plain_drive(self) -> bool:
        return self.certainty == Certainty.PLAIN and not self.quantity.is_of_the_surroundings

    def outcome(self) -> _Outcome:
        traits = self.test.traits
        has_no_steady_stress = traits.runs_in_service or traits.has_one_readout or traits.counts_cycles
        if has_no_steady_stress and not self.is_declared:
            return _Outcome()
        if any(
            fitting_unit(stress_heading(each).unit, (self.quantity.unit,)) is None for each in self.columns
        ):
            return self._refused(StressFault(cause="no_unit"))
        log = log_of(self.columns, self.quantity, self.test, self.serials)
        if self.certainty == Certainty.PLAIN and self._may_be_of_the_measurement(log):
            return _Outcome()
        levels, changes = unit_levels(log, self._tolerance_within_a_unit())
        has_no_bearing = self._is_among(self.dossier.excluded_from(self.test))
        if (changes & ~has_no_bearing).any():
            return self._refused(self._fault("changes", changes & ~has_no_bearing))
        is_impossible = (levels < self.quantity.least) | (levels > self.quantity.most)
        if is_impossible.any():
            return self._refused(self._fault("impossible", is_impossible))
        return self._in_cells(log, levels, has_no_bearing)

    def _in_cells(self, log: Log, levels: Floats, is_excluded: Bools) -> _Outcome:
        is_later = log.elapsed > 0
        if is_later.any():  # a unit that left before the first readout shows only the bench's level
            levels[(log.count(is_later | ~log.is_at_rest) == 0)] = np.nan
        is_logged = bool((log.values != levels[log.unit_index])[is_later & ~log.is_at_rest].any())
        tolerance = Tolerance(margin=self.quantity.margin, share=self.quantity.share)
        own_levels = levels
        levels = cell_levels(own_levels, tolerance, is_logged=is_logged)
        if self._is_plain_drive and not _are_set_points(own_levels, levels):
            return _Outcome()
        distinct = np.unique(levels[~np.isnan(levels)])
        level_count = len(distinct)
        if not self._is_worth_reading(distinct):
            return _Outcome()
        if level_count > MOST_LEVELS:
            return self._refused(StressFault(cause="too_many_levels"))
        has_failed = self._is_among({failure.unit for failure in self.test.failures})
        is_blank = np.isnan(levels) & ~is_excluded & ~has_failed
        if is_blank.any():
            return self._refused(self._fault("blank", is_blank), is_plainly_a_stress=level_count > 1)
        return _Outcome(levels=levels)

    def _is_among(self, serials: set[str]) -> Bools:
        if not serials:
            return np.zeros(len(self.serials), dtype=bool)
        return np.array([serial in serials for serial in self.serials], dtype=bool)

    def _fault(self, cause: FaultCause, units: Bools) -> StressFault:
        return StressFault(cause=cause, serials=tuple(self.serials[unit] for unit in np.flatnonzero(units)))

    def _refused(self, fault: StressFault, *, is_plainly_a_stress: bool = False) -> _Outcome:
        """A column that need not be a stress is left to the account, as any other that is not read."""
        is_named = self.certainty > Certainty.PLAIN and not self._follows_the_drive()
        if self.is_declared or is_named or is_plainly_a_stress:
            return _Outcome(fault=fault)
        return _Outcome()

    def _follows_the_drive(self) -> bool:
        """At constant power the current climbs, and at constant current the power falls."""
        if self.stress == "current":
            return not is_left_open(self.test, "power")
        return self.stress in ("power", "voltage") and not is_left_open(self.test, "current")

    def _may_be_of_the_measurement(self, log: Log) -> bool:
        """The measurement's level is the bench's for all units, or has several values at one readout."""
        if log.is_at_rest.all():
            return True
        for column in self.columns:
            measured_at_c = column.rows.measured_at_c
            if self.stress == "temperature" and measured_at_c is not None:
                distance = np.abs(values_of(column, self.quantity) - measured_at_c)
                if (distance <= self.quantity.margin).all():
                    return True
        is_later = log.elapsed > 0
        has_both = (log.count(is_later & log.is_at_rest) > 0) & (log.count(is_later & ~log.is_at_rest) > 0)
        return bool(has_both.any())

    def _tolerance_within_a_unit(self) -> Tolerance:
        if self._is_plain_drive:
            return Tolerance(margin=0.0, share=_PLAIN_DRIVE_SHARE)
        return Tolerance(margin=self.quantity.margin, share=self.quantity.share)

    def _is_worth_reading(self, distinct_levels: Floats) -> bool:
        level_count = len(distinct_levels)
        if self.certainty == Certainty.TITLE:  # one oven is for the dossier to state; its title is a check
            return level_count > 1
        if self.is_declared:
            return True
        if level_count == 0:
            return False
        if self.stress == "temperature":
            is_of_a_sweep = self.certainty == Certainty.PLAIN and self.columns[0].layout == "sweeps"
            return level_count > 1 or not is_of_a_sweep or self.test.measured_at_c is not None
        if level_count > 1:
            return level_count <= len(self.serials) / 2  # more are a constant of each unit
        return self._needs_the_one_level(float(distinct_levels[0]))

    def _needs_the_one_level(self, level: float) -> bool:
        """One level for all makes no cells. It is read only where it can change a figure."""
        use_parts = self.dossier.use.parts if self.dossier.use else []
        in_use = [getattr(part.stress, self.quantity.field) or 0.0 for part in use_parts]
        is_off = self.stress == "current" and level == 0
        if self.certainty > Certainty.PLAIN and (is_off or level < max(in_use, default=0.0)):
            return True
        terms = _TERMS_BY_STRESS.get(self.stress, ())
        if any(getattr(entry, term) is not None for entry in self.dossier.wear_out for term in terms):
            return True
        leaves_all_to_the_file = not self.test.stress.model_fields_set and not self.test.steps
        is_of_its_kind = self.stress in self.test.traits.stress_keys
        return leaves_all_to_the_file and (self.certainty > Certainty.PLAIN or is_of_its_kind)


def _without_titles(controls: Controls | None) -> Controls | None:
    """A control is written under the title of the oven whose units it was measured with."""
    if controls is None:
        return None
    unread = controls.records.unread
    columns = [
        column
        for column in unread.columns
        if column.heading.stress is None or column.heading.stress.certainty != Certainty.TITLE
    ]
    return replace(controls, records=replace(controls.records, unread=replace(unread, columns=columns)))


def with_stress_columns(records: Records, test: Test, dossier: Dossier) -> Records:
    """Return the records with each unit's stress, and without the unread columns that gave it."""
    if records.readings is None:
        return records
    unread = records.unread.columns
    levels = {}
    read: list[UnreadColumn] = []
    for stress, quantity in STRESS_QUANTITIES.items():
        columns = plainest_columns(unread, stress)
        if not columns or not is_left_open(test, stress):
            continue
        serials = records.readings.serials
        reader = _StressReader(stress=stress, columns=columns, test=test, dossier=dossier, serials=serials)
        outcome = reader.outcome()
        if outcome.levels is not None:
            levels[quantity.field] = outcome.levels
            read += columns
            unread = [each for each in unread if not any(each is column for column in columns)]
        elif outcome.fault:
            unread = [replace(each, fault=outcome.fault) if each is columns[0] else each for each in unread]
    return replace(
        records,
        unread=replace(records.unread, columns=unread),
        controls=_without_titles(records.controls),
        stress=levels,
        stress_headers={column.heading.text: stress_heading(column) for column in read},
    )


def with_stresses_used(report: TableReport, records: Records) -> TableReport:
    """Return a table's report with the columns that gave a stress among those that were used."""
    meanings = {
        text: table_notes.column_meaning(heading.stress, heading.unit, is_change=False)
        for text, heading in records.stress_headers.items()
        if text in report.columns_ignored
    }
    if not meanings:
        return report
    ignored = [text for text in report.columns_ignored if text not in meanings]
    return report.model_copy(
        update={"columns_used": report.columns_used | meanings, "columns_ignored": ignored}
    )


def _levels_of_unit(columns: list[UnreadColumn], quantity: StressQuantity, serial: str) -> Floats:
    """Return the values under stress in a unit's rows."""
    values = [np.empty(0)]
    for column in columns:
        if fitting_unit(stress_heading(column).unit, (quantity.unit,)):
            values += [own for _, _, own in rows_of(column, values_of(column, quantity), {serial: 0})]
    levels = np.concatenate(values)
    return levels[(levels < quantity.at_rest[0]) | (levels > quantity.at_rest[1])]


def fix_for_shared_serial(unread: UnreadCollector, serial: str) -> str | None:
    """Units are often numbered anew in each oven. To keep one of their readings would lose the others."""
    all_columns = unread.unread(repeated_rows=0).columns
    for stress, quantity in STRESS_QUANTITIES.items():
        columns = plainest_columns(all_columns, stress)
        levels = _levels_of_unit(columns, quantity, serial)
        if not len(levels) or np.ptp(levels) <= quantity.margin + quantity.share * levels.max():
            continue
        fix = (
            f"That serial stands at more than one {stress.replace('_', ' ')}. If these are different units, "
            "give each a serial of its own, or make each level a test of its own."
        )
        if stress_heading(columns[0]).certainty == Certainty.TITLE:
            fix += " Such a test names its rows with block, or with sheet."
        if stress == "temperature" and stress_heading(columns[0]).certainty == Certainty.PLAIN:
            fix += f' If one unit was measured at each, map "{columns[0].heading.text}" to measured_at.'
        return fix
    return None
