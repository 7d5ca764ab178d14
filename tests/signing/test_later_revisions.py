"""Validation data and document timestamps are accepted from any tool, and carry no other change in."""

import io

import pytest
from pyhanko.pdf_utils import embed, generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers

from qualify.signing.pades.alterations import alterations
from qualify.signing.pades.opening import open_report
from qualify.signing.verification.verify import verify
from tests.signing.authority import TimeServer
from tests.signing.other_tools import (
    TIMESTAMP_VALUE,
    HandWritten,
    serialised,
    stamped,
    store,
    stream,
    with_store,
    with_timestamp,
)
from tests.signing.reports import THREE_PARTIES, countersigned, make_report, updated
from tests.support import ROOT, tool

pytestmark = pytest.mark.usefixtures("evaluating_once")
WHITE_BOX = b"1 g 40 700 500 60 re f"
FORM = b"/Type/XObject/Subtype/Form/BBox[0 0 600 800]"


@pytest.fixture
def server(site):
    return TimeServer(site)


def problems(pdf):
    return " ".join(alterations(open_report(pdf)))


def field_then_timestamp(pdf, server):
    specification = fields.SigFieldSpec("Archive", on_page=-1, combine_annotation=False)
    pdf = updated(pdf, lambda writer: fields.append_signature_field(writer, specification))
    return with_timestamp(pdf, server, field_name="Archive")


def three_renewals(pdf, server):
    for _ in range(3):
        pdf = with_timestamp(with_store(pdf), server)
    return pdf


def with_vri_brought_up_to_date(pdf, server):
    for day in (b"01", b"02"):
        revision = HandWritten(pdf)
        token = revision.add(stream(b"token"))
        revision.add_store(b"/VRI<</%s<</Type/VRI/TU(D:202601%s)/TS %s>>>>" % (b"ab" * 20, day, token))
        pdf = revision.with_table()
    return pdf


def in_object_streams(pdf, server):
    for _ in range(2):
        revision = HandWritten(pdf)
        revision.add_store()
        revision.add_field()
        pdf = stamped(revision.with_streams(), server)
    return pdf


def with_blank_appearance_and_form_defaults(pdf, server):
    revision = HandWritten(pdf)
    layer = revision.add(stream(b"% DSBlank\n", FORM))
    blank = revision.add(
        stream(b"q 1 0 0 1 0 0 cm /n0 Do Q", FORM + b"/Resources<</XObject<</n0 %s>>>>" % layer)
    )
    revision.add_field(b"/Rect[0.0 0.0 0.0 0.0]/MK<<>>/AP<</N %s>>" % blank)
    revision.set(revision.form, "/DA", b"(/Helv 0 Tf 0 g)")
    revision.set(revision.form, "/DR", b"<</Font<</Helv<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>")
    revision.set(revision.root, "/Extensions", b"<</ADBE<</BaseVersion/1.7/ExtensionLevel 8>>>>")
    revision.set(revision.information, "/Producer", b"(Another tool)")
    return stamped(revision.with_table(), server)


def with_no_type_and_no_widget(pdf, server):
    revision = HandWritten(pdf)
    revision.add_field(b"", value=TIMESTAMP_VALUE.replace(b"/Type/DocTimeStamp", b""), on_page=False)
    return stamped(revision.with_table(), server)


def with_objects_written_again(pdf, server):
    revision = HandWritten(pdf)
    for number in (revision.page, revision.content, revision.form, revision.root):
        revision.objects[number] = serialised(revision.read(number))
    revision.add_store()
    return revision.with_table()


def with_unreadable_data(pdf, server):
    revision = HandWritten(pdf)
    junk = revision.add(stream(b"\x30\x03\x02\x01\x01"))
    revision.set(revision.root, "/DSS", b"<</Certs[%s]/CRLs[%s]/OCSPs[%s]>>" % (junk, junk, junk))
    return revision.with_table()


HONEST = {
    "store": lambda pdf, server: with_store(pdf),
    "store without VRI": lambda pdf, server: with_store(pdf, vri=False),
    "timestamp": with_timestamp,
    "both in one revision": lambda pdf, server: with_timestamp(pdf, server, store),
    "store after the timestamp": lambda pdf, server: with_store(with_timestamp(pdf, server)),
    **{
        add.__name__: add
        for add in (
            field_then_timestamp,
            three_renewals,
            with_vri_brought_up_to_date,
            in_object_streams,
            with_blank_appearance_and_form_defaults,
            with_no_type_and_no_widget,
            with_objects_written_again,
            with_unreadable_data,
        )
    },
}


