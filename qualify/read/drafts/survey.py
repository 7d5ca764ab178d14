"""What the user's files say of themselves: their tests, and all that is known of each."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from qualify.errors import InputError
from qualify.read.drafts.cells import phrases
from qualify.read.drafts.facts import STRESS_KEYS, Facts, facts_of, joined
from qualify.read.drafts.grouping import FoundTest, grouped
from qualify.read.drafts.sheets import PassedOver, Refused, Request, read_sheets
from qualify.read.drafts.trial import Reader
from qualify.schema.ruleset.ruleset import Ruleset

_OF_ONE_TEST = (*STRESS_KEYS, "kind", "mode")
"""A sheet of notes gives these only if its workbook holds one test."""


@dataclass(frozen=True, kw_only=True)
class Survey:
    tests: list[FoundTest]
    passed_over: list[PassedOver]
    refused: list[Refused]

    @property
    def facts(self) -> Facts:
        """For the subjects that are no one test's, such as the part number."""
        return joined(test.facts for test in self.tests)


def _with_notes(test: FoundTest, tests: list[FoundTest], passed_over: list[PassedOver]) -> FoundTest:
    rows = [row for sheet in passed_over if sheet.grid.file in test.files for row in sheet.grid.rows]
    notes = facts_of((phrase for row in rows for phrase in phrases(row)), trusts_bare_figures=False)
    if any(other is not test and other.files & test.files for other in tests):
        notes = notes.without(*_OF_ONE_TEST)
    return replace(test, facts=test.facts.over(notes))


def survey(contents: Mapping[str, bytes], ruleset: Ruleset, request: Request) -> Survey:
    """Read each file as an evaluation will."""
    reader = Reader(contents, ruleset)
    parts = []
    passed_over = []
    refused = []
    for file in contents:
        sheets = read_sheets(file, reader, request)
        parts += sheets.parts
        passed_over += sheets.passed_over
        refused += sheets.refused
    for header in request.columns:
        if not any(header in part.source.found.columns for part in parts):
            raise InputError(f'--column: no table has the header "{header}". Check its spelling.')
    tests = grouped(parts, reader)
    with_notes = [_with_notes(test, tests, passed_over) for test in tests]
    return Survey(tests=with_notes, passed_over=passed_over, refused=refused)
