"""An error in a dossier carries its places, beside the message that names them."""

import pickle
from pathlib import Path

import pytest

import qualify
from qualify.read.formats.yaml_tree import PlacedError

_START = "format: 1\ntitle: T\nruleset: iec-tr-62572-2\ndevice: {part_number: P, kind: laser_diode}\n"


def _error_of(folder: Path, lines: str) -> PlacedError:
    (folder / "dossier.yaml").write_text(_START + lines, encoding="utf-8")
    with pytest.raises(PlacedError) as raised:
        qualify.evaluate(folder)
    return raised.value


@pytest.mark.parametrize(
    ("lines", "place"),
    [
        ("use: {temperature: 40 mA}", ("use", "temperature")),
        ("waivers: [{rule: drift, test: none, reason: R}]", ("waivers", 0, "test")),
        ("tests: [{id: a, kind: life, readings: absent.csv}]", ("tests", 0)),
        ("document: {logo: absent.png}", ("document", "logo")),
    ],
)
def test_a_problem_has_its_place(tmp_path: Path, lines: str, place: tuple[str | int, ...]) -> None:
    assert [each for each, _ in _error_of(tmp_path, lines).problems] == [place]


def test_text_that_is_not_yaml_has_its_line_in_another_process_too(tmp_path: Path) -> None:
    error = pickle.loads(pickle.dumps(_error_of(tmp_path, "use: a: b\n")))
    assert error.line == 5
    assert "line 5" in str(error)
