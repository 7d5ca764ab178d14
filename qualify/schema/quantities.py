"""Numbers with units, as people write them: `85 °C`, `1.58e6 h`, `20 years`."""

import math
import re
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import CoreSchema, PydanticSerializationUnexpectedValue, core_schema

from qualify.schema.units import convert, is_unit

_NUMBER = re.compile(r"([+-]?(?:\d(?:[\d.,']| \d{3})*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:(?:[ ']\d{3})+(?:[.,]\d+)?|(?:,\d{3}){2,}|(?:,\d{3})+\.\d+)")


def _number(text: str) -> float:
    if _GROUPED.fullmatch(text):
        text = re.sub(r"[ ']" if re.search(r"[ ']", text) else ",", "", text)
    elif re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        raise ValueError(
            f'"{text}" could be {text.replace(",", "")} or {text.replace(",", ".")}. Write one of these'
        )
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        raise ValueError(f'"{text}" is not a number. Write it like 1250.5') from None
    if not math.isfinite(value) or abs(value) > 1e30 or 0 < abs(value) < 1e-30:
        raise ValueError(f'"{text}" is out of range. Check the exponent')
    return value


def _stored_as_text(kind: type, parse: Any, write: Any) -> CoreSchema:
    def written(value: object) -> Any:
        if not isinstance(value, kind):  # it belongs to another branch of a union
            raise PydanticSerializationUnexpectedValue(f"not a {kind.__name__}")
        return write(value)

    serialization = core_schema.plain_serializer_function_ser_schema(
        written, return_schema=core_schema.str_schema()
    )
    return core_schema.no_info_plain_validator_function(parse, serialization=serialization)


@dataclass(frozen=True)
class Quantity:
    """A number and the unit that it was written in, for values whose kind depends on a parameter."""

    value: float
    unit: str

    @classmethod
    def parse(cls, written: object) -> "Quantity":
        if isinstance(written, Quantity):
            return written
        text = re.sub(r"[\u00a0\u2009\u202f]", " ", str(written)).replace("−", "-").replace("–", "-").strip()
        if not isinstance(written, str | int | float) or not (match := _NUMBER.fullmatch(text)):
            raise ValueError(f'"{text[:60]}" is not a quantity. Write a number and its unit, such as 10 mA')
        if not is_unit(match[2]):
            raise ValueError(f'"{match[2]}" is not a known unit. Check its spelling and case, as in mA or °C')
        return cls(_number(match[1].strip()), match[2])

    def to(self, unit: str) -> float:
        """Return the value in `unit`, without the last-bit noise of the conversion."""
        if not self.unit and unit:  # "0.9" for a confidence could mean 90 % or 0.9 %
            raise ValueError(f"{self} has no unit. Write it with one, such as {self} {unit}")
        return float(f"{convert(self.value, self.unit, unit):.13g}")

    def __str__(self) -> str:
        return f"{self.value:.13g} {self.unit}".strip()

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return _stored_as_text(cls, cls.parse, str)

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: CoreSchema, handler: GetJsonSchemaHandler) -> Any:
        return {"type": ["string", "number"], "examples": ["10 mA", "50 %"]}


@dataclass(frozen=True)
class In:
    """Annotates a float that is written with any fitting unit and held in `unit`."""

    unit: str
    above: float = -math.inf
    least: float = -math.inf
    most: float = math.inf

    def parse(self, written: object) -> float:
        quantity = Quantity.parse(written)
        try:
            value = quantity.to(self.unit)
        except ValueError as error:
            mend = f". Use a unit such as {self.unit}" if quantity.unit else ""
            raise ValueError(f"{error}{mend}") from None
        for broken, words, bound in (
            (value <= self.above, "more than", self.above),
            (value < self.least, "at least", self.least),
            (value > self.most, "at most", self.most),
        ):
            if broken:
                raise ValueError(
                    f"{quantity} must be {words} {bound:g} {self.unit}. Check the value and unit"
                )
        return value

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return _stored_as_text(float, self.parse, lambda value: str(Quantity(value, self.unit)))

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> Any:
        return {"type": "string", "pattern": r"^\s*[-+−]?[.0-9]", "examples": [f"1 {self.unit}"]}


Celsius = Annotated[float, In("°C", least=-270, most=1000)]
Hours = Annotated[float, In("h", above=0)]
ElapsedHours = Annotated[float, In("h", least=0)]
Amperes = Annotated[float, In("A", least=0, most=1e4)]
Volts = Annotated[float, In("V", least=0)]
Watts = Annotated[float, In("W", least=0)]
ElectronVolts = Annotated[float, In("eV", least=0, most=10)]
Percent = Annotated[float, In("%", least=0, most=100)]
Share = Annotated[float, In("%", above=0, most=100)]
Confidence = Annotated[float, In("%", least=50, most=99.9)]
