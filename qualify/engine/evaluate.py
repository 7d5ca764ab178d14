"""From inputs to the Result."""

from dataclasses import dataclass, replace
from functools import partial

from qualify.engine.account.controls import reliance
from qualify.engine.account.derating import derating_rows
from qualify.engine.account.judgements import Judgements
from qualify.engine.account.ledger import Account, Hold
from qualify.engine.account.not_shown import not_shown
from qualify.engine.account.overlay import (
    OverlayEffect,
    credited_findings,
    credited_notes,
    overlay_effect,
    warn_of_pinned_revision,
)
from qualify.engine.account.settle import judgements_of, settle
from qualify.engine.account.tests import test_result
from qualify.engine.account.whole_tests import with_whole_tests
from qualify.engine.checks.findings import ProvisionalFinding
from qualify.engine.checks.outcomes import CheckedTest
from qualify.engine.checks.statistics import with_statistics
from qualify.engine.checks.supporting import judge_parts
from qualify.engine.context import Context
from qualify.engine.evidence.cutting import in_cells
from qualify.engine.evidence.dataset import Dataset
from qualify.engine.evidence.gather import datasets_of
from qualify.engine.prediction.predict import Prediction, predict
from qualify.engine.verdict import verdict_of
from qualify.errors import InputError
from qualify.schema.dossier.cells import Cell
from qualify.schema.dossier.device import Device
from qualify.schema.dossier.dossier import Dossier
from qualify.schema.inputs import Inputs
from qualify.schema.records import Records
from qualify.schema.result.result import InputFile, Part, Result, RulesetUsed
from qualify.schema.ruleset.ruleset import Ruleset
from qualify.version import VERSION
from qualify.wording import notices
from qualify.wording.stress import failures_counted_in, use_text


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """The Result, and the workings from which a report's exhibits are drawn."""

    result: Result
    context: Context
    tests: list[CheckedTest]
    prediction: Prediction
    provisional: list[ProvisionalFinding]
    """Each of the Result's findings before any waiver or hold."""
    holds: list[Hold]


def evaluate(inputs: Inputs) -> Evaluation:
    inputs = in_cells(inputs)
    account, judgements = _judged(inputs, datasets_of(inputs))
    context = account.context
    result = _bare_result(inputs, account, judgements, ruleset_sha256=inputs.ruleset.sha256)
    result = with_statistics(result, context, [each.dataset for each in account.tests])
    derating = derating_rows(account, judgements, partial(_judged_in_other_use, inputs))
    labels = _parameter_labels(result, context)
    result = result.model_copy(update={"derating": derating, "parameter_labels": labels})
    return Evaluation(
        result=result,
        context=context,
        tests=account.tests,
        prediction=account.prediction,
        provisional=judgements.provisional,
        holds=account.holds,
    )


class PreparedDossier:
    """A dossier to be judged under many rulesets. Its datasets depend on none, and are built once."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = in_cells(inputs)
        self._datasets = datasets_of(self._inputs)

    def bare_result(self, ruleset: Ruleset) -> Result:
        """Return what `evaluate` would, but for the statistics, derating, labels and the ruleset's digest."""
        inputs = replace(self._inputs, ruleset=ruleset)
        account, judgements = _judged(inputs, self._datasets)
        return _bare_result(inputs, account, judgements, ruleset_sha256="")


def _bare_result(inputs: Inputs, account: Account, judgements: Judgements, ruleset_sha256: str) -> Result:
    context = account.context
    judge = partial(_judged_under, inputs)
    effect = overlay_effect(context, judgements, judge)
    if inputs.newest_built_in:
        warn_of_pinned_revision(context, judgements, inputs.newest_built_in, judge)
    _warn_of_own_ruleset(context, inputs)
    _warn_of_unused_waivers(context)
    _warn_of_rows_left_out(context, inputs.files)
    _warn_of_unread_sheets(context, inputs)
    _assume_stress_of_failures(context)
    return with_whole_tests(_result(inputs, account, judgements, effect, ruleset_sha256), account)


def _judged(inputs: Inputs, datasets: list[Dataset]) -> tuple[Account, Judgements]:
    account, of_rules = _opened(inputs, datasets)
    judgements = settle(account, of_rules)
    if any(test.controls for test in inputs.dossier.tests):
        reliance.enter(account, judgements, partial(_judged_with, inputs))
        judgements = judgements_of(account, of_rules)
    return account, judgements


def _judged_with(inputs: Inputs, records: dict[str, Records]) -> tuple[Account, Judgements]:
    inputs = replace(inputs, records=records)
    account, of_rules = _opened(inputs, datasets_of(inputs))
    return account, settle(account, of_rules)


def _judged_in_other_use(
    inputs: Inputs, dossier: Dossier, records: dict[str, Records]
) -> tuple[Account, Judgements]:
    return _judged_with(replace(inputs, dossier=dossier), records)


