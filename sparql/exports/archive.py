"""Reads what an export says about the delivering archive: its settings, and its description if one is loaded."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.settings import SETTINGS_FILE
from faszikel.catalogue.views.view import View
from faszikel.core.errors import InputError
from faszikel.core.i18n import Text, join_texts, tr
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
    """The archive in whose name an export is made."""

    name: str
    isil: str
    state: str
    settings: ExportSettings
    values: Mapping[str, list[str]]  # of its description, by field name

    def first(self, name: str) -> str:
        """Return the first value of a field in the archive's description, or ""."""
        return self.values.get(name, [""])[0]

    @property
    def country(self) -> str:
        """The country's two letters, from the settings or else from the ISIL. Empty if they are unknown."""
        code = self.settings.country.upper() or self.isil.partition("-")[0]
        return code if re.fullmatch("[A-Z]{2}", code) else ""

    @property
    def address_lines(self) -> list[str]:
        town = f"{self.first('archivePostcode')} {self.first('archiveTown')}".strip()
        lines = [self.first("archiveStreet"), town] if town else self.first("archiveAddress").split("\n")
        return [line for line in (*lines, self.first("archiveEmail")) if line]

    def find_mistakes(self, country: bool = False) -> list[Text]:
        """Return a clause for each missing or wrong setting that every portal needs. Some need the `country` too."""
        mistakes: list[Text] = []
        if not self.name:
            mistakes.append(tr('name is missing, as in name = "Stadtarchiv Musterau"'))
        if not self.isil:
            mistakes.append(tr('isil is missing: the archive\'s ISIL, as in isil = "DE-1958"'))
        elif not is_isil(self.isil):
            mistakes.append(tr("isil '{isil}' is no ISIL, which looks like DE-1958", isil=self.isil))
        elif country and not self.country:
            mistakes.append(tr('country is missing from the table [export], as in country = "DE"'))
        return mistakes


def raise_if_settings_wrong(view: View, mistakes: Sequence[Text], export: str) -> None:
    """Raise an InputError that lists the mistakes in the settings, if there are any."""
    if mistakes:
        cause = tr(
            "The export {export} needs other settings: {mistakes}. Nothing was written.",
            export=export,
            mistakes=join_texts("; ", mistakes),
        )
        raise InputError(view.catalogue.folder / SETTINGS_FILE, cause)


def read_export_settings(catalogue: Catalogue) -> ExportSettings:
    """Return the table [export]. Raise a SettingsError if it has a mistake."""
    return ExportSettings(**catalogue.settings.section("export"))


def _find_own_description(descriptions: list[NodeValues], isil: str, name: str) -> NodeValues:
    """Return the description with the archive's ISIL or name. A catalogue may also describe other archives.

    Failing both, the only description counts, unless its ISIL shows that it is another archive's.
    """
    identifier = f"{FZ}archiveIdentifier"
    for property, wanted in ((identifier, isil), (f"{RICO}name", name)):
        for description in descriptions:
            if wanted in description.get(property, ()):
                return description
    if len(descriptions) != 1:
        return {}
    has_other_isil = isil and any(map(is_isil, descriptions[0].get(identifier, ())))
    return {} if has_other_isil else descriptions[0]


def read_archive(view: View) -> DeliveringArchive:
    """Return the delivering archive, as the settings and the view describe it."""
    settings = view.catalogue.settings
    name, isil = settings.name.strip(), settings.isil.strip()
    graph = read_graph(view, ["exports/archive"])
    description = _find_own_description([graph[iri] for iri in sorted(graph)], isil, name)
    values = field_values(description, "Agent")
    name = name or values.get("authorisedName", [""])[0]
    return DeliveringArchive(name, isil, settings.state.strip(), read_export_settings(view.catalogue), values)
