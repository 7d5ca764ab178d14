"""Reading each sheet of one file, with what it says of itself."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import takewhile
from pathlib import PurePosixPath
from typing import NamedTuple

import numpy as np

from qualify.errors import InputError
from qualify.read.drafts.answers import Origin
from qualify.read.drafts.cells import Grid, phrases
from qualify.read.drafts.deaths import deaths_in_remarks, first_of_each_unit
from qualify.read.drafts.facts import STRESS_KEYS, Facts, facts_of, of_one_sweep
from qualify.read.drafts.part import Part, trial_kind
from qualify.read.drafts.recognition import Recognised, blocks_titled, recognise
from qualify.read.drafts.sources import Source, read_with_least
from qualify.read.drafts.trial import DataKind, Reader
from qualify.read.formats.delimited import text_sheets
from qualify.read.formats.encoding import decode
from qualify.read.formats.sheet import Cell, Sheet
from qualify.read.formats.workbook import is_workbook, workbook_sheets
from qualify.read.tables.headers import mapping_key, position_named_by
from qualify.read.tables.number_tables import is_table_of_numbers
from qualify.schema.dossier.tests import ReadingsTable

_SAME_SWEEP_SHARE = 0.002
"""Of the greatest power. A copy may be rounded."""


@dataclass(frozen=True, kw_only=True)
class PassedOver:
    """A sheet that holds notes, a summary, a copy, or a table that is not understood."""

    grid: Grid
    reason: str = ""
    """The reader's message, if it could not be read."""

    @property
    def may_hold_a_test(self) -> bool:
        """A summary or a copy is known for one only once it has been read."""
        texts: Iterator[list[Cell]] = ([cell.text for cell in row] for row in self.grid.rows)
        return bool(self.reason) and is_table_of_numbers(texts)


@dataclass(frozen=True, kw_only=True)
class Refused:
    """A sheet that holds data, and cannot be read until its owner has said more or corrected it."""

    grid: Grid
    kind: DataKind
    """The likeliest."""
    columns: Mapping[str, str]


@dataclass(frozen=True, kw_only=True)
class Request:
    columns: Mapping[str, str] = field(default_factory=dict)
    """The meaning of headers, in whichever sheets have them."""
    sheets: Mapping[tuple[str, str], Mapping[str, str]] | None = None
    """By file and sheet, the only ones to read, each with the meaning of its own headers."""
    keeps_refused: bool = False
    """What cannot be read gets a test all the same, which no evaluation accepts until it can."""


class SheetsOfFile(NamedTuple):
    parts: list[Part]
    passed_over: list[PassedOver]
    refused: list[Refused]


def _sheets_of(content: bytes, file: str) -> list[tuple[Sheet | None, Grid]]:
    """Return each sheet of a workbook. A text file is none yet, and has the cells of any separator."""
    if is_workbook(content):
        return [(sheet, Grid.of(sheet, file)) for sheet in workbook_sheets(content, file)]
    rows = []
    with suppress(InputError):  # the reader will say so, if no separator fits
        for sheet in text_sheets(decode(content, file), file):
            rows += Grid.of(sheet, file).rows
    return [(None, Grid(file, "", rows))]


def _columns_of(grid: Grid, columns: Mapping[str, str]) -> dict[str, str]:
    """Return the mappings that apply to a sheet. One that names a position applies to all."""
    return {
        header: meaning
        for header, meaning in columns.items()
        if grid.has(header) or position_named_by(header) is not None
    }


def _lines_above_data(grid: Grid, found: Recognised) -> set[int | None]:
    """Return those of each block's titles and header."""
    if found.tables[0].sheet.is_on_its_side:
        widest = max(map(len, grid.rows))
        return {row[0].row for row in takewhile(lambda row: len(row) <= widest / 2, grid.rows)}
    return {line for table in found.tables for line in table.sheet.lines[: table.body_start]}


