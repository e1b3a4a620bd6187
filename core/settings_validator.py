"""Checks settings against the declarations of their keys, which are made with setting_types.py.

`find_problems` returns each mistake as a `SettingProblem`. A serious problem stops the commands that need the
setting. Any other is a warning, so that a file which an earlier release accepted goes on working.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from faszikel.core.errors import InputError
from faszikel.core.i18n import LANGUAGES, Text, in_language, join_texts, tr
from faszikel.core.nearest_name import did_you_mean, nearest_name
from faszikel.core.setting_types import (
    FREE_KEY,
    KeyPath,
    ListSetting,
    Setting,
    TableSetting,
    ValueSetting,
    declared_keys,
    is_table,
)

_MOST_LISTED = 15  # a longer list of names helps nobody


@dataclass(frozen=True)
class SettingProblem:
    """One mistake in a file of settings."""

    file: Path
    path: KeyPath  # empty if the file as a whole is wrong
    cause: Text
    is_serious: bool = True  # the commands that need the setting refuse to run
    value: Any = field(default=None, compare=False)
    line: int | None = None

    @classmethod
    def of_file(cls, error: InputError) -> "SettingProblem":
        """Return the problem of a file that cannot be read."""
        line = error.place if isinstance(error.place, int) else None
        return cls(Path(error.file), (), error.cause, line=line)

    @property
    def error(self) -> InputError:
        """The problem as an error, which names the file and the line or the table."""
        return InputError(self.file, self.cause, self.line or table_name(self.path[:-1]) or None)


class SettingsError(InputError):
    """Settings are wrong. Each of `errors` is one line of the message."""

    def __init__(self, *errors: InputError) -> None:
        super().__init__(errors[0].file, errors[0].cause, errors[0].place)
        self.args = self.errors = errors

    @property
    def message(self) -> Text:
        return join_texts("\n", (error.message for error in self.errors))


def raise_if_serious(problems: Iterable[SettingProblem]) -> None:
    """Raise a SettingsError that names every serious problem, if there is one."""
    if errors := [problem.error for problem in problems if problem.is_serious]:
        raise SettingsError(*errors)


def _as_toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)


def table_name(path: KeyPath) -> str:
    """Write a table's name as its heading in TOML. The top of a file has none."""
    keys = (key if re.fullmatch(f"[A-Za-z0-9_{FREE_KEY}-]+", key) else _as_toml(key) for key in path)
    return f"[{'.'.join(keys)}]" if path else ""


def _is_list_of_tables(value: object) -> bool:
    return isinstance(value, list) and value != [] and all(map(is_table, value))


def _must_stand_in(key: str, tables: list[KeyPath]) -> Text:
    names = join_texts(tr(" or "), map(table_name, tables[:4]))
    return tr("The setting '{key}' must stand in the table {table}.", key=key, table=names)


def _find_by_help(word: str, table: TableSetting) -> str | None:
    """Return the only key whose help has this word, in any language. That finds `state` for "Bundesland"."""
    pattern = re.compile(rf"\b{re.escape(word)}", re.IGNORECASE)
    matches = [
        key
        for key, setting in table.keys.items()
        if any(pattern.search(in_language(setting.help, language)) for language in LANGUAGES)
    ]
    return matches[0] if len(matches) == 1 and len(word) > 3 else None


def _sentences(*sentences: Text) -> Text:
    return join_texts(" ", filter(None, sentences))


