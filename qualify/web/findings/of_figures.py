"""Leads for a requirement or a claim that is missed, or that has no figure to be judged on."""

from qualify.engine.checks.fixes import MORE_TESTING, Fix, in_dossier, in_mechanism
from qualify.engine.prediction.metrics import LIFE_METRICS, RANDOM_RATE_METRICS
from qualify.engine.prediction.wear_out import Mechanism
from qualify.read.formats.yaml_tree import Place
from qualify.schema.result.prediction import ClaimResult, RequirementResult
from qualify.web.findings.guide import ADD_DATA, Guide
from qualify.web.findings.leads import Advice, FieldLink, Lead

Judged = RequirementResult | ClaimResult
_ONLY_RANDOM_METRICS = ("random_fit", "mtbf")
_ONLY_MORE_HOURS = Advice("Only more testing helps: more units, or more hours, with no further failure.")
_MISS_STANDS = Advice(
    "No waiver turns this into a pass. If the figure and the conditions of use are as agreed, "
    "it needs more testing or a better part."
)


def _entry(place: Place) -> FieldLink:
    labels = {"requirements": "Check the requirement", "claims": "Check the claim"}
    return FieldLink(label=labels[str(place[0])], place=place)


def leads_of_miss(guide: Guide, judged: Judged, place: Place, *, is_in_doubt: bool) -> list[Lead]:
    """One that `is_in_doubt` rests on an open finding, so it is too early to say what it needs."""
    if is_in_doubt:
        return [_entry(place)]
    if isinstance(judged, RequirementResult) and judged.more_device_hours:
        return [_entry(place), _ONLY_MORE_HOURS]
    return [_entry(place), *guide.leads([in_dossier("use", "temperature")]), _MISS_STANDS]


def _lacks_an_energy(guide: Guide, mechanism: Mechanism) -> bool:
    specification = mechanism.specification
    temperatures_c = {cell.temperature_c for cell in mechanism.evidence.cells}
    if len(temperatures_c) != 1 or isinstance(specification.entry.activation_energy_ev, float):
        return False
    if specification.entry.activation_energy_ev == "fit":
        return True
    return guide.evaluation.context.default("activation_energy_ev", specification.mechanism) is None


def _fixes_of_mechanism(guide: Guide, mechanism: Mechanism) -> list[Fix]:
    specification = mechanism.specification
    name = specification.name
    if mechanism.fit is None and _lacks_an_energy(guide, mechanism):
        fixes = [in_mechanism("activation_energy", mechanism=name)]
        if specification.mechanism == "laser" and guide.dossier.device.structure is None:
            fixes.append(in_dossier("device", "structure"))
        return fixes
    if specification.entry.reported and specification.entry.reported.units is None:
        return [in_mechanism("reported", "units", mechanism=name)]
    if mechanism.lacks_only_a_spread or mechanism.result.is_distribution_free:
        return [in_mechanism("sigma", mechanism=name), MORE_TESTING]
    if mechanism.fit is None:
        return [in_mechanism(mechanism=name), MORE_TESTING]
    return []


def leads_of_undecided(guide: Guide, judged: Judged, place: Place) -> list[Lead]:
    """For one that no open finding explains."""
    prediction = guide.evaluation.prediction
    use = guide.dossier.use
    leads: list[Lead] = []
    if judged.metric in RANDOM_RATE_METRICS and prediction.random is None:
        leads += [*guide.leads([in_dossier("random", "tests")]), ADD_DATA]
    if judged.metric not in _ONLY_RANDOM_METRICS:
        has_age = judged.metric in LIFE_METRICS or judged.at_h or (use and use.service_life_h)
        if not has_age:
            leads += guide.leads([in_dossier("use", "service_life")])
        if not prediction.mechanisms:
            leads.append(guide.new_mechanism)
        for mechanism in prediction.mechanisms:
            leads += guide.leads(_fixes_of_mechanism(guide, mechanism))
    return leads or [_entry(place), *guide.leads([MORE_TESTING])]
