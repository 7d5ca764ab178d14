"""`qualify init`: a first dossier."""

import os
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

import typer

from qualify.cli.common import column_meanings, say
from qualify.errors import InputError, suggestion
from qualify.locations import shipped
from qualify.output import write_new_files

_DOSSIER = "dossier.yaml"
_RULESETS = "rulesets"
_DATA_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods")
Kind = Literal["laser_diode", "laser_module", "photodiode", "vcsel"]


class _Written(NamedTuple):
    contents: dict[str, bytes]
    remarks: list[str]
    """For the terminal."""


def _example(name: str) -> dict[str, bytes]:
    examples = {each.name: each for each in shipped("fixtures/examples").iterdir() if each.is_dir()}
    if name not in examples:
        raise InputError(f'--example: there is no "{name}". {suggestion(name, examples)}')
    return {
        path.relative_to(examples[name]).as_posix(): path.read_bytes()
        for path in examples[name].rglob("*")
        if path.is_file()
    }


def init(
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="[FOLDER]", help="Where to write; left out, here.")
    ] = None,
    kind: Annotated[Kind | None, typer.Option(help="The kind of device. Left out, a laser diode.")] = None,
    sources: Annotated[
        list[Path] | None,
        typer.Option("--from", metavar="FILE...", help="Draft the dossier from these data files."),
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADER=MEANING", help='With --from. Such as "I_thr=threshold_current (mA)".'),
    ] = None,
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help="Copy a worked example, such as ilx or cooled-module.")
    ] = None,
    ruleset: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Draft every test that this ruleset, or .yaml file, asks for."),
    ] = None,
) -> None:
    """Write a blank dossier or a ruleset's test plan, draft a dossier from your files, or copy an example."""
    files = list(sources or [])
    folders = []
    for path in paths or []:
        # An option takes one value, so the further files of --from arrive as arguments.
        if sources and _looks_like_data(path):
            files.append(path)
        elif path not in files:
            folders.append(path)
    if len(folders) > 1 or (example and (files or kind)):
        raise InputError("Give one folder, and --example without --from or --kind.")
    if ruleset and (example or files):
        raise InputError(
            "--ruleset drafts tests that are still to be run. Give it without --from or --example."
        )
    if column and not files:
        raise InputError("--column names a header in a data file. Give that file with --from.")
    folder = folders[0] if folders else Path()

    dossier = folder / _DOSSIER
    remarks: list[str] = []
    if example:
        contents = _example(example)
        next_step = f"qualify run {dossier} -o out"
    else:
        contents, remarks = _draft(folder, files, kind, column_meanings(column or []), ruleset)
        next_step = f"fill in each TODO in {dossier}, then: qualify evaluate {dossier}"
    write_new_files({folder / name: content for name, content in contents.items()})
    say(f"Wrote to {folder}: {', '.join(sorted(contents))}.")
    for remark in remarks:
        say(remark)
    say(f"Next: {next_step}")


def _looks_like_data(path: Path) -> bool:
    return path.is_file() or path.suffix.lower() in _DATA_SUFFIXES


def _draft(
    folder: Path, files: list[Path], kind: Kind | None, columns: dict[str, str], ruleset: str | None
) -> _Written:
    """Return a dossier to fill in, the files that it names, and the schema that an editor checks it by."""
    from qualify.read import drafts

    if files:
        return _draft_from_files(folder, files, kind, columns)
    if ruleset:
        return _draft_from_ruleset(folder, ruleset, kind)
    return _Written(drafts.with_schema(drafts.blank(kind or "laser_diode")), remarks=[])


def _draft_from_ruleset(folder: Path, name: str, kind: Kind | None) -> _Written:
    """A dossier reads only inside its folder, so a ruleset from elsewhere is copied in, with its bases."""
    from qualify.read.drafts import with_schema
    from qualify.read.drafts.plan import plan
    from qualify.read.files import read_file
    from qualify.read.rulesets.load import files_of_ruleset, named_ruleset

    ruleset = named_ruleset(name)
    copies = {}
    if paths := files_of_ruleset(name):
        top = folder.resolve()
        if not all(path.is_relative_to(top) for path in paths):
            common = Path(os.path.commonpath([path.parent for path in paths]))
            copies = {f"{_RULESETS}/{path.relative_to(common).as_posix()}": read_file(path) for path in paths}
        name = next(iter(copies), None) or paths[0].relative_to(top).as_posix()
    return _Written(with_schema(plan(ruleset, name, kind) | copies), remarks=[])


def _draft_from_files(
    folder: Path, files: list[Path], kind: Kind | None, columns: dict[str, str]
) -> _Written:
    """A dossier reads only inside its folder, so files from elsewhere are copied in."""
    from qualify.read import drafts
    from qualify.read.files import read_file

    names = {}
    to_copy = []
    for path in files:
        if path.resolve().is_relative_to(folder.resolve()):
            names[path] = path.resolve().relative_to(folder.resolve()).as_posix()
        else:
            names[path] = path.name
            to_copy.append(path.name)
    if len(set(names.values())) < len(names):
        raise InputError("--from: two of the files have the same name. Rename one.")
    data = {name: read_file(path) for path, name in names.items()}
    contents = {name: data[name] for name in to_copy}
    draft = drafts.from_files(data, kind, columns)
    return _Written(contents | draft.as_files(), remarks=list(drafts.account_of(draft)))
