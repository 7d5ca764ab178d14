"""Writing PAdES B-LT and B-LTA, renewing, and what revocation data and timestamps prove years later."""

import datetime as dt
import io
import socket

import pikepdf
import pikepdf.pdfa
import pytest
from cryptography import x509
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import validation
from pyhanko.sign.diff_analysis import ModificationLevel

from qualify.signing.credentials.certificates import load_certificates
from qualify.signing.pades.opening import open_report
from qualify.signing.pades.signatures import Trust, describe
from tests.signing.authority import Authority, TimeServer
from tests.signing.certificates import issue
from tests.signing.other_tools import HandWritten, stream, with_store, with_timestamp
from tests.support import GOOD, tool

pytestmark = pytest.mark.usefixtures("evaluating_once")


@pytest.fixture
def authority(site):
    return Authority(site)


@pytest.fixture
def server(site, authority):
    return TimeServer(site, authority=authority)


@pytest.fixture
def sign(cli, report, tmp_path):
    """Sign as quality with the key `qa.pem`."""
    return lambda *options: cli("sign", report, "--role", "quality", "--key", tmp_path / "qa.pem", *options)


@pytest.fixture
def sign_long_ago(sign, monkeypatch):
    """Let a certificate sign that has expired since."""
    monkeypatch.setattr("qualify.signing.credentials.keys.is_valid_at", lambda *_: True)
    return sign


def quality(pdf, *trusted_files):
    trusts = [Trust(certificate) for file in trusted_files for certificate in load_certificates(file)]
    _, signature = describe(open_report(pdf), trusts)
    return signature


def stored(report):
    """Count a report's CRLs, OCSP responses and document timestamps with another parser."""
    with pikepdf.open(report) as pdf:
        store = pdf.Root.get("/DSS", {})
        values = [field.V for field in pdf.Root.AcroForm.Fields if "/V" in field]
        timestamps = [value for value in values if value.Type == "/DocTimeStamp"]
        return len(store.get("/CRLs", ())), len(store.get("/OCSPs", ())), len(timestamps)


def assert_pdf_a(report):
    findings = pikepdf.pdfa.validate_written(report, "3b").findings
    assert [each for each in findings if each.kind == "violation"] == []
    with pikepdf.open(report) as pdf:
        metadata = pdf.open_metadata()
        assert (metadata.pdfa_status, metadata["dc:title"], pdf.pdf_version) == ("3B", "Constructed", "1.7")


def assert_pyhanko_needs_nothing_more(report, authority):
    """With revocation data required for every certificate, and no network."""
    reader = PdfFileReader(io.BytesIO(report.read_bytes()))
    settings = {"trust_roots": load_certificates(authority.file), "revocation_mode": "require"}
    context = validation.DocumentSecurityStore.read_dss(reader).as_validation_context(settings)
    for signature in reader.embedded_regular_signatures:
        status = validation.validate_pdf_signature(signature, context)
        assert status.bottom_line and status.timestamp_validity.trusted
        assert status.modification_level == ModificationLevel.LTA_UPDATES
    for timestamp in reader.embedded_timestamp_signatures:
        assert validation.validate_pdf_timestamp(timestamp, context).trusted


@pytest.mark.parametrize(
    ("level", "sources", "expected"),
    [
        ("B-LT", ("crl", "cer"), (1, 2, 0)),
        ("B-LTA", ("ocsp", "cer"), (0, 3, 1)),
        ("b-lta", ("crl", "cer"), (1, 2, 1)),
    ],
)
def test_run_writes_each_level(cli, write, site, authority, server, tmp_path, level, sources, expected):
    """The signer's file has no chain, so both authorities' certificates are fetched too."""
    authority.delegate_ocsp()
    Authority(site, "intermediate", parent=authority).issue("lab", sources)
    report = tmp_path / "out" / "report.pdf"
    signing = ["--key", tmp_path / "lab.pem", "--timestamp", server.url, "--pades", level]
    run = cli("run", write({"r.csv": GOOD}), "-o", report.parent, *signing)
    assert (run.status, run.err, stored(report)) == (0, "", expected)

    site.requests.clear()
    run = cli("verify", report, "--trust", authority.file, "--json")
    (author,) = run.json["signatures"]
    assert (run.status, site.requests) == (0, [])
    assert (author["timestamped"], author["revocation_checked"], author["revoked_at"]) == (True, True, None)
    assert_pdf_a(report)
    assert_pyhanko_needs_nothing_more(report, authority)
    assert "Signature is Valid" in tool("pdfsig", "-no-ocsp", report)

    assert cli("renew", report, "--timestamp", server.url).status == 0
    assert cli("verify", report, "--trust", authority.file).status == 0
    assert_pdf_a(report)
    assert_pyhanko_needs_nothing_more(report, authority)