def _opened(inputs: Inputs, datasets: list[Dataset]) -> tuple[Account, list[ProvisionalFinding]]:
    """Return the account with nothing entered yet, and the findings of the ruleset's rules."""
    context = Context(inputs.dossier, inputs.ruleset)
    tests, of_rules = judge_parts(context, datasets)
    prediction = predict(context, datasets)
    return Account(context=context, tests=tests, prediction=prediction), of_rules


def _judged_under(inputs: Inputs, ruleset: Ruleset) -> Judgements | None:
    """Judge under another form of the dossier's ruleset; None if the dossier cannot be."""
    records = inputs.records if ruleset.kink_range == inputs.ruleset.kink_range else inputs.base_records
    if records is None:
        return None
    inputs = replace(inputs, ruleset=ruleset, records=records)
    try:
        _, judgements = _judged(inputs, datasets_of(inputs))
    except InputError:
        return None
    return judgements


def _warn_of_own_ruleset(context: Context, inputs: Inputs) -> None:
    if inputs.built_in_revision is None or inputs.imitated_ruleset:
        context.warn("own_ruleset", notices.own_ruleset(inputs.ruleset.name, inputs.imitated_ruleset))


def _warn_of_unused_waivers(context: Context) -> None:
    for index, waiver in enumerate(context.dossier.waivers):
        if index not in context.waivers_used:
            context.warn("waiver_unused", notices.waiver_unused(waiver))


def _warn_of_rows_left_out(context: Context, files: list[InputFile]) -> None:
    for file in files:
        lines = [line for table in file.tables for line in table.summary_lines]
        if lines:
            context.warn("rows_left_out", notices.rows_left_out(file.name, lines))


def _warn_of_unread_sheets(context: Context, inputs: Inputs) -> None:
    for file_name, sheets in inputs.unread_sheets.items():
        context.warn("sheet_not_read", notices.sheet_not_read(file_name, sheets))


def _assume_stress_of_failures(context: Context) -> None:
    for test in context.dossier.tests:
        if isinstance(test, Cell) and test.units_with_no_stress:
            context.assume(failures_counted_in(test.id, test.units_with_no_stress))


def _parameter_labels(result: Result, context: Context) -> dict[str, str]:
    named = {each.parameter for each in result.findings}
    named.update(each.parameter for each in result.wear_out)
    named.update(each.parameter for each in result.screened_drift)
    named.update(each.parameter for each in result.waivers)
    for test in result.tests:
        named.update(each.parameter for each in test.statistics)
        named.update(each.parameter for each in test.control_changes)
    return {name: context.label(name) for name in sorted(context.ruleset.all_parameters) if name in named}


def _ratings(device: Device) -> dict[str, str]:
    rated = device.operating_temperature
    extremes_c = {"min_operating_temperature": rated.min_c, "max_operating_temperature": rated.max_c}
    ratings = {name: f"{value:g} °C" for name, value in extremes_c.items() if value is not None}
    return ratings | {name: str(value) for name, value in device.all_ratings.items()}


def _result(
    inputs: Inputs, account: Account, judgements: Judgements, effect: OverlayEffect, ruleset_sha256: str
) -> Result:
    context = account.context
    prediction = account.prediction
    dossier = inputs.dossier
    ruleset = inputs.ruleset
    device = dossier.device
    return Result(
        version=VERSION,
        verdict=verdict_of(judgements.findings, judgements.requirements, judgements.claims),
        title=dossier.title,
        document=dossier.document,
        device=Part(
            part_number=device.part_number,
            kind=device.kind,
            manufacturer=device.manufacturer,
            structure=device.structure,
            traits=device.traits,
            ratings=_ratings(device),
        ),
        ruleset=RulesetUsed(
            name=ruleset.name,
            title=ruleset.title,
            revision=inputs.built_in_revision,
            sha256=ruleset_sha256,
            bases=list(ruleset.bases),
            departures=effect.departures,
            notes=[*ruleset.notes, *credited_notes(context)],
            base_verdict=effect.base_verdict,
        ),
        scope=context.scope,
        use=use_text(dossier.use) if dossier.use else None,
        tests=[test_result(account, test) for test in account.tests],
        equipment=account.equipment,
        findings=credited_findings(ruleset, judgements.findings),
        wear_out=[mechanism.result for mechanism in prediction.mechanisms],
        screened_drift=account.screened_drift,
        random=prediction.random,
        failure_rates=prediction.failure_rates,
        service_life=prediction.service_life,
        requirements=judgements.requirements,
        claims=judgements.claims,
        waivers=list(dossier.waivers),
        exclusions=list(dossier.exclusions),
        assumptions=context.assumptions,
        model_assumptions=context.model_assumptions,
        not_shown=not_shown(account, [*judgements.requirements, *judgements.claims]),
        warnings=context.warnings,
        files=inputs.files,
        sign_off=list(dossier.sign_off),
    )
