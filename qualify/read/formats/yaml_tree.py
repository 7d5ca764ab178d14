"""YAML as plain data, with the line of every value.

Built from the parser's events rather than by `safe_load`, which keeps the last of two equal keys, turns
serial 007 into 7 and revision 1.10 into 1.1, and has no limit on depth or on what aliases expand to.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NoReturn

import yaml

from qualify.errors import InputError
from qualify.read import size_limits
from qualify.read.formats.encoding import decode

Place = tuple[str | int, ...]
"""The keys and list indices that lead to a value."""
Problem = tuple[Place, str]

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_STRING_TAG = "tag:yaml.org,2002:str"
_MERGE_KEY = "<<"
_KEYWORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")
"""Only one that prints as it was written, and fits in 64 bits. Other numbers stay text until validated."""
_CHARACTERS_PER_VALUE = 100
"""A long text counts as several values, so that aliases cannot multiply it unseen."""
_MOST_PROBLEMS_SHOWN = 20


class PlacedError(InputError):
    """Bad input in a YAML file, with its places, so that a form can show each problem at its field."""

    def __init__(self, message: str, *, problems: Iterable[Problem] = (), line: int | None = None) -> None:
        super().__init__(message)
        self.problems = list(problems)
        self.line = line
        """Where the text stops being YAML that can be read."""


def _key_path(place: Place) -> str:
    """Return a place as in `tests[0].stress`."""
    steps = [f"[{part}]" if isinstance(part, int) else f".{part}" for part in place]
    return "".join(steps).lstrip(".")


@dataclass
class YamlFile:
    name: str
    data: Any = None
    lines: dict[Place, int] = field(default_factory=dict)
    merged_from: dict[Place, Place] = field(default_factory=dict)
    """For each key that `<<` brought in, where it is written."""

    def written_at(self, place: Place) -> Place:
        """Return where a value stands in the text, which is elsewhere if `<<` brought it in."""
        for length in range(1, len(place) + 1):
            if place[:length] in self.merged_from:
                return self.written_at((*self.merged_from[place[:length]], *place[length:]))
        return place

    def where(self, place: Place) -> str:
        """Return `file, line n, key.path`. A key that is not written has the line of its nearest parent."""
        written = self.written_at(place)
        while written and written not in self.lines:
            written = written[:-1]
        parts = [self.name]
        if written:
            parts.append(f"line {self.lines[written]}")
        parts.append(_key_path(place))
        return ", ".join(part for part in parts if part)

    def refuse(self, problems: Iterable[Problem]) -> None:
        """Raise one error for all the problems, if there are any."""
        # A value that several mappings share is fixed once, so it is named once.
        first_places: dict[Problem, Place] = {}
        for place, problem in problems:
            first_places.setdefault((self.written_at(place), problem), place)
        messages = [f"{self.where(place)}: {problem}" for (_, problem), place in first_places.items()]
        if not messages:
            return
        shown = messages[:_MOST_PROBLEMS_SHOWN]
        if len(messages) > len(shown):
            shown.append(f"... and {len(messages) - len(shown)} more.")
        placed = [(place, problem) for (_, problem), place in first_places.items()]
        raise PlacedError("\n".join(shown), problems=placed)


def _line_of(event: Any) -> int:
    return int(event.start_mark.line) + 1


@dataclass(frozen=True)
class _Anchor:
    """A value that aliases may repeat, with what each of them adds to the document."""

    value: Any
    place: Place
    value_count: int
    depth: int


class _TreeBuilder:
    def __init__(self, file: YamlFile, events: Iterator[Any]) -> None:
        self._file = file
        self._events = events
        self._anchors: dict[str, _Anchor] = {}
        self._anchored_at: dict[Place, Place] = {}
        """For the place of each alias, that of its anchor."""
        self._value_count = 0
        self._greatest_depth = 0

    def document(self) -> Any:
        """Return the one document that is not empty, or None."""
        found = None
        for event in self._events:
            if not isinstance(event, yaml.NodeEvent):
                continue
            data = self._node(event, ())
            if data is None:
                continue
            if found is not None:
                self._fail(event, "a second document starts here. Remove the --- above it.")
            found = data
        return found

    def _fail(self, event: Any, problem: str) -> NoReturn:
        line = _line_of(event)
        raise PlacedError(f"{self._file.name}, line {line}: {problem}", line=line)

    def _count(self, values: int, depth: int) -> None:
        self._value_count += values
        self._greatest_depth = max(self._greatest_depth, depth)
        size_limits.require_within(
            self._file.name, self._value_count, size_limits.YAML_VALUES, "values", "Use fewer aliases."
        )
        size_limits.require_within(
            self._file.name, self._greatest_depth, size_limits.YAML_DEPTH, "levels", "Nest less deeply."
        )

    def _node(self, event: Any, place: Place) -> Any:
        self._file.lines.setdefault(place, _line_of(event))
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, place)
        count_before = self._value_count
        self._count(values=1, depth=len(place))
        if event.tag and event.tag != _STRING_TAG:
            self._fail(
                event, "tags are not read. Remove the part that starts with !, or put the text in quotes."
            )
        value: Any
        if isinstance(event, yaml.MappingStartEvent):
            value = self._mapping(place)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._node(item, (*place, index)) for index, item in enumerate(self._children())]
        else:
            value = self._scalar(event)
        if event.anchor:
            self._anchors[event.anchor] = _Anchor(
                value,
                place=place,
                value_count=self._value_count - count_before,
                depth=self._greatest_depth - len(place),
            )
        return value

    def _alias(self, event: Any, place: Place) -> Any:
        if event.anchor not in self._anchors:
            self._fail(
                event, f"*{event.anchor} refers to no earlier anchor. If it is text, put it in quotes."
            )
        anchor = self._anchors[event.anchor]
        self._count(values=anchor.value_count, depth=len(place) + anchor.depth)
        self._anchored_at[place] = anchor.place
        return anchor.value

    def _scalar(self, event: Any) -> Any:
        text = event.value
        self._value_count += len(text) // _CHARACTERS_PER_VALUE
        is_unquoted, _ = event.implicit
        if event.tag or not is_unquoted:
            return text
        if _WHOLE_NUMBER.fullmatch(text):
            return int(text)
        return _KEYWORDS.get(text.lower(), text)

    def _children(self) -> Iterator[Any]:
        """Yield the first event of each item or key, up to the end of the list or mapping."""
        for event in self._events:
            if isinstance(event, yaml.CollectionEndEvent):
                return
            yield event

    def _mapping(self, place: Place) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for event in self._children():
            if not isinstance(event, yaml.ScalarEvent):
                self._fail(event, "a key must be plain text. Put a value that starts with { or [ in quotes.")
            key = event.value
            key_place = (*place, key)
            if key in mapping:
                self._fail(event, f'"{key}" is already set on line {self._file.lines[key_place]}. Keep one.')
            self._file.lines[key_place] = _line_of(event)
            mapping[key] = self._node(next(self._events), key_place)
        return self._with_merged_keys(mapping, place)

    def _with_merged_keys(self, mapping: dict[str, Any], place: Place) -> dict[str, Any]:
        """Apply `<<: *anchor`. A mapping's own keys win, and then those of the earlier anchor."""
        bases = mapping.pop(_MERGE_KEY, [])
        base_places = [(*place, _MERGE_KEY)]
        if isinstance(bases, list):
            base_places = [(*place, _MERGE_KEY, index) for index in range(len(bases))]
        else:
            bases = [bases]
        for base, base_place in zip(bases, base_places, strict=True):
            if not isinstance(base, dict):
                where = self._file.where((*place, _MERGE_KEY))
                raise InputError(f"{where}: only keys can be merged. Name a mapping.")
            written_at = self._anchored_at.get(base_place, base_place)
            for key in base.keys() - mapping.keys():
                self._file.merged_from[(*place, key)] = (*written_at, key)
            mapping = base | mapping
        return mapping


def parse_yaml(content: bytes, name: str) -> YamlFile:
    decoded = decode(content, name)
    if decoded.is_doubtful:
        raise InputError(f"{name}: its encoding cannot be told. Save it as UTF-8.")
    # Text pasted from a word processor or a web page brings no-break spaces.
    text = unicodedata.normalize("NFC", decoded.utf8.decode()).replace("\u00a0", " ")
    file = YamlFile(name)
    try:
        file.data = _TreeBuilder(file, iter(yaml.parse(text, _LOADER))).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise PlacedError(
            f"{name}, line {line}: this is not valid YAML ({error.problem}). "
            "Indent with spaces, not tabs, and put text that holds a colon or a bracket in quotes.",
            line=line,
        ) from None
    except yaml.YAMLError:
        raise InputError(f"{name} holds a control character. Remove it, or save the file again.") from None
    if not isinstance(file.data, dict):
        raise InputError(
            f"{name} holds no keys. Write lines such as `format: 1`; `qualify init` makes a start."
        )
    return file