@pytest.mark.parametrize("how", HONEST)
def test_a_report_stays_sound_and_can_be_signed_and_extracted(
    cli, report, keys, trust, server, tmp_path, how
):
    report.write_bytes(HONEST[how](report.read_bytes(), server))
    found = cli("verify", report, *trust, "--json").json
    assert (found["problems"], found["open_roles"]) == ([], ["quality", "customer"])
    assert cli("sign", report, "--role", "quality", "--key", keys / "quality.p12").status == 0
    long_term = ["--timestamp", server.url, "--pades", "B-LTA"]
    assert cli("sign", report, "--role", "customer", "--key", keys / "customer.p12", *long_term).status == 0
    run = cli("verify", report, *trust, "--json")
    assert (run.status, [each["role"] for each in run.json["signatures"]]) == (0, THREE_PARTIES["sign_off"])
    assert cli("extract", report, "-o", tmp_path / "copy").status == 0
    assert tool("pdfsig", "-no-ocsp", report).count("Signature is Valid") >= 3


@pytest.mark.parametrize("name", ["module.pdf", "ilx.pdf", "withheld.pdf", "logo-letter-chinese.pdf"])
def test_the_reports_of_the_first_release_take_them_too(cli, tmp_path, server, name):
    stored = ROOT / "tests" / "format_1"
    trust = [f"--trust={role}" for role in (stored / "keys").glob("*.crt")]
    before = cli("verify", stored / name, *trust, "--json").json
    report = tmp_path / name
    report.write_bytes(with_timestamp(with_store((stored / name).read_bytes()), server))
    assert cli("renew", report, "--timestamp", server.url).status == 0
    after = cli("verify", report, *trust, "--trust", server.file, "--json").json
    assert after["status"] == before["status"] != "unsound"
    assert all(each["timestamped"] and each["trusted"] for each in after["signatures"])


def test_a_countersignature_of_plain_pyhanko(report, server, tmp_path):
    signer = signers.SimpleSigner.load(tmp_path / "tsa.pem", tmp_path / "tsa.crt")
    writer = IncrementalPdfFileWriter(io.BytesIO(with_store(report.read_bytes())))
    signed = signers.sign_pdf(writer, signers.PdfSignatureMetadata("quality"), signer).getvalue()
    assert verify(signed).open_roles == ["customer"]


def overlay(revision):
    box = revision.add(stream(WHITE_BOX))
    revision.set(revision.page, "/Contents", b"[%d 0 R %s]" % (revision.content, box))


def overwrite_content(revision):
    revision.objects[revision.content] = stream(WHITE_BOX)


def overwrite_attachment(revision):
    attachment = revision.reader.root["/Names"]["/EmbeddedFiles"]["/Names"][1]["/EF"].raw_get("/F")
    revision.objects[attachment.idnum] = stream(b"other")


def retitle_in_xmp(revision):
    xmp = revision.reader.root["/Metadata"].data
    second = b'<rdf:li xml:lang="en">Approved for flight</rdf:li></rdf:Alt>'
    revision.set(revision.root, "/Metadata", revision.add(stream(xmp.replace(b"</rdf:Alt>", second))))


def retitle_under_another_namespace(revision):
    xmp = revision.reader.root["/Metadata"].data
    xmp = xmp.replace(b"purl.org/dc", b"example.org/dc").replace(b"Constructed", b"Approved")
    revision.set(revision.root, "/Metadata", revision.add(stream(xmp)))


def crop_behind_a_comment(revision):
    revision.set(revision.page, "/Rotate", b"0 %comment\r/CropBox[0 0 595 600]\n")
    assert b"/CropBox" in revision.objects[revision.page]


def annotate(revision, text=b"<</Subtype/FreeText/Rect[40 700 500 760]/Contents(PASS)>>"):
    revision.append(revision.page, "/Annots", revision.add(text))


def paint_an_open_box(revision):
    field = revision.read(revision.form)["/Fields"].raw_get(2).idnum
    revision.set(field, "/AP", b"<</N %s>>" % revision.add(stream(WHITE_BOX, FORM)))


def hide_the_authors_box(revision):
    revision.set(revision.read(revision.form)["/Fields"].raw_get(0).idnum, "/F", b"2")


def store_in_place_of(number_of):
    def change(revision):
        revision.objects[number_of(revision)] = b"<</Certs[]>>"
        revision.set(revision.root, "/DSS", b"%d 0 R" % number_of(revision))

    return change


def first_metadata(revision):
    return revision.reader.get_historical_resolver(0).root.raw_get("/Metadata").idnum


