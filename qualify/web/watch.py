"""Telling an open page that its files have changed. It asks whenever the user comes back to it."""

from flask import Blueprint, render_template, request

from qualify.web.dossiers import lines_changed, open_dossier

blueprint = Blueprint("watch", __name__)


@blueprint.get("/watch/<path:name>")
def changes(name: str) -> str:
    dossier = open_dossier(name)
    if dossier.digest_with_data == request.args["shown"]:
        return ""
    return render_template(
        "outdated.html",
        heading="This page is out of date",
        message=f"{name}, or a file that it reads, was changed outside this page.",
        changed_lines=lines_changed(dossier, since=request.args["seen"]),
    )
