"""Opening a key file with a passphrase that is passed in. Nothing is asked, and no other host is called."""

from pathlib import Path

from qualify.errors import listed
from qualify.render.pdf.fonts import Fonts
from qualify.signing.credentials.key_files import answering, open_key_file
from qualify.signing.credentials.keys import require_fit_to_sign
from qualify.signing.pades.sign import Signing


def unlock(key: Path, passphrase: str | None) -> Signing:
    """Return what one signature needs. Raises PassphraseError if the passphrase is missing or wrong."""
    signer = open_key_file(key, certificate_path=None, ask=answering(passphrase, key))
    require_fit_to_sign(signer.signing_cert)
    return Signing(signer, Fonts(()))


def font_warning(signing: Signing) -> str | None:
    """Once the signing is done, say which characters could not be printed."""
    if not signing.fonts.missing:
        return None
    codes = listed(f"U+{ord(character):04X}" for character in signing.fonts.missing)
    return f"no font can print {codes}, so the report shows these codes."
