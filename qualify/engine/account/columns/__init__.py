"""Columns and cells that were not read. Each is named, and one that could matter holds the verdict.

    entries       enters each of them in the account, with the concern that it raises, if any
    fates         words and flags that say that a unit died, or still runs
    stresses      a stress that disagrees with the dossier's; `stress_kinds` says which stress a column gives
    times         hours that disagree with those that were read
    counts        a number of units in a table of lifetimes
    measurements  readings under a header that is not known
    other_power   an optical power that is read, but not as the one that a rule wants
    wide          one more readout, or one more unit, of a wide table
    sweeps        a channel of a sweep
    struck        cells that the dossier lists under `not_measured`

They share `concern`, `cells` (what a column's numbers look like), `likeness` (how they compare with the
readings), `stakes` (what the test is held to) and `trials` (whether they would fail that).
"""

from qualify.engine.account.columns.entries import enter

__all__ = ["enter"]
