"""Unit conversion, through a Pint registry that holds only this trade's units."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

HOURS_PER_YEAR = 8760
"""365 days, as reliability figures count them."""
SECONDS_PER_HOUR = 3600
RELATIVE_UNITS = ("%", "dB")
"""Those in which a change is given relative to the first reading."""
_LARGEST_CHANGE_DB = 300
"""Keeps the ratio finite. A change that is cut to this is still past every limit."""

Numbers = TypeVar("Numbers", float, NDArray[np.float64])

# No mega prefix: no laser draws megaamperes, so "MA" is "mA" in capitals. Only "MOHM" stays ambiguous.
# Decibels are dimensions of their own, so that they never convert to a percentage unnoticed.
_DEFINITIONS = f"""
pico- = 1e-12 = p-
nano- = 1e-9 = n-
micro- = 1e-6 = u-
milli- = 1e-3 = m-
centi- = 1e-2 = c-
kilo- = 1e3 = k-
ampere = [current] = A = amp
volt = [voltage] = V
watt = volt * ampere = W
ohm = volt / ampere = Ohm
megohm = 1e6 * ohm = MOhm = Mohm
metre = [length] = m = meter
kelvin = [temperature] = K
degC = kelvin; offset: 273.15 = C = celsius
degF = 5 / 9 * kelvin; offset: 255.37222222222223 = F = fahrenheit
hour = [time] = h = hr
hectohour = 100 * hour
minute = hour / 60 = min
second = hour / 3600 = s = sec
day = 24 * hour = d
week = 168 * hour = wk
month = {HOURS_PER_YEAR} / 12 * hour
year = {HOURS_PER_YEAR} * hour = yr = y
hertz = [frequency] = Hz
megahertz = 1e6 * hertz = MHz
gigahertz = 1e9 * hertz = GHz
terahertz = 1e12 * hertz = THz
electronvolt = [energy] = eV
FIT = [failure_rate] = fit
percent = 0.01 = pct
ppm = 1e-6 = ppmv
decibel = [decibel] = dB = db = dBc
cycle = [cycle]
degree = [angle] = deg
gravity = 9.80665 * metre / second ** 2
billionth = 1e-9
"""
_ASCII_SPELLINGS = {
    "%RH": "%",
    "%": "percent",
    "μ": "u",
    "Μ": "u",
    "Ω": "Ohm",
    "ω": "Ohm",
    "°": "deg",
    "_per_": "/",
}
"""Replaced in this order. The capital Μ and the small ω are what a change of case makes of μ and Ω."""
_UNITS_OF_YAML_ALONE = {"g": "gravity", "ppb": "billionth", "m/s2": "m/s^2"}
"""For the conditions of a test. In a table, g may be grams or the end of a name."""
_FACTOR = r"[A-Za-z]{1,20}(?:\^-?[1-3])?"
_PRODUCT_OF_FACTORS = re.compile(rf"(?:1|{_FACTOR})(?:[*/]{_FACTOR}){{0,3}}")
_SAFE_IN_ANY_CASE = (
    "A mA uA nA pA V mV uV W mW uW nW nm um Ohm Ohms kOhm kOhms K degC degF C dB eV Hz kHz GHz ppm "
    "h hr hrs hour hours s sec seconds min minutes d day days week weeks year years cycles percent"
)
"""Testers write headers in capitals. In this trade these units can still mean only one thing."""
_UNITS_BY_LOWER_CASE = {unit.lower(): unit for unit in _SAFE_IN_ANY_CASE.split()} | {
    "oc": "degC",
    "degk": "K",
    "std": "h",  # German: Stunden
}


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(_DEFINITIONS.strip().splitlines())


def _as_pint_spells(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit.replace("º", "°")).replace(" ", "")
    if text in _UNITS_OF_YAML_ALONE:
        return _UNITS_OF_YAML_ALONE[text]
    for typed, ascii_spelling in _ASCII_SPELLINGS.items():
        text = text.replace(typed, ascii_spelling)
    text = "/".join(_UNITS_BY_LOWER_CASE.get(factor.lower(), factor) for factor in text.split("/"))
    if text.startswith("/") or not text:
        return f"1{text}"
    return text


@lru_cache(maxsize=1000)  # bounded, since every piece of a header is tried as a unit
def _parsed(unit: str) -> Any:
    text = _as_pint_spells(unit)
    # The shape is checked first because Pint would do arithmetic on anything else.
    if _PRODUCT_OF_FACTORS.fullmatch(text):
        registry = _registry()
        try:
            return registry.parse_units("" if text == "1" else text)
        except (AttributeError, TypeError, ValueError):
            pass
    raise ValueError(f'"{unit}" is not a known unit')


def _is_dbm(unit: str) -> bool:
    """A power in dBm can be read, but nothing is converted to it."""
    return unit.strip().lower() == "dbm"


def is_unit(unit: str) -> bool:
    """Return whether `unit` is a known unit, in a table too."""
    return is_written_unit(unit) and _as_pint_spells(unit) not in ("gravity", "billionth")


def is_written_unit(unit: str) -> bool:
    """Return whether a dossier or a ruleset can use `unit`."""
    return _is_dbm(unit) or convertible(unit, unit)


def convertible(unit: str, to: str) -> bool:
    """Return whether a value in `unit` can be given in `to`."""
    if _is_dbm(unit):
        return convertible("mW", to)
    try:
        return bool(_parsed(unit).dimensionality == _parsed(to).dimensionality)
    except ValueError:
        return False


def convert(values: Numbers, unit: str, to: str) -> Numbers:
    """Convert a number or an array; raise ValueError if the units are unknown or of different kinds."""
    if unit == to:
        return values
    if _is_dbm(unit):
        with np.errstate(over="ignore"):
            milliwatts: Any = np.power(10.0, values / 10)
        return convert(milliwatts, "mW", to)  # type: ignore[no-any-return]
    source = _parsed(unit)
    target = _parsed(to)
    if source.dimensionality != target.dimensionality:
        raise ValueError(f'"{unit}" cannot be converted to {to or "a plain number"}')
    return _registry().convert(values, source, target)  # type: ignore[no-any-return]


def fitting_unit(written: str, allowed: tuple[str, ...]) -> str | None:
    """Return the first allowed unit of the same kind as `written`. A plain number is no percentage."""
    for unit in allowed:
        if (unit == "") == (written == "") and convertible(written, unit):
            return unit
    return None


def as_ratios(changes: NDArray[np.float64], unit: str) -> NDArray[np.float64]:
    """Return changes in dB, or else in percent, as ratios to the first reading."""
    if unit == "dB":
        return 10 ** (np.minimum(changes, _LARGEST_CHANGE_DB) / 10)
    return 1 + changes / 100
