"""The archive that delivers: its settings, and its own description if one is loaded."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.settings import SETTINGS_FILE
from faszikel.catalogue.views.view import View
from faszikel.core.errors import InputError
from faszikel.ontology.isil import is_isil
from faszikel.ontology.rdf.namespaces import FZ, RICO
from faszikel.sparql.exports.read_units import NodeValues, field_values, read_graph


@dataclass(frozen=True)
class ExportSettings:
    """The table [export] of faszikel.toml. docs/exports.md explains it."""

    sector: str = ""
    country: str = ""
    description_licence: str = ""
    copy_licence: str = ""
    link_units: bool = False
    source_ids: bool = False


@dataclass(frozen=True)
class DeliveringArchive:
    name: str
    isil: str
    state: str
    settings: ExportSettings
    values: Mapping[str, list[str]]  # of its description, by field name

    def first(self, name: str) -> str:
        return self.values.get(name, [""])[0]

    @property
    def country(self) -> str:
        """Its code, with which most ISILs begin."""
        code = self.settings.country.upper() or self.isil.partition("-")[0]
        return code if re.fullmatch("[A-Z]{2}", code) else ""

    @property
    def address_lines(self) -> list[str]:
        town = f"{self.first('archivePostcode')} {self.first('archiveTown')}".strip()
        lines = self.first("archiveAddress").split("\n") if not town else [self.first("archiveStreet"), town]
        return [line for line in (*lines, self.first("archiveEmail")) if line]

    def faults(self, country: bool = False) -> list[str]:
        """What every portal would miss."""
        found = [] if self.name else ['name is missing, as in name = "Stadtarchiv Musterau"']
        if not self.isil:
            found.append('isil is missing: the archive\'s ISIL, as in isil = "DE-1958"')
        elif not is_isil(self.isil):
            found.append(f"isil '{self.isil}' is no ISIL, which looks like DE-1958")
        elif country and not self.country:
            found.append('country is missing from the table [export], as in country = "DE"')
        return found


def require(view: View, faults: list[str], export: str) -> None:
    if faults:
        cause = f"The export {export} needs other settings: {'; '.join(faults)}. Nothing was written."
        raise InputError(view.catalogue.folder / SETTINGS_FILE, cause)


def export_settings(catalogue: Catalogue) -> ExportSettings:
    """Return the table [export]. Raise a SettingsError if it has a mistake."""
    return ExportSettings(**catalogue.settings.section("export"))


def _own(described: list[NodeValues], isil: str, name: str) -> NodeValues:
    """A catalogue may also hold the descriptions of other archives."""
    for property, mark in ((f"{FZ}archiveIdentifier", isil), (f"{RICO}name", name)):
        for said in described:
            if mark in said.get(property, ()):
                return said
    is_foreign = isil and any(
        is_isil(code) for s in described for code in s.get(f"{FZ}archiveIdentifier", ())
    )
    return described[0] if len(described) == 1 and not is_foreign else {}


def read_archive(view: View) -> DeliveringArchive:
    settings = view.catalogue.settings
    name, isil = settings.name.strip(), settings.isil.strip()
    graph = read_graph(view, ["exports/archive"])
    values = field_values(_own([graph[iri] for iri in sorted(graph)], isil, name), "Agent")
    name = name or values.get("authorisedName", [""])[0]
    return DeliveringArchive(name, isil, settings.state.strip(), export_settings(view.catalogue), values)
