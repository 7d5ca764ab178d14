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
from qualify.web.live import is_live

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
    app.jinja_env.globals.update(version=VERSION, folder_path=str(root.resolve()), is_live=is_live)
    app.add_url_rule("/fonts/<name>", view_func=_font)
    for feature in FEATURES:
        app.register_blueprint(feature.blueprint)
    app.register_error_handler(Exception, _error_page)
    return app


def _font(name: str) -> Response:
    return send_from_directory(_FONTS, name, max_age=_FONT_AGE_S)


def _error_page(error: Exception) -> tuple[str, int]:
    if isinstance(error, ChangedOnDisk):
        heading, message, status = "The file has changed", str(error), 409
        if is_live():
            lines = error.changed_lines
            return render_template(
                "outdated.html", heading=heading, message=message, changed_lines=lines
            ), status
    elif isinstance(error, InputError):
        heading, message, status = "That did not work", str(error), 422
    elif isinstance(error, OSError) and error.filename:
        message = f"{error.filename} cannot be used ({error.strerror}). Check that you may open it."
        heading, status = "That did not work", 422
    elif isinstance(error, RequestEntityTooLarge):
        heading, message, status = "That is too large", _too_large(), 413
    elif isinstance(error, NotFound):
        heading, message, status = "There is no such page", "Choose a part under All parts.", 404
    elif isinstance(error, HTTPException):
        heading, message, status = (
            "That did not work",
            "Load the page anew, and try again.",
            error.code or 400,
        )
    else:
        heading, message, status = "qualify stopped on an error of its own", _own_error(error), 500
    return render_template("error.html", heading=heading, message=message), status


def _too_large() -> str:
    megabytes = size_limits.FILE_BYTES // size_limits.MEGABYTE
    return (
        f"One upload can have {megabytes:,} MiB and {size_limits.FILES:,} files at most. Send fewer at once."
    )


def _own_error(error: Exception) -> str:
    if os.environ.get("QUALIFY_DEBUG"):
        logging.getLogger(__name__).exception("on %s", request.path)
    return f"{type(error).__name__}: {error}. Please report it; QUALIFY_DEBUG=1 shows where."
