"""Each sheet as the reader took it with a dossier's options, also while that dossier is a draft.

unfinished  the tests of a dossier that has TODOs, as far as they can be read
marks       what a block, a column and a cell were taken for
reading     reads a test, watches the reader, and keeps those marks
cells       a file's sheets as their owner sees them
"""
