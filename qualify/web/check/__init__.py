"""Checking a supplier's report: what it is worth, who signed it, the user's own values, and a decision."""

from flask import Blueprint

from qualify.web.check import deciding, files, tabs, trusting, trying
from qualify.web.check.checking import CheckedReport, NoReportError, checked, later_copies
from qualify.web.check.headline import headline

__all__ = ["CheckedReport", "NoReportError", "blueprint", "checked", "headline", "later_copies"]

blueprint = Blueprint("check", __name__)
blueprint.post("/signed")(files.add)
blueprint.get("/signed/file/<path:name>")(files.download)
blueprint.post("/signed/data/<path:name>")(files.add_data)
blueprint.get("/signed/check/<path:name>")(tabs.page)
blueprint.get("/signed/watch/<path:name>")(tabs.changes)
blueprint.get("/signed/read/<path:name>")(tabs.document)
blueprint.get("/signed/readings/<path:name>")(tabs.readings)
blueprint.get("/signed/try/<path:name>")(trying.trial)
blueprint.get("/signed/decide/<path:name>")(deciding.decision)
blueprint.post("/signed/decide/<path:name>")(deciding.sign)
blueprint.get("/signed/signer/<path:name>")(trusting.signer)
blueprint.post("/signed/signer/<path:name>")(trusting.trust_signer)
blueprint.get("/trusted")(trusting.trusted)
blueprint.post("/trusted")(trusting.remove)
