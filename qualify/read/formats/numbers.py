"""Numbers as cells spell them: with either decimal mark, with thousands marks, and with a unit."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from qualify.read.formats.sheet import Cell
from qualify.schema.units import SECONDS_PER_HOUR, convert, convertible, is_unit

_NUMBER = re.compile(
    r"""
    (?P<sign> [+-]? )
    (?P<digits> \d (?: [\d.,'] | [ ]\d{3} )* | [.,]\d+ )
    (?P<exponent> [eE][+-]?\d{1,3} )?
    \s*
    (?P<unit> [^\d\s].{0,12} )?
    """,
    re.ASCII | re.VERBOSE,
)
_DURATION = re.compile(r"(\d{1,9}):([0-5]\d):([0-5]\d)", re.ASCII)
_AMBIGUOUS_DIGITS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_DIGITS_BY_DECIMAL_MARK = {
    # 1234.5, or 1,234.5, or as in India 1,23,456.7
    ".": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[, ']\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?"),
    # 1234,5 or 1.234,5
    ",": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,\d*)?"),
}
_PLAIN_BY_DECIMAL_MARK = {
    mark: re.compile(rf"([+-]?\d+(\{mark}\d*)?([eE][+-]?\d+)?)?", re.ASCII) for mark in ".,"
}
_BARE_NUMBER = re.compile(r"[+-]?\d+(\.\d*)?([eE][+-]?\d{1,3})?", re.ASCII)
DIGITS_AS_ONE = str.maketrans("23456789", "1" * 8)
_LOOK_ALIKES = str.maketrans("−–\u00a0\u2009\u202f’０１２３４５６７８９．", "--   '0123456789.")
_DIGITS_IN_A_GROUP = 3


@dataclass(frozen=True)
class DecimalMark:
    """What a file uses between a number's whole part and its fraction."""

    sign: str
    is_assumed: bool = False
    """No cell proves it. That is enough to read 1.200 as a little over one, but not to read 1,200."""


class NumberParts(NamedTuple):
    """A number as it is written, before its decimal mark is known."""

    sign: str
    digits: str
    """With their decimal and thousands marks."""
    exponent: str
    unit: str

    @property
    def possible_marks(self) -> list[str]:
        """The decimal marks with which the digits make sense."""
        marks = [mark for mark, form in _DIGITS_BY_DECIMAL_MARK.items() if form.fullmatch(self.digits)]
        if self.exponent and self.is_ambiguous:  # no one groups the thousands of 1.200e3
            return [mark for mark in marks if mark in self.digits]
        return marks

    @property
    def is_ambiguous(self) -> bool:
        """Such as 1,200: a thousand and more, or a little over one."""
        return bool(_AMBIGUOUS_DIGITS.fullmatch(self.digits))


def split_number(cell: Cell) -> NumberParts | None:
    """Return the parts of a number that is written as text, or None for any other cell."""
    if not isinstance(cell, str):
        return None
    if duration := _DURATION.fullmatch(cell):
        hours, minutes, seconds = map(int, duration.groups())
        total_s = SECONDS_PER_HOUR * hours + 60 * minutes + seconds
        return NumberParts(sign="", digits=str(total_s), exponent="", unit="s")
    # Excel marks a number that is stored as text with an apostrophe.
    if number := _NUMBER.fullmatch(cell.translate(_LOOK_ALIKES).removeprefix("'")):
        return NumberParts(*number.groups(default=""))
    return None


def is_plain(cell: Cell, decimal_sign: str) -> bool:
    """Return whether a cell is blank, or a number with no unit and no thousands mark."""
    return isinstance(cell, str) and bool(_PLAIN_BY_DECIMAL_MARK[decimal_sign].fullmatch(cell))


def _form_of(cell: str) -> str:
    """Return 11.01 for 27.05: a large table has many numbers, but few forms. A duration keeps its value."""
    if ":" in cell:
        return cell
    return cell.translate(DIGITS_AS_ONE)


def find_decimal_mark(cells: Iterable[Cell], separator: str) -> DecimalMark | None:
    """Return the decimal mark that the cells prove or suggest; None if they leave it open or disagree."""
    proven = set()
    has_ungrouped_thousands = False
    for cell in {_form_of(cell) for cell in cells if isinstance(cell, str)}:
        number = split_number(cell)
        if number is None:
            continue
        marks = number.possible_marks
        if len(marks) == 1:
            proven.update(marks)
        if number.digits.isdigit() and len(number.digits) > _DIGITS_IN_A_GROUP:
            has_ungrouped_thousands = True
    if len(proven) == 1:
        return DecimalMark(proven.pop())
    if proven:
        return None
    # Where commas separate, they are no decimal mark. A file that writes 1500 would not write 1.500 for it.
    if separator == "," or (has_ungrouped_thousands and separator in ("\t", " ", "|")):
        return DecimalMark(".", is_assumed=True)
    return None


def _decimal_sign_of(number: NumberParts, marks: list[str], decimal: DecimalMark | None) -> str:
    if len(marks) == 1 or not number.is_ambiguous:
        return marks[0]
    if decimal is None or (decimal.is_assumed and "," in number.digits):
        raise ValueError(
            'could have a decimal mark or a thousands mark. Set decimal: "." or "," for this file.'
        )
    return decimal.sign


def number_in(cell: Cell, decimal: DecimalMark | None, unit: str) -> float:
    """Return a cell's number in `unit`; raise ValueError with the rest of a sentence about the cell."""
    if isinstance(cell, float):
        return cell
    if decimal and decimal.sign == "." and isinstance(cell, str) and _BARE_NUMBER.fullmatch(cell):
        return float(cell)  # the quick way, for most cells
    number = split_number(cell)
    if number is None:
        raise ValueError("is not a number.")
    marks = number.possible_marks
    unit_fits = not number.unit or (unit != "" and convertible(number.unit, unit))
    if not unit_fits and unit and is_unit(number.unit):
        raise ValueError(
            f"is not a number in {unit}, but another quantity. Give the reading that belongs here."
        )
    if not marks or not unit_fits:
        raise ValueError("is not a number.")
    sign = _decimal_sign_of(number, marks, decimal)
    digits = re.sub(rf"[^\d{sign}]", "", number.digits).replace(",", ".")
    value = float(number.sign + digits + number.exponent)
    if number.unit:
        return float(convert(value, number.unit, unit))
    return value
