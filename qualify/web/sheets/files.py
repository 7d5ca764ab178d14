"""Starting a dossier from files, adding more to it, and putting a corrected file in the place of one."""

import secrets
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePosixPath

from qualify.errors import InputError
from qualify.read import size_limits
from qualify.read.drafts.from_data import as_requested
from qualify.read.drafts.sheets import Request
from qualify.read.drafts.template import DOSSIER
from qualify.web.dossiers import OpenDossier
from qualify.web.folder import ChangedOnDisk, Folder, plain_file_name
from qualify.web.sheets.data import Data, SheetName
from qualify.web.sheets.drafting import draft_beside, with_blanks_drafted, with_draft, with_sheet
from qualify.web.sheets.overview import lost_tests
from qualify.web.sheets.unread import unread_sheets
from qualify.web.sheets.uploads import unlike

_ALL_SHEETS = Request(keeps_refused=True)


@dataclass(frozen=True, kw_only=True)
class Offer:
    """Uploads that wait for a confirmation. Nothing of them is on disk."""

    token: str
    dossier_name: str
    uploads: dict[str, bytes]
    """By the name that each arrived with."""
    replaced: dict[str, str]
    """For those that would replace a file, its name."""
    digests: dict[str, str]
    """Of the files that would be replaced."""

    @property
    def replacements(self) -> dict[str, bytes]:
        return {file: self.uploads[name] for name, file in self.replaced.items()}


_offers: deque[Offer] = deque(maxlen=2)


def new_dossier(folder: Folder, uploads: Mapping[str, bytes]) -> str:
    """Write a folder with the files and their draft, and return the dossier's name."""
    draft = as_requested(uploads, None, _ALL_SHEETS)
    wanted = plain_file_name(PurePosixPath(next(iter(uploads))).stem)
    home = unlike(wanted, [path.name for path in folder.root.iterdir()])
    folder.add({f"{home}/{name}": content for name, content in {**uploads, **draft.as_files()}.items()})
    return f"{home}/{DOSSIER}"


def _names_beside(data: Data) -> list[str]:
    return [path.name for path in (data.root / data.name).parent.iterdir()]


def offer_for(data: Data, uploads: dict[str, bytes], replaces: str) -> Offer | None:
    """Return None if none of the uploads would take the place of a file."""
    known = {file.casefold(): file for file in (*data.other_files, *data.sources_by_file)}
    if replaces:
        if replaces.casefold() not in known or len(uploads) != 1:
            raise InputError(f"Give one file in the place of {replaces}.")
        replaced = dict.fromkeys(uploads, known[replaces.casefold()])
    else:
        names = {name: data.beside_dossier(name).casefold() for name in uploads}
        replaced = {name: known[folded] for name, folded in names.items() if folded in known}
    for name, file in list(replaced.items()):
        if data.digest(file) and data.content(file) == uploads[name]:
            del replaced[name], uploads[name]
    if not uploads:
        raise InputError("The dossier has just this file already, so nothing was changed.")
    if not replaced:
        return None
    for file, name in zip(replaced.values(), replaced, strict=True):
        Data(data.dossier, unsaved={file: uploads[name]}).sheets(file)  # it must at least open
    offer = Offer(
        token=secrets.token_hex(8),
        dossier_name=data.dossier.name,
        uploads=uploads,
        replaced=replaced,
        digests={file: data.digest(file) for file in replaced.values()},
    )
    _offers.append(offer)
    return offer


def offer_with(token: str, data: Data) -> Offer:
    for offer in _offers:
        if (offer.token, offer.dossier_name) == (token, data.dossier.name):
            return offer
    raise InputError("The new file is no longer at hand, and nothing was changed. Drop it again.")


def refusals_with(offer: Offer, data: Data) -> list[str]:
    """Return what the reader would say of the new files."""
    trial = Data(data.dossier, unsaved=offer.replacements)
    tests = {test.index: test for file in offer.replacements for test in trial.tests_of(file)}
    return [trial.reading(test).refusal for test in tests.values() if trial.reading(test).refusal]


