"""From the engine's fixes to leads into one dossier."""

from dataclasses import dataclass
from typing import assert_never

from qualify.engine.checks.fixes import Fix
from qualify.engine.evaluate import Evaluation
from qualify.read.formats.yaml_tree import Place
from qualify.schema.dossier.dossier import Dossier
from qualify.schema.dossier.tests import Test
from qualify.schema.result.result import Finding
from qualify.web.findings.leads import Advice, FieldLink, Lead, Offer, SheetLink
from qualify.web.form.contents import Contents, is_blank
from qualify.web.form.names import heading_of, label_at
from qualify.web.form.places import nearest_shown
from qualify.web.form.shapes import shape_at
from qualify.wording.names import within_a_sentence

ADD_DATA = SheetLink(label="Add data files")
_MORE_TESTING = Advice("If what is stated is right, this needs more testing.")
_TABLE_KEYS = ("readings", "sweeps", "lifetimes")
_MOST_UNITS_LINKED = 3


@dataclass(frozen=True)
class Guide:
    evaluation: Evaluation
    contents: Contents
    """The dossier as it is written. The evaluation's own has a test for each cell."""

    @property
    def dossier(self) -> Dossier:
        return self.evaluation.context.dossier

    @property
    def test_ids(self) -> list[str]:
        return [test.id for test in self.evaluation.result.tests]

    def test(self, test_id: str) -> Test:
        """Return a test or a cell by its id; for a test that has cells, the first."""
        return next(test for test in self.dossier.tests if test_id in (test.id, test.dossier_id))

    def place_of_test(self, test_id: str) -> Place:
        return ("tests", self.test_ids.index(self.test(test_id).dossier_id))

    def tables_of(self, test_id: str) -> list[Place]:
        lists = [(*self.place_of_test(test_id), key) for key in _TABLE_KEYS]
        return [(*place, index) for place in lists for index in self.contents.steps_under(*place)]

    def field(self, place: Place) -> FieldLink:
        """Return a link in the form's own words."""
        place = nearest_shown(place)
        name = label_at(self.contents, place).text
        holder = shape_at(place[:-1])
        if place[0] == "device" and holder and holder.kind == "mapping":
            name = f"{holder.label.text}, {within_a_sentence(name)}"
        elif len(place) > 1 and not isinstance(place[-1], int):
            name = f"{heading_of(self.contents, place)}, {within_a_sentence(name)}"
        verb = "Fill in" if is_blank(self.contents.at(*place)) else "Check"
        return FieldLink(label=f"{verb}: {name}", place=place)

    def new_item(self, key: str, label: str) -> FieldLink:
        return FieldLink(label=label, place=(key, len(self.contents.steps_under(key))))

    @property
    def new_mechanism(self) -> FieldLink:
        return self.new_item("wear_out", "Add a wear-out mechanism")

    def _test_fields(self, test_id: str, keys: tuple[str, ...]) -> list[Lead]:
        if keys and keys[0] in _TABLE_KEYS:
            tables = [place for place in self.tables_of(test_id) if keys[0] in place]
            return [self.field((*place, *keys[1:])) for place in tables]
        if keys[:1] == ("stress",) and self.test(test_id).steps:
            keys = ("steps",)
        return [self.field((*self.place_of_test(test_id), *keys))]

    def _tests_meant(self, fix: Fix, finding: Finding | None) -> list[str]:
        if fix.name:
            return [fix.name]
        if finding and finding.test:
            return [finding.test]
        return [test.id for test in self.dossier.tests if test.id in self.evaluation.prediction.tests]

    def _mechanisms_meant(self, fix: Fix, finding: Finding | None) -> list[int]:
        mechanisms = list(enumerate(self.evaluation.prediction.mechanisms))
        if fix.name:
            return [index for index, each in mechanisms if each.specification.name == fix.name]
        stopped = [index for index, each in mechanisms if each.gap and fix in each.gap.fixes]
        parameter = finding.parameter if finding else None
        of_parameter = [index for index, each in mechanisms if each.specification.parameter == parameter]
        return stopped or of_parameter or [index for index, _ in mechanisms]

    def _mechanism_fields(self, fix: Fix, finding: Finding | None) -> list[Lead]:
        indices = self._mechanisms_meant(fix, finding)
        return [self.field(("wear_out", index, *fix.keys)) for index in indices] or [self.new_mechanism]

    def _mechanism_for(self, finding: Finding | None) -> list[Lead]:
        if finding is None or finding.parameter is None:
            return self._mechanism_fields(Fix("mechanism_key", ("tests",)), finding)
        mechanisms = [each.specification for each in self.evaluation.prediction.mechanisms]
        if any(each.parameter == finding.parameter and not each.entry.reported for each in mechanisms):
            fixes = [Fix("mechanism_key", (key,)) for key in ("tests", "end_of_life")]
            return self.leads(fixes, finding)
        name = within_a_sentence(self.evaluation.context.label(finding.parameter))
        return [Offer(kind="mechanism", parameter=finding.parameter, name=name)]

    def _readings(self, test_id: str, finding: Finding | None) -> list[Lead]:
        test_id = self.test(test_id).dossier_id
        if not self.tables_of(test_id):
            return self._test_fields(test_id, ())
        parameter = None
        units: list[str] = []
        if finding:
            units = finding.failed_units or finding.undecided_units
            if finding.parameter in self.evaluation.context.ruleset.all_parameters:
                parameter = finding.parameter
            # The worst unit comes first.
            units = sorted(units, key=lambda unit: unit != finding.worst_unit)
        if not units:
            return [SheetLink(label=f"See the data of test {test_id}", test=test_id, parameter=parameter)]
        return [
            SheetLink(label=f"See the data of unit {unit}", test=test_id, unit=unit, parameter=parameter)
            for unit in units[:_MOST_UNITS_LINKED]
        ]

    def _offer_on_units(self, fix: Fix, finding: Finding) -> list[Lead]:
        units = finding.undecided_units or finding.failed_units
        if finding.test is None:
            return [self.new_item("exclusions", "Exclude a unit")]
        test = self.test(finding.place or finding.test)
        if fix.kind == "exclude_units":
            left = tuple(unit for unit in units if unit not in self.dossier.excluded_from(test))
            if not left:
                return [self.field(("exclusions",))]
            return [Offer(kind="exclusion", tests=(finding.test,), units=left)]
        left = tuple(unit for unit in units if unit not in {failure.unit for failure in test.failures})
        if not left:
            return self._test_fields(test.id, ("failures",))
        dataset = next(each.dataset for each in self.evaluation.tests if each.dataset.test.id == test.id)
        counts_cycles = dataset.cycles is not None and dataset.duration_h is None
        return [Offer(kind="failure", tests=(finding.test,), units=left, counts_cycles=counts_cycles)]

    def _leads_of(self, fix: Fix, finding: Finding | None) -> list[Lead]:
        match fix.kind:
            case "dossier_key":
                return [self.field(fix.keys)]
            case "test_key":
                tests = self._tests_meant(fix, finding)
                return [lead for test in tests for lead in self._test_fields(test, fix.keys)]
            case "mechanism_key":
                return self._mechanism_fields(fix, finding)
            case "column":
                assert finding is not None
                return [SheetLink(label=f"See the column “{fix.name}”", test=finding.test, column=fix.name)]
            case "read_as":
                assert finding is not None and fix.name
                name = within_a_sentence(self.evaluation.context.label(fix.name))
                label = f"Say what the columns of {name} hold"
                return [SheetLink(label=label, test=finding.test, parameter=fix.name)]
            case "ignore":
                assert finding is not None and finding.test and fix.name
                return [Offer(kind="ignore", tests=(finding.test,), name=fix.name)]
            case "data":
                tests = self._tests_meant(fix, finding)
                return [lead for test in tests for lead in self._readings(test, finding)] or [ADD_DATA]
            case "list_failures" | "exclude_units":
                assert finding is not None
                return self._offer_on_units(fix, finding)
            case "add_mechanism":
                return self._mechanism_for(finding)
            case "more_testing":
                return [_MORE_TESTING]
            case _:
                assert_never(fix.kind)

    def leads(self, fixes: list[Fix] | tuple[Fix, ...], finding: Finding | None = None) -> list[Lead]:
        return [lead for fix in fixes for lead in self._leads_of(fix, finding)]
