"""The document as HTML. All data here but the examples' are constructed."""

import re
from dataclasses import fields, is_dataclass
from functools import cache
from html.parser import HTMLParser
from itertools import pairwise
from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qualify.api import evaluate_files
from qualify.document import model
from qualify.document.cover import Cover
from qualify.document.plots.drift.clipping import clipped
from qualify.document.plots.exhibits import exhibits_of
from qualify.document.plots.model import Plot, PlottedUnit, Series, Style
from qualify.document.report import report_document
from qualify.read.files import open_folder
from qualify.render.html import blocks_html, document_html
from qualify.render.html.charts import chart_of
from tests.support import EXAMPLES, ROOT

NOT_SHOWN = {"kind", "key", "of", "style", "units", "paper", "page_label", "continued_label"}
MARKUP = "\"'><script>alert(1)</script>\u202e"
UNIT = (PlottedUnit("life", "A1"),)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags = []
        self.texts = []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data.strip())

    def values(self, name):
        return [attributes[name] for _, attributes in self.tags if name in attributes]

    @property
    def heading_levels(self):
        return [int(tag[1]) for tag, _ in self.tags if re.fullmatch(r"h\d", tag)]


@cache
def example(name):
    evaluation = evaluate_files(*open_folder(EXAMPLES / name, None))
    cover = Cover(author="An author", is_self_signed=True, versions={}, digests={})
    return report_document(evaluation.result, exhibits_of(evaluation), cover)


def texts_of(thing):
    """By the fields of the model, so that a new one that is not rendered is noticed."""
    if isinstance(thing, str):
        yield thing
    elif isinstance(thing, list):
        for each in thing:
            yield from texts_of(each)
    elif is_dataclass(thing):
        for field in fields(thing):
            if field.name not in NOT_SHOWN:
                yield from texts_of(getattr(thing, field.name))


def each_kind_of_block(text):
    x = np.array([1.0, 2.0])
    series = [Series(style, x, x, text, units=(PlottedUnit(text, text),)) for style in get_args(Style)]
    keys = {"key": text, "of": text}
    return [
        model.Title(**keys, label=text, text=text),
        model.Banner(**keys, verdict=text, meaning=text, detail=text),
        model.Contents(**keys, heading=text),
        model.Section(**keys, title=text),
        model.Paragraph(**keys, heading=text, text=text),
        model.Items(**keys, heading=text, items=[text]),
        model.Table(**keys, heading=text, headers=[text], rows=[[text, text]], status_column=1, note=text),
        model.Facts(**keys, heading=text, facts=[model.Fact(**keys, label=text, value=text)]),
        model.Plots(**keys, heading=text, plots=[Plot(text, text, text, series, x_ticks={1.0: text})]),
        model.SignatureBox(**keys, role=text, caption=text),
    ]


def plot_of(x, y, style="trace", **settings):
    series = Series(style, np.array(x, float), np.array(y, float), units=UNIT)
    return Plot("Title", "x", "y", [series], **settings)


def html_of(plot):
    return blocks_html([model.Plots(key="plots", plots=[plot])])


def test_an_amount_in_brackets_stays_on_one_line():
    table = model.Table(key="lives", headers=["Life", "Estimate"], rows=[["Median", "938,000 h (107 years)"]])
    assert '<td>938,000 h <span class="doc-short">(107 years)</span></td>' in blocks_html([table])


@pytest.mark.parametrize("name", ["cooled-module-failing", "ilx", "reported-figures"])
def test_every_text_of_a_document_is_on_the_page(name):
    document = example(name)
    page = Page(re.sub(r'<span class="doc-short">([^<]*)</span>', r"\1", document_html(document)))
    wanted = {text.strip() for text in texts_of([document.footer, *document.first_page, *document.body])}
    assert len(wanted) > 100
    assert wanted - set(page.texts) - {""} == set()


def test_headings_skip_no_level_and_the_contents_lead_to_the_sections():
    document = example("ilx")
    page = Page(document_html(document))
    assert page.heading_levels[0] == 2
    assert all(2 < level <= before + 1 for before, level in pairwise(page.heading_levels))
    assert len(set(page.values("id"))) == len(document.sections)
    assert page.values("href") == [f"#{each}" for each in page.values("id")]


def test_blocks_on_their_own_start_at_the_level_that_is_asked():
    items = model.Items(key="items", heading="Heading", items=["item"])
    assert Page(blocks_html([items, items], heading_level=4)).heading_levels == [4, 4]


