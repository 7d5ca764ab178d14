"""`qualify run`: a dossier to its signed report."""

from pathlib import Path
from typing import Annotated

import typer

from qualify.cli.common import EXIT_STATUS, Root, say, working
from qualify.cli.signing_options import KEY_HELP, Cert, FontFiles, Pades, Timestamp, open_signing, warn
from qualify.errors import InputError, listed
from qualify.output import write_files


def _require_absent(path: Path) -> None:
    if path.exists():
        raise InputError(f"{path} exists, and may carry signatures. Choose another folder, or give --force.")


def run(
    dossier: Annotated[Path, typer.Argument(metavar="DOSSIER")],
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The folder for report.pdf and result.json.")
    ],
    key: Annotated[
        str | None, typer.Option(help=f"{KEY_HELP} Left out, a self-signed key of your own.")
    ] = None,
    cert: Cert = None,
    timestamp: Timestamp = None,
    pades: Pades = None,
    withhold_data: Annotated[
        bool, typer.Option("--withhold-data", help="Attach only the hashes of the data files.")
    ] = False,
    xlsx: Annotated[bool, typer.Option("--xlsx", help="Also write the tables to result.xlsx.")] = False,
    font_files: FontFiles = None,
    root: Root = None,
    force: Annotated[bool, typer.Option("--force", help="Replace an existing report.")] = False,
) -> None:
    """Evaluate a dossier and write its signed report."""
    from qualify.api import evaluate_files
    from qualify.document.overview import overview
    from qualify.document.sheets import sheets_of
    from qualify.read.files import open_folder
    from qualify.render.spreadsheets import workbook
    from qualify.render.terminal import console, print_overview

    report_path = output / "report.pdf"
    workbook_path = output / "result.xlsx"
    if not force:
        _require_absent(report_path)
        if xlsx:
            _require_absent(workbook_path)
    files, name = open_folder(dossier, root, keep=True)
    with working("Evaluating"):
        evaluation = evaluate_files(files, name)
        # Only now, so that a bad dossier is reported without the wait for pyHanko.
        from qualify.signing.issuing import prepare_report
        from qualify.signing.report_file.attachments import RESULT

        unsigned = prepare_report(evaluation, files.kept, withholds_data=withhold_data)
    result = evaluation.result

    with (
        open_signing(key, cert=cert, font_files=font_files, timestamp=timestamp, pades=pades) as signing,
        working("Writing the report"),
    ):
        outputs = {output / RESULT: unsigned.result_json}
        if xlsx:
            unit_tables = [] if withhold_data else unsigned.exhibits.unit_tables
            outputs[workbook_path] = workbook(sheets_of(result, unit_tables))
        outputs[report_path] = unsigned.signed(signing)
    write_files(outputs)

    print_overview(console(), overview(result))
    say(f"\nWrote {listed(str(path) for path in reversed(outputs))}.")
    if workbook_path.exists() and not xlsx:
        warn(f"{workbook_path} is from an earlier run. Give --xlsx to renew it.")
    raise typer.Exit(EXIT_STATUS[result.verdict])