SCRIPT = b"<</S/JavaScript/JS(app.alert(1))>>"
HIDDEN = {
    "overlay": (overlay, "a page is different"),
    "page content": (overwrite_content, "a page is different"),
    "cropped page": (lambda r: r.set(r.page, "/CropBox", b"[0 0 595 600]"), "a page is different"),
    "attachment": (overwrite_attachment, "an attachment"),
    "script": (lambda r: r.set(r.root, "/OpenAction", SCRIPT), "a setting"),
    "XFA": (lambda r: r.set(r.form, "/XFA", r.add(stream(b"<xdp/>"))), "a setting"),
    "title": (lambda r: r.set(r.information, "/Title", b"(Approved for flight)"), "property Title"),
    "author": (lambda r: r.set(r.information, "/Author", b"(A national laboratory)"), "property Author"),
    "title in a second language": (retitle_in_xmp, "property Title"),
    "title in another namespace": (retitle_under_another_namespace, "property Title"),
    "key behind a comment": (crop_behind_a_comment, "a page is different"),
    "annotation": (annotate, "an annotation"),
    "widget of no field": (lambda r: annotate(r, b"<</Subtype/Widget/Rect[0 0 0 0]>>"), "an annotation"),
    "open box painted": (paint_an_open_box, "a signature field is different"),
    "signed box hidden": (hide_the_authors_box, "a signature field is different"),
    "boxes drawn anew": (lambda r: r.set(r.form, "/NeedAppearances", b"true"), "draw the signature boxes"),
    "empty field": (lambda r: r.add_field(value=None), "holds no timestamp"),
    "store over a page's content": (store_in_place_of(lambda r: r.content), "a page is different"),
    "store over an unused object": (store_in_place_of(first_metadata), "overwritten"),
    "script in the store": (lambda r: r.add_store(b"/AA" + SCRIPT), "holds something else"),
}


@pytest.mark.parametrize("carrier", ["store", "timestamp", "countersignature"])
@pytest.mark.parametrize("how", HIDDEN)
def test_a_change_is_not_carried_in(certified, keys, server, how, carrier):
    change, reason = HIDDEN[how]
    revision = HandWritten(certified.read_bytes())
    revision.add_store()
    change(revision)
    if carrier == "timestamp":
        revision.add_field()
        pdf = stamped(revision.with_table(), server)
    else:
        pdf = revision.with_table()
    if carrier == "countersignature":
        pdf = countersigned(pdf, keys / "quality.p12", "quality")
    assert reason in problems(pdf)


def test_an_attachment_is_not_added_beside_a_timestamp(certified, server):
    def attach(writer):
        content = embed.EmbeddedFileObject.from_file_data(writer, b"more")
        embed.embed_file(writer, embed.FileSpec("more.csv", embedded_data=content))

    found = verify(with_timestamp(certified.read_bytes(), server, attach))
    assert found.status == "unsound" and "an attachment" in found.problems[0]


def test_a_change_that_was_undone_is_still_one(certified, keys):
    revision = HandWritten(certified.read_bytes())
    original = serialised(revision.read(revision.content))
    revision.add_store()
    overwrite_content(revision)
    undoing = HandWritten(countersigned(revision.with_table(), keys / "quality.p12", "quality"))
    undoing.objects[undoing.content] = original
    assert "a page is different" in problems(undoing.with_table())


def test_a_page_does_not_become_changeable_by_being_listed_in_the_store(certified):
    listing = HandWritten(certified.read_bytes())
    fonts = listing.read(listing.page)["/Resources"].raw_get("/Font").idnum
    listing.set(listing.root, "/DSS", b"<</Certs[%d 0 R]>>" % listing.content)
    listing.set(listing.form, "/DR", b"<</Font %d 0 R>>" % fonts)
    for number, text in ((listing.content, stream(WHITE_BOX)), (fonts, b"<<>>")):
        changing = HandWritten(listing.with_table())
        changing.objects[number] = text
        assert "a page is different" in problems(changing.with_table())


def test_a_stream_of_objects_is_not_overwritten(certified):
    first = HandWritten(certified.read_bytes())
    first.add_store()
    second = HandWritten(first.with_streams())
    (packed,) = second.reader.xrefs.object_streams_used_in(2)
    original = serialised(second.read(packed.idnum))
    second.objects[packed.idnum] = original.replace(b"/UseNone", b"/UseOC  ")
    assert second.objects[packed.idnum] != original
    assert "The report was changed" in problems(second.with_table())


@pytest.mark.parametrize(
    "entries",
    [
        b"/Rect[40 700 500 760]",
        b"/Rect[40 700 500 700]/MK<</BC[0]>>",
        b"/Rect[0 0 0 0]/AP<</N PICTURE>>",
        b"/Rect[0 0 0 0]/AP<</N LAYERED>>",
        b"/Rect[0 0 0 0]/AA<</PO" + SCRIPT + b">>",
        b"/Kids[<</Subtype/Widget/Rect[40 700 500 760]>>]",
    ],
)
def test_a_timestamp_shows_nothing_and_does_nothing(certified, server, entries):
    revision = HandWritten(certified.read_bytes())
    picture = revision.add(stream(WHITE_BOX, FORM))
    layered = revision.add(stream(b"/n0 Do", FORM + b"/Resources<</XObject<</n0 %s>>>>" % picture))
    revision.add_field(entries.replace(b"PICTURE", picture).replace(b"LAYERED", layered))
    assert "not an invisible timestamp" in problems(stamped(revision.with_table(), server))


