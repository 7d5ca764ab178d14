"""Changing what a column means.

A header can be named in several ways: by its text, by the label that spans it, by its block's title, or by
its place. Each is tried in turn, and the first is written after which the reader takes the column as asked.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from qualify.read.drafts.trial import DataKind
from qualify.read.formats.sheet import text_of
from qualify.read.formats.yaml_tree import Place
from qualify.read.marking.marks import Block, Column
from qualify.read.marking.unfinished import TODO, Source
from qualify.read.tables.headers import Header, Vocabulary, mapping_key, position_key
from qualify.read.tables.layout.cells import digit_pattern, is_value
from qualify.read.tables.roles import IGNORE, TIME_ROLES
from qualify.schema.parameters import PARAMETERS
from qualify.web.editing import with_value, without
from qualify.web.sheets.changes import NotAccepted, with_option, without_entry, without_idle_questions
from qualify.web.sheets.data import Data, SheetName
from qualify.web.sheets.drafting import with_blanks_drafted
from qualify.web.sheets.meanings import meanings_of, readout_of, role_among
from qualify.web.sheets.pointing import Pointed, head_of, keys_naming, name_of, problem_of
from qualify.web.sheets.wishes import Target, Wish, label_over, wish_in

_MOST_STATUS_WORDS = 8
"""With more, a column holds remarks."""

Options = dict[Place, str]
"""Of a source."""


class Taken(NotAccepted):
    """Another column has the meaning already."""


def _has_no_header(target: Target) -> bool:
    """The reader takes the first row of such a table for its header, until all its columns are named."""
    block = target.block
    if not block.header_lines:
        return True
    if not block.missing or not len(block.lines):
        return False
    sheet = target.pointed.cells
    first = {at: sheet.cell(*head_of(block, at)) for at in block.columns}
    texts = {at: cell for at, cell in first.items() if cell != "" and not is_value(cell)}
    is_like_the_next = any(
        digit_pattern(text) == digit_pattern(sheet.cell(*block.at(int(block.lines[0]), at)))
        for at, text in texts.items()
    )
    return any(map(is_value, first.values())) and (is_like_the_next or not texts)


def _own_keys(target: Target) -> Iterator[str]:
    """Yield what may name this column alone."""
    pointed, block, column = target
    header = column.header
    if pointed.is_missed_header:
        yield header.text
        return
    if _has_no_header(target):
        yield position_key(header.position)
        return
    texts = [mapping_key(each.header.text) for each in block.columns.values()]
    if header.text and texts.count(mapping_key(header.text)) == 1:
        yield header.text
        yield from header.parts[-1:]
    yield position_key(header.position)


def _conditions_of(header: Header) -> str:
    """A meaning takes the place of all that the header says, so it has to repeat these."""
    conditions = header.condition.split()
    if header.measured_at_c is not None:
        conditions.append(f"{header.measured_at_c:g} °C")
    return " ".join(f"@{condition}" for condition in conditions)


def _questions_on_statuses(target: Target) -> Options:
    """Where the reader does not know the words of a status column, the form asks what each means."""
    pointed, block, column = target
    cells = (pointed.cells.cell(*block.at(line, column.header.position)) for line in block.lines.tolist())
    words = sorted(set(map(text_of, cells)) - {""})
    if len(words) > _MOST_STATUS_WORDS:
        return {}
    return {("statuses", word): TODO for word in words}


def _ways(target: Target, wish: Wish) -> Iterator[Options]:
    _, block, column = target
    header = column.header
    source = block.source
    stated: Options = {("parameter",): replace(wish, unit="").as_meaning(), ("in",): wish.unit}
    conditions = _conditions_of(header) if wish.is_for_all_under_label and wish.role != IGNORE else ""
    if wish.has_units_across:
        yield {("layout",): "wide"} | stated
        return
    is_named_elsewhere = header.readout or header.serial or header.is_inferred
    if is_named_elsewhere and wish.is_for_all_under_label and not wish.readout:
        if wish.role != IGNORE and "parameter" in source.written:
            yield stated
        if label := label_over(header):
            yield {("columns", label): wish.as_meaning()}
            yield {("columns", label): wish.as_meaning(conditions)}
        if wish.role != IGNORE:
            yield stated
        for _, cells in reversed(block.titles):
            yield {("columns", " ".join(map(text_of, cells))): wish.as_meaning()}
    readout = ""
    if wish.role != IGNORE and wish.is_for_all_under_label:
        readout = wish.readout or readout_of(header, block).replace("start", "initial")
    for key in _own_keys(target):
        if wish.readout:
            yield {("columns", key): wish.readout}
        yield {("columns", key): wish.as_meaning(f"{readout} {conditions}".strip())}
        if wish.role == "status" and (questions := _questions_on_statuses(target)):
            yield {("columns", key): wish.as_meaning()} | questions


def _with_options(content: bytes, source: Source, options: Options) -> bytes:
    for keys, value in options.items():
        if keys[0] == "columns":  # it may be there in other capitals
            same = [key for key in source.columns if mapping_key(key) == mapping_key(str(keys[1]))]
            keys = ("columns", *same[:1]) if same else keys
        content = with_option(content, source, keys, value)
    return content


def _without_guesses(content: bytes, source: Source, wish: Wish) -> bytes:
    """The draft asks for a file's one serial or time, or takes it for wide, if it finds no such column."""
    guesses = []
    if wish.role == "unit" or wish.has_units_across:
        guesses.append("unit")
    is_guessed_wide = source.written.get("layout") == "wide" and "parameter" in source.open_keys
    is_of_one_parameter = wish.is_for_all_under_label and wish.role != IGNORE and not wish.has_units_across
    if is_guessed_wide and (wish.role == "unit" or is_of_one_parameter):
        content = without(content, (*source.place, "layout"))
        guesses += ["parameter", "in"]
    if wish.role in TIME_ROLES:
        guesses.append("time")
    for key in source.open_keys.intersection(guesses):
        content = without(content, (*source.place, key))
    return content


