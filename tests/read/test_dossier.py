import io
import subprocess
import sys
import zipfile

import pytest
import xlsxwriter
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import qualify
from tests.support import EXAMPLES, GOOD, LIFE_DOSSIER, LIFE_TEST

DEVICE = LIFE_DOSSIER["device"]


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        (
            {"tests": [LIFE_TEST | {"stress": {"temprature": "85 °C"}}]},
            r'line \d+, tests\[0\].stress.temprature: .* Did you mean "temperature"',
        ),
        ({"tests": [LIFE_TEST | {"kind": "lief"}]}, 'Did you mean "life"'),
        ({"tests": [LIFE_TEST | {"measured_at": 25}]}, "measured_at: 25 has no unit"),
        ({"tests": [LIFE_TEST | {"readings": "q.csv"}]}, "no such file"),
        ({"tests": [LIFE_TEST | {"readings": "/etc/hosts"}]}, "absolute path"),
        ({"tests": [LIFE_TEST | {"readings": "..\\r.csv"}]}, "outside the dossier's folder"),
        ({"tests": [LIFE_TEST | {"lifetimes": "r.csv"}]}, "count twice"),
        ({"tests": [LIFE_TEST, LIFE_TEST]}, "stands twice"),
        ({"title": None}, '"title" is missing'),
        ({"title": "TODO"}, "still TODO"),
        ({"format": 2}, "reads format 1"),
        ({"scope": []}, "scope"),
        ({"ruleset": "iec-62572-2"}, 'Did you mean "iec-tr-62572-2"'),
        ({"settings": {"step1_limit": "3 %", "step2_limit": "3 %"}}, "must be below step1_limit"),
        ({"settings": {"step1_limit": 10}}, "unit such as %"),
        ({"device": DEVICE | {"limits": {"wavelenght": {"max": "1 nm"}}}}, 'Did you mean "wavelength"'),
        ({"device": DEVICE | {"limits": {"wavelength": {"max": "1 mA"}}}}, "does not fit wavelength"),
        ({"waivers": [{"parameter": "kinc", "reason": "x"}]}, 'Did you mean "kink"'),
        ({"waivers": [{"parameter": "kink", "reason": " "}]}, "reason"),
        ({"exclusions": [{"unit": "C", "reason": "x"}]}, '"C" is not a known unit'),
        ({"requirements": [{"metric": "total_fit", "max": "5 h"}]}, "Use a unit such as FIT"),
        ({"use": {"profile": [{"share": "60 %", "temperature": "25 °C"}]}}, "add up to 60 %"),
        ({"document": {"logo": "r.csv"}}, "not a PNG or JPEG"),
    ],
)
def test_refused(write, keys, said):
    with pytest.raises(qualify.InputError, match=said):
        qualify.evaluate(write({"r.csv": GOOD}, **keys))


def test_yaml_leaves_text_alone(write):
    dossier = write({"r.csv": GOOD.replace("A,", "007,")})
    dossier.write_text(
        dossier.read_text("utf-8")
        + "document: {revision: 1.10, lots: [NO]}\nexclusions: [{unit: 007, reason: x}]\n",
        "utf-16",
    )
    result = qualify.evaluate(dossier)
    assert (result.document.revision, result.document.lots, result.tests[0].units) == ("1.10", ("NO",), 1)


def test_links_do_not_lead_out_unless_the_root_is_widened(write, tmp_path):
    inner = tmp_path / "inner"
    inner.mkdir()
    write({"r.csv": GOOD}).rename(inner / "dossier.yaml")
    (inner / "r.csv").symlink_to(tmp_path / "r.csv")
    with pytest.raises(qualify.InputError, match="outside"):
        qualify.evaluate(inner)
    assert qualify.evaluate(inner, root=tmp_path).verdict == "pass"


def zip_bomb():
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/workbook.xml", "w") as member,
    ):
        for _ in range(1001):
            member.write(bytes(2**20))
    return stream.getvalue()


def far_cell():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "unit")
        sheet.write(1_048_575, 16_383, 1)
    return stream.getvalue()


