"""Which figures the verdict turns on."""

from qualify.engine.account.ledger import RANDOM_FIGURES, Account


def is_random_rate_judged(account: Account) -> bool:
    """Return whether a random or total rate is required or claimed."""
    dossier = account.context.dossier
    return any(each.metric in RANDOM_FIGURES for each in (*dossier.requirements, *dossier.claims))
