"""What the account says of columns and cells that were not read.

A problem is the rest of a sentence about a column. A fix is a sentence without its full stop.
"""

import json

from qualify.errors import listed
from qualify.schema.stress_columns import STRESS_QUANTITIES, StressFault
from qualify.schema.unread import Heading, Remapped, Remark, UnreadColumn, UnreadSheet

_LONGEST_QUOTE = 60
_MOST_FILES_NAMED = 2
_MOST_UNITS_NAMED = 5

REPEATED_ROWS = "Rows that repeat another row count once."

LOOKS_MEASURED = "looks like a measurement that could have a limit"
MAY_BE_A_READOUT = "looks like a readout, but its header gives no time"
MAY_BE_A_UNIT = "looks like the readings of one more unit"
MAY_COUNT_UNITS = "may give the number of units in each row"
MAY_GIVE_STATUS = "may say which units failed and which still ran"
MAY_GIVE_LAST_GOOD = "may give the last time at which each unit was good"
STRUCK_LIFE = "holds an ordinary number"

LIST_UNDER_FAILURES = "List each unit that died under the test's failures"
LIST_OR_EXCLUDE = f"{LIST_UNDER_FAILURES}, and any other under exclusions"
LIST_AS_RANDOM = "List each such unit under the test's failures, with kind: random"
GIVE_THE_STATUS = "Write failed or censored for each row, in a column named status"
GIVE_OWN_ROWS = "If it is another measurement, give it rows of its own, with their time and measured_at"
GIVE_AS_READINGS = "Give it in a file under readings, with one row for each sweep"
NAME_THE_UNIT = "Give it the unit's serial number as its header, and no entry under columns"
CORRECT_THE_STRESS = "Correct the test's stress, with one test for each level"
MAKE_THE_COLUMNS_AGREE = "Another column gives that stress. Correct the one that is wrong"
CORRECT_THE_TIME = "Give the hours that ran as the time"
TAKE_OUT_OF_NOT_MEASURED = "Take it out of not_measured; leave a cell blank only if it was not measured"
LET_THE_SWEEPS_COUNT = "Map that parameter's column in the readings to ignore, so that the sweeps are judged"


def one_of_lots(lots: list[str]) -> str:
    return " or ".join(lots)


def _quoted(text: str) -> str:
    if len(text) > _LONGEST_QUOTE:
        text = f"{text[:_LONGEST_QUOTE]}…"
    return f'"{text}"'


def _units(serials: list[str]) -> str:
    if not serials:
        return "a unit"
    return listed(serials, _MOST_UNITS_NAMED)


def _column(column: UnreadColumn) -> str:
    heading = column.heading
    files = listed(column.files, _MOST_FILES_NAMED)
    if heading.is_a_title:
        return f'The title "{heading.text}" in {files}'
    if heading.text in ("", heading.key):
        name = f'"{heading.text}"' if heading.text else heading.key.split()[-1]
        return f"Column {name} of {files}"
    return f'{heading.key.capitalize()} ("{heading.text}") of {files}'


def _columns_line(meanings: dict[str, str]) -> str:
    """A JSON string is a YAML string too, whatever the header holds."""
    entries = [f"{json.dumps(key, ensure_ascii=False)}: {meaning}" for key, meaning in meanings.items()]
    return f"columns: {{{', '.join(entries)}}}"


# Problems


def looks_like(label: str, *, is_read: bool) -> str:
    if is_read:
        return f"looks like more readings of {label.lower()}"
    return f"looks like {label.lower()}"


def says_failed(text: str, serials: list[str]) -> str:
    return f"says {_quoted(text)} of {_units(serials)}, and no such failure is counted"


def says_survived(text: str, serials: list[str]) -> str:
    return f"says {_quoted(text)} of {_units(serials)}, in rows that are taken as failures"


def says_random(serials: list[str]) -> str:
    return f"calls the failure of {_units(serials)} random, and it is counted as wear-out"


def marks_as_failed(serials: list[str]) -> str:
    return f"marks {_units(serials)} as failed, and no such failure is counted"


def has_another_code(serials: list[str]) -> str:
    return f"gives {_units(serials)} another status than the units had at the start"


def other_stress(stress: str, lowest: float, highest: float, unit: str) -> str:
    levels = f"{lowest:g}" if lowest == highest else f"{lowest:g} to {highest:g}"
    return (
        f"gives a {stress.replace('_', ' ')} of {f'{levels} {unit}'.strip()}, which the test does not state"
    )


def stress_fault(stress: str, fault: StressFault) -> str:
    name = stress.replace("_", " ")
    units = _units(list(fault.serials))
    match fault.cause:
        case "no_unit":
            return f"has no unit of a {name}"
        case "impossible":
            return f"gives {units} no possible {name}"
        case "changes":
            return f"gives {units} more than one {name}"
        case "blank":
            return f"gives {units} no {name}"
        case "too_many_levels":
            return f"gives too many levels of the {name} to judge each as a cell"


def fewer_hours(hours: float, read_h: float) -> str:
    return f"ends at {hours:g} h, where the readings are taken to reach {read_h:g} h"


def ends_in_zero(serials: list[str]) -> str:
    return f"ends in 0 for {_units(serials)}, as it does for a dead unit"


def struck_number_fails(serials: list[str]) -> str:
    return f"holds an ordinary value with which {_units(serials)} would fail"


