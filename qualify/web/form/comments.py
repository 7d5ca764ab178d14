"""What the comment beside a value says. read/drafts/yaml_text.py writes those of a draft."""

import re
from dataclasses import dataclass

from qualify.read.drafts.yaml_text import quoted
from qualify.read.formats.yaml_tree import Place
from qualify.web.form.contents import Contents

_COMMENT = re.compile(r"[ \t]+#[ \t]*(?P<text>.*)")
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_ORIGIN = rf"(?:the name of )?(?:sheet )?{_QUOTED}(?:, (?:cell|line) \w+)?"
_PROPOSAL = re.compile(rf"(?:changed, was (?P<was>{_QUOTED}) )?from (?P<origin>{_ORIGIN})")
_CLUES = re.compile(rf"(?:^|\. )See (?P<clues>{_ORIGIN}.*)")
_CHOICES = re.compile(r"(?P<first>\w+(?:, \w+)*) or (?P<last>\w+)(?:\. |$)")
_MEASURED = re.compile(r"; the files have (?P<names>.*)")


@dataclass(frozen=True, kw_only=True)
class Comment:
    origin: str = ""
    """The cell that the value was taken from."""
    was: str = ""
    """What that cell gave, in quotes, if the value has been changed since."""
    clues: str = ""
    choices: tuple[str, ...] = ()
    measured: str = ""
    """The parameters that the files have."""
    note: str = ""
    """The rest."""


def _comment_after(contents: Contents, place: Place) -> re.Match[str] | None:
    node = contents.node_at(place)
    if node is None or node.kind != "scalar":
        return None
    source = contents.source
    return _COMMENT.match(source.text, node.end, source.line_end(node.end))


def comment_at(contents: Contents, place: Place) -> Comment:
    found = _comment_after(contents, place)
    if found is None:
        return Comment()
    text = found["text"].strip()
    if proposal := _PROPOSAL.match(text):
        return Comment(origin=proposal["origin"], was=proposal["was"] or "")
    if measured := _MEASURED.search(text):
        return Comment(measured=measured["names"])
    clues = ""
    if seen := _CLUES.search(text):
        clues = seen["clues"]
        text = text[: seen.start()]
    if listed := _CHOICES.match(text):
        choices = (*listed["first"].split(", "), listed["last"])
        return Comment(clues=clues, choices=choices, note=text[listed.end() :])
    return Comment(clues=clues, note=text)


def with_change_noted(old: Contents, new: Contents, place: Place) -> bytes:
    """Return the new file with a proposal that was changed marked so, and one that was put back unmarked.

    `editing` drops the comment that credits a cell, and the field would then leave the list of proposals.
    """
    before = comment_at(old, place)
    node = new.node_at(place)
    if not before.origin or node is None or new.text_at(*place) == old.text_at(*place):
        return new.dossier.content
    found = _comment_after(new, place)
    if found and before.was == quoted(new.text_at(*place)):
        start = found.start("text")
        return new.source.spliced(start, start + len(_changed_from(before.was)), "").content
    if comment_at(new, place).origin or node.kind != "scalar":
        return new.dossier.content
    comment = f"  # {_changed_from(quoted(old.text_at(*place)))}from {before.origin}"
    return new.source.spliced(node.end, node.end, comment).content


def _changed_from(quoted_value: str) -> str:
    return f"changed, was {quoted_value} "
