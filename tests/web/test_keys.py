"""My keys, and opening the key that a form has chosen. All keys are constructed."""

import html
import io
import os
import re
import shutil

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.serialization import pkcs12

from qualify.errors import InputError
from qualify.web.keys import chosen_signing, own_fingerprints
from qualify.web.keys.store import all_keys
from tests.signing.certificates import issue

SECRET = "open-sesame"


@pytest.fixture
def bundle(tmp_path):
    """Return a .p12 file's content. Its certificate is then NAME.crt in `tmp_path`."""

    def made(name, passphrase=None, **options):
        key, certificate = issue(tmp_path, name, **options)
        encryption = serialization.NoEncryption()
        if passphrase:
            encryption = serialization.BestAvailableEncryption(passphrase.encode())
        return pkcs12.serialize_key_and_certificates(b"", key, certificate, None, encryption)

    return made


def upload(client, content, passphrase=""):
    return client.post(
        "/keys/add", data={"key_file": (io.BytesIO(content), "k.p12"), "passphrase": passphrase}
    )


def text_of(answer):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", answer.text)).split())


def downloaded_certificates(client):
    addresses = re.findall(r'href="(/keys/\w+/certificate)"', client.get("/keys").text)
    return [client.get(address).data for address in addresses]


def signer_chosen(client, **fields):
    with client.application.test_request_context():
        (key,) = all_keys()
    with client.application.test_request_context(method="POST", data={"key": key.id} | fields):
        return chosen_signing().signer.signing_cert.subject.native["common_name"]


def test_a_new_key_is_private_and_its_fingerprint_is_that_of_its_certificate(client, configuration):
    fields = {"signer_name": "../Ana <b>", "new_passphrase": SECRET, "new_passphrase_again": SECRET}
    page = client.post("/keys/make", data=fields, follow_redirects=True)
    assert "The key of ../Ana <b> is ready" in text_of(page)
    assert SECRET not in page.text + page.request.url
    assert sorted(path.name for path in configuration.iterdir()) == ["Ana-b.crt", "Ana-b.p12"]
    if os.name == "posix":
        assert (configuration / "Ana-b.p12").stat().st_mode & 0o777 == 0o600

    (certificate,) = downloaded_certificates(client)
    digits = x509.load_pem_x509_certificate(certificate).fingerprint(hashes.SHA256()).hex(" ", 2)
    assert digits in text_of(page)
    assert signer_chosen(client, passphrase=SECRET) == "../Ana <b>"


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"signer_name": " "}, "needs a name"),
        ({"signer_name": "x" * 65}, "The signer's name must be"),
        ({"signer_name": "דוד Cohen"}, "cannot hold this name"),
        ({"signer_name": "Ana", "new_passphrase": SECRET}, "passphrases differ"),
    ],
)
def test_a_refused_form_makes_no_key(client, configuration, fields, message):
    answer = client.post("/keys/make", data=fields)
    assert answer.status_code == 422 and message in text_of(answer)
    assert SECRET not in answer.text and not configuration.exists()


def test_an_added_key_stays_protected_and_replaces_none(client, configuration, bundle):
    first = bundle("default", SECRET)
    second = bundle("default")
    for content in (first, first, second):
        assert upload(client, content, SECRET).status_code == 303
    kept = {path.name: path.read_bytes() for path in configuration.glob("*.p12")}
    assert kept == {"default-2.p12": first, "default-3.p12": second}
    if os.name == "posix":
        assert {path.stat().st_mode & 0o777 for path in configuration.glob("*.p12")} == {0o600}


def test_what_cannot_sign_is_not_added(client, configuration, bundle):
    for answer, message in [
        (upload(client, b"unit,time"), "is not a key"),
        (upload(client, bytes(2**20 + 1)), "too large"),
        (upload(client, bundle("Ana", SECRET)), "Give its passphrase"),
        (upload(client, bundle("Ana", SECRET), "barley"), "passphrase is wrong"),
        (upload(client, bundle("Ana", days=(-9, -2))), "has expired"),
        (client.post("/keys/add"), "Choose the .p12"),
    ]:
        assert answer.status_code == 422 and message in text_of(answer)
    assert not configuration.exists()


def test_keys_in_the_folder_are_listed_but_are_not_the_users_own(
    client, folder, configuration, bundle, tmp_path
):
    configuration.mkdir(parents=True)
    (configuration / "default.p12").write_bytes(bundle("Login"))
    (folder / "lab").mkdir()
    (folder / "lab/open.P12").write_bytes(bundle("Colleague"))
    (folder / "locked.pfx").write_bytes(bundle("Hidden", SECRET))
    (folder / "broken.p12").write_bytes(b"")
    (tmp_path / "outside.p12").write_bytes(bundle("Outsider"))
    (folder / "link.p12").symlink_to(tmp_path / "outside.p12")

    shown = text_of(client.get("/keys"))
    for expected in (
        "Login default.p12",
        "Colleague lab/open.P12",
        "Not known locked.pfx",
        "Cannot sign broken",
    ):
        assert expected in shown
    assert "Outsider" not in shown
    login = x509.load_pem_x509_certificate((tmp_path / "Login.crt").read_bytes())
    assert own_fingerprints() == {login.fingerprint(hashes.SHA256()).hex()}


def test_a_certificate_is_served_without_the_key_that_shares_its_file(client, folder, bundle, tmp_path):
    (folder / "k.p12").write_bytes(bundle("Ana", SECRET))
    certificate = (tmp_path / "Ana.crt").read_bytes()
    (folder / "k.crt").write_bytes((tmp_path / "Ana.pem").read_bytes() + certificate)
    assert downloaded_certificates(client) == [certificate]


def test_a_key_signs_only_with_its_passphrase_and_in_the_name_shown(client, folder, bundle, tmp_path):
    (folder / "k.p12").write_bytes(bundle("Ana", SECRET))
    assert signer_chosen(client, passphrase=SECRET) == "Ana"
    for fields, message in [
        ({}, "needs its passphrase"),
        ({"passphrase": "barley"}, "not the passphrase"),
        ({"key": str(folder / "k.p12"), "passphrase": SECRET}, "no longer there"),
    ]:
        with pytest.raises(InputError, match=message):
            signer_chosen(client, **fields)

    bundle("Bo")
    shutil.copy(tmp_path / "Bo.crt", folder / "k.crt")
    with pytest.raises(InputError, match="not the key of Bo"):
        signer_chosen(client, passphrase=SECRET)
