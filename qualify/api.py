"""Evaluating dossiers from Python."""

import os
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from qualify.engine.evaluate import Evaluation
from qualify.engine.evaluate import evaluate as evaluate_inputs
from qualify.errors import InputError
from qualify.read.dossier import read_dossier
from qualify.read.files import Files, open_folder
from qualify.read.rulesets.load import named_ruleset
from qualify.schema.result.result import Result
from qualify.schema.ruleset.ruleset import Ruleset

if TYPE_CHECKING:
    import pandas as pd

PathLike = str | os.PathLike[str]

_MOST_WORKERS = 61  # Windows allows no more


def evaluate_files(files: Files, name: str, ruleset: Ruleset | None = None) -> Evaluation:
    """Evaluate the dossier `name` among some files, and keep the workings as well as the Result."""
    inputs = read_dossier(files, name, ruleset)
    try:
        return evaluate_inputs(inputs)
    except InputError as error:
        raise InputError(f"{files.shown(name)}: {error}") from None


def evaluate(
    path: PathLike,
    *,
    root: PathLike | None = None,
    ruleset: PathLike | None = None,
    tables: Mapping[str, "pd.DataFrame"] | None = None,
) -> Result:
    """Evaluate a dossier, or the dossier.yaml in a folder. Raises InputError for bad input.

    `root` widens the folder that it may read from. `ruleset`, a built-in name or a file, replaces its own.
    `tables` holds DataFrames that stand in for the files that it names.
    """
    given = {name: _as_csv(frame) for name, frame in (tables or {}).items()}
    replacement = _optional_ruleset(ruleset)
    files, name = open_folder(Path(path), optional_path(root), given)
    return evaluate_files(files, name, replacement).result


def _as_csv(frame: "pd.DataFrame") -> bytes:
    """An index that has a name holds data, such as serial numbers. One without only counts the rows."""
    has_named_index = any(frame.index.names)
    return frame.to_csv(index=has_named_index, lineterminator="\n").encode()


def optional_path(path: PathLike | None) -> Path | None:
    return None if path is None else Path(path)


def _optional_ruleset(name_or_file: PathLike | None) -> Ruleset | None:
    return None if name_or_file is None else named_ruleset(os.fspath(name_or_file))


def _outcome(path: Path, root: Path | None, ruleset: Ruleset | None) -> Result | InputError:
    try:
        files, name = open_folder(path, root)
        return evaluate_files(files, name, ruleset).result
    except InputError as error:
        return error
    except Exception as error:  # one dossier must not stop the others
        return InputError(
            f"{path}: qualify failed on this dossier ({type(error).__name__}: {error}). Please report it."
        )


def _ignore_interrupts() -> None:
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent handles Ctrl-C


def _local_pool(jobs: int) -> Executor:
    workers = min(jobs, os.cpu_count() or 1, _MOST_WORKERS)
    return ProcessPoolExecutor(workers, initializer=_ignore_interrupts)


def evaluate_many(
    paths: Iterable[PathLike],
    *,
    root: PathLike | None = None,
    ruleset: PathLike | None = None,
    executor: Executor | None = None,
) -> Iterator[tuple[Path, Result | InputError]]:
    """Yield each dossier's path with its Result, or with the InputError that it raised, in the order given.

    The work runs on `executor`, whose workers must see the same files; left out, on all local cores.
    """
    dossiers = [Path(path) for path in paths]
    outcome_of = partial(_outcome, root=optional_path(root), ruleset=_optional_ruleset(ruleset))
    if executor is None and len(dossiers) < 2:
        for path in dossiers:
            yield path, outcome_of(path)
        return
    pool = executor or _local_pool(len(dossiers))
    # Each future is dropped as it is read, so that results do not pile up in memory.
    unread = deque(pool.submit(outcome_of, path) for path in dossiers)
    try:
        for path in dossiers:
            yield path, unread.popleft().result()
    finally:
        for future in unread:
            future.cancel()
        if executor is None:
            pool.shutdown(wait=not unread, cancel_futures=True)
