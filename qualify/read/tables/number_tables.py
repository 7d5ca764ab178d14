"""Telling a table that may hold a test from notes and summaries, without knowing any of its headers."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice

from qualify.read.formats.numbers import split_number
from qualify.read.formats.sheet import Cell, text_of
from qualify.read.formats.timestamps import is_stamp
from qualify.read.tables.labels import kind_of
from qualify.read.tables.layout.cells import Row, is_filled, is_value, looks_like_a_serial
from qualify.schema.labels import LabelKind

_FILLED_ROWS_SEEN = 500
_FEWEST_NUMBERS = 20
_FEWEST_NUMBERS_OF_A_LIST = 10
_FEWEST_ROWS_OF_A_LIST = 5
"""Such as the lives of a few units, or their readings before and after."""
_MOST_NUMBERS_OF_A_SUMMARY_ROW = 6
_FEWEST_LABELS_OF_A_SERIES = 5
"""Labels of one shape, such as Laser 1, Laser 2 or Chip A, Chip B, name units."""
_FEWEST_WORDS_OF_A_SENTENCE = 4
_WORD = re.compile(r"[^\W\d_]{3}")
_NUMBERING = re.compile(r"\d+|\b[A-Z]{1,2}\b")
_STATISTICS = (LabelKind.SUMMARY, LabelKind.BAND, LabelKind.COUNT)


def _shape_of(label: Cell) -> str:
    return _NUMBERING.sub("0", text_of(label))


def _is_in_words(label: Cell) -> bool:
    is_text = isinstance(label, str) and not is_value(label) and not looks_like_a_serial(label)
    return is_text and bool(_WORD.search(text_of(label)))


def _is_number(cell: Cell) -> bool:
    """With or without a unit. The dates of a diary are none."""
    if isinstance(cell, str):
        return split_number(cell) is not None and not is_stamp(cell)
    return isinstance(cell, float)


def _is_sentence(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell.split()) >= _FEWEST_WORDS_OF_A_SENTENCE


def _numbers_of_data(cells: Row, shapes: Counter[str]) -> int:
    """A numbered note has none, nor a statistic, nor a short row with its own label, such as Damp heat."""
    label = cells[0]
    numbers = sum(map(_is_number, cells))
    if isinstance(label, str) and kind_of(label) in _STATISTICS:
        return 0
    if numbers == 1 and is_value(label) and any(map(_is_sentence, cells)):
        return 0
    has_own_label = _is_in_words(label) and shapes[_shape_of(label)] < _FEWEST_LABELS_OF_A_SERIES
    if has_own_label and numbers <= _MOST_NUMBERS_OF_A_SUMMARY_ROW:
        return 0
    return numbers


def is_table_of_numbers(rows: Iterable[Row]) -> bool:
    first_rows = islice(filter(is_filled, rows), _FILLED_ROWS_SEEN)
    filled = [[cell for cell in row if cell != ""] for row in first_rows]
    shapes = Counter(_shape_of(cells[0]) for cells in filled)
    counts = []
    for cells in filled:
        if count := _numbers_of_data(cells, shapes):
            counts.append(count)
        is_a_list = len(counts) >= _FEWEST_ROWS_OF_A_LIST and sum(counts) >= _FEWEST_NUMBERS_OF_A_LIST
        if is_a_list or sum(counts) >= _FEWEST_NUMBERS:
            return True
    return False
