"""The page that a manager decides from."""

from qualify.document.cover import Cover
from qualify.document.model import Banner, Block, Fact, Facts, Items, Title, given_facts
from qualify.document.one_page import on_one_page, shortened
from qualify.document.phrases import (
    document_names,
    joined,
    lots_text,
    meaning,
    ruleset_text,
    tally,
    use_text,
    words,
)
from qualify.document.summary import summary
from qualify.schema.result.result import Result

_ONLY_IN_THE_BODY = ("derating", "derating_notes")
"""The first page is about the dossier's own use."""


def _identity(result: Result) -> Facts:
    document = result.document
    device = result.device
    construction = joined(", ", words(device.kind), words(device.structure))
    names = joined(", ", *document_names(result), str(document.date or ""))
    facts = given_facts(
        Fact(key="part", label="Part", value=f"{device.part_number} ({construction})"),
        Fact(key="ruleset", label="Ruleset", value=ruleset_text(result)),
        Fact(key="maker", label="Maker", value=device.manufacturer or ""),
        Fact(key="use", label="Use", value=shortened(use_text(result))),
        Fact(key="customer", label="Customer", value=document.customer or ""),
        Fact(key="document", label="Document", value=names),
        Fact(key="lots", label="Lots", value=shortened(lots_text(result))),
        Fact(key="laboratory", label="Laboratory", value=document.laboratory or ""),
        Fact(key="data", label="Data", value=shortened(document.data_source or "")),
    )
    return Facts(key="identity", facts=facts, across=2)


def _signature(cover: Cover) -> Items:
    identity = "Another certificate vouches for the key; see whether you trust its issuer."
    if cover.is_self_signed:
        identity = "The key is self-signed: nobody vouches for that identity."
    items = [f"Certified by {cover.author}. {identity} Check this file with: qualify verify"]
    if cover.withholds_data:
        items.append("The raw data are withheld: this file carries only their hashes.")
    return Items(key="signature", heading="Signature", items=items)


def banner(result: Result) -> Banner:
    return Banner(
        key="verdict",
        verdict=result.verdict.upper(),
        meaning=meaning(result),
        detail=joined(" ", f"Scope: {', '.join(result.scope)}.", tally(result)),
    )


def first_page(result: Result, cover: Cover) -> list[Block]:
    return [
        Title(key="title", label="Qualification report", text=result.title),
        banner(result),
        _identity(result),
        *on_one_page(result, [each for each in summary(result) if each.key not in _ONLY_IN_THE_BODY]),
        _signature(cover),
    ]
