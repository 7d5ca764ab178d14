"""Telling rows of data from the other things that people put under a header."""

import re
from collections.abc import Mapping

import numpy as np

from qualify.read.headers import Header, squashed
from qualify.read.sheet import Cell, Coded, Column, cell_at, is_blank
from qualify.schema.records import Bools

_SUMMARY = re.compile(
    r"(grand )?(mean|average|avg|median|min|max|minimum|maximum|total|sum|count|"
    r"st(d|andard)?\.? ?dev(iation)?|"
    r"std|mittelwert|summe|平均|合计|合計)s?[.:]?",
    re.I,
)
_SENTENCE = re.compile(r"[^\W\d]{2,}:|[^\W\d]{2,} [^\W\d]{2,}|^[*=-]{3}|^end$|^eof$", re.I)
_LONGEST_FOOTER = 50


def is_summary(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_SUMMARY.fullmatch(cell))


def _has_digits_first(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(re.match(r"[+-]?[.,]?\d", cell))


def _footer_start(known: list[Header], columns: Mapping[int, Column], skipped: Bools) -> int:
    """Return where the text below the table starts. A unit's row that lacks its numbers is no footer."""
    start = len(skipped)
    for row in range(start - 1, max(start - _LONGEST_FOOTER, 0), -1):
        cells = [cell_at(columns[header.at], row) for header in known]
        if skipped[row]:
            continue
        is_sentence = isinstance(cells[0], str) and _SENTENCE.search(cells[0])
        numbers = sum(map(_has_digits_first, cells))
        is_label = str(cells[0]).endswith(":") or (is_sentence and (skipped[row - 1] or len(known) > 2))
        if numbers > (1 if is_label else 0):
            break
        if is_sentence or (skipped[row - 1] and not any(character.isdigit() for character in str(cells[0]))):
            start = row
    return start


def rows_to_drop(known: list[Header], columns: Mapping[int, Column]) -> tuple[Bools, Bools]:
    """Return the empty rows, and those that hold a comment, a repeated header, a summary or a footer."""
    empty = np.logical_and.reduce([is_blank(columns[header.at]) for header in known])
    other = np.zeros_like(empty)
    if isinstance(first := columns[known[0].at], Coded):
        own = squashed(known[0].text)
        other = first.where(
            lambda cell: (
                isinstance(cell, str)
                and not cell[-1:].isdigit()
                and (is_summary(cell) or squashed(cell) == own or re.fullmatch(r"[-=_`]{3,}", cell))
            )
        )
        other |= first.where(
            lambda cell: isinstance(cell, str) and re.match(r"(#+|//)($|\s+\D|[^\W\d]{3})", cell)
        )
    other[_footer_start(known, columns, empty | other) :] = True
    return empty, other & ~empty
