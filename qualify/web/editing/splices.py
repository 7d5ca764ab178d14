"""Replacing, adding and removing one written value. Nothing here looks at what aliases repeat."""

import re
from typing import Any

from qualify.web.editing.source import Node, Source
from qualify.web.editing.writing import Writer, is_one_line

_USUAL_INDENT = 2
_QUOTED = r'"(?:[^"\\]|\\.)*"'
# As a draft writes it, with nothing of the user's in the same comment.
_ORIGIN_COMMENT = re.compile(
    rf" +# from (?:the name of )?(?:sheet )?{_QUOTED}(?:, cell [A-Z]+\d+|, line \d+)?(?= +#| *$)"
)
_SPACE_AND_COMMENTS = r"(?:\s|#[^\r\n]*)*+"
_COMMA = re.compile(_SPACE_AND_COMMENTS + ",")
_DASH = re.compile(_SPACE_AND_COMMENTS + "-")
_COLON = re.compile(_SPACE_AND_COMMENTS + ":")
_ANCHOR = re.compile(r"&[\w-]+")
_SPACES = re.compile(" *")
_COMMENT_LINE = re.compile(r"[\r\n]+( *)#[^\r\n]*")


def _after(pattern: re.Pattern[str], source: Source, offset: int) -> int:
    """Return where the pattern ends if it stands at `offset`, or else `offset`."""
    if match := pattern.match(source.spaced, offset):
        return match.end()
    return offset


def _entry_start(source: Source, node: Node) -> int:
    """Return where a value's key or dash stands."""
    if node.key:
        return node.key.start
    parent = node.parent
    if parent is None or not parent.is_block:
        return node.start
    if node.name == 0:
        return _after(_DASH, source, _after(_ANCHOR, source, parent.start)) - 1
    return _after(_DASH, source, parent.children[int(node.name) - 1].end) - 1


def _entry_column(source: Source, node: Node) -> int:
    return source.column(_entry_start(source, node))


def _indent_of(source: Source, kind: str) -> int:
    for node in source.root.descendants():
        if node.kind == kind and node.is_block and node.key:
            return _entry_column(source, node.children[0]) - _entry_column(source, node)
    return _USUAL_INDENT


def _writer(source: Source) -> Writer:
    return Writer(
        source.can_hold, indent=_indent_of(source, "mapping"), dash_indent=_indent_of(source, "list")
    )


def _as_lines(lines: list[str], column: int) -> str:
    return "".join("\n" + " " * column + line for line in lines)


def _without_origin_comment(source: Source, offset: int) -> Source:
    comment = _ORIGIN_COMMENT.match(source.spaced, offset, source.line_end(offset))
    if comment is None:
        return source
    return source.spliced(comment.start(), comment.end(), "")


def _emptied(source: Source, node: Node) -> tuple[Source, int]:
    """Take a value out, and return where a new one goes. A comment beside its key stays."""
    if not node.is_block:
        source = _without_origin_comment(source, node.end)
        return source.spliced(node.start, node.end, ""), node.start
    first = _entry_start(source, node.children[0])
    owner = _entry_start(source, node)
    if source.line_start(first) == source.line_start(owner):
        return source.spliced(node.start, source.line_end(node.end), ""), node.start
    place = owner + 1
    if node.key:
        place = _after(_COLON, source, node.key.end)
    anchor_end = place
    if node.anchor and node.start < source.line_end(owner):
        anchor_end = _after(_ANCHOR, source, node.start)
    source = source.spliced(source.end_of_line_before(first), source.line_end(node.end), "")
    return source.spliced(place, anchor_end, ""), place


def replaced(source: Source, node: Node, value: Any, anchor: str | None = None) -> Source:
    writer = _writer(source)
    column = _entry_column(source, node)
    is_beside_key = node.key and node.parent and node.parent.is_block
    was_in_brackets = node.children and not node.is_block
    source, place = _emptied(source, node)
    words = []
    if anchor:
        words.append(f"&{anchor}")
    if is_beside_key and not was_in_brackets and not is_one_line(value):
        line_end = source.line_end(place)
        source = source.spliced(line_end, line_end, _as_lines(writer.below_key(value), column))
    else:
        words.append(writer.inline(value, node.quote))
    if not words:
        return source.spliced(len(source.spaced[:place].rstrip(" ")), place, "")
    if source.spaced[place - 1] in ":-":
        words.insert(0, "")
    return source.spliced(place, place, " ".join(words))


def without_anchor(source: Source, node: Node) -> Source:
    end = _after(_ANCHOR, source, node.start)
    if source.spaced[node.start - 1] == " ":
        return source.spliced(node.start - 1, end, "")
    return source.spliced(node.start, _after(_SPACES, source, end), "")


