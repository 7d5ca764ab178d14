"""Starting and stopping the workbench."""

import logging
import socket
import tempfile
from contextlib import suppress
from pathlib import Path

from flask import url_for
from waitress.server import create_server

from qualify.errors import InputError
from qualify.read import size_limits
from qualify.signing.credentials.keygen import default_key_path
from qualify.web.app import create_app
from qualify.web.guard import HOST, Guard

_THREADS = 8
"""Requests take turns, but style sheets must not wait behind them. A browser opens six connections."""


class Workbench:
    """Listens from the start, and answers while `run` runs."""

    def __init__(self, folder: Path, *, port: int = 0) -> None:
        self._app = create_app(folder)
        self._guard = Guard(self._app)
        self._is_stopped = False
        try:
            listening = socket.create_server((HOST, port))
        except OSError as error:
            raise InputError(
                f"--port {port} cannot be used ({error.strerror}). Give another, or 0 for any."
            ) from None
        self._origin = f"http://{HOST}:{listening.getsockname()[1]}"
        logging.getLogger("waitress").setLevel(logging.ERROR)  # it warns of each request that waits
        self._server = create_server(
            self._guard,
            sockets=[listening],
            threads=_THREADS,
            ident="qualify",
            # Above our own limit, whose page says what to do.
            max_request_body_size=2 * size_limits.FILE_BYTES,
        )

    def address(self, endpoint: str = "parts.page", name: str | None = None) -> str:
        with self._app.test_request_context(base_url=f"{self._origin}/{self._guard.token}/"):
            return url_for(endpoint, name=name, _external=True)

    def ticket_to(self, address: str) -> str:
        return self._origin + self._guard.ticket_to(address)

    def run(self) -> None:
        """Return on Ctrl-C, or after `stop`."""
        try:
            self._server.run()
        except OSError:
            if not self._is_stopped:  # `stop` closes the sockets that the server waits on
                raise

    def stop(self) -> None:
        with self._guard.turn:  # let a write finish
            self._is_stopped = True
            self._server.close()


def keep_uploads_private() -> None:
    """A large upload waits in a temporary file, which would otherwise lie in the system's folder."""
    configuration = default_key_path().parent
    with suppress(OSError):  # without a home, the system's folder must do
        configuration.mkdir(parents=True, exist_ok=True)
        tempfile.tempdir = str(configuration)
