"""Reading one test of a draft just as an evaluation will, and keeping what each cell was taken for."""

from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from qualify.errors import InputError
from qualify.read.dossier_checks import data_problems
from qualify.read.file_patterns import files_of
from qualify.read.files import Files
from qualify.read.marking.marks import Block, Column, Refused, Use
from qualify.read.marking.stand_ins import stand_ins_for, with_stand_ins, without_stand_ins
from qualify.read.marking.unfinished import Source, Unfinished, UnfinishedTest
from qualify.read.records.collect import RecordCollector
from qualify.read.tables.headers import Header
from qualify.read.tables.layout import block as layout
from qualify.read.tables.layout.cells import filled_columns, is_filled
from qualify.read.tables.roles import IGNORE, LOT, SERIAL_ROLES
from qualify.read.tables.table import Table
from qualify.read.tables.values import Serials, read_serials
from qualify.read.tables.watch import Seen, watching
from qualify.schema.dossier import tests
from qualify.schema.labels import LabelKind
from qualify.schema.records import Records


@dataclass(frozen=True, kw_only=True)
class Reading:
    """Of one test."""

    blocks: list[Block]
    refusal: str
    """The reader's message. It is empty if all was read."""
    conflicts: list[str]
    """Where the test's failures and controls contradict its data."""
    references: frozenset[str]
    """Units that were set aside as not aged, though the dossier does not list them."""

    @property
    def is_refused_for_cells_alone(self) -> bool:
        """Each table is understood, and only some cells are not."""
        columns = [(block, position) for block in self.blocks for position in block.columns]
        if any(block.columns[at].problem or block.is_mostly_refused(at) for block, at in columns):
            return False
        return any(block.refused for block in self.blocks)


def files_named_by(source: Source, files: Files, dossier_name: str) -> list[str]:
    """Return none for a path or pattern that is wrong."""
    with suppress(InputError):
        if source.table:
            return [name for name, _ in files_of([source.table], files, dossier_name)]
        return [files.name_of(str(source.written.get("file")), dossier_name)]
    return []


def _is_of(table: Table, block: layout.Block) -> bool:
    found = block.header
    if table.sheet.rows is found.sheet.rows:
        return True
    # A life table may be read as two, its failures and its survivors. They keep its rows of headers.
    head = found.sheet.rows[: found.body_start]
    own_head = table.sheet.rows[: found.body_start]
    has_its_head = len(head) == len(own_head) and all(a is b for a, b in zip(head, own_head, strict=True))
    is_part = any(each.role == "status" and each.constant is not None for each in table.headers)
    is_within = table.sheet.name == found.sheet.name and set(table.sheet.lines) <= set(found.sheet.lines)
    return is_part and has_its_head and is_within


def _use_before_reading(header: Header) -> Use:
    if header.role == IGNORE:
        return "ignored"
    if header.role is None:
        return "not_read"
    return "known"


def _column(header: Header, table: Table, seen: Seen, records: Records | None) -> Column:
    problem = " ".join(text for each, text in table.column_problems if each.position == header.position)
    keys = seen.keys.get((id(table), header.position))
    use = _use_before_reading(header)
    if header.position in table.used_positions:
        use = "read"
    elif header.text and header.text == table.lot_column:
        use = "read"
        header = replace(header, role=LOT)
    elif records and header.text in records.stress_headers:
        use = "read"
        heading = records.stress_headers[header.text]
        header = replace(header, role=f"stress_{heading.stress}", unit=heading.unit)
    elif records and use == "known":
        use = "not_read"
    return Column(header=header, use=use, problem=problem, elapsed=keys.elapsed if keys else None)


def _in_the_sheet(headers: list[Header], block: layout.Block) -> list[Header]:
    found = block.header
    filled = filled_columns(found.sheet.rows[found.body_start :])
    return [each for each in headers if each.constant is None and (each.text or each.position in filled)]


def _unread_block(block: layout.Block, test: UnfinishedTest, source: Source, file: str, seen: Seen) -> Block:
    found = block.header
    sheet = found.sheet
    untimed = {(each.position, each.text) for place, each in seen.untimed if place == sheet.place}
    body = zip(sheet.lines[found.body_start :], sheet.rows[found.body_start :], strict=True)
    return Block(
        test_index=test.index,
        source=source,
        file=file,
        sheet=sheet.name,
        separator=sheet.separator,
        is_on_its_side=sheet.is_on_its_side,
        is_read=False,
        missing=found.missing,
        titles=[(title.line, title.cells) for title in block.titles],
        header_lines=tuple(sheet.lines[found.top : found.body_start]),
        columns={
            each.position: Column(
                header=each, use=_use_before_reading(each), lacks_time=(each.position, each.text) in untimed
            )
            for each in _in_the_sheet(found.headers, block)
        },
        from_titles=[each for each in found.headers if each.constant is not None],
        lines=np.array([line for line, row in body if is_filled(row)], dtype=np.intp),
        other_lines={},
        refused=[],
    )


