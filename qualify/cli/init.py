"""`qualify init`: a first dossier."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from qualify.cli.common import read_bytes, say
from qualify.errors import InputError, suggestion
from qualify.locations import shipped
from qualify.output import write_new_files

_DATA_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods")
Kind = Literal["laser_diode", "laser_module", "photodiode", "vcsel"]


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
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help="Copy a worked example, such as ilx or cooled-module.")
    ] = None,
) -> None:
    """Write a commented dossier with blank data sheets, draft one from your files, or copy an example."""
    from qualify.read import drafts

    # An option takes one value, so the further files of --from arrive as arguments.
    files = [
        *(sources or []),
        *(
            path
            for path in paths or []
            if sources and (path.is_file() or path.suffix.lower() in _DATA_SUFFIXES)
        ),
    ]
    folders = [path for path in paths or [] if path not in files] or [Path()]
    if len(folders) > 1 or (example and (files or kind)):
        raise InputError("Give one folder, and --example without --from or --kind.")
    folder = folders[0]
    if example:
        contents = _example(example)
    elif files:
        inside = {path: path.resolve().is_relative_to(folder.resolve()) for path in files}
        names = {
            path: path.resolve().relative_to(folder.resolve()).as_posix() if inside[path] else path.name
            for path in files
        }
        if len(set(names.values())) < len(names):
            raise InputError("--from: two of the files have the same name. Rename one.")
        data = {names[path]: read_bytes(path) for path in files}
        contents = {names[path]: data[names[path]] for path in files if not inside[path]} | {
            "dossier.yaml": drafts.from_files(data, kind)
        }
    else:
        contents = drafts.blank(kind or "laser_diode")
    if not example:
        contents[drafts.SCHEMA] = (shipped("schemas") / drafts.SCHEMA).read_bytes()
    write_new_files({folder / name: content for name, content in contents.items()})
    say(f"Wrote to {folder}: {', '.join(sorted(contents))}.")
    dossier = folder / "dossier.yaml"
    say(
        f"Next: qualify run {dossier} -o out"
        if example
        else f"Next: fill in each TODO in {dossier}, then: qualify evaluate {dossier}"
    )
