"""The Account: what was set aside, and what holds the verdict."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from qualify.engine.account.extra import against_device_limits, is_extra
from qualify.engine.account.unmodelled import Unmodelled, unmodelled_readings
from qualify.engine.checks.findings import FORMAT_CLAUSE, ProvisionalFinding
from qualify.engine.checks.fixes import Fix
from qualify.engine.checks.outcomes import CheckedTest
from qualify.engine.checks.parts import context_for, part_of, rules_by_part
from qualify.engine.context import Context
from qualify.engine.evidence.hours import hours_by_stress
from qualify.engine.evidence.repeats.once import failures_counted_once
from qualify.engine.prediction.predict import Prediction
from qualify.schema.dossier.prediction import Metric
from qualify.schema.dossier.tests import Test
from qualify.schema.result.account import ControlChange, Evidence, Purpose, ScreenedDrift, SetAside
from qualify.schema.result.matrix import EquipmentUsed
from qualify.schema.result.prediction import ClaimResult, RequirementResult
from qualify.schema.result.result import Finding
from qualify.schema.ruleset.rules import Rule

WEAR_OUT_FIGURES: tuple[Metric, ...] = (
    "median_life",
    "life_1pct",
    "wear_out_fit",
    "total_fit",
    "fraction_failed",
    "mean_life",
)
RANDOM_FIGURES: tuple[Metric, ...] = ("random_fit", "total_fit", "mtbf")
ALL_FIGURES: tuple[Metric, ...] = (*WEAR_OUT_FIGURES, "random_fit", "mtbf")


@dataclass(frozen=True, kw_only=True)
class Hold:
    """A finding that is not evaluated, with the findings that cannot pass until it is resolved or waived."""

    provisional: ProvisionalFinding
    rules: tuple[str, ...]
    """Their ids. Only their findings on the same test are held."""
    spared: tuple[RequirementResult | ClaimResult, ...]
    """Those that would pass whatever came of it."""


@dataclass(kw_only=True)
class Account:
    context: Context
    tests: list[CheckedTest]
    prediction: Prediction
    findings: list[ProvisionalFinding] = field(default_factory=list)
    """Those that follow from the account and hold nothing else."""
    holds: list[Hold] = field(default_factory=list)
    unused: dict[str, list[SetAside]] = field(default_factory=lambda: defaultdict(list))
    """By the id of the test."""
    control_changes: dict[str, list[ControlChange]] = field(default_factory=lambda: defaultdict(list))
    screened_drift: list[ScreenedDrift] = field(default_factory=list)
    failed_units: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    """For each test, those that the account found past a limit."""
    accept_numbers: dict[str, int] = field(default_factory=dict)
    """For each test that one judges."""
    equipment: list[EquipmentUsed] = field(default_factory=list)

    @cached_property
    def _rules_by_part(self) -> dict[str, list[Rule]]:
        return rules_by_part(self.context, [each.dataset for each in self.tests])

    def rules_for(self, test: Test) -> list[Rule]:
        """Return those that apply to the part that a test is of, in the dossier's scope or not."""
        return self._rules_by_part[part_of(self.context, test)]

    @cached_property
    def extra_tests(self) -> dict[str, CheckedTest]:
        """By id, those that no rule in scope judges, each held to the device's limits instead."""
        found = {}
        for each in self.tests:
            test = each.dataset.test
            rules = self.rules_for(test)
            if is_extra(self.context, rules, each, is_in_prediction=self._bears_on_prediction(test)):
                found[test.id] = against_device_limits(context_for(self.context, test), each)
        return found

    @property
    def aged_tests(self) -> list[CheckedTest]:
        """The tests that bear on the prediction, whether or not the dossier lets it use them."""
        return [each for each in self.tests if self._bears_on_prediction(each.dataset.test)]

    @cached_property
    def unmodelled(self) -> list[Unmodelled]:
        """Their readings that have a limit and no model."""
        return [
            found
            for each in self.aged_tests
            for found in unmodelled_readings(self.context, self.prediction, each)
        ]

    def purposes_of(self, checked: CheckedTest) -> list[Purpose]:
        """Return what a test is used for."""
        test_id = checked.dataset.test.id
        purposes: list[Purpose] = []
        is_counted = test_id in self.accept_numbers and bool(checked.dataset.test.counts)
        if is_counted or any(outcome.rule.section in self.context.scope for outcome in checked.outcomes):
            purposes.append("rules")
        if test_id in self.prediction.wear_out_tests:
            purposes.append("wear_out")
        if self._adds_to_random_rate(checked):
            purposes.append("random_rate")
        return purposes

    def _adds_to_random_rate(self, checked: CheckedTest) -> bool:
        """A test whose hours are all set aside can still add a failure."""
        dataset = checked.dataset
        if dataset.test.id not in self.prediction.random_tests:
            return False
        if hours_by_stress(dataset).any():
            return True
        counted = [
            each.dataset for each in self.tests if each.dataset.test.id in self.prediction.random_tests
        ]
        failures = failures_counted_once(dataset, counted)
        if dataset.test.id in self.prediction.wear_out_tests:
            return failures.random > 0
        return failures.random + failures.other > 0

    def bears_on_verdict(self, test: Test) -> bool:
        return self._is_claimed(test) or self._bears_on_prediction(test)

    def _is_claimed(self, test: Test) -> bool:
        return test.section in self.context.scope or test.id in self.extra_tests

    def _bears_on_prediction(self, test: Test) -> bool:
        if self.prediction.reliability is None:
            return False
        return test.traits.feeds_random_rate or test.id in self.prediction.tests

    def figures_resting_on(self, test: Test) -> tuple[Metric, ...]:
        """The lives rest on any test that aged the part, since its drift is screened if it is not fitted."""
        if not self._bears_on_prediction(test):
            return ()
        return ALL_FIGURES if test.id in self.prediction.random_tests else WEAR_OUT_FIGURES

    def set_aside(self, test: Test, what: Evidence, amount: float, note: str) -> None:
        """Show that some evidence is not used. By itself this costs nothing."""
        self.unused[test.id].append(SetAside(what=what, amount=amount, note=note))

    def is_held(self, test: Test, parameter: str) -> bool:
        findings = [each.provisional.finding for each in self.holds]
        return any(each.test == test.id and each.parameter == parameter for each in findings)

    def add_failed_units(self, test: Test, serials: list[str]) -> None:
        self.failed_units[test.id] += serials

    def hold(
        self,
        rule: str,
        test: Test | None,
        note: str,
        *,
        figures: Sequence[Metric] = (),
        rules: Sequence[str] = (),
        parameter: str | None = None,
        units: Sequence[str] = (),
        spared: Sequence[RequirementResult | ClaimResult] = (),
        is_waivable: bool = True,
        fixes: Sequence[Fix] = (),
    ) -> None:
        """Hold the verdict at `incomplete`. The `note` says what is wrong, and what would resolve it.

        `rule` is one of ENGINE_RULES. A waiver may name that, or the `parameter`. No requirement or claim on
        one of the `figures` passes while it is open, unless it is `spared`; nor does a finding of one of the
        `rules` on this test. `fixes` are the places that the note names, unless its `rule` tells them.
        """
        finding = Finding(
            rule=rule,
            clause=FORMAT_CLAUSE,
            section=test.section if test and self._is_claimed(test) else "prediction",
            test=test.id if test else None,
            parameter=parameter,
            status="not_evaluated",
            undecided_units=list(units),
            note=note,
            holds=list(figures),
        )
        provisional = ProvisionalFinding(finding, is_waivable, fixes=tuple(fixes))
        self.holds.append(Hold(provisional=provisional, rules=tuple(rules), spared=tuple(spared)))
