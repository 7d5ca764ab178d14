"""The figures of two results in one table."""

from dataclasses import dataclass

from qualify.document.numbers import NONE
from qualify.document.phrases import use_text
from qualify.document.tables.reliability import reliability_table
from qualify.document.tables.requirements import claims_table, requirements_table
from qualify.document.unsupported import NOT_SUPPORTED, without_unsupported
from qualify.schema.result.result import Result

Lines = list[str]


@dataclass(frozen=True)
class Row:
    label: str
    left: Lines
    right: Lines


def _judged(result: Result) -> dict[str, Lines]:
    return {
        f"{table.headers[0]}: {subject}, {stated}": [status.upper(), found]
        for table in (requirements_table(result), claims_table(result))
        for subject, stated, found, status, _ in table.rows
    }


def _figure_lines(headers: list[str], cells: list[str]) -> Lines:
    if NOT_SUPPORTED in cells:
        return [NOT_SUPPORTED]
    return [f"{header}: {cell}" for header, cell in zip(headers, cells, strict=True) if cell != NONE]


def _figures(result: Result) -> dict[str, Lines]:
    table = reliability_table(result)
    return {label: _figure_lines(table.headers[1:], cells) for label, *cells in table.rows}


def _rows(left: dict[str, Lines], right: dict[str, Lines]) -> list[Row]:
    return [Row(label, left.get(label, [NONE]), right.get(label, [NONE])) for label in left | right]


def side_by_side(left: Result, right: Result) -> list[Row]:
    left = without_unsupported(left)
    right = without_unsupported(right)
    return [
        Row("Use", [use_text(left) or NONE], [use_text(right) or NONE]),
        *_rows(_judged(left), _judged(right)),
        *_rows(_figures(left), _figures(right)),
    ]
