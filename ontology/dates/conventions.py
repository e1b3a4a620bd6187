"""Holds what differs between guidelines in reading and writing dates: a profile's dates.toml."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from faszikel.core.i18n import tr
from faszikel.core.setting_types import TableSetting, ValueSetting, choice, flag, number
from faszikel.core.settings_validator import find_problems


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
        """Return the conventions of a parsed dates.toml. Raise a ValueError that names a wrong key or value."""
        if problems := find_problems(Path("dates.toml"), data, DATES_FILE):
            raise ValueError(problems[0].cause)
        return cls(**data)


_DATE_FORM = ValueSetting(
    lambda value: isinstance(value, str) and value.count("{}") == 1,
    tr("a text with one {braces} where the date goes", braces="{}"),
)
DATES_FILE = TableSetting(
    {
        **dict.fromkeys(("about_years", "circa_years", "mid_century_years"), number(0, 100)),
        "century_starts_at": choice([0, 1]),
        "range_separator": choice(["-", "–", " - ", " – "]),
        **dict.fromkeys(("about_form", "circa_form", "inferred_form"), _DATE_FORM),
        **{field.name: flag() for field in fields(DateConventions) if field.type is bool},
    }
)
