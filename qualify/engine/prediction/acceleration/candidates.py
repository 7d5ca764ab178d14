"""Which terms a mechanism's acceleration has, and where their values come from."""

from collections.abc import Iterator
from itertools import product
from typing import Literal

import numpy as np

from qualify.engine.checks.fixes import MORE_TESTING, in_dossier, in_mechanism, in_test
from qualify.engine.context import Context
from qualify.engine.prediction.acceleration.conditions import Conditions, varies
from qualify.engine.prediction.acceleration.equation import Acceleration, Term
from qualify.engine.prediction.acceleration.harsher_use import refuse_harsher_use
from qualify.engine.prediction.acceleration.laws import (
    ARRHENIUS,
    CURRENT_EXPONENT,
    INTERACTION_KEY,
    POWER_EXPONENT,
    STRESS_LAWS,
    VOLTAGE_EXPONENT,
    StressLaw,
)
from qualify.engine.prediction.gaps import Gap, MissingInputError
from qualify.engine.prediction.specification import Specification
from qualify.schema.dossier.prediction import WearOut
from qualify.stats.errors import NotEstimableError
from qualify.wording.prediction import assumptions, reasons, warnings


def candidate_accelerations(
    context: Context, specification: Specification, conditions: Conditions
) -> Iterator[Acceleration]:
    """Yield the equations to try in turn: what is unstated is fitted if it can be, else the ruleset's."""
    entry = specification.entry
    written = _written_terms(entry, conditions)
    options = [
        _options(context, specification.mechanism, conditions, law) for law in _open_laws(entry, conditions)
    ]
    for chosen in product(*options):
        terms = [term for term in chosen if term is not None] + written
        keys = {term.key for term in terms}
        if INTERACTION_KEY in keys and ARRHENIUS.key not in keys:
            fixes = (in_mechanism("interaction"), MORE_TESTING)
            raise MissingInputError(Gap(reasons.INTERACTION_NEEDS_TEMPERATURES, fixes=fixes))
        without_term = _laws_of_unmodelled_stresses(keys)
        refuse_harsher_use(conditions, without_term)
        yield Acceleration.of(conditions, terms, unmodelled=_varying_stresses(conditions, without_term))


def note_assumed_terms(context: Context, specification: Specification, acceleration: Acceleration) -> None:
    """List each value that the result hangs on and the data did not give, and warn of each default."""
    name = specification.name
    if acceleration.unmodelled and not acceleration.pools_unequal_tests:
        context.assume(assumptions.no_term_for(name, acceleration.unmodelled))
    for term in acceleration.terms:
        if term.source == "fitted" or not acceleration.has_effect(term):
            continue
        if term.key == ARRHENIUS.key:
            what = assumptions.activation_energy(term.value)
            code = "assumed_activation_energy"
        else:
            what = assumptions.coefficient(term.key, term.value)
            code = "assumed_current_exponent"  # the only other term that can be a default
        default = None
        if term.source == "default":
            default = context.default(term.key, specification.mechanism)
        if default is None:
            context.assume(assumptions.stated_value(name, what), is_in_model=True)
            continue
        overlay = context.ruleset.changed_by(default.id)
        context.assume(
            assumptions.default_value(name, what, default.source.clause, overlay), is_in_model=not overlay
        )
        context.cite(default.source)
        context.warn(code, warnings.default_not_measured(name, what))


def _written_term(key: str, setting: float | Literal["fit"]) -> Term:
    if setting == "fit":
        return Term(key, 0.0, "fitted")
    return Term(key, setting, "stated")


def _written_terms(entry: WearOut, conditions: Conditions) -> list[Term]:
    """Return the terms for which the entry gives a value or `fit`."""
    terms = []
    for law in STRESS_LAWS.values():
        setting = getattr(entry, law.key)
        if setting is None:
            continue
        if not conditions.is_given_throughout(law):
            stress = law.stress_yaml_key
            reason = reasons.stress_needed_throughout(law.yaml_key, stress)
            fixes = (in_dossier("use", stress), in_test("stress", stress), in_mechanism(law.yaml_key))
            raise MissingInputError(Gap(reason, rule="use", fixes=fixes))
        terms.append(_written_term(law.key, setting))
    if entry.interaction_value is not None:
        terms.append(_written_term(INTERACTION_KEY, entry.interaction_value))
    return terms


def _open_laws(entry: WearOut, conditions: Conditions) -> list[StressLaw]:
    """Return the laws that are considered unasked: that of temperature, and that of a known current."""
    laws = []
    if entry.activation_energy_ev is None:
        laws.append(ARRHENIUS)
    has_current_term = entry.current_exponent is not None or entry.current_coefficient_per_a is not None
    if not has_current_term and conditions.is_given_throughout(CURRENT_EXPONENT):
        laws.append(CURRENT_EXPONENT)
    return laws


def _options(context: Context, mechanism: str, conditions: Conditions, law: StressLaw) -> list[Term | None]:
    """Return the ways to settle an open law, best first. None leaves it out."""
    options: list[Term | None] = []
    if varies(conditions.in_cells(conditions.levels(law))):
        options.append(Term(law.key, 0.0, "fitted"))
    default = context.default(law.key, mechanism)
    if default:
        overlay = context.ruleset.changed_by(default.id)
        options.append(Term(law.key, getattr(default, law.key), "default", overlay))
    elif _may_be_left_out(conditions, law):
        options.append(None)
    if options:
        return options
    reason = reasons.one_level_cannot_fix(law.yaml_key, law.stress_yaml_key)
    if law is ARRHENIUS and mechanism == "laser":
        reason = reasons.with_structure_hint(reason)
    raise NotEstimableError(reason)


def _may_be_left_out(conditions: Conditions, law: StressLaw) -> bool:
    """Temperature may be if it is the same throughout; current also if no test is milder than use."""
    levels = conditions.levels(law)
    if not varies(levels):
        return True
    if law is ARRHENIUS:
        return False
    return bool(conditions.in_use(levels).max() <= conditions.in_cells(levels).min())


def _laws_of_unmodelled_stresses(keys: set[str]) -> list[StressLaw]:
    """Return the first law of each stress on which none of these terms acts."""
    covered = {law.stress_field for law in STRESS_LAWS.values() if law.key in keys}
    if CURRENT_EXPONENT.stress_field in covered:
        covered.add(POWER_EXPONENT.stress_field)  # optical power follows the current
    laws = []
    for law in STRESS_LAWS.values():
        if law.stress_field not in covered:
            laws.append(law)
            covered.add(law.stress_field)
    return laws


def _varying_stresses(conditions: Conditions, laws: list[StressLaw]) -> tuple[str, ...]:
    return tuple(law.stress_yaml_key for law in laws if _is_varied(conditions, law))


def _is_varied(conditions: Conditions, law: StressLaw) -> bool:
    levels = conditions.stated_levels(law)
    if law is VOLTAGE_EXPONENT:
        # Only tests at different biases count. A forward voltage follows the current and the temperature.
        is_forward = conditions.device.kind != "photodiode" and any(
            cell.current_a and cell.reverse_bias_v is None for cell in conditions.cells
        )
        in_cells = conditions.in_cells(levels)
        return not is_forward and len(np.unique(in_cells[~np.isnan(in_cells)])) > 1
    return len(np.unique(levels)) > 1
