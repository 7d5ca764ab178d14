"""Sheets full of numbers that no test reads. Their headers were not known, so no finding speaks of them."""

from collections.abc import Iterator
from contextlib import suppress

from qualify.errors import InputError
from qualify.read.marking.cells import Cells
from qualify.read.tables.layout.cells import is_bare_number
from qualify.web.dossiers import OpenDossier
from qualify.web.sheets.data import TEXT_SUFFIXES, Data, SheetName

_ROWS_SEEN = 200
_FEWEST_NUMBERS_OF_A_TEST = 20
"""Notes and most summaries have fewer."""


def _is_full_of_numbers(cells: Cells) -> bool:
    numbers = sum(is_bare_number(cell) for _, row in cells.rows(1, _ROWS_SEEN) for cell in row)
    return numbers >= _FEWEST_NUMBERS_OF_A_TEST


def _unread(data: Data) -> Iterator[SheetName]:
    for file, sources in data.sources_by_file.items():
        if file.lower().endswith(TEXT_SUFFIXES):
            continue
        named = {str(source.written.get("sheet")) for _, source in sources}
        for cells in data.sheets(file):
            sheet = SheetName(file, cells.sheet.name)
            if sheet.sheet.strip() not in named and _is_full_of_numbers(cells) and not data.tests_on(sheet):
                yield sheet


def unread_sheets_of(dossier: OpenDossier) -> list[SheetName]:
    with suppress(InputError):  # the page shows that error by itself
        return list(_unread(Data(dossier)))
    return []
