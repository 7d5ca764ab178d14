"""Sheets full of numbers that no test reads."""

from collections.abc import Iterator
from contextlib import suppress

from qualify.errors import InputError
from qualify.read.tables.number_tables import is_table_of_numbers
from qualify.web.dossiers import OpenDossier
from qualify.web.sheets.data import TEXT_SUFFIXES, Data, SheetName


def unread_sheets(data: Data) -> Iterator[SheetName]:
    for file, sources in data.sources_by_file.items():
        if file.lower().endswith(TEXT_SUFFIXES):
            continue
        named = {str(source.written.get("sheet")) for _, source in sources}
        for cells in data.sheets(file):
            sheet = SheetName(file, cells.sheet.name)
            if sheet.sheet.strip() in named or not is_table_of_numbers(cells.sheet.rows):
                continue
            if not data.tests_on(sheet):
                yield sheet


def unread_sheets_of(dossier: OpenDossier) -> list[SheetName]:
    with suppress(InputError):  # the page shows that error by itself
        return list(unread_sheets(Data(dossier)))
    return []
