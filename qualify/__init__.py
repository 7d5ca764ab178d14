"""Qualify laser diodes and laser modules from their test data."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from qualify.errors import InputError
from qualify.version import VERSION as __version__

if TYPE_CHECKING:
    from qualify.api import evaluate, evaluate_many
    from qualify.fitting import LifeFit, fit_life
    from qualify.schema.result.result import Result
    from qualify.signing.api import verify_report, write_report
    from qualify.signing.verification.verification import Verification

__all__ = [
    "InputError",
    "LifeFit",
    "Result",
    "Verification",
    "__version__",
    "evaluate",
    "evaluate_many",
    "fit_life",
    "verify_report",
    "write_report",
]

# Loaded on first use, so that `qualify --help` does not wait for numpy.
_HOMES = {
    "evaluate": "api",
    "evaluate_many": "api",
    "fit_life": "fitting",
    "LifeFit": "fitting",
    "Result": "schema.result.result",
    "Verification": "signing.verification.verification",
    "verify_report": "signing.api",
    "write_report": "signing.api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'qualify' has no attribute {name!r}")
    return getattr(import_module(f"qualify.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
