"""Applies a ruleset to records."""
