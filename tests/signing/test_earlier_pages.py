"""Pages of an earlier layout are read and not drawn again. No doctored one may get through that way."""

import io
import re
from dataclasses import replace

import pikepdf
import pytest
from fontTools.ttLib import TTFont

from qualify.document.layout import LAYOUT
from qualify.document.model import Paragraph
from qualify.document.tables.reliability import reliability_table
from qualify.render.pdf.flowables import FieldPlace
from qualify.signing.earlier import retired
from qualify.signing.verification import page_check
from qualify.signing.verification.verify import verify
from tests.signing.reports import make_report, repainted, report_of, trusting_author
from tests.support import CJK_FONT, EXAMPLES, GOOD, LIFE_DOSSIER, LIFE_TEST, need

LIFE = rb"\(68,600 h"
LIFE_IS_SET = rb"BT 1 0 0 1 ([\d.]+) ([\d.]+) Tm ([^()]*" + LIFE + rb".*? ET)"


@pytest.fixture
def as_earlier(keys, become, evaluating_once):
    """Sign the ILX example with some hooks, and verify it as a release with a later layout does."""

    def verified(**hooks):
        pdf = report_of(EXAMPLES / "ilx", keys, **hooks)
        become(LAYOUT=LAYOUT + 1)
        return verify(pdf, trusting_author(keys))

    return verified


def substituted(pattern, replacement):
    return repainted(lambda content: re.sub(pattern, replacement, content, count=1))


def appended(operators):
    return repainted(lambda content: content + operators)


def moved_life(across, up):
    def moved(found):
        return b"BT 1 0 0 1 %.2f %.2f Tm %s" % (float(found[1]) + across, float(found[2]) + up, found[3])

    return substituted(LIFE_IS_SET, moved)


def six_shaped_as_nine(pages):
    stream = io.BytesIO()
    with pikepdf.open(io.BytesIO(pages.pdf)) as pdf:
        embedded = pdf.pages[0].Resources.Font["/F1+0"].FontDescriptor.FontFile2
        font = TTFont(io.BytesIO(embedded.read_bytes()))
        glyphs = font["cmap"].tables[0].cmap
        glyphs[ord("6")] = glyphs[ord("9")]
        font.save(changed := io.BytesIO())
        embedded.write(changed.getvalue())
        pdf.save(stream)
    return replace(pages, pdf=stream.getvalue())


def with_page_entry(key, value):
    def changed(pages):
        stream = io.BytesIO()
        with pikepdf.open(io.BytesIO(pages.pdf)) as pdf:
            pdf.pages[0].obj[key] = value
            pdf.save(stream)
        return replace(pages, pdf=stream.getvalue())

    return changed


DOCTORED_PAGES = {
    "another figure": (substituted(LIFE, b"(98,600 h"), "does not show"),
    "a digit more": (substituted(LIFE, b"(168,600 h"), "does not show"),
    "another verdict in the footer": (substituted(rb"\(PASS \\", rb"(FAIL \\"), "does not show"),
    "a figure under another header": (moved_life(110, 0), "wrong place"),
    "a figure in another row": (moved_life(0, -14), "wrong place"),
    "white text": (substituted(LIFE, b"1 1 1 rg (68,600 h"), "hides"),
    "tiny text": (substituted(LIFE, b"/F1+0 1 Tf (68,600 h"), "hides"),
    "invisible text": (substituted(LIFE, b"3 Tr (68,600 h"), "no report does"),
    "text off the page": (moved_life(900, 0), "hides"),
    "clipped text": (substituted(LIFE_IS_SET, rb"0 0 1 1 re W n \g<0>"), "no report does"),
    "a white box": (appended(b"1 1 1 rg 40 600 500 160 re f\n"), "drawn over"),
    "a box in a picture": (appended(b"/Figure BMC 1 1 1 rg 40 600 500 160 re f EMC\n"), "drawn over"),
    "a dark background": (repainted(lambda old: b"0 0 0 rg 40 600 500 160 re f\n" + old), "does not belong"),
    "a stroke that looks like a 1": (appended(b"300 60 m 300 66 l S\n"), "does not belong"),
    "dashes that could spell a word": (appended(b"[3 2] 0 d 48 60 m 547.2756 60 l S\n"), "does not belong"),
    "rules that could spell a word": (
        appended(b"".join(b"%d 60 m %d 60 l S\n" % (x, x + 55) for x in range(50, 500, 90))),
        "does not belong",
    ),
    "fills that could spell a word": (
        appended(b".8 .8 .8 rg " + b"".join(b"%d 60 9 60 re f\n" % x for x in range(50, 500, 90))),
        "does not belong",
    ),
    "a fill in the shape of a letter": (
        appended(b".8 .8 .8 rg 50 60 m 70 120 l 90 60 l f\n"),
        "does not belong",
    ),
    "all of it shrunk": (repainted(lambda old: b".3 0 0 .3 0 0 cm\n" + old), "hides"),
    "one more line": (appended(b"BT 1 0 0 1 60 60 Tm /F1+0 9 Tf (Approved) Tj ET\n"), "wrong place"),
    "a line in a picture": (
        appended(b"/Figure BMC BT 1 0 0 1 60 60 Tm /F1+0 9 Tf (Approved) Tj ET EMC\n"),
        "does not belong",
    ),
    "a font that shows 9 for 6": (six_shaped_as_nine, "another shape"),
    "a cropped page": (with_page_entry("/CropBox", [0, 500, 595, 842]), "no report has"),
    "a shortened page": (with_page_entry("/MediaBox", [0, 500, 595, 842]), "upright A4"),
    "a signature box on it": (
        lambda pages: replace(pages, boxes={"author": FieldPlace(0, (40, 60, 400, 122))}),
        "signature box",
    ),
}


