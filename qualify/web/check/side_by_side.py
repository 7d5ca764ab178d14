"""The figures of two results in one table."""

from dataclasses import dataclass

from qualify.document.numbers import NONE
from qualify.document.phrases import use_text
from qualify.document.tables.reliability import reliability_table
from qualify.document.tables.requirements import claims_table, requirements_table
from qualify.document.unsupported import without_unsupported
from qualify.schema.result.result import Result

Lines = list[str]


@dataclass(frozen=True)
class Row:
    label: str
    left: Lines
    right: Lines


def _judged(result: Result) -> dict[str, Lines]:
    rows = [*requirements_table(result).rows, *claims_table(result).rows]
    return {f"{subject}: {stated}": [status.upper(), found] for subject, stated, found, status, _ in rows}


def _figures(result: Result) -> dict[str, Lines]:
    table = reliability_table(result)
    return {
        label: [
            f"{head}: {cell}" for head, cell in zip(table.headers[1:], cells, strict=True) if cell != NONE
        ]
        for label, *cells in table.rows
    }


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