def _texts_around(grid: Grid, found: Recognised) -> Iterator[Origin]:
    """Yield the titles above a table, and the labelled cells beside it or below it."""
    lines_above = _lines_above_data(grid, found)
    headers = {
        mapping_key(header.text) for header in found.headers if header.is_known and header.constant is None
    }
    for row in grid.rows:
        is_header = mapping_key(row[0].text) in headers and len(row) > 2
        if row[0].row in lines_above and not is_header:
            yield from (phrase for phrase in phrases(row) if mapping_key(phrase.text) not in headers)
        else:
            labels = [index for index, cell in enumerate(row) if cell.text.endswith(":")]
            yield from (next(phrases(row[index:])) for index in labels)


def _facts_of_sheet(grid: Grid, found: Recognised) -> Facts:
    """A workbook's name serves all its sheets, so it counts only where a sheet is silent."""
    file_name = Origin(text=PurePosixPath(grid.file).stem, file=grid.file)
    is_trusted = found.kind != "sweeps"
    own = facts_of([*_texts_around(grid, found), grid.name], trusts_bare_figures=is_trusted)
    facts = own.over(facts_of([file_name], trusts_bare_figures=is_trusted))
    if found.kind == "sweeps" and not found.has_times:
        return of_one_sweep(facts)
    return facts


def _blocks_of_each_kind(whole: Source, facts: Facts, content: bytes) -> list[tuple[Source, Facts]]:
    """Cut a sheet whose titles name different kinds of test. Return nothing if they do not divide it."""
    grid = whole.grid
    titles = [origin for origin in facts.clues("kind") if origin.row is not None]
    pieces = []
    for title in titles:
        source = ReadingsTable.model_construct(
            file=grid.file, sheet=grid.sheet or None, block=title.text, columns=dict(whole.found.columns)
        )
        try:
            tables = blocks_titled(whole.found, content, source)
        except InputError:
            return []
        if len(tables) == len(whole.found.tables):  # the title of the whole sheet
            continue
        found = replace(whole.found, tables=tables)
        own = [text for text in _texts_around(grid, found) if text == title or text not in titles]
        of_all = facts.without(*STRESS_KEYS, "kind", "mode", "lot")
        own_facts = facts_of(own, trusts_bare_figures=found.kind != "sweeps").over(of_all)
        pieces.append((replace(whole, found=found, block=title.text), own_facts))
    places = [table.sheet.block for piece, _ in pieces for table in piece.found.tables]
    if not len(places) == len(set(places)) == len(whole.found.tables):
        return []
    return pieces


def _parts(grid: Grid, found: Recognised, reader: Reader, *, may_excuse: bool) -> Iterator[Part]:
    if not grid.sheet:  # its separator is known now
        sheets = text_sheets(decode(reader.contents[grid.file], grid.file), grid.file)
        sheet = next(sheet for sheet in sheets if sheet.separator == found.tables[0].sheet.separator)
        grid = Grid.of(sheet.with_all_rows(), grid.file)
    whole = Source(grid=grid, found=found, may_excuse=may_excuse)
    of_sheet = _facts_of_sheet(grid, found)
    pieces = []
    if len(found.tables) > 1 and len(of_sheet.values("kind")) > 1:
        pieces = _blocks_of_each_kind(whole, of_sheet, reader.contents[grid.file])
    for piece, facts in pieces or [(whole, of_sheet)]:
        source, trial = read_with_least(piece, reader, trial_kind(facts))
        yield Part(source=source, trial=trial, facts=facts, deaths=source.deaths)


def _is_summary(part: Part, parts: list[Part]) -> bool:
    """A table that names no time, beside others that have the same units' readings over time."""
    if part.source.found.kind != "readings" or not part.source.lacks_option("time") or part.time:
        return False
    timed = [other.trial.serials for other in parts if not other.source.lacks_option("time")]
    return part.trial.serials <= set().union(*timed)


def _is_copy(part: Part, original: Part) -> bool:
    """A station may save one sweep on two sheets, each in its own format."""
    curves = [*part.trial.records.curves, *original.trial.records.curves]
    if len(curves) != 2 or not (part.source.lacks_option("unit") and original.source.lacks_option("unit")):
        return False
    one_w, other_w = (curve.power_w for curve in curves)
    if len(one_w) != len(other_w) or (part.serial and original.serial) or (part.time and original.time):
        return False
    return bool(np.abs(one_w - other_w).max() <= _SAME_SWEEP_SHARE * np.abs(one_w).max())


