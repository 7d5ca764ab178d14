"""Telling an open page that its files have changed. It asks whenever the user comes back to it."""

from flask import Blueprint, request

from qualify.errors import InputError
from qualify.web.dossiers import lines_changed, open_dossier
from qualify.web.live import outdated

blueprint = Blueprint("watch", __name__)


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
