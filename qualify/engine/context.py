"""What every part of an evaluation shares."""

from dataclasses import dataclass, field

from qualify.engine.rounding import to_digits
from qualify.schema.dossier.dossier import Dossier
from qualify.schema.dossier.kinds import Section
from qualify.schema.dossier.stress import Use
from qualify.schema.quantities import Quantity
from qualify.schema.result.result import Notice
from qualify.schema.ruleset.rules import (
    CONDITION_UNITS,
    DEVICE_UNITS,
    LotsRule,
    Reference,
    Rule,
    SequenceRule,
    Source,
    Value,
)
from qualify.schema.ruleset.ruleset import Default, Ruleset
from qualify.wording import notices
from qualify.wording.findings import resolved_value

_QUANTITY_DIGITS = 13
"""As many as a Quantity keeps through a change of unit, so that 0.8 × 3 V is exactly 2.4 V."""


def _use_temperature_c(use: Use, exceeded_percent: float) -> float | None:
    """Return the lowest stated temperature that use exceeds for no more than this share of the time."""
    stated = [(part.stress.temperature_c, part.share) for part in use.parts]
    hottest_first = sorted(
        ((celsius, share) for celsius, share in stated if celsius is not None), reverse=True
    )
    found_c = None
    hotter_percent = 0.0
    for celsius, share in hottest_first:
        if to_digits(hotter_percent, _QUANTITY_DIGITS) > exceeded_percent:
            break
        found_c = celsius
        hotter_percent += 100 * share
    return found_c


@dataclass
class Context:
    """The dossier and its ruleset, with the remarks that the evaluation has gathered so far."""

    dossier: Dossier
    ruleset: Ruleset
    warnings: list[Notice] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    model_assumptions: list[str] = field(default_factory=list)
    ruleset_notes: list[str] = field(default_factory=list)
    waivers_used: set[int] = field(default_factory=set)
    """By their place in the dossier."""

    @property
    def scope(self) -> list[Section]:
        """The sections that are claimed, each once."""
        return list(dict.fromkeys(self.dossier.scope or self.ruleset.sections))

    def warn(self, code: str, message: str) -> None:
        notice = Notice(code=code, message=message)
        if notice not in self.warnings:
            self.warnings.append(notice)

    def assume(self, sentence: str, *, is_in_model: bool = False) -> None:
        """One that `is_in_model` says no more than the mechanism's result, so page 1 need not repeat it."""
        if sentence in self.assumptions:
            return
        self.assumptions.append(sentence)
        if is_in_model:
            self.model_assumptions.append(sentence)

    def cite(self, source: Source) -> None:
        """Carry a ruleset's note on a value into the report."""
        if source.note is None:
            return
        note = notices.ruleset_note(source)
        if note not in self.ruleset_notes:
            self.ruleset_notes.append(note)

    def default(self, key: str, mechanism: str | None = None) -> Default | None:
        """Return the ruleset's entry that sets `key` for this device and mechanism."""
        return self.ruleset.default(key, self.dossier.device, mechanism)

    def label(self, parameter: str) -> str:
        return self.ruleset.all_parameters[parameter].label

    def is_yes_no(self, parameter: str) -> bool:
        """Return whether a parameter is recorded as yes or no, and not as a number."""
        return self.ruleset.all_parameters[parameter].values == "yes_no"

    def resolve(self, value: Value) -> Quantity | None:
        """Return a rule's value, or None if the dossier was to supply it and has not."""
        if isinstance(value, Quantity):
            return value
        supplied = self._supplied(value)
        if supplied is None:
            return None
        number = supplied.value * value.times + (value.plus_k or 0.0)
        return Quantity(to_digits(number, _QUANTITY_DIGITS), supplied.unit)

    def _supplied(self, reference: Reference) -> Quantity | None:
        if reference.use is not None:
            return self._use_temperature(reference.exceeded_percent or 0.0)
        if reference.rating is not None:
            return self.dossier.device.ratings.get(reference.rating)
        if reference.device is None:
            return self.dossier.settings.get(str(reference.setting))
        device = self.dossier.device
        ratings = {
            "operating_temperature.min": device.operating_temperature.min_c,
            "operating_temperature.max": device.operating_temperature.max_c,
            "breakdown_voltage": device.breakdown_voltage_v,
            "max_current": device.max_current_a,
        }
        rating = ratings[reference.device]
        if rating is None:
            return None
        return Quantity(rating, DEVICE_UNITS[reference.device])

    def traits_lacked_for(self, rule: Rule) -> list[str]:
        """Only a trait that is stated as false counts."""
        return [trait for trait in rule.device_has if self.dossier.device.traits.get(trait) is False]

    def is_lifted(self, rule: Rule) -> bool:
        """A lacked trait excuses a test. One that was run all the same must meet its conditions and lots.

        A sequence stays lifted, since it would ask for another of the excused tests.
        """
        lacked = set(self.traits_lacked_for(rule))
        if not lacked:
            return False
        if isinstance(rule, SequenceRule):
            return True
        excused = {
            kind
            for plan in self.ruleset.rules
            if isinstance(plan, LotsRule) and lacked.issubset(plan.device_has)
            for kind in plan.tests
        }
        return not any(test.kind in excused and test.kind in rule.tests for test in self.dossier.tests)

    def is_about_device(self, rule: Rule) -> bool:
        is_of_its_kind = rule.devices is None or self.dossier.device.kind in rule.devices
        return is_of_its_kind and not self.is_lifted(rule)

    def _use_temperature(self, exceeded_percent: float) -> Quantity | None:
        if self.dossier.use is None:
            return None
        celsius = _use_temperature_c(self.dossier.use, exceeded_percent)
        if celsius is None:
            return None
        return Quantity(celsius, CONDITION_UNITS["temperature"])

    def unset(self, *values: Value | int | None) -> list[Reference]:
        """Return those of a rule's values that the dossier was to supply and has not."""
        return [value for value in values if isinstance(value, Reference) and self.resolve(value) is None]

    def show(self, value: Value) -> str:
        """Return a rule's value in words, as the dossier has filled it in."""
        return resolved_value(self.resolve(value))

    def waiver_index(self, rule: str, parameters: tuple[str | None, ...], test: str | None) -> int | None:
        """Return the place in the dossier of the first waiver that covers a finding."""
        if self.dossier.waivers:  # a waiver of a test covers its cells
            test = next((each.dossier_id for each in self.dossier.tests if each.id == test), test)
        for index, waiver in enumerate(self.dossier.waivers):
            covers_rule = waiver.rule is None or waiver.rule == rule
            covers_parameter = waiver.parameter is None or waiver.parameter in parameters
            covers_test = waiver.test is None or waiver.test == test
            if covers_rule and covers_parameter and covers_test:
                return index
        return None

    def waiver_reason(self, rule: str, parameters: tuple[str | None, ...], test: str | None) -> str | None:
        """Return the reason of the first waiver that covers a finding, and count that waiver as used."""
        index = self.waiver_index(rule, parameters, test)
        if index is None:
            return None
        self.waivers_used.add(index)
        return self.dossier.waivers[index].reason
