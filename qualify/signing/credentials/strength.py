"""Which keys are strong enough for a new signature. Verification does not ask this."""

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa

from qualify.errors import OptionError
from qualify.signing.credentials.certificates import Certificate, name_of

# Both take about 2**112 steps to break.
_LEAST_RSA_BITS = 2048
_LEAST_CURVE_BITS = 224
KEY_RULE = (
    f"must be RSA of {_LEAST_RSA_BITS} bits or more, or elliptic-curve of {_LEAST_CURVE_BITS} bits or more, "
    "such as P-256"
)


def _is_weak(certificate: Certificate) -> bool:
    if certificate.public_key.algorithm == "dsa":
        return True
    try:
        key = serialization.load_der_public_key(certificate.public_key.dump())
    except (UnsupportedAlgorithm, ValueError):  # then `verify` could not check the signature either
        return True
    if isinstance(key, rsa.RSAPublicKey):
        return key.key_size < _LEAST_RSA_BITS
    if isinstance(key, ec.EllipticCurvePublicKey):
        return key.key_size < _LEAST_CURVE_BITS
    return False


def require_strong_certificate(certificate: Certificate) -> None:
    """Judge a key by its certificate, because a token never shows the key itself."""
    if _is_weak(certificate):
        problem = f"of {name_of(certificate)} is too weak for a new signature. It {KEY_RULE}. Make a new one."
        raise OptionError(f"The key {problem}", with_flags=f"--key: the key {problem}")
