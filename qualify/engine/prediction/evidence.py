"""Gathering the data of one wear-out mechanism."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace

import numpy as np

from qualify.engine.checks.fixes import CORRECT_DATA, in_mechanism, in_test
from qualify.engine.context import Context
from qualify.engine.evidence.dataset import Dataset
from qualify.engine.evidence.drive import is_driven_in_use
from qualify.engine.evidence.repeats.once import with_each_unit_once
from qualify.engine.prediction.acceleration.equation import Acceleration
from qualify.engine.prediction.drift.extrapolation import Extrapolation, extrapolate
from qualify.engine.prediction.drift.law import DriftLaw
from qualify.engine.prediction.drift.readings import DriftReadings
from qualify.engine.prediction.drift.series_to_fit import series_to_fit
from qualify.engine.prediction.gaps import Gap, MissingInputError
from qualify.engine.prediction.life_tables import unit_table
from qualify.engine.prediction.lifetimes import table_lives
from qualify.engine.prediction.lives import Lives
from qualify.engine.prediction.specification import Specification
from qualify.schema.dossier.stress import Stress
from qualify.schema.result.prediction import UnitLife
from qualify.stats.arrays import Floats, Ints
from qualify.stats.errors import NotEstimableError
from qualify.wording.prediction import assumptions, reasons, warnings

_MECHANISMS_UNDER_DRIVE = ("laser", "dark_current")
_PARAMETERS_OF_THE_LASER = ("threshold_current", "operating_current", "slope_efficiency")
"""These wear out under drive, whatever the dossier calls their mechanism."""


@dataclass(frozen=True)
class LifeTable:
    """One test's recorded lives, in clock hours."""

    dataset: Dataset
    cells: Ints
    """The cell of each of the test's stresses."""
    lives: Lives


def step_rates(test: LifeTable | DriftReadings, acceleration: Acceleration) -> Floats:
    """Return how fast each step of a test ages a unit, relative to the first."""
    if not test.dataset.test.steps:
        return np.ones(1)
    log_life = acceleration.log_life_in_cells()[test.cells]
    return np.asarray(np.exp(log_life[0] - log_life))


@dataclass(frozen=True, kw_only=True)
class Evidence:
    cells: list[Stress] = field(default_factory=list)
    """The distinct stresses of all its tests. Everything else refers to them by number."""
    tables: list[LifeTable] = field(default_factory=list)
    drifts: list[DriftReadings] = field(default_factory=list)
    is_shown: bool = True
    """Whether the Result shows its fit. The units' lives and the variants are most of the work."""
    workings: dict[Hashable, object] = field(default_factory=dict, init=False, repr=False, compare=False)
    """What models have worked out from it, for the refits that would do the same again."""
    _latest: dict[DriftReadings, tuple[tuple[DriftLaw, bytes], Extrapolation]] = field(
        default_factory=dict, init=False, repr=False
    )

    @property
    def stepped_drifts(self) -> list[DriftReadings]:
        """The readings of tests in which the stress changes."""
        return [drift for drift in self.drifts if len(drift.dataset.test.steps) > 1]

    def for_another_use(self) -> "Evidence":
        """Return it with all that has been worked out so far, for a fit whose units are not shown."""
        evidence = replace(self, is_shown=False)
        evidence.workings.update(self.workings)
        evidence._latest.update(self._latest)
        return evidence

    def unit_table(self, lives: Lives, life_in_use_h: Floats) -> list[UnitLife]:
        if not self.is_shown:
            return []
        return unit_table(lives, life_in_use_h, self.cells)

    def extrapolations(self, acceleration: Acceleration, law: DriftLaw) -> list[Extrapolation]:
        """Return one for each of `drifts`."""
        return [self._extrapolated(drift, law, step_rates(drift, acceleration)) for drift in self.drifts]

    def recorded_lives(self, acceleration: Acceleration) -> list[Lives]:
        """Return those of each of `tables`."""
        return [
            table.lives.at_first_step(table.dataset, step_rates(table, acceleration)) for table in self.tables
        ]

    def lives(self, acceleration: Acceleration, law: DriftLaw) -> Lives:
        """Return the lives to fit, recorded and extrapolated. A step test's are hours at its first step."""
        extrapolated = [found.lives for found in self.extrapolations(acceleration, law)]
        lives = Lives.joined(self.recorded_lives(acceleration) + extrapolated).with_survivors_censored()
        return lives.take(lives.known_h > 0)

    def lives_at_constant_stress(self, law: DriftLaw) -> Lives:
        """Return every unit's life where no test has steps, which takes no acceleration."""
        recorded = [table.lives for table in self.tables]
        extrapolated = [
            self._extrapolated(drift, law, np.ones(1)).significant_lives() for drift in self.drifts
        ]
        return Lives.joined(recorded + extrapolated).with_survivors_censored()

    def _extrapolated(self, drift: DriftReadings, law: DriftLaw, rates: Floats) -> Extrapolation:
        """Keep each test's latest answer: it is the slow part of a fit, and most refits need it unchanged."""
        question = (law, rates.tobytes())
        if drift in self._latest:
            latest_question, answer = self._latest[drift]
            if latest_question == question:
                return answer
        answer = extrapolate(drift, law, rates)
        self._latest[drift] = (question, answer)
        return answer


