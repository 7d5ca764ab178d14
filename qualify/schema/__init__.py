"""Pydantic models and plain records: what every other layer exchanges."""
