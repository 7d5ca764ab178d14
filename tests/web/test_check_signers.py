"""Reports that are intact, but whose signer or rules call for more than a plain PASS. All are constructed."""

import io

import pytest
from asn1crypto.crl import CertificateList
from pyhanko.sign.signers import SimpleSigner
from pyhanko.sign.validation import DocumentSecurityStore

from qualify.render.pdf.fonts import Fonts
from qualify.signing.pades import sign
from qualify.signing.verification.verify import verify
from tests.engine.test_overlay_effect import LOWER_ENERGY, under
from tests.signing.authority import Authority
from tests.signing.reports import report_of
from tests.web.checking import confirm, headline, passing_report, section, tab


@pytest.fixture
def authority(site):
    return Authority(site)


@pytest.fixture
def received(client, folder, keys, authority):
    """Store a report with a trusted author, which the holder of a certificate has signed as quality."""

    def stored(name):
        home = authority.site.folder
        signer = SimpleSigner.load(home / f"{name}.pem", home / f"{name}.crt", [authority.file])
        signing = sign.Signing(signer, Fonts())
        stream = io.BytesIO(sign.sign(passing_report(keys), signing, "quality", "approved", "pass"))
        DocumentSecurityStore.add_dss(stream, None, crls=[CertificateList.load(authority.crl())])
        (folder / "report.pdf").write_bytes(stream.getvalue())
        confirm(client, stream.getvalue(), "author")
        return stream.getvalue()

    return stored


def test_an_authoritys_signer_is_trusted_but_not_another_key_of_that_name(client, authority, received):
    authority.issue("Ann")
    confirm(client, received("Ann"), "quality")
    assert "Ann , as quality Trusted" in section(tab(client, "check"), "signers")
    authority.issue("Ann")
    received("Ann")
    assert "This is not that key" in section(tab(client, "check"), "signers")


def test_an_expired_certificate_is_not_taken_among_the_trusted(client, authority, received):
    authority.issue("Ann", days=(-100, -10))
    assert confirm(client, received("Ann"), "quality").status_code == 422
    assert "Ann" not in client.get("/trusted").text


def test_a_revoked_certificate_leads_the_page(client, authority, received):
    authority.revoke(authority.issue("Ann"), day=-5)
    received("Ann")
    tone, words = headline(tab(client, "check"))
    assert tone == "bad" and words.startswith("The certificate of the signer for quality was revoked")


def test_a_pass_that_only_an_overlay_gives_is_not_green(client, folder, write, keys):
    pdf = report_of(under(write, LOWER_ENERGY), keys)
    (folder / "report.pdf").write_bytes(pdf)
    for _ in ("unknown signer", "trusted signer"):
        tone, words = headline(tab(client, "check"))
        assert tone == "open" and "Under iec-tr-62572-2 alone, the verdict is FAIL" in words
        confirm(client, pdf, "author")


def test_the_table_gives_no_pass_that_the_newest_rules_do_not(client, folder, keys, monkeypatch):
    def under_newer_rules(*arguments):
        return verify(*arguments).model_copy(update={"current_verdict": "fail"})

    monkeypatch.setattr("qualify.web.check.checking.verify", under_newer_rules)
    monkeypatch.setattr("qualify.web.check.checking._kept", {})
    (folder / "report.pdf").write_bytes(passing_report(keys))
    row = client.get("/row/report.pdf?id=1").text
    assert "Today FAIL" in row and ">PASS<" not in row
