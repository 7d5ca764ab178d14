"""Writing and verifying reports from Python."""

import asyncio
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from qualify.api import PathLike, evaluate_files, optional_path
from qualify.errors import InputError
from qualify.output import create_files, write_files
from qualify.read.files import open_folder, read_file
from qualify.schema.result.result import Result
from qualify.signing.issuing import prepare_report
from qualify.signing.pades.signatures import Trust
from qualify.signing.trusting import require_known_roles, trusts_in
from qualify.signing.unlocking import font_warning, unlock
from qualify.signing.verification.verification import Verification
from qualify.signing.verification.verify import verify

Certificates = PathLike | Iterable[PathLike]
Answer = TypeVar("Answer")


def _outside_any_event_loop(work: Callable[[], Answer]) -> Answer:
    """pyHanko starts an event loop of its own, which it cannot do in a notebook's."""
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        pass
    else:
        with ThreadPoolExecutor(max_workers=1) as thread:
            return thread.submit(work).result()
    return work()


def write_report(
    dossier: PathLike,
    report: PathLike,
    *,
    key: PathLike,
    passphrase: str | None = None,
    root: PathLike | None = None,
    withhold_data: bool = False,
    overwrite: bool = False,
) -> Result:
    """Evaluate a dossier, write its signed PDF to the file `report`, and return the Result.

    A report is written whatever the verdict. Raises InputError for bad input, and never prompts.
    `key` is a .p12 or .pem file. `withhold_data` attaches only the hashes of the data files.
    """
    path = Path(report)
    if path.suffix.lower() != ".pdf":
        # `qualify run` takes a folder here. And a slip must not replace the dossier or the key.
        raise InputError(f"{path}: a report's name must end in .pdf, such as {path / 'report.pdf'}.")
    if path.exists() and not overwrite:
        raise InputError(
            f"{path} exists, and may carry signatures. Choose another name, or give overwrite=True."
        )
    files, name = open_folder(Path(dossier), optional_path(root), keep=True)
    evaluation = evaluate_files(files, name)
    unsigned = prepare_report(evaluation, files.kept, withholds_data=withhold_data)
    signing = unlock(Path(key), passphrase)
    pdf = _outside_any_event_loop(lambda: unsigned.signed(signing))
    if warning := font_warning(signing):
        warnings.warn(f"{path}: {warning}", stacklevel=2)
    if overwrite:
        write_files({path: pdf})
    else:
        create_files({path: pdf})
    return evaluation.result


def _trusts(certificates: Certificates, role: str | None) -> list[Trust]:
    if isinstance(certificates, str | os.PathLike):
        return trusts_in(Path(certificates), role)
    return [trust for file in certificates for trust in trusts_in(Path(file), role)]


def verify_report(
    report: PathLike,
    *,
    trust: Certificates | Mapping[str, Certificates] = (),
    data: PathLike | None = None,
) -> Verification:
    """Check a report's signatures, and recompute it from its own attachments.

    Read the answer's `status` before its `verdict`: a forged report raises nothing, but is "unsound".
    `trust` holds certificate files that are trusted for any role, or maps each role to its own.
    `data` is the folder that holds any withheld data files.
    """
    if isinstance(trust, Mapping):
        trusts = [each for role, certificates in trust.items() for each in _trusts(certificates, role)]
    else:
        trusts = _trusts(trust, role=None)
    pdf = read_file(Path(report))
    found = _outside_any_event_loop(lambda: verify(pdf, trusts, optional_path(data)))
    require_known_roles(trusts, found)
    return found
