"""Who may ask, and what a page may then do.

The token is the first part of every address. A cookie would also go to every other server on 127.0.0.1.
"""

import secrets
import threading
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug import Request, Response
from werkzeug.utils import redirect

HOST = "127.0.0.1"
_HOST_NAMES = (HOST, "localhost")
_TOKEN_BYTES = 24
_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "font-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "form-action 'self'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "X-Content-Type-Options": "nosniff",
    # With no-referrer a browser would send "Origin: null" for our own forms.
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_REFUSAL = (
    "This address does not open the qualify workbench.\n\n"
    "The workbench gets a new address at each start. Use the one that `qualify open` printed last.\n"
)


def _is_same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(), secret.encode())


def _is_from_our_pages(request: Request) -> bool:
    """Another site's page can reach this port, under its own name or from its own origin."""
    host = request.environ.get("HTTP_HOST", "")
    if host.partition(":")[0] not in _HOST_NAMES:
        return False
    if host.partition(":")[2] not in ("", str(request.environ["SERVER_PORT"])):
        return False
    return request.headers.get("Origin") in (None, f"http://{host}")


class Guard:
    """Stands in front of the application, and lets one admitted request through at a time."""

    def __init__(self, application: WSGIApplication) -> None:
        self._application = application
        self.token = secrets.token_urlsafe(_TOKEN_BYTES)
        self.turn = threading.Lock()
        """The engine's caches and the PDF's fonts are not made for threads."""
        self._tickets: dict[str, str] = {}

    def ticket_to(self, address: str) -> str:
        """Return a path that leads to `address` once: other users can read a browser's command line."""
        ticket = secrets.token_urlsafe(_TOKEN_BYTES)
        self._tickets[ticket] = address
        return f"/{ticket}"

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        response = self._answer(environ)
        response.headers.update(_HEADERS)
        response.headers.setdefault("Cache-Control", "no-store")
        return response(environ, start_response)

    def _answer(self, environ: WSGIEnvironment) -> Response:
        refusal = Response(_REFUSAL, status=403, mimetype="text/plain")
        if not _is_from_our_pages(Request(environ)):
            return refusal
        first, _, rest = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        if address := self._tickets.pop(first, None):
            return redirect(address)
        if not _is_same(first, self.token):
            return refusal
        inner = environ | {"SCRIPT_NAME": f"/{first}", "PATH_INFO": f"/{rest}"}
        if rest.startswith(("static/", "fonts/")):
            return Response.from_app(self._application, inner)
        with self.turn:
            return Response.from_app(self._application, inner)
