"""Confirming a signer, and what that trust does not extend to."""

import shutil

import pytest

from qualify.signing.credentials.certificates import load_certificates
from tests.signing.certificates import issue
from tests.web.checking import confirm, own_key, passing_report, section, signed_as, tab, uploaded


@pytest.fixture
def pdf(folder, keys):
    (folder / "report.pdf").write_bytes(passing_report(keys))
    return passing_report(keys)


def fingerprint_of(path):
    return load_certificates(path)[0].sha256.hex()


def signers(client):
    return section(tab(client, "check"), "signers")


def test_only_the_signers_own_fingerprint_or_certificate_confirms(client, pdf, keys, configuration):
    right = fingerprint_of(keys / "author.crt")
    for typed in ("", right[:16], right[:-1] + "x", fingerprint_of(keys / "quality.crt")):
        answer = confirm(client, pdf, "author", way="fingerprint", fingerprint=typed)
        assert answer.status_code == 422 and f'value="{typed}"' in answer.text
    for content in (b"no certificate", (keys / "quality.crt").read_bytes()):
        assert (
            confirm(client, pdf, "author", way="file", files=uploaded({"a.crt": content})).status_code == 422
        )
    assert confirm(client, pdf, "author", way="telephone").status_code == 422
    assert confirm(client, b"another report", "author").status_code == 422
    assert not configuration.exists()

    as_openssl_prints = f"sha256 Fingerprint={bytes.fromhex(right).hex(':').upper()}"
    assert confirm(client, pdf, "author", way="fingerprint", fingerprint=as_openssl_prints).status_code == 303
    assert "Test author , as author Trusted" in signers(client)


def test_trust_is_a_plain_file_that_verify_takes_only_when_told(
    cli, client, pdf, folder, keys, configuration
):
    confirm(client, pdf, "author", way="file", files=uploaded({"a.crt": (keys / "author.crt").read_bytes()}))
    (stored,) = (configuration / "trusted").iterdir()
    for options, is_trusted in (([], False), (["--trust", f"author={stored}"], True)):
        found = cli("verify", folder / "report.pdf", "--json", *options).json
        assert found["signatures"][0]["trusted"] == is_trusted

    assert "Test author" in client.get("/trusted").text and "Not confirmed" not in signers(client)
    client.post("/trusted", data={"fingerprint": fingerprint_of(stored), "role": "author"})
    assert not stored.exists() and "Not confirmed" in signers(client)


def test_trust_as_author_is_no_trust_as_customer(client, pdf, folder, keys):
    confirm(client, pdf, "author")
    (folder / "report.pdf").write_bytes(signed_as(pdf, keys / "author.p12", "customer"))
    assert "“Test author”, as customer Not confirmed" in signers(client)
    assert "The same key also signed as author" in signers(client)


def test_a_trusted_signer_vouches_for_nobody_else(client, pdf, folder, tmp_path):
    boss = issue(tmp_path, "boss", is_authority=True)
    issue(tmp_path, "protege", boss)
    by_boss = signed_as(pdf, tmp_path / "boss.pem", "quality")
    (folder / "report.pdf").write_bytes(by_boss)
    confirm(client, by_boss, "quality")
    assert "boss , as quality Trusted" in signers(client)

    by_protege = signed_as(pdf, tmp_path / "protege.pem", "quality")
    (folder / "report.pdf").write_bytes(by_protege)
    assert "“protege”, as quality Not confirmed" in signers(client)
    confirm(client, by_protege, "quality")
    assert "protege , as quality Trusted" in signers(client)


def test_an_own_key_is_you_but_one_in_the_folder_is_not(client, pdf, folder, keys, configuration):
    for suffix in ("p12", "crt"):
        shutil.copy(keys / f"author.{suffix}", folder)
    assert "Not confirmed" in signers(client)
    own_key(configuration, keys / "author.p12")
    assert "Test author , as author You" in signers(client)