def _other_lines(table: Table, unread: Block) -> dict[int, LabelKind | None]:
    own = np.intersect1d(unread.lines, table.sheet.lines)
    lines: dict[int, LabelKind | None] = dict.fromkeys(np.setdiff1d(own, table.lines).tolist())
    lines |= dict.fromkeys(table.summary_lines, LabelKind.SUMMARY)
    for rows in table.non_unit_rows:
        lines |= dict.fromkeys(rows.lines, rows.kind)
    return lines


def _serials_of_lives(table: Table) -> Serials | None:
    for header in table.headers_for(*SERIAL_ROLES):
        if header.position in table.used_positions:
            return read_serials(copy(table), header)
    return None


def _read_block(
    unread: Block, block: layout.Block, table: Table, seen: Seen, records: Records | None
) -> Block:
    keys = seen.keys.get((id(table), None))
    refused = [
        Refused(
            position=cells.header.position,
            lines=cells.lines,
            problems={cell.line: cell.problem.partition("\n")[0] for cell in cells.first},
            texts=frozenset(cell.text for cell in cells.first),
        )
        for cells in table.rejected
    ]
    headers = _in_the_sheet(table.headers, block)
    has_readouts = any(header.readout for header in headers)
    return replace(
        unread,
        is_read=True,
        columns={each.position: _column(each, table, seen, records) for each in headers},
        from_titles=[each for each in table.headers if each.constant is not None],
        lines=table.lines,
        other_lines=_other_lines(table, unread),
        refused=refused,
        serials=keys.serials if keys else _serials_of_lives(table),
        elapsed=keys.elapsed if keys and not has_readouts else None,
    )


def _identity(source: tests.Table) -> str:
    """The reader has a copy, with what the file's name and the test's lists add."""
    return source.model_dump_json(exclude={"aged", "unit", "time_h", "cycles", "measured_at_c"})


def _blocks(seen: Seen, test: UnfinishedTest, files: Files, records: Records | None) -> Iterator[Block]:
    names = {files.shown(name): name for name in files.used}
    sources = {_identity(source.table): source for source in reversed(test.sources) if source.table}
    for file in seen.files:
        source = sources[_identity(file.search.source)]
        for block in file.blocks:
            if block.header.missing:  # with no header, the reader waits until all columns are numbered
                numbered = file.search.vocabulary.with_positions_mapped(block.header.headers)
                block = replace(block, header=replace(block.header, headers=numbered))
            unread = _unread_block(block, test, source, names[file.place], seen)
            tables = [table for table in file.tables if _is_of(table, block)]
            yield from (_read_block(unread, block, table, seen, records) for table in tables)
            if not tables:
                yield unread


def _conflicts(dossier: Unfinished, test: tests.Test, records: Records) -> list[str]:
    alone = dossier.dossier.model_copy(update={"tests": (test,), "exclusions": ()})
    problems = data_problems(alone, {test.id: records})
    return [text for place, text in problems if {"failures", "controls"}.intersection(place)]


def _read(dossier: Unfinished, draft: UnfinishedTest, files: Files, name: str) -> Reading:
    collector = RecordCollector(
        dossier=dossier.dossier, ruleset=dossier.ruleset, files=files, dossier_name=name
    )
    readings = tuple(source.table for source in draft.sources if source.kind == "readings" and source.table)
    test = dossier.dossier.tests[draft.index].model_copy(update={"readings": readings})
    refusals = [source.problem for source in draft.sources if source.problem]
    with watching() as seen:
        try:
            records = collector.records_of(test)
        except InputError as error:
            refusals.append(str(error))
            records = None
    blocks = list(_blocks(seen, draft, files, records))
    if records is None:  # the reader stops at the first source that it refuses
        reached = {block.source.place for block in blocks}
        for source in draft.sources:
            if source.place in reached or source.table is None:
                continue
            no_data: dict[str, object] = {"readings": (), "sweeps": (), "lifetimes": ()}
            with watching() as seen:
                try:
                    collector.records_of(test.model_copy(update=no_data | {source.kind: (source.table,)}))
                except InputError as error:
                    refusals.append(str(error))
            blocks += _blocks(seen, draft, files, None)
    references = records.references.references if records and records.references else []
    return Reading(
        blocks=blocks,
        refusal="\n".join(dict.fromkeys(refusals)),
        conflicts=_conflicts(dossier, test, records) if records else [],
        references=frozenset(reference.serial for reference in references),
    )


def read_test(dossier: Unfinished, draft: UnfinishedTest, files: Files, name: str) -> Reading:
    """`name` is the dossier's among the files."""
    reading = _read(dossier, draft, files, name)
    if not reading.refusal:
        return reading
    stand_ins = {source.place: stand_ins_for(source, reading.blocks, files) for source in draft.sources}
    if not any(stand_ins.values()):
        return reading
    sources = [with_stand_ins(source, stand_ins[source.place]) for source in draft.sources]
    helped = _read(dossier, replace(draft, sources=sources), files, name)
    blocks = [without_stand_ins(block, stand_ins[block.source.place]) for block in helped.blocks]
    return replace(helped, blocks=blocks)
