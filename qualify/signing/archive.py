"""From drawn pages to a PDF/A-3b file with attachments and empty signature fields."""

import datetime as dt
import io
from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import Any

from PIL import ImageCms
from pyhanko.pdf_utils import embed, generic
from pyhanko.pdf_utils.metadata import model
from pyhanko.pdf_utils.metadata.xmp_xml import MetadataStream
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.pdf_utils.writer import BasePdfFileWriter, PdfFileWriter, copy_into_new_writer
from pyhanko.sign import fields

from qualify.report.pdf import Pages

_MEDIA_TYPES = {
    ".json": "application/json",
    ".yaml": "application/yaml",
    ".csv": "text/csv",
    ".txt": "text/plain",
    ".png": "image/png",
}


def pages_of(root: Any) -> list[Any]:
    """Return the pages of a flat page tree, which is the only kind that a report has."""
    return [kid.get_object() for kid in root["/Pages"]["/Kids"]]


def _name(text: str) -> generic.NameObject:
    return generic.NameObject(text)


def _add_output_intent(writer: PdfFileWriter) -> None:
    profile = generic.StreamObject(
        {_name("/N"): generic.NumberObject(3)},
        ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes(),
    )
    profile.compress()
    intent = {
        "/Type": _name("/OutputIntent"),
        "/S": _name("/GTS_PDFA1"),
        "/OutputConditionIdentifier": generic.pdf_string("sRGB"),
        "/DestOutputProfile": writer.add_object(profile),
    }
    writer.root["/OutputIntents"] = generic.ArrayObject(
        [generic.DictionaryObject({_name(key): value for key, value in intent.items()})]
    )


def describe(writer: BasePdfFileWriter, wanted: model.DocumentMetadata) -> None:
    """Set the metadata and the PDF/A mark afresh: pyHanko may keep the old XMP, or may drop it."""
    meta, marks = writer.document_meta, {"part": "3", "conformance": "B"}
    meta.title, meta.author, meta.creator, meta.created = (
        wanted.title,
        wanted.author,
        wanted.creator,
        wanted.created,
    )
    identity = {
        model.ExpandedName(model.NS["pdfaid"], key): model.XmpValue(value) for key, value in marks.items()
    }
    # Not through xmp_extra, which an incremental update writes twice.
    writer.root["/Metadata"] = writer.add_object(MetadataStream.from_xmp([model.XmpStructure(identity)]))


def archive(pages: Pages, attachments: Mapping[str, bytes], title: str, author: str) -> PdfFileWriter:
    writer = copy_into_new_writer(PdfFileReader(io.BytesIO(pages.pdf)), {"info": generic.DictionaryObject()})
    now = dt.datetime.now(dt.UTC)
    for page in pages_of(writer.root):
        page.pop("/Trans", None)
    for name in sorted(attachments):
        media_type = _MEDIA_TYPES.get(PurePosixPath(name).suffix.lower(), "application/octet-stream")
        parameters = embed.EmbeddedFileParams(modification_date=now)
        stream = embed.EmbeddedFileObject.from_file_data(
            writer, attachments[name], params=parameters, mime_type=media_type
        )
        embed.embed_file(writer, embed.FileSpec(name, name, stream, af_relationship=_name("/Data")))
    _add_output_intent(writer)
    describe(writer, model.DocumentMetadata(title, author, creator="qualify", created=now))
    writer.output_version = (1, 7)  # embedding raised it to 2.0, which PDF/A-3 does not allow
    return writer


def add_signature_fields(writer: PdfFileWriter, pages: Pages) -> None:
    for role, (page, box) in pages.boxes.items():
        fields.append_signature_field(writer, fields.SigFieldSpec(role, page, box, readable_field_name=role))


def written(writer: PdfFileWriter) -> bytes:
    stream = io.BytesIO()
    writer.write(stream)
    return stream.getvalue()
