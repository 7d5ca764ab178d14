"""Keys, signing and verification."""

import logging
import warnings

# pyHanko warns of DSA on import, and logs a traceback for each certificate that it cannot trust.
warnings.filterwarnings("ignore", module=r"pyhanko.*")
for _library in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_library).addHandler(logging.NullHandler())
