"""Joining the life tables of one test."""

import numpy as np
from numpy.typing import NDArray

from qualify.errors import InputError
from qualify.schema.records import Lifetimes
from qualify.stats.arrays import Bools
from qualify.wording.life_table_notes import either_mode


def _joined_modes(parts: list[Lifetimes]) -> NDArray[np.object_] | None:
    if all(part.modes is None for part in parts):
        return None
    return np.concatenate([part.mode_of_rows for part in parts])


def _join_modes(modes: NDArray[np.object_], kept: int, repeat: int) -> None:
    """Two modes of one unit become a word that is not understood, so that the account asks."""
    if not modes[kept]:
        modes[kept] = modes[repeat]
    elif modes[repeat] not in ("", modes[kept]):
        modes[kept] = either_mode(modes[kept], modes[repeat])


def _repeated_rows(lifetimes: Lifetimes, place_of_row: list[str]) -> Bools:
    """Return the rows that repeat a unit's life at one stress; refuse any that give it another."""
    life_h = lifetimes.life_h
    stress_columns = [values.tolist() for values in lifetimes.stress.values()]
    is_repeat = np.zeros(len(life_h), dtype=bool)
    first_rows: dict[tuple[object, ...], int] = {}
    for row, (serial, *stress) in enumerate(zip(lifetimes.serials, *stress_columns, strict=True)):
        if serial is None:
            continue
        first = first_rows.setdefault((serial, *stress), row)
        if first == row:
            continue
        if life_h[row] != life_h[first] or lifetimes.failed[row] != lifetimes.failed[first]:
            places = dict.fromkeys([place_of_row[first], place_of_row[row]])
            message = (
                f"{' and '.join(places)}: unit {serial} has two lives at one stress, "
                f"{life_h[first]:g} h and {life_h[row]:g} h. If these are two units, give each its own "
                "serial. If it is one, give it one row: when it was found failed, or else last seen working."
            )
            if len(places) > 1:
                message += " If one of the two tables holds no lives, name only the other in the dossier."
            raise InputError(message)
        if lifetimes.modes is not None:
            _join_modes(lifetimes.modes, first, row)
        is_repeat[row] = True
    return is_repeat


def merge_lifetimes(parts: list[Lifetimes], place: str, *, places_of_parts: list[str]) -> Lifetimes:
    """Join a test's tables, without repeated rows and those that count no unit."""
    stress_fields = parts[0].stress.keys()
    if any(part.stress.keys() != stress_fields for part in parts):
        raise InputError(f"{place}: the test's files have different stress columns. Give each the same ones.")
    joined = Lifetimes(
        serials=[serial for part in parts for serial in part.serials],
        life_h=np.concatenate([part.life_h for part in parts]),
        last_good_h=np.concatenate([part.last_good_h for part in parts]),
        failed=np.concatenate([part.failed for part in parts]),
        count=np.concatenate([part.count for part in parts]),
        stress={field: np.concatenate([part.stress[field] for part in parts]) for field in stress_fields},
        modes=_joined_modes(parts),
    )
    place_of_row = [own for own, part in zip(places_of_parts, parts, strict=True) for _ in part.serials]
    keep = (joined.count > 0) & ~_repeated_rows(joined, place_of_row)
    if not keep.any():
        raise InputError(f"{place}: every count is zero. Give the number of units in each row.")
    lots = None
    if any(part.lots for part in parts):
        all_lots = [lot for part in parts for lot in part.lots or [""] * len(part.serials)]
        lots = [lot for lot, is_kept in zip(all_lots, keep, strict=True) if is_kept]
    return Lifetimes(
        serials=[serial for serial, is_kept in zip(joined.serials, keep, strict=True) if is_kept],
        life_h=joined.life_h[keep],
        last_good_h=joined.last_good_h[keep],
        failed=joined.failed[keep],
        count=joined.count[keep],
        stress={field: values[keep] for field, values in joined.stress.items()},
        lots=lots,
        modes=None if joined.modes is None else joined.modes[keep],
    )
