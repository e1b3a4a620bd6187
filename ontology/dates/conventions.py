"""What differs between guidelines in reading and writing dates: a profile's dates.toml."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

_CHOICES: dict[str, tuple[object, ...]] = {
    "century_starts_at": (0, 1),
    "range_separator": ("-", "–", " - ", " – "),
}
_KINDS = {bool: "true or false", int: "a whole number from 0 to 100", str: "a text"}


@dataclass(frozen=True, slots=True)
class DateConventions:
    """A guideline's conventions; docs/dates.md explains each. The defaults widen no estimate."""

    about_years: int = 0
    circa_years: int = 0
    century_starts_at: int = 1
    mid_century_years: int = 25
    between_excludes_ends: bool = False

    range_separator: str = "-"
    month_names: bool = False
    about_form: str = "um {}"
    circa_form: str = "ca. {}"
    inferred_form: str = "[{}]"
    brackets_allowed: bool = True
    gaps_allowed: bool = True
    open_ends_allowed: bool = True
    century_parts_allowed: bool = True
    year_first_allowed: bool = False
    any_separator: bool = False
    any_spelling: bool = False

    @classmethod
    def from_mapping(cls, data: Mapping[str, Any]) -> "DateConventions":
        """Take a parsed dates.toml; a ValueError names the key or value that is wrong."""
        kinds = {field.name: type(field.default) for field in fields(cls)}
        for key, value in data.items():
            if key not in kinds:
                raise ValueError(f"unknown key {key!r}; the keys are {', '.join(kinds)}")
            if wanted := _wanted(key, value, kinds[key]):
                raise ValueError(f"{key} must be {wanted}, not {value!r}")
        return cls(**data)


def _wanted(key: str, value: Any, kind: type) -> str | None:
    """Say what the value should have been, or None if it is good."""
    if key in _CHOICES and (type(value) is not kind or value not in _CHOICES[key]):
        return "one of " + ", ".join(map(repr, _CHOICES[key]))
    if type(value) is not kind or (isinstance(value, int) and not 0 <= value <= 100):
        return _KINDS[kind]
    if key.endswith("_form") and str(value).count("{}") != 1:
        return "a text with one {} where the date goes"
    return None
