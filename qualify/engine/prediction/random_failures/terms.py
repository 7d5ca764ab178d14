"""The terms that carry the random rate from the tests to use."""

from collections.abc import Sequence

from qualify.engine.checks.fixes import in_dossier, in_test
from qualify.engine.context import Context
from qualify.engine.prediction.acceleration.conditions import varies
from qualify.engine.prediction.acceleration.equation import Term
from qualify.engine.prediction.acceleration.laws import ARRHENIUS, StressLaw
from qualify.engine.prediction.gaps import Gap, MissingInputError
from qualify.engine.prediction.random_failures.energy import random_energy_ev
from qualify.engine.prediction.random_failures.exposure import DRIVE_LAWS, Exposure
from qualify.wording.prediction import assumptions, sudden_failures


def random_terms(context: Context, exposure: Exposure) -> list[Term]:
    """Return that of temperature if there is an energy, and then those of the drive."""
    terms = []
    if context.dossier.random.activation_energy_ev == "fit":
        terms.append(Term(ARRHENIUS.key, 0.0, "fitted"))
    else:
        is_needed = bool(exposure.on_test) and varies(exposure.conditions.temperature_c)
        energy_ev = random_energy_ev(context, is_needed=is_needed)
        if energy_ev is not None:
            terms.append(Term(ARRHENIUS.key, energy_ev, "stated"))
    for law in DRIVE_LAWS:
        setting = getattr(context.dossier.random, law.key)
        if setting is None:
            continue
        _require_levels(exposure, law)
        if setting == "fit":
            terms.append(Term(law.key, 0.0, "fitted"))
        else:
            terms.append(Term(law.key, setting, "stated"))
            what = assumptions.coefficient(law.key, setting)
            context.assume(assumptions.stated_value(assumptions.RANDOM_FAILURES, what))
    return terms


def with_value(terms: Sequence[Term], key: str, value: float) -> list[Term]:
    """Return the terms with one of them stated at another value."""
    return [Term(key, value, "stated") if term.key == key else term for term in terms]


def _require_levels(exposure: Exposure, law: StressLaw) -> None:
    term = in_dossier("random", law.yaml_key)
    if any(getattr(part, law.stress_field) is None for part in exposure.conditions.use_parts):
        reason = sudden_failures.use_lacks(law.yaml_key, law.stress_yaml_key)
        raise MissingInputError(Gap(reason, rule="use", fixes=(in_dossier("use", law.stress_yaml_key), term)))
    tests = [row.test for row in exposure.on_test if not getattr(row.stress, law.stress_field)]
    if tests:
        reason = sudden_failures.tests_lack(law.yaml_key, law.stress_yaml_key, list(dict.fromkeys(tests)))
        levels = [in_test("stress", law.stress_yaml_key, test=test) for test in tests]
        raise MissingInputError(Gap(reason, fixes=(*levels, term)))
