"""Fixtures, and the mutation check that shows whether they pin a ruleset down."""
