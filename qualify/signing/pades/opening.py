"""Opening a signed file, within the size limits."""

import io
from typing import Any

from pyhanko.pdf_utils.decode_limits import DecodeLimits, DocumentDecodeBudget, StreamDecodeLimits
from pyhanko.pdf_utils.misc import PdfDecodeLimitError
from pyhanko.pdf_utils.reader import PdfFileReader

from qualify.read import size_limits
from qualify.signing.pades.embedded import revision_of, signatures_and_timestamps

_HEADER_SEARCH_BYTES = 1024
"""A viewer may open a file whose header comes after a few stray bytes, so that one counts as a PDF."""
_PAGES_AND_FONTS_BYTES = 200 * size_limits.MEGABYTE
"""What may be unpacked beside the attachments."""


class NotAReportError(ValueError):
    """The file lacks what a report carries. The message says what."""


def open_report(pdf: bytes) -> PdfFileReader:
    if b"%PDF-" not in pdf[:_HEADER_SEARCH_BYTES]:
        raise NotAReportError("it is no PDF. Check the file's name")
    budget = DocumentDecodeBudget(
        base_allowance=size_limits.EMBEDDED_BYTES + _PAGES_AND_FONTS_BYTES, max_ratio=1
    )
    limits = DecodeLimits(
        StreamDecodeLimits(max_output_size=size_limits.EMBEDDED_BYTES), document_budget=budget
    )
    reader = PdfFileReader(io.BytesIO(pdf), decode_limits=limits)
    if "/Encrypt" in reader.trailer:
        raise NotAReportError(
            "it is an encrypted PDF, and a report is never encrypted. Use the file as it was before a "
            "password or restriction was put on it"
        )
    return reader


def unreadable(error: Exception) -> str:
    """Return why a file could not be read as a report, to follow a colon."""
    if isinstance(error, PdfDecodeLimitError):
        return f"it unpacks to more than the limit of {size_limits.EMBEDDED_BYTES:,} bytes"
    if isinstance(error, NotAReportError):
        return str(error)
    return (
        "it is a PDF that qualify cannot parse, even if a viewer shows it. It may be cut short, damaged, "
        "or saved anew by another program. Use the file as it was signed"
    )


def certified_revision(reader: PdfFileReader) -> int:
    """Return the number of the revision that the author signed."""
    signatures = signatures_and_timestamps(reader)
    if not signatures:
        raise NotAReportError("it is not signed")
    return revision_of(signatures[0])


def certified_root(reader: PdfFileReader) -> Any:
    """Return the PDF's catalogue as the author signed it, whatever was added since."""
    return reader.get_historical_resolver(certified_revision(reader)).root