def _with_tests_of(data: Data, uploads: Mapping[str, bytes]) -> tuple[bytes, dict[str, bytes]]:
    """Return the dossier with their tests, and the files under names that are free."""
    named: dict[str, bytes] = {}
    for name, content in uploads.items():
        named[unlike(name, [*_names_beside(data), *named])] = content
    files = {data.beside_dossier(name): content for name, content in named.items()}
    with_files = Data(data.dossier, unsaved=files)
    # A pattern in the dossier may take some in by itself.
    unread = {
        name: named[name] for name in named if data.beside_dossier(name) not in with_files.sources_by_file
    }
    if not unread:
        return data.dossier.content, files
    content = with_draft(data.dossier.content, draft_beside(data, unread, _ALL_SHEETS))
    size_limits.require_within(data.name, len(content), size_limits.YAML_BYTES, "bytes", "Add fewer files.")
    return content, files


def _saved_with(data: Data, content: bytes, files: Mapping[str, bytes]) -> OpenDossier:
    """New files are taken away again if the dossier cannot be written."""
    folder = data.dossier.folder
    names = {data.in_folder(file): each for file, each in files.items()}
    folder.add(names)
    try:
        return data.dossier.saved(content)
    except InputError:
        for name in names:
            folder.path(name).unlink()
        raise


def with_files(data: Data, uploads: Mapping[str, bytes]) -> str:
    """Save them beside the dossier, and their tests in it. Return the name of the first."""
    content, files = _with_tests_of(data, uploads)
    _saved_with(data, content, files)
    return next(iter(files))


def kept_name(file: str, data: Data) -> str:
    """Return a name for a file that is replaced. No pattern of the dossier may take it for data."""
    path = PurePosixPath(file)
    beside = [each.name for each in (data.root / file).parent.iterdir()]
    kept = path.with_name(unlike(f"{path.stem} (replaced){path.suffix}", beside)).as_posix()
    patterns = [str(source.written.get("file")) for test in data.draft.tests for source in test.sources]
    if any("*" in pattern or "{" in pattern for pattern in patterns):
        return path.with_name(unlike(f"{path.name}.replaced", beside)).as_posix()
    return kept


def _with_new_sheets(trial: Data, old: Data, offer: Offer) -> Data:
    """A table that the old file did not have gets a test, unless it may be a sheet that was renamed."""
    left_out: list[SheetName] = []
    with suppress(InputError):  # the old file may be missing or damaged
        left_out += unread_sheets(old)
    unread: list[SheetName] = []
    with suppress(InputError):  # the page shows that error by itself
        unread += unread_sheets(trial)
    for sheet in unread:
        if sheet.file in offer.replacements and sheet not in left_out and not lost_tests(trial, sheet.file):
            trial = trial.with_content(with_sheet(trial, sheet))
    return trial


def with_replacements(data: Data, offer: Offer) -> str:
    """Keep each old file under another name. Return the name of the first that was replaced."""
    folder = data.dossier.folder
    for file, digest in offer.digests.items():
        if data.digest(file) != digest:
            raise ChangedOnDisk(file)
    trial = Data(data.dossier, unsaved=offer.replacements)
    tests = {test.index for file in offer.replacements for test in trial.tests_of(file)}
    trial = trial.with_content(with_blanks_drafted(trial, tests))
    trial = _with_new_sheets(trial, data, offer)
    others = {name: content for name, content in offer.uploads.items() if name not in offer.replaced}
    content, new_files = _with_tests_of(trial, others)
    there = [file for file, digest in offer.digests.items() if digest]
    folder.add({data.in_folder(kept_name(file, data)): data.content(file) for file in there})
    for file, replacement in offer.replacements.items():
        if file in there:
            folder.replace(data.in_folder(file), replacement, seen=offer.digests[file])
        else:
            new_files[file] = replacement
    _saved_with(data, content, new_files)
    _offers.remove(offer)
    return next(iter(offer.replacements))
