"""A dossier's data files, and how its tests read them."""

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from qualify.errors import InputError
from qualify.read.files import Files
from qualify.read.formats.yaml_tree import YamlFile, parse_yaml
from qualify.read.marking.cells import Cells, sheets_in
from qualify.read.marking.marks import Block
from qualify.read.marking.reading import Reading, files_named_by, read_test
from qualify.read.marking.unfinished import Source, Unfinished, UnfinishedTest, unfinished
from qualify.web.dossiers import OpenDossier
from qualify.web.folder import FilesWithoutKeys, digest_of

TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".dat")
DATA_SUFFIXES = (*TEXT_SUFFIXES, ".xlsx", ".xlsm", ".xls", ".ods")
_HIDDEN_PREFIXES = (".", "~$")

# Each is kept with all that it rests on. Few, since they hold their data.
_recent_readings: deque[tuple[object, Reading]] = deque(maxlen=64)
_recent_sheets: deque[tuple[object, list[Cells]]] = deque(maxlen=2)


class SheetName(NamedTuple):
    file: str
    sheet: str
    """Empty for a text file."""


@dataclass(frozen=True)
class Data:
    dossier: OpenDossier
    unsaved: Mapping[str, bytes] = field(default_factory=dict)
    """Files that stand in for those on disk, for a trial."""
    _digests: dict[str, str] = field(default_factory=dict)

    def with_content(self, content: bytes) -> "Data":
        """Return it with another dossier, which is not saved."""
        return replace(self, dossier=replace(self.dossier, content=content))

    @cached_property
    def name(self) -> str:
        """The dossier's among its files."""
        return self.dossier.open_files()[1]

    @cached_property
    def root(self) -> Path:
        return self.dossier.folder.path(self.in_folder("."))

    def in_folder(self, file: str) -> str:
        """Return a file's name in the workbench's folder."""
        return (PurePosixPath(self.dossier.name.removesuffix(self.name)) / file).as_posix()

    def beside_dossier(self, name: str) -> str:
        return (PurePosixPath(self.name).parent / name).as_posix()

    def files(self) -> Files:
        return FilesWithoutKeys(self.root, self.unsaved)

    def content(self, file: str) -> bytes:
        return self.files().read(file, "data")

    def digest(self, file: str) -> str:
        """It is empty for a file that cannot be opened."""
        if file not in self._digests:
            try:
                self._digests[file] = digest_of(self.content(file))
            except InputError:
                self._digests[file] = ""
        return self._digests[file]

    @cached_property
    def yaml(self) -> YamlFile:
        return parse_yaml(self.dossier.content, self.name)

    @cached_property
    def draft(self) -> Unfinished:
        return unfinished(self.yaml.data, self.files(), self.name)

    @cached_property
    def sources_by_file(self) -> dict[str, list[tuple[UnfinishedTest, Source]]]:
        found: dict[str, list[tuple[UnfinishedTest, Source]]] = {}
        for test in self.draft.tests:
            for source in test.sources:
                for file in files_named_by(source, self.files(), self.name):
                    found.setdefault(file, []).append((test, source))
        return found

    @cached_property
    def other_files(self) -> list[str]:
        """Data files beside the dossier that no test reads."""
        paths = sorted((self.root / self.name).parent.iterdir())
        names = [
            self.beside_dossier(path.name)
            for path in paths
            if path.suffix.lower() in DATA_SUFFIXES and not path.name.startswith(_HIDDEN_PREFIXES)
        ]
        return [name for name in names if name not in self.sources_by_file]

    def tests_of(self, file: str) -> list[UnfinishedTest]:
        return list({test.index: test for test, _ in self.sources_by_file.get(file, [])}.values())

    def files_of(self, test: UnfinishedTest) -> list[str]:
        return [file for file, each in self.sources_by_file.items() if any(own is test for own, _ in each)]

    @cached_property
    def _readings(self) -> dict[int, Reading]:
        return {}

    def reading(self, test: UnfinishedTest) -> Reading:
        if test.index not in self._readings:
            self._readings[test.index] = self._recent_or_new_reading(test)
        return self._readings[test.index]

    def _recent_or_new_reading(self, test: UnfinishedTest) -> Reading:
        draft = self.draft
        basis = (
            self.root,
            test,
            draft.dossier.tests[test.index],
            draft.dossier.model_copy(update={"tests": ()}),
            draft.ruleset,
            [(file, self.digest(file)) for file in self.files_of(test)],
        )
        for earlier, reading in _recent_readings:
            if earlier == basis:
                return reading
        reading = read_test(draft, test, self.files(), self.name)
        reading = replace(reading, refusal=self.without_root(reading.refusal))
        _recent_readings.append((basis, reading))
        return reading

    def without_root(self, message: str) -> str:
        return message.replace(str(self.root / "_").removesuffix("_"), "")

    def blocks_in(self, file: str) -> Iterator[Block]:
        for test in self.tests_of(file):
            yield from (block for block in self.reading(test).blocks if block.file == file)

    def blocks_on(self, sheet: SheetName) -> list[Block]:
        """Those that were read come first. Of a test that was read, the others are none of its own."""
        blocks = [block for block in self.blocks_in(sheet.file) if block.sheet == sheet.sheet]
        own = [block for block in blocks if block.is_read or self.reading(self.test_of(block)).refusal]
        return sorted(own, key=lambda block: not block.is_read)

    def test_of(self, block: Block) -> UnfinishedTest:
        return self.draft.tests[block.test_index]

    def tests_on(self, sheet: SheetName) -> list[UnfinishedTest]:
        """Those that read it, and those that would if they were not refused."""
        indices = {block.test_index for block in self.blocks_on(sheet)}
        for test, source in self.sources_by_file.get(sheet.file, []):
            is_asked_for = str(source.written.get("sheet", "*")) in ("*", sheet.sheet.strip())
            if is_asked_for and self.reading(test).refusal:
                indices.add(test.index)
        return [self.draft.tests[index] for index in sorted(indices)]

    def sheets(self, file: str) -> list[Cells]:
        separator = next((block.separator for block in self.blocks_in(file)), "")
        tables = [source.table for _, source in self.sources_by_file.get(file, []) if source.table]
        encoding = next((table.encoding for table in tables), None)
        basis = (file, self.digest(file), separator, encoding)
        for earlier, sheets in _recent_sheets:
            if earlier == basis:
                return sheets
        sheets = sheets_in(self.content(file), file, separator=separator, encoding=encoding)
        _recent_sheets.append((basis, sheets))
        return sheets

    def cells(self, sheet: SheetName) -> Cells:
        if sheet.file in self.sources_by_file or sheet.file in self.other_files:
            for cells in self.sheets(sheet.file):
                if cells.sheet.name == sheet.sheet:
                    return cells
        raise InputError(f"{sheet.file} no longer has this sheet. Load the page anew.")