def test_the_network_is_used_only_when_asked(cli, report, site, authority, server, sign, keys):
    authority.issue("qa")
    before = report.read_bytes()
    assert (sign().status, site.requests) == (0, [])
    report.write_bytes(before)
    assert (sign("--timestamp", server.url).status, set(site.requests)) == (0, {"/tsa"})


def test_verify_extract_and_plain_signing_open_no_connection(
    cli, report, authority, server, sign, keys, tmp_path, monkeypatch
):
    """Also where the file lacks data that its certificates say where to fetch."""
    authority.issue("qa")
    sign("--timestamp", server.url)
    report.write_bytes(with_timestamp(report.read_bytes(), server))
    attempts = []
    monkeypatch.setattr(socket.socket, "connect", lambda *arguments: attempts.append(arguments))
    monkeypatch.setattr(socket, "getaddrinfo", lambda *arguments, **_: attempts.append(arguments))
    for trust in ([], ["--trust", authority.file], ["--trust", tmp_path / "qa.crt"]):
        assert cli("verify", report, *trust, "--json").json["reproduced"]
    assert cli("extract", report, "-o", tmp_path / "copy").status == 0
    assert cli("sign", report, "--role", "customer", "--key", keys / "customer.p12").status == 0
    assert attempts == []


def test_a_level_needs_a_timestamp(authority, sign):
    authority.issue("qa")
    run = sign("--pades", "B-LT")
    assert run.status == 2 and "--timestamp" in run.err


def test_a_crl_stands_in_for_a_silent_responder(report, site, authority, server, sign):
    authority.issue("qa")
    del site.routes["/root.ocsp"]
    assert sign("--timestamp", server.url, "--pades", "B-LT").status == 0
    crls, responses, _ = stored(report)
    assert crls >= 1 and responses == 0
    assert quality(report.read_bytes(), authority.file).revocation_checked


@pytest.mark.parametrize(
    ("how", "message"),
    [
        ("silent", "gave no current"),
        ("junk", "gave no current"),
        ("stale", "gave no current"),
        ("forged", "gave no current"),
        ("revoked", "was revoked"),
        ("no issuer", "chain with --cert"),
    ],
)
def test_a_signer_who_cannot_be_shown_good_writes_nothing(report, site, authority, sign, how, message):
    signer = authority.issue("qa", sources=["ocsp"] if how == "no issuer" else ["crl", "cer"])
    answers = {
        "junk": b"junk",
        "stale": authority.crl(days=(-9, -2)),
        "forged": authority.crl(key=signer.key),
    }
    if how in answers:
        site.add("/root.crl", lambda _: ("application/pkix-crl", answers[how]))
    elif how == "silent":
        del site.routes["/root.crl"]
    elif how == "revoked":
        authority.revoke(signer, day=-1)
    before = report.read_bytes()
    run = sign("--timestamp", TimeServer(site).url, "--pades", "B-LTA")
    assert (run.status, report.read_bytes()) == (2, before)
    assert message in run.err


def test_a_chain_without_its_root_still_gets_its_crl(report, site, authority, sign):
    authority.issue("qa", sources=["crl"])
    run = sign("--timestamp", TimeServer(site).url, "--pades", "B-LT")
    assert run.status == 0 and "embedded unchecked" in run.err
    assert quality(report.read_bytes(), authority.file).revocation_checked


