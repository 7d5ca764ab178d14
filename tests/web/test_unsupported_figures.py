"""No page shows a figure that the PDF withholds while a finding is open. The lot is constructed."""

import pytest

import qualify
from qualify.document.numbers import figure
from tests.document.test_unsupported import FAST_SLOPE, WAIVER, lives_h
from tests.engine.lots import DOSSIER
from tests.signing.reports import report_of
from tests.web.checking import LIVE

PAGES = [
    "/form/page/dossier.yaml",
    "/report/dossier.yaml",
    "/issue/dossier/dossier.yaml",
    "/row/dossier.yaml?id=1",
    "/row/report.pdf?id=1",
    "/signed/read/report.pdf",
    "/signed/try/report.pdf?figure=median_life&limit=1 h",
]


@pytest.fixture
def folder(tmp_path):
    return tmp_path


@pytest.mark.parametrize(("waivers", "is_shown"), [(None, False), (WAIVER, True)])
def test_every_page_withholds_the_lives_until_the_finding_is_waived(client, write, keys, waivers, is_shown):
    path = write(FAST_SLOPE, DOSSIER, waivers=waivers)
    path.with_name("report.pdf").write_bytes(report_of(path, keys))
    lives = [figure(life_h) for life_h in lives_h(qualify.evaluate(path))]
    for address in PAGES:
        page = client.get(address, headers=LIVE).text
        assert any(life in page for life in lives) == is_shown, address
