"""A ruleset: a standard or a customer's specification, as data."""

import hashlib
import json
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PositiveFloat, PrivateAttr, model_validator

from qualify.schema.base import InputModel, Name, PositiveCount, Text
from qualify.schema.dossier.device import Device, Structure
from qualify.schema.dossier.kinds import TEST_KINDS, KindTraits, Section
from qualify.schema.dossier.prediction import DistributionName, EndOfLife, Exponent
from qualify.schema.parameters import PARAMETERS, Parameter
from qualify.schema.quantities import Confidence, ElectronVolts, Hours, Percent
from qualify.schema.ruleset.declarations import DeclaredName, Kind, Measure, Trait
from qualify.schema.ruleset.rules import CONDITION_UNITS, Rule, Source

TableKind = Literal["median", "sigma_upper", "sigma_lower", "random"]


def _reading_by_default(rule: Any) -> Any:
    if isinstance(rule, dict):
        return {"check": "reading", **rule}
    return rule


AnyRule = Annotated[Rule, Field(discriminator="check"), BeforeValidator(_reading_by_default)]


class Setting(InputModel):
    """A value that the ruleset leaves to the user."""

    about: Text
    units: tuple[str, ...] = Field(min_length=1)
    """The kinds of unit that it may have; "" for a count."""
    below: Name | None = None
    """Another setting that this one must stay under."""


class Default(InputModel):
    """Values for the analysis, used where the dossier gives none."""

    id: Name
    source: Source
    mechanism: Name | None = None
    structure: Structure | None = None
    activation_energy_ev: ElectronVolts | None = Field(None, alias="activation_energy")
    random_activation_energy_ev: ElectronVolts | None = Field(None, alias="random_activation_energy")
    current_exponent: Exponent | None = None
    parameter: Name | None = None
    end_of_life: EndOfLife | None = None
    distribution: DistributionName | None = None
    confidence_percent: tuple[Confidence, ...] | None = Field(None, alias="confidence", min_length=1)
    ages_h: tuple[Hours, ...] | None = Field(None, alias="ages")
    claim_tolerance_percent: Percent | None = Field(None, alias="claim_tolerance")
    kink_range: PositiveFloat | None = None
    """How far up a sweep kinks are looked for, as a multiple of the rated power."""
    family_stands_in: bool | None = None
    """Whether the rules count a family member's tests as the device's own."""


class Coefficients(InputModel):
    """A table of confidence coefficients. Only a printed one overrides the formula."""

    id: Name
    source: Source
    kind: TableKind
    values: dict[Confidence, dict[int, PositiveFloat]]
    """By confidence, then by sample size (or failures, for `random`)."""


Entry = Rule | Default | Coefficients
ENTRY_KEYS = ("rules", "defaults", "coefficients")
"""The keys of a ruleset that hold entries."""
DECLARATION_KEYS = ("settings", "parameters", "kinds", "traits", "ratings", "conditions")
"""Those that declare names. An overlay can add names, and change none."""


class Change(InputModel):
    """One departure of an overlay from the ruleset that it extends."""

    change: Name | None = None
    """The id of a rule, default or table; `set` replaces its keys."""
    set: dict[str, Any] | None = None
    add: AnyRule | None = None
    remove: Name | None = None
    reason: Text

    @model_validator(mode="after")
    def _one_action(self) -> Self:
        actions = [action for action in (self.change, self.add, self.remove) if action]
        if len(actions) != 1 or bool(self.change) != bool(self.set):
            raise ValueError("needs exactly one of: change with set, add, remove")
        return self


class _RulesetContent(InputModel):
    format: Literal[1]
    name: Name
    title: Name
    notes: tuple[Text, ...] = ()
    """Printed in every report."""
    sections: tuple[Section, ...] = ()
    parameters: dict[Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]*$")], Parameter] = Field(
        default_factory=dict
    )
    settings: dict[str, Setting] = Field(default_factory=dict)
    kinds: dict[DeclaredName, Kind] = Field(default_factory=dict)
    """Kinds of test, beside the built-in ones."""
    traits: dict[DeclaredName, Trait] = Field(default_factory=dict)
    """What a dossier may state under device.traits."""
    ratings: dict[DeclaredName, Measure] = Field(default_factory=dict)
    """What it may state under device.ratings."""
    conditions: dict[DeclaredName, Measure] = Field(default_factory=dict)
    """What it may state under a test's settings."""
    rules: tuple[AnyRule, ...] = ()
    defaults: tuple[Default, ...] = ()
    coefficients: tuple[Coefficients, ...] = ()


