"""Where a dossier's signed reports lie. Each signing gets a name of its own."""

import datetime as dt
import os
import re
from dataclasses import dataclass
from itertools import count
from pathlib import PurePosixPath

from qualify.output import create_files
from qualify.web.dossiers import OpenDossier

_REPORT_NAME = re.compile(r"report( \(\d+\))?\.pdf")


@dataclass(frozen=True, kw_only=True)
class SavedReport:
    name: str
    saved_at: dt.datetime

    @property
    def file_name(self) -> str:
        return PurePosixPath(self.name).name


def _free_names(dossier: OpenDossier) -> tuple[str, str]:
    """A report and its result get the same number, so that neither is taken for another signing's."""
    home = dossier.folder.path(dossier.home.as_posix())
    numbers = count(2)
    names = ("report.pdf", "result.json")
    while any(os.path.lexists(home / name) for name in names):
        number = next(numbers)
        names = (f"report ({number}).pdf", f"result ({number}).json")
    return names


def save_report(dossier: OpenDossier, *, pdf: bytes, result_json: bytes) -> str:
    """Write both beside the dossier, and return the report's name."""
    report, result = ((dossier.home / name).as_posix() for name in _free_names(dossier))
    create_files({dossier.folder.path(result): result_json, dossier.folder.path(report): pdf})
    return report


def saved_reports(dossier: OpenDossier) -> list[SavedReport]:
    """Return the reports beside a dossier, the newest first. None is opened."""
    reports = []
    for path in dossier.folder.path(dossier.home.as_posix()).glob("report*.pdf"):
        if _REPORT_NAME.fullmatch(path.name) and path.is_file() and not path.is_symlink():
            saved_at = dt.datetime.fromtimestamp(path.stat().st_mtime)
            reports.append(SavedReport(name=(dossier.home / path.name).as_posix(), saved_at=saved_at))
    return sorted(reports, key=lambda report: report.saved_at, reverse=True)
