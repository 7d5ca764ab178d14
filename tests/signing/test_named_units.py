"""The pages do not show whose a line is, but a screen does. So the names are verified too."""

from dataclasses import replace

from qualify.document.model import Plots
from qualify.signing.verification.verify import verify
from tests.signing.reports import report_of, trusting_author
from tests.support import EXAMPLES


def with_names_reversed(document):
    def changed(plot):
        return replace(plot, series=[replace(each, units=each.units[::-1]) for each in plot.series])

    body = [
        replace(block, plots=list(map(changed, block.plots))) if isinstance(block, Plots) else block
        for block in document.body
    ]
    return replace(document, body=body)


def test_a_plot_that_names_other_units_is_unsound(keys):
    honest = report_of(EXAMPLES / "ilx", keys)
    forged = report_of(EXAMPLES / "ilx", keys, document=with_names_reversed)
    assert [verify(pdf, trusting_author(keys)).status for pdf in (honest, forged)] == ["sound", "unsound"]
