"""Our speed against the peers', on the same data in one run: the tables of docs/speed.md."""

import argparse
import os
import platform
import tempfile
import warnings
from importlib.metadata import version
from pathlib import Path

from tests.benchmarks import fits, processes, workbench

PARTS = {
    "fits": fits.rows,
    "processes": processes.rows,
    "growth": processes.growth_rows,
    "workbench": workbench.rows,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; left out, all")
    warnings.simplefilter("ignore")  # the peers warn freely
    os.environ["MPLBACKEND"] = "agg"
    packages = ("numpy", "pandas", "surpyval", "lifelines", "reliability", "predictr")
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()};",
        ", ".join(f"{name} {version(name)}" for name in packages),
    )
    with tempfile.TemporaryDirectory() as folder:
        for part in parser.parse_args().parts or PARTS:
            print()
            for index, row in enumerate(PARTS[part](Path(folder))):
                print("| " + " | ".join(row) + " |", flush=True)
                if index == 0:
                    print("|---" * len(row) + "|")


main()
