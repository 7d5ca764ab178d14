"""The one exception that users meet, and helpers for its messages."""

from collections.abc import Iterable
from difflib import get_close_matches

# difflib's likeness, from 0 to 1: close enough for a slip of the keys, and seldom for another word.
_LEAST_LIKENESS = 0.7
# More would bury the message.
_MOST_CHOICES_SHOWN = 30


class InputError(ValueError):
    """Bad input or usage. The message names the place and the fix."""


class OptionError(InputError):
    """Bad input that the command line words in its own way, naming a flag or a command."""

    def __init__(self, message: str, *, with_flags: str = "") -> None:
        super().__init__(message)
        self.with_flags = with_flags or message


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest known word, or else all of them."""
    names = sorted(known)
    if not names:
        return "Remove it."
    nearest = get_close_matches(word.lower(), names, n=1, cutoff=_LEAST_LIKENESS)
    if nearest:
        return f'Did you mean "{nearest[0]}"?'
    return f"Use one of: {listed(names, most=_MOST_CHOICES_SHOWN)}."


def listed(names: Iterable[str], most: int = 8) -> str:
    """Join names with commas, cutting a long list short."""
    names = list(names)
    shown = ", ".join(names[:most])
    if len(names) > most:
        return f"{shown} and {len(names) - most:,} more"
    return shown
