"""Adding the tests of more sheets to a dossier, with the draft's comments, and without losing its own."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import count
from typing import Any

from qualify.errors import InputError
from qualify.read.drafts.from_data import Draft, as_requested
from qualify.read.drafts.outline import Outline
from qualify.read.drafts.sheets import Request
from qualify.read.drafts.yaml_text import yaml_lines
from qualify.read.formats.yaml_tree import parse_yaml
from qualify.read.marking.reading import files_named_by
from qualify.read.marking.unfinished import TODO, Source, UnfinishedTest, list_in, mapping_in
from qualify.schema.dossier.device import DeviceKind
from qualify.web.editing import plain_tree, with_item, with_value, without
from qualify.web.sheets.data import Data, SheetName

_KEYS_OF_A_BLANK_SOURCE = ("file", "sheet", "columns", "layout")
_ANCHOR = re.compile(r"(?<=[&*])all_\w+")
_PREDICTION_KEYS = ("use", "wear_out")


def _is_all_todo(written: Any) -> bool:
    if isinstance(written, dict):
        return all(map(_is_all_todo, written.values()))
    return bool(written == TODO)


def _tests_named_in(written: Any) -> Iterator[str]:
    if isinstance(written, list):
        for item in written:
            yield from _tests_named_in(item)
    for key, value in mapping_in(written).items():
        if key in ("test", "tests", "units_from"):
            yield from map(str, list_in(value) or [value])
        yield from _tests_named_in(value)


def is_blank(test: UnfinishedTest, data: Data) -> bool:
    """Nothing is known of it but its sheet and the meaning of columns, so a new draft would lose nothing."""
    if len(test.sources) != 1 or len(data.files_of(test)) != 1:
        return False
    [source] = test.sources
    of_test = {key: value for key, value in test.written.items() if key not in ("id", source.kind)}
    of_source = {key: value for key, value in source.written.items() if key not in _KEYS_OF_A_BLANK_SOURCE}
    is_named = test.test.id in _tests_named_in(data.draft.written)
    return bool(of_test) and _is_all_todo(of_test) and _is_all_todo(of_source) and not is_named


def _lines_of_tests(content: bytes) -> range:
    """Return their indices, from the first test to the last line that is part of one."""
    lines = content.splitlines()
    numbers = parse_yaml(content, "dossier").lines
    start = numbers["tests",]
    later = [number - 1 for place, number in numbers.items() if len(place) == 1 and number > start]
    stop = min(later, default=len(lines))
    while stop > start and (not lines[stop - 1].strip() or lines[stop - 1].startswith(b"#")):
        stop -= 1
    return range(start, stop)


def _text_of(outline: Outline, content: bytes) -> list[str]:
    """Return lines whose anchors the dossier does not have yet."""
    number = next(each for each in count(2) if f"_of_draft_{each}".encode() not in content)
    lines = []
    for line in yaml_lines(outline):
        if line.lstrip().startswith("<<:"):
            line = _ANCHOR.sub(rf"\g<0>_of_draft_{number}", line)
        lines.append(line)
    return lines


def _inserted(content: bytes, index: int, new_lines: list[str]) -> bytes:
    end = b"\r\n" if b"\r\n" in content else b"\n"
    lines = content.splitlines(keepends=True)
    before = b"".join(lines[:index])
    if not before.endswith(b"\n"):
        before += end
    return before + b"".join(line.encode() + end for line in new_lines) + b"".join(lines[index:])


def _with_entry(content: bytes, key: str, outline: Outline) -> bytes:
    """Add the draft's value for a key; its tests go after the dossier's. Comments come along if they can."""
    _, *lines = _text_of({key: outline[key]}, content)
    new = plain_tree("\n".join(lines).encode())[key]
    old = list_in(plain_tree(content).get(key))
    if not old:
        content = without(content, (key,))
    expected = plain_tree(content) | {key: [*old, *new] if old else new}
    with suppress(InputError, KeyError, StopIteration):
        index = len(content.splitlines())
        if "tests" in plain_tree(content):
            tests = _lines_of_tests(content)
            index = tests.stop
        if old:
            first = next(
                line for line in content.splitlines()[tests.start :] if line.lstrip().startswith(b"-")
            )
            indent = " " * (len(first) - len(first.lstrip()))
            lines = [indent + line.removeprefix("  ") for line in lines[1:]]
        else:
            lines = ["", *lines]
        edited = _inserted(content, index, lines)
        if plain_tree(edited) == expected:
            return edited
    if not old:
        return with_value(content, (key,), new)
    for item in new:
        content = with_item(content, (key,), item)
    return content


def with_draft(content: bytes, draft: Draft) -> bytes:
    """Add its tests, and the questions that only those raise."""
    written = plain_tree(content)
    content = _with_entry(content, "tests", draft.outline)
    scope = written.get("scope")
    may_predict = scope == TODO or "prediction" in list_in(scope)
    if may_predict and written.keys().isdisjoint(_PREDICTION_KEYS):
        for key in reversed(_PREDICTION_KEYS):
            if key in draft.outline:
                content = _with_entry(content, key, draft.outline)
    rated_power = plain_tree(draft.as_yaml())["device"].get("rated_power")
    if rated_power and "rated_power" not in mapping_in(written.get("device")):
        content = with_value(content, ("device", "rated_power"), rated_power)
    return content


def _device_kind(data: Data) -> DeviceKind | None:
    if mapping_in(data.draft.written.get("device")).get("kind", TODO) == TODO:
        return None
    return data.draft.dossier.device.kind


def draft_beside(data: Data, files: Mapping[str, bytes], request: Request) -> Draft:
    """The files are named as the dossier would write them."""
    taken = [test.test.id for test in data.draft.tests]
    return as_requested(files, _device_kind(data), request, taken_ids=taken)


def as_written(file: str, data: Data) -> str:
    return file.removeprefix(data.name.removesuffix(data.name.rpartition("/")[2]))


def with_sheet(data: Data, sheet: SheetName) -> bytes:
    """Add a test for a sheet that none reads."""
    file = as_written(sheet.file, data)
    request = Request(sheets={(file, sheet.sheet): {}}, keeps_refused=True)
    return with_draft(data.dossier.content, draft_beside(data, {file: data.content(sheet.file)}, request))


def _around_tests(content: bytes) -> list[bytes]:
    lines = content.splitlines()
    tests = _lines_of_tests(content)
    return [line for line in lines[: tests.start] + lines[tests.stop :] if not line.startswith(b"# No test")]


def _is_as_first_drafted(data: Data, blank: Draft) -> bool:
    return _around_tests(data.dossier.content) == _around_tests(blank.as_yaml())


def _is_settled(draft: Draft) -> bool:
    """While columns are in question, the draft would guess where the user is about to point."""
    lacks = [lack for test in draft.survey.tests for part in test.parts for lack in part.source.lacks]
    is_open = any(lack.is_column or lack.key == "layout" for lack in lacks)
    return bool(draft.survey.tests) and not draft.survey.refused and not is_open


def with_blanks_drafted(data: Data, indices: set[int]) -> bytes:
    """Draft anew those of these tests that are blank, if their sheets can be read by now."""
    content = data.dossier.content
    sheets: dict[int, tuple[SheetName, dict[str, str]]] = {}
    files = {}
    for test in data.draft.tests:
        if test.index not in indices or not is_blank(test, data):
            continue
        [source] = test.sources
        names = {block.sheet for block in data.reading(test).blocks}
        if source.table is None or len(names) != 1:
            continue
        file = source.table.file
        files[file] = data.content(data.files_of(test)[0])
        sheet = SheetName(file, names.pop())
        alone = Request(sheets={sheet: source.table.columns}, keeps_refused=True)
        if _is_settled(as_requested({file: files[file]}, None, alone)):
            sheets[test.index] = (sheet, source.table.columns)
    if not sheets:
        return content
    files = {sheet.file: files[sheet.file] for sheet, _ in sheets.values()}
    kept = [test.test.id for test in data.draft.tests if test.index not in sheets]
    request = Request(sheets=dict(sheets.values()), keeps_refused=True)
    draft = as_requested(files, _device_kind(data), request, taken_ids=kept)
    if not kept and _is_as_first_drafted(data, as_requested({}, None, Request())):
        return draft.as_yaml()
    content = with_draft(content, draft)
    for index in sorted(sheets, reverse=True):
        content = without(content, ("tests", index))
    if len(sheets) == len(draft.survey.tests) == 1:  # alone, a sheet would be named after its file
        [index] = sheets
        content = with_value(content, ("tests", len(kept), "id"), data.draft.tests[index].test.id)
    return content


def with_sheet_in(data: Data, sheet: SheetName, test_id: str) -> bytes:
    """Let a test read this sheet in place of one that the file no longer has."""
    content = data.dossier.content
    names = [cells.sheet.name.strip() for cells in data.sheets(sheet.file)]
    for test, source in data.sources_by_file.get(sheet.file, []):
        if test.test.id == test_id and str(source.written.get("sheet", "*")) not in ("*", *names):
            return with_value(content, (*source.place, "sheet"), sheet.sheet)
    return content


def _names_just(sheet: SheetName, source: Source, data: Data) -> bool:
    is_of_the_sheet = str(source.written.get("sheet", sheet.sheet)).strip() == sheet.sheet.strip()
    return is_of_the_sheet and files_named_by(source, data.files(), data.name) == [sheet.file]


def _without_exclusions_of(test: UnfinishedTest, content: bytes) -> bytes:
    exclusions = list(enumerate(list_in(plain_tree(content).get("exclusions"))))
    for index, exclusion in reversed(exclusions):
        if str(mapping_in(exclusion).get("test")) == test.test.id:
            content = without(content, ("exclusions", index))
    return content


def without_sheet(data: Data, sheet: SheetName) -> bytes:
    """Take out the sources that name just this sheet, and each test that is then left with none."""
    content = data.dossier.content
    for test in reversed(data.tests_on(sheet)):
        own = [source for source in test.sources if _names_just(sheet, source, data)]
        if len(own) == len(test.sources):
            content = _without_exclusions_of(test, without(content, test.place))
            continue
        for source in reversed(own):
            content = without(content, source.place)
    if content == data.dossier.content:
        raise InputError(
            "The test reads this sheet among others, by a pattern. Change that under Questions and result."
        )
    return content
