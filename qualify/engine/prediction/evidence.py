"""Gathering the data of one wear-out mechanism."""

from dataclasses import dataclass, field

import numpy as np

from qualify.engine.context import Context
from qualify.engine.prediction.lives import Lives, table_lives
from qualify.engine.prediction.paths import Drift, Extrapolation, Path
from qualify.engine.prediction.stresses import Acceleration, LackingError
from qualify.engine.trial import Trial
from qualify.errors import listed
from qualify.schema.analysis import EndOfLife, WearOut
from qualify.schema.stress import Stress
from qualify.stats.arrays import Floats, Ints
from qualify.stats.life import NotEstimableError

_MECHANISM_OF_PARAMETER = {"fibre_power": "fibre_stability", "dark_current": "dark_current"}


@dataclass(frozen=True)
class Subject:
    """A wear-out entry with its defaults filled in."""

    asked: WearOut
    mechanism: str
    trials: list[Trial]
    """Those that hold lives, or readings of the parameter."""
    parameter: str | None
    end_of_life: EndOfLife | None


def subject_of(context: Context, asked: WearOut, trials: list[Trial]) -> Subject:
    own_kind = "dark_current" if context.dossier.device.kind == "photodiode" else "laser"
    mechanism = asked.mechanism or _MECHANISM_OF_PARAMETER.get(asked.parameter or "", own_kind)
    chosen = [
        trial
        for trial in trials
        if not asked.reported
        and (
            trial.test.kind in ("life", "accelerated")
            if asked.tests is None
            else trial.test.id in asked.tests
        )
    ]
    parameter, end_of_life = asked.parameter, asked.end_of_life
    for default in context.ruleset.defaults if end_of_life is None or parameter is None else ():
        fits = (
            default.mechanism in (None, mechanism)
            and default.parameter
            and parameter in (None, default.parameter)
        )
        if fits and any(trial.series(str(default.parameter)) for trial in chosen):
            parameter, end_of_life = default.parameter, end_of_life or default.end_of_life
            if end_of_life:
                way, size = end_of_life.limit
                context.assume(
                    f"{asked.name}: life ends at {parameter} {way} {size} ({default.source.clause})."
                )
                break
    if asked.tests is None:
        chosen = [
            each
            for each in chosen
            if each.lifetimes or (each.series(parameter) if parameter else each.readings)
        ]
    return Subject(asked, mechanism, chosen, parameter, end_of_life)


@dataclass
class Evidence:
    cells: list[Stress] = field(default_factory=list)
    tables: list[tuple[Trial, Ints, Lives]] = field(default_factory=list)
    drifts: list[Drift] = field(default_factory=list)

    @staticmethod
    def rates(acceleration: Acceleration, trial: Trial, cells: Ints) -> Floats:
        """Return how fast each step of a test ages a unit, relative to the first."""
        shifts = acceleration.cell_shifts()[cells] if trial.test.steps else np.zeros(1)
        return np.asarray(np.exp(shifts[0] - shifts))

    def lives(self, acceleration: Acceleration, path: Path) -> tuple[Lives, list[Extrapolation]]:
        found = [
            each.extrapolate(path, self.rates(acceleration, each.trial, each.cells)) for each in self.drifts
        ]
        parts = [
            lives.exposed(trial, self.rates(acceleration, trial, cells))
            for trial, cells, lives in self.tables
        ]
        lives = Lives.joined([*parts, *(each.lives for each in found)]).with_survivors_censored()
        return lives.take(lives.known_h > 0), found


def _stresses(context: Context, trial: Trial) -> list[Stress]:
    stresses, use = trial.cells[0], context.dossier.use
    if all(stress.temperature_c is not None for stress in stresses):
        return stresses
    if trial.test.kind == "field" and len(stresses) == 1 and use and len(use.parts) == 1:
        context.assume(f"Test {trial.test.id} ran at the use conditions.")
        return [use.parts[0][1]]
    raise LackingError(f"test {trial.test.id} has no temperature")


def evidence_of(context: Context, subject: Subject) -> Evidence:
    evidence, numbers = Evidence(), dict[tuple[object, ...], int]()

    def number(stress: Stress) -> int:
        key = tuple(getattr(stress, name) for name in Stress.model_fields)
        if key not in numbers:
            numbers[key] = len(evidence.cells)
            evidence.cells.append(stress)
        return numbers[key]

    if reported := subject.asked.reported:
        number(reported.stress)
    elif not subject.trials:
        what = f"readings of {subject.parameter}" if subject.parameter else "readings"
        raise LackingError(f"no life or accelerated test has lifetimes or {what}")
    for trial in subject.trials:
        cells = np.array([number(stress) for stress in _stresses(context, trial)])
        if trial.lifetimes:
            evidence.tables.append((trial, cells, table_lives(trial, cells)))
            continue
        if subject.parameter is None or subject.end_of_life is None:
            raise LackingError("readings need a parameter and an end_of_life")
        if not (series := trial.series(subject.parameter)) or (
            trial.readings and trial.readings.clock != "h"
        ):
            raise NotEstimableError(
                f"test {trial.test.id} has no readings of {subject.parameter} against time"
            )
        each = Drift(trial, series, subject.end_of_life, cells, (subject.asked.ignore_before_h, np.inf))
        if each.has_other_temperatures:
            context.assume(
                f"{subject.asked.name}: test {trial.test.id} is extrapolated from its readings at "
                f"{each.measured_at_c:g} °C."
            )
            if passed := each.passed_elsewhere():
                context.warn(
                    "end_of_life_at_other_temperature",
                    f"{subject.asked.name}: these units pass the end of life at another temperature, "
                    f"which the fit does not see: {listed(sorted(passed))}.",
                )
        evidence.drifts.append(each)
    return evidence
