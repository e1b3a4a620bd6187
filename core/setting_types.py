"""The types with which a catalogue's settings, a profile's files and a mapping declare their keys."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from faszikel.core.i18n import Text, tr

KeyPath = tuple[str, ...]  # the tables around a key, and then the key

FREE_KEY = "…"  # stands in a path for a key that the user chooses


def always(*_: object) -> bool:
    """Accept or tolerate anything."""
    return True


def never(*_: object) -> bool:
    """Accept or tolerate nothing."""
    return False


def is_table(value: object) -> bool:
    return isinstance(value, dict)


@dataclass(frozen=True, kw_only=True)
class _BaseSetting:
    help: Text = ""
    tolerates: Callable[[Any], bool] = never  # true of the wrong values that are only a warning


@dataclass(frozen=True)
class ValueSetting(_BaseSetting):
    """Declares a single value. `text`, `flag`, `number`, `choice` and `matching` make the usual ones."""

    accepts: Callable[[Any], bool]
    expected: Text = ""  # completes "The setting must be ..."
    choices: Collection[Any] = ()  # offered in place of a wrong value, if `expected` is empty
    advice: Text = ""  # a further sentence


@dataclass(frozen=True)
class ListSetting(_BaseSetting):
    """Declares a list, each of whose members is an `item`."""

    item: "Setting"
    allows_single: bool = False  # one member may stand without the brackets
    allows_empty: bool = True


@dataclass(frozen=True)
class TableSetting(_BaseSetting):
    """Declares a table, or a whole file."""

    keys: Mapping[str, "Setting"] = field(default_factory=dict)
    # Declares the value of any further key, if the user chooses the keys. A function may return None for "unknown".
    free_keys: "Setting | Callable[[str, Any], Setting | None] | None" = None
    required: Collection[str] = ()
    shorthand: "Setting | None" = None  # what may stand in place of the table
    # True of the unknown keys, given with their values, that are only a warning.
    tolerates_unknown: Callable[[str, Any], bool] = never

    def setting_for(self, key: str, value: object) -> "Setting | None":
        """Return the declaration of a key in this table, or None if the key is unknown."""
        if key in self.keys:
            return self.keys[key]
        return self.free_keys(key, value) if callable(self.free_keys) else self.free_keys


Setting = ValueSetting | ListSetting | TableSetting


def text(**options: Any) -> ValueSetting:
    """Declare any text."""
    return ValueSetting(lambda value: isinstance(value, str), tr("text in quotation marks"), **options)


def flag(**options: Any) -> ValueSetting:
    """Declare true or false."""
    return ValueSetting(lambda value: isinstance(value, bool), tr("true or false"), **options)


def number(
    least: float = -float("inf"), most: float = float("inf"), whole: bool = True, **options: Any
) -> ValueSetting:
    """Declare a number from `least` to `most`."""
    expected = tr("a whole number") if whole else tr("a number")
    if most < float("inf"):
        expected = tr("{a_number} from {least:,} to {most:,}", a_number=expected, least=least, most=most)
    elif least > -float("inf"):
        expected = tr("{a_number} of at least {least:,}", a_number=expected, least=least)
    kinds = (int,) if whole else (int, float)
    return ValueSetting(lambda value: type(value) in kinds and least <= value <= most, expected, **options)


def choice(choices: Iterable[Any], **options: Any) -> ValueSetting:
    """Declare one of some texts or numbers."""
    allowed = tuple(choices)
    kinds = set(map(type, allowed))  # Python takes true for 1
    return ValueSetting(lambda value: type(value) in kinds and value in allowed, choices=allowed, **options)


def matching(pattern: str, expected: Text, **options: Any) -> ValueSetting:
    """Declare a text that matches a regular expression. `expected` describes it, with an example."""
    return ValueSetting(
        lambda value: isinstance(value, str) and bool(re.fullmatch(pattern, value)), expected, **options
    )


def declared_keys(setting: Setting, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Setting]]:
    """Yield every key below a declaration, at any depth. In a path, "…" stands for a key that the user chooses."""
    if isinstance(setting, ListSetting):
        yield from declared_keys(setting.item, path)
    elif isinstance(setting, TableSetting):
        for key, inner in setting.keys.items():
            yield (*path, key), inner
            yield from declared_keys(inner, (*path, key))
        if setting.free_keys and not callable(setting.free_keys):
            yield from declared_keys(setting.free_keys, (*path, FREE_KEY))