def test_a_timestamp_does_not_sign_for_a_role(certified, server):
    pdf = with_timestamp(certified.read_bytes(), server, field_name="customer")
    assert "a timestamp was put into the field of customer" in problems(pdf)


def test_nobody_signs_in_a_field_of_their_own(certified, server, tmp_path):
    signer = signers.SimpleSigner.load(tmp_path / "tsa.pem", tmp_path / "tsa.crt")
    writer = IncrementalPdfFileWriter(io.BytesIO(certified.read_bytes()))
    signed = signers.sign_pdf(writer, signers.PdfSignatureMetadata("auditor"), signer).getvalue()
    assert "none of its roles" in problems(signed)


def test_a_timestamp_must_match_the_file(certified, server):
    revision = HandWritten(certified.read_bytes())
    revision.add_field()
    pdf = stamped(revision.with_table(), server)
    assert problems(pdf) == ""
    assert "timestamp does not match" in problems(pdf.replace(b"% another tool", b"% another t00l"))


def test_an_older_timestamp_of_the_first_bytes_dates_nothing(certified, server):
    """The two ranges add up to the right length, which is all that pyHanko asks."""

    def twice_the_start(numbers):
        half = (numbers[1] + numbers[3]) // 2
        return [0, half, 0, numbers[1] + numbers[3] - half]

    revision = HandWritten(certified.read_bytes())
    revision.add_field()
    assert "leaves part of the file out" in problems(stamped(revision.with_table(), server, twice_the_start))


@pytest.mark.parametrize("how", ["store", "timestamp"])
@pytest.mark.parametrize("more", [b"% more\n", b"\n", b"9 0 obj\n<<>>\nendobj\n"])
def test_nothing_follows_the_last_revision(certified, server, how, more):
    assert "Something was added" in problems(HONEST[how](certified.read_bytes(), server) + more)


def test_a_revision_is_not_skipped(certified, keys):
    """A later list of objects could lead past a rejection, straight to the revision before it."""
    revision = HandWritten(certified.read_bytes())
    revision.add_store()
    revision.pdf = countersigned(revision.pdf, keys / "customer.p12", "customer")
    assert "belong to nothing" in problems(revision.with_table())


def test_a_revision_with_no_purpose(certified):
    revision = HandWritten(certified.read_bytes())
    revision.set(revision.information, "/Producer", b"(Another tool)")
    assert "saved again" in problems(revision.with_table())


def test_what_another_parser_could_read_differently(certified):
    def revision():
        started = HandWritten(certified.read_bytes())
        started.add_store()
        return started

    content = revision().content
    offset = revision().reader.xrefs[generic.Reference(content, 0)]
    unlisted = b"%d 0 obj\n%s\nendobj\n" % (content, stream(WHITE_BOX))
    assert "belong to nothing" in problems(revision().with_table(stray=unlisted))
    assert "deleted" in problems(revision().with_table(b"%d 1\r\n0000000000 65535 f\r\n" % content))
    assert "unknown type" in problems(revision().with_streams({content: (3, 0, 0)}))
    listed_twice = revision()
    overwrite_content(listed_twice)
    assert "more than one way" in problems(
        listed_twice.with_table(b"%d 1\r\n%010d 00000 n\r\n" % (content, offset))
    )


@pytest.mark.parametrize("written", [HandWritten.with_table, HandWritten.with_streams])
def test_a_slip_of_syntax_that_pyhanko_forgives(certified, written):
    """With one ">" for two, poppler draws other pages."""

    def verified(store):
        revision = HandWritten(certified.read_bytes())
        revision.set(revision.root, "/DSS", store)
        return verify(written(revision))

    assert verified(b"<<>>").intact
    assert "cannot parse" in verified(b"<<> ").problems[0]


def test_the_author_adds_no_invisible_widget_either(tmp_path, keys, monkeypatch):
    append = fields.append_signature_field

    def with_a_widget(writer, specification):
        append(writer, specification)
        widget = generic.read_object(io.BytesIO(b"<</Subtype/Widget/Rect[0 0 0 0]>> "), writer.root_ref)
        writer.register_annotation(writer.find_page_for_modification(0)[0], writer.add_object(widget))

    monkeypatch.setattr(fields, "append_signature_field", with_a_widget)
    found = verify(make_report(tmp_path, keys, THREE_PARTIES).read_bytes())
    assert not found.intact and "signature fields" in found.problems[0]


def test_the_number_of_revisions_is_limited(certified, monkeypatch):
    monkeypatch.setattr("qualify.signing.pades.alterations._MOST_REVISIONS", 2)
    assert "limit of 2 revisions" in problems(with_store(certified.read_bytes()))
