"""Why something that was not read could turn the verdict."""

from collections.abc import Sequence
from dataclasses import dataclass

from qualify.engine.checks.fixes import Fix


@dataclass(frozen=True, kw_only=True)
class Concern:
    problem: str
    """The rest of a sentence about the column."""
    fix: str
    """What resolves it, short of ignoring the column."""
    rules: Sequence[str] = ()
    """Those whose finding on the test it could turn."""
    units: Sequence[str] = ()
    fixes: Sequence[Fix] = ()
    """The places that `fix` names, beside the column itself."""
    is_shown_if_ignored: bool = True
