"""Reading a test's data just as an evaluation will."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from pydantic import ValidationError

from qualify.errors import InputError
from qualify.read.files import Files
from qualify.read.records.collect import RecordCollector
from qualify.schema.dossier.dossier import Dossier
from qualify.schema.records import Records
from qualify.schema.result.result import TableReport
from qualify.schema.ruleset.ruleset import Ruleset

DataKind = Literal["readings", "lifetimes", "sweeps"]
"""The key of a test under which such a table is named."""
Keys = dict[str, Any]
"""A part of a dossier, as YAML gives it."""


@dataclass(frozen=True)
class Trial:
    records: Records
    reports: list[TableReport]

    @property
    def serials(self) -> set[str]:
        if self.records.readings:
            return set(self.records.readings.serials)
        return set()

    @property
    def readouts(self) -> list[float]:
        if self.records.readings:
            return list(np.unique(self.records.readings.elapsed).tolist())
        return []

    @property
    def parameters(self) -> list[str]:
        if self.records.readings:
            return list(self.records.readings.columns)
        return []


@dataclass(frozen=True)
class Reader:
    contents: Mapping[str, bytes]
    ruleset: Ruleset

    def read(
        self,
        data: Mapping[DataKind, Sequence[Keys]],
        *,
        failures: Sequence[Keys],
        kind: str,
        excused: Collection[str] = (),
    ) -> Trial:
        """Read one test of this kind, or raise the error that an evaluation would.

        The cells of the `excused` units may hold anything.
        """
        test: Keys = {"id": "trial", "kind": kind, "failures": failures}
        test.update(data.items())
        device = {"part_number": "trial", "kind": "laser_diode"}
        try:
            dossier = Dossier.model_validate(
                {
                    "format": 1,
                    "title": "trial",
                    "ruleset": self.ruleset.name,
                    "device": device,
                    "tests": [test],
                    "exclusions": [{"unit": serial, "reason": "trial"} for serial in excused],
                }
            )
        except ValidationError as error:
            written = str(error.errors()[0]["input"])
            raise InputError(f'A dossier cannot hold "{written}". Give it a short, plain name.') from None
        files = Files(None, self.contents)
        collector = RecordCollector(dossier=dossier, ruleset=self.ruleset, files=files, dossier_name="-")
        records = collector.records_of(dossier.tests[0])
        return Trial(records, [report for file in files.used.values() for report in file.tables])
