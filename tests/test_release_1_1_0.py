"""Files stored with release 1.1.0. If one of these tests fails, mend the product and not the file."""

import json

import pytest

import qualify
from qualify.read.rulesets.load import built_in
from qualify.schema.base import ResultModel
from qualify.signing.earlier.released_keys import keys_of
from qualify.signing.report_file.unpack import contents_of
from tests.support import ROOT

STORED = ROOT / "tests" / "release_1_1_0"
TRUSTED = [STORED / "keys" / f"{role}.crt" for role in ("author", "quality", "customer")]
REPORTS = {
    "automotive-vcsel.pdf": ("pass", ["quality", "customer"]),
    "cooled-module.pdf": ("pass", []),
    "cooled-module-failing.pdf": ("fail", ["quality", "customer"]),
    "cross-step.pdf": ("informative", []),
    "customer-specification.pdf": ("pass", []),
    "ilx.pdf": ("pass", []),
    "reported-figures.pdf": ("informative", []),
}
"""The verdict, and the roles that have not signed."""
RULESETS = {
    ("aec-q102-2017", 1): "f52aeb824792f03e265358b06ce4979ec0ff36594862f2eb157f198b234b337e",
    ("iec-tr-62572-2", 2): "e3f7da22220c40e96352f3bf5493651f396e375f402d16252481da2a331c7f2d",
    ("telcordia-style", 2): "9f6b86b7cf8bf83bffdb1e5c2f7f5f64d691550cfeb2c15338166ea0326fcfc1",
    ("vcsel-methodology", 2): "8a4a3d168afdecfac5cb9cb9c0eed64f85647b856a6cc1b0e4dd970845832d14",
}


@pytest.mark.parametrize("name", REPORTS)
def test_a_stored_report_verifies_on_every_page(name):
    found = qualify.verify_report(STORED / name, trust=TRUSTED)
    assert (found.problems, found.differences, found.pages_not_compared) == ([], [], [])
    assert (found.reproduced, found.pages_match, found.report_version) == (True, True, "1.1.0")
    assert (found.verdict, found.open_roles) == REPORTS[name]
    assert all(each.trusted for each in found.signatures)


def test_a_stored_report_without_its_data():
    report = STORED / "withheld.pdf"
    assert qualify.verify_report(report, trust=TRUSTED).status == "unconfirmed"
    assert qualify.verify_report(report, trust=TRUSTED, data=STORED / "overlay").status == "sound"


def test_the_stored_dossier_ruleset_result_and_key_open(tmp_path):
    text = (STORED / "overlay" / "result.json").read_text("utf-8")
    stored = qualify.Result.model_validate_json(text)
    assert stored.model_dump(mode="json", exclude_unset=True) == json.loads(text)
    key = STORED / "keys" / "author.p12"
    today = qualify.write_report(
        STORED / "overlay", tmp_path / "new.pdf", key=key, passphrase="stored-release"
    )
    assert (today.verdict, today.ruleset.bases) == (stored.verdict, stored.ruleset.bases)
    assert qualify.verify_report(tmp_path / "new.pdf", trust=TRUSTED).status == "sound"


@pytest.mark.parametrize(("name", "revision"), RULESETS)
def test_a_built_in_ruleset_keeps_its_content(name, revision):
    assert built_in(name, revision).sha256 == RULESETS[name, revision]


def optional_keys_in(value, path=""):
    if isinstance(value, list):
        for item in value:
            yield from optional_keys_in(item, path)
    elif isinstance(value, ResultModel):
        for key in value.model_fields_set:
            inner = f"{path}.{key}".lstrip(".")
            if not type(value).model_fields[key].is_required():
                yield inner
            yield from optional_keys_in(getattr(value, key), inner)


def test_no_key_that_the_release_wrote_can_be_dropped_as_if_it_were_new():
    results = [contents_of((STORED / name).read_bytes()).result for name in REPORTS]
    written = set(optional_keys_in(results))
    assert "tests.lots" in written
    assert written - keys_of("1.1.0") == set()
