"""The first page: where files are dropped, and the table of all parts."""

from flask import Blueprint, render_template

blueprint = Blueprint("parts", __name__)


@blueprint.get("/")
def page() -> str:
    return render_template("parts/page.html")
