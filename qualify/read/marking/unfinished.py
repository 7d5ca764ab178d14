"""As much of a dossier as the reader needs, while other parts of it are still TODO or wrong."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from qualify.errors import InputError
from qualify.read.declarations import with_declared_kinds
from qualify.read.drafts.lacks import UNKNOWN_SERIAL
from qualify.read.drafts.template import ruleset_name_for
from qualify.read.drafts.trial import DataKind, Keys
from qualify.read.files import Files
from qualify.read.formats.yaml_tree import Place
from qualify.read.formats.yaml_validation import problems_of
from qualify.read.rulesets.load import built_in, load_ruleset
from qualify.schema.dossier.dossier import Dossier, Exclusion
from qualify.schema.dossier.tests import Failure, LifetimesTable, ReadingsTable, Table, Test, TimedTable
from qualify.schema.ruleset.ruleset import Ruleset

Model = TypeVar("Model", bound=BaseModel)

TODO = "TODO"
_SOURCE_MODELS: Mapping[DataKind, type[Table]] = {
    "readings": ReadingsTable,
    "lifetimes": LifetimesTable,
    "sweeps": TimedTable,
}
_STAND_INS = {
    "unit": UNKNOWN_SERIAL,
    "time": "0 h",
    "readouts_in": "h",
    "date_order": "day_first",
    "decimal": ".",
}
"""They let a file be read, and change the meaning of no column. `Source.open_keys` names those in use."""
_ANY_DEVICE = {"part_number": "-", "kind": "laser_diode"}


@dataclass(frozen=True, kw_only=True)
class Source:
    """One entry under a test's readings, lifetimes or sweeps."""

    place: Place
    kind: DataKind
    written: Keys
    """As the dossier has it. A bare file name is given as a mapping."""
    table: Table | None
    """None if its options are wrong."""
    problem: str = ""

    @property
    def open_keys(self) -> set[str]:
        return {key for key, value in self.written.items() if value == TODO}

    @property
    def columns(self) -> Keys:
        return {str(header): meaning for header, meaning in mapping_in(self.written.get("columns")).items()}


@dataclass(frozen=True, kw_only=True)
class UnfinishedTest:
    index: int
    written: Keys
    test: Test
    sources: list[Source]

    @property
    def place(self) -> Place:
        return ("tests", self.index)


@dataclass(frozen=True, kw_only=True)
class Unfinished:
    written: Keys
    dossier: Dossier
    """With stand-ins. It serves the reader, and no evaluation."""
    ruleset: Ruleset
    tests: list[UnfinishedTest]


def mapping_in(written: Any) -> Keys:
    if isinstance(written, dict):
        return written
    return {}


def list_in(written: Any) -> list[Any]:
    if isinstance(written, list):
        return written
    return []


def _answered(written: Any) -> Any:
    """Return it without its TODOs."""
    if isinstance(written, dict):
        return {key: _answered(value) for key, value in written.items() if value != TODO}
    if isinstance(written, list):
        return [_answered(item) for item in written if item != TODO]
    return written


def _with_what_is_valid(model: type[Model], least: Keys, more: Keys) -> Model:
    """Return the model of the `least` keys, and of each further one that does not spoil it."""
    with suppress(ValidationError):
        return model.model_validate(least | more)
    keys = least
    for key, value in more.items():
        with suppress(ValidationError):
            model.model_validate(keys | {key: value})
            keys = keys | {key: value}
    return model.model_validate(keys)


def _valid_entries(model: type[BaseModel], entries: Any) -> list[Any]:
    valid = []
    for entry in list_in(entries):
        with suppress(ValidationError):
            model.model_validate(entry)
            valid.append(entry)
    return valid


def _source(place: Place, kind: DataKind, entry: Any, number: int) -> Source:
    written = entry if isinstance(entry, dict) else {"file": entry}
    keys = _answered(written)
    keys |= {key: stand_in for key, stand_in in _STAND_INS.items() if written.get(key) == TODO}
    # Each file has its own, or their readings would seem to contradict each other.
    if written.get("unit") == TODO:
        keys["unit"] = f"{UNKNOWN_SERIAL} {number}"
    if written.get("time") == TODO:
        keys["time"] = f"{number}.001 h"
    if statuses := mapping_in(written.get("statuses")):
        keys["statuses"] = dict.fromkeys(statuses, "failed") | keys["statuses"]
    model = _SOURCE_MODELS[kind]
    try:
        return Source(place=place, kind=kind, written=written, table=model.model_validate(keys))
    except ValidationError as error:
        problems = [f"{'.'.join(map(str, at))}: {text}" for at, text in problems_of(error, model, keys)]
        return Source(place=place, kind=kind, written=written, table=None, problem="\n".join(problems))


def _sources(index: int, written: Keys) -> Iterator[Source]:
    for kind in get_args(DataKind):
        entries = written.get(kind)
        if isinstance(entries, list):
            for number, entry in enumerate(entries):
                yield _source(("tests", index, kind, number), kind, entry, number)
        elif entries not in (None, TODO):
            yield _source(("tests", index, kind), kind, entries, number=0)


def _test(index: int, written: Keys) -> UnfinishedTest:
    sources = list(_sources(index, written))
    more = {key: value for key, value in _answered(written).items() if key not in _SOURCE_MODELS}
    more["failures"] = _valid_entries(Failure, more.get("failures"))
    test = _with_what_is_valid(Test, {"id": f"test {index + 1}", "kind": "life"}, more)
    tables: Keys = {
        kind: tuple(source.table for source in sources if source.kind == kind and source.table)
        for kind in _SOURCE_MODELS
    }
    return UnfinishedTest(index=index, written=written, test=test.model_copy(update=tables), sources=sources)


def _ruleset(written: Keys, files: Files, name: str) -> Ruleset:
    """The reader takes only the parameters from it, and most rulesets have the same."""
    with suppress(InputError):
        return load_ruleset(str(written.get("ruleset")), files, name, name)
    return built_in(ruleset_name_for(None))


def unfinished(data: Any, files: Files, name: str) -> Unfinished:
    """`data` are those of the dossier `name`, as YAML gives them."""
    written = mapping_in(data)
    answered = _answered(written)
    ruleset = _ruleset(written, files, name)
    tests = [_test(index, mapping_in(each)) for index, each in enumerate(list_in(written.get("tests")))]
    dossier = _with_what_is_valid(
        Dossier,
        least={"format": 1, "title": "-", "ruleset": ruleset.name, "device": _ANY_DEVICE},
        more={
            "device": _ANY_DEVICE | mapping_in(answered.get("device")),
            "use": answered.get("use"),
            "exclusions": _valid_entries(Exclusion, answered.get("exclusions")),
        },
    )
    dossier = dossier.model_copy(update={"tests": tuple(each.test for each in tests)})
    return Unfinished(
        written=written, dossier=with_declared_kinds(dossier, ruleset), ruleset=ruleset, tests=tests
    )