@dataclass(frozen=True)
class _SettingsValidator:
    file: Path
    root: TableSetting
    neighbours: Mapping[str, TableSetting]
    is_complete: bool

    def check(self, value: Any, setting: Setting, path: KeyPath) -> Iterator[SettingProblem]:
        """Yield the problems of a value, and of everything inside it."""
        if isinstance(setting, ValueSetting):
            if not setting.accepts(value):
                yield self._wrong_value(value, setting, path, _explain_value(value, setting, path[-1]))
        elif isinstance(setting, ListSetting):
            yield from self._check_list(value, setting, path)
        elif isinstance(value, dict):
            yield from self._check_table(value, setting, path)
        elif setting.shorthand:
            yield from self.check(value, setting.shorthand, path)
        else:
            yield self._wrong_value(value, setting, path, self._explain_not_a_table(value, setting, path))

    def _explain_not_a_table(self, value: Any, table: TableSetting, path: KeyPath) -> Text:
        key = path[-1]
        if _is_list_of_tables(value):
            return tr(
                "The heading {table} needs single square brackets, not double ones.", table=table_name(path)
            )
        if key in table.keys:  # The user has left out the table's name, as in [labels] for [labels.NAME].
            return _must_stand_in(key, [(*path[:-1], FREE_KEY)])
        return tr("The setting '{key}' must be a table.", key=key)

    def _check_list(self, value: Any, setting: ListSetting, path: KeyPath) -> Iterator[SettingProblem]:
        if value == [] and not setting.allows_empty:
            cause = tr("The list '{key}' must not be empty.", key=path[-1])
            yield self._wrong_value(value, setting, path, cause)
        elif isinstance(value, list):
            for member in value:
                yield from self.check(member, setting.item, path)
        elif setting.allows_single:
            yield from self.check(value, setting.item, path)
        else:
            cause = tr("The setting '{key}' must be a list in square brackets.", key=path[-1])
            yield self._wrong_value(value, setting, path, cause)

    def _check_table(
        self, values: dict[str, Any], table: TableSetting, path: KeyPath
    ) -> Iterator[SettingProblem]:
        missing = [key for key in table.required if key not in values and self.is_complete]
        for key, value in values.items():
            setting = table.setting_for(key, value)
            if setting is None:
                is_serious = not table.tolerates_unknown(key, value)
                if (meant := nearest_name(key, table.keys, 0.5)) in missing:
                    missing.remove(meant)  # one mistake gets one message
                    is_serious = True
                cause = self._explain_unknown(value, table, (*path, key))
                yield SettingProblem(self.file, (*path, key), cause, is_serious, value)
            elif key in table.keys:
                yield from self.check(value, setting, (*path, key))
            else:
                yield from self._check_free_key(value, setting, table, (*path, key))
        for key in missing:
            yield SettingProblem(self.file, (*path, key), tr("The setting '{key}' is missing.", key=key))

    def _check_free_key(
        self, value: Any, setting: Setting, table: TableSetting, path: KeyPath
    ) -> Iterator[SettingProblem]:
        """Check a key that the user has chosen. If its value is wrong, it may be a misspelt or misplaced setting."""
        problems = list(self.check(value, setting, path))
        if not any(problem.is_serious for problem in problems):
            yield from problems
        elif nearest_name(path[-1], table.keys, 0.75) and len(problems[0].path) <= len(path) + 1:
            yield SettingProblem(self.file, path, self._explain_unknown(value, table, path), value=value)
        elif len(path) > 1 and path[-1] in self.root.keys and problems[0].path == path:
            yield replace(problems[0], cause=_sentences(self._explain_misplaced(path), problems[0].cause))
        else:
            yield from problems

    def _wrong_value(self, value: Any, setting: Setting, path: KeyPath, cause: Text) -> SettingProblem:
        return SettingProblem(self.file, path, cause, not setting.tolerates(value), value)

    @cached_property
    def _tables_by_key(self) -> dict[str, list[KeyPath]]:
        tables: dict[str, list[KeyPath]] = {}
        for path, _ in declared_keys(self.root):
            tables.setdefault(path[-1], []).append(path[:-1])
        return tables

    def _explain_misplaced(self, path: KeyPath) -> Text:
        """Say where in this file a key belongs. Return "" if no table has that key."""
        key, tables = path[-1], self._tables_by_key.get(path[-1], [])
        if () in tables and len(path) > 1:
            return tr(
                "The setting '{key}' must stand above the table {table}, at the top of the file.",
                key=key,
                table=table_name(path[:1]),
            )
        if not tables:
            return ""
        nearby_tables = [table for table in tables if table[:2] == path[:-1][:2]]
        return _must_stand_in(key, nearby_tables or tables)

    def _explain_contents(self, contents: Mapping[str, Any]) -> Text:
        """Say where the settings in an unknown table belong, if only one table has them all. Otherwise return ""."""
        homes = [set(self._tables_by_key.get(key, ())) for key in contents]
        common = set.intersection(*homes) if homes else set()
        if len(common) != 1:
            return ""
        if common == {()}:
            return tr("Its settings belong at the top of the file, above all tables.")
        return tr("Its settings belong in the table {table}.", table=table_name(common.pop()))

    def _explain_other_place(self, path: KeyPath) -> Text:
        """Say in which other table or file a key belongs. Return "" if there is none."""
        if misplaced := self._explain_misplaced(path):
            return misplaced
        key = path[-1]
        files = [
            name for name, other in self.neighbours.items() if key in other.keys and name != self.file.name
        ]
        if not files:
            return ""
        return tr("The setting '{key}' belongs in {file}.", key=key, file=join_texts(tr(" or "), files))

    def _explain_unknown(self, value: Any, table: TableSetting, path: KeyPath) -> Text:
        """Name an unknown key, with the nearest right key and its right place.

        If no key is near, list the right ones. A far-fetched guess could be followed, and change the wrong setting.
        """
        key = path[-1]
        contents = value[0] if _is_list_of_tables(value) else value
        is_heading = is_table(contents)
        same_kind = [
            name for name, inner in table.keys.items() if isinstance(inner, TableSetting) == is_heading
        ]
        if is_heading and key.isdigit():
            return tr('A name with a dot needs quotation marks, as in "2.1".')
        other_place = (is_heading and self._explain_contents(contents)) or self._explain_other_place(path)
        nearest = nearest_name(key, same_kind, 0.75) or nearest_name(key, table.keys, 0.75)
        nearest = nearest or nearest_name(key, same_kind)
        if nearest:
            return _sentences(_name_unknown(key, is_heading, nearest), other_place)
        names = same_kind or list(table.keys)
        listing = tr("Write one of {names}.", names=", ".join(names)) if len(names) <= _MOST_LISTED else ""
        if other_place and is_heading:
            return _sentences(_name_unknown(".".join(path), is_heading), other_place)
        if other_place and listing and same_kind:
            return _sentences(other_place, tr("Allowed here: {names}.", names=", ".join(names)))
        if other_place:
            return other_place
        if elsewhere := nearest_name(key, self._tables_by_key, 0.8):
            misplaced = self._explain_misplaced((*path[:-1], elsewhere))
            return _sentences(_name_unknown(key, is_heading, elsewhere), misplaced)
        if listing:
            return _sentences(_name_unknown(key, is_heading, _find_by_help(key, table)), listing)
        return _name_unknown(key, is_heading, nearest_name(key, names, 0))


