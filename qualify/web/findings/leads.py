"""What is open in a result, and what the user can do about it."""

import hashlib
from dataclasses import dataclass, field
from typing import Literal

from qualify.read.formats.yaml_tree import Place

OfferKind = Literal["failure", "exclusion", "mechanism", "ignore", "waiver"]
_KEY_LENGTH = 12


@dataclass(frozen=True, kw_only=True)
class FieldLink:
    """To a value of the dossier, written or not."""

    label: str
    place: Place


@dataclass(frozen=True, kw_only=True)
class SheetLink:
    """To the data as they were read. With no test, to where files are added."""

    label: str
    test: str | None = None
    unit: str | None = None
    parameter: str | None = None
    column: str | None = None


@dataclass(frozen=True)
class Advice:
    """What cannot be done on a screen."""

    text: str


@dataclass(frozen=True, kw_only=True)
class Offer:
    """A change that is made on the spot, and that the engine accepts for this finding."""

    kind: OfferKind
    tests: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    rule: str | None = None
    parameter: str | None = None
    name: str = ""
    """Of the mechanism to add, or of the column or line to ignore."""
    counts_cycles: bool = False


Lead = FieldLink | SheetLink | Advice | Offer


@dataclass(kw_only=True, eq=False)
class OpenItem:
    """A finding, requirement or claim that failed or is open. Equal findings on several tests are one."""

    has_failed: bool
    subject: str
    reference: str
    sentence: str
    tests: list[str] = field(default_factory=list)
    leads: list[Lead] = field(default_factory=list)
    waits_for: list["OpenItem"] = field(default_factory=list)

    @property
    def statement(self) -> tuple[bool, str, str, str]:
        return self.has_failed, self.subject, self.reference, self.sentence

    @property
    def key(self) -> str:
        """It stays while the item says the same, so a form that was sent late cannot act on another."""
        said = repr((self.statement, self.tests, [offer.units for offer in self.offers]))
        return hashlib.sha256(said.encode()).hexdigest()[:_KEY_LENGTH]

    @property
    def only_waits(self) -> bool:
        return bool(self.waits_for) and not self.leads

    @property
    def links(self) -> list[FieldLink | SheetLink]:
        return [lead for lead in self.leads if isinstance(lead, FieldLink | SheetLink)]

    @property
    def advice(self) -> list[Advice]:
        return [lead for lead in self.leads if isinstance(lead, Advice)]

    @property
    def offers(self) -> list[Offer]:
        return [lead for lead in self.leads if isinstance(lead, Offer)]
