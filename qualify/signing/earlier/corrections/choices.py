"""Corrections for values that the supplier chose."""

from qualify.signing.earlier.correction import Correction, Recomputed
from qualify.signing.earlier.corrections.held import HELD, has_finding


def _loosens_by_effect(recomputed: Recomputed) -> bool:
    """The report must still mark all that the ruleset itself marks as looser, and no more."""
    if recomputed.today is None:
        return False
    reported = [each.loosens for each in recomputed.reported.ruleset.departures]
    return reported == [each.loosens for each in recomputed.today.context.ruleset.departures]


CORRECTIONS = [
    Correction(
        id="stated-values",
        version="1.1.0",
        about=(
            "A pass could rest on an activation energy or an exponent that the data reject, that belongs to "
            "another mechanism, or that is below zero or far from published values; or on a drift path that "
            "the readings cannot check."
        ),
        advice="Do not rely on the lives or rates that the new finding names. Ask for a new report.",
        touches=HELD,
        applies=has_finding("stated-values"),
    ),
    Correction(
        id="overlay-effect",
        version="1.1.0",
        about="A change of an overlay was listed as no looser, though it gives this dossier a better result.",
        advice="Count that change as looser, and evaluate the dossier under the base ruleset too.",
        touches=("ruleset.departures.loosens",),
        applies=_loosens_by_effect,
    ),
]
