"""Store the files of a release, once: `python -m tests.store_release`. See docs/development.md."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from qualify import __version__
from tests.support import EXAMPLES, ROOT

STORE = ROOT / "tests" / f"release_{__version__.replace('.', '_')}"
ROLES = ("author", "quality", "customer")
PASSPHRASE = "stored-release"
COUNTERSIGNED = "cooled-module"
OWN_RULESET = "customer-specification"
_VERDICT_STATUSES = (0, 1, 3)


def qualify(*arguments):
    command = [sys.executable, "-m", "qualify", *map(str, arguments)]
    done = subprocess.run(command, env=os.environ | {"QUALIFY_KEY_PASSWORD": PASSPHRASE}, check=False)
    if done.returncode not in _VERDICT_STATUSES:
        sys.exit(done.returncode)


def store_report(dossier, name, scratch, *options):
    qualify("run", dossier, "-o", scratch / name, "--key", scratch / "author.p12", *options)
    shutil.copy(scratch / name / "report.pdf", STORE / f"{name}.pdf")


def store(scratch):
    (STORE / "keys").mkdir(parents=True)  # it fails if this release is stored already
    for role in ROLES:
        qualify("keygen", scratch / f"{role}.p12", "--name", f"Test {role}")
        shutil.copy(scratch / f"{role}.crt", STORE / "keys")
    shutil.copy(scratch / "author.p12", STORE / "keys")

    for example in sorted(EXAMPLES.iterdir()):
        store_report(example, example.name, scratch)
    for role in ROLES[1:]:
        qualify("sign", STORE / f"{COUNTERSIGNED}.pdf", "--role", role, "--key", scratch / f"{role}.p12")

    shutil.copytree(EXAMPLES / OWN_RULESET, STORE / "overlay", ignore=shutil.ignore_patterns("expected.yaml"))
    store_report(STORE / "overlay", "withheld", scratch, "--withhold-data")
    shutil.copy(scratch / "withheld" / "result.json", STORE / "overlay")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        store(Path(folder))
