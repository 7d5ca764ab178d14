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


def with_change_noted(contents: Contents, place: Place, *, old_text: str) -> bytes:
    """Return the file with no comment that credits a cell with a value that it did not give."""
    found = _comment_after(contents, place)
    proposal = found and _PROPOSAL.match(found["text"])
    if not found or not proposal:
        return contents.dossier.content
    start = found.start("text")
    if proposal["was"] == quoted(contents.text_at(*place)):
        return contents.source.spliced(start, start + proposal.end("was") + 1, "").content
    if proposal["was"] or old_text == contents.text_at(*place):
        return contents.dossier.content
    return contents.source.spliced(start, start, f"changed, was {quoted(old_text)} ").content