def test_honest_pages_that_draw_the_same_are_compared_in_full(as_earlier):
    found = as_earlier()
    assert (found.status, found.pages_not_compared, found.notes) == ("sound", [], [])


@pytest.mark.parametrize("how", DOCTORED_PAGES)
def test_a_doctored_first_page(as_earlier, how):
    hook, reason = DOCTORED_PAGES[how]
    found = as_earlier(pages=hook)
    assert (found.status, found.pages_match) == ("unsound", False)
    assert reason in found.problems[0]


def block_changed(key, change, part="first_page"):
    def changed(document):
        blocks = [change(block) if block.key == key else block for block in getattr(document, part)]
        return replace(document, **{part: [block for block in blocks if block]})

    return changed


def cells_changed(old, new):
    def changed(table):
        rows = [[cell.replace(old, new) for cell in row] for row in table.rows]
        assert rows != table.rows
        return replace(table, rows=rows)

    return changed


def steeper(block):
    first, *rest = block.plots
    series = [replace(each, x=each.x * 1.01) for each in first.series]
    return replace(block, plots=[replace(first, series=series), *rest])


DOCTORED_DOCUMENTS = {
    "another figure": block_changed("reliability", cells_changed("68,600", "68,700")),
    "another unit": block_changed("reliability", cells_changed("68,600 h", "68,600 years")),
    "another status": block_changed("requirements", cells_changed("pass", "good")),
    "another confidence": block_changed("reliability", lambda t: replace(t, headers=t.headers[::-1])),
    "a row left out": block_changed("reliability", lambda table: replace(table, rows=table.rows[1:])),
    "another verdict": block_changed("verdict", lambda banner: replace(banner, verdict="FAIL")),
    "another reason": block_changed("exclusions", lambda items: replace(items, items=["Unit 15: Mislaid"])),
    "a list left out": block_changed("exclusions", lambda _: None),
    "a fact left out": block_changed("identity", lambda facts: replace(facts, facts=facts.facts[1:])),
    "a list twice": lambda d: replace(d, first_page=[replace(d.first_page[-1], items=["No"]), *d.first_page]),
    "an unknown block": lambda d: replace(d, first_page=[*d.first_page, Paragraph(key="x", text="Approved")]),
    "an unknown block from the workings": lambda d: replace(
        d, body=[*d.body, Paragraph(key="x", text="Approved", is_from_workings=True)]
    ),
    "a figure in the body": block_changed("estimates", cells_changed("68,600", "68,700"), "body"),
    "a plot": block_changed("mechanism_plots", steeper, "body"),
}


@pytest.mark.parametrize("how", DOCTORED_DOCUMENTS)
def test_a_doctored_document(as_earlier, how):
    found = as_earlier(document=DOCTORED_DOCUMENTS[how])
    assert found.status == "unsound" and "do not show the attached result" in found.problems[0]


def test_a_figure_in_the_body_that_only_the_page_has(as_earlier):
    found = as_earlier(drawn=DOCTORED_DOCUMENTS["a figure in the body"])
    assert found.status == "unsound" and 'does not show "68,600"' in found.problems[0]


def test_a_plot_that_is_drawn_otherwise_is_named_as_not_compared(as_earlier):
    found = as_earlier(drawn=block_changed("mechanism_plots", lambda b: replace(b, height_pt=169), "body"))
    assert found.status == "sound" and found.pages_not_compared and 1 not in found.pages_not_compared


