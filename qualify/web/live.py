"""Answers to a page that is open already."""

from collections.abc import Sequence

from flask import Response, make_response, render_template, request
from werkzeug import Response as Redirection
from werkzeug.utils import redirect


def is_live() -> bool:
    """Whether only the answer's regions will be used."""
    return "X-Live" in request.headers


def outdated(
    message: str, changed_lines: Sequence[str] = (), *, heading: str = "This page is out of date"
) -> str:
    return render_template("outdated.html", heading=heading, message=message, changed_lines=changed_lines)


def go_to(address: str) -> Response | Redirection:
    """Answer a form, live or not, with another page."""
    if is_live():
        return make_response("", 204, {"X-Go-To": address})
    return redirect(address, 303)
