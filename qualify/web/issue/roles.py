"""Changing who signs after the author."""

from collections.abc import Sequence

from pydantic import TypeAdapter, ValidationError

from qualify.errors import InputError
from qualify.schema.dossier.dossier import MOST_SIGNERS, Role
from qualify.web import editing
from qualify.web.dossiers import OpenDossier

_KEY = "sign_off"
_USUAL_ROLES = ("quality", "customer")


def _is_among(role: str, roles: Sequence[str]) -> bool:
    return role.casefold() in (each.casefold() for each in roles)


def has_room(roles: Sequence[str]) -> bool:
    return len(roles) < MOST_SIGNERS


def usual_roles_missing(roles: Sequence[str]) -> list[str]:
    return [role for role in _USUAL_ROLES if not _is_among(role, roles)]


def _roles_of(dossier: OpenDossier) -> list[str]:
    if dossier.result is None:
        raise InputError("This part has no verdict now. Put that right under Questions and result first.")
    return dossier.result.sign_off


def with_role(dossier: OpenDossier, typed: str) -> bytes:
    roles = _roles_of(dossier)
    role = " ".join(typed.split())
    try:
        TypeAdapter(Role).validate_python(role)
    except ValidationError:
        raise InputError(
            'Type a short name for the role, such as "engineering": letters, digits, spaces and hyphens.'
        ) from None
    if _is_among(role, roles):
        raise InputError(f'"{role}" signs already. For a second signer, use a name such as "{role} 2".')
    if not has_room(roles):
        raise InputError(f"A report has room for {MOST_SIGNERS} signatures. Remove a role first.")
    if _KEY in editing.plain_tree(dossier.content):
        return editing.with_item(dossier.content, (_KEY,), role)
    return editing.with_value(dossier.content, (_KEY,), [*roles, role])


def without_role(dossier: OpenDossier, role: str) -> bytes:
    roles = _roles_of(dossier)
    if role not in roles[1:]:
        raise InputError(f'"{role}" is not among those who sign after you. Load the page anew.')
    return editing.without(dossier.content, (_KEY, roles.index(role)))
