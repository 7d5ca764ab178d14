"""The choices and units that a field offers. Many depend on the ruleset, or on other values."""

from collections.abc import Callable, Iterable
from typing import Any, get_args

from qualify.read.dossier_checks import waivable_rules
from qualify.read.formats.yaml_tree import Place
from qualify.read.rulesets.load import built_in, built_in_names, newest_revision
from qualify.schema.dossier.device import DRIFTS
from qualify.schema.dossier.kinds import Section
from qualify.schema.dossier.prediction import METRIC_UNITS
from qualify.schema.ruleset.rules import OTHER_SUBJECTS
from qualify.schema.units import RELATIVE_UNITS
from qualify.web.form.contents import Contents
from qualify.web.form.labels import Label, capitalised, name_in_words, own_words, spelt_out
from qualify.web.form.shapes import Shape
from qualify.wording.names import rule_name, within_a_sentence

Choices = dict[str, str]
"""Each value as it is written, with its label."""
Units = tuple[str, ...]
"""The first is the one that an empty field shows."""

_LONG_TIMES = ("years", "h")
_USUAL_UNITS = {"A": ("mA", "A"), "W": ("mW", "W"), "1/A": ("1/mA", "1/A")}
_UNITS_BY_KEY = {
    "Use.service_life": _LONG_TIMES,
    "_StatedMetric.at": _LONG_TIMES,
    "Stress.pulse_width": ("µs", "ns", "ms"),
    "Device.thermal_time_constant": ("µs", "ms", "s"),
    "WearOut.interaction": ("eV", "eV/A"),
}
_OF_A_METRIC = ("Requirement.min", "Requirement.max", "Claim.value")
_FILE_KEYS = ("Table.file", "Document.logo")
_MOST_FILES_OFFERED = 50


def as_written(word: Any) -> str:
    if isinstance(word, bool):
        return str(word).lower()
    return str(word)


def _file_names(contents: Contents) -> list[str]:
    own = contents.dossier.folder.path(contents.dossier.name)
    names = sorted(path.name for path in own.parent.iterdir() if path.is_file() and path != own)
    return names[:_MOST_FILES_OFFERED]


def _rulesets(contents: Contents) -> Choices:
    choices = {}
    for name in built_in_names():
        choices[name] = built_in(name).title
        for revision in range(1, newest_revision(name)):
            choices[f"{name}@{revision}"] = f"{choices[name]} (earlier revision {revision})"
    own_files = [name for name in _file_names(contents) if name.endswith((".yaml", ".yml"))]
    return choices | {name: f"The file {name}" for name in own_files}


def _sections(contents: Contents) -> Choices:
    return {section: spelt_out(section) for section in contents.ruleset.sections or get_args(Section)}


def _test_kinds(contents: Contents) -> Choices:
    return own_words("Test.kind") | {name: kind.title for name, kind in contents.ruleset.kinds.items()}


def _test_ids(contents: Contents) -> Choices:
    ids = (contents.text_at("tests", index, "id") for index in contents.steps_under("tests"))
    return {each: each for each in ids if each}


def _parameters(contents: Contents) -> Choices:
    return {name: parameter.label for name, parameter in contents.ruleset.all_parameters.items()}


def _in_words(names: Iterable[str]) -> Choices:
    return {name: name_in_words(name) for name in names}


def _mechanisms(contents: Contents) -> Choices:
    return _in_words(default.mechanism for default in contents.ruleset.defaults if default.mechanism)


def _waivable_subjects(contents: Contents) -> Choices:
    return _parameters(contents) | _in_words([*contents.ruleset.condition_units, *OTHER_SUBJECTS])


def _waivable_rules(contents: Contents) -> Choices:
    choices = {rule: capitalised(rule_name(rule)) for rule in sorted(waivable_rules(contents.ruleset))}
    return choices | {
        metric: f"Requirement: {within_a_sentence(spelt_out(metric))}" for metric in METRIC_UNITS
    }


def _meanings(contents: Contents) -> Choices:
    parameters = _parameters(contents)
    changes = {
        f"{name}_change": f"Change of {within_a_sentence(label)}" for name, label in parameters.items()
    }
    return own_words("Table.columns") | parameters | changes


