"""From what stands in a field to the value that the dossier gets."""

from typing import Any

from qualify.errors import InputError
from qualify.schema.quantities import Quantity
from qualify.schema.units import convert, fitting_unit, is_unit
from qualify.web.form.fields import Field, Typed
from qualify.web.form.offers import Units, as_written
from qualify.web.form.shapes import Shape


class BadAnswer(InputError):
    """It is shown beside its field, and is not written."""


def _parsed(text: str) -> Quantity:
    try:
        return Quantity.parse(text)
    except ValueError as error:
        if any(map(str.isdigit, text)):
            raise BadAnswer(f"{error}.") from None
        raise BadAnswer(f'"{text}" is not a number. Write it like 12.5.') from None


def _is_same_unit(one: str, other: str) -> bool:
    if fitting_unit(one, (other,)) is None:
        return False
    return convert(1.0, one, other) == 1.0


def quantity_of(text: str, *, unit_beside: str, units: Units) -> str:
    """Return a number with its unit: the one that was typed after it, or else the one that is shown."""
    typed_unit = _parsed(text).unit
    unit = typed_unit or unit_beside
    if units and fitting_unit(unit, units) is None:
        given = f"The unit {unit}" if unit else "A plain number"
        offered = " or ".join(each or "no unit" for each in units)
        raise BadAnswer(f"{given} does not fit here. Give it in a unit such as {offered}.")
    if not typed_unit:
        return f"{text} {unit}".strip()
    if not text.endswith(typed_unit):
        return text
    spelling = next((each for each in units if _is_same_unit(unit, each)), unit)
    return f"{text.removesuffix(typed_unit).strip()} {spelling}"


def _number(text: str) -> int | float:
    quantity = _parsed(text)
    if quantity.unit:
        raise BadAnswer("This is a plain number. Leave out the unit.")
    if quantity.value.is_integer():
        return int(quantity.value)
    return quantity.value


def _single(text: str, shape: Shape, *, unit_beside: str, units: Units) -> Any:
    for word in shape.words:
        if as_written(word) == text:
            return word
    if shape.kind == "quantity":
        return quantity_of(text, unit_beside=unit_beside, units=units)
    if shape.kind == "number":
        return _number(text)
    if shape.key == "ReadingsTable.in":
        _require_unit(text)
    return text


def _require_unit(unit: str) -> None:
    if not is_unit(unit):
        raise BadAnswer(f'"{unit}" is not a known unit. Check its spelling and case, as in mA or °C.')


def _end_of_life(typed: Typed, units: Units) -> dict[str, str]:
    if not typed.chosen:
        raise BadAnswer("Choose which way the parameter moves.")
    if not typed.text:
        raise BadAnswer("Now give the amount.")
    return {typed.chosen[0]: quantity_of(typed.text, unit_beside=typed.unit, units=units)}


def _meaning(typed: Typed) -> str:
    if not typed.chosen:
        raise BadAnswer("Choose what the column holds.")
    if not typed.text:
        return typed.chosen[0]
    _require_unit(typed.text)
    return f"{typed.chosen[0]} ({typed.text})"


def value_of(typed: Typed, shape: Shape, field: Field) -> Any:
    """Return None for a field that was emptied."""
    if not (typed.text or typed.chosen):
        return None
    if field.control == "end_of_life":
        return _end_of_life(typed, field.units)
    if field.control == "meaning":
        return _meaning(typed)
    if shape.kind == "list":
        texts = filter(None, map(str.strip, typed.chosen or typed.text.splitlines()))
        return [_single(text, shape.item, unit_beside=typed.unit, units=field.units) for text in texts]
    return _single(typed.text or typed.chosen[0], shape, unit_beside=typed.unit, units=field.units)
