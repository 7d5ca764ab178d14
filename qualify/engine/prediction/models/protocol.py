"""What a life model must do. The rest of the engine and the plots know models only through this module.

A model is one module with two classes, and a line in `LIFE_MODELS`:

    a LifeModel   `for_entry` says whether a `wear_out` entry is meant for it, or `for_evidence` if that
                  depends on the data; `fit` fits it
    a LifeFit     holds the lives in use; `method` and `summary` say how they were found, and from what

Every other method has a default. From the fit, the engine works out the percentiles, failure rates, variants
and requirements, and the document draws the plots.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from qualify.engine.context import Context
from qualify.engine.evidence.dataset import Dataset
from qualify.engine.prediction.acceleration.equation import Acceleration
from qualify.engine.prediction.drift.unit_paths import PathFamily
from qualify.engine.prediction.evidence import Evidence, evidence_of
from qualify.engine.prediction.lives import Lives
from qualify.engine.prediction.residuals import Residuals
from qualify.engine.prediction.specification import Specification, distribution_of, specification_of
from qualify.schema.dossier.prediction import DistributionName, WearOut
from qualify.schema.result.prediction import Cell, StepCheck, UnitLife
from qualify.schema.result.result import Notice
from qualify.stats.arrays import Ints
from qualify.stats.life.distributions import Distribution
from qualify.stats.life.population import Population
from qualify.stats.life.sample import Sample
from qualify.wording.prediction import notes


@dataclass(frozen=True, kw_only=True)
class FitRequest:
    """One fit to make. A model gets several: for each candidate acceleration, and for each variant."""

    specification: Specification
    evidence: Evidence
    acceleration: Acceleration
    """The model must give values to its fitted terms, or refuse."""
    distribution: Distribution
    with_limits: bool
    """False for a variant, of which only the estimates are shown."""


@dataclass(frozen=True, kw_only=True)
class DataSummary:
    """What the Result says of the data behind a fit. The fields are those of `WearOutResult`."""

    sample_size: int | None = None
    path: str | None = None
    path_exponent: float | None = None
    path_bic: dict[str, float] = field(default_factory=dict)
    interaction_p_value: float | None = None
    r_squared: float | None = None
    extrapolation_in_time: float | None = None
    cells: list[Cell] = field(default_factory=list)
    step_checks: list[StepCheck] = field(default_factory=list)
    units: list[UnitLife] = field(default_factory=list)


@dataclass(frozen=True)
class LivesInUse:
    """The lives behind a fit, translated to the use conditions."""

    sample: Sample
    """Log lives."""
    cell: Ints
    """The cell that each row ran in, or `SEVERAL_CELLS`."""
    rows: Lives | None = None
    """Says which unit each row is, so that a plot can name it."""


SEVERAL_CELLS = -1


@dataclass(frozen=True, kw_only=True)
class PathLivesInUse:
    """What one drift path gives. The other fields are those of `PathResult`."""

    law: str
    exponent: float | None
    from_h: float | None
    fits: bool
    population: Population


@dataclass(frozen=True, kw_only=True)
class Goal:
    """What a requirement or a claim asks the data to show."""

    age_h: float
    fraction: float | None
    """The most that may have worn out by that age; None for a rate."""
    confidence: float


@dataclass(frozen=True, kw_only=True)
class LifeFit(ABC):
    """A fitted model. Each model has its own subclass, with the workings that only it needs."""

    request: FitRequest
    acceleration: Acceleration
    """With the fitted values."""
    population: Population
    """The lives in use. The columns of its draws are the location, then each fitted term.

    Limits that are no quantiles of draws, such as a bound with no estimate, come from a subclass of
    `Population`. It must hold no draws; the life of several mechanisms then comes from its `average_fit`.
    With no estimate, its `hazards_fit` gives the limits, so that the peak rate is sought where they peak.
    """

    @abstractmethod
    def method(self) -> str:
        """Return how the figures and their limits were reached, in words."""

    @abstractmethod
    def summary(self) -> DataSummary: ...

    def log_likelihood(self) -> float | None:
        return None

    def assumptions(self) -> list[str]:
        """Return what the model takes on trust, besides the values of the acceleration."""
        return []

    def fitted_sigma(self) -> float | None:
        """Return the sigma that the data show, if the entry states a spread and they can fit one."""
        return None

    def sigma_that_rejects_the_stated(self) -> float | None:
        """Return the sigma that the data show, if the entry states a spread and they reject it."""
        return None

    def remedy(self, goal: Goal) -> str:
        """Return what would resolve a goal that a population with no estimate falls short of."""
        return notes.test_more(self.request.specification.name)

    def data_warnings(self) -> list[Notice]:
        """Return doubts about the units and the fit. The engine adds those about the acceleration."""
        return []

    def distribution_warnings(self, rivals: list["LifeFit"]) -> list[Notice]:
        """Return doubts about the distribution; `rivals` are this model's fits of the other ones."""
        return []

    def underlying(self) -> "LifeFit":
        """Return the model's own fit that this one is built on. Stated values are checked against that."""
        return self

    def residuals(self) -> Residuals | None:
        """Return how far each unit lies from the fit. Without them, lots are not compared."""
        return None

    def lives_in_use(self) -> LivesInUse:
        """Return the points of the probability plot."""
        nothing = np.empty(0)
        sample = Sample(low=nothing, high=nothing, count=nothing, covariates=np.empty((0, 0)))
        return LivesInUse(sample, cell=np.empty(0, dtype=np.intp))

    def paths(self) -> list[PathLivesInUse]:
        """Return the dossier's path and then the others, if the limits hold for more than the first."""
        return []

    def path_families(self) -> list[PathFamily]:
        """Return the paths of the drift plots: first those behind the estimate, then any alternatives."""
        return []

    def log_medians_in_use(self) -> dict[int, float]:
        """Return the points of the Arrhenius plot: by cell, the log median in use that it gives alone."""
        return {}


class LifeModel(ABC):
    """One way to get from a `wear_out` entry to the lives in use."""

    @classmethod
    def for_entry(cls, entry: WearOut) -> Self | None:
        """Return the model if the entry is meant for it, whatever the data."""
        return None

    @classmethod
    def for_evidence(cls, entry: WearOut, evidence: Evidence) -> Self | None:
        """Return the model if it takes the entry with these data. It is asked once they are gathered."""
        return cls.for_entry(entry)

    @abstractmethod
    def fit(self, request: FitRequest) -> LifeFit:
        """Fit the model, or raise NotEstimableError with the reason.

        A model that takes over only on certain data returns another model's fit on the rest.
        """

    def specification(self, context: Context, entry: WearOut, datasets: list[Dataset]) -> Specification:
        return specification_of(context, entry, datasets)

    def distribution(self, context: Context, specification: Specification) -> DistributionName:
        return distribution_of(context, specification)

    def evidence(self, context: Context, specification: Specification) -> Evidence:
        return evidence_of(context, specification)
