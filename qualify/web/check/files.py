"""Files that come in and go out: reports, and the data that one withholds."""

import io
from pathlib import PurePosixPath

from flask import send_file, url_for
from flask.typing import ResponseReturnValue

from qualify.errors import InputError, listed
from qualify.signing.report_file.unpack import is_meant_as_report
from qualify.web.check.checking import NoReportError, checked, report_bytes, require_as_shown
from qualify.web.check.tabs import answers_page
from qualify.web.check.withheld import data_home
from qualify.web.folder import current_folder, digest_of, plain_file_name
from qualify.web.live import go_to
from qualify.web.uploads import dropped_files


def _name_of_same(pdf: bytes) -> str | None:
    folder = current_folder()
    for name, size_bytes in folder.pdfs_in(PurePosixPath()).items():
        if size_bytes == len(pdf) and folder.read(name) == pdf:
            return name
    return None


def _stored(wanted_name: str, pdf: bytes) -> str:
    if name := _name_of_same(pdf):
        return name
    if PurePosixPath(wanted_name).suffix.lower() != ".pdf":
        wanted_name += ".pdf"
    folder = current_folder()
    name = folder.free_name(wanted_name)
    folder.add({name: pdf})
    return name


def add() -> ResponseReturnValue:
    sent = dropped_files()
    for name, content in sent:
        if not is_meant_as_report(content):
            raise InputError(f"{NoReportError(name)}\nNothing was kept.")
    names = {_stored(name, pdf) for name, pdf in sent}
    if len(names) > 1:
        return go_to(url_for("parts.page"))
    return go_to(url_for("check.page", name=names.pop()))


def download(name: str) -> ResponseReturnValue:
    pdf = report_bytes(name)
    require_as_shown(name, digest_of(pdf))
    file_name = plain_file_name(name)
    return send_file(io.BytesIO(pdf), "application/pdf", as_attachment=True, download_name=file_name)


def add_data(name: str) -> ResponseReturnValue:
    """Keep the files that the report names by their hash, and no others."""
    report = checked(name)
    folder = current_folder()
    is_missing = {file.sha256: file.name not in report.supplied for file in report.withheld}
    strangers = []
    for file_name, content in dropped_files():
        digest = digest_of(content)
        if digest not in is_missing:
            strangers.append(file_name)
        elif is_missing[digest]:
            folder.add({folder.free_name(str(data_home(name) / file_name)): content})
            is_missing[digest] = False
    if not strangers:
        return go_to(url_for("check.page", name=name))
    error = (
        f"Not the data that were signed for, and not kept: {listed(strangers)}. A file must be the same to "
        "the last byte, and saving it in Excel changes it. Ask the supplier for the original."
    )
    return answers_page(checked(name), data_error=error), 422
