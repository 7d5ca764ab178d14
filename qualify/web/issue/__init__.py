"""The tab Sign: from a dossier to its signed report, and what to send to the customer."""

from qualify.web.issue.views import blueprint

__all__ = ["blueprint"]
