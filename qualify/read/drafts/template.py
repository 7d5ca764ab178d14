"""The lines that every draft starts and ends with."""

from collections.abc import Iterable

from qualify.locations import shipped
from qualify.schema.dossier.device import DeviceKind

DOSSIER = "dossier.yaml"
SCHEMA = "dossier.schema.json"
"""Written beside the draft, so that an editor can check the keys."""

HEADING = (
    f"# yaml-language-server: $schema={SCHEMA}",
    "# Replace each TODO, or remove its line. Every quantity carries its unit: 85 °C, 80 mA, 5000 h.",
)
_OPENING = """\
format: 1
title: TODO
ruleset: {ruleset}  # qualify rules list names the others
scope: {scope}  # a list of what you claim: screening, life, environmental, prediction

device:
  part_number: TODO
  kind: {kind}"""
_PREDICTION = """
# For the prediction. Remove use and wear_out if it is not in scope.
use: {temperature: TODO, service_life: TODO}  # such as 40 °C and 20 years
wear_out:"""
_MECHANISM = """\
  - name: {name}
    parameter: {parameter}
    end_of_life: TODO  # such as {{increase: 50 %}} or {{decrease: 3 dB}}
    # activation_energy: 0.4 eV  # left out: fitted if the data allow, else the ruleset's default
"""
CLOSING = """\
# requirements:
#   - {metric: total_fit, max: 500 FIT, confidence: 90 %}
# waivers:
#   - {parameter: kink, reason: Why it was not measured.}
# exclusions:
#   - {unit: "15", reason: Why it does not count.}
sign_off: [author]  # add the roles that countersign, such as quality and customer"""


def ruleset_name_for(kind: DeviceKind | None) -> str:
    return "vcsel-methodology" if kind == "vcsel" else "iec-tr-62572-2"


def opening(kind: DeviceKind, scope: str) -> list[str]:
    """Return the first lines of a blank dossier, which end inside `device`."""
    text = _OPENING.format(ruleset=ruleset_name_for(kind), scope=scope, kind=kind)
    return [*HEADING, *text.split("\n")]


def ending(*, mechanism_name: str, drifting_parameter: str) -> list[str]:
    """Return its last lines."""
    mechanism = _MECHANISM.format(name=mechanism_name, parameter=drifting_parameter)
    return [*_PREDICTION.split("\n"), *mechanism.split("\n"), CLOSING]


def indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def commented(line: str, remark: str) -> str:
    """A remark may come from a user's file, so no line break in it can end the comment."""
    if not remark:
        return line
    return f"{line}  # {' '.join(remark.split())}"


def block(key: str, lines: list[str]) -> list[str]:
    """Return a key with these lines under it. If they are all comments, so is the key."""
    if not lines:
        return []
    if all(line.startswith("#") for line in lines):
        return [f"# {key}:", *(f"#   {line.removeprefix('# ')}" for line in lines)]
    return [f"{key}:", *indented(lines)]


def with_schema(contents: dict[str, bytes]) -> dict[str, bytes]:
    return contents | {SCHEMA: (shipped("schemas") / SCHEMA).read_bytes()}


def as_file(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()
