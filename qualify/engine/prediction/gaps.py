"""What the dossier must add before there can be a prediction."""

from dataclasses import dataclass, field
from typing import Literal

from qualify.engine.checks.fixes import Fix, in_dossier
from qualify.stats.errors import NotEstimableError
from qualify.wording.prediction import reasons


@dataclass(frozen=True)
class Gap:
    """Something that is left out. It becomes a finding, which holds the verdict at `incomplete`."""

    reason: str
    rule: Literal["use", "stress"] = "stress"
    """The finding's rule, which a waiver names: `use` if the use conditions may be at fault."""
    fixes: tuple[Fix, ...] = field(kw_only=True, compare=False)


NO_USE_CONDITIONS = Gap(reasons.NO_USE_CONDITIONS, rule="use", fixes=(in_dossier("use", "temperature"),))


class MissingInputError(NotEstimableError):
    """The fault is in the dossier. A plain NotEstimableError says that the data are too thin."""

    def __init__(self, gap: Gap) -> None:
        super().__init__(gap.reason)
        self.gap = gap
