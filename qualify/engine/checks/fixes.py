"""Where a change could resolve a finding: what its note says in words, for programs. No Result holds it."""

from dataclasses import dataclass
from typing import Literal

FixKind = Literal[
    "dossier_key",
    "test_key",
    "mechanism_key",
    "column",
    "read_as",
    "ignore",
    "data",
    "list_failures",
    "exclude_units",
    "add_mechanism",
    "more_testing",
]


@dataclass(frozen=True)
class Fix:
    kind: FixKind
    keys: tuple[str, ...] = ()
    """As a dossier writes them."""
    name: str | None = None
    """Of the test, mechanism, column, parameter or line. Left out, those that the finding is about."""


CORRECT_DATA = Fix("data")
LIST_FAILURES = Fix("list_failures")
EXCLUDE_UNITS = Fix("exclude_units")
ADD_MECHANISM = Fix("add_mechanism")
MORE_TESTING = Fix("more_testing")


def in_dossier(*keys: str) -> Fix:
    return Fix("dossier_key", keys)


def in_test(*keys: str, test: str | None = None) -> Fix:
    return Fix("test_key", keys, test)


def in_mechanism(*keys: str, mechanism: str | None = None) -> Fix:
    return Fix("mechanism_key", keys, mechanism)


def in_column(header: str) -> Fix:
    return Fix("column", name=header)


def read_as(parameter: str) -> Fix:
    """The columns that are read as this parameter."""
    return Fix("read_as", name=parameter)


def ignoring(key: str) -> Fix:
    """`key` names a column or a line under a table's `columns`."""
    return Fix("ignore", name=key)
