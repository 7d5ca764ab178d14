"""The Report tab: the whole document before it is signed, and the readings behind its plots."""

from flask import Blueprint, render_template, request

from qualify.document.tables.unit_readings import unit_readings
from qualify.render.html import blocks_html, document_html
from qualify.schema.result.result import Result
from qualify.web.dossiers import open_dossier
from qualify.web.folder import digest_of
from qualify.web.preview.draft import draft_document

blueprint = Blueprint("preview", __name__)


def _digest_of_inputs(result: Result) -> str:
    return digest_of("".join(file.sha256 for file in result.files).encode())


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
        inputs=_digest_of_inputs(dossier.evaluation.result),
    )


@blueprint.get("/readings/<path:name>")
def readings(name: str) -> str:
    """Return the content of the dialog that plots.js opens. `inputs` says what the plot was drawn from."""
    evaluation = open_dossier(name).evaluation
    table = None
    has_changed = True
    if evaluation:
        table = unit_readings(evaluation, test=request.args["test"], serial=request.args["unit"])
        has_changed = request.args.get("inputs") not in (None, _digest_of_inputs(evaluation.result))
    return render_template(
        "preview/readings.html",
        table=table and blocks_html([table], heading_level=3),
        has_changed=has_changed,
    )
