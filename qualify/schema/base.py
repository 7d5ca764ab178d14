"""The bases of all models."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, WithJsonSchema

# A serial or a revision may be written without quotes, and an editor should not object.
_TEXT_OR_NUMBER = WithJsonSchema({"type": ["string", "number"], "maxLength": 300}, mode="validation")
Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=2000)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=300), _TEXT_OR_NUMBER]
Count = Annotated[int, Field(ge=0, le=10**12)]
PositiveCount = Annotated[int, Field(ge=1, le=10**12)]


class Written(BaseModel):
    """Something that people write in YAML. A field's alias is its key; its name carries the unit."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        serialize_by_alias=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )


class Computed(BaseModel):
    """Part of the Result. A figure that does not exist is None, never NaN or infinity."""

    model_config = ConfigDict(
        frozen=True, allow_inf_nan=False, use_attribute_docstrings=True, defer_build=True
    )