def test_only_an_earlier_layout_may_have_other_words(keys, as_earlier):
    hook = block_changed("reliability", lambda table: replace(table, heading="How long it lasts"))
    assert verify(report_of(EXAMPLES / "ilx", keys, document=hook)).status == "unsound"
    assert as_earlier(document=hook).status == "sound"


def drop_from_today(monkeypatch, key, part):
    build = page_check.report_document
    drop = block_changed(key, lambda _: None, part)
    monkeypatch.setattr(page_check, "report_document", lambda *arguments: drop(build(*arguments)))


def test_a_block_that_left_the_body_is_named_as_not_compared(as_earlier, monkeypatch):
    drop_from_today(monkeypatch, "model", "body")
    monkeypatch.setitem(retired.RETIRED_FROM_BODY, "model", range(LAYOUT, LAYOUT + 1))
    found = as_earlier()
    assert (found.status, found.pages_not_compared) == ("sound", [2])


@pytest.mark.parametrize(
    ("hooks", "status"), [({}, "sound"), ({"document": DOCTORED_DOCUMENTS["another figure"]}, "unsound")]
)
def test_a_block_that_left_the_first_page_is_still_compared(as_earlier, monkeypatch, hooks, status):
    drop_from_today(monkeypatch, "reliability", "first_page")
    kept = retired.RetiredFromFirstPage(range(LAYOUT, LAYOUT + 1), reliability_table)
    monkeypatch.setattr(retired, "RETIRED_FROM_FIRST_PAGE", [kept])
    assert as_earlier(**hooks).status == status


def test_a_crowded_first_page_and_rows_that_break_across_pages(tmp_path, keys, become, monkeypatch):
    long = "W" * 290
    waivers = [each | {"reason": "word " * 399 + "END"} for each in LIFE_DOSSIER["waivers"]]
    dossier = LIFE_DOSSIER | {
        "title": long,
        "document": {
            "number": "🙂" * 100,
            "lots": [long] * 5,
            "equipment": [f"{long[:280]} {n}" for n in range(40)],
        },
        "waivers": waivers,
        "tests": [LIFE_TEST | {"id": long}],
    }
    report = make_report(tmp_path, keys, dossier, readings=GOOD.replace("A,", f"{long},"))
    become(LAYOUT=LAYOUT + 1)
    assert verify(report.read_bytes(), trusting_author(keys)).problems == []


@pytest.mark.parametrize(
    ("hook", "status"),
    [(substituted(rb"\.4 w", b".5 w"), "unconfirmed"), (DOCTORED_PAGES["another figure"][0], "unsound")],
)
def test_another_reportlab_may_draw_but_not_write_otherwise(keys, monkeypatch, hook, status):
    pdf = report_of(EXAMPLES / "ilx", keys, pages=hook)
    monkeypatch.setattr(page_check, "version", lambda _: "99")
    assert verify(pdf, trusting_author(keys)).status == status


def test_a_letter_of_another_font_may_not_cover_the_page(tmp_path, keys):
    def enlarged(pages):
        stream = io.BytesIO()
        with pikepdf.open(io.BytesIO(pages.pdf)) as pdf:
            (other,) = (
                each for each in pdf.pages[0].Resources.Font.values() if "Other" in str(each.BaseFont)
            )
            font = TTFont(io.BytesIO(other.FontDescriptor.FontFile2.read_bytes()))
            font["head"].unitsPerEm //= 8  # every letter is now eight times as large
            name = font["cmap"].tables[0].cmap[1]
            font["hmtx"][name] = (font["head"].unitsPerEm, 0)
            font.save(changed := io.BytesIO())
            other.FontDescriptor.FontFile2.write(changed.getvalue())
            pdf.save(stream)
        return replace(pages, pdf=stream.getvalue())

    need(CJK_FONT.exists(), CJK_FONT)
    report = make_report(tmp_path, keys, LIFE_DOSSIER | {"title": "激 test"}, pages=enlarged)
    assert "another shape" in verify(report.read_bytes()).problems[0]


def test_a_first_page_that_is_shrunk_a_long_way(tmp_path, keys, become):
    units = [f"U{number}" for number in range(30)]
    readings = GOOD + "".join(f"{unit},0,30\n{unit},1000,31\n" for unit in units)
    reasons = [f"{unit} " + "WWWWWWWW " * 60 for unit in units]
    dossier = LIFE_DOSSIER | {
        "exclusions": [{"unit": unit, "reason": reason} for unit, reason in zip(units, reasons, strict=True)],
        "waivers": [{"parameter": "kink", "reason": reason} for reason in reasons],
    }
    report = make_report(tmp_path, keys, dossier, readings=readings)
    become(LAYOUT=LAYOUT + 1)
    assert verify(report.read_bytes(), trusting_author(keys)).problems == []
