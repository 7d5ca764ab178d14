"""What has been judged, once the account is settled."""

from dataclasses import dataclass

from qualify.engine.checks.findings import ProvisionalFinding
from qualify.schema.result.prediction import ClaimResult, RequirementResult
from qualify.schema.result.result import Finding


@dataclass(frozen=True, kw_only=True)
class Judgements:
    """All that the verdict follows from."""

    findings: list[Finding]
    requirements: list[RequirementResult]
    claims: list[ClaimResult]
    provisional: list[ProvisionalFinding]
    """Each of `findings` before any waiver or hold."""
