"""The addresses of the Data tab. Each takes `file`, `sheet`, `row` (from one) and `col` (letters)."""

import re
from collections.abc import Callable
from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qualify.errors import InputError
from qualify.read.formats.sheet import column_letters, position_of_letters
from qualify.read.marking.marks import At
from qualify.web.dossiers import dossier_as_seen, open_dossier
from qualify.web.folder import ChangedOnDisk, current_folder
from qualify.web.form.needs import in_plain_words
from qualify.web.live import go_to, is_live
from qualify.web.sheets import before_after, columns, drafting, files, units
from qualify.web.sheets.changes import NotAccepted
from qualify.web.sheets.data import Data, SheetName
from qualify.web.sheets.grid import WINDOW_COLUMNS, WINDOW_ROWS, grid_of, heads_of
from qualify.web.sheets.locating import Sought, located
from qualify.web.sheets.overview import lost_tests, overview_of, sheets_in_need, state_of
from qualify.web.sheets.panel import Panel
from qualify.web.sheets.pointing import WHOLE_COLUMN, WHOLE_ROW, Pointed
from qualify.web.sheets.unread import unread_sheets_of
from qualify.web.sheets.uploads import uploaded_files

blueprint = Blueprint("sheets", __name__)
blueprint.add_app_template_global(unread_sheets_of)

_CELL_NAME = re.compile(r"\s*(?P<col>[A-Za-z]{0,3})\s*(?P<row>[0-9]{0,9})\s*")


def _cell_named(text: str) -> At | None:
    """Read F13, or a whole column as F, or a whole row as 13."""
    found = _CELL_NAME.fullmatch(text)
    if found is None or not text.strip():
        return None
    column = position_of_letters(found["col"].upper()) if found["col"] else WHOLE_ROW
    return At(row=int(found["row"] or WHOLE_COLUMN), column=column)


def _cell_asked_for() -> At | None:
    column = request.args.get("col", "")
    if re.fullmatch(r"[0-9]{1,5}", column):  # from one, as in a text file's messages
        column = column_letters(max(int(column) - 1, 0))
    return _cell_named(request.args.get("cell") or column + request.args.get("row", ""))


def _sheet_asked_for() -> SheetName:
    return SheetName(request.args.get("file", ""), request.args.get("sheet", ""))


def _address(data: Data, sheet: SheetName, at: At | None = None, endpoint: str = "page", **more: Any) -> str:
    if at:
        more |= {"row": at.row, "col": column_letters(at.column)}
    return url_for(f"sheets.{endpoint}", name=data.dossier.name, file=sheet.file, sheet=sheet.sheet, **more)


def _file_to_show(data: Data, in_need: list[SheetName]) -> SheetName | None:
    names = [*data.sources_by_file, *data.other_files]
    if _sheet_asked_for().file in names:
        return _sheet_asked_for()
    return next(iter([*in_need, *(SheetName(name, "") for name in names)]), None)


def _sheet_values(data: Data, asked: SheetName, panel: Panel | None) -> dict[str, Any]:
    names = [SheetName(asked.file, cells.sheet.name) for cells in data.sheets(asked.file)]
    if not names:
        raise InputError(f"{asked.file} has no sheet with cells.")
    states = {name: state_of(data, name) for name in names}
    named = [name for name in names if asked.sheet in (name.sheet, name.sheet.strip())]
    sheet = next(iter([*named, *(name for name in names if states[name] != "none"), *names]))
    at = _cell_asked_for()
    if panel is None and at:
        panel = Panel(pointed=Pointed.of(data, sheet, at))
    corner = _cell_named(request.args.get("window", "")) or At(1, 0)
    grid = grid_of(data, sheet, panel.pointed.at if panel else corner)
    return {
        "sheet": sheet,
        "states": states,
        "is_hidden": data.cells(sheet).sheet.hidden.is_whole_sheet,
        "overview": overview_of(data, sheet),
        "test_kinds": before_after.kinds_offered(data),
        "in_plain_words": in_plain_words,
        "lost_tests": lost_tests(data, sheet.file),
        "grid": grid,
        "heads": heads_of(grid, data),
        "panel": panel,
    }


def _page(data: Data, panel: Panel | None = None, offer: files.Offer | None = None) -> str:
    values: dict[str, Any] = {"sheet": None, "grid": None, "panel": None, "problem": "", "in_need": []}
    try:
        values["in_need"] = list(sheets_in_need(data))
    except InputError as error:  # the dossier is no YAML
        return render_template("sheets/unreadable.html", dossier=data.dossier, problem=str(error))
    if sheet := _file_to_show(data, values["in_need"]):
        values["sheet"] = sheet
        try:
            values |= _sheet_values(data, sheet, panel)
        except InputError as error:
            values["problem"] = data.without_root(str(error))
    return render_template(
        "sheets/page.html",
        dossier=data.dossier,
        data=data,
        address=lambda *place, **more: _address(data, *place, **more),
        letters=column_letters,
        window_size=At(WINDOW_ROWS, WINDOW_COLUMNS),
        offer=offer,
        offer_refusals=files.refusals_with(offer, data) if offer else [],
        kept_name=lambda file: files.kept_name(file, data),
        **values,
    )


