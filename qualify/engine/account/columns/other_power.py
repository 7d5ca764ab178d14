"""An optical power that is read as one parameter, while a rule lacks the other.

A header such as "Po" does not say whether the light was measured out of a fibre. A waiver of the power that
"was not measured" must not pass a unit whose only optical power is past that very limit.
"""

from dataclasses import replace

import numpy as np

from qualify.engine.account.columns.stakes import Stakes
from qualify.engine.checks.fixes import read_as
from qualify.engine.checks.outcomes import RuleOutcome
from qualify.engine.checks.parts import context_for
from qualify.engine.checks.reading_rules import apply_rule
from qualify.engine.evidence.dataset import Dataset
from qualify.schema.records import Measured, Readings
from qualify.wording.account import columns as wording

_OTHER_POWER = {"fibre_power": "output_power", "output_power": "fibre_power"}


def _as_one_column(readings: Readings, wanted: str, other: str) -> Measured | None:
    """Return None if a row has both, since the data then tell the two apart."""
    found = readings.columns.get(other)
    own = readings.columns.get(wanted)
    if found is None or own is None:
        return found
    is_blank = np.isnan(own.values)
    if is_blank.all():
        return found
    has_both = ~is_blank & ~np.isnan(found.values)
    if has_both.any() or (own.unit, own.is_ratio) != (found.unit, found.is_ratio):
        return None
    return replace(own, values=np.where(is_blank, found.values, own.values))


def _units_past_the_limit(stakes: Stakes, outcome: RuleOutcome, other: str) -> list[str]:
    """Return the units that have not failed, and would if the other power were the rule's."""
    dataset = stakes.dataset
    readings = dataset.records.readings
    if readings is None:
        return []
    wanted = outcome.rule.parameter
    column = _as_one_column(readings, wanted, other)
    if column is None:
        return []
    readings = replace(readings, columns={wanted: column})
    trial = Dataset(stakes.test, replace(dataset.records, readings=readings), dataset.excluded)
    tried = apply_rule(context_for(stakes.context, stakes.test), trial, outcome.rule)
    past = trial.serials_of((tried.failed | tried.undecided) & trial.included)
    return [serial for serial in past if serial not in stakes.failed]


def enter(stakes: Stakes) -> None:
    if stakes.checked.is_screen:  # its rejects fail no rule on readings
        return
    for outcome in stakes.checked.outcomes:
        rule = outcome.rule
        other = _OTHER_POWER.get(rule.parameter)
        if other is None or other in rule.parameters:
            continue
        if not outcome.gaps or rule.section not in stakes.context.scope:
            continue
        if units := _units_past_the_limit(stakes, outcome, other):
            label = stakes.context.label
            stakes.account.hold(
                "columns",
                stakes.test,
                wording.other_power_holds(units, read_as=label(other), wanted=label(rule.parameter)),
                rules=stakes.rules_on([rule.parameter]),
                units=units,
                is_waivable=False,
                fixes=[read_as(other)],
            )
