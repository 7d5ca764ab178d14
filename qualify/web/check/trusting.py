"""Confirming who signed, and the list of those who are trusted."""

from dataclasses import dataclass

from flask import render_template, request, url_for
from flask.typing import ResponseReturnValue

from qualify.errors import InputError
from qualify.signing.credentials.certificates import Certificate
from qualify.signing.pades.signatures import Signature
from qualify.signing.verification.signers import signer_certificates, with_known_signers
from qualify.web.check import trust_store
from qualify.web.check.checking import CheckedReport, checked_as_shown
from qualify.web.check.comparing import require_same_certificate, require_same_fingerprint
from qualify.web.live import go_to
from qualify.web.uploads import uploaded_credential


@dataclass(frozen=True, kw_only=True)
class Signer:
    signature: Signature
    is_you: bool
    can_be_trusted: bool
    """False if the certificate has expired or was revoked."""
    note: str
    """Whatever would remain to be said if the signer were known."""
    other_roles: list[str]
    """Those that were signed with the same certificate."""
    has_namesake: bool
    """Another certificate with this name is trusted."""


def signers_of(report: CheckedReport) -> list[Signer]:
    found = report.verification
    if found.status == "unsound":
        return []
    if_known = found
    if not all(each.trusted for each in found.signatures):
        if_known = with_known_signers(found, report.pdf, lambda *_: True)
    stored = trust_store.trusted_signers()
    signers = []
    for signature, at_best in zip(found.signatures, if_known.signatures, strict=True):
        fingerprint = signature.certificate_sha256
        same_key = [each for each in found.signatures if each.certificate_sha256 == fingerprint]
        signers.append(
            Signer(
                signature=signature,
                is_you=report.is_own(signature),
                can_be_trusted=at_best.trusted,
                note=at_best.note,
                other_roles=[each.role for each in same_key if each is not signature],
                has_namesake=any(
                    each.name == signature.signer and each.fingerprint != fingerprint for each in stored
                ),
            )
        )
    return signers


def _chosen_signer(report: CheckedReport) -> Signer:
    for each in signers_of(report):
        if each.signature.role != request.values.get("role"):
            continue
        if not each.can_be_trusted:
            raise InputError(f"This signer cannot be trusted. {each.note}")
        return each
    raise InputError(f"{report.name} has no such signature to confirm. Open it again under All parts.")


def _signer_page(report: CheckedReport, errors: dict[str, str]) -> str:
    typed = request.form.get("fingerprint", "")
    return render_template(
        "check/signer.html", report=report, signer=_chosen_signer(report), typed=typed, errors=errors
    )


def signer(name: str) -> str:
    return _signer_page(checked_as_shown(name), errors={})


def _require_compared(way: str, certificate: Certificate) -> None:
    if way == "file":
        name, content = uploaded_credential("files", fix="Choose the signer's .crt file.")
        require_same_certificate(content, name, certificate)
    elif way == "fingerprint":
        require_same_fingerprint(request.form.get("fingerprint", ""), certificate)
    elif "compared" not in request.form:
        raise InputError("Tick the box once you have compared every group.")


def trust_signer(name: str) -> ResponseReturnValue:
    report = checked_as_shown(name)
    role = _chosen_signer(report).signature.role
    certificate = signer_certificates(report.pdf)[role]
    way = request.form.get("way", "telephone")
    try:
        _require_compared(way, certificate)
    except InputError as error:
        return _signer_page(report, {way: str(error)}), 422
    trust_store.trust(certificate, role)
    return go_to(url_for("check.page", name=name, shown=report.digest))


def trusted() -> str:
    return render_template(
        "check/trusted.html", signers=trust_store.trusted_signers(), store=trust_store.store_folder()
    )


def remove() -> ResponseReturnValue:
    trust_store.distrust(request.form["fingerprint"], request.form["role"])
    return go_to(url_for("check.trusted"))