def repeated_ods():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        row = (
            '<table-row number-rows-repeated="999999"><table-cell value-type="float" '
            'number-columns-repeated="9999"/></table-row>'
        )
        archive.writestr("content.xml", f'<table name="a">{row}</table>')
    return stream.getvalue()


ALIASES = "a0: &a0 [x, x, x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}, *a{n}]\n" for n in range(25)
)
TOO_MUCH = {
    "aliases": ("dossier.yaml", ALIASES.encode, "values"),
    "depth": ("dossier.yaml", lambda: b"a: " + b"[" * 40 + b"]" * 40, "levels"),
    "long yaml": ("dossier.yaml", lambda: b"#" * 3_000_000, "bytes"),
    "rows": ("r.csv", lambda: GOOD.encode() + b"\n" * 50_000_001, "rows"),
    "columns": ("r.csv", lambda: b"a," * 30_000, "columns"),
    "zip bomb": ("r.csv", zip_bomb, "bytes when unzipped"),
    "far cell": ("r.csv", far_cell, "cells in a sheet"),
    "repeated cells": ("r.csv", repeated_ods, "cells in a sheet"),
    "file size": ("r.csv", None, "bytes"),
}


EVALUATE_EACH = """
import sys
from qualify.cli import main
for dossier in sys.argv[1:]:
    sys.argv = ["qualify", "evaluate", dossier]
    try:
        main()
    except SystemExit as stopped:
        print(f"status {stopped.code}", file=sys.stderr)
"""


def test_too_much_is_refused_under_a_cap_on_memory_and_processor_time(write, tmp_path):
    """One process takes them all, since starting it takes longer than most refusals."""
    resource = pytest.importorskip("resource")
    folders = [tmp_path / str(number) for number in range(len(TOO_MUCH))]
    for folder, (name, content, _) in zip(folders, TOO_MUCH.values(), strict=True):
        write({f"{folder.name}/r.csv": GOOD}).rename(folder / "dossier.yaml")
        with (folder / name).open("wb") as file:
            file.write(content()) if content else file.truncate(3 * 2**30)

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    done = subprocess.run(
        [sys.executable, "-c", EVALUATE_EACH, *(folder / "dossier.yaml" for folder in folders)],
        preexec_fn=cap,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.returncode, done.stderr.count("status 2\n")) == (0, len(TOO_MUCH)), done.stderr
    *messages, _ = done.stderr.split("status 2\n")
    for (form, (name, _, what)), message in zip(TOO_MUCH.items(), messages, strict=True):
        assert name in message and "more than the limit" in message and what in message, form


WORDS = st.sampled_from(
    [
        "",
        "0",
        "-1",
        "1e29 h",
        "0 K",
        "999 °C",
        "1e-20 %",
        "[]",
        "{}",
        "fit",
        "null",
        "*a",
        "'",
        "0 A",
        "9 eV",
        "[1, [2]]",
        "1e-9 h",
    ]
)


@settings(max_examples=120, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(["ilx", "reported-figures", "customer-specification"]), st.floats(0, 0.999), WORDS)
def test_a_damaged_dossier_gives_a_result_or_a_clear_error(tmp_path, example, share, word):
    for path in (EXAMPLES / example).iterdir():
        (tmp_path / path.name).write_bytes(path.read_bytes())
    text = (tmp_path / "dossier.yaml").read_text("utf-8")
    places = [at + 2 for at in range(len(text)) if text.startswith(": ", at)]
    start = places[int(share * len(places))]
    end = min(found for mark in ",}\n" if (found := text.find(mark, start)) >= 0)
    (tmp_path / "dossier.yaml").write_text(text[:start] + word + text[end:], "utf-8")
    try:
        outcome = qualify.evaluate(tmp_path).model_dump_json()
    except qualify.InputError as error:
        outcome = str(error)
    assert outcome.startswith(('{"format":1', str(tmp_path)))


@pytest.mark.parametrize("path", ["../r.csv", "r*{unit}.csv"])
def test_a_wrong_path_is_refused_with_its_place_in_the_dossier(write, path):
    with pytest.raises(qualify.InputError, match=r'dossier.yaml, line \d+, tests\[0\]: "'):
        qualify.evaluate(write(tests=[LIFE_TEST | {"readings": path}]))
