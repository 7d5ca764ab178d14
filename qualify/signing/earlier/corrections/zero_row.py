"""The correction for a column of changes that has no row at 0 h."""

from qualify.signing.earlier.correction import Correction, Recomputed
from qualify.signing.earlier.corrections.held import JUDGEMENTS


def _fits_a_zero_row(recomputed: Recomputed) -> bool:
    mechanisms = recomputed.today.prediction.mechanisms if recomputed.today else []
    for mechanism in mechanisms:
        for drift in mechanism.evidence.drifts:
            measured = drift.dataset.series(str(mechanism.specification.parameter))
            if measured and drift.from_h == 0 and len(drift.series.values) > len(measured.values):
                return True
    return False


CORRECTIONS = [
    Correction(
        id="zero-row",
        version="1.1.0",
        about="A column of changes with no row at 0 h was fitted without its zero at the start.",
        advice="Do not rely on the report's wear-out figures. Ask for a new report.",
        touches=(
            "wear_out",
            "failure_rates",
            "service_life",
            *JUDGEMENTS,
        ),
        applies=_fits_a_zero_row,
    ),
]
