"""Whatever an address names, the answer is a clear page, and it shows no private key."""

import re

import pytest

from qualify.read import size_limits
from tests.signing.certificates import issue
from tests.support import GOOD
from tests.web.checking import LIVE, digest, passing_report, uploaded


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
    for address in ("data", "form/page", "report"):
        page = client.get(f"/{address}/dossier.yaml").text
        assert "r.csv holds a private key" in page
        assert private_key.splitlines()[1][:20].decode() not in page


def test_a_large_file_is_not_read_as_a_certificate(client, folder, keys):
    pdf = passing_report(keys)
    (folder / "report.pdf").write_bytes(pdf)
    padded = (keys / "author.crt").read_bytes() + b"\n" * 4 * size_limits.MEGABYTE
    sent = {"shown": digest(pdf), "role": "author", "way": "file", "files": uploaded({"a.crt": padded})}
    assert "a.crt: more than the limit" in client.post("/signed/signer/report.pdf", data=sent).text