def _edited(content: bytes, target: Target, options: Options, wish: Wish) -> bytes:
    source = target.block.source
    content = _without_guesses(_with_options(content, source, options), source, wish)
    written = {mapping_key(str(keys[-1])) for keys in options}
    answered = keys_naming(target.column.header, target.block)
    if wish.has_units_across:
        answered = list(source.columns)
    for key in answered:
        if source.columns[key] == TODO and mapping_key(key) not in written:
            content = without_entry(content, (*source.place, "columns", key))
    return content


def _as_other_kind(data: Data, target: Target, kind: DataKind) -> bytes:
    test = data.draft.tests[target.block.test_index]
    [source] = test.sources
    keys = {key: value for key, value in source.written.items() if key in ("file", "sheet", "statuses")}
    columns = {header: meaning for header, meaning in source.columns.items() if meaning != TODO}
    content = with_value(data.dossier.content, (*test.place, kind), keys | {"columns": columns})
    return without(content, (*test.place, source.kind))


def _is_as_wished(after: Target, wish: Wish) -> bool:
    header = after.column.header
    if wish.role == IGNORE:
        return after.column.use in ("ignored", "not_read")
    meanings = meanings_of(after.block.source.kind, after.pointed.data.draft.ruleset.all_parameters)
    has_readout = (
        not wish.readout
        or header.readout == Vocabulary({}, parameters=PARAMETERS).header(wish.readout).readout
    )
    has_unit = not wish.unit or header.unit == wish.unit
    return (
        role_among(meanings, header) == wish.role
        and header.is_change == wish.is_change
        and has_unit
        and has_readout
    )


def _keeps_the_rest(before: Target, after: Target, wish: Wish) -> bool:
    """A new meaning or unit must not cost a parameter its readout, its temperature or its oven."""
    if wish.role == IGNORE or not wish.is_for_all_under_label:
        return True
    old = before.column.header
    new = after.column.header
    if old.measured_at_c not in (None, new.measured_at_c) or (old.readout and not new.readout):
        return False
    titled = [{(each.role, each.constant) for each in target.block.from_titles} for target in (before, after)]
    return titled[0] <= titled[1]


def _rivals(target: Target, wish: Wish) -> list[Column]:
    """Return the other columns that have the meaning."""
    meanings = meanings_of(target.block.source.kind, target.pointed.data.draft.ruleset.all_parameters)
    return [
        column
        for column in target.block.columns.values()
        if column.header.position != target.column.header.position and wish.role != IGNORE
        if role_among(meanings, column.header) == wish.role and column.header.is_change == wish.is_change
        if not (column.header.readout or column.header.serial or wish.readout)
    ]


def _refused_positions(block: Block) -> set[int]:
    return {position for position, column in block.columns.items() if column.problem}