def sweeps_fail(serials: list[str]) -> str:
    return f"would fail {_units(serials)}"


# Fixes


def meaning_of(parameter: str, *, is_change: bool) -> str:
    if is_change:
        return f"{parameter}_change"
    return parameter


def at_readout(meaning: str, elapsed: float, clock: str | None) -> str:
    return f"{meaning} {elapsed:.10g} {clock}"


def _mapping(heading: Heading, meaning: str, unit: str) -> str:
    if unit:
        meaning = f"{meaning} ({unit})"
    return _columns_line({heading.key: meaning})


def map_to(heading: Heading, meaning: str, unit: str) -> str:
    return f"Map it with {_mapping(heading, meaning, unit)}"


def map_to_example(heading: Heading, meaning: str, unit: str) -> str:
    return f"Map it to its parameter, as in {_mapping(heading, meaning, unit)}"


def map_to_readout(heading: Heading, meaning: str, unit: str) -> str:
    return f"Map it to its time, as in {_mapping(heading, meaning, unit)}"


def map_to_status(heading: Heading) -> str:
    return (
        f"Map it with {_mapping(heading, 'failed', '')} if 1 is a failure, or to censored if 1 is a survivor"
    )


def map_to_count(heading: Heading, serial_header: str) -> str:
    meanings = {heading.key: "count"}
    if serial_header:  # several units cannot share a serial
        meanings[serial_header] = "ignore"
    return f"Map it with {_columns_line(meanings)}"


def map_to_stress(heading: Heading, stress: str, unit: str) -> str:
    if stress in ("current", "power", "voltage"):  # without the prefix, these can mean a reading
        stress = f"stress_{stress}"
    return map_to(heading, stress, unit)


def leave_to_the_column(stress: str, mapping: str = "") -> str:
    fix = f"Correct the test's stress, or remove stress.{stress} so that the file gives it for each unit"
    if mapping:
        return f"{fix}. In that case: {mapping}"
    return fix


def or_name_the_block(fix: str) -> str:
    return f"{fix}. If those units are of another test, name this one's with block, or with sheet"


def fix_of_stress_fault(heading: Heading, stress: str, fault: StressFault) -> str:
    match fault.cause:
        case "no_unit":
            return map_to_stress(heading, stress, STRESS_QUANTITIES[stress].unit)
        case "impossible":
            return "Correct the cells, or their unit"
        case "changes":
            return (
                "If the stress was stepped, give the test's steps, with one test for each sequence. "
                "If not, correct the cells, or exclude those units"
            )
        case "blank":
            return "Fill it in, or list under controls those that were not aged"
        case "too_many_levels":
            return "Give the set points in its place"


def or_map_to_measured_at(fix: str, heading: Heading) -> str:
    mapping = _mapping(heading, "measured_at", heading.unit or "°C")
    return f"{fix}. If the units were only measured at it, map it with {mapping}"


# Whole notes


def column_not_read(column: UnreadColumn) -> str:
    if column.reason == "ignored":
        return f"{_column(column)} is ignored, as the dossier says."
    return f"{_column(column)} is not read."


def column_holds(column: UnreadColumn, problem: str, fix: str) -> str:
    ignoring = _columns_line({column.heading.key: "ignore"})
    return f"{_column(column)} is not read, and {problem}. {fix}. If it does not matter, write {ignoring}."


def column_ignored(test: str, column: UnreadColumn, problem: str) -> str:
    return f"Test {test}: {_column(column).replace('Column', 'column', 1)} is ignored, though it {problem}."


def column_remapped(test: str, remapped: Remapped, label: str) -> str:
    column = f'Test {test}: column "{remapped.header}"'
    return f"{column} looks like {label.lower()}, but is read as {remapped.read_as}."


def other_power_holds(units: list[str], *, read_as: str, wanted: str) -> str:
    return (
        f"What is read as {read_as.lower()} is past the limit on {wanted.lower()} in "
        f"{listed(units, _MOST_UNITS_NAMED)}. "
        f"If it is the {wanted.lower()}, map each of its columns to that. If it is not, ignore them."
    )


def _sweep_figures(column: UnreadColumn) -> str:
    files = listed(column.files, _MOST_FILES_NAMED)
    return f"The {column.heading.text.replace('_', ' ')} from the sweeps in {files}"


def cells_not_used(column: UnreadColumn) -> str:
    if column.reason == "outranked":
        return f"{_sweep_figures(column)} is not used, since the readings give it."
    return f"{_column(column)} has cells that say n/a or the like, or are listed under not_measured."


def cells_hold(column: UnreadColumn, problem: str, fix: str) -> str:
    if column.reason == "outranked":
        return f"{_sweep_figures(column)} is not used, and {problem}. {fix}."
    return f"{_column(column)}, in a cell that is listed under not_measured, {problem}. {fix}."


def remark_holds(remark: Remark, problem: str, fix: str) -> str:
    return f"{remark.place} {problem}. {fix}, or correct that line."


def sheet_not_read(sheet: UnreadSheet) -> str:
    if sheet.block:
        return f'The block "{sheet.block}" of {sheet.file} holds such a table too, and no test reads it.'
    return f'Sheet "{sheet.name}" of {sheet.file} holds such a table too, and no test reads it.'
