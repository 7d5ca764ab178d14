"""Everything that is open in an evaluation, each with its leads."""

from dataclasses import replace

from qualify.document.phrases import joined
from qualify.document.tables import findings as finding_text
from qualify.document.tables.requirements import JudgedRow, claim_row, requirement_row
from qualify.document.unsupported import without_unsupported
from qualify.engine.checks.findings import FORMAT_CLAUSE, ProvisionalFinding
from qualify.read.formats.yaml_tree import Place
from qualify.schema.result.prediction import RequirementResult
from qualify.schema.result.result import Finding
from qualify.schema.ruleset.rules import OTHER_SUBJECTS
from qualify.web.findings.guide import Guide
from qualify.web.findings.leads import Lead, Offer, OpenItem, SheetLink
from qualify.web.findings.of_account import leads_of_account
from qualify.web.findings.of_figures import Judged, leads_of_miss, leads_of_undecided
from qualify.web.findings.of_rules import leads_of_rule
from qualify.web.form.key_names import without_key_names

_FAILED = ("fail", "unsupported")
_OPEN = (*_FAILED, "not_evaluated")


def _waiver(guide: Guide, finding: Finding) -> Offer:
    """The narrowest that covers the finding."""
    ruleset = guide.evaluation.context.ruleset
    parameter = None
    if finding.parameter in (*ruleset.all_parameters, *ruleset.condition_units, *OTHER_SUBJECTS):
        parameter = finding.parameter
    tests = tuple(filter(None, [finding.test]))
    return Offer(kind="waiver", rule=finding.rule, parameter=parameter, tests=tests)


def _leads(guide: Guide, finding: Finding, provisional: ProvisionalFinding) -> list[Lead]:
    if provisional.finding.status == "pass":
        return []  # it only waits for a hold
    rule = next((each for each in guide.evaluation.context.ruleset.rules if each.id == finding.rule), None)
    if rule is None or finding.clause == FORMAT_CLAUSE:
        leads = leads_of_account(guide, replace(provisional, finding=finding))
    else:
        leads = leads_of_rule(guide, rule, finding, is_waivable=provisional.is_waivable)
    if provisional.is_waivable:
        leads.append(_waiver(guide, finding))
    return list(dict.fromkeys(leads))


def _item_of_finding(guide: Guide, finding: Finding, provisional: ProvisionalFinding) -> OpenItem:
    result = guide.evaluation.result
    reference = ""
    if finding.clause != FORMAT_CLAUSE:
        reference = finding_text.clause(finding)
    return OpenItem(
        has_failed=finding.status in _FAILED,
        subject=finding_text.subject(result, finding),
        reference=reference,
        sentence=without_key_names(finding_text.reason(finding)),
        tests=list(filter(None, [finding.place])),
        leads=_leads(guide, finding, provisional),
    )


def _what_it_offers(item: OpenItem) -> list[Offer]:
    return [replace(offer, tests=()) for offer in item.offers]


def _are_alike(one: OpenItem, other: OpenItem) -> bool:
    """Units are another's in each test, so findings that name units stay apart."""
    if one.statement != other.statement:
        return False
    has_units = any(offer.units for offer in one.offers)
    shows_units = any(isinstance(link, SheetLink) and link.unit for link in one.links)
    if not (one.tests and other.tests) or has_units or shows_units:
        return False
    return _what_it_offers(one) == _what_it_offers(other)


def _join(item: OpenItem, other: OpenItem) -> None:
    offers = [
        replace(offer, tests=tuple(dict.fromkeys(offer.tests + twin.tests)))
        for offer, twin in zip(item.offers, other.offers, strict=True)
    ]
    item.leads = [*dict.fromkeys([*item.links, *other.links, *item.advice, *other.advice]), *offers]
    item.tests = list(dict.fromkeys(item.tests + other.tests))