def _require_accepted(before: Target, changed: Data, wish: Wish) -> None:
    """A sheet may need several corrections, so one is refused only for what it spoils itself."""
    test_index = before.block.test_index
    was_refused = before.pointed.data.reading(before.pointed.data.test_of(before.block)).refusal
    reading = changed.reading(changed.draft.tests[test_index])
    pointed = Pointed(changed, before.pointed.sheet, before.pointed.at)
    not_taken = "The column cannot be read that way in this table."
    if pointed.block is None:
        if wish.role == IGNORE and not reading.refusal:  # its whole block is no longer read
            return
        raise NotAccepted(reading.refusal or not_taken)
    after = Target.of(pointed)
    header = after.column.header
    if before.pointed.is_missed_header and pointed.is_missed_header:
        return  # the reader takes a table on its side only once it knows all the headers that it needs
    is_taken = _is_as_wished(after, wish) and _keeps_the_rest(before, after, wish)
    is_unused = after.column.use == "not_read" and wish.role != IGNORE
    has_new_problem = bool(_refused_positions(after.block) - _refused_positions(before.block))
    if (has_new_problem or is_unused or not is_taken) and (rivals := _rivals(after, wish)):
        raise Taken(f'"{rivals[0].header.text}" has that meaning already.')
    if after.column.problem:
        raise NotAccepted(f'"{header.text}" {problem_of(after.column, after.block, changed)}')
    if after.block.is_mostly_refused(header.position):
        cells = next(each for each in after.block.refused if each.position == header.position)
        line, problem = next(iter(cells.problems.items()))
        at = after.block.at(line, header.position)
        raise NotAccepted(f"Most of its cells do not fit. {name_of(at)} {problem}")
    if after.block.missing and not was_refused:
        raise NotAccepted("The table cannot be read without this column. Give its meaning to another first.")
    if reading.refusal and not was_refused and not reading.is_refused_for_cells_alone:
        raise NotAccepted(reading.refusal)
    if not is_taken:
        raise NotAccepted(not_taken)


def _corrected(target: Target, wish: Wish, *, outranks: bool) -> Data:
    data = target.pointed.data
    start = data.dossier.content
    if outranks:
        for rival in _rivals(target, wish):
            key = next(_own_keys(target._replace(column=rival)))
            start = _with_options(start, target.block.source, {("columns", key): IGNORE})
    refusals = []
    for options in _ways(target, wish):
        changed = data.with_content(_edited(start, target, options, wish))
        if wish.kind != target.block.source.kind:
            changed = data.with_content(_as_other_kind(changed, target, wish.kind))
        try:
            _require_accepted(target, changed, wish)
        except NotAccepted as refusal:
            refusals.append(refusal)
        else:
            return changed
    raise refusals[0]


def namesakes(pointed: Pointed) -> list[Pointed]:
    """Return the same header in each of the dossier's other sources."""
    _, own, column = Target.of(pointed)
    data = pointed.data
    found: dict[Place, Pointed] = {}
    for block in (block for test in data.draft.tests for block in data.reading(test).blocks):
        if block.source.place == own.source.place or block.source.kind != own.source.kind:
            continue
        for position, other in block.columns.items():
            is_same = mapping_key(other.header.text) == mapping_key(column.header.text) != ""
            if is_same and (block.is_read or data.reading(data.test_of(block)).refusal):
                twin = Pointed(data, SheetName(block.file, block.sheet), head_of(block, position))
                found.setdefault(block.source.place, twin)
    return list(found.values())


def with_meaning(pointed: Pointed, form: Mapping[str, str]) -> bytes:
    wish = wish_in(form, pointed)
    outranks = "outranks" in form
    data = _corrected(Target.of(pointed), wish, outranks=outranks)
    changed_tests = {Target.of(pointed).block.test_index}
    for other in namesakes(pointed) if "everywhere" in form else []:
        target = Target.of(Pointed(data, other.sheet, other.at))
        try:
            data = _corrected(target, wish, outranks=outranks)
        except NotAccepted as refusal:
            raise type(refusal)(f"In {' '.join(other.sheet).strip()}: {refusal}") from None
        changed_tests.add(target.block.test_index)
    for index in changed_tests:
        data = data.with_content(without_idle_questions(data, index))
    return with_blanks_drafted(data, changed_tests)


def corrections_of(pointed: Pointed) -> list[Place]:
    """Return the entries of the dossier that say what the column means."""
    _, block, column = Target.of(pointed)
    titles = {mapping_key(" ".join(map(text_of, cells))) for _, cells in block.titles}
    keys = keys_naming(column.header, block)
    if column.header.serial:
        keys += [key for key in block.source.columns if mapping_key(key) in titles]
    return [(*block.source.place, "columns", key) for key in keys if block.source.columns[key] != TODO]


def without_stray_key(data: Data, sheet: SheetName, key: str) -> bytes:
    content = data.dossier.content
    for source in {block.source.place: block.source for block in data.blocks_on(sheet)}.values():
        if key in source.columns:
            content = without_entry(content, (*source.place, "columns", key))
    return content


def without_meaning(pointed: Pointed) -> bytes:
    content = pointed.data.dossier.content
    for place in corrections_of(pointed):
        content = without_entry(content, place)
    return content
