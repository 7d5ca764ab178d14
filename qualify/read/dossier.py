"""Reading a dossier with everything that it names."""

import io
from dataclasses import replace

from qualify.errors import InputError
from qualify.read import size_limits
from qualify.read.declarations import declaration_problems, with_declared_kinds, without_undeclared
from qualify.read.dossier_checks import data_problems, dossier_problems, waivable_rules
from qualify.read.files import Files, PathError
from qualify.read.formats.yaml_tree import PlacedError, Problem, YamlFile, parse_yaml
from qualify.read.formats.yaml_validation import validated
from qualify.read.records.collect import RecordCollector
from qualify.read.rulesets.load import built_in_revision, imitated_built_in, load_ruleset, newer_built_in
from qualify.schema.dossier.dossier import Dossier
from qualify.schema.inputs import Inputs
from qualify.schema.records import Records
from qualify.schema.ruleset.ruleset import Ruleset


def _adapted_to(other_ruleset: Ruleset, dossier: Dossier) -> Dossier:
    """Drop the settings and waivers that a dossier addresses to its own ruleset alone."""
    settings = {name: value for name, value in dossier.settings.items() if name in other_ruleset.settings}
    rules = waivable_rules(other_ruleset)
    waivers = tuple(waiver for waiver in dossier.waivers if waiver.rule is None or waiver.rule in rules)
    return dossier.model_copy(update={"settings": settings, "waivers": waivers})


def _records_by_test(collector: RecordCollector, file: YamlFile) -> dict[str, Records]:
    """Read every test before raising, so that a user sees all the errors at once."""
    records = {}
    messages = []
    problems: list[Problem] = []
    for index, test in enumerate(collector.dossier.tests):
        try:
            records[test.id] = collector.records_of(test)
        except InputError as error:
            problems.append((("tests", index), str(error)))
            if isinstance(error, PathError):
                messages.append(f"{file.where(('tests', index))}: {error}")
            else:
                messages.append(str(error))
    if problems:
        raise PlacedError("\n".join(messages), problems=problems)
    return records


def _unread_sheets(records: dict[str, Records]) -> dict[str, list[str]]:
    of_tests = [each.unread for each in records.values()]
    read = {sheet for unread in of_tests for sheet in unread.sheets_read}
    by_file: dict[str, list[str]] = {}
    for file, name in dict.fromkeys(sheet for unread in of_tests for sheet in unread.sheets_of_numbers):
        if (file, name) not in read:
            by_file.setdefault(file, []).append(name)
    return by_file


def _base_records(collector: RecordCollector, records: dict[str, Records]) -> dict[str, Records] | None:
    """Read again only the sweeps, and only if an overlay has moved the range in which kinks are sought."""
    overlay = collector.ruleset
    if overlay.base is None:
        return None
    if overlay.base.kink_range == overlay.kink_range:
        return records
    again = replace(collector, ruleset=overlay.with_entries(overlay.base.entries.values()))
    try:
        return records | {test.id: again.records_of(test) for test in collector.dossier.tests if test.sweeps}
    except InputError:
        return None


def _newest_behind_pin(dossier: Dossier, files: Files, name: str) -> Ruleset | None:
    """A report is recomputed at its own revision, pinned or not. Only a pin outlasts loading it anew."""
    try:
        return newer_built_in(load_ruleset(dossier.ruleset, files, name, name))
    except InputError:  # an overlay with no pin, which does not fit the newest revision
        return None


def _check_logo(content: bytes, place: str) -> None:
    from PIL import Image

    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG")) as image:
            pixels = image.width * image.height
            size_limits.require_within(place, pixels, size_limits.LOGO_PIXELS, "pixels", "Scale it down.")
            image.load()
    except (OSError, SyntaxError, Image.DecompressionBombError) as error:
        raise InputError(f"{place} is not a PNG or JPEG picture that can be read. Save it again.") from error


def _read_logo(files: Files, written: str, *, beside: str) -> None:
    try:
        logo = files.name_of(written, beside)
        _check_logo(files.read(logo, "logo", size_limits.LOGO_BYTES), files.shown(logo))
    except InputError as error:
        raise PlacedError(str(error), problems=[(("document", "logo"), str(error))]) from error


def read_dossier(
    files: Files, name: str, ruleset: Ruleset | None = None, *, revision: int | None = None
) -> Inputs:
    """Read the dossier `name`; a given ruleset stands in for the one that it names.

    `revision` is what a built-in ruleset's name means where no pin says; left out, the newest.
    """
    file = parse_yaml(files.read(name, "dossier", size_limits.YAML_BYTES), files.shown(name))
    dossier = validated(file, Dossier)
    if ruleset is None:
        ruleset = load_ruleset(dossier.ruleset, files, name, file.where(("ruleset",)), revision=revision)
    else:
        dossier = without_undeclared(_adapted_to(ruleset, dossier), ruleset)
    dossier = with_declared_kinds(dossier, ruleset)
    file.refuse([*declaration_problems(dossier, ruleset), *dossier_problems(dossier, ruleset)])

    collector = RecordCollector(dossier=dossier, ruleset=ruleset, files=files, dossier_name=name)
    records = _records_by_test(collector, file)
    file.refuse(data_problems(dossier, records))

    if dossier.document.logo:
        _read_logo(files, dossier.document.logo, beside=name)
    used = list(files.used.values())  # now, so that a table that is read again is not listed twice
    newest = newer_built_in(ruleset)
    if newest and revision is not None:
        newest = _newest_behind_pin(dossier, files, name)
    return Inputs(
        dossier=dossier,
        ruleset=ruleset,
        built_in_revision=built_in_revision(ruleset),
        records=records,
        files=used,
        unread_sheets=_unread_sheets(records),
        base_records=_base_records(collector, records),
        imitated_ruleset=imitated_built_in(ruleset),
        newest_built_in=newest,
    )
