"""The activation energy of random failures."""

from qualify.engine.checks.fixes import in_dossier
from qualify.engine.context import Context
from qualify.engine.prediction.gaps import Gap, MissingInputError
from qualify.wording.prediction import assumptions, reasons


def random_energy_ev(context: Context, *, is_needed: bool) -> float | None:
    """Return the dossier's activation energy or else the ruleset's; list it if the rate hangs on it."""
    stated_ev = context.dossier.random.activation_energy_ev
    if isinstance(stated_ev, float):
        if is_needed:
            what = assumptions.activation_energy(stated_ev)
            context.assume(assumptions.stated_value(assumptions.RANDOM_FAILURES, what))
        return stated_ev
    default = context.default("random_activation_energy_ev")
    if default is None or default.random_activation_energy_ev is None:
        if is_needed:
            fixes = (in_dossier("random", "activation_energy"),)
            raise MissingInputError(Gap(reasons.NO_RANDOM_ACTIVATION_ENERGY, fixes=fixes))
        return None
    if is_needed:
        what = assumptions.activation_energy(default.random_activation_energy_ev)
        overlay = context.ruleset.changed_by(default.id)
        context.assume(
            assumptions.default_value(assumptions.RANDOM_FAILURES, what, default.source.clause, overlay)
        )
        context.cite(default.source)
    return default.random_activation_energy_ev
