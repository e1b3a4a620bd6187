"""`faszikel list`."""

import click

from faszikel.commands._shared import counted, notify, open_catalogue


@click.command()
def command() -> None:
    """List the loaded sources, with their keys."""
    from faszikel.catalogue.inventory import open_inventory
    from faszikel.sparql.results import aligned

    with open_inventory(open_catalogue()) as inventory:
        summaries = sorted(
            inventory.summaries(), key=lambda summary: (summary.reference, summary.title, summary.file)
        )
    rows = [(s.key, s.reference, s.title, str(s.units or s.records), s.profile, s.file) for s in summaries]
    if rows:
        click.echo(aligned(("key", "reference", "title", "units", "profile", "file"), rows), nl=False)
    notify(f"{counted(len(rows), 'source')}, {counted(sum(summary.units for summary in summaries), 'unit')}.")
