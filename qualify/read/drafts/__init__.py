"""First drafts of a dossier. Whatever is not known stands as TODO, which no evaluation accepts."""

from qualify.read.drafts.account import account_of
from qualify.read.drafts.from_data import Draft, from_files
from qualify.read.drafts.from_ruleset import blank
from qualify.read.drafts.template import with_schema

__all__ = ["Draft", "account_of", "blank", "from_files", "with_schema"]
