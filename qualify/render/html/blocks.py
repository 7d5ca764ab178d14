"""From the document's blocks to HTML."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from qualify.document.model import Block, Contents, Document, Items, Section, Title
from qualify.render.html.charts import chart_of
from qualify.render.html.statuses import STATUSES
from qualify.text import visible

_DEEPEST_HEADING = 6
_LONGEST_TOPIC = 160
_AMOUNT_IN_BRACKETS = re.compile(r"(\([\d.,]{1,9} \w{1,6}\))")
"""Such as (107 years)."""


@dataclass(frozen=True)
class _Placed:
    block: Block
    heading_level: int
    section_number: int
    """Of the last section so far; 0 before the first."""
    topic: str
    """The last heading so far. It names a table that has none of its own."""


def made_visible(value: object) -> object:
    """Escaping leaves the characters that hide text or turn it round."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return visible(value)
    return value


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        finalize=made_visible,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.globals.update(chart_of=chart_of, STATUSES=STATUSES, split_at_amounts=_AMOUNT_IN_BRACKETS.split)
    return templates


def _placed(blocks: Sequence[Block], top_level: int) -> Iterator[_Placed]:
    """Sections stand one level below a title, and other headings one below whichever came last."""
    section_level = top_level
    inner_level = top_level
    section_number = 0
    topic = ""
    has_contents = False
    for block in blocks:
        level = inner_level
        match block:
            case Title():
                level = top_level
                section_level = inner_level = top_level + 1
                topic = block.text
            case Section():
                level = section_level
                inner_level = section_level + 1
                section_number += 1
                topic = block.title
            case Contents() if has_contents:
                continue  # many of them, each with many sections, would make a page without end
            case Contents():
                level = section_level
                has_contents = True
        if not isinstance(block, Items):  # a list's heading does not name the tables after it
            topic = getattr(block, "heading", "") or topic
        yield _Placed(block, min(level, _DEEPEST_HEADING), section_number, topic[:_LONGEST_TOPIC])


def blocks_html(blocks: Sequence[Block], *, heading_level: int = 2) -> Markup:
    """Return blocks as HTML, with their highest headings at `heading_level`."""
    html = (
        _templates()
        .get_template("blocks.html")
        .render(
            placed_blocks=_placed(blocks, heading_level),
            sections=[block for block in blocks if isinstance(block, Section)],
        )
    )
    return Markup(html)


def document_html(document: Document, *, heading_level: int = 2) -> Markup:
    """Return the first page, the contents as links, and the body."""
    blocks = [*document.first_page, *document.body]
    content = blocks_html(blocks, heading_level=heading_level)
    return Markup(_templates().get_template("document.html").render(document=document, content=content))
