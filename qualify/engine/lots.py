"""From what each unit did to findings on the lot."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qualify.engine.context import Context, Judged
from qualify.engine.criteria import Outcome
from qualify.engine.trial import Trial
from qualify.errors import listed
from qualify.schema.figures import Status
from qualify.schema.result import Finding
from qualify.schema.rules import Rule
from qualify.schema.tests import SCREENS

FORMAT_CLAUSE = "dossier"
"""The clause of a finding that follows from the dossier format and not from the ruleset."""


def finding_of(
    rule: Rule, trial: Trial | None, parameter: str | None, status: Status, **rest: Any
) -> Finding:
    test = trial.test.id if trial else None
    return Finding(
        rule=rule.id,
        clause=rule.source.clause,
        section=rule.section,
        test=test,
        parameter=parameter,
        status=status,
        **rest,
    )


def rounded(value: float) -> float | None:
    """Return a value without the noise in its last bits, or None if it is not finite."""
    return float(f"{value:.12g}") if np.isfinite(value) else None


@dataclass
class Lot:
    """The units of one test, with what the reading rules found."""

    trial: Trial
    outcomes: list[Outcome]

    @property
    def is_screen(self) -> bool:
        return self.trial.test.kind in SCREENS

    @cached_property
    def out_of_limits(self) -> list[str]:
        """Excluded or not."""
        return (
            self.trial.names(np.any([outcome.failed for outcome in self.outcomes], axis=0))
            if self.outcomes
            else []
        )

    @cached_property
    def failed(self) -> list[str]:
        """Dead or out of limits; for a screen, its rejects."""
        return list(dict.fromkeys([*self.out_of_limits, *self.trial.dead]))

    @property
    def is_fully_judged(self) -> bool:
        return bool(self.outcomes) and not any(
            outcome.gaps or outcome.undecided.any() for outcome in self.outcomes
        )

    @property
    def reject_percent(self) -> float | None:
        tested = self.trial.sample_size + len(self.trial.excluded & set(self.failed))
        return 100 * (len(self.failed) + self.trial.unnamed_deaths) / tested if tested else None


def _worst_value(outcome: Outcome, trial: Trial) -> tuple[str, dict[str, Any]]:
    if not (worst := outcome.worst(trial.included)):
        return next(
            (name for name in outcome.rule.parameters if trial.series(name)), outcome.rule.parameter
        ), {}
    applied, run = worst
    found = applied.excursion
    return applied.parameter, {
        "limit_value": found.limit,
        "worst_value": rounded(found.values[run]),
        "worst_unit": trial.serials[applied.series.unit[run]],
        "margin": rounded(found.margins[run]),
        "value_unit": found.value_unit,
    }


def reading_finding(lot: Lot, outcome: Outcome, allowed: int) -> Judged:
    """Judge one reading rule; the sampling plan lets `allowed` units fail the test's rules in all."""
    trial, notes = lot.trial, list(dict.fromkeys([*outcome.gaps, *outcome.notes]))
    counted = trial.included | lot.is_screen
    failed, hidden = (
        trial.names(outcome.failed & counted),
        trial.names((outcome.failed | outcome.undecided) & ~counted),
    )
    undecided = trial.names(outcome.undecided & counted)
    in_all = len(set(lot.failed) - trial.excluded) + trial.unnamed_deaths
    status: Status = "not_evaluated" if outcome.gaps or undecided or hidden else "pass"
    if failed and not lot.is_screen:
        if in_all > allowed:
            status = "fail"
        else:
            notes.append(f"The sampling plan accepts {allowed} failed.")
    if undecided:
        notes.append(f"Neither passed nor failed, being too near the limit to tell: {listed(undecided)}.")
    if hidden:
        notes.append(f"Excluded, but past or at the limit: {listed(hidden)}.")
    parameter, worst = _worst_value(outcome, trial)
    if outcome.limit == "yes":
        worst = {}
    finding = finding_of(
        outcome.rule,
        trial,
        parameter,
        status,
        limit=outcome.limit,
        failed_units=failed,
        undecided_units=undecided,
        note=" ".join(notes),
        **worst,
    )
    return Judged(finding, status != "fail" and not (undecided or hidden), tuple(outcome.rule.parameters))


def accounting_findings(
    context: Context, lot: Lot, worn_out: set[str] | None, unfitted: list[str]
) -> Iterator[Judged]:
    """Yield what no ruleset needs to say: units that died, vanished, or were excluded after failing.

    `worn_out` is None for a test that no prediction rests on.
    """
    trial, section = lot.trial, lot.trial.test.section

    def finding(rule: str, status: Status, parameter: str | None, note: str, **units: Any) -> Finding:
        return Finding(
            rule=rule,
            clause=FORMAT_CLAUSE,
            section=section,
            test=trial.test.id,
            parameter=parameter,
            status=status,
            note=note,
            **units,
        )

    dead = [serial for serial in trial.dead if serial not in trial.excluded]
    if (dead or trial.unnamed_deaths) and section != "prediction" and section in context.scope:
        note = f"Died in the test: {len(dead) + trial.unnamed_deaths}."
        status: Status = "pass" if lot.is_screen else "fail"
        yield Judged(finding("failures", status, "failures", note, failed_units=dead), is_waivable=False)
    may_drop_failures, worn_out = lot.is_screen and worn_out is None, worn_out or set()
    if not may_drop_failures and (hidden := sorted({*trial.dead, *worn_out} & trial.excluded)):
        note = f"Excluded, but failed: {listed(hidden)}."
        yield Judged(finding("exclusions", "not_evaluated", None, note), is_waivable=False)
    if lot.outcomes and trial.length("h") is not None and not trial.has_baseline:
        note = (
            f"Test {trial.test.id}: the first readings are at {trial.start:g} h, "
            "so any drift before then is not seen."
        )
        context.warn("late_first_reading", note)
    explained = {*lot.failed, *worn_out}
    vanished = [serial for serial in trial.stopped_early if serial not in explained]
    vanished += sorted(set(unfitted) - {*vanished, *set(lot.failed).intersection(trial.stopped_early)})
    if vanished:
        note = f"The data are missing or stop early, and the dossier does not say why: {listed(vanished)}."
        context.warn(
            "unit_unaccounted", f"Test {trial.test.id}: {note} List each under failures or exclusions."
        )
        yield Judged(finding("units-accounted", "not_evaluated", None, note, undecided_units=vanished))
