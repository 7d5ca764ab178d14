"""However a study is laid out, each cell is marked with the unit, time and parameter that it is of."""

import pytest

from qualify.read.files import Files
from qualify.read.marking.cells import sheets_in
from qualify.read.marking.reading import read_test
from qualify.read.marking.unfinished import unfinished
from tests.read.sheets import LAYOUTS, Study, as_xlsx


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_marked_cells_are_the_readings_while_the_dossier_is_a_draft(layout):
    study = Study.drawn(LAYOUTS.index(layout))
    study.times = "worded"
    content = as_xlsx(Data=layout(study))
    files = Files(None, {"a.xlsx": content})
    test = {"id": "a", "kind": "TODO", "stress": {"temperature": "TODO"}, "readings": "a.xlsx"}
    draft = unfinished({"title": "TODO", "tests": [test]}, files, "dossier.yaml")
    [cells] = sheets_in(content, "a.xlsx", separator="", encoding=None)
    marked = {
        (block.serial_at(line, at), block.moment_at(line, at).elapsed, column.header.role): cells.cell(
            *block.at(line, at)
        )
        for block in read_test(draft, draft.tests[0], files, "dossier.yaml").blocks
        for at, column in block.columns.items()
        for line in block.lines.tolist()
        if column.use == "read" and column.header.role in study.headings
    }
    assert marked == study.values
