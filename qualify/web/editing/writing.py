"""New values as YAML text."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from qualify.read.drafts.yaml_text import quoted, scalar_text

_KEYWORDS = {None: "null", True: "true", False: "false"}
# Other programs read these as numbers.
_OTHER_BASE = re.compile(r"-?0[xob]", re.IGNORECASE)
_AFTER_A_DASH = "  "


def is_one_line(value: Any) -> bool:
    """Return whether a value is best written beside its key."""
    if isinstance(value, list):
        return not any(isinstance(item, dict | list) for item in value)
    return not (isinstance(value, dict) and value)


@dataclass(frozen=True)
class Writer:
    can_hold: Callable[[str], bool]
    """Whether the file's encoding has a character."""
    indent: int
    """Of a mapping below its key."""
    dash_indent: int
    """Of a list below its key."""

    def _text(self, text: str, quote: str) -> str:
        is_writable = text.isprintable() and all(map(self.can_hold, text))
        if is_writable and quote == "'":
            return "'" + text.replace("'", "''") + "'"
        if is_writable and quote != '"' and not _OTHER_BASE.match(text):
            return scalar_text(text)
        return "".join(map(self._escaped, quoted(text)))

    def _escaped(self, character: str) -> str:
        # The reader would join an accent to the last letter of an escape such as \n.
        if self.can_hold(character) and not unicodedata.combining(character):
            return character
        return f"\\U{ord(character):08x}"

    def inline(self, value: Any, quote: str = "") -> str:
        """Return a value on one line. Text keeps the `quote` of the text that it replaces."""
        if isinstance(value, dict):
            return "{" + ", ".join(self.inline_entry(key, each) for key, each in value.items()) + "}"
        if isinstance(value, list):
            return "[" + ", ".join(map(self.inline, value)) + "]"
        if isinstance(value, str):
            return self._text(value, quote)
        if value is None or isinstance(value, bool):
            return _KEYWORDS[value]
        return str(value)

    def inline_entry(self, key: str, value: Any) -> str:
        return f"{self.inline(key)}: {self.inline(value)}"

    def below_key(self, value: Any) -> list[str]:
        """Return the lines of a list or mapping, indented from its key."""
        if isinstance(value, list):
            return [" " * self.dash_indent + line for item in value for line in self.item(item)]
        return [" " * self.indent + line for key, each in value.items() for line in self.entry(key, each)]

    def entry(self, key: str, value: Any) -> list[str]:
        if is_one_line(value):
            return [self.inline_entry(key, value)]
        return [f"{self.inline(key)}:", *self.below_key(value)]

    def item(self, value: Any) -> list[str]:
        if not (isinstance(value, dict) and value):
            return [f"- {self.inline(value)}"]
        first, *others = (line for key, each in value.items() for line in self.entry(key, each))
        return [f"- {first}", *(_AFTER_A_DASH + line for line in others)]
