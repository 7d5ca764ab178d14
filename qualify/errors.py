"""The one exception that users meet, and helpers for its messages."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input or usage. The message names the place and the mend."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest known word, or else all of them."""
    names = sorted(known)
    if nearest := get_close_matches(word.lower(), names, n=1, cutoff=0.7):
        return f'Did you mean "{nearest[0]}"?'
    return f"Use one of: {listed(names, most=30)}." if names else "Remove it."


def listed(names: Iterable[str], most: int = 8) -> str:
    """Join names with commas, cutting a long list short."""
    names = list(names)
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
