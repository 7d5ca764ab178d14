"""The application: its features, its templates and its error pages."""

import logging
import os
from pathlib import Path

import font_source_sans_pro
from flask import Flask, Response, render_template, request, send_from_directory
from jinja2 import StrictUndefined
from werkzeug.exceptions import HTTPException, NotFound, RequestEntityTooLarge

from qualify.errors import InputError
from qualify.read import size_limits
from qualify.render.html.blocks import made_visible
from qualify.version import VERSION
from qualify.web import check, findings, form, issue, keys, parts, preview, sheets, watch
from qualify.web.folder import ChangedOnDisk, Folder
from qualify.web.live import is_live, outdated
from qualify.web.tones import VERDICT_TONES

FEATURES = (parts, sheets, form, findings, preview, issue, keys, check, watch)

_FONTS = Path(font_source_sans_pro.__file__).parent / "files"
_FONT_AGE_S = 24 * 3600


def create_app(root: Path) -> Flask:
    app = Flask("qualify.web")
    app.config.update(
        FOLDER=Folder(root.resolve()),
        MAX_CONTENT_LENGTH=size_limits.FILE_BYTES,
        MAX_FORM_PARTS=size_limits.FILES,
        MAX_FORM_MEMORY_SIZE=size_limits.YAML_BYTES,
    )
    app.jinja_options = {
        "autoescape": True,
        "finalize": made_visible,
        "undefined": StrictUndefined,
        "trim_blocks": True,
        "lstrip_blocks": True,
    }
    app.jinja_env.globals.update(
        version=VERSION, folder_path=str(root.resolve()), is_live=is_live, verdict_tones=VERDICT_TONES
    )
    app.add_url_rule("/fonts/<name>", view_func=_font)
    for feature in FEATURES:
        app.register_blueprint(feature.blueprint)
    app.register_error_handler(Exception, _error_page)
    return app


def _font(name: str) -> Response:
    return send_from_directory(_FONTS, name, max_age=_FONT_AGE_S)


def _error_page(error: Exception) -> tuple[str, int]:
    if isinstance(error, ChangedOnDisk):
        return _changed_on_disk(error), 409
    if isinstance(error, InputError):
        return _page(str(error)), 422
    if isinstance(error, OSError) and error.filename:
        return _page(f"{error.filename} cannot be used ({error.strerror}). Check that you may open it."), 422
    if isinstance(error, RequestEntityTooLarge):
        return _page(_too_large(), heading="That is too large"), 413
    if isinstance(error, NotFound):
        return _page("Choose a part under All parts.", heading="There is no such page"), 404
    if isinstance(error, HTTPException):
        return _page("Load the page anew, and try again."), error.code or 400
    return _page(_own_error(error), heading="qualify stopped on an error of its own"), 500


def _page(message: str, *, heading: str = "That did not work") -> str:
    return render_template("error.html", heading=heading, message=message)


def _changed_on_disk(error: ChangedOnDisk) -> str:
    heading = "The file has changed"
    if is_live():
        return outdated(str(error), error.changed_lines, heading=heading)
    return _page(str(error), heading=heading)


def _too_large() -> str:
    megabytes = size_limits.FILE_BYTES // size_limits.MEGABYTE
    return (
        f"One upload can have {megabytes:,} MiB and {size_limits.FILES:,} files at most. Send fewer at once."
    )


def _own_error(error: Exception) -> str:
    if os.environ.get("QUALIFY_DEBUG"):
        logging.getLogger(__name__).exception("on %s", request.path)
    return f"{type(error).__name__}: {error}. Please report it; QUALIFY_DEBUG=1 shows where."
