"""Named options with defaults and help: scenario settings, and the small models' parameters."""

from collections.abc import Mapping
from enum import Enum
from typing import Annotated, Any, ClassVar, Literal, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic.fields import FieldInfo

from cgemig.core.errors import Place, Problems, unknown

Given = Mapping[str, tuple[object, Place]]  # name -> the value as typed, and where
LARGE = 1e9  # keeps powers finite, and sums of weights that pull both ways
Weight = Annotated[float, Field(ge=0, le=LARGE)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Seed = Annotated[int, Field(ge=0, title="seed", description="the same seed gives the same run")]


class Affects(Enum):
    """A stored result is kept under the values of the settings that affect it."""

    MODEL = "calibration, and all that follows"
    PATHS = "solved targets and paths"
    CHOICES = "the best choices, and what follows from them"
    AGENTS = "paths on which agents decide"
    NOTHING_STORED = "the report alone, or which inputs are read and which paths are asked for"


class Options(BaseModel):
    """Each option is a field with a description. An alias is the name that users type.

    An option affects what its class does, unless it is annotated with another `Affects`.
    """

    affects: ClassVar[Affects] = Affects.MODEL

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        populate_by_name=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @classmethod
    def declared(cls) -> dict[str, FieldInfo]:
        return {field.alias or name: field for name, field in cls.model_fields.items()}

    @classmethod
    def meanings(cls) -> dict[str, str]:
        """What a reader calls each option: its title, or else how its description starts."""
        return {
            name: field.title or (field.description or name).split(";")[0].removeprefix("the ")
            for name, field in cls.declared().items()
        }

    def affecting(self, what: Affects) -> dict[str, object]:
        affects = {}
        for kind in type(self).__mro__:  # the class that declares an option comes last
            if issubclass(kind, Options):
                for name, field in kind.model_fields.items():
                    marks = (mark for mark in field.metadata if isinstance(mark, Affects))
                    affects[name] = next(marks, kind.affects)
        return {name: getattr(self, name) for name in affects if affects[name] is what}

    @classmethod
    def from_given(cls, given: Given, problems: Problems, kind: str = "setting") -> Self:
        """Each fault goes to `problems`, and the option keeps its default so checking can go on."""
        declared = cls.declared()
        values: dict[str, Any] = {}
        for name, (value, place) in given.items():
            if name not in declared:
                problems.add(place, unknown(kind, name, declared))
            elif (words := choices(declared[name])) and _word(value) not in words:
                problems.add(place, unknown(f"choice of {name} called", str(value), words))
            elif isinstance(value, bool) and declared[name].annotation in (int, float):
                problems.add(place, f"{name} must be a number, not {value}.")
            else:
                values[name] = _word(value) if words else value
        while True:
            try:
                return cls.model_validate(values)
            except ValidationError as error:
                cls._explain(error, values, given, problems)

    @classmethod
    def _explain(
        cls, error: ValidationError, values: dict[str, Any], given: Given, problems: Problems
    ) -> None:
        """Each fault is reported, and its value is taken out of `values`."""
        for fault in error.errors():
            reason = fault["msg"].removeprefix("Value error, ")
            if not fault["loc"]:  # a rule that ties several options together
                problems.add(Place(), reason)
                problems.raise_if_any()
            name = str(fault["loc"][0])
            if name in values:
                allowed = valid_range(cls.declared()[name])
                reason = reason.split(", unable")[0].replace("Input should", "it should")
                remedy = f" The valid range is {allowed}." if allowed else ""
                problems.add(given[name][1], f'{name} is "{values.pop(name)}": {reason}.{remedy}')
            elif name not in given:
                problems.add(Place(), f"{name}: {reason}")
                problems.raise_if_any()


def choices(field: FieldInfo) -> tuple[str, ...]:
    """An option may take these words; there are none unless it is a choice of words."""
    return get_args(field.annotation) if get_origin(field.annotation) is Literal else ()


def valid_range(field: FieldInfo) -> str:
    words = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
    return " and ".join(
        f"{word} {getattr(limit, bound):,.10g}"
        for limit in field.metadata
        for bound, word in words.items()
        if hasattr(limit, bound)
    )


def _word(value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return "_".join(str(value).casefold().replace("-", " ").split())
