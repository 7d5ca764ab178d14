"""Whatever an address names, the answer is a clear page, and it shows no private key."""

import re

import pytest

from qualify.read import size_limits
from qualify.signing.credentials.keygen import generate_key
from qualify.web.findings.leads import Offer, OpenItem
from tests.signing.certificates import issue
from tests.support import GOOD
from tests.web.checking import LIVE, confirm, digest, passing_report, uploaded
from tests.web.form_pages import Form


@pytest.fixture
def part(write, folder):
    (folder / "dossier.yaml").write_bytes(write().read_bytes())
    (folder / "r.csv").write_text(GOOD)
    return folder / "dossier.yaml"


@pytest.fixture
def private_key(tmp_path):
    issue(tmp_path, "key")
    return (tmp_path / "key.pem").read_bytes()


@pytest.mark.parametrize(
    "name", ["dossier.yaml/", "../dossier.yaml", "link.yaml", "r.csv", "x" * 300 + ".pdf"]
)
def test_no_address_ends_in_an_error_of_our_own_or_writes(client, part, folder, tmp_path, name):
    (folder / "link.yaml").symlink_to(tmp_path / "dossier.yaml")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    for rule in client.application.url_map.iter_rules():
        for method in rule.methods & {"GET", "POST"}:
            answer = client.open(re.sub("<.*?>", name, rule.rule), method=method, headers=LIVE)
            assert answer.status_code < 500, (method, rule.rule)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_key_under_a_reports_name_is_not_served(client, folder, keys):
    key = (keys / "author.p12").read_bytes()
    (folder / "key.pdf").write_bytes(key)
    assert client.get("/signed/file/key.pdf", query_string={"shown": digest(key)}).status_code == 422


def test_a_key_that_is_dropped_among_data_is_not_kept(client, folder, private_key):
    answer = client.post(
        "/data-new", data={"files": uploaded({"r.csv": GOOD.encode(), "k.txt": private_key})}
    )
    assert "k.txt holds a private key" in answer.text
    assert list(folder.iterdir()) == []


def test_a_key_that_a_dossier_names_is_not_shown(client, part, folder, private_key):
    (folder / "r.csv").write_bytes(private_key)
    data, form, report = (client.get(f"/{tab}/dossier.yaml").text for tab in ("data", "form/page", "report"))
    assert "r.csv holds a private key" in data
    assert "r.csv holds a private key" in form
    assert private_key.splitlines()[1][:20].decode() not in data + form + report


def test_a_large_file_is_not_read_as_a_certificate(client, folder, keys):
    pdf = passing_report(keys)
    (folder / "report.pdf").write_bytes(pdf)
    padded = (keys / "author.crt").read_bytes() + b"\n" * 4 * size_limits.MEGABYTE
    sent = {"shown": digest(pdf), "role": "author", "way": "file", "files": uploaded({"a.crt": padded})}
    assert "a.crt: more than the limit" in client.post("/signed/signer/report.pdf", data=sent).text


def test_a_certificate_that_powershell_saved_confirms_its_signer(client, folder, keys):
    pdf = passing_report(keys)
    (folder / "report.pdf").write_bytes(pdf)
    sent = uploaded({"a.crt": (keys / "author.crt").read_text().encode("utf-16")})
    assert confirm(client, pdf, "author", way="file", files=sent).status_code == 303


def test_a_passphrase_that_openssl_cannot_take_is_refused_and_not_printed(client, tmp_path, capfd):
    generate_key(tmp_path / "key.p12", "Ann", "secret")
    key_file = uploaded({"key.p12": (tmp_path / "key.p12").read_bytes()})
    assert client.post("/keys/add", data={"key_file": key_file, "passphrase": "secret\0"}).status_code == 422
    new = {"signer_name": "Ann", "new_passphrase": "secret\0", "new_passphrase_again": "secret\0"}
    assert "Type another passphrase" in client.post("/keys/make", data=new).text
    assert capfd.readouterr().err == ""


def test_a_dossier_that_is_marked_read_only_stays_as_it_is(client, part, folder):
    part.chmod(0o444)
    before = part.read_bytes()
    assert "is read-only" in Form(client, folder, part.name).answer("title", text="Renamed").text
    assert part.read_bytes() == before


def test_what_may_not_be_opened_does_not_stop_the_workbench(client, part, monkeypatch):
    def denied(path):
        raise PermissionError(13, "Permission denied", str(path))

    monkeypatch.setattr("pathlib.Path.iterdir", denied)  # modes do not bind root
    assert "Check that you may open it" in client.get("/data/dossier.yaml").text
    monkeypatch.setattr("pathlib.Path.is_file", denied)
    assert client.get("/").status_code == 200


def test_ticks_that_were_made_for_other_units_find_no_finding():
    def key(*units):
        offer = Offer(kind="exclusion", tests=("life",), units=units)
        return OpenItem(has_failed=False, subject="2 units", reference="", sentence="", leads=[offer]).key

    assert key("A", "B") != key("A", "C")