def evidence_of(context: Context, specification: Specification) -> Evidence:
    """Gather the lifetimes or the readings of each of the mechanism's tests."""
    if not specification.datasets:
        fixes = (in_mechanism("parameter"), in_mechanism("tests"), CORRECT_DATA)
        raise MissingInputError(Gap(reasons.no_test_with_data(specification.parameter), fixes=fixes))
    numbering = _CellNumbering()
    tables = []
    drifts = []
    for dataset in with_each_unit_once(specification.datasets):
        stresses = _stresses(context, dataset)
        if dataset.cells.unpowered:
            stresses = _unpowered_stresses(context, specification, dataset, stresses)
        cells = np.array([numbering.number(stress) for stress in stresses])
        if dataset.lifetimes:
            tables.append(LifeTable(dataset, cells, table_lives(dataset, dataset.lifetimes, cells)))
        else:
            drift = _drift_readings(specification, dataset, cells)
            _note_other_temperatures(context, specification.name, drift)
            drifts.append(drift)
    return Evidence(cells=numbering.cells, tables=tables, drifts=drifts)


class _CellNumbering:
    """Gives equal stresses one number, whichever tests or steps they come from."""

    def __init__(self) -> None:
        self.cells: list[Stress] = []
        self._numbers: dict[tuple[float | None, ...], int] = {}

    def number(self, stress: Stress) -> int:
        levels = tuple(getattr(stress, name) for name in Stress.model_fields)
        if levels not in self._numbers:
            self._numbers[levels] = len(self.cells)
            self.cells.append(stress)
        return self._numbers[levels]


def _stresses(context: Context, dataset: Dataset) -> list[Stress]:
    """Return a test's stresses. Units in service ran at the use conditions, unless those are a profile."""
    stresses = dataset.stresses
    if all(stress.temperature_c is not None for stress in stresses):
        return stresses
    use = context.dossier.use
    if dataset.test.traits.runs_in_service and len(stresses) == 1 and use and len(use.parts) == 1:
        context.assume(assumptions.ran_at_use_conditions(dataset.test.id))
        return [stresses[0].over(stress) for _, stress in use.parts]
    fixes = (in_test("stress", "temperature", test=dataset.test.dossier_id),)
    raise MissingInputError(Gap(reasons.no_temperature_in_test(dataset.test.id), fixes=fixes))


def needs_drive(specification: Specification) -> bool:
    """Return whether the mechanism ages a device only while it is powered."""
    return (
        specification.mechanism in _MECHANISMS_UNDER_DRIVE
        or specification.parameter in _PARAMETERS_OF_THE_LASER
    )


def _unpowered_stresses(
    context: Context, specification: Specification, dataset: Dataset, stresses: list[Stress]
) -> list[Stress]:
    """Refuse a test with no drive for a mechanism that needs one. Heat alone ages any other."""
    dossier = context.dossier
    if not is_driven_in_use(dossier.use, dossier.device):
        return stresses
    # An exponential law of current has a life at zero too, which powered cells can be fitted together with.
    has_powered_cells = any(len(each.cells.unpowered) < len(each.stresses) for each in specification.datasets)
    is_at_zero = all(stresses[cell].current_a == 0 for cell in dataset.cells.unpowered)
    if specification.entry.current_coefficient_per_a is not None and has_powered_cells and is_at_zero:
        return stresses
    if needs_drive(specification):
        fixes = (in_mechanism("tests"), in_test("stress", "current", test=dataset.test.dossier_id))
        raise MissingInputError(Gap(reasons.unpowered_test(dataset.test.id, specification.name), fixes=fixes))
    # Storage at 0 mA is the same test as storage that states no current.
    in_use = [stress for _, stress in dossier.use.parts] if dossier.use else []
    drives = ("current_a", "power_w", "voltage_v", "reverse_bias_v")
    unstated = {name: None for name in drives if any(getattr(stress, name) for stress in in_use)}
    return [
        stress.model_copy(update=unstated) if cell in dataset.cells.unpowered else stress
        for cell, stress in enumerate(stresses)
    ]


def _drift_readings(specification: Specification, dataset: Dataset, cells: Ints) -> DriftReadings:
    if specification.parameter is None or specification.end_of_life is None:
        key = "end_of_life" if specification.parameter else "parameter"
        raise MissingInputError(Gap(reasons.NO_END_OF_LIFE, fixes=(in_mechanism(key),)))
    series = series_to_fit(dataset, specification.parameter, specification.end_of_life)
    is_timed = dataset.readings is not None and dataset.readings.clock == "h"
    if series is None or not is_timed:
        raise NotEstimableError(reasons.no_timed_readings(dataset.test.id, specification.parameter))
    return DriftReadings(
        dataset, series, specification.end_of_life, cells, from_h=specification.entry.ignore_before_h
    )


def _note_other_temperatures(context: Context, name: str, drift: DriftReadings) -> None:
    if not drift.has_other_temperatures:
        return
    context.assume(assumptions.readings_at_one_temperature(name, drift.dataset.test.id, drift.measured_at_c))
    serials = drift.passed_at_other_temperatures()
    if serials:
        context.warn(
            "end_of_life_at_other_temperature",
            warnings.end_of_life_at_other_temperature(name, sorted(serials)),
        )
