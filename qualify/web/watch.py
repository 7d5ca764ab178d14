"""Telling an open page that its files have changed. It asks whenever the user comes back to it."""

from collections.abc import Sequence

from flask import Blueprint, render_template, request

from qualify.errors import InputError
from qualify.web.dossiers import lines_changed, open_dossier

blueprint = Blueprint("watch", __name__)


def outdated(
    message: str, changed_lines: Sequence[str] = (), *, heading: str = "This page is out of date"
) -> str:
    return render_template("outdated.html", heading=heading, message=message, changed_lines=changed_lines)


@blueprint.get("/watch/<path:name>")
def changes(name: str) -> str:
    try:
        dossier = open_dossier(name)
    except InputError as error:
        return outdated(str(error))
    if dossier.digest_with_data == request.args["shown"]:
        return ""
    message = f"{name}, or a file that it reads, was changed outside this page."
    return outdated(message, lines_changed(dossier, since=request.args["seen"]))
