"""`faszikel remove`."""

import click

from faszikel.commands._shared import echo, open_catalogue
from faszikel.core.i18n import (
    count_units,
    tr,
)


@click.command()
@click.argument("key")
def command(key: str) -> None:
    """Remove a source from the catalogue. KEY is its key in `list`, its reference code or its file's name."""
    from faszikel.catalogue.loading.load import remove
    from faszikel.webapp.search.reindex_lock import reindexing_for_servers

    catalogue = open_catalogue()
    with reindexing_for_servers(catalogue):
        summary = remove(catalogue, key)
    if summary:
        units = count_units(summary.units)
        echo(tr("Removed {key} ({file}, {units}).", key=summary.key, file=summary.file, units=units))
    else:
        echo(tr("Removed {key}.", key=key))