def test_each_kind_of_block_is_rendered():
    blocks = each_kind_of_block("Words")
    assert {type(block) for block in blocks} == set(get_args(get_args(model.Block)[0]))
    assert all("Words" in Page(blocks_html([block])).texts for block in blocks)


def test_text_stays_text_and_chooses_no_tag_class_or_id():
    html = blocks_html(each_kind_of_block(MARKUP))
    page = Page(html)
    plain = Page(blocks_html(each_kind_of_block("plain")))
    assert [(tag, list(each)) for tag, each in page.tags] == [(tag, list(each)) for tag, each in plain.tags]
    assert [page.values(name) for name in ("class", "id", "href")] == [
        plain.values(name) for name in ("class", "id", "href")
    ]
    assert "\"'><script>alert(1)</script>[U+202E]" in page.texts
    assert "\u202e" not in html
    assert page.values("style") == []


def test_the_style_sheet_has_a_rule_for_each_class():
    sheet = (ROOT / "qualify/web/static/document.css").read_text("utf-8")
    classes = set(" ".join(Page(blocks_html(each_kind_of_block("PASS"))).values("class")).split())
    assert classes - set(re.findall(r"\.([a-z-]+)", sheet)) <= {"plot-points"}


def test_a_status_is_a_word_and_a_symbol():
    table = model.Table(key="t", headers=["Rule", "Result"], rows=[["FAIL", "FAIL"]], status_column=1)
    assert [text for text in Page(blocks_html([table])).texts if text][2:] == ["FAIL", "✕", "FAIL"]


@pytest.mark.parametrize("status_column", [None, -1, 0, 99])
def test_ragged_rows_keep_their_cells(status_column):
    table = model.Table(key="t", headers=[], rows=[[], ["a"], ["b", "c", "d"]], status_column=status_column)
    assert [text for text in Page(blocks_html([table])).texts if text] == ["a", "b", "c", "d"]


def test_the_contents_are_listed_once():
    blocks = [model.Contents(key="c", heading="Contents"), model.Section(key="s", title="Section")] * 50
    assert len(Page(blocks_html(blocks)).values("href")) == 50


def test_points_lie_where_the_ticks_say():
    """The axis has a margin of 4 % of the data's range at each end: 0.04 / 1.08 is 3.70 %."""
    chart = chart_of(plot_of([10, 100, 1000], [0, 5, 10], "points", log_x=True))
    places = [(shape.x_percent, shape.y_percent) for shape in chart.shapes]
    assert places == [("3.70%", "96.30%"), ("50.00%", "50.00%"), ("96.30%", "3.70%")]
    assert ("50.00%", "100") in chart.x_ticks
    assert ("3.70%", "10") in chart.y_ticks


def test_the_pointer_gives_no_coordinate_of_an_axis_that_is_marked_in_another_unit():
    (line,) = chart_of(plot_of([0, 1000], [-1.3, 0], y_ticks={0.0: "50"})).shapes
    assert (line.x_values, line.y_values) == ("0|1,000", "|50")


def test_the_pointer_gives_no_value_where_a_line_is_cut():
    (whole,) = plot_of([0, 100, 200], [0, 1, 21]).series
    (line,) = chart_of(Plot("Title", "x", "y", clipped(whole, -5, 5))).shapes
    assert (line.x_values, line.y_values) == ("0|100|", "0|1|")


NUMBERS = st.floats(allow_nan=False, allow_infinity=False) | st.sampled_from([0.0, 1.0, 1 + 2e-16, 5e-324])


@pytest.mark.filterwarnings("error")
@given(
    points=st.lists(st.tuples(NUMBERS, NUMBERS), max_size=3),
    style=st.sampled_from(["trace", "points", "band"]),
    is_log=st.booleans(),
    ticks=st.none() | st.dictionaries(st.floats(), st.just("tick"), max_size=2),
)
def test_any_numbers_give_a_plot_or_say_why_not(points, style, is_log, ticks):
    x, y = np.array(points).reshape(-1, 2).T
    html = html_of(plot_of(x, y, style, log_x=is_log, x_ticks=ticks))
    assert ("plot-area" in html) != ("not drawn" in html)
    assert not re.search(r"\b(nan|inf)\b", html)


@pytest.mark.parametrize(("x", "y"), [([], []), ([1, 2], [1]), (range(30_000), range(30_000))])
def test_a_plot_that_cannot_be_drawn_keeps_its_title(x, y):
    texts = " ".join(Page(html_of(plot_of(x, y))).texts)
    assert "Title" in texts
    assert "not drawn" in texts
