"""What the reader hands to the engine."""

from dataclasses import dataclass, field

from qualify.schema.dossier.dossier import Dossier
from qualify.schema.records import Records
from qualify.schema.result.result import InputFile
from qualify.schema.ruleset.ruleset import Ruleset


@dataclass(frozen=True)
class Inputs:
    """Everything that an evaluation depends on."""

    dossier: Dossier
    ruleset: Ruleset
    built_in_revision: int | None
    """Of the built-in ruleset that `ruleset` is or extends; None if there is none."""
    records: dict[str, Records]
    files: list[InputFile]
    """The dossier comes first."""
    unread_sheets: dict[str, list[str]] = field(default_factory=dict)
    """By file, the sheets with a table of numbers that no test reads."""
    base_records: dict[str, Records] | None = None
    """Of an overlay: the records as its base reads them; None if it cannot."""
    imitated_ruleset: str | None = None
    """The built-in ruleset whose name or title `ruleset` takes without extending it."""
    newest_built_in: Ruleset | None = None
    """The newest revision of the built-in ruleset, if a pin keeps `ruleset` at an earlier one."""
