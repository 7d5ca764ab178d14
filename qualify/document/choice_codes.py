"""Which of a result's remarks are the supplier's choices."""

from qualify.schema.result.result import Result

OVERLAY_MAKES_IT_PASS = "overlay_makes_it_pass"
CHOICES = (
    OVERLAY_MAKES_IT_PASS,
    "superseded_revision",
    "own_ruleset",
    "own_accept_number",
    "other_parts_data",
    "sheet_not_read",
    "column_ignored",
    "controls_doubtful",
    "end_of_life_looser",
    "stated_value_rejected",
    "borrowed_default",
    "negative_acceleration",
    "implausible_spread",
    "spread_carries_the_pass",
    "late_readings_only",
    "unmeasured_path",
    "implausible_activation_energy",
    "unmeasured_activation_energy",
    "unmeasured_exponent",
)
"""Warnings of something that the supplier chose, and that could turn the verdict; the gravest first."""


def choice_codes(result: Result) -> list[str]:
    """Return a word for each kind of choice that a verdict may rest on, the gravest first."""
    warned = {each.code for each in result.warnings}
    codes = [code for code in CHOICES if code in warned]
    if any(each.loosens for each in result.ruleset.departures):
        codes.append("looser_overlay")
    if any(each.status == "waived" for each in result.findings):
        codes.append("waivers")
    if result.exclusions:
        codes.append("exclusions")
    return codes
