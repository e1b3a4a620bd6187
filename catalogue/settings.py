"""faszikel.toml: a catalogue's settings and its format version."""

import json
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from faszikel.core.errors import FaszikelError, InputError
from faszikel.ontology.rdf.namespaces import DEFAULT_BASE

SETTINGS_FILE = "faszikel.toml"
FORMAT = 1

_BASE = re.compile(
    r"https?://(?:[\w.-]+|\[[0-9a-fA-F:]+\])(?::[0-9]+)?(?:/(?:[\w.~/+,;=:@!$&'()*-]|%[0-9A-Fa-f]{2})*)?"
)


def _setting(default: str, text: str) -> Any:
    return field(default=default, metadata={"help": text})


@dataclass(frozen=True)
class CatalogueSettings:
    name: str = _setting("", "The archive's name.")
    isil: str = _setting("", "The archive's ISIL, such as DE-1958. Deliveries to portals need it.")
    state: str = _setting("", "The German state in which the archive lies. Archivportal-D needs it.")
    base_iri: str = _setting(
        DEFAULT_BASE, "The address with which every IRI begins. Changing it changes no key."
    )
    profile: str = _setting("isadg", "The profile under which files are loaded: a built-in one, or a folder.")
    unstated_access: str = _setting(
        "public",
        'Who sees a source that says nothing at all about access: "public", "reading-room" or "staff".',
    )
    sections: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def section(self, name: str) -> Mapping[str, Any]:
        """A table of faszikel.toml, such as [gnd]; empty if there is none."""
        return self.sections.get(name, {})


HELP = {setting.name: setting.metadata["help"] for setting in fields(CatalogueSettings) if setting.metadata}


def checked_base(address: str) -> str:
    if not _BASE.fullmatch(address):
        raise FaszikelError(f"The base address '{address}' must look like https://archiv.example/katalog/.")
    return address.removesuffix("/") + "/"


def read_settings(path: Path) -> CatalogueSettings:
    try:
        stated = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except UnicodeError:
        raise InputError(path, "The file is not in UTF-8; save it as that.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(path, f"The settings cannot be read: {error}.") from None
    version = stated.pop("format", None)
    if not isinstance(version, int):
        raise InputError(
            path, f"The catalogue's format version is missing; restore the line 'format = {FORMAT}'."
        )
    if version > FORMAT:
        cause = (
            f"The catalogue has format {version}, and this Faszikel knows only {FORMAT}; install a newer one."
        )
        raise InputError(path, cause)
    sections = {name: stated.pop(name) for name, value in list(stated.items()) if isinstance(value, dict)}
    # A misspelt or misplaced setting must not pass unnoticed: it may be the one that keeps something closed.
    for name, section in sections.items():
        if "unstated_access" in section:
            raise InputError(path, f"The setting 'unstated_access' must stand above the table [{name}].")
    for name, value in stated.items():
        if name not in HELP:
            nearest = get_close_matches(name, HELP, 1, 0)[0]
            raise InputError(path, f"There is no setting '{name}'; the nearest is '{nearest}'.")
        if not isinstance(value, str):
            raise InputError(path, f"The setting '{name}' must be text in quotation marks.")
    if stated.get("unstated_access", "public") not in ("public", "reading-room", "staff"):
        raise InputError(path, "The setting 'unstated_access' must be public, reading-room or staff.")
    try:
        stated["base_iri"] = checked_base(stated.get("base_iri", DEFAULT_BASE))
    except FaszikelError as error:
        raise InputError(path, str(error)) from None
    return CatalogueSettings(**stated, sections=sections)


def settings_text(settings: CatalogueSettings) -> str:
    entries = (
        f"# {text}\n{name} = {json.dumps(getattr(settings, name), ensure_ascii=False)}\n"
        for name, text in HELP.items()
    )
    return "\n".join(
        [f"# The version of this catalogue's format. Do not change it.\nformat = {FORMAT}\n", *entries]
    )
