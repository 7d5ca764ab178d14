import shutil
from xml.etree import ElementTree

import pytest

from tests.support import EXAMPLES, GOOD, ROOT


@pytest.mark.parametrize(
    ("expected", "status", "said"),
    [
        (
            "verdict: pass\nvalues: {'findings[0].margin': 9, 'tests[id=life].units': {min: 2}}",
            0,
            "1 passed, 0 failed",
        ),
        ("verdict: fail", 1, "verdict: expected fail, actual pass"),
        ("values: {'findings[0].margin': {near: 9.5, percent: 1}}", 1, "actual 9.0"),
        ("values: {'findings[99].margin': 9}", 1, "no such value"),
        ("findings: [{parameter: kink, status: pass}]", 1, "status: waived"),
        ("warnings: [not_estimable]", 1, "expected not_estimable"),
        ("refused: [anything]", 1, "expected a refusal"),
        ("about: nothing", 2, "must expect"),
        ("verdikt: pass", 2, 'Did you mean "verdict"'),
        ("values: {verdict: {}}", 2, "near with percent"),
        ("findings: [{staus: pass}]", 2, 'Did you mean "status"'),
    ],
)
def test_expected_against_actual(cli, write, tmp_path, expected, status, said):
    write({"r.csv": GOOD, "expected.yaml": expected})
    run = cli("test", tmp_path, "--junit", tmp_path / "out.xml")
    assert run.status == status and said in run.out + run.err
    if status < 2:
        assert ElementTree.parse(tmp_path / "out.xml").getroot()[0].get("failures") == str(status)


def test_an_empty_folder_is_an_error(cli, tmp_path):
    assert cli("test", tmp_path).status == 2


def test_mutation_lists_what_no_fixture_notices(cli, tmp_path):
    shutil.copytree(EXAMPLES / "customer-specification", tmp_path / "far-from-the-limits")
    run = cli("test", tmp_path, "--mutate")
    assert run.status == 1
    assert (
        "unnoticed: example-systems-ld-7: life.threshold-current: fails_at[1] increase 30 % moved to 30.6 %"
        in run.out
    )
    assert (
        "life.noise: fails_at[0] equal fails flipped to passes" in run.out
        and "life.noise: dropped" not in run.out
    )
    shutil.copytree(ROOT / "fixtures/overlay/limits", tmp_path / "on-the-limits")
    assert cli("test", tmp_path, "--mutate").status == 0
