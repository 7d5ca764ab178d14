"""Dropping data files in, seeing each sheet as it was read, and correcting that by pointing.

views      the addresses
data       a dossier's files, and how its tests read them
grid       a window of one sheet, with its marks
overview   what was read of a sheet, and what stands in the way
pointing   what a cell is: its block, its column and its unit
locating   the cell that a finding speaks of
columns    changing what a column means; `meanings` has the choices and their words
units      dead units, controls, exclusions, and words for no reading
unread     sheets full of numbers that no test reads
changes    what those two share
uploads    files as they arrive
files      starting a dossier from them, adding them, or replacing one
drafting   adding the tests of more sheets to a dossier

`before_after` asks for the kind and length of a test that has just those two readouts.
"""

from qualify.web.sheets.views import blueprint

__all__ = ["blueprint"]
