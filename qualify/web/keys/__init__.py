"""The user's signing keys.

A form that signs shows the macro `choose_key` of `keys/macros.html`, and its view calls `chosen_signing`.
"""

from qualify.web.keys.choosing import chosen_signing, telling_of_a_new_key
from qualify.web.keys.store import own_fingerprints
from qualify.web.keys.views import blueprint, certificate_download

__all__ = ["blueprint", "certificate_download", "chosen_signing", "own_fingerprints", "telling_of_a_new_key"]
