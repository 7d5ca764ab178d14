"""What a column may mean, and what the user has said that it does."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, get_args

from qualify.errors import InputError
from qualify.read.drafts.trial import DataKind
from qualify.read.marking.marks import Block, Column
from qualify.read.tables.headers import Header, Vocabulary, has_role
from qualify.read.tables.layout.cells import is_value
from qualify.read.tables.roles import IGNORE, SERIAL_ROLES
from qualify.schema.parameters import PARAMETERS
from qualify.schema.units import RELATIVE_UNITS, is_unit
from qualify.web.sheets.changes import NotAccepted
from qualify.web.sheets.drafting import is_blank
from qualify.web.sheets.meanings import Meaning, groups_of, readout_of
from qualify.web.sheets.pointing import Pointed

IGNORE_ALL = "ignore_all"
"""Every column under the same label."""
_SIGNAL_UNIT = re.compile(r"[\w.%/ ]{1,12}")
"""A detector's may be any, such as counts or a.u."""


@dataclass(frozen=True, kw_only=True)
class Wish:
    kind: DataKind
    role: str
    unit: str = ""
    readout: str = ""
    """Empty if it stays as it is."""
    is_change: bool = False
    is_for_all_under_label: bool = False
    has_units_across: bool = False

    def as_meaning(self, conditions: str = "") -> str:
        name = f"{self.role}_change" if self.is_change else self.role
        return " ".join(filter(None, [name, conditions, self.unit and f"({self.unit})"]))


class Target(NamedTuple):
    pointed: Pointed
    block: Block
    column: Column

    @classmethod
    def of(cls, pointed: Pointed) -> "Target":
        if pointed.block is None or pointed.column is None:
            raise InputError("This cell is in no table. Point at the header of a column.")
        return cls(pointed, pointed.block, pointed.column)


def choices_for(pointed: Pointed) -> Iterator[tuple[str, DataKind, dict[str, Meaning]]]:
    """Yield groups of roles with their headings. A blank test may yet hold another kind of table."""
    target = Target.of(pointed)
    parameters = pointed.data.draft.ruleset.all_parameters
    own = target.block.source.kind
    for heading, roles in groups_of(own, parameters).items():
        yield heading, own, roles
    if is_blank(pointed.data.test_of(target.block), pointed.data):
        for kind in get_args(DataKind):
            groups = groups_of(kind, parameters)
            for heading in groups.keys() & {"What was measured", "Lives", "L-I-V sweeps"}:
                if kind != own:
                    yield heading, kind, groups[heading]


def may_have_units_across(block: Block) -> bool:
    """No column and no title gives the serials, so the headers may."""
    headers = [*(column.header for column in block.columns.values()), *block.from_titles]
    is_explained = any(each.readout or each.serial for each in headers) or has_role(headers, *SERIAL_ROLES)
    return block.source.kind == "readings" and len(block.columns) > 2 and not is_explained


def label_over(header: Header) -> str:
    """Return the cell or title that says what a readout holds, if it serves other columns too."""
    if header.label:
        return header.label
    if not (header.readout or header.serial):
        return ""
    vocabulary = Vocabulary({}, parameters=PARAMETERS)
    names = [part for part in header.parts if part != header.serial and not vocabulary.header(part).readout]
    return next((name for name in names if not is_value(name)), "")


def wish_in(form: Mapping[str, str], pointed: Pointed) -> Wish:
    target = Target.of(pointed)
    own_kind = target.block.source.kind
    chosen = form.get("meaning", "")
    if chosen in (IGNORE, IGNORE_ALL):
        return Wish(kind=own_kind, role=IGNORE, is_for_all_under_label=chosen == IGNORE_ALL)
    offered = {
        f"{kind}:{role}": (kind, role, roles[role])
        for _, kind, roles in choices_for(pointed)
        for role in roles
    }
    if chosen not in offered:
        raise NotAccepted("Choose what the column holds.")
    kind, role, meaning = offered[chosen]
    parameter = pointed.data.draft.ruleset.all_parameters.get(role) if kind == "readings" else None
    is_change = parameter is not None and "is_change" in form
    unit = form.get("unit", "").strip() if meaning.unit else ""
    may_have_none = not meaning.unit or (parameter is not None and "" in parameter.units)
    if is_change and unit not in RELATIVE_UNITS:
        raise NotAccepted("Give the unit of a change as % or dB.")
    if not unit and not may_have_none:
        raise NotAccepted(f"Give the unit of the numbers, such as {meaning.unit}.")
    if unit and not (is_unit(unit) or (role == "detector" and _SIGNAL_UNIT.fullmatch(unit))):
        raise NotAccepted(f'"{unit}" is no unit that is known. Give one such as {meaning.unit}.')
    readout = form.get("readout", "").strip() if parameter else ""
    if readout == readout_of(target.column.header, target.block):
        readout = ""
    if readout and (not Vocabulary({}, parameters=PARAMETERS).header(readout).readout or "(" in readout):
        raise NotAccepted(f'"{readout}" is no time of a readout. Give one such as 500 h or 100 cycles.')
    return Wish(
        kind=kind,
        role=role,
        unit=unit,
        readout=readout,
        is_change=is_change,
        is_for_all_under_label=bool(parameter),
        has_units_across=bool(parameter) and "has_units_across" in form,
    )