class RulesetFile(_RulesetContent):
    """A ruleset as it is written."""

    extends: Name | None = None
    """A built-in name, which NAME@1 pins to a revision, or a file relative to this one."""
    changes: tuple[Change, ...] = ()


class Departure(InputModel):
    """How an overlay differs from its base."""

    ruleset: str
    id: str
    action: Literal["changed", "added", "removed"]
    detail: str
    reason: str
    loosens: bool
    """True unless the change can be shown to pass nothing that the base fails.

    In a result it is also true if the change gives that dossier a better finding, requirement or claim.
    """


class Ruleset(_RulesetContent):
    """A ruleset with its overlays applied."""

    revision: PositiveCount = 1
    """Of the built-in ruleset that this one is or extends. At 1 it is no part of the digest."""
    bases: tuple[str, ...] = ()
    """The names of the rulesets that it extends, the nearest first."""
    departures: tuple[Departure, ...] = ()
    _base: "Ruleset | None" = PrivateAttr(None)  # no part of the data, and so none of the digest
    _is_built_in: bool = PrivateAttr(False)

    @property
    def is_built_in(self) -> bool:
        """Its name cannot tell: a user's file may be older than a built-in ruleset of the same name."""
        return self._is_built_in

    def as_built_in(self, revision: int) -> "Ruleset":
        ruleset = self.model_copy(update={"revision": revision})
        ruleset._is_built_in = True
        return ruleset

    @property
    def base(self) -> "Ruleset | None":
        """Of an overlay: the ruleset that its chain starts from."""
        return self._base

    def extending(self, parent: "Ruleset") -> "Ruleset":
        """Return this ruleset, with `base` set to where the chain of `parent` starts."""
        overlay = self.model_copy()
        overlay._base = parent.base or parent
        return overlay

    def with_entries(self, entries: Collection[Entry]) -> "Ruleset":
        """Return this ruleset with other rules, defaults and tables."""
        update = {
            "rules": tuple(entry for entry in entries if not isinstance(entry, Default | Coefficients)),
            "defaults": tuple(entry for entry in entries if isinstance(entry, Default)),
            "coefficients": tuple(entry for entry in entries if isinstance(entry, Coefficients)),
        }
        return self.model_copy(update=update)

    def changed_by(self, entry_id: str) -> str | None:
        """Return the name of the last overlay that changed or added an entry, if one did."""
        for departure in reversed(self.departures):
            if departure.id == entry_id and departure.action != "removed":
                return departure.ruleset
        return None

    @property
    def all_parameters(self) -> dict[str, Parameter]:
        return PARAMETERS | self.parameters

    @property
    def all_kinds(self) -> dict[str, KindTraits]:
        return TEST_KINDS | {name: kind.traits for name, kind in self.kinds.items()}

    @property
    def condition_units(self) -> dict[str, str]:
        """The unit of each condition that a rule can bound."""
        return CONDITION_UNITS | {name: condition.unit for name, condition in self.conditions.items()}

    @property
    def entries(self) -> dict[str, Entry]:
        """Everything that an overlay can address, by id."""
        entries: list[Entry] = [*self.rules, *self.defaults, *self.coefficients]
        return {entry.id: entry for entry in entries}

    def as_data(self) -> dict[str, Any]:
        """Return what was set. Keys that a later version adds do not show, so the digest is stable."""
        return self.model_dump(mode="json", exclude_defaults=True)

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(json.dumps(self.as_data(), sort_keys=True).encode()).hexdigest()

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """pydantic would give a changed copy the digest of the original."""
        copied = super().model_copy(update=update, deep=deep)
        copied.__dict__.pop("sha256", None)
        return copied

    def default(self, key: str, device: Device, mechanism: str | None = None) -> Default | None:
        """Return the last entry that sets `key` and fits the device and mechanism."""
        for entry in reversed(self.defaults):
            fits = entry.mechanism in (None, mechanism) and entry.structure in (None, device.structure)
            if fits and getattr(entry, key) is not None:
                return entry
        return None

    @property
    def kink_range(self) -> float:
        """How far up a sweep kinks are looked for, as a multiple of the rated power."""
        for entry in reversed(self.defaults):
            if entry.kink_range is not None:
                return entry.kink_range
        return 1.0

    def printed_coefficient(self, kind: TableKind, confidence_percent: float, size: int) -> float | None:
        """Return the value that a user copied from their standard, or None if the formula holds."""
        for table in self.coefficients:
            if table.kind == kind and table.source.basis == "printed":
                return table.values.get(confidence_percent, {}).get(size)
        return None
