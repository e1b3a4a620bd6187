"""`faszikel remove`."""

import click

from faszikel.commands._shared import echo, notify, open_catalogue
from faszikel.core.i18n import (
    count_units,
    tr,
)


@click.command()
@click.argument("key")
@click.option("--dry-run", is_flag=True, help="Only say what the removal would open and close.")
def command(key: str, dry_run: bool) -> None:
    """Remove a source from the catalogue. KEY is its key in `list`, its reference code or its file's name."""
    from faszikel.catalogue.loading.load import remove
    from faszikel.webapp.search.reindex_lock import reindexing_for_servers

    catalogue = open_catalogue()
    with reindexing_for_servers(catalogue):
        summary = remove(catalogue, key, dry_run)
    if dry_run:
        notify(tr("This was a dry run: the catalogue is as it was."))
    elif summary:
        units = count_units(summary.units)
        echo(tr("Removed {key} ({file}, {units}).", key=summary.key, file=summary.file, units=units))
    else:
        echo(tr("Removed {key}.", key=key))
