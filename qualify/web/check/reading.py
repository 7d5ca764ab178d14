"""Which document stands for a report, and what of it to read first."""

from dataclasses import dataclass, replace
from typing import Literal

from qualify.document import caveats
from qualify.document.basis import basis
from qualify.document.cover import Cover
from qualify.document.layout import FIRST_ATTACHED_LAYOUT
from qualify.document.model import Banner, Block, Document, Items, tidied
from qualify.document.plots.exhibits import exhibits_of
from qualify.document.plots.model import Exhibits
from qualify.document.report import report_document
from qualify.document.sections.closing import departures
from qualify.document.storage import document_from_json
from qualify.document.tables.controls import controls_items
from qualify.document.tables.findings import accepted_failures, open_findings_table
from qualify.document.tables.margins import narrow_margins, unmet_requirements
from qualify.document.tables.other_parts import other_parts_items
from qualify.document.unsupported import without_unsupported
from qualify.read.formats.yaml_tree import parse_yaml
from qualify.read.formats.yaml_validation import validated
from qualify.schema.result.result import Result
from qualify.schema.ruleset.ruleset import Ruleset
from qualify.signing.report_file.attachments import DOCUMENT, RULESET
from qualify.web.check.checking import CheckedReport
from qualify.web.check.today import can_be_evaluated, evaluated_with, signed_dossier, todays_evaluation

_OF_THE_SIGNED_FILE = ("signature", "approval_section", "approval", "signature_box")
"""Blocks that a document has no right to if nobody signed it."""
_SECTIONS = {
    "screening": "Screening of the production units",
    "life": "Life tests against their failure criteria",
    "environmental": "Environmental and mechanical tests",
    "prediction": "The prediction of life and failure rate",
}


@dataclass(frozen=True, kw_only=True)
class Reading:
    source: Literal["signed", "redrawn", "corrected"]
    """The attached document; today's of a report that carries none; or today's, with other figures."""
    is_claim: bool
    """Its figures were not confirmed."""
    result: Result
    document: Document


def _drawn_today(report: CheckedReport, result: Result, exhibits: Exhibits) -> Document:
    cover = Cover(
        author="",
        is_self_signed=True,
        versions={"qualify": result.version},
        digests={},
        withholds_data=report.contents.manifest.withholds_data,
    )
    document = report_document(result, exhibits, cover)
    return replace(
        document,
        first_page=[each for each in document.first_page if each.key not in _OF_THE_SIGNED_FILE],
        body=[each for each in document.body if each.key not in _OF_THE_SIGNED_FILE],
    )


def _as_a_claim(block: Block) -> Block:
    if isinstance(block, Banner):
        return replace(block, verdict=f"Claims {block.verdict}", meaning="This was not confirmed.")
    return block


def reading_of(report: CheckedReport) -> Reading:
    found = report.verification
    contents = report.contents
    has_document = contents.manifest.layout >= FIRST_ATTACHED_LAYOUT
    if can_be_evaluated(report) and (found.corrections or (found.reproduced and not has_document)):
        today = todays_evaluation(report)
        if found.corrections and today.result.verdict != found.current_verdict:
            today = evaluated_with(report, signed_dossier(report), revision=None)
        return Reading(
            source="corrected" if found.corrections else "redrawn",
            is_claim=False,
            result=today.result,
            document=_drawn_today(report, today.result, exhibits_of(today)),
        )
    if has_document:
        document = document_from_json(contents.attachments[DOCUMENT])
    else:
        document = _drawn_today(report, contents.result, Exhibits())
    if not found.reproduced:
        document = replace(document, first_page=[_as_a_claim(each) for each in document.first_page])
    return Reading(
        source="signed" if has_document else "redrawn",
        is_claim=not found.reproduced,
        result=contents.result,
        document=document,
    )


def _left_out(report: CheckedReport, result: Result) -> Items:
    ruleset = validated(parse_yaml(report.contents.attachments[RULESET], RULESET), Ruleset)
    items = [f"{_SECTIONS[each]}." for each in ruleset.sections if each not in result.scope]
    return Items(key="left_out", heading="Left out: the verdict says nothing of these", items=items)


def what_could_turn_it(report: CheckedReport, reading: Reading) -> list[Block]:
    """Nothing is cut short here, as it may be on the report's first page."""
    result = without_unsupported(reading.result)
    changed_rules = [each for each in departures(result) if each.key == "departures"]
    blocks: list[Block] = [
        replace(open_findings_table(result), heading="Failed, or not evaluated"),
        unmet_requirements(result),
        caveats.waivers(result),
        caveats.exclusions(result, most_units=len(result.exclusions)),
        accepted_failures(result),
        caveats.choices(result),
        *changed_rules,
        other_parts_items(result),
        narrow_margins(result),
        _left_out(report, result),
        caveats.not_shown(result),
        caveats.warnings(result),
        controls_items(result),
        basis(result),
        caveats.assumptions_beyond_the_models(result),
    ]
    if reading.source == "signed":
        new = report.verification.new_warnings
        blocks.append(
            Items(key="new_warnings", heading="Warnings that are new since it was signed", items=new)
        )
    return tidied(blocks)
