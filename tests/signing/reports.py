"""Making reports, honest and otherwise."""

import io
import json
import os
import subprocess
import sys
from dataclasses import replace
from functools import cache, reduce
from operator import getitem

import pikepdf
import yaml
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter

from qualify.api import evaluate_files
from qualify.document.plots.exhibits import exhibits_of
from qualify.read.files import open_folder
from qualify.render.pdf.fonts import Fonts
from qualify.render.pdf.pages import draw_pages
from qualify.signing.credentials.certificates import load_certificates
from qualify.signing.credentials.keys import open_signer
from qualify.signing.pades import sign
from qualify.signing.pades.signatures import Trust
from qualify.signing.report_file import assemble
from tests.support import EXAMPLES, GOOD, LIFE_DOSSIER

THREE_PARTIES = LIFE_DOSSIER | {"sign_off": ["author", "quality", "customer"]}
FAILING = GOOD.replace("B,1000,31", "B,1000,50")


def same(thing):
    return thing


def make_report(folder, keys, dossier, *, readings=GOOD, **hooks):
    (folder / "dossier.yaml").write_text(yaml.safe_dump(dossier))
    (folder / "r.csv").write_text(readings)
    (folder / "report.pdf").write_bytes(report_of(folder, keys, **hooks))
    return folder / "report.pdf"


def _evaluated(dossier, root, ruleset):
    files, name = open_folder(dossier, root, keep=True)
    evaluation = evaluate_files(files, name, ruleset)
    return files, evaluation, exhibits_of(evaluation)


_evaluated_once = cache(_evaluated)
"""For the examples, which no test changes."""


def report_of(
    dossier,
    keys,
    *,
    root=None,
    ruleset=None,
    withholds_data=False,
    result=same,
    shown=same,
    document=same,
    drawn=same,
    pages=same,
    contents=same,
):
    """Run as `qualify run` does, with a hook at each step for an author who cheats.

    `result` changes the result everywhere, and `shown` in the document and on the pages.
    `document` changes the document and the pages, and `drawn` the document that is drawn but not attached.
    """
    evaluated = _evaluated_once if dossier.parent == EXAMPLES else _evaluated
    files, evaluation, exhibits = evaluated(dossier, root, ruleset)
    gathered = assemble.gather(
        result(evaluation.result), evaluation.context.ruleset, files.kept, withholds_data
    )
    with open_signer(str(keys / "author.p12"), None, input) as signer:
        signing = sign.Signing(signer, Fonts())
        as_shown = replace(gathered, result=shown(gathered.result))
        attached = document(assemble.document_of(as_shown, exhibits, signing))
        painted = pages(draw_pages(drawn(attached), signing.fonts, gathered.logo))
        return assemble.certify(painted, contents(assemble.completed(gathered, attached, signing)), signing)


def trusting_author(keys):
    return [Trust(certificate) for certificate in load_certificates(keys / "author.crt")]


def with_values(changes):
    """Return a hook that changes a Result. Each path is dotted, and each change a value or a function."""

    def changed(result):
        data = result.model_dump(mode="json")
        for path, change in changes.items():
            *parents, last = (
                int(part) if part.isdigit() and len(part) == 1 else part for part in path.split(".")
            )
            holder = reduce(getitem, parents, data)
            holder[last] = change(holder[last]) if callable(change) else change
        return type(result).model_validate(data)

    return changed


def repainted(change, page=0):
    """Return a hook that changes the operators of one page."""

    def changed(pages):
        stream = io.BytesIO()
        with pikepdf.open(io.BytesIO(pages.pdf)) as pdf:
            before = pdf.pages[page].Contents.read_bytes()
            assert change(before) != before
            pdf.pages[page].Contents.write(change(before))
            pdf.save(stream)
        return replace(pages, pdf=stream.getvalue())

    return changed


def updated(pdf, change):
    """Return the file with one more revision."""
    writer, stream = IncrementalPdfFileWriter(io.BytesIO(pdf)), io.BytesIO()
    change(writer)
    writer.write(stream)
    return stream.getvalue()


def countersigned(pdf, key, role):
    """Sign as any other tool would, without looking first."""
    with open_signer(str(key), None, input) as signer:
        return sign.sign(pdf, sign.Signing(signer, Fonts()), role, "approved", "pass")


VERIFY_ALL = """
import json, sys
from pathlib import Path
from qualify.signing.credentials.certificates import load_certificates
from qualify.signing.pades.signatures import Trust
from qualify.signing.verification.verify import verify
paths = list(map(Path, sys.argv[1:]))
trusts = [Trust(each) for path in paths if path.suffix == ".crt" for each in load_certificates(path)]
reports = [path for path in paths if path.suffix == ".pdf"]
print(json.dumps({path.stem: verify(path.read_bytes(), trusts).model_dump(mode="json") for path in reports}))
"""


def verified_in(folder, paths, **environment):
    """Verify reports in another process, with the product in `folder`. `paths` has the certificates too."""
    done = subprocess.run(
        [sys.executable, "-c", VERIFY_ALL, *paths],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
