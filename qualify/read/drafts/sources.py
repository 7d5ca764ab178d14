"""Finding the least that a dossier has to say for one sheet to be read."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from qualify.errors import InputError
from qualify.read.drafts.answers import Origin
from qualify.read.drafts.cells import Grid
from qualify.read.drafts.deaths import Death, death_in_gap, first_of_each_unit
from qualify.read.drafts.lacks import DATE_ORDER, DECIMAL, Lack, Way, ways_to_read
from qualify.read.drafts.recognition import Recognised
from qualify.read.drafts.trial import Keys, Reader, Trial
from qualify.read.formats.timestamps import is_stamp
from qualify.read.records.gaps import Gap, GapsError
from qualify.read.tables.headers import has_role
from qualify.read.tables.watch import Seen, watching
from qualify.schema.records import Clock

_MOST_WORDS_FOR_NO_READING = 5
"""More of them show a column that holds something else."""
_MAY_HOLD_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?!\d)")
_WORD_OR_CODE = re.compile(r"[^\d#]+|-9{3,}(\.9+)?|[-+]?9(\.9+1?)?e\+?3[78]", re.IGNORECASE)
"""A slip such as 1O.2 and a formula's error are neither: those cells are to be corrected."""


@dataclass(frozen=True, kw_only=True)
class Source:
    """A sheet that has been read on trial."""

    grid: Grid
    found: Recognised
    block: str = ""
    """The title of the blocks to read, if they are not all of one test."""
    lacks: Sequence[Lack] = ()
    deaths: Sequence[Death] = ()
    """Those that stand in place of readings."""
    other_words: Sequence[Origin] = ()
    """Each word or code that stands in place of a reading, and does not tell of a death."""
    may_excuse: bool = False
    """A cell that nothing explains need not stop the draft."""
    excused: frozenset[str] = frozenset()
    """The units that have such cells. The draft says nothing of them, so an evaluation refuses the cells."""

    @property
    def keys(self) -> Keys:
        """The source as a dossier would give it, with stand-ins for what it lacks."""
        keys: Keys = {"file": self.grid.file, "columns": dict(self.found.columns)}
        if self.grid.sheet:
            keys["sheet"] = self.grid.sheet
        if self.block:
            keys["block"] = self.block
        if self.other_words:
            keys["not_measured"] = [word.text for word in self.other_words]
        for lack in self.lacks:
            if lack.is_column:
                keys["columns"][lack.key] = lack.stand_in
            else:
                keys[lack.key] = lack.stand_in
        return keys

    def lacks_option(self, key: str) -> bool:
        return any(lack.key == key and not lack.is_column for lack in self.lacks)


def clock_of(source: Source, test_kind: str) -> Clock:
    headers = source.found.headers
    if any(header.readout.is_in_cycles for header in headers if header.readout):
        return "cycles"
    is_only_in_cycles = not has_role(headers, "time", "stamp")
    if has_role(headers, "cycles") and (is_only_in_cycles or test_kind == "temperature_cycling"):
        return "cycles"
    return "h"


def _with_gaps_explained(source: Source, gaps: Sequence[Gap]) -> Source:
    deaths = list(source.deaths)
    words = {word.text: word for word in source.other_words}
    others = []
    for gap in gaps:
        if death := death_in_gap(gap, source.grid):
            deaths.append(death)
        else:
            others.append(gap)
    dead = {death.serial for death in deaths} - {death.serial for death in source.deaths}
    for gap in others:
        # A dead unit's later cells may hold anything. The next trial shows which of its cells are left.
        if gap.serial not in dead and _WORD_OR_CODE.fullmatch(gap.text):
            words.setdefault(gap.text, source.grid.find(gap.text, gap.serial))
    if len(words) > _MOST_WORDS_FOR_NO_READING:
        return replace(source, deaths=first_of_each_unit(deaths))
    return replace(source, deaths=first_of_each_unit(deaths), other_words=list(words.values()))


def _progress(source: Source) -> tuple[object, ...]:
    return list(source.deaths), len(source.other_words), source.excused


def _units_with_refused_cells(seen: Seen) -> Iterator[str]:
    for table in (table for file in seen.files for table in file.tables):
        for cells in table.rejected:
            keys = seen.keys.get((id(table), cells.header.position))
            if keys and not cells.fill_most_of(table.row_count):
                yield from map(keys.serial_of, np.searchsorted(table.lines, cells.lines).tolist())


def _read(source: Source, reader: Reader, test_kind: str) -> tuple[Source, Trial]:
    """Read again for as long as the cells that are refused can be explained."""
    while True:
        failures = [death.as_failure(clock_of(source, test_kind)) for death in source.deaths]
        data = {source.found.kind: [source.keys]}
        try:
            with watching() as seen:
                return source, reader.read(data, failures=failures, kind=test_kind, excused=source.excused)
        except GapsError as error:
            explained = _with_gaps_explained(source, error.gaps)
            if source.may_excuse and _progress(explained) == _progress(source):
                explained = replace(source, excused=source.excused.union(_units_with_refused_cells(seen)))
            if _progress(explained) == _progress(source):
                raise
            source = explained


def _settings_to_try(source: Source) -> list[Way]:
    """Return each choice among the settings that some cell could need, the fewest first."""
    texts = {cell.text for cell in source.grid.cells}
    ways: list[Way] = [[]]
    if source.found.kind != "lifetimes" and any(map(is_stamp, texts)):
        ways.append([DATE_ORDER])
    if any(_MAY_HOLD_THOUSANDS.search(text) for text in texts):
        ways += [[*way, DECIMAL] for way in ways]
    return ways


def _first_that_reads(source: Source, reader: Reader, test_kind: str) -> tuple[Source, Trial]:
    """Of all refusals, the likeliest way's names the cause. One that speaks of a stand-in would mislead."""
    try:
        return _read(source, reader, test_kind)
    except InputError as error:
        as_it_is = error
    refusals = []
    all_settings = _settings_to_try(source)
    for way in ways_to_read(source.found):
        for settings in all_settings:
            try:
                return _read(replace(source, lacks=way + settings), reader, test_kind)
            except InputError as error:
                is_made_up = any(lack.hides_parameter for lack in way) and not isinstance(error, GapsError)
                refusals.append(as_it_is if is_made_up else error)
    raise next(iter(refusals), as_it_is)


def read_with_least(source: Source, reader: Reader, test_kind: str) -> tuple[Source, Trial]:
    """Return the source with what it lacks. If nothing lets it be read, raise the reader's error."""
    source, trial = _first_that_reads(source, reader, test_kind)
    for lack in source.lacks:
        if lack.is_optional:
            fewer = [other for other in source.lacks if other != lack]
            with suppress(InputError):
                source, trial = _read(replace(source, lacks=fewer), reader, test_kind)
    return source, trial
