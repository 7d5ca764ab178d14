"""What a column can mean, in the field's words."""

from collections.abc import Mapping
from typing import NamedTuple

from qualify.read.drafts.trial import DataKind
from qualify.read.formats.sheet import text_of
from qualify.read.marking.marks import Block
from qualify.read.tables.headers import Header
from qualify.read.tables.roles import LOT, SERIAL_ROLES
from qualify.schema.parameters import Parameter


class Meaning(NamedTuple):
    label: str
    unit: str = ""
    """An example. It is empty where the column needs none."""


KIND_LABELS: Mapping[DataKind, str] = {"readings": "readings", "lifetimes": "lives", "sweeps": "L-I-V sweeps"}

_OF_A_UNIT = {"unit": Meaning("Serial number"), LOT: Meaning("Lot")}
_OF_A_READOUT = {
    "time": Meaning("Time under stress", "h"),
    "cycles": Meaning("Cycles"),
    "stamp": Meaning("Date and time"),
    "measured_at": Meaning("Measurement temperature", "°C"),
}
_STRESSES = {
    "temperature": Meaning("Stress temperature", "°C"),
    "humidity": Meaning("Stress humidity", "%"),
    "reverse_bias": Meaning("Stress reverse bias", "V"),
    "duty_cycle": Meaning("Duty cycle", "%"),
    "pulse_width": Meaning("Pulse width", "ns"),
}
_CURRENT = Meaning("Stress current", "mA")
_POWER = Meaning("Stress optical power", "mW")
_VOLTAGE = Meaning("Stress voltage", "V")
_OF_A_LIFE = {
    "life": Meaning("Time of failure or last seen", "h"),
    "last_good": Meaning("Last time seen working", "h"),
    "status": Meaning("Status in words"),
    "failed": Meaning("Status, 1 is failed"),
    "censored": Meaning("Status, 1 is survived"),
    "count": Meaning("Number of units"),
    "mode": Meaning("Failure mode"),
}
_OF_A_SWEEP = {
    "current": Meaning("Drive current", "mA"),
    "set_current": Meaning("Set current", "mA"),
    "power": Meaning("Optical power", "mW"),
    "detector": Meaning("Detector signal", "V"),
    "voltage": Meaning("Voltage", "V"),
    "monitor": Meaning("Monitor current", "mA"),
}
_DRIVE_OF_SWEEPS = {"stress_current": _CURRENT, "stress_power": _POWER, "stress_voltage": _VOLTAGE}


def groups_of(kind: DataKind, parameters: Mapping[str, Parameter]) -> dict[str, dict[str, Meaning]]:
    """Return the roles of one kind of table, under headings."""
    if kind == "lifetimes":
        stresses = _STRESSES | {"current": _CURRENT, "power": _POWER, "voltage": _VOLTAGE}
        return {"Lives": _OF_A_LIFE, "Which unit": _OF_A_UNIT, "Stress": stresses}
    keys = {"Which unit, and when": _OF_A_UNIT | _OF_A_READOUT}
    if kind == "sweeps":
        return {"L-I-V sweeps": _OF_A_SWEEP} | keys | {"Stress": _STRESSES | _DRIVE_OF_SWEEPS}
    measured = {name: Meaning(each.label, each.units[0]) for name, each in parameters.items()}
    stresses = _STRESSES | {"current": _CURRENT, "stress_power": _POWER, "stress_voltage": _VOLTAGE}
    return keys | {"What was measured": measured, "Stress": stresses}


def meanings_of(kind: DataKind, parameters: Mapping[str, Parameter]) -> dict[str, Meaning]:
    return {role: each for group in groups_of(kind, parameters).values() for role, each in group.items()}


def role_among(meanings: Mapping[str, Meaning], header: Header) -> str:
    """Return a header's role under the name that the choices have for it."""
    role = header.role or ""
    if role in SERIAL_ROLES:
        return "unit"
    if role in meanings:
        return role
    return role.removeprefix("stress_")


def readout_of(header: Header, block: Block) -> str:
    """Return the time in a header, such as 500 h. One whose unit is still asked for has none."""
    readout = header.readout
    if readout is None:
        return ""
    if readout.stamp is not None:
        return text_of(readout.stamp).removesuffix(" 00:00:00")
    if readout.unit is None:
        return "start"
    if "readouts_in" in block.source.open_keys:
        return readout.number
    return f"{readout.number} {readout.unit}"


def described(header: Header, block: Block, meanings: Mapping[str, Meaning]) -> list[str]:
    """Return what a column holds, then its unit and conditions, such as "mA · 500 h"."""
    role = role_among(meanings, header)
    label = meanings[role].label if role in meanings else role.replace("_", " ")
    if header.is_change:
        label += ", change"
    details = [header.unit, readout_of(header, block), header.condition]
    if header.measured_at_c is not None:
        details.append(f"at {header.measured_at_c:g} °C")
    return list(filter(None, [label, " · ".join(filter(None, details))]))