def test_a_certificate_with_no_source_is_signed_with_a_warning(report, authority, server, sign):
    authority.issue("qa", sources=["cer"])
    run = sign("--timestamp", server.url, "--pades", "B-LT")
    assert run.status == 0 and "qa names no source of revocation data" in run.err
    signature = quality(report.read_bytes(), authority.file)
    assert (signature.trusted, signature.revocation_checked) == (True, False)


@pytest.mark.parametrize("kind", ["crl", "ocsp", "delegated ocsp"])
@pytest.mark.parametrize(
    ("stamped_on", "is_trusted", "note"),
    [
        (None, False, "no trusted timestamp shows"),
        (-2, False, "before the signature"),
        (-9, True, "after the signature"),
    ],
)
def test_a_signer_revoked_five_days_ago(
    report, site, authority, sign, tmp_path, kind, stamped_on, is_trusted, note
):
    signer = authority.issue("qa")
    server = TimeServer(site, authority=authority, day=stamped_on)
    sign(*(["--timestamp", server.url] if stamped_on else []))
    if kind == "delegated ocsp":
        authority.delegate_ocsp()
    earlier = {"crls": [authority.crl(days=(-6, 7))], "ocsps": [authority.ocsp(signer, days=(-6, 7))]}
    authority.revoke(signer, day=-5)
    later = {"crls": [authority.crl()]} if kind == "crl" else {"ocsps": [authority.ocsp(signer)]}
    pdf = with_store(with_store(report.read_bytes(), **earlier), **later)
    for trusted in ([authority.file], [authority.file, tmp_path / "qa.crt"]):
        signature = quality(pdf, *trusted)
        assert (signature.trusted, signature.revocation_checked) == (is_trusted, True)
        assert "revoked" in signature.note and note in signature.note
        assert (dt.datetime.now(dt.UTC) - signature.revoked_at).days == 5


def test_a_revoked_signer_leaves_a_report_unconfirmed(cli, report, authority, sign, keys, trust):
    signer = authority.issue("qa")
    sign()
    cli("sign", report, "--role", "customer", "--key", keys / "customer.p12")
    verifying = ["verify", report, *trust, "--trust", f"quality={authority.file}"]
    assert cli(*verifying).status == 0
    authority.revoke(signer, day=-1)
    report.write_bytes(with_store(report.read_bytes(), crls=[authority.crl()]))
    run = cli(*verifying)
    assert run.status == 3 and "was revoked" in run.out


def test_a_signer_trusted_by_name_can_be_revoked_too(report, authority, sign, tmp_path):
    authority.revoke(authority.issue("qa"), day=-1)
    sign()
    pdf = with_store(
        report.read_bytes(), crls=[authority.crl()], certificates=load_certificates(authority.file)
    )
    assert not quality(pdf, tmp_path / "qa.crt").trusted


def test_a_revoked_intermediate_authority(report, site, authority, sign):
    intermediate = Authority(site, "intermediate", parent=authority)
    intermediate.issue("qa")
    sign()
    pdf = with_store(
        report.read_bytes(), crls=[intermediate.crl()], certificates=load_certificates(intermediate.file)
    )
    signature = quality(pdf, authority.file)
    assert (signature.trusted, signature.revocation_checked) == (True, False)
    authority.revoke(intermediate.own, day=-1)
    signature = quality(with_store(pdf, crls=[authority.crl()]), authority.file)
    assert not signature.trusted and "its authority, intermediate, was revoked" in signature.note


def test_a_later_store_does_not_take_a_revocation_back(report, authority, sign):
    signer = authority.issue("qa")
    sign()
    authority.revoke(signer, day=-5)
    revision = HandWritten(with_store(report.read_bytes(), crls=[authority.crl(days=(-4, -3))]))
    authority.reinstate(signer)
    revision.set(revision.root, "/DSS", b"<</CRLs[%s]>>" % revision.add(stream(authority.crl())))
    assert not quality(revision.with_table(), authority.file).trusted