@blueprint.get("/data/<path:name>")
def page(name: str) -> str:
    return _page(Data(open_dossier(name)))


@blueprint.get("/data-cell/<path:name>")
def cell(name: str) -> str:
    data = Data(open_dossier(name))
    pointed = Pointed.of(data, _sheet_asked_for(), _cell_asked_for() or At(1, 0))
    return render_template(
        "sheets/panel.html",
        dossier=data.dossier,
        panel=Panel(pointed=pointed),
        address=lambda *place, **more: _address(data, *place, **more),
    )


@blueprint.get("/data-place/<path:name>")
def locate(name: str) -> ResponseReturnValue:
    """It also takes `test`, `unit`, `parameter` and `column`, and goes to the nearest that there is."""
    data = Data(open_dossier(name))
    keys = ("test", "file", "sheet", "unit", "parameter", "column")
    sought = Sought(**{key: request.args.get(key, "") for key in keys})
    sheet = _sheet_asked_for()
    at = _cell_asked_for()
    if found := located(data, sought):
        sheet = found[0]
        at = at or found[1]
    elif not sheet.file:  # it may be a sheet that no test reads
        for file in data.sources_by_file:
            if data.digest(file) and sheet.sheet in [cells.sheet.name for cells in data.sheets(file)]:
                sheet = sheet._replace(file=file)
    if at is None or not sheet.file:
        return redirect(_address(data, sheet))
    return redirect(_address(data, sheet, Pointed.of(data, sheet, at).at))


def _as_seen(name: str) -> Data:
    data = Data(dossier_as_seen(name))
    file = _sheet_asked_for().file
    if request.form.get("seen_file") != data.digest(file):
        raise ChangedOnDisk(file)
    return data


def _correction(statement: str) -> Callable[[Pointed], bytes]:
    if "undo" in request.form:
        if statement == "column":
            return columns.without_meaning
        return lambda pointed: units.without_statement(pointed, statement)
    if statement == "column":
        return lambda pointed: columns.with_meaning(pointed, request.form)
    return lambda pointed: units.with_statement(pointed, statement, request.form)


@blueprint.post("/data-cell/<path:name>")
def correct(name: str) -> ResponseReturnValue:
    data = _as_seen(name)
    pointed = Pointed.of(data, _sheet_asked_for(), _cell_asked_for() or At(1, 0))
    try:
        content = _correction(request.form.get("statement", ""))(pointed)
    except NotAccepted as refusal:
        may_outrank = isinstance(refusal, columns.Taken)
        return _page(
            data, Panel(pointed=pointed, typed=request.form, error=str(refusal), may_outrank=may_outrank)
        ), 422
    data = Data(data.dossier.saved(content))
    if not is_live():
        return go_to(_address(data, pointed.sheet, pointed.at))
    return _page(data, Panel(pointed=Pointed(data, pointed.sheet, pointed.at), is_saved=True))


@blueprint.post("/data-sheet/<path:name>")
def choose_sheet(name: str) -> ResponseReturnValue:
    """Give a sheet a test, take it away, say when it ended, or forget a header that it no longer has."""
    data = _as_seen(name)
    sheet = _sheet_asked_for()
    data.cells(sheet)
    if "undo" in request.form:
        data.dossier.saved(drafting.without_sheet(data, sheet))
    elif "stray_key" in request.form:
        data.dossier.saved(columns.without_stray_key(data, sheet, request.form["stray_key"]))
    elif "end" in request.form:
        data.dossier.saved(before_after.with_end(data, sheet, request.form))
    elif "test" in request.form:
        data.dossier.saved(drafting.with_sheet_in(data, sheet, request.form["test"]))
    elif not data.tests_on(sheet):
        data.dossier.saved(drafting.with_sheet(data, sheet))
    return go_to(_address(data, sheet))


@blueprint.post("/data-new")
def create() -> ResponseReturnValue:
    return go_to(url_for("sheets.page", name=files.new_dossier(current_folder(), uploaded_files())))


@blueprint.post("/data-files/<path:name>")
def add(name: str) -> ResponseReturnValue:
    data = Data(dossier_as_seen(name))
    uploads = uploaded_files()
    if offer := files.offer_for(data, uploads, request.form.get("replaces", "")):
        return _page(data, offer=offer)
    return go_to(_address(data, SheetName(files.with_files(data, uploads), "")))


@blueprint.post("/data-replacement/<path:name>")
def confirm(name: str) -> ResponseReturnValue:
    data = Data(dossier_as_seen(name))
    offer = files.offer_with(request.form.get("offer", ""), data)
    if "keep_both" in request.form:
        return go_to(_address(data, SheetName(files.with_files(data, offer.uploads), "")))
    return go_to(_address(data, SheetName(files.with_replacements(data, offer), "")))
