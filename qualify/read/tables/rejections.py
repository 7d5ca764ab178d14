"""Telling of the cells that cannot be read: one by one, or by their one cause."""

from collections import defaultdict
from dataclasses import dataclass

from qualify.errors import listed
from qualify.read.formats.sheet import Sheet
from qualify.read.tables.as_taken import line_name
from qualify.read.tables.fates import fate_in
from qualify.read.tables.headers import Header
from qualify.read.tables.layout.cells import is_value
from qualify.schema.unread import Fate
from qualify.stats.arrays import Ints

MOST_LINES_SHOWN = 25
"""In one message or report. A wrong column of a large file would otherwise give millions."""
_LONGEST_QUOTED_CELL = 40
_FEWEST_CELLS_OF_ONE_CAUSE = 6
_NO_NUMBER = "is not a number"


@dataclass(frozen=True, kw_only=True)
class RejectedCell:
    line: int
    text: str
    problem: str
    """The rest of a sentence about the cell. Advice on its unit may follow, on a line of its own."""

    @property
    def quoted(self) -> str:
        if self.text:
            return f'"{self.text[:_LONGEST_QUOTED_CELL]}"'
        return "the cell"

    @property
    def is_stray_text(self) -> bool:
        """A word that stands for a number, and says nothing of a unit's fate."""
        is_a_word = (
            any(map(str.isalpha, self.text)) and not self.text.startswith("#") and not is_value(self.text)
        )
        return is_a_word and self.problem.startswith(_NO_NUMBER) and fate_in(self.text) == Fate.UNSAID


@dataclass(frozen=True, kw_only=True)
class RejectedCells:
    """Of one column."""

    header: Header
    first: list[RejectedCell]
    lines: Ints
    """Of them all."""

    @property
    def count(self) -> int:
        return len(self.lines)

    def fill_most_of(self, row_count: int) -> bool:
        return self.count >= _FEWEST_CELLS_OF_ONE_CAUSE and self.count > row_count / 2


def quoted_column(sheet: Sheet, header: Header) -> str:
    word = "row" if sheet.is_on_its_side else "column"
    if header.text:
        return f'{word} "{header.text}"'
    return f"{word} {header.position + 1}"


def _column_of_text(sheet: Sheet, rejected: list[RejectedCells], row_count: int) -> str | None:
    for cells in rejected:
        if cells.fill_most_of(row_count) and all(cell.is_stray_text for cell in cells.first):
            return (
                f"The {quoted_column(sheet, cells.header)} was taken for {cells.header.role}, but "
                f"{cells.count:,} of its {row_count:,} cells hold text, such as {cells.first[0].quoted} in "
                f"{line_name(sheet, cells.first[0].line)}. If the header stands over the wrong cells, "
                "correct it. Otherwise say under columns what they hold."
            )
    return None


def _row_of_headers(sheet: Sheet, rejected: list[RejectedCells]) -> str | None:
    words_by_line = defaultdict(list)
    for cells in rejected:
        for cell in cells.first:
            if cell.is_stray_text:
                words_by_line[cell.line].append(cell.quoted)
    for line, words in sorted(words_by_line.items()):
        if len(set(words)) > 1:
            quoted = listed(dict.fromkeys(words), most=3)
            return (
                f"In {line_name(sheet, line)}, {quoted} stand where numbers should, as if "
                "another table or more of the header began there. Give another table a header of its own, "
                "with its serial numbers under S/N, or a sheet of its own."
            )
    return None


def misfit_of(sheet: Sheet, rejected: list[RejectedCells], row_count: int) -> str | None:
    """Return the cause and its fix, if the cells are not at fault but the way that the sheet was taken."""
    return _column_of_text(sheet, rejected, row_count) or _row_of_headers(sheet, rejected)


def listing(sheet: Sheet, column_problems: list[str], rejected: list[RejectedCells], row_count: int) -> str:
    """Return a line for each cell, in the file's order. What ails most of a column is said once for all."""
    messages = []
    unlisted = 0
    told: set[str] = set()
    for cells in rejected:
        shown = cells.first
        problems = {cell.problem.partition("\n")[0] for cell in shown}
        is_one_cause = len(problems) == 1 and cells.fill_most_of(row_count)
        if is_one_cause:
            shown = [] if problems <= told else shown[:1]
            told |= problems
        unlisted += cells.count - len(shown)
        for cell in shown:
            place = f"{sheet.place}, {line_name(sheet, cell.line)}, {quoted_column(sheet, cells.header)}"
            messages.append((cell.line, f"{place}: {cell.quoted} {cell.problem}"))
    lines = [*column_problems, *(message for _, message in sorted(messages, key=lambda each: each[0]))]
    unlisted += len(lines[MOST_LINES_SHOWN:])
    lines = lines[:MOST_LINES_SHOWN]
    if unlisted:
        lines.append(f"... and {unlisted:,} more.")
    return "\n".join(lines)