def test_a_hold_can_be_lifted(report, authority, sign):
    signer = authority.issue("qa")
    sign()
    authority.revoke(signer, day=-5, reason=x509.ReasonFlags.certificate_hold)
    on_hold = with_store(report.read_bytes(), crls=[authority.crl(days=(-4, -3))])
    authority.reinstate(signer)
    lifted = with_store(on_hold, crls=[authority.crl()])
    assert [quality(pdf, authority.file).trusted for pdf in (on_hold, lifted)] == [False, True]


def test_data_that_settle_nothing_are_no_failure(report, authority, sign, tmp_path):
    signer = authority.issue("qa")
    colleague = authority.issue("colleague")
    sign()
    only_authorities = x509.IssuingDistributionPoint(None, None, False, True, None, False, False)
    elsewhere = [x509.UniformResourceIdentifier(f"{authority.site.url}/other.crl")]
    other_part = x509.IssuingDistributionPoint(elsewhere, None, False, False, None, False, False)
    useless = [
        {},
        {"crls": [authority.crl(days=(-9, -2))]},
        {"crls": [authority.crl(extension=only_authorities)]},
        {"crls": [authority.crl(extension=other_part)]},
        {"crls": [authority.crl(extension=x509.DeltaCRLIndicator(1))]},
        {"ocsps": [authority.ocsp(colleague)]},
        {"ocsps": [authority.ocsp(signer, responder=signer)]},
    ]
    authority.revoke(signer, day=-1)
    purposes = x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.OCSP_SIGNING])
    impostor = issue(tmp_path, "impostor", extensions=[purposes])
    useless += [
        {"crls": [authority.crl(key=colleague.key)]},
        {"ocsps": [authority.ocsp(signer, responder=colleague)]},
        {"ocsps": [authority.ocsp(signer, responder=impostor)]},
    ]
    for contents in useless:
        signature = quality(with_store(report.read_bytes(), **contents), authority.file)
        assert (signature.trusted, signature.revocation_checked, signature.note) == (True, False, "")


def test_a_chain_of_timestamps_outlives_every_certificate_but_the_last(
    report, site, authority, sign_long_ago
):
    authority.issue("qa", days=(-4000, -3500))
    first = TimeServer(site, "first", authority, days=(-4000, -3000), day=-3800)
    second = TimeServer(site, "second", authority, days=(-3200, -1000), day=-3100)
    third = TimeServer(site, "third", authority, days=(-1200, 365), day=-1100)
    too_late = TimeServer(site, "late", authority, days=(-1200, 365), day=-900)
    stranger = TimeServer(site, "stranger", days=(-1200, 365), day=-1100)
    sign_long_ago("--timestamp", first.url)

    def after(*servers):
        pdf = report.read_bytes()
        for server in servers:
            pdf = with_timestamp(pdf, server)
        return quality(pdf, authority.file)

    renewed = after(second, third)
    assert (renewed.trusted, renewed.time, renewed.note) == (True, first.stamper.fixed_dt, "")
    assert after(second, stranger, third).trusted
    for broken in ([], [second], [third], [second, too_late], [second, stranger]):
        assert not after(*broken).trusted
    assert "lapsed" in after().note


def test_a_document_timestamp_dates_the_signatures_before_it(
    cli, report, site, authority, sign_long_ago, keys
):
    authority.issue("qa", days=(-50, -20))
    server = TimeServer(site, authority=authority, day=-30)
    sign_long_ago()
    assert not quality(report.read_bytes(), authority.file).trusted
    report.write_bytes(with_timestamp(report.read_bytes(), server))
    signature = quality(report.read_bytes(), authority.file)
    assert (signature.trusted, signature.time) == (True, server.stamper.fixed_dt)
    assert "later document timestamp" in signature.note
    cli("sign", report, "--role", "customer", "--key", keys / "customer.p12")
    found = cli("verify", report, "--trust", authority.file, "--json").json
    assert [each["timestamped"] for each in found["signatures"]] == [True, True, False]


