"""`faszikel init`."""

from pathlib import Path

import click

from faszikel.commands._shared import notify, open_catalogue, profile_option, progress
from faszikel.core.i18n import tr, tr_plural
from faszikel.ontology.rdf.namespaces import DEFAULT_BASE


def _switch(folder: Path) -> None:
    """Make an existing catalogue a reviewed one."""
    from faszikel.catalogue.access.deciding import switch_to_reviewed

    report = switch_to_reviewed(open_catalogue(folder), progress)
    notify(
        tr(
            "{folder} is a reviewed catalogue. What the public sees today counts as released.",
            folder=folder,
        )
    )
    if report.questions:
        notify(
            tr_plural(
                "{count:,} question about access is open. Run 'faszikel access review'.",
                "{count:,} questions about access are open. Run 'faszikel access review'.",
                len(report.questions),
            )
        )


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--name", default="", help="The archive's name.")
@click.option("--isil", default="", help="The archive's ISIL, such as DE-1958.")
@click.option("--state", default="", help="The German state in which the archive lies.")
@click.option(
    "--base-iri", default=DEFAULT_BASE, show_default=True, help="The address with which every IRI begins."
)
@profile_option
@click.option(
    "--reviewed",
    is_flag=True,
    help="Publish nothing before 'faszikel release'. This is the safe choice. It also switches an existing catalogue.",
)
def command(
    folder: Path, name: str, isil: str, state: str, base_iri: str, profile: str | None, reviewed: bool
) -> None:
    """Make an empty catalogue. Its settings can be changed later, in DIR/faszikel.toml."""
    from faszikel.catalogue.folder import create_catalogue
    from faszikel.catalogue.setting_declarations import AUTOMATIC, REVIEWED
    from faszikel.catalogue.settings import SETTINGS_FILE, CatalogueSettings

    has_other_options = name or isil or state or profile or base_iri != DEFAULT_BASE
    if reviewed and (folder / SETTINGS_FILE).is_file() and not has_other_options:
        _switch(folder)
        return
    publication = REVIEWED if reviewed else AUTOMATIC
    create_catalogue(
        folder, CatalogueSettings(name, isil, state, base_iri, profile or "isadg", publication=publication)
    )
    notify(tr("Made the catalogue {folder}. Next: faszikel -C {folder} load PATH", folder=folder))
    if reviewed:
        notify(
            tr(
                "Only staff will see what you load. Then answer 'faszikel access review', and run 'faszikel release'."
            )
        )
    else:
        notify(
            tr(
                "Whatever you load goes out at once, unless Faszikel recognises it as closed."
                " To see and release it first, run: faszikel init {folder} --reviewed",
                folder=folder,
            )
        )
