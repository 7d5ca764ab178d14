"""Opening the key that `--key` names, and refusing one that is unfit for a new signature."""

import datetime as dt
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from pyhanko.sign.signers import Signer

from qualify.errors import InputError
from qualify.signing.credentials.certificates import Certificate, is_valid_at, name_of
from qualify.signing.credentials.key_files import open_key_file
from qualify.signing.credentials.strength import require_strong_certificate
from qualify.signing.credentials.token_uri import is_token_uri, parse_token_uri
from qualify.signing.credentials.tokens import open_token_key


def require_fit_to_sign(certificate: Certificate) -> None:
    require_strong_certificate(certificate)
    if not is_valid_at(certificate, dt.datetime.now(dt.UTC)):
        raise InputError(
            f"The certificate of {name_of(certificate)} has expired, or is not valid yet. Use a current one."
        )


@contextmanager
def open_signer(key: str, certificate_path: Path | None, ask: Callable[[str], str]) -> Iterator[Signer]:
    """Yield the signer for a key file or a token; `ask` is called only if a secret is needed."""
    with ExitStack() as stack:
        if is_token_uri(key):
            signer = stack.enter_context(open_token_key(parse_token_uri(key), certificate_path, ask))
        else:
            signer = open_key_file(Path(key), certificate_path, ask)
        require_fit_to_sign(signer.signing_cert)
        yield signer
