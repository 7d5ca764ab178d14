"""What the tests of checking a report share."""

import hashlib
import html
import io
import re
import shutil
from functools import cache

import yaml

from qualify.render.pdf.fonts import Fonts
from qualify.signing.credentials.keys import open_signer
from qualify.signing.pades import sign
from tests.signing.reports import THREE_PARTIES, report_of
from tests.support import GOOD, ROOT

FORMAT_1 = ROOT / "tests" / "format_1"
LIVE = {"X-Live": "1"}


def made_report(home, keys, dossier=THREE_PARTIES, files=None, **hooks):
    home.mkdir(exist_ok=True)
    (home / "dossier.yaml").write_text(yaml.safe_dump(dossier))
    for name, content in (files or {"r.csv": GOOD}).items():
        (home / name).write_text(content)
    return report_of(home, keys, **hooks)


@cache
def passing_report(keys):
    """Its author has signed, and the roles quality and customer are open."""
    return made_report(keys / "passing", keys)


def signed_as(pdf, key, role, decision="approved", comment=""):
    with open_signer(str(key), None, input) as signer:
        return sign.sign(pdf, sign.Signing(signer, Fonts()), role, decision, "pass", comment)


def own_key(configuration, key):
    configuration.mkdir(parents=True, exist_ok=True)
    shutil.copy(key, configuration)


def digest(pdf):
    return hashlib.sha256(pdf).hexdigest()


def uploaded(files):
    return [(io.BytesIO(content), name) for name, content in files.items()]


def tab(client, which, name="report.pdf", **query):
    return client.get(f"/signed/{which}/{name}", query_string=query, headers=LIVE)


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def section(answer, section_id):
    return words(re.search(rf'<section[^>]* id="{section_id}".*?</section>', answer.text, re.DOTALL)[0])


def headline(answer):
    """Return its tone and its words."""
    found = re.search(r'class="current notice headline (\w+)">(.*?)</div>', answer.text, re.DOTALL)
    return found[1], words(found[2])


def confirm(client, pdf, role, name="report.pdf", **fields):
    data = {"shown": digest(pdf), "role": role} | (fields or {"way": "telephone", "compared": "on"})
    return client.post(f"/signed/signer/{name}", data=data)
