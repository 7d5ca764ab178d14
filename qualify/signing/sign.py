"""Making a report and certifying it; adding a countersignature."""

import datetime as dt
import io
from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib.metadata import version
from typing import Literal
from urllib.parse import urlsplit

from pyhanko.pdf_utils.content import PdfContent
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.layout import AxisAlignment, BoxConstraints, SimpleBoxLayoutRule
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields, signers, timestamps
from pyhanko.sign.general import SigningError
from pyhanko.stamp import StaticStampStyle

from qualify.errors import InputError
from qualify.read import limits
from qualify.report.back_matter import STAMP_SIZE
from qualify.report.fonts import Fonts
from qualify.report.pdf import LAYOUT, Pages, draw_report, draw_stamp
from qualify.schema.exhibits import Exhibits
from qualify.schema.result import Result, Verdict
from qualify.schema.ruleset import Ruleset
from qualify.signing import archive, attachments
from qualify.signing.attachments import MANIFEST, RESULT, RULESET, Contents, Manifest
from qualify.signing.keys import Certificate, is_self_signed, name_of
from qualify.text import visible

Decision = Literal["certified", "approved", "acknowledged", "rejected"]
TIMESTAMP_TIMEOUT_S = 10
_LIBRARIES = ("numpy", "scipy", "reportlab")


@dataclass(frozen=True)
class Signing:
    signer: signers.Signer
    fonts: Fonts
    timestamp_url: str | None = None


class _Picture(PdfContent):
    def __init__(self, pdf: bytes) -> None:
        super().__init__(box=BoxConstraints(*STAMP_SIZE))
        self.pdf = pdf

    def render(self) -> bytes:
        self.resources.xobject["/Stamp"] = self._ensure_writer.import_page_as_xobject(
            PdfFileReader(io.BytesIO(self.pdf))
        )
        return b"/Stamp Do"


class _TimeStamper(timestamps.HTTPTimeStamper):
    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> object:
        try:
            token = await super().async_timestamp(message_digest, md_algorithm)
            stamped = (
                token["content"]["encap_content_info"]["content"]
                .parsed["message_imprint"]["hashed_message"]
                .native
            )
        except Exception as error:  # the network and the ASN.1 parser each fail in many ways
            stamped, cause = None, error
        else:
            cause = ValueError("it stamped other data")
        if stamped != message_digest:
            raise InputError(
                f"The timestamp server {urlsplit(self.url).hostname} gave no timestamp within "
                f"{TIMESTAMP_TIMEOUT_S} s "
                f"({type(cause.__cause__ or cause).__name__}). Nothing was written. Check the address, "
                "or sign without --timestamp."
            )
        return token


def _time_stamper(url: str | None) -> _TimeStamper | None:
    if url is not None and not url.lower().startswith(("http://", "https://")):
        raise InputError("--timestamp needs the server's address, starting with http:// or https://.")
    return _TimeStamper(url, timeout=TIMESTAMP_TIMEOUT_S) if url else None


def sign(
    pdf: bytes, signing: Signing, role: str, decision: Decision, verdict: Verdict, comment: str = ""
) -> bytes:
    """Sign a role's field in a new revision. The caller has checked that the file is intact."""
    certificate: Certificate = signing.signer.signing_cert
    reason = decision + f": {visible(comment)}" * bool(comment)
    issuer = (
        "Self-signed: nobody vouches for this identity"
        if is_self_signed(certificate)
        else f"Certificate issued by {certificate.issuer.native.get('common_name', 'another party')}"
    )
    lines = [
        f"As {role}, {reason}",
        f"{dt.datetime.now(dt.UTC):%Y-%m-%d %H:%M} UTC, by the signer's clock",
        issuer,
        f"Certificate SHA-256 {certificate.sha256.hex()[:32]}…",
    ]
    picture = _Picture(draw_stamp(name_of(certificate), lines, verdict, signing.fonts))
    metadata = signers.PdfSignatureMetadata(
        field_name=role,
        md_algorithm="sha256",
        name=name_of(certificate),
        reason=reason,
        certify=decision == "certified",
        docmdp_permissions=fields.MDPPerm.FILL_FORMS,
        subfilter=fields.SigSeedSubFilter.PADES,
    )
    filling = SimpleBoxLayoutRule(AxisAlignment.ALIGN_MIN, AxisAlignment.ALIGN_MIN)
    style = StaticStampStyle(background=picture, background_layout=filling, border_width=0)
    signer = signers.PdfSigner(
        metadata, signing.signer, timestamper=_time_stamper(signing.timestamp_url), stamp_style=style
    )
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    archive.describe(writer, writer.prev.document_meta_view)
    try:
        return bytes(signer.sign_pdf(writer, existing_fields_only=True).getvalue())
    except SigningError as error:
        raise InputError(f"The report could not be signed ({error}). Check the key.") from error


def gather(result: Result, ruleset: Ruleset, inputs: Mapping[str, bytes], withholds_data: bool) -> Contents:
    """Return all that the report will carry but its manifest."""
    names = attachments.attachment_names(
        [each.name for each in result.files if not (withholds_data and each.role == "data")]
    )
    versions = {"qualify": result.version} | {library: version(library) for library in _LIBRARIES}
    files = {name: inputs[file] for file, name in names.items()}
    files |= {RESULT: attachments.result_json(result), RULESET: attachments.ruleset_yaml(ruleset)}
    limits.require_within(
        "The report",
        sum(map(len, files.values())),
        limits.EMBEDDED_BYTES,
        "attached bytes",
        "Use --withhold-data.",
    )
    return Contents(
        Manifest(layout=LAYOUT, versions=versions, inputs=names, withholds_data=withholds_data, widths=[]),
        result,
        files,
    )


def draw(contents: Contents, exhibits: Exhibits, signing: Signing) -> tuple[Pages, Contents]:
    """Return the pages, and the contents completed by their manifest."""
    certificate = signing.signer.signing_cert
    pages = draw_report(
        contents.result,
        exhibits,
        contents.cover(name_of(certificate), is_self_signed(certificate)),
        signing.fonts,
    )
    manifest = contents.manifest.model_copy(update={"widths": signing.fonts.widths})
    files = {**contents.attachments, MANIFEST: manifest.model_dump_json(indent=1).encode()}
    return pages, replace(contents, manifest=manifest, attachments=files)


def certify(pages: Pages, contents: Contents, signing: Signing) -> bytes:
    result = contents.result
    writer = archive.archive(
        pages, contents.attachments, visible(result.title), visible(name_of(signing.signer.signing_cert))
    )
    archive.add_signature_fields(writer, pages)
    return sign(archive.written(writer), signing, result.sign_off[0], "certified", result.verdict)