def _name_unknown(key: str, is_heading: bool, nearest: str | None = None) -> Text:
    if is_heading and nearest:
        return tr("There is no table '{key}'; the nearest is '{nearest}'.", key=key, nearest=nearest)
    if nearest:
        return tr("There is no setting '{key}'; the nearest is '{nearest}'.", key=key, nearest=nearest)
    if is_heading:
        return tr("There is no table '{key}'.", key=key)
    return tr("There is no setting '{key}'.", key=key)


def _explain_value(value: object, setting: ValueSetting, key: str) -> Text:
    """Say what a wrong value should have been."""
    if setting.expected:
        cause = tr("The setting '{key}' must be {expected}.", key=key, expected=setting.expected)
        return _sentences(cause, setting.advice)
    cause = tr("The setting '{key}' cannot have the value {value}.", key=key, value=_as_toml(value))
    if len(setting.choices) <= _MOST_LISTED:
        choices = tr("Write one of {names}.", names=", ".join(map(_as_toml, setting.choices)))
        return _sentences(cause, choices, setting.advice)
    hint = did_you_mean(str(value), map(str, setting.choices))
    return _sentences(join_texts("", [cause, hint]), setting.advice)


def find_problems(
    file: Path,
    values: Mapping[str, Any],
    declaration: TableSetting,
    neighbours: Mapping[str, TableSetting] | None = None,
    is_complete: bool = True,
) -> list[SettingProblem]:
    """Return every mistake in the `values` read from `file`, in the file's order.

    `neighbours` declares, by name, the other files in which a misplaced key may belong. If the file only changes
    inherited settings, it is not complete, and no key is required.
    """
    validator = _SettingsValidator(file, declaration, neighbours or {}, is_complete)
    return list(dict.fromkeys(validator.check(dict(values), declaration, ())))
