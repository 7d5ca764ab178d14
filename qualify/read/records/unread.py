"""Describing what was not read of a test's tables, for the engine's account."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Literal

import numpy as np

from qualify.read.formats.no_reading import says_not_measured
from qualify.read.formats.sheet import CodedColumn
from qualify.read.records.joining import joined_columns
from qualify.read.records.non_units import NonUnitDescriber
from qualify.read.tables.headers import Header, position_key
from qualify.read.tables.layout.titles import has_words
from qualify.read.tables.resemblance import Resemblance, lot_preference
from qualify.read.tables.roles import IGNORE, LOT, SERIAL_ROLES, TIME_ROLES
from qualify.read.tables.row_keys import RowKeys
from qualify.read.tables.stress_headers import with_stress
from qualify.read.tables.table import Table
from qualify.read.tables.unread_cells import cells_of, lots_in, unit_in_cells
from qualify.read.tables.unseen import notes_on_unseen
from qualify.read.tables.values import listed_codes
from qualify.schema.dossier import tests
from qualify.schema.labels import NonUnit
from qualify.schema.parameters import Parameter
from qualify.schema.records import Measured
from qualify.schema.unread import (
    NO_UNIT,
    Doubt,
    Heading,
    Layout,
    Remapped,
    Remark,
    Rows,
    Texts,
    Topic,
    Unread,
    UnreadColumn,
    UnreadSheet,
)
from qualify.wording import table_notes


def rows_of(keys: RowKeys) -> Rows:
    codes, names = keys.serials
    if names == [""]:  # the table has a column for each unit
        codes = np.full(keys.row_count, NO_UNIT)
    return Rows(
        serials=names, unit_index=codes, elapsed=keys.elapsed.values, measured_at_c=keys.measured_at_c
    )


def _lot_header(table: Table) -> Header | None:
    mapped = table.headers_for(LOT)
    if mapped:
        return mapped[0]
    preferences = {header: lot_preference(header.text) for header in table.headers if header.role is None}
    named = {header: preference for header, preference in preferences.items() if preference is not None}
    return min(named, key=named.__getitem__, default=None)


def _keys_under_columns(headers: list[Header]) -> dict[int, str]:
    """Return by position what the dossier calls each column."""
    uses = Counter(header.text.casefold() for header in headers)
    keys = {}
    for header in headers:
        is_told_apart = header.text and uses[header.text.casefold()] == 1
        keys[header.position] = header.text if is_told_apart else position_key(header.position)
    return keys


def _place(table: Table, file: str) -> str:
    place = file
    if table.sheet.name:
        place = table_notes.sheet_of(file, table.sheet.name)
    if table.sheet.block:
        place += f", {table.sheet.block}"
    return place


def _is_laid_out_by_inference(table: Table) -> bool:
    inferred = [header for header in table.headers if header.is_inferred]
    is_read = any(header.position in table.used_positions or header.role == LOT for header in inferred)
    return is_read or table.sheet.block != "" or bool(table.doubts)


def _blank_column(table: Table, rows: Rows, layout: Layout, file: str) -> UnreadColumn:
    """Return what the unread columns of one table share."""
    used = [header for header in table.headers if header.position in table.used_positions]
    return UnreadColumn(
        reason="unknown",
        heading=Heading(text="", key=""),
        files=[_place(table, file)],
        layout=layout,
        read_beside={str(header.role): header.unit for header in used},
        serial_header=next((header.text for header in used if header.role in SERIAL_ROLES), ""),
        rows=rows,
    )


def _with_lots(table: Table, header: Header, column: UnreadColumn) -> UnreadColumn:
    cells = table.any_column(header)
    if column.layout == "by_unit" or not isinstance(cells, CodedColumn):
        return column
    lots = lots_in(table, cells)
    if lots is None:
        return column
    table.notes.append(table_notes.lots_from(header.text))
    table.lot_column = header.text
    return replace(column, texts=lots, gives_lots=True)


class UnreadCollector:
    """Is shown each of one test's tables once it has been read."""

    def __init__(self, parameters: Mapping[str, Parameter], *, sources: Collection[tests.Table] = ()) -> None:
        """`sources` are those of all the dossier's tests, which may read what this one leaves."""
        self._sources = sources
        self._parameters = parameters
        self._resemblance = Resemblance(parameters)
        self._columns: list[tuple[int | None, UnreadColumn]] = []
        """Each with its position in its table, if the whole of it is unread."""
        self._used: dict[str, set[int]] = defaultdict(set)
        self._remapped: list[Remapped] = []
        self._remarks: list[Remark] = []
        self._doubts: list[Doubt] = []
        self._sheets: list[UnreadSheet] = []
        self._hidden_sheets: list[str] = []
        self._sheets_of_numbers: list[tuple[str, str]] = []
        self._sheets_read: set[tuple[str, str]] = set()
        self._has_inferred_layout = False
        self.non_units: list[NonUnit] = []

    def add_table(
        self, table: Table, rows: Rows, layout: Layout, file: str, readouts: Mapping[int, Rows] | None = None
    ) -> Texts | None:
        """Return the table's lots, if a column gives them.

        `rows` are those of the table. `readouts` has by position those of the unread columns that have a
        time and a label; the readouts under one label are described as one column of a long table.
        """
        lots = None
        self._add_non_units(table, rows, file)
        self._used[_place(table, file)] |= table.used_positions
        self._remarks += [replace(each, place=f"{file}, {each.place}") for each in table.remarks]
        self._doubts += [replace(each, file=file) for each in table.doubts]
        self._sheets += [
            UnreadSheet(file=file, name=other.sheet, block=other.block, rows=other.rows)
            for other in table.other_tables
        ]
        self._sheets_of_numbers += [(file, name) for name in table.other_sheets_of_numbers]
        self._sheets_read.add((file, table.sheet.name))
        self._remapped += self._remapped_in(table)
        table.notes += notes_on_unseen(table)
        if table.sheet.hidden.is_whole_sheet:
            self._hidden_sheets.append(table_notes.sheet_of(file, table.sheet.name))
        self._has_inferred_layout |= _is_laid_out_by_inference(table)
        keys = _keys_under_columns(table.headers)
        lot_header = _lot_header(table)
        blank = _blank_column(table, rows, layout, file)
        for header in table.headers:
            if header.position in table.used_positions:
                continue
            if readouts and header.position in readouts:
                as_long = replace(blank, rows=readouts[header.position], layout="long")
                column = self._described(table, replace(header, text=header.label), header.label, as_long)
            else:
                column = self._described(table, header, keys[header.position], blank)
            if header is lot_header:
                column = _with_lots(table, header, column)
            if column.gives_lots:
                lots = column.texts
            if header.text or column.numbers is not None or column.texts is not None:
                self._columns.append((header.position, column))
        return lots

    def _add_non_units(self, table: Table, rows: Rows, file: str) -> None:
        describer = NonUnitDescriber(table, rows, self._resemblance)
        self.non_units += describer.non_units(_place(table, file))
        self._remarks += describer.remarks(file)
        self._used[_place(table, file)].update(header.position for header, _ in table.non_unit_columns)

    def add_not_measured(
        self, table: Table, headers: list[Header], rows: Rows, layout: Layout, file: str
    ) -> None:
        """Keep those cells of columns that were read which say n/a, or are under `not_measured`."""
        for header in headers:
            if header.position in table.used_positions and header.role not in (*SERIAL_ROLES, *TIME_ROLES):
                self._add_listed_cells(table, header, rows, layout, file)

    def _add_listed_cells(self, table: Table, header: Header, rows: Rows, layout: Layout, file: str) -> None:
        column = table.column(header)
        codes = listed_codes(table, of_readings=header.role in self._parameters)
        if isinstance(column, CodedColumn):
            is_listed = column.where(lambda cell: table.is_not_measured(cell) or cell in codes)
            if header.role in self._parameters and layout != "lifetimes":
                is_listed |= column.where(says_not_measured)
        elif codes:
            is_listed = np.isin(column, codes)
        else:
            return
        if not is_listed.any():
            return
        unit = header.unit or unit_in_cells(column)
        cells = cells_of(table, column[is_listed], unit)
        topics: frozenset[Topic] = frozenset({"change"} if header.is_change else ())
        heading = Heading(text=header.text, key=header.text, unit=unit, parameter=header.role, topics=topics)
        listed = replace(
            _blank_column(table, rows, layout, file),
            reason="not_measured",
            heading=heading,
            rows=rows.where(is_listed),
            numbers=cells.numbers,
            texts=cells.texts,
        )
        self._columns.append((None, listed))

    def add_outranked(self, parameter: str, figures: Measured, rows: Rows, file: str) -> None:
        column = UnreadColumn(
            reason="outranked",
            heading=Heading(text=parameter, key=parameter, unit=figures.unit, parameter=parameter),
            files=[file],
            layout="sweeps",
            read_beside={},
            rows=rows,
            numbers=figures.values,
        )
        self._columns.append((None, column))

    def unread(self, repeated_rows: int, first_stamps_s: Mapping[str, float] | None = None) -> Unread:
        """`first_stamps_s` are each unit's zero, if its rows have time stamps."""
        # The dossier may name a file twice, to read other columns of it.
        columns = [
            column for position, column in self._columns if position not in self._used[column.files[0]]
        ]
        return Unread(
            columns=joined_columns(columns, first_stamps_s),
            remapped=list(dict.fromkeys(self._remapped)),
            remarks=list(dict.fromkeys(self._remarks)),
            doubts=[doubt for doubt in dict.fromkeys(self._doubts) if not self._is_settled(doubt)],
            sheets=[sheet for sheet in dict.fromkeys(self._sheets) if not self._is_named(sheet)],
            hidden_sheets=list(dict.fromkeys(self._hidden_sheets)),
            sheets_of_numbers=list(self._sheets_of_numbers),
            sheets_read=set(self._sheets_read),
            has_inferred_layout=self._has_inferred_layout,
            repeated_rows=repeated_rows,
        )

    def _is_settled(self, doubt: Doubt) -> bool:
        return doubt.kind == "other_sheet" and self._is_a_named_sheet(doubt.sheet)

    def _is_named(self, table: UnreadSheet) -> bool:
        if table.block:
            return any(source.block and has_words(table.block, source.block) for source in self._sources)
        return self._is_a_named_sheet(table.name)

    def _is_a_named_sheet(self, name: str) -> bool:
        return any(source.sheet == name.strip() for source in self._sources)

    def _described(self, table: Table, header: Header, key: str, blank: UnreadColumn) -> UnreadColumn:
        column = table.any_column(header)
        heading = self._resemblance.heading(header.text, key=key, unit=header.unit or unit_in_cells(column))
        if blank.layout != "lifetimes":
            heading = with_stress(heading, header, of_sweeps=blank.layout == "sweeps")
        if heading.stress:
            blank = replace(blank, units_across=tuple(each.serial for each in table.headers if each.serial))
        is_label = "label" in heading.topics and "status" not in heading.topics
        cells = cells_of(table, column, heading.unit, may_hold_codes=not is_label)
        reason: Literal["ignored", "unknown"] = "ignored" if header.role == IGNORE else "unknown"
        return replace(blank, reason=reason, heading=heading, numbers=cells.numbers, texts=cells.texts)

    def _remapped_in(self, table: Table) -> Iterator[Remapped]:
        for header in table.headers:
            if not header.is_mapped or header.position not in table.used_positions:
                continue
            if header.role not in (*self._parameters, "measured_at"):
                continue
            parameter = self._resemblance.heading(header.text, key=header.text, unit="").parameter
            if parameter not in (None, header.role):
                yield Remapped(header=header.text, parameter=str(parameter), read_as=str(header.role))
