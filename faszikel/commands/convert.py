"""`faszikel convert`."""

from pathlib import Path

import click

from faszikel.commands._shared import (
    find_catalogue,
    mapping_option,
    notify,
    output,
    profile_option,
    progress,
)
from faszikel.core.i18n import (
    tr,
)
from faszikel.ontology.rdf.serialization import RDF_FORMATS, format_for


@click.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(path_type=Path))
@profile_option
@mapping_option
@click.option(
    "--format",
    "name",
    type=click.Choice(list(RDF_FORMATS)),
    help="The default follows -o, else it is turtle.",
)
@click.option(
    "-o", "--output", "target", type=click.Path(dir_okay=False, path_type=Path), help="The file to write."
)
def command(
    paths: tuple[Path, ...], profile: str | None, mapping: Path | None, name: str | None, target: Path | None
) -> None:
    """Convert files to RiC-O. Nothing is withheld, so the result is for staff."""
    from faszikel.catalogue.loading.convert import read_file_graphs, serialize_blocks
    from faszikel.core.parallel import without_garbage_collection
    from faszikel.ontology.rdf.namespaces import DEFAULT_BASE
    from faszikel.ontology.rdf.serialization import write_rdf
    from faszikel.shapes.profiles.loading import load_profile

    catalogue = find_catalogue()
    chosen = catalogue.profile if catalogue and not profile else load_profile(profile or "isadg")
    base = catalogue.settings.base_iri if catalogue else DEFAULT_BASE
    with without_garbage_collection():
        sources, errors = read_file_graphs(paths, chosen, mapping, notify)
        for error in errors:
            notify(error.message)
        if sources:
            total = sum(source.units + 1 for source in sources)
            blocks = progress(
                (block for source in sources for block in source.blocks()), tr("Converting"), total
            )
            with output(target) as stream:
                write_rdf(serialize_blocks(blocks, base), name or format_for(target), stream)
        sources.clear()  # or the garbage collector's first run would go through every unit
    if errors:
        click.get_current_context().exit(2)
