"""When a value that flatters holds the verdict."""

from collections.abc import Sequence

from qualify.engine.account.ledger import Account
from qualify.engine.checks.fixes import Fix
from qualify.schema.dossier.prediction import Metric

LEAST_FLATTERY = 1.05
"""A value counts as flattering from this factor on a life or a rate.

Rounding an energy to 0.01 eV moves a life by as much, between 125 and 25 °C. Without such a floor, a large
or noise-free sample would reject every rounded value.
"""


def warn_and_hold(
    account: Account,
    code: str,
    note: str,
    figures: Sequence[Metric],
    parameter: str | None = None,
    *,
    is_waivable: bool = False,
    fixes: Sequence[Fix] = (),
) -> None:
    """Warn, and hold the figures if a pass would rest on them or stand beside them."""
    account.context.warn(code, note)
    if could_carry_a_pass(account, figures):
        account.hold(
            "stated-values",
            None,
            note,
            figures=figures,
            parameter=parameter,
            is_waivable=is_waivable,
            fixes=fixes,
        )


def could_carry_a_pass(account: Account, figures: Sequence[Metric]) -> bool:
    prediction = account.prediction
    judged: list[tuple[Metric, str]] = [(each.metric, each.status) for each in prediction.requirements]
    judged += [(each.metric, each.status) for each in prediction.claims]
    met = {metric for metric, status in judged if status in ("pass", "supported")}
    if met.intersection(figures):
        return True
    if any(status in ("fail", "unsupported") for _, status in judged):
        return False
    return bool(met) or account.context.scope != ["prediction"]
