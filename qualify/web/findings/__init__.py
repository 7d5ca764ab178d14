"""Each open finding, with the field, cell or waiver that would resolve it.

A page that has `dossier` includes `findings/list.html`. Leads go by a finding's rule, fields and fixes, and
never by its sentence.
"""

from dataclasses import asdict, replace

from flask import Blueprint, request, url_for
from flask.typing import ResponseReturnValue

from qualify.errors import InputError
from qualify.web.dossiers import OpenDossier, dossier_as_seen
from qualify.web.findings.accepting import with_offer
from qualify.web.findings.guide import Guide
from qualify.web.findings.leads import FieldLink, OpenItem, SheetLink
from qualify.web.findings.listing import open_items
from qualify.web.form.contents import Contents
from qualify.web.form.page import form_page
from qualify.web.form.places import as_text
from qualify.web.form.view import View
from qualify.web.live import go_to, is_live

blueprint = Blueprint("findings", __name__)


@blueprint.app_template_global()
def open_items_of(dossier: OpenDossier) -> list[OpenItem]:
    if dossier.evaluation is None:
        return []
    return open_items(Guide(dossier.evaluation, Contents(dossier)))


@blueprint.app_template_global()
def address_of_lead(dossier: OpenDossier, link: FieldLink | SheetLink) -> str:
    if isinstance(link, FieldLink):
        return url_for("form.field", name=dossier.name, place=as_text(link.place))
    if link.test is None:
        return url_for("sheets.page", name=dossier.name, _anchor="data-files")
    query = {key: value for key, value in asdict(link).items() if key != "label"}
    return url_for("sheets.locate", name=dossier.name, **query)


@blueprint.post("/resolve/<path:name>")
def resolve(name: str) -> ResponseReturnValue:
    """Take up an offer. The page only names it: what it writes is worked out again from the files."""
    dossier = dossier_as_seen(name)
    items = [item for item in open_items_of(dossier) if item.key == request.form.get("finding")]
    offers = [offer for item in items for offer in item.offers if offer.kind == request.form.get("offer")]
    if dossier.evaluation is None or not offers:
        raise InputError("This finding has changed or is closed, so nothing was saved. Load the page again.")
    content = with_offer(Guide(dossier.evaluation, Contents(dossier)), offers[0], request.form)
    if error := replace(dossier, content=content).error:
        raise InputError(f"Nothing was saved, since the dossier could then not be evaluated.\n{error}")
    saved = dossier.saved(content)
    if is_live():
        return form_page(Contents(saved), View.of_page(request.form))
    return go_to(url_for("form.page", name=name))