def test_a_revoked_server_proves_nothing_unless_it_was_renewed_before(report, site, authority, sign):
    authority.issue("qa")
    stolen = TimeServer(site, "stolen", authority, day=-50)
    sign("--timestamp", stolen.url)
    authority.revoke(stolen.own, day=-10)
    pdf = with_store(report.read_bytes(), crls=[authority.crl()])
    assert not quality(pdf, authority.file).timestamped
    assert "certificate was revoked" in quality(pdf, authority.file).note
    for day, proven_by in ((-20, "stolen"), (-5, "next")):
        servers = {"stolen": stolen, "next": TimeServer(site, "next", authority, day=day)}
        signature = quality(with_timestamp(pdf, servers["next"]), authority.file)
        assert signature.time == servers[proven_by].stamper.fixed_dt


def test_a_signer_cannot_stamp_their_own_time(report, authority, server, sign):
    authority.issue("qa", key=server.own.key)
    server.stamper.tsa_cert = load_certificates(authority.site.folder / "qa.crt")[0]
    sign("--timestamp", server.url)
    signature = quality(report.read_bytes(), authority.file)
    assert not signature.timestamped and "not for timestamps" in signature.note


def test_renewing_needs_no_key_no_trust_and_no_living_authority(cli, report, site, authority, sign):
    authority.issue("qa")
    sign()
    site.routes.clear()
    server = TimeServer(site)
    before = report.read_bytes()
    run = cli("renew", report, "--timestamp", server.url)
    assert run.status == 0 and "authority above qa" in run.err
    assert f"Renew it before {server.own.certificate.not_valid_after_utc:%Y-%m-%d}" in run.out
    assert report.read_bytes().startswith(before)
    assert quality(report.read_bytes(), server.file).timestamped


def test_renewing_embeds_a_revocation_and_tells_of_a_lapse(cli, report, site, authority, server, sign):
    signer = authority.issue("qa")
    sign("--timestamp", TimeServer(site, "old", authority, days=(-100, -50), day=-60).url)
    authority.revoke(signer, day=-1)
    run = cli("renew", report, "--timestamp", server.url)
    assert run.status == 0 and "qa was revoked" in run.err and "of old, lapsed" in run.err
    assert not quality(report.read_bytes(), authority.file).trusted


def test_renewing_with_an_expired_server(cli, report, site):
    run = cli("renew", report, "--timestamp", TimeServer(site, days=(-100, -1)).url)
    assert "tsa has expired" in run.err


def test_renewing_restores_the_pdf_a_mark_that_another_tool_dropped(cli, report, server):
    revision = HandWritten(report.read_bytes())
    revision.add_store()
    revision.set(revision.root, "/Metadata", b"null")
    report.write_bytes(revision.with_table())
    assert cli("renew", report, "--timestamp", server.url).status == 0
    assert_pdf_a(report)


def test_an_altered_report_is_not_renewed(cli, report, site, server):
    altered = report.read_bytes() + b"% more\n"
    report.write_bytes(altered)
    run = cli("renew", report, "--timestamp", server.url)
    assert (run.status, report.read_bytes(), site.requests) == (1, altered, [])


@pytest.mark.parametrize("how", ["stops after the sample", "wrong key", "signed meanwhile"])
def test_a_renewal_is_written_whole_or_not_at_all(cli, report, site, server, how):
    expected = report.read_bytes()
    if how == "signed meanwhile":
        expected += b"% someone else's revision\n"

    def answer(request):
        if how == "stops after the sample":
            del site.routes["/tsa"]
        report.write_bytes(expected)
        media_type, token = server.answer(request)
        if how == "wrong key":
            token = token[:-1] + bytes([token[-1] ^ 1])
        return media_type, token

    site.add("/tsa", answer)
    files = sorted(report.parent.iterdir())
    assert cli("renew", report, "--timestamp", server.url).status == 2
    assert (report.read_bytes(), sorted(report.parent.iterdir())) == (expected, files)
