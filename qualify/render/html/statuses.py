"""How a status word looks. Its symbol and its colour only repeat what the word says."""

from typing import NamedTuple


class Look(NamedTuple):
    tone: str
    """Ends the name of a class."""
    symbol: str


STATUSES = {
    "PASS": Look("good", "✓"),
    "pass": Look("quiet", "✓"),
    "supported": Look("quiet", "✓"),
    "FAIL": Look("bad", "✕"),
    "UNSUPPORTED": Look("bad", "✕"),
    "INCOMPLETE": Look("open", "!"),
    "NOT EVALUATED": Look("open", "!"),
    "INFORMATIVE": Look("note", "–"),
    "WAIVED": Look("plain", "–"),
    "PARTLY WAIVED": Look("plain", "–"),
}
