"""A YAML file's text as it was saved, and where each value stands in it."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, Self

import yaml

from qualify.read.formats.encoding import decode
from qualify.read.formats.yaml_tree import Place, parse_yaml
from qualify.web.editing.trees import plain

MERGE_KEY = "<<"
FILE_NAME = "The dossier"
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
# The mark of UTF-32 starts like that of UTF-16, so it comes first.
_CODECS_BY_MARK = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_CODECS_BY_SHOWN_NAME = {"GBK": "gb18030", "Shift-JIS": "cp932"}
_TRAILING_PADDING = "\x1a\0"
_WORD = re.compile(r"|~|-?\w+", re.ASCII)
_LINE_BREAK = re.compile(r"\r*\n|\r")


@dataclass(eq=False)
class Node:
    """A value as it is written. Offsets count characters."""

    kind: Literal["scalar", "list", "mapping", "alias"]
    start: int
    """Of its anchor, if it has one."""
    end: int
    """Of its last value, without the comments that follow."""
    is_block: bool = False
    """Whether it is a list or mapping that is written without brackets."""
    text: str = ""
    may_be_typed: bool = False
    """Whether it is one word without quotes, which may read as a number or a keyword."""
    quote: str = ""
    anchor: str | None = None
    target: "Node | None" = None
    """What an alias repeats."""
    parent: "Node | None" = None
    key: "Node | None" = None
    name: str | int = ""
    """Its key or index in its parent."""
    children: list["Node"] = field(default_factory=list)

    @property
    def resolved(self) -> "Node":
        return self.target or self

    @property
    def value(self) -> Any:
        """What it reads as."""
        if self.resolved.kind == "mapping":
            return {name: member.value for name, member in self.members().items()}
        if self.resolved.kind == "list":
            return [member.value for member in self.members().values()]
        if self.resolved.may_be_typed:
            return parse_yaml(f"word: {self.resolved.text}".encode(), FILE_NAME).data["word"]
        return self.resolved.text

    def own(self, name: str | int) -> "Node | None":
        return next((child for child in self.children if child.name == name), None)

    def members(self) -> dict[str | int, "Node"]:
        """Return the items or values that the reader finds here, with those that `<<` brings in."""
        members = {child.name: child for child in self.resolved.children}
        merge = members.pop(MERGE_KEY, None)
        if merge is None:
            return members
        bases = [merge]
        if merge.resolved.kind == "list":
            bases = merge.resolved.children
        for base in bases:
            members = base.members() | members
        return members

    def descendants(self) -> Iterator["Node"]:
        """Yield itself and all that is written inside it, in the order of the text."""
        yield self
        for child in self.children:
            yield from child.descendants()

    def ancestors(self) -> Iterator["Node"]:
        """Yield itself and all that it is written inside."""
        yield self
        if self.parent:
            yield from self.parent.ancestors()

    @property
    def path(self) -> Place:
        """Where it is written, with any `<<` on the way."""
        if self.parent is None:
            return ()
        return (*self.parent.path, self.name)


def _node(event: Any, events: Iterator[Any], text: str, anchors: dict[str, Node]) -> Node:
    node = Node("scalar", start=event.start_mark.index, end=event.end_mark.index)
    if isinstance(event, yaml.AliasEvent):
        return replace(node, kind="alias", target=anchors[str(event.anchor)])
    if isinstance(event, yaml.ScalarEvent):
        node.text = plain(event.value)
        node.may_be_typed = not (event.style or event.tag) and bool(_WORD.fullmatch(event.value))
        node.quote = event.style or ""
        node.end = node.start + len(text[node.start : node.end].rstrip())
    else:
        node.kind = "list"
        if isinstance(event, yaml.MappingStartEvent):
            node.kind = "mapping"
        node.is_block = not event.flow_style
        _read_children(node, events, text, anchors)
    if event.anchor:
        node.anchor = event.anchor
        anchors[event.anchor] = node
    return node


def _read_children(node: Node, events: Iterator[Any], text: str, anchors: dict[str, Node]) -> None:
    for event in events:
        if isinstance(event, yaml.CollectionEndEvent):
            assert event.end_mark is not None
            node.end = event.end_mark.index
            break
        child = _node(event, events, text, anchors)
        child.name = len(node.children)
        if node.kind == "mapping":
            key = child
            child = _node(next(events), events, text, anchors)
            child.key = key
            child.name = plain(event.value)
        child.parent = node
        node.children.append(child)
    if node.is_block:
        node.end = node.children[-1].end


@dataclass(frozen=True)
class Source:
    text: str
    codec: str
    byte_order_mark: bytes
    padding: str

    @classmethod
    def of(cls, content: bytes) -> Self:
        mark = next((mark for mark in _CODECS_BY_MARK if content.startswith(mark)), b"")
        shown_name = decode(content, FILE_NAME).encoding
        codec = _CODECS_BY_MARK.get(mark) or _CODECS_BY_SHOWN_NAME.get(shown_name, shown_name.lower())
        padded = content.removeprefix(mark).decode(codec)
        text = padded.rstrip(_TRAILING_PADDING)
        return cls(text, codec=codec, byte_order_mark=mark, padding=padded.removeprefix(text))

    @property
    def content(self) -> bytes:
        return self.byte_order_mark + (self.text + self.padding).encode(self.codec)

    @cached_property
    def tree(self) -> Any:
        return parse_yaml(self.content, FILE_NAME).data

    @cached_property
    def spaced(self) -> str:
        """The text with a space for each no-break space, as the reader takes it. Offsets are the same."""
        return self.text.replace("\u00a0", " ")

    @cached_property
    def root(self) -> Node:
        events = iter(yaml.parse(self.spaced, _LOADER))
        start = next(event for event in events if isinstance(event, yaml.MappingStartEvent))
        return _node(start, events, self.spaced, anchors={})

    def written(self, path: Place) -> Node:
        node = self.root
        for name in path:
            child = node.own(name)
            assert child is not None
            node = child
        return node

    def can_hold(self, character: str) -> bool:
        # A code page is told from the characters in the file, so a new one could change how all are read.
        return character.isascii() or self.codec.startswith("utf") or character in self.text

    def line_start(self, offset: int) -> int:
        return max(self.text.rfind("\n", 0, offset), self.text.rfind("\r", 0, offset)) + 1

    def line_end(self, offset: int) -> int:
        line_break = _LINE_BREAK.search(self.text, offset)
        if line_break is None:
            return len(self.text)
        return line_break.start()

    def column(self, offset: int) -> int:
        return offset - self.line_start(offset)

    def end_of_line_before(self, offset: int) -> int:
        before = self.text[: self.line_start(offset)]
        if before.endswith("\n"):
            return len(before[:-1].rstrip("\r"))
        return len(before.removesuffix("\r"))

    def spliced(self, start: int, end: int, new: str) -> Self:
        """Return it with `new` in place of a span. Line feeds in `new` become the file's line breaks."""
        if line_break := _LINE_BREAK.search(self.text):
            new = new.replace("\n", line_break.group())
        return replace(self, text=self.text[:start] + new + self.text[end:])
