"""`qualify open`: the workbench in the browser."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from qualify.cli.common import say
from qualify.errors import InputError

_PAGE_BY_SUFFIX = {".pdf": "check.page", ".yaml": "form.page", ".yml": "form.page"}


def open_workbench(
    path: Annotated[
        Path, typer.Argument(metavar="[FOLDER|REPORT]", help="Left out, here.", show_default=False)
    ] = Path(),
    port: Annotated[int, typer.Option(min=0, max=65535, help="On 127.0.0.1. 0 takes any that is free.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Start the workbench, and open it in the browser. It runs on this machine alone, until Ctrl-C."""
    import threading
    import webbrowser

    from qualify.web.server import Workbench, keep_uploads_private

    if path.is_dir():
        workbench = Workbench(path, port=port)
        address = workbench.address()
    elif not path.exists():
        raise InputError(f"{path}: there is no such folder or report. Check the name, or make the folder.")
    elif page := _PAGE_BY_SUFFIX.get(path.suffix.lower()):
        file = path.resolve()
        workbench = Workbench(file.parent, port=port)
        address = workbench.address(page, file.name)
    else:
        raise InputError(f"{path} is no report. Open its folder, and drop the file on the page.")

    keep_uploads_private()
    say(f"The workbench is at {address}")
    say("Keep this window open while you work. Ctrl-C stops it.")
    sys.stdout.flush()  # a script waits for the address
    if not no_browser:
        # Some browsers do not return until they are closed.
        threading.Thread(target=webbrowser.open, args=[workbench.ticket_to(address)], daemon=True).start()
    workbench.run()
