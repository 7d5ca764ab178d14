"""An outline as YAML: a TODO for each question, and beside each proposal the cell that it came from."""

import json
import re
from collections.abc import Iterator

from qualify.read.drafts.answers import Origin, Proposal, Question
from qualify.read.drafts.outline import SHARED_KEY, Node, Noted, Outline, Shared
from qualify.read.drafts.template import indented
from qualify.read.formats.sheet import column_letters, position_of_letters

_PLAIN = re.compile(r"(?:[^\W_]|-(?=\d))(?:[\w°%()./+ -]*[\w%)])?")
_CELL = re.compile(
    r'(?:sheet )?(?P<name>"(?:[^"\\]|\\.)*"), '
    r"(?:cell (?P<letters>[A-Z]{1,3})(?P<row>\d{1,9})|line (?P<line>\d{1,9}))"
)
_KEYWORDS = {"true", "false", "null", "yes", "no", "on", "off"}
_LONGEST_QUOTE = 60
_MOST_CLUES = 3
_AFTER_A_BLANK_LINE = ("device", "tests", "use", "wear_out")


def quoted(text: str) -> str:
    """A JSON string is a YAML string too, and no text of the user's can break out of it."""
    in_json = json.dumps(text, ensure_ascii=False)
    return "".join(each if each.isprintable() else f"\\U{ord(each):08x}" for each in in_json)


def scalar_text(value: str | int) -> str:
    if isinstance(value, int):
        return str(value)
    looks_like_a_number = not re.search(r"[^\d.eE+_-]", value)
    if _PLAIN.fullmatch(value) and value.lower() not in _KEYWORDS and not looks_like_a_number:
        return value
    return quoted(value)


def place_of(origin: Origin) -> str:
    if origin.row is None and origin.column is None:
        if origin.sheet:
            return f"the name of sheet {quoted(origin.sheet)}"
        return f"the name of {quoted(origin.file)}"
    whole = f"sheet {quoted(origin.sheet)}" if origin.sheet else quoted(origin.file)
    if origin.row is None:
        return whole
    if origin.sheet:
        return f"{whole}, cell {column_letters(origin.column or 0)}{origin.row}"
    return f"{whole}, line {origin.row}"


def origin_at(place: str) -> Origin | None:
    """The inverse of `place_of`, for a cell or a line. The origin has no text."""
    found = _CELL.fullmatch(place)
    if found is None:
        return None
    try:
        name = json.loads(found["name"])
    except ValueError:  # it has a character that cannot be printed
        return None
    if found["line"]:
        return Origin(text="", file=name, row=int(found["line"]))
    return Origin(
        text="", file="", sheet=name, row=int(found["row"]), column=position_of_letters(found["letters"])
    )


def _clue(origin: Origin) -> str:
    if origin.row is None and origin.column is None:
        return place_of(origin)
    return f"{place_of(origin)}: {quoted(origin.text[:_LONGEST_QUOTE])}"


def _comment_on(question: Question) -> str:
    sentences = []
    if question.choices:
        *first, last = question.choices
        sentences.append(f"{', '.join(first)} or {last}")
    if question.hint:
        sentences.append(question.hint)
    if question.clues:
        sentences.append("See " + "; ".join(map(_clue, question.clues[:_MOST_CLUES])))
    return ". ".join(sentences)


def _with_comment(line: str, comment: str) -> str:
    if not comment:
        return line
    return f"{line}  # {comment}"


class _Writer:
    def __init__(self) -> None:
        self._written: set[Shared] = set()

    def _shared(self, shared: Shared) -> Iterator[str]:
        if shared in self._written:
            yield f"{SHARED_KEY}: *{shared.name}  # as above. Where this one differs, write its own key below"
            return
        self._written.add(shared)
        yield f"{SHARED_KEY}: &{shared.name}  # fill these in once: they hold for each *{shared.name} too"
        yield from indented(self.mapping(shared.keys))

    def _item(self, item: Node) -> Iterator[str]:
        if not isinstance(item, dict):
            yield from self._entry("-", item)
            return
        first, *others = self.mapping(item)
        yield f"- {first}"
        yield from indented(others)

    def _entry(self, start: str, node: Node) -> Iterator[str]:
        if isinstance(node, Shared):
            yield from self._shared(node)
        elif isinstance(node, Noted):
            first, *others = self._entry(start, node.value)
            yield _with_comment(first, node.note)
            yield from others
        elif isinstance(node, Question):
            yield _with_comment(f"{start} TODO", _comment_on(node))
        elif isinstance(node, Proposal):
            yield _with_comment(f"{start} {scalar_text(node.value)}", f"from {place_of(node.origin)}")
        elif isinstance(node, dict):
            yield start
            yield from indented(self.mapping(node))
        elif isinstance(node, list):
            yield start
            for item in node:
                yield from indented(self._item(item))
        else:
            yield f"{start} {scalar_text(node)}"

    def mapping(self, outline: Outline) -> Iterator[str]:
        for key, node in outline.items():
            yield from self._entry(f"{scalar_text(key)}:", node)


def yaml_lines(outline: Outline) -> Iterator[str]:
    writer = _Writer()
    for key, node in outline.items():
        if key in _AFTER_A_BLANK_LINE:
            yield ""
        yield from writer.mapping({key: node})
