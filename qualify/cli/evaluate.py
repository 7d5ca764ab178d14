"""`qualify evaluate`: one dossier, or many."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from qualify.cli.common import BAD_INPUT, EXIT_STATUS, JUnit, Root, say, with_progress, working
from qualify.errors import InputError
from qualify.locations import is_dossier
from qualify.output import write_files

if TYPE_CHECKING:
    from qualify.document.tables.batch import Row
    from qualify.render.junit import Case
    from qualify.schema.result.result import Result

_FROM_BEST_TO_WORST = (EXIT_STATUS["pass"], EXIT_STATUS["incomplete"], EXIT_STATUS["fail"], BAD_INPUT)


def _dossiers(paths: list[Path]) -> Iterator[Path]:
    for path in paths:
        found = []
        if path.is_dir():
            found = sorted(each for each in [*path.rglob("*.yaml"), *path.rglob("*.yml")] if is_dossier(each))
        yield from found or [path]  # an empty folder gets its error like any bad dossier


def _verdicts_under_own_rulesets(paths: list[Path], root: Path | None) -> dict[Path, str]:
    from qualify import api

    outcomes = with_progress(api.evaluate_many(paths, root=root), len(paths), "Own rulesets")
    return {path: "bad input" if isinstance(each, InputError) else each.verdict for path, each in outcomes}


def _json_line(path: Path, outcome: "Result | InputError", previous_verdict: str | None) -> str:
    data: dict[str, Any] = {"dossier": str(path)}
    if previous_verdict:
        data["previous_verdict"] = previous_verdict
    if isinstance(outcome, InputError):
        data["error"] = str(outcome)
    else:
        data |= outcome.model_dump(mode="json")
    return json.dumps(data)


def _junit_cases(outcome: "Result | InputError") -> list["Case"]:
    from qualify.document.checks import checks_of
    from qualify.render.junit import Case, cases_of

    if isinstance(outcome, InputError):
        return [Case("input", "error", str(outcome))]
    return cases_of(checks_of(outcome))


def _write_outputs(
    junit: Path | None, suites: dict[str, list["Case"]], csv: Path | None, rows: list["Row"]
) -> None:
    files = {}
    if junit:
        from qualify.render.junit import junit_xml

        files[junit] = junit_xml(suites)
    if csv:
        from qualify.document.tables.batch import Row
        from qualify.render.spreadsheets import csv_bytes

        files[csv] = csv_bytes([Row._fields, *rows])
    write_files(files)


def _print_for_people(only: "Result | None", rows: list["Row"], is_other_ruleset: bool) -> None:
    from qualify.document.overview import overview
    from qualify.document.tables.batch import batch_table, tally
    from qualify.render.terminal import console, print_overview, print_table

    if only:
        print_overview(console(), overview(only))
    if is_other_ruleset or not only:
        print_table(console(), batch_table(rows))
        say(f"\n{tally(rows)}")


def evaluate(
    dossiers: Annotated[
        list[Path], typer.Argument(metavar="DOSSIER...", help="Dossiers, or folders to search for them.")
    ],
    as_json: Annotated[
        bool, typer.Option("--json", help="Print JSON; for many dossiers, a line for each.")
    ] = False,
    junit: JUnit = None,
    csv: Annotated[Path | None, typer.Option(help="Also write a row for each dossier to this file.")] = None,
    ruleset: Annotated[
        str | None, typer.Option(help="Try this ruleset instead, and show which verdicts change.")
    ] = None,
    root: Root = None,
) -> None:
    """Give the verdict and the figures, without a PDF."""
    from qualify import api
    from qualify.document.tables.batch import row_of

    paths = list(dict.fromkeys(_dossiers(dossiers)))
    is_one_file = len(dossiers) == len(paths) == 1 and not dossiers[0].is_dir()
    previous_verdicts = _verdicts_under_own_rulesets(paths, root) if ruleset else {}
    outcomes: Iterator[tuple[Path, Result | InputError]]
    if is_one_file:
        with working("Evaluating"):
            outcomes = iter([(paths[0], api.evaluate(paths[0], root=root, ruleset=ruleset))])
    else:
        evaluated = api.evaluate_many(paths, root=root, ruleset=ruleset)
        outcomes = with_progress(evaluated, len(paths), "Evaluating")
    rows = []
    suites = {}
    only = None
    for path, outcome in outcomes:
        rows.append(row_of(str(path), outcome, previous_verdicts.get(path)))
        if len(paths) == 1 and not isinstance(outcome, InputError):
            only = outcome
        if junit:
            suites[str(path)] = _junit_cases(outcome)
        if as_json and not is_one_file:
            print(_json_line(path, outcome, previous_verdicts.get(path)))
    _write_outputs(junit, suites, csv, rows)
    for row in rows:
        if row.error:
            say(row.error, is_error=True)
    if not as_json:
        _print_for_people(only, rows, is_other_ruleset=bool(ruleset))
    elif only and is_one_file:
        print(only.model_dump_json(indent=1 if sys.stdout.isatty() else None, ensure_ascii=True))
    statuses = [EXIT_STATUS.get(row.verdict, BAD_INPUT) for row in rows]
    raise typer.Exit(max(statuses, key=_FROM_BEST_TO_WORST.index))
