"""`faszikel remove`."""

import click

from faszikel.commands._shared import counted, open_catalogue


@click.command()
@click.argument("key")
def command(key: str) -> None:
    """Remove a source from the catalogue. KEY is its key in `list`, its reference code or its file's name."""
    from faszikel.catalogue.loading.load import remove
    from faszikel.webapp.search.reindex_lock import handing_over

    catalogue = open_catalogue()
    with handing_over(catalogue):
        summary = remove(catalogue, key)
    click.echo(
        f"Removed {summary.key} ({summary.file}, {counted(summary.units, 'unit')})."
        if summary
        else f"Removed {key}."
    )
