"""Whether use is harsher than a test, in a stress that has no term."""

from qualify.engine.checks.fixes import MORE_TESTING, in_dossier, in_mechanism
from qualify.engine.evidence.severity import bias_fields, harsher_stresses
from qualify.engine.prediction.acceleration.conditions import Conditions
from qualify.engine.prediction.acceleration.laws import STRESS_LAWS, VOLTAGE_EXPONENT, StressLaw
from qualify.engine.prediction.gaps import Gap, MissingInputError
from qualify.schema.dossier.stress import Stress
from qualify.wording.prediction import reasons


def refuse_harsher_use(conditions: Conditions, without_term: list[StressLaw]) -> None:
    """A stress with no term may be left out only if use is no harsher than the mildest test."""
    open_laws = {law.stress_yaml_key: law for law in without_term}
    terms = {law.stress_yaml_key for law in STRESS_LAWS.values()} - open_laws.keys()
    use_parts = conditions.use_parts
    use_fields = bias_fields([*conditions.cells, *use_parts], conditions.device)[len(conditions.cells) :]
    if VOLTAGE_EXPONENT in without_term:
        open_laws |= {str(Stress.model_fields[field].alias): VOLTAGE_EXPONENT for field in use_fields}
    else:
        parts = zip(use_parts, use_fields, strict=True)
        use_parts = [_without_bias(part, field, conditions) for part, field in parts]
    for cell in conditions.cells:
        for stress in harsher_stresses(cell, use_parts, conditions.device, terms):
            fixes = (in_dossier("use", stress), MORE_TESTING)
            if stress in open_laws:
                term = open_laws[stress].yaml_key
                reason = reasons.use_is_harsher(term, stress)
                raise MissingInputError(Gap(reason, fixes=(in_mechanism(term), *fixes)))
            raise MissingInputError(Gap(reasons.use_is_harsher_with_no_model(stress), fixes=fixes))


def _without_bias(use: Stress, field: str, conditions: Conditions) -> Stress:
    """Take out what the voltage term carries. A second voltage beside it is still held against the tests."""
    fields = [field]
    if conditions.device.kind == "photodiode" and use.voltage_v == use.reverse_bias_v:
        fields.append("voltage_v")  # one bias under both names
    return use.model_copy(update=dict.fromkeys(fields))
