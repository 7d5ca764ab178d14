"""The whole page, or the regions of it that a change brings up to date."""

from dataclasses import replace

from flask import render_template
from markupsafe import Markup

from qualify.document.first_page import banner
from qualify.document.model import Items, Table
from qualify.document.summary import Listing, summary
from qualify.document.tables.waived import with_brief_waivers
from qualify.document.unsupported import without_unsupported
from qualify.errors import InputError
from qualify.read.formats.encoding import decode
from qualify.read.formats.yaml_tree import Place, PlacedError
from qualify.render.html import blocks_html
from qualify.schema.result.result import Result
from qualify.web.dossiers import OpenDossier
from qualify.web.form import folds
from qualify.web.form.contents import Contents
from qualify.web.form.defaults import defaults_in_force
from qualify.web.form.entries import Showing
from qualify.web.form.key_names import without_key_names
from qualify.web.form.needs import Needs, needs_of
from qualify.web.form.new_requirement import NewRequirement, blank_requirement, figures
from qualify.web.form.offers import units_of_metric
from qualify.web.form.places import as_text, from_text
from qualify.web.form.questions import proposals, proposed_places, questions
from qualify.web.form.view import View
from qualify.web.form.writing import PREDICTION_KEYS
from qualify.web.live import is_live

_PROPOSALS: Place = ("proposals",)
"""Stands for their fold among the places that are unfolded."""
_MOST_PROPOSALS_UNFOLDED = 40
_LINES_AROUND_AN_ERROR = 4
_LISTED_WITH_FIXES = "open_findings"
"""The table that `findings` stands in for."""
_LISTINGS_WITH_KEY_NAMES = ("warnings", "assumptions", "set_aside", "basis")


def _as_the_form_says(listing: Listing) -> Listing:
    if isinstance(listing, Items) and listing.key in _LISTINGS_WITH_KEY_NAMES:
        return replace(listing, items=list(map(without_key_names, listing.items)))
    if isinstance(listing, Table):
        return listing.without_empty_columns()
    return listing


def _result_html(result: Result) -> tuple[Markup, Markup]:
    """Return the verdict, and the tables of the report's first page, none of them cut to fit."""
    shown = with_brief_waivers(without_unsupported(result))
    tables = [_as_the_form_says(each) for each in summary(shown) if each.key != _LISTED_WITH_FIXES]
    return blocks_html([banner(shown)]), blocks_html(tables, heading_level=3)


def _has_prediction(contents: Contents) -> bool:
    scope = contents.at("scope")
    return not isinstance(scope, list) or "prediction" in scope


def form_page(
    contents: Contents, view: View, *, needs: Needs | None = None, requirement: NewRequirement | None = None
) -> str:
    dossier = contents.dossier
    if needs is None:
        needs = needs_of(contents)
    proposed = proposed_places(contents)
    if not is_live() and view.focus is None and len(proposed) <= _MOST_PROPOSALS_UNFOLDED:
        view = replace(view, unfolded=view.unfolded | {_PROPOSALS})
    showing = Showing(contents=contents, needs=needs, view=view)
    requirements = folds.requirements(showing)
    sections = list(folds.sections(showing))
    shown_below = {place for fold in (requirements, *sections) for place in folds.places_shown(fold)}
    asked, needed = questions(showing, shown_below=shown_below)
    of_prediction = (each.id for each in asked if from_text(each.place)[0] in PREDICTION_KEYS)
    return render_template(
        "form/page.html",
        dossier=dossier,
        result=dossier.result,
        result_html=dossier.result and _result_html(dossier.result),
        defaults=defaults_in_force(contents),
        questions=asked,
        first_of_prediction=next(of_prediction, None),
        needed=needed,
        unplaced_error=needs.get(()),
        requirements=requirements,
        new_requirement=requirement or blank_requirement(contents),
        figures=figures(),
        figure_units=units_of_metric(""),
        has_prediction=_has_prediction(contents),
        proposals_place=as_text(_PROPOSALS),
        proposal_count=len(proposed),
        proposals=proposals(showing, proposed) if _PROPOSALS in view.unfolded else None,
        sections=sections,
    )


def unreadable_page(dossier: OpenDossier, error: InputError) -> str:
    """For a file that is not YAML: the error, and the lines around it."""
    line = error.line if isinstance(error, PlacedError) else None
    lines = []
    if line is not None:
        numbered = enumerate(decode(dossier.content, dossier.name).utf8.decode().splitlines(), start=1)
        lines = [(number, text) for number, text in numbered if abs(number - line) <= _LINES_AROUND_AN_ERROR]
    return render_template(
        "form/unreadable.html", dossier=dossier, message=str(error), line=line, lines=lines
    )
