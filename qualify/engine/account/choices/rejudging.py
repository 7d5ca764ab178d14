"""What has passed, judged again with another value in place of one that the supplier chose."""

from dataclasses import replace

from qualify.engine.account.judged import Passed, wear_out_passes
from qualify.engine.account.ledger import Account
from qualify.engine.context import Context
from qualify.engine.prediction.metrics import metric_value
from qualify.engine.prediction.models import model_for
from qualify.engine.prediction.wear_out import Mechanism, evaluate_mechanism
from qualify.schema.dossier.prediction import METRIC_UNITS, Claim, Requirement, WearOut


def refitted(account: Account, mechanism: Mechanism, entry: WearOut) -> Mechanism:
    assert account.prediction.reliability is not None
    unheard = Context(account.context.dossier, account.context.ruleset)  # it is not the reported fit
    specification = replace(mechanism.specification, entry=entry)
    return evaluate_mechanism(unheard, model_for(entry), specification, account.prediction.reliability.levels)


def passes_lost(account: Account, mechanism: Mechanism, other: Mechanism, *, by: float) -> list[Passed]:
    """Return those that would miss their bound with the `other` fit, or be worse by a factor."""
    mechanisms = [other if each is mechanism else each for each in account.prediction.mechanisms]
    passes = wear_out_passes(account)
    return [each for each in passes if not _holds(each, _value(account, mechanisms, each), by)]


def _holds(figure: Passed, other_value: float, factor: float) -> bool:
    """A claim may have passed within its tolerance, and so lie beyond its bound already."""
    if METRIC_UNITS[figure.metric] == "h":
        return other_value >= max(min(figure.bound, figure.value), figure.value / factor)
    return other_value <= max(figure.bound, figure.value) and other_value / factor <= figure.value


def _value(account: Account, mechanisms: list[Mechanism], figure: Passed) -> float:
    """Return what a requirement or claim would be judged on with these mechanisms."""
    prediction = account.prediction
    assert prediction.reliability is not None
    dossier = account.context.dossier
    entries: list[Requirement | Claim] = [*dossier.requirements, *dossier.claims]
    entry = entries[[*prediction.requirements, *prediction.claims].index(figure.judged)]
    reliability = replace(prediction.reliability, mechanisms=mechanisms)
    side = entry.unfavourable_side
    return metric_value(account.context, reliability, entry, side, figure.confidence_percent).judged
