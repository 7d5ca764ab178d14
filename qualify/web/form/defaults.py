"""The ruleset's values that the figures rest on, since the dossier states none of its own."""

from collections.abc import Iterator
from dataclasses import dataclass

from qualify.document.numbers import exact
from qualify.engine.evaluate import Evaluation
from qualify.read.formats.yaml_tree import Place
from qualify.schema.result.prediction import WearOutResult
from qualify.web.form.contents import Contents
from qualify.web.form.labels import spelt_out
from qualify.web.form.names import label_at
from qualify.web.form.places import as_text
from qualify.wording.names import within_a_sentence


@dataclass(frozen=True, kw_only=True)
class Default:
    label: str
    value: str
    place: str
    """Of the field that would replace it."""


def _default(contents: Contents, place: Place, value: str, *, owner: str = "") -> Default:
    label = label_at(contents, place).text
    if owner:
        label += f" ({owner})"
    return Default(label=label, value=value, place=as_text(place))


def _terms(fit: WearOutResult) -> Iterator[tuple[str, str]]:
    """Yield the key and the value of each term that is a default. No other term can be one."""
    energy = fit.activation_energy_ev
    if energy and energy.source == "default":
        yield "activation_energy", f"{exact(energy.estimate)} eV"
    exponent = fit.current_exponent
    if exponent and exponent.source == "default":
        yield "current_exponent", exact(exponent.estimate)


def _of_wear_out(contents: Contents, evaluation: Evaluation) -> Iterator[Default]:
    mechanisms = evaluation.prediction.mechanisms
    fits = {fit.name: fit for fit in evaluation.result.wear_out}
    for index, mechanism in enumerate(mechanisms):
        specification = mechanism.specification
        values = {}
        if specification.parameter and specification.end_of_life and not specification.entry.end_of_life:
            direction, size = specification.end_of_life.limit
            parameter = within_a_sentence(evaluation.context.label(specification.parameter))
            values["end_of_life"] = f"{within_a_sentence(spelt_out(direction))} {size} in {parameter}"
        if specification.name in fits:
            values.update(_terms(fits[specification.name]))
        owner = specification.name if len(mechanisms) > 1 else ""
        for key, value in values.items():
            yield _default(contents, ("wear_out", index, key), value, owner=owner)


def _of_random_failures(contents: Contents, evaluation: Evaluation) -> Iterator[Default]:
    random = evaluation.result.random
    if random is None or evaluation.context.dossier.random.activation_energy_ev is not None:
        return
    if random.activation_energy_ev is not None and random.equivalent_hours != random.device_hours:
        yield _default(contents, ("random", "activation_energy"), f"{exact(random.activation_energy_ev)} eV")


def defaults_in_force(contents: Contents) -> list[Default]:
    evaluation = contents.dossier.evaluation
    if evaluation is None:
        return []
    return [*_of_wear_out(contents, evaluation), *_of_random_failures(contents, evaluation)]
