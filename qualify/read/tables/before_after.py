"""A table with only two readouts, headed "before" and "after": the second is at the end of the test."""

import re
from dataclasses import replace

from qualify.read.tables.headers import Header, Readout, has_role
from qualify.read.tables.locate import LocatedTable
from qualify.read.tables.roles import TIME_ROLES
from qualify.schema.dossier.tests import Test
from qualify.schema.units import SECONDS_PER_HOUR
from qualify.wording import table_notes

_BEFORE = re.compile(r"(?<![a-z])(initial|before|pre)(?![a-z])", re.IGNORECASE)
_AFTER = re.compile(r"(?<![a-z])(final|after|post)(?![a-z])", re.IGNORECASE)
_ONE_CYCLE = Readout("1", "cycles")


def _end_of(test: Test) -> Readout | None:
    """Return None if the test must have a length, and states none. A shock counts as one cycle."""
    if test.cycles is not None:
        return Readout(str(test.cycles), "cycles")
    if test.traits.counts_cycles or test.steps:
        return None
    if test.duration_h is not None and test.duration_h * SECONDS_PER_HOUR >= 1:
        return _in_whole_units(test.duration_h)
    is_a_soak = "temperature" in test.traits.stress_keys and test.stress.temperature_c is not None
    if test.section == "environmental" and not is_a_soak:
        return _ONE_CYCLE
    return None


def _in_whole_units(hours: float) -> Readout:
    """A readout is parsed with the table's decimal mark, so this one has none."""
    if hours.is_integer():
        return Readout(f"{hours:.0f}", "h")
    return Readout(f"{hours * SECONDS_PER_HOUR:.0f}", "s")


def _is_initial(header: Header) -> bool:
    return header.readout == Readout("0", None)


def _without(word: re.Pattern[str], header: Header) -> str:
    """Signs stay, since they tell -40 °C from 40 °C."""
    return "".join(word.sub("", header.text).split())


def _is_the_pair_of(after: Header, before: Header) -> bool:
    """Their headers differ only in that word, or they are those two words under one title."""
    if _AFTER.fullmatch(after.text) and before.parts and _BEFORE.fullmatch(before.parts[-1]):
        return after.position == before.position + 1
    return _without(_AFTER, after) == _without(_BEFORE, before)


def _paired(header: Header, initial: list[Header], end: Readout) -> Header:
    if header.is_known or not _AFTER.search(header.text):
        return header
    for before in initial:
        if _is_the_pair_of(header, before):
            return replace(
                before, position=header.position, text=header.text, parts=header.parts, readout=end
            )
    return header


def _has_only_initial_readouts(headers: list[Header]) -> bool:
    """Beside a readout with a time, "after" may mean any time, and stays unread."""
    readouts = [header for header in headers if header.readout]
    return all(map(_is_initial, readouts)) and not has_role(headers, *TIME_ROLES)


def has_pairs(headers: list[Header]) -> bool:
    """Some column would be read as the last readout, if the test had an end."""
    initial = list(filter(_is_initial, headers))
    is_paired = (_paired(header, initial, _ONE_CYCLE) != header for header in headers)
    return _has_only_initial_readouts(headers) and any(is_paired)


def with_last_readouts(table: LocatedTable, test: Test) -> LocatedTable:
    readouts = [header for header in table.headers if header.readout]
    end = _end_of(test)
    if end is None or not _has_only_initial_readouts(table.headers):
        return table
    headers = [_paired(header, readouts, end) for header in table.headers]
    if headers == table.headers:
        return table
    return replace(table, headers=headers, notes=(*table.notes, table_notes.AFTER_IS_THE_END))
