"""Many dossiers in one table."""

from collections import Counter
from typing import NamedTuple

from qualify.document.choice_codes import choice_codes
from qualify.document.model import Table
from qualify.document.numbers import figure, rate
from qualify.document.phrases import status_counts, words
from qualify.document.tables.reliability import levels_of, total_at_service_life
from qualify.document.unsupported import NOT_SUPPORTED, unsupported_metrics, without_unsupported
from qualify.errors import InputError
from qualify.schema.dossier.prediction import Metric
from qualify.schema.result.result import Result


class Row(NamedTuple):
    """Its fields are the columns of `evaluate --csv`."""

    dossier: str
    verdict: str
    previous_verdict: str | None
    part_number: str | None = None
    ruleset: str | None = None
    failed: int | None = None
    not_evaluated: int | None = None
    confidence_percent: float | None = None
    median_life_lower_h: float | None = None
    random_upper_fit: float | None = None
    total_upper_fit: float | None = None
    error: str | None = None
    not_supported: str | None = None
    """The metrics that are left blank while a finding is open, with spaces between them."""
    choices: str | None = None
    """The kinds of choice that the supplier made, with spaces between them."""


def _shortest_median_h(result: Result, level: str) -> float | None:
    """Return the lowest limit on any mechanism's median, or None if one of them has no limit."""
    limits_h = []
    for mechanism in result.wear_out:
        limit_h = mechanism.median_life_h.lower[level] if mechanism.median_life_h else None
        if not limit_h:
            return None
        limits_h.append(limit_h)
    return min(limits_h, default=None)


def row_of(name: str, outcome: Result | InputError, previous_verdict: str | None) -> Row:
    """Return a dossier's row: limits on its shortest median life, and on its rates at the service life."""
    if isinstance(outcome, InputError):
        return Row(name, "bad input", previous_verdict, error=str(outcome))
    outcome = without_unsupported(outcome)
    counts = status_counts(outcome)
    levels = levels_of(outcome)
    level = levels[-1] if levels else ""
    total = total_at_service_life(outcome)
    return Row(
        dossier=name,
        verdict=outcome.verdict,
        previous_verdict=previous_verdict,
        part_number=outcome.device.part_number,
        ruleset=outcome.ruleset.name,
        failed=counts["fail"] + counts["unsupported"],
        not_evaluated=counts["not_evaluated"],
        confidence_percent=float(level) if level else None,
        median_life_lower_h=_shortest_median_h(outcome, level),
        random_upper_fit=outcome.random.fit.upper[level] if outcome.random else None,
        total_upper_fit=total.upper[level] if total else None,
        not_supported=" ".join(sorted(unsupported_metrics(outcome))) or None,
        choices=" ".join(choice_codes(outcome)) or None,
    )


def _has_changed(row: Row) -> bool:
    return row.previous_verdict not in (None, row.verdict)


def _blank(row: Row, metric: Metric) -> str:
    return NOT_SUPPORTED if metric in (row.not_supported or "").split() else ""


class KeyFigures(NamedTuple):
    """A row's limits as they are printed."""

    confidence: str
    median_life_h: str
    random_fit: str
    total_fit: str
    choices: str


def key_figures(row: Row) -> KeyFigures:
    median_h = row.median_life_lower_h
    return KeyFigures(
        confidence=f"{row.confidence_percent:g} %" if row.confidence_percent else "",
        median_life_h=figure(median_h) if median_h else _blank(row, "median_life"),
        random_fit=rate(row.random_upper_fit) if row.random_upper_fit else _blank(row, "random_fit"),
        total_fit=rate(row.total_upper_fit) if row.total_upper_fit else _blank(row, "total_fit"),
        choices=", ".join(words(code) for code in (row.choices or "").split()),
    )


def _cells(row: Row) -> list[str]:
    folder = row.dossier.removesuffix("dossier.yaml").rstrip("/\\")
    return [
        folder or row.dossier,
        row.part_number or "",
        row.verdict.upper(),
        str(row.previous_verdict).upper() if _has_changed(row) else "",
        str(row.failed or ""),
        str(row.not_evaluated or ""),
        *key_figures(row),
    ]


def batch_table(rows: list[Row]) -> Table:
    headers = [
        "Dossier",
        "Part",
        "Verdict",
        "Changed from",
        "Failed",
        "Open",
        "Limit",
        "Median (h)",
        "Random FIT",
        "Total FIT",
        "Choices to check",
    ]
    return Table(key="dossiers", headers=headers, rows=[_cells(row) for row in rows])


def tally(rows: list[Row]) -> str:
    counts = Counter(row.verdict for row in rows)
    text = ", ".join(f"{count} {verdict}" for verdict, count in counts.items()) + "."
    if rows[0].previous_verdict:
        text += f" Verdicts that change: {sum(map(_has_changed, rows))}."
    return text
