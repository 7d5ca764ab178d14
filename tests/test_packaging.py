import json
import shutil
import subprocess
import sys
import sysconfig

import pytest

import qualify
from tests.support import ROOT


def test_public_surface():
    assert sorted(qualify.__all__) == [
        "InputError",
        "LifeFit",
        "Result",
        "Verification",
        "__version__",
        "evaluate",
        "evaluate_many",
        "fit_life",
        "verify_report",
        "write_report",
    ]
    assert all(getattr(qualify, name) for name in qualify.__all__)


def test_help_loads_no_heavy_library():
    code = (
        "import sys, qualify.cli; print([m for m in ('numpy', 'pydantic', 'reportlab', "
        "'pyhanko') if m in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_an_installed_wheel_runs_outside_the_checkout(tmp_path, keys):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    shutil.unpack_archive(next(tmp_path.glob("*.whl")), tmp_path / "site", "zip")
    # With -S the editable install is not seen, and only the dependencies come from the environment.
    paths = [str(tmp_path / "site"), sysconfig.get_path("purelib")]
    start = [
        sys.executable,
        "-S",
        "-c",
        f"import sys; sys.path[:0] = {paths!r}; from qualify.cli import main; main()",
    ]
    for command in (
        ["init", "new"],
        ["init", "--example", "ilx", "a"],
        ["run", "a", "-o", "out", "--key", keys / "author.p12"],
    ):
        done = subprocess.run([*start, *command], cwd=tmp_path, capture_output=True, text=True, check=False)
        assert (done.returncode, done.stderr) == (0, "")
    result = json.loads((tmp_path / "out/result.json").read_text("utf-8"))
    assert result["wear_out"][0]["activation_energy_ev"]["estimate"] == pytest.approx(0.3013, abs=1e-4)