def _with_remarks(part: Part, notes: list[Grid], parts: list[Part]) -> Part:
    """Add the deaths that words tell of. A note cannot say which test it means if two have the serial."""
    grid = part.source.grid
    records = part.trial.records
    remarks = [remark.text for remark in records.unread.remarks]
    own_notes = [row for row in grid.rows if any(_is_text_of(row, remark) for remark in remarks)]
    deaths = list(deaths_in_remarks(records, grid, own_notes))
    elsewhere = set().union(*(other.trial.serials for other in parts if other is not part))
    in_notes = deaths_in_remarks(records, grid, [row for sheet in notes for row in sheet.rows])
    deaths += [death for death in in_notes if death.serial not in elsewhere]
    in_cells = {death.serial for death in part.deaths}
    others = first_of_each_unit(death for death in deaths if death.serial not in in_cells)
    return replace(part, deaths=[*part.deaths, *others])


def _is_text_of(row: list[Origin], remark: str) -> bool:
    return remark.startswith(row[0].text) and remark.endswith(row[-1].text)


def _refusal(file: str, passed_over: list[PassedOver]) -> InputError:
    if not passed_over:
        return InputError(f"{file} has no sheet with cells. Give a file that holds the data.")
    return InputError(max(passed_over, key=lambda sheet: len(sheet.grid.rows)).reason)


def _parts_as_asked(grid: Grid, found: Recognised, reader: Reader, request: Request) -> list[Part]:
    try:
        return list(_parts(grid, found, reader, may_excuse=False))
    except InputError:
        if not (request.keeps_refused and found.is_plainly_data):
            raise
    return list(_parts(grid, found, reader, may_excuse=True))


def _likeliest_tables(passed_over: list[PassedOver]) -> list[PassedOver]:
    """Of a file in which no table is recognised."""
    with_numbers = [sheet for sheet in passed_over if sheet.grid.holds_many_numbers]
    return with_numbers or [max(passed_over, key=lambda sheet: len(sheet.grid.rows))]


def _each_sheet(file: str, reader: Reader, request: Request) -> SheetsOfFile:
    """A sheet that is plainly a table must be read, or it is refused: it may hold the failures."""
    content = reader.contents[file]
    sheets = SheetsOfFile(parts=[], passed_over=[], refused=[])
    for sheet, grid in _sheets_of(content, file):
        columns = _columns_of(grid, request.columns)
        if request.sheets is not None:
            if (file, grid.sheet) not in request.sheets:
                continue
            columns = dict(request.sheets[file, grid.sheet])
        found = None
        try:
            found = recognise(content, file, sheet=sheet, columns=columns)
            sheets.parts.extend(_parts_as_asked(grid, found, reader, request))
        except InputError as error:
            is_data = request.sheets is not None or (found and found.is_plainly_data)
            if not is_data:
                sheets.passed_over.append(PassedOver(grid=grid, reason=str(error)))
            elif request.keeps_refused:
                kind = found.kind if found else "readings"
                sheets.refused.append(Refused(grid=grid, kind=kind, columns=columns))
            else:
                raise
    if sheets.parts or sheets.refused:
        in_question = [
            sheet for sheet in sheets.passed_over if request.keeps_refused and sheet.may_hold_a_test
        ]
    elif request.keeps_refused and any(sheet.grid.rows for sheet in sheets.passed_over):
        in_question = _likeliest_tables(sheets.passed_over)
    else:
        raise _refusal(file, sheets.passed_over)
    for table in in_question:
        sheets.passed_over.remove(table)
        sheets.refused.append(Refused(grid=table.grid, kind="readings", columns={}))
    return sheets


def read_sheets(file: str, reader: Reader, request: Request) -> SheetsOfFile:
    read, passed_over, refused = _each_sheet(file, reader, request)
    notes = [each.grid for each in passed_over]
    parts: list[Part] = []
    for part in read:
        if _is_summary(part, read) or any(_is_copy(part, earlier) for earlier in parts):
            passed_over.append(PassedOver(grid=part.source.grid))
            notes.append(part.source.grid)
        else:
            parts.append(part)
    return SheetsOfFile(
        parts=[_with_remarks(part, notes, parts) for part in parts],
        passed_over=[each for each in passed_over if each.grid.rows],
        refused=refused,
    )
