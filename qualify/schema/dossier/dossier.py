"""The dossier: everything that one qualification rests on."""

import datetime as dt
from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from qualify.schema.base import InputModel, Name, Text
from qualify.schema.dossier.device import Device
from qualify.schema.dossier.equipment import Equipment
from qualify.schema.dossier.kinds import Section
from qualify.schema.dossier.prediction import Claim, Random, Requirement, WearOut
from qualify.schema.dossier.stress import Use
from qualify.schema.dossier.tests import Test
from qualify.schema.quantities import Celsius, Quantity

Role = Annotated[str, StringConstraints(pattern=r"^\w[\w -]{0,39}$")]
"""Short and plain, since it names a signature field of the PDF."""
_MOST_DERATING_ROWS = 20
"""Each takes a prediction of its own."""
MOST_SIGNERS = 6
"""Each needs a box on the approval page."""


class Document(InputModel):
    """What identifies the report."""

    number: Name | None = None
    revision: Name | None = None
    date: dt.date | None = None
    customer: Name | None = None
    lots: tuple[Name, ...] = ()
    laboratory: Name | None = None
    equipment: tuple[Name, ...] = ()
    data_source: Text | None = None
    """Whose data these are, or that they are constructed."""
    logo: Name | None = None
    """A PNG or JPEG file."""
    paper: Literal["A4", "Letter"] = "A4"


class Waiver(InputModel):
    """Excuses missing evidence or a test condition, never a measured failure."""

    parameter: Name | None = None
    rule: Name | None = None
    test: Name | None = None
    """Left out, every test."""
    reason: Text

    @model_validator(mode="after")
    def _names_something(self) -> Self:
        if not (self.parameter or self.rule):
            raise ValueError("waives nothing. Give a parameter or a rule")
        return self


class Exclusion(InputModel):
    unit: Name
    test: Name | None = None
    """Left out, every test."""
    reason: Text


class Dossier(InputModel):
    format: Literal[1]
    title: Name
    document: Document = Field(default_factory=Document)
    ruleset: Name
    """A built-in name, which NAME@1 pins to a revision, or a file."""
    scope: tuple[Section, ...] | None = Field(None, min_length=1)
    """The sections that are claimed; left out, all that the ruleset has."""
    device: Device
    settings: dict[str, Quantity] = Field(default_factory=dict)
    """Values that the ruleset leaves to the user."""
    uncertainty: dict[str, Quantity] = Field(default_factory=dict)
    """Of each parameter's measurement: the width of the guard band on either side of a limit."""
    use: Use | None = None
    tests: tuple[Test, ...] = ()
    equipment: tuple[Equipment, ...] = ()
    wear_out: tuple[WearOut, ...] = ()
    random: Random = Field(default_factory=Random)
    derating_c: tuple[Celsius, ...] = Field((), alias="derating", max_length=_MOST_DERATING_ROWS)
    """Other use temperatures to give the figures for."""
    requirements: tuple[Requirement, ...] = ()
    claims: tuple[Claim, ...] = ()
    waivers: tuple[Waiver, ...] = ()
    exclusions: tuple[Exclusion, ...] = ()
    sign_off: tuple[Role, ...] = Field(("author",), min_length=1, max_length=MOST_SIGNERS)
    """The roles that sign; the first certifies."""

    def tests_before(self, test: Test) -> set[str]:
        """Return the ids of the tests that its units came from, directly or through others."""
        found: set[str] = set()
        waiting = set(test.units_from)
        while waiting:
            found |= waiting
            sources = [each for each in self.tests if each.dossier_id in waiting]
            waiting = {test_id for source in sources for test_id in source.units_from} - found
        return found

    def excluded_from(self, test: Test) -> set[str]:
        return {each.unit for each in self.exclusions if each.test in (None, test.dossier_id)}
