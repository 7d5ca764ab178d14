"""The one thing to know of a report. It is green only for a pass that is confirmed in every way."""

from dataclasses import dataclass, replace

from qualify.document.choice_codes import OVERLAY_MAKES_IT_PASS, choice_codes
from qualify.schema.result.result import Result, Verdict
from qualify.signing.verification.verification import Verification
from qualify.web.tones import VERDICT_TONES, Tone

_MEANINGS: dict[Verdict, str] = {
    "pass": "The part meets what the report set out to check.",
    "fail": "The part does not meet a rule, requirement or claim.",
    "incomplete": "Evidence is missing or in doubt. This is not a pass.",
    "informative": "It gives figures, but judges no requirement. This is not a pass.",
}
_ASK_AGAIN = "Ask the supplier for a new report."


@dataclass(frozen=True)
class Headline:
    tone: Tone
    heading: str
    text: str


def _unsound(found: Verification) -> Headline:
    if not found.intact:
        text = (
            "This file is not as it was signed: it was changed, saved anew by another program, or damaged. "
            "Ask the supplier for the PDF exactly as they signed it."
        )
    elif found.ruleset_genuine is False:
        text = f"It was not judged by the rules that it names. {_ASK_AGAIN}"
    elif found.reproduced is False and not found.corrections:
        text = f"Its figures do not follow from its own data. {_ASK_AGAIN}"
    else:
        text = f"What it shows contradicts what it carries inside. {_ASK_AGAIN}"
    return Headline("bad", "Do not rely on this report", text)


def _corrected(found: Verification, verdict: Verdict) -> Headline:
    cause = "qualify has been corrected since this report was made."
    today = found.current_verdict
    if today is None:
        text = f"{cause} Today it refuses these data. {_ASK_AGAIN}"
        return Headline("bad", "The signed verdict no longer holds", text)
    if today != verdict:
        heading = f"The signed verdict no longer holds: today it is {today.upper()}"
        return Headline("bad", heading, f"{cause} {_ASK_AGAIN}")
    tone: Tone = "bad" if verdict == "fail" else "open"
    text = f"{cause} Use today's figures. The verdict is still {today.upper()}."
    return Headline(tone, "Parts of the signed result are out of date", text)


def _doubt_of_the_figures(found: Verification, verdict: Verdict) -> Headline | None:
    if found.corrections:
        return _corrected(found, verdict)
    claim = f"The verdict that it claims, {verdict.upper()}, and its figures are not confirmed."
    if found.withheld:
        text = f"{claim} Ask the supplier for the data files, and drop them in."
        return Headline("open", "This report cannot be recomputed: its data are withheld", text)
    if not (found.reproduced and found.pages_match):
        return Headline("open", "This report could not be confirmed in full on this computer", claim)
    if found.current_verdict and found.current_verdict != verdict:
        heading = f"Under the newest revision of its rules, the verdict is {found.current_verdict.upper()}"
        return Headline("open", heading, f"It was signed as {verdict.upper()} under an earlier revision.")
    return None


def _doubt_of_the_rules(result: Result) -> Headline | None:
    for warning in result.warnings:
        if warning.code == OVERLAY_MAKES_IT_PASS:
            heading = "It passes only under changed rules, which came with the report"
            return Headline("open", heading, f"{warning.message} Rely on it only if you agreed to them.")
    return None


def _of_unknown_signer(verdict: Verdict) -> Headline:
    if verdict == "pass":
        text = "Its data give the verdict PASS, but anyone can sign under any name."
        return Headline("open", "Intact and recomputed, but a signer is not confirmed", text)
    heading = f"The verdict is {verdict.upper()}, and a signer is not confirmed"
    text = f"The report is intact and recomputes. {_MEANINGS[verdict]}"
    return Headline("bad" if verdict == "fail" else "open", heading, text)


def _confirmed(found: Verification, result: Result) -> Headline:
    """The figures hold, so only the signers can be in doubt."""
    verdict = result.verdict
    tone = VERDICT_TONES[verdict]
    text = _MEANINGS[verdict]
    if verdict == "pass" and choice_codes(result):
        text += " That rests on the supplier's waivers or choices: read them before you decide."
    if found.new_warnings:
        text += " Today qualify gives warnings that the PDF does not have."
    if not all(each.trusted for each in found.signatures):
        return _of_unknown_signer(verdict)
    if found.open_roles:
        heading = f"Genuine, with the verdict {verdict.upper()}, but not yet signed by everyone"
        return Headline("none" if verdict == "pass" else tone, heading, text)
    return Headline(tone, f"Genuine and signed by everyone, with the verdict {verdict.upper()}", text)


def _before_rejections(found: Verification, result: Result | None) -> Headline:
    if found.later_release or result is None:
        text = (
            f"It says that qualify {found.report_version} made it, and this is {found.verifier_version}. "
            "Have qualify upgraded. If there is no such version, do not rely on the report."
        )
        return Headline("open", "This version of qualify cannot check this report", text)
    doubt = _doubt_of_the_figures(found, result.verdict) or _doubt_of_the_rules(result)
    if doubt is None:
        return _confirmed(found, result)
    if all(each.trusted for each in found.signatures):
        return doubt
    return replace(doubt, text=f"{doubt.text} Also, a signer is not confirmed.")


def headline(found: Verification, result: Result | None) -> Headline:
    if found.status == "unsound":
        return _unsound(found)
    plain = _before_rejections(found, result)
    rejecting = [each.role for each in found.signatures if each.decision == "rejected"]
    revoked = [each.role for each in found.signatures if each.revoked_at and not each.trusted]
    if rejecting:
        heading = f"Rejected by the signer for {' and '.join(rejecting)}"
    elif revoked:
        heading = f"The certificate of the signer for {' and '.join(revoked)} was revoked"
    else:
        return plain
    return Headline("bad", heading, f"Apart from that: {plain.heading}. {plain.text}")
