"""What several corrections share."""

from collections.abc import Callable

from qualify.signing.earlier.correction import Recomputed

HELD = ("findings", "requirements.status", "claims.status")
"""What a new finding of the account touches: itself, and the passes that it takes away. No figure."""
JUDGEMENTS = (
    *HELD,
    "requirements.estimate",
    "requirements.judged_value",
    "requirements.more_device_hours",
    "claims.recomputed",
    "claims.device_hours_needed",
)
"""The same, with the figures that requirements and claims are judged on."""
FROM_THE_DATA = (
    "findings",
    "requirements",
    "claims",
    "tests",
    "files.tables",
    "wear_out",
    "random",
    "failure_rates",
    "service_life",
)
"""What a correction touches that reads a table otherwise."""


def has_finding(rule: str) -> Callable[[Recomputed], bool]:
    """Return a test of whether the dossier now gives a finding of this rule that its report lacks."""

    def applies(recomputed: Recomputed) -> bool:
        if recomputed.today is None:
            return False
        reported = {(each.rule, each.test, each.parameter) for each in recomputed.reported.findings}
        today = {(each.rule, each.test, each.parameter) for each in recomputed.today.result.findings}
        return any(found_rule == rule for found_rule, _, _ in today - reported)

    return applies
