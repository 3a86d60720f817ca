"""How a setting is declared and checked. Pydantic checks; the messages are ours."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, fields
from functools import cache
from pathlib import PurePath
from typing import Annotated, Any, Self, TypeVar, dataclass_transform, get_type_hints

from pydantic import AfterValidator, BeforeValidator, ConfigDict, TypeAdapter, ValidationError

from wecfarm.errors import InputError

T = TypeVar("T")
REQUIRED: Any = "???"
# Pairs of keys that have no effect, as patterns between blanks, and the reason.
Idle = Iterator[tuple[str, str]]
_EXPECTED = {"bool": "true or false", "int": "a whole number", "float": "a number", "string": "text"}


def within(low: float, high: float = 1e12, open: bool = False) -> AfterValidator:
    """The numbers from `low` to `high`; without `low` itself if `open`."""

    def check(value: float) -> float:
        if not low <= value <= high or (open and value == low):
            start = "above" if open else "at least"
            raise ValueError(f"is out of range. Give a value {start} {low:,.15g} and at most {high:,.15g}.")
        return value

    return AfterValidator(check)


def length(count: int) -> BeforeValidator:
    def check(value: Any) -> Any:
        if not isinstance(value, tuple) or len(value) != count:
            raise ValueError(f"is not valid. Give a list of {count} numbers, in brackets.")
        return value

    return BeforeValidator(check)


def _distinct(value: Any) -> tuple[Any, ...]:
    values = value if isinstance(value, tuple) else (value,)
    if not values or any(item in values[:index] for index, item in enumerate(values)):
        raise ValueError("is empty or repeats a value. Give each value once.")
    return values


Many = Annotated[tuple[T, ...], BeforeValidator(_distinct)]
Pair = Annotated[tuple[T, T], length(2)]
Amount = Annotated[float, within(0)]
Positive = Annotated[float, within(0, open=True)]
Share = Annotated[float, within(0, 1, open=True)]
Rate = Annotated[float, within(0, 1)]
Years = Annotated[int, within(1, 200)]
Coordinate = Annotated[float, within(-1e8, 1e8)]
Point = Pair[Coordinate]


def key(default: Any, description: str, unit: str = "") -> Any:
    """A dataclass field that is checked against its annotation."""
    about = {"description": description, "unit": unit}
    if isinstance(default, dict):
        return field(default_factory=default.copy, metadata=about)
    return field(default=default, metadata=about)


def like(settings: Any, name: str) -> Any:
    """The field `name` of a class of settings, for a part that takes it as an argument."""
    declared = settings.__dataclass_fields__[name]
    return key(declared.default, **declared.metadata)


@cache
def hints_of(schema: type) -> dict[str, Any]:
    hints = get_type_hints(schema, include_extras=True)
    return {declared.name: hints[declared.name] for declared in fields(schema)}


def checked(hint: Any, value: Any, name: str) -> Any:
    """`value` as the type `hint`, or an InputError that starts with `name`."""
    if isinstance(value, str) and value == REQUIRED:
        raise InputError(f"{name} is required. Add {name}=... to the command.")
    try:
        return _adapter(hint).validate_python(_plain(value))
    except ValidationError as error:
        # Of a union's complaints, those about a list as a whole say the least.
        fault = min(error.errors(), key=lambda fault: isinstance(fault["input"], tuple))
    shown = list(fault["input"]) if isinstance(fault["input"], tuple) else fault["input"]
    if fault["type"] == "value_error":
        raise InputError(f"{name}={shown} {fault['ctx']['error']}")
    if fault["type"] == "literal_error":
        expected = fault["ctx"]["expected"].replace("'", "").replace(",", " or")
    else:
        expected = _EXPECTED.get(fault["type"].partition("_")[0], "a group of keys")
    raise InputError(f"{name}={'null' if shown is None else shown} is not valid. Give {expected}.")


@cache
def _adapter(hint: Any) -> TypeAdapter[Any]:
    return TypeAdapter(hint, config=ConfigDict(strict=True, str_min_length=1))


def _plain(value: Any) -> Any:
    """Lists as tuples, paths as text, NumPy's numbers as Python's, and 2.0 as 2."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return tuple(map(_plain, value))
    if isinstance(value, dict):
        return {str(name): _plain(item) for name, item in value.items()}
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e19:
        return int(value)
    return str(value) if isinstance(value, PurePath) else value


class Checked:
    """A frozen dataclass whose fields from `key` are checked as it is made."""

    def __post_init__(self) -> None:
        hints = hints_of(self.__class__)  # type: ignore[arg-type]
        for declared in fields(self):  # type: ignore[arg-type]
            if declared.metadata:
                value = checked(hints[declared.name], getattr(self, declared.name), declared.name)
                object.__setattr__(self, declared.name, value)


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Settings(Checked):
    """A group of keys. Every subclass is a frozen dataclass with keyword arguments."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True)(cls)

    def implied_by(self, given: Collection[str]) -> Self:
        """These settings, with all that follows from the keys that the user gave."""
        return self

    def idle_keys(self) -> Idle:
        """The keys of this group that the others leave without effect."""
        return iter(())
