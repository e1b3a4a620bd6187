"""`faszikel init`."""

from pathlib import Path

import click

from faszikel.commands._shared import notify, profile_option
from faszikel.core.i18n import (
    tr,
)
from faszikel.ontology.rdf.namespaces import DEFAULT_BASE


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--name", default="", help="The archive's name.")
@click.option("--isil", default="", help="The archive's ISIL, such as DE-1958.")
@click.option("--state", default="", help="The German state in which the archive lies.")
@click.option(
    "--base-iri", default=DEFAULT_BASE, show_default=True, help="The address with which every IRI begins."
)
@profile_option
def command(folder: Path, name: str, isil: str, state: str, base_iri: str, profile: str | None) -> None:
    """Make an empty catalogue. Its settings can be changed later, in DIR/faszikel.toml."""
    from faszikel.catalogue.folder import create_catalogue
    from faszikel.catalogue.settings import CatalogueSettings

    create_catalogue(folder, CatalogueSettings(name, isil, state, base_iri, profile or "isadg"))
    notify(tr("Made the catalogue {folder}. Next: faszikel -C {folder} load PATH", folder=folder))
