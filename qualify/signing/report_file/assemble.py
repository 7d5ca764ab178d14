"""Making a report: its attachments, its pages and its author's signature."""

from collections.abc import Mapping
from dataclasses import replace
from importlib.metadata import version

from qualify.document import layout
from qualify.document.model import Document
from qualify.document.plots.model import Exhibits
from qualify.document.report import report_document
from qualify.document.storage import document_json
from qualify.errors import InputError, OptionError
from qualify.read import size_limits
from qualify.render.pdf.pages import Pages, draw_pages
from qualify.schema.result.result import Result
from qualify.schema.ruleset.ruleset import Ruleset
from qualify.signing.credentials.certificates import is_self_signed, name_of
from qualify.signing.pades.sign import Signing, sign
from qualify.signing.report_file import archive, attachments
from qualify.signing.report_file.attachments import DOCUMENT, MANIFEST, RESULT, RULESET, Contents, Manifest
from qualify.text import visible

_LIBRARIES = ("numpy", "scipy", "reportlab")


def _require_attachable(size_bytes: int) -> None:
    try:
        size_limits.require_within("The report", size_bytes, size_limits.EMBEDDED_BYTES, "attached bytes", "")
    except InputError as error:
        raise OptionError(f"{error}Withhold the data.", with_flags=f"{error}Use --withhold-data.") from None


def gather(result: Result, ruleset: Ruleset, inputs: Mapping[str, bytes], withholds_data: bool) -> Contents:
    """Return what the report will carry, but for its document and its manifest, which need the signer."""
    names = attachments.attachment_names(list(attachments.attached_hashes(result, withholds_data)))
    files = {name: inputs[file] for file, name in names.items()}
    files[RESULT] = attachments.result_json(result)
    files[RULESET] = attachments.ruleset_yaml(ruleset)
    _require_attachable(sum(map(len, files.values())))
    versions = {"qualify": result.version} | {library: version(library) for library in _LIBRARIES}
    manifest = Manifest(
        layout=layout.LAYOUT, versions=versions, inputs=names, withholds_data=withholds_data, widths=[]
    )
    return Contents(manifest, result, files)


def document_of(contents: Contents, exhibits: Exhibits, signing: Signing) -> Document:
    certificate = signing.signer.signing_cert
    cover = contents.cover(name_of(certificate), is_self_signed(certificate))
    return report_document(contents.result, exhibits, cover)


def completed(contents: Contents, document: Document, signing: Signing) -> Contents:
    """Add the document and the manifest. The pages must be drawn first, since that chooses the fonts."""
    manifest = contents.manifest.model_copy(update={"widths": signing.fonts.widths})
    files = {
        **contents.attachments,
        DOCUMENT: document_json(document),
        MANIFEST: manifest.model_dump_json(indent=1).encode(),
    }
    return replace(contents, manifest=manifest, attachments=files)


def certify(pages: Pages, contents: Contents, signing: Signing) -> bytes:
    result = contents.result
    author = name_of(signing.signer.signing_cert)
    writer = archive.archive(pages, contents.attachments, visible(result.title), visible(author))
    archive.add_signature_fields(writer, pages)
    return sign(archive.written(writer), signing, result.sign_off[0], "certified", result.verdict)


def certified_report(contents: Contents, exhibits: Exhibits, signing: Signing) -> bytes:
    document = document_of(contents, exhibits, signing)
    pages = draw_pages(document, signing.fonts, contents.logo)
    return certify(pages, completed(contents, document, signing), signing)