class _Listing:
    def __init__(self, guide: Guide) -> None:
        self._guide = guide
        self._evaluation = guide.evaluation
        self.items: list[OpenItem] = []
        self._listed: list[tuple[ProvisionalFinding, OpenItem]] = []

    def _items_of(self, provisional: list[ProvisionalFinding]) -> list[OpenItem]:
        """Those that are waived have none."""
        found = [item for listed, item in self._listed if any(listed is each for each in provisional)]
        return list(dict.fromkeys(found))

    def add_findings(self) -> None:
        evaluation = self._evaluation
        pairs = zip(evaluation.result.findings, evaluation.provisional, strict=True)
        # Those of the account come first, since a rule's finding often follows from one.
        for finding, provisional in sorted(pairs, key=lambda pair: pair[0].clause != FORMAT_CLAUSE):
            if finding.status not in _OPEN:
                continue
            item = _item_of_finding(self._guide, finding, provisional)
            if alike := next((each for each in self.items if _are_alike(each, item)), None):
                _join(alike, item)
            else:
                self.items.append(item)
            self._listed.append((provisional, alike or item))
        for provisional, item in self._listed:
            causes = self._items_of(self._causes_of(provisional))
            item.waits_for = list(dict.fromkeys(item.waits_for + causes))

    def _causes_of(self, provisional: ProvisionalFinding) -> list[ProvisionalFinding]:
        finding = provisional.finding
        if finding.status == "pass":
            holds = [hold for hold in self._evaluation.holds if finding.rule in hold.rules]
            return [hold.provisional for hold in holds if hold.provisional.finding.test == finding.test]
        # A unit whose data stop leaves each rule on its readings open.
        is_on_readings = finding.clause != FORMAT_CLAUSE and finding.worst_unit is not None
        if finding.status == "fail" or not is_on_readings:
            return []
        of_test = [each for each, _ in self._listed if each.finding.test == finding.test]
        return [each for each in of_test if each.finding.rule == "units-accounted"]

    def _row(self, judged: Judged) -> JudgedRow:
        if isinstance(judged, RequirementResult):
            return requirement_row(self._evaluation.result, judged)
        return claim_row(self._evaluation.result, judged)

    def _holding(self, judged: Judged) -> list[OpenItem]:
        holds = [hold.provisional for hold in self._evaluation.holds if judged not in hold.spared]
        return self._items_of([each for each in holds if judged.metric in each.finding.holds])

    def _stopping(self, judged: Judged) -> list[OpenItem]:
        """Return the findings that say why a figure is missing."""
        holds = [hold.provisional for hold in self._evaluation.holds]
        without_hours = [
            each
            for each in holds
            if each.finding.rule in ("hours", "stress") and judged.metric in each.finding.holds
        ]
        return self._items_of([*self._evaluation.prediction.findings, *without_hours])

    def add_figure(self, judged: Judged, before_holds: Judged, place: Place) -> None:
        if judged.status not in _OPEN:
            return
        row = self._row(judged)
        found = ""
        if judged.status in _FAILED:
            found = f"The data give {row.found}."
        item = OpenItem(
            has_failed=judged.status in _FAILED,
            subject=f"{row.subject}: {row.stated}",
            reference=f"{str(place[0]).removesuffix('s')} {int(place[1]) + 1}",
            sentence=joined(" ", found, row.note),
        )
        if item.has_failed:
            item.waits_for = self._holding(before_holds)
            item.leads = leads_of_miss(self._guide, judged, place, is_in_doubt=bool(item.waits_for))
        elif before_holds.status not in _OPEN:
            item.waits_for = self._holding(before_holds)
        elif stopping := self._stopping(judged):
            item.waits_for = stopping
        else:
            leads = leads_of_undecided(self._guide, judged, place)
            item.leads = [*dict.fromkeys(leads), Offer(kind="waiver", rule=judged.metric)]
            item.sentence = joined(" ", item.sentence, *self._why_not_estimated())
        item.sentence = without_key_names(item.sentence)
        self.items.append(item)

    def _why_not_estimated(self) -> list[str]:
        return [each.message for each in self._evaluation.result.warnings if each.code == "not_estimable"]


def open_items(guide: Guide) -> list[OpenItem]:
    """Return failures first, then what others wait for."""
    evaluation = guide.evaluation
    listing = _Listing(guide)
    listing.add_findings()
    shown = without_unsupported(evaluation.result)
    for key in ("requirements", "claims"):
        final = getattr(shown, key)
        for index, before_holds in enumerate(getattr(evaluation.prediction, key)):
            listing.add_figure(final[index], before_holds, (key, index))
    awaited = {cause for item in listing.items for cause in item.waits_for}
    return sorted(listing.items, key=lambda item: (not item.has_failed, item not in awaited))
