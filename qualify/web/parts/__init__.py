"""The first page: where files are dropped, and the table of all parts."""

from flask import Blueprint, render_template, request

from qualify.web.folder import current_folder
from qualify.web.parts.listing import listing_of
from qualify.web.parts.rows import row_for

blueprint = Blueprint("parts", __name__)


@blueprint.get("/")
def page() -> str:
    return render_template("parts/page.html", listing=listing_of(current_folder()))


@blueprint.get("/row/<path:name>")
def row(name: str) -> str:
    return render_template("parts/row.html", id=request.args["id"], part=row_for(name))
