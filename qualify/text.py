"""Keeping other people's text from acting on a terminal, an XML file or a page."""

import unicodedata


def visible(text: str) -> str:
    """Return text with each control or direction-changing character as a code, so that none can act."""
    if text.isprintable():
        return text
    return "".join(
        " "
        if character.isspace() and character != "\n"
        else f"[U+{ord(character):04X}]"
        if unicodedata.category(character)[0] == "C" and character != "\n"
        else character
        for character in text
    )
