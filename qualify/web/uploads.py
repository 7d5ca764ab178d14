"""Files as they arrive from the browser. Their names are a stranger's text."""

from typing import NamedTuple

from flask import request

from qualify.errors import InputError
from qualify.read import size_limits
from qualify.web.folder import plain_file_name

_MOST_CREDENTIAL_BYTES = size_limits.MEGABYTE


class Upload(NamedTuple):
    name: str
    content: bytes


def _uploads(field: str, most_bytes: int, *, if_none: str, if_large: str) -> list[Upload]:
    uploads = []
    for file in request.files.getlist(field):
        if not file.filename:
            continue
        upload = Upload(plain_file_name(file.filename), file.read(most_bytes + 1))
        size_limits.require_within(upload.name, len(upload.content), most_bytes, "bytes", if_large)
        uploads.append(upload)
    if not uploads:
        raise InputError(f"No file arrived. {if_none}")
    return uploads


def dropped_files() -> list[Upload]:
    """Return what the macro `drop_zone` has sent."""
    return _uploads(
        "files", size_limits.FILE_BYTES, if_none="Choose or drop one.", if_large="Split the file."
    )


def uploaded_credential(field: str, *, fix: str) -> Upload:
    return _uploads(field, _MOST_CREDENTIAL_BYTES, if_none=fix, if_large=f"It is too large. {fix}")[0]
