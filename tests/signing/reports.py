"""Making reports, honest and otherwise, and the certificates to sign them with."""

import datetime as dt
import io

import yaml
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter

from qualify.api import evaluate_files
from qualify.engine.exhibits import exhibits_of
from qualify.read.files import open_folder
from qualify.report.fonts import Fonts
from qualify.signing import sign
from qualify.signing.keys import open_signer
from tests.support import GOOD, LIFE_DOSSIER

THREE_PARTIES = LIFE_DOSSIER | {"sign_off": ["author", "quality", "customer"]}
FAILING = GOOD.replace("B,1000,31", "B,1000,50")


def same(thing):
    return thing


def make_report(
    folder, keys, dossier, *, readings=GOOD, ruleset=None, result=same, shown=None, contents=same, pages=same
):
    """Run as `qualify run` does, with a hook at each step for an author who cheats."""
    (folder / "dossier.yaml").write_text(yaml.safe_dump(dossier))
    (folder / "r.csv").write_text(readings)
    files, name = open_folder(folder, keep=True)
    evaluation = evaluate_files(files, name, ruleset)
    gathered = sign.gather(result(evaluation.result), evaluation.context.ruleset, files.kept, False)
    with open_signer(str(keys / "author.p12"), None, input) as signer:
        signing = sign.Signing(signer, Fonts())
        drawn, complete = sign.draw(gathered, exhibits_of(evaluation), signing)
        if shown:
            drawn = sign.draw(
                sign.Contents(gathered.manifest, shown(gathered.result), gathered.attachments),
                exhibits_of(evaluation),
                signing,
            )[0]
        (folder / "report.pdf").write_bytes(sign.certify(pages(drawn), contents(complete), signing))
    return folder / "report.pdf"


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


def issue(folder, name, issuer=None, *, is_authority=False, key=None, days=(-1, 365), stamps=False):
    """Write NAME.pem and NAME.crt; return the key and the certificate."""
    key, now = key or ec.generate_private_key(ec.SECP256R1()), dt.datetime.now(dt.UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    builder = x509.CertificateBuilder(
        issuer[1].subject if issuer else subject,
        subject,
        key.public_key(),
        x509.random_serial_number(),
        *(now + dt.timedelta(days=each) for each in days),
    )
    builder = builder.add_extension(x509.BasicConstraints(is_authority, None), True)
    builder = builder.add_extension(
        x509.KeyUsage(True, True, False, False, False, is_authority, False, False, False), True
    )
    if stamps:
        builder = builder.add_extension(x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.TIME_STAMPING]), True)
    certificate = builder.sign(issuer[0] if issuer else key, hashes.SHA256())
    pem = serialization.Encoding.PEM
    (folder / f"{name}.pem").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    (folder / f"{name}.crt").write_bytes(certificate.public_bytes(pem))
    return key, certificate
