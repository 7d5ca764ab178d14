"""The report as it would be issued, without a word that says it is signed."""

from dataclasses import replace

from qualify.document.cover import Cover
from qualify.document.model import Block, Document, Items, Paragraph, SignatureBox, Title
from qualify.document.plots.exhibits import exhibits_of
from qualify.document.report import report_document
from qualify.engine.evaluate import Evaluation


def _unsigned(block: Block) -> Block:
    match block:
        case Title():
            return replace(block, label=f"{block.label}, unsigned draft")
        case Items(key="signature"):
            return replace(block, items=["Nobody has signed this draft."])
        case Paragraph(key="attached"):
            return replace(block, text="A signed report carries these files, unless you withhold the data.")
        case SignatureBox():
            return replace(block, caption="Not signed")
        case _:
            return block


def draft_document(evaluation: Evaluation) -> Document:
    nobody = Cover(author="", is_self_signed=True, versions={}, digests={})
    document = report_document(evaluation.result, exhibits_of(evaluation), nobody)
    return replace(
        document,
        first_page=[_unsigned(block) for block in document.first_page],
        body=[_unsigned(block) for block in document.body],
    )
