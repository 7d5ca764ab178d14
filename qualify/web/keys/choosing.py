"""Reading the fields of `keys/macros.html` from a form. A passphrase goes no further than the key."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import request

from qualify.errors import InputError
from qualify.signing.credentials.certificates import Certificate
from qualify.signing.credentials.key_files import PassphraseError
from qualify.signing.pades.sign import Signing
from qualify.signing.unlocking import unlock
from qualify.web.keys.store import Key, key_with_id, make_key

_NEW = "new"


def made_key() -> Key:
    """Make the key that the fields of `new_key_fields` describe."""
    signer = " ".join(request.form.get("signer_name", "").split())
    passphrase = request.form.get("new_passphrase", "")
    if not signer:
        raise InputError("The new key needs a name. Type yours, as reports should show it.")
    if passphrase != request.form.get("new_passphrase_again", ""):
        raise InputError("The two passphrases differ, so no key was made. Type them again.")
    return make_key(signer, passphrase)


def _unlocked(key: Key, passphrase: str) -> Signing:
    whose = key.signer or key.file_name
    try:
        signing = unlock(key.path, passphrase)
    except PassphraseError:
        problem = f"The key of {whose} needs its passphrase"
        if passphrase:
            problem = f"That is not the passphrase of the key of {whose}"
        raise InputError(f"{problem}, so nothing was signed. Type it, and sign again.") from None
    certificate: Certificate = signing.signer.signing_cert
    if key.certificate is not None and key.certificate.sha256 != certificate.sha256:
        raise InputError(
            f"{key.file_name} is not the key of {whose}: the certificate beside it belongs to another key. "
            "Nothing was signed. Add the file under My keys, and choose it then."
        )
    return signing


def chosen_signing() -> Signing:
    """Open the key that was chosen in `choose_key`, or make it. Raises InputError.

    Call it after every other check, so that a form that is refused leaves no new key behind.
    """
    choice = request.form.get("key", "")
    if not choice:
        raise InputError("Choose the key to sign with.")
    if choice == _NEW:
        return _unlocked(made_key(), request.form.get("new_passphrase", ""))
    return _unlocked(key_with_id(choice), request.form.get("passphrase", ""))


@contextmanager
def telling_of_a_new_key() -> Iterator[None]:
    """For what follows `chosen_signing`. If that fails, a second try must not make a second key."""
    try:
        yield
    except InputError as error:
        if request.form.get("key") != _NEW:
            raise
        raise InputError(
            f"{error} Your new key was made, and is kept under My keys. "
            "Load this page anew, and choose that key when you sign again."
        ) from error
