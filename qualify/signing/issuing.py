"""Making the signed report of a dossier: the same for the command line, Python and the workbench."""

from collections.abc import Mapping
from dataclasses import dataclass

from qualify.document.plots.exhibits import exhibits_of
from qualify.document.plots.model import Exhibits
from qualify.engine.evaluate import Evaluation
from qualify.signing.pades.sign import Signing
from qualify.signing.report_file import assemble
from qualify.signing.report_file.attachments import RESULT, Contents


@dataclass(frozen=True)
class UnsignedReport:
    """All that needs no key. It comes first, so that nobody unlocks a key for a report that is refused."""

    contents: Contents
    exhibits: Exhibits

    @property
    def result_json(self) -> bytes:
        """Return the result, byte for byte as the report attaches it."""
        return self.contents.attachments[RESULT]

    def signed(self, signing: Signing) -> bytes:
        """Return the PDF, certified in the first role of the dossier's sign-off."""
        return assemble.certified_report(self.contents, self.exhibits, signing)


def prepare_report(
    evaluation: Evaluation, inputs: Mapping[str, bytes], *, withholds_data: bool
) -> UnsignedReport:
    """`inputs` are the files that were evaluated: the `kept` of Files that were opened with `keep`."""
    contents = assemble.gather(evaluation.result, evaluation.context.ruleset, inputs, withholds_data)
    return UnsignedReport(contents, exhibits_of(evaluation))
