"""The page My keys."""

import io

from flask import Blueprint, Response, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from qualify.errors import InputError
from qualify.signing.credentials.certificates import Certificate, name_of
from qualify.web.folder import plain_file_name
from qualify.web.keys.choosing import made_key
from qualify.web.keys.store import Key, add_key, all_keys, certificate_pem, key_with_id, own_folder
from qualify.web.live import go_to
from qualify.web.uploads import uploaded_credential

blueprint = Blueprint("keys", __name__, url_prefix="/keys")
blueprint.add_app_template_global(all_keys)


def certificate_download(certificate: Certificate) -> Response:
    name = plain_file_name(f"{name_of(certificate).replace('/', '_')}.crt")
    # As a certificate's own type, some browsers would offer to install it.
    return send_file(
        io.BytesIO(certificate_pem(certificate)),
        mimetype="application/octet-stream",
        as_attachment=True,
        download_name=name,
    )


def _page_with(key: Key) -> ResponseReturnValue:
    return go_to(url_for(".page", ready=key.id))


@blueprint.get("")
def page() -> str:
    return render_template(
        "keys/page.html", keys=all_keys(), ready=request.args.get("ready"), own_folder=str(own_folder())
    )


@blueprint.post("/make")
def make() -> ResponseReturnValue:
    return _page_with(made_key())


@blueprint.post("/add")
def add() -> ResponseReturnValue:
    name, content = uploaded_credential("key_file", fix="Choose the .p12 or .pfx file that holds your key.")
    return _page_with(add_key(content, name, request.form.get("passphrase", "")))


@blueprint.get("/<key_id>/certificate")
def certificate(key_id: str) -> Response:
    key = key_with_id(key_id)
    if key.certificate is None:
        raise InputError(f"The certificate of {key.file_name} cannot be read. Add the file under My keys.")
    return certificate_download(key.certificate)
