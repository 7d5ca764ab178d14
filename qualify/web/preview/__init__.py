"""The Report tab: the whole document before it is signed, and the readings behind its plots."""

from flask import Blueprint, render_template, request

from qualify.document.tables.unit_readings import unit_readings
from qualify.render.html import blocks_html, document_html
from qualify.web.dossiers import open_dossier
from qualify.web.preview.draft import draft_document

blueprint = Blueprint("preview", __name__)


@blueprint.get("/report/<path:name>")
def page(name: str) -> str:
    dossier = open_dossier(name)
    if dossier.evaluation is None:
        return render_template("preview/no_report.html", dossier=dossier)
    document = draft_document(dossier.evaluation)
    return render_template(
        "preview/page.html",
        dossier=dossier,
        sections=document.sections,
        report=document_html(document),
    )


@blueprint.get("/readings/<path:name>")
def readings(name: str) -> str:
    """Return the content of the dialog that plots.js opens. `inputs` says what the plot was drawn from."""
    dossier = open_dossier(name)
    evaluation = dossier.evaluation
    table = None
    has_changed = True
    if evaluation:
        table = unit_readings(evaluation, test=request.args["test"], serial=request.args["unit"])
        has_changed = request.args.get("inputs") not in (None, dossier.digest_with_data)
    return render_template(
        "preview/readings.html",
        table=table and blocks_html([table], heading_level=3),
        has_changed=has_changed,
    )
