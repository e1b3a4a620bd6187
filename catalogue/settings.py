"""Reads and writes faszikel.toml: a catalogue's settings and its format version."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from faszikel.catalogue.setting_declarations import (
    AUTOMATIC,
    BASE_ADDRESS,
    CATALOGUE_FILE,
    FORMAT,
    FORMAT_SETTING,
    PROTECTIVE_SETTINGS,
    REVIEWED,
    TABLES,
    TOP_SETTINGS,
)
from faszikel.core.atomic_write import replace_file
from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.i18n import tr
from faszikel.core.setting_types import is_table
from faszikel.core.settings_validator import SettingProblem, find_problems, raise_if_serious, table_name
from faszikel.core.text_files import read_toml
from faszikel.ontology.rdf.namespaces import DEFAULT_BASE

SETTINGS_FILE = "faszikel.toml"


@dataclass(frozen=True)
class CatalogueSettings:
    """The content of faszikel.toml. setting_declarations.py explains each setting."""

    name: str = ""
    isil: str = ""
    state: str = ""
    base_iri: str = DEFAULT_BASE
    profile: str = "isadg"
    unstated_access: str = "public"
    publication: str = AUTOMATIC
    format: int = FORMAT
    sections: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # the tables, unchecked
    problems: tuple[SettingProblem, ...] = field(default=(), repr=False, compare=False)

    @property
    def is_reviewed(self) -> bool:
        return self.publication == REVIEWED

    def section(self, name: str) -> Mapping[str, Any]:
        """Return a table such as [gnd], which is empty if the file lacks it.

        Raise a SettingsError if the table has a serious mistake. So that mistake stops only the commands that need
        the table.
        """
        raise_if_serious(problem for problem in self.problems if problem.path[0] == name)
        return self.sections.get(name, {})


def normalise_base_address(address: str) -> str:
    """Return a base address with its closing slash. Raise an error if it cannot be one."""
    if not re.fullmatch(BASE_ADDRESS, address):
        raise FaszikelError(
            tr(
                "The base address '{address}' must look like https://archiv.example/katalog/.",
                address=address,
            )
        )
    return address.removesuffix("/") + "/"


def _find_problems(path: Path, values: Mapping[str, Any]) -> list[SettingProblem]:
    # An empty [map] is the same as none, and so needs no `tiles`.
    values = {key: value for key, value in values.items() if not (key in TABLES and value == {})}
    problems = find_problems(path, values, CATALOGUE_FILE)
    if not isinstance(values.get("format"), int):
        cause = tr("The catalogue's format version is missing; restore the line 'format = {n}'.", n=FORMAT)
        problems.insert(0, SettingProblem(path, ("format",), cause))
    return problems


def _misplaced_protective_settings(path: Path, tables: Mapping[str, Any]) -> list[SettingProblem]:
    """Return a problem for each protective setting that has slipped below a table's heading, known or not."""
    return [
        SettingProblem(
            path,
            (name, key),
            tr(
                "The setting '{key}' must stand above the table {table}, at the top of the file.",
                key=key,
                table=table_name((name,)),
            ),
        )
        for name, table in tables.items()
        for key in PROTECTIVE_SETTINGS
        if key in table
    ]


def read_settings(path: Path) -> CatalogueSettings:
    """Read faszikel.toml. Raise an InputError for a mistake at its top; those in its tables are in `problems`."""
    values = read_toml(path)
    version = values.get("format")
    if isinstance(version, int) and version > FORMAT:
        cause = tr(
            "The catalogue has format {version}, and this Faszikel knows only {known}; install a newer one.",
            version=version,
            known=FORMAT,
        )
        raise InputError(path, cause)
    problems = _find_problems(path, values)
    tables = {name: value for name, value in values.items() if is_table(value)}
    at_the_top = [problem for problem in problems if len(problem.path) == 1]
    raise_if_serious([*at_the_top, *_misplaced_protective_settings(path, tables)])
    top_values = {key: value for key, value in values.items() if key in TOP_SETTINGS and key not in tables}
    settings = CatalogueSettings(
        **top_values, format=values["format"], sections=tables, problems=tuple(problems)
    )
    return replace(settings, base_iri=normalise_base_address(settings.base_iri))


def format_settings(settings: CatalogueSettings) -> str:
    """Return the text of a new faszikel.toml. Its comments are in the current language."""
    entries = [(FORMAT_SETTING.help, "format", FORMAT)]
    entries += [(setting.help, key, getattr(settings, key)) for key, setting in TOP_SETTINGS.items()]
    return "\n".join(
        f"# {help}\n{key} = {json.dumps(value, ensure_ascii=False)}\n" for help, key, value in entries
    )


def write_top_setting(path: Path, key: str, value: str | int) -> None:
    """Change or add one setting at the top of faszikel.toml. All other lines stay as they are."""
    text = path.read_bytes().decode("utf-8")
    line = f"{key} = {json.dumps(value)}"
    first_table = re.search(r"^[ \t]*\[", text, re.MULTILINE)
    end = first_table.start() if first_table else len(text)
    assignment = rf"""^(\ufeff?)[ \t]*["']?{key}["']?[ \t]*=[ \t]*[^\s#]+"""
    top, replaced = re.subn(
        assignment, lambda match: match[1] + line, text[:end], count=1, flags=re.MULTILINE
    )
    if not replaced:
        line_end = "\r\n" if "\r\n" in text else "\n"
        top = line_end.join([top.rstrip(), "", f"# {TOP_SETTINGS[key].help}", line, "", ""])
    with replace_file(path) as stream:
        stream.write((top + text[end:]).encode("utf-8"))