_CHOICES_BY_KEY: dict[str, Callable[[Contents], Choices]] = {
    "Dossier.ruleset": _rulesets,
    "Dossier.scope": _sections,
    "Test.kind": _test_kinds,
    "Test.units_from": _test_ids,
    "Equipment.tests": _test_ids,
    "WearOut.tests": _test_ids,
    "Random.tests": _test_ids,
    "Waiver.test": _test_ids,
    "Exclusion.test": _test_ids,
    "WearOut.parameter": _parameters,
    "ReadingsTable.parameter": _parameters,
    "WearOut.mechanism": _mechanisms,
    "Waiver.parameter": _waivable_subjects,
    "Waiver.rule": _waivable_rules,
    "Table.columns": _meanings,
}


def words_of(shape: Shape) -> Choices:
    return {word: spelt_out(word, shape.key) for word in map(as_written, shape.words)}


def choices_of(contents: Contents, shape: Shape) -> Choices | None:
    """Return None for a value that is typed."""
    if shape.key in _CHOICES_BY_KEY:
        return _CHOICES_BY_KEY[shape.key](contents)
    if shape.kind == "choice":
        return words_of(shape)
    return None


def suggestions_of(contents: Contents, shape: Shape) -> list[str]:
    if shape.key in _FILE_KEYS:
        return _file_names(contents)
    return []


def declared_entries(contents: Contents, shape: Shape) -> dict[str, Label] | None:
    """Return all the entries of a mapping whose names the ruleset declares."""
    ruleset = contents.ruleset
    declarations: dict[str, dict[str, Any]] = {
        "Dossier.settings": ruleset.settings,
        "Device.traits": ruleset.traits,
        "Device.ratings": ruleset.ratings,
        "Test.settings": ruleset.conditions,
    }
    if shape.key not in declarations:
        return None
    return {name: Label(name_in_words(name), each.about) for name, each in declarations[shape.key].items()}


def entry_choices(contents: Contents, shape: Shape) -> Choices | None:
    """Return the names that a new entry of a mapping can have; None if any will do."""
    if shape.key in ("Device.limits", "Dossier.uncertainty"):
        return _parameters(contents)
    return None


def units_of_metric(metric: str) -> Units:
    for name, unit in METRIC_UNITS.items():
        if name == metric:
            return _LONG_TIMES if unit == "h" else (unit,)
    return ("FIT", *_LONG_TIMES, "%")


def _units_of_parameter(contents: Contents, name: str | int) -> Units:
    parameter = contents.ruleset.all_parameters.get(str(name))
    return parameter.units if parameter else ()


def _declared_units(contents: Contents, shape: Shape, name: str) -> Units:
    ruleset = contents.ruleset
    if shape.key == "Dossier.settings" and name in ruleset.settings:
        return ruleset.settings[name].units
    if shape.key == "Device.ratings" and name in ruleset.ratings:
        return (ruleset.ratings[name].unit,)
    if shape.key == "Test.settings" and name in ruleset.conditions:
        return (ruleset.conditions[name].unit,)
    return ()


def _units_with_repeats(contents: Contents, shape: Shape, place: Place) -> Units:
    *holder, key = place
    if shape.key in _UNITS_BY_KEY:
        return _UNITS_BY_KEY[shape.key]
    if shape.unit is not None:
        return _USUAL_UNITS.get(shape.unit, (shape.unit,))
    if shape.key in _OF_A_METRIC:
        return units_of_metric(contents.text_at(*holder, "metric"))
    if shape.kind == "end_of_life":
        return (*RELATIVE_UNITS, *_units_of_parameter(contents, contents.text_at(*holder, "parameter")))
    if shape.key == "Dossier.uncertainty":
        return (*_units_of_parameter(contents, key), *RELATIVE_UNITS)
    if holder[:2] == ["device", "limits"]:
        own = _units_of_parameter(contents, holder[-1])
        return (*RELATIVE_UNITS, *own) if key in DRIFTS else own
    return _declared_units(contents, shape, str(key))


def units_of(contents: Contents, shape: Shape, place: Place) -> Units:
    return tuple(dict.fromkeys(_units_with_repeats(contents, shape, place)))
