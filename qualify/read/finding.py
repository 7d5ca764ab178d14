"""Finding the tables in a dossier's files: which files, which sheet, which separator, which row."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

from qualify.errors import InputError, listed, suggestion
from qualify.read.delimited import text_sheets
from qualify.read.encoding import decode
from qualify.read.files import Files
from qualify.read.headers import IGNORE, Header, Vocabulary
from qualify.read.sheet import HEAD_ROWS, Sheet, text_of
from qualify.read.table import Table
from qualify.read.workbook import is_workbook, workbook_sheets
from qualify.schema import tests
from qualify.schema.units import is_unit

Source = TypeVar("Source", bound=tests.Table)
Missing = Callable[[list[Header]], list[str]]
"""Names the columns that a row lacks to be the header."""
_NUMBER = r"(?:-?\d+(?:\.\d+)?)"
_PLACEHOLDERS = {"unit": "unit", "hours": "time_h", "cycles": "cycles", "celsius": "measured_at_c"}
_WILDCARD = re.compile(r"(\*|\{(?:unit|hours|cycles|celsius)\})")


@dataclass(frozen=True)
class _Found:
    sheet: Sheet
    row: int
    headers: list[Header]
    missing: list[str]

    @property
    def merit(self) -> tuple[int, int]:
        return -len(self.missing), sum(bool(each.role) for each in self.headers)


def _best_row(sheet: Sheet, vocabulary: Vocabulary, missing: Missing) -> _Found:
    best = _Found(sheet, 0, [], missing([]))
    for index, row in enumerate(sheet.rows[:HEAD_ROWS]):
        texts = [text_of(cell) for cell in row]
        if texts and texts[0].startswith("#") and sheet.separator == " ":
            texts = list(filter(None, [texts[0][1:], *texts[1:]]))
        headers = [vocabulary.header(at, text) for at, text in enumerate(texts)]
        found = _Found(sheet, index, headers, missing(headers))
        if found.merit > best.merit or (not best.headers and sum(map(bool, texts)) > 1):
            best = found
        if not best.missing and index > best.row + 3:
            break
    return best


def _with_units_row(found: _Found) -> tuple[list[Header], int]:
    """Return the headers with the units from the row below, if it holds units, and the body's first row."""
    below = [text_of(cell) for row in found.sheet.rows[found.row + 1 :][:1] for cell in row]
    units = {
        header.at: below[header.at].strip("()[] ")
        for header in found.headers[: len(below)]
        if below[header.at] not in ("", header.text)
    }
    measures = [unit for at, unit in units.items() if found.headers[at].role and unit[:1] not in ("", "-")]
    if any(re.match(r"[+-]?\.?\d(?!/)", unit) for unit in units.values()) or not any(map(is_unit, measures)):
        return found.headers, found.row + 1
    return [replace(each, unit=each.unit or units.get(each.at, "")) for each in found.headers], found.row + 2


def _candidates(
    content: bytes, place: str, source: tests.Table, look: Callable[[Sheet], _Found]
) -> list[_Found]:
    if not is_workbook(content):
        seen = []
        for sheet in text_sheets(decode(content, place, source.encoding), place):
            seen.append(look(sheet))
            if not seen[-1].missing:
                break
        return [max(seen, key=lambda found: found.merit)]
    sheets = workbook_sheets(content, place)
    if source.sheet not in (None, "*"):
        if source.sheet not in (names := [sheet.name for sheet in sheets]):
            raise InputError(
                f'{place} has no sheet "{source.sheet}". {suggestion(source.sheet or "", names)}'
            )
        sheets = [sheet for sheet in sheets if sheet.name == source.sheet]
    return [look(sheet) for sheet in sheets]


def headers_in(
    content: bytes, place: str, source: tests.Table, vocabulary: Vocabulary, missing: Missing
) -> list[tuple[Sheet, list[Header], int]]:
    """Return each sheet that holds a table, with its headers and the first row of its body."""
    candidates = _candidates(content, place, source, lambda sheet: _best_row(sheet, vocabulary, missing))
    complete = [found for found in candidates if not found.missing]
    if not complete:
        best = max(candidates, key=lambda found: found.merit, default=None)
        if best is None or not best.headers:
            raise InputError(f"{place} holds no table. It needs a header row with {listed(missing([]))}.")
        raise InputError(
            f"{best.sheet.place}, line {best.sheet.lines[best.row]}: no column for {listed(best.missing)}, "
            "among "
            + listed(f'"{each.text[:40]}"' for each in best.headers if each.text)
            + '. Rename the header, or map it in the dossier, as in columns: {"Laser no.": unit}.'
        )
    for found in complete:
        mapped = {each.text.casefold(): each for each in found.headers if each.is_mapped}
        for text, meaning in vocabulary.mapped.items():
            if (header := mapped.get(" ".join(text.casefold().split()))) is None:
                mend = suggestion(text, (each.text for each in found.headers if each.text))
                raise InputError(f'{found.sheet.place} has no column "{text}" to map under columns. {mend}')
            if header.role is None and header.readout is None:
                mend = suggestion(meaning, [*vocabulary.names, IGNORE])
                raise InputError(
                    f'{found.sheet.place}: columns maps "{text}" to the unknown "{meaning}". {mend}'
                )
    return [(found.sheet, *_with_units_row(found)) for found in complete]


def one_sheet_only(tables: list[Table], place: str, source: tests.Table) -> None:
    if len(tables) > 1 and source.sheet != "*":
        raise InputError(
            f"{place}: the sheets {listed(table.sheet.name for table in tables)} each hold a table. "
            'Name one with sheet, or read them all with sheet: "*".'
        )


def files_of(sources: Iterable[Source], files: Files, beside: str) -> Iterator[tuple[str, Source]]:
    """Yield each file's name, with its source completed by what a pattern reads from that name."""
    for source in sources:
        pattern = files.name_of(source.file, beside)
        parts = _WILDCARD.split(pattern)
        if len(parts) == 1:
            yield pattern, source
            continue
        keys = [part.strip("{}") for part in parts[1::2]]
        shapes = {"*": "([^/]*)", "{unit}": "([^/]+?)"}
        shape = "".join(
            shapes.get(part, f"({_NUMBER})") if index % 2 else re.escape(part)
            for index, part in enumerate(parts)
        )
        names = files.matching("*".join(parts[::2]))
        if not names:
            raise InputError(f"{files.shown(pattern)}: no file fits this pattern. Check it.")
        for name in names:
            if not (match := re.fullmatch(shape, name)):
                raise InputError(
                    f'{files.shown(name)} nearly fits "{source.file}". Rename it, or move it away.'
                )
            given = {
                _PLACEHOLDERS[key]: text if key == "unit" else float(text)
                for key, text in zip(keys, match.groups(), strict=True)
                if key != "*"
            }
            yield name, source.model_copy(update=given)