def _end_with_comments(source: Source, node: Node) -> int:
    """Return the end of a value's last line, or of the comments that are indented below it."""
    end = source.line_end(node.end)
    column = _entry_column(source, node)
    while (comment := _COMMENT_LINE.match(source.spaced, end)) and len(comment.group(1)) > column:
        end = comment.end()
    return end


def added(source: Source, parent: Node, name: str | int, value: Any) -> Source:
    """Add a key to a mapping, or an item to a list, at its end."""
    if not parent.children:
        if isinstance(name, int):
            return replaced(source, parent, [value], parent.anchor)
        return replaced(source, parent, {name: value}, parent.anchor)
    writer = _writer(source)
    last = parent.children[-1]
    if not parent.is_block:
        return _added_in_brackets(source, last, name, value)
    if isinstance(name, str):
        lines = writer.entry(name, value)
    elif last.children and not last.is_block:
        lines = [f"- {writer.inline(value)}"]
    else:
        lines = writer.item(value)
    end = _end_with_comments(source, last)
    return source.spliced(end, end, _as_lines(lines, _entry_column(source, last)))


def _added_in_brackets(source: Source, last: Node, name: str | int, value: Any) -> Source:
    writer = _writer(source)
    new = writer.inline(value)
    if isinstance(name, str):
        new = writer.inline_entry(name, value)
    start = _entry_start(source, last)
    has_own_line = not source.spaced[source.line_start(start) : start].strip()
    line_end = source.line_end(last.end)
    rest_of_line = source.spaced[last.end : line_end].partition("#")[0].strip()
    if not has_own_line or rest_of_line not in ("", ","):
        return source.spliced(last.end, last.end, f", {new}")
    source = source.spliced(line_end, line_end, _as_lines([new + rest_of_line], source.column(start)))
    if rest_of_line:
        return source
    return source.spliced(last.end, last.end, ",")


def _without_lines(source: Source, start: int, end: int) -> Source:
    if source.line_start(start) > 0:
        return source.spliced(source.end_of_line_before(start), source.line_end(end), "")
    following = source.text[source.line_end(end) :].lstrip("\r").removeprefix("\n")
    return source.spliced(0, len(source.text) - len(following), "")


def _removed_from_brackets(source: Source, node: Node, siblings: list[Node]) -> Source:
    start = _entry_start(source, node)
    end = _after(_COMMA, source, node.end)
    before = source.spaced[source.line_start(start) : start]
    after = source.spaced[end : source.line_end(end)].partition("#")[0]
    if not before.strip() and not after.strip():
        return _without_lines(source, start, end)
    if node is not siblings[-1] and after.strip():
        return source.spliced(start, _after(_SPACES, source, end), "")
    if node is not siblings[-1]:
        return source.spliced(start - len(before) + len(before.rstrip()), end, "")
    previous_end = siblings[-2].end
    if "#" in source.text[previous_end:start]:
        return source.spliced(start, end, "")
    return source.spliced(previous_end, node.end, "")


def removed(source: Source, node: Node) -> Source:
    """Remove a key or an item, with the comments on its lines."""
    parent = node.parent
    assert parent is not None
    if len(parent.children) == 1:
        empty: dict[str, Any] = {"list": [], "mapping": {}}
        return replaced(source, parent, empty[parent.kind], parent.anchor)
    if not parent.is_block:
        return _removed_from_brackets(source, node, parent.children)
    start = _entry_start(source, node)
    before = source.spaced[source.line_start(start) : start]
    if not before.strip():
        return _without_lines(source, start, node.end)
    # It shares its line with its parent's dash, which moves down to the next key.
    following = _entry_start(source, parent.children[1])
    source = source.spliced(source.line_start(following), following, before)
    return _without_lines(source, start, node.end)


def as_list(source: Source, node: Node) -> Source:
    """Make a value that stands beside a key the one item of a list."""
    writer = _writer(source)
    if node.kind == "mapping" and not node.is_block:
        return source.spliced(node.end, node.end, "]").spliced(node.start, node.start, "[")
    if not node.is_block:
        return source.spliced(node.start, node.end, writer.inline([node.value]))
    first = _entry_start(source, node.children[0])
    column = source.column(first)
    line_starts = [match.end() for match in re.finditer(r"[\r\n]+", source.text[first : node.end])]
    for line_start in reversed(line_starts):
        source = source.spliced(first + line_start, first + line_start, "  ")
    return source.spliced(first - column, first, " " * column + "- ")
