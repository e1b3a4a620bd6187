"""`faszikel verify`."""

import click

from faszikel.commands._shared import counted, notify, open_catalogue, progress


@click.command()
@click.option("--keep-cache", is_flag=True, help="Only look for damage, and leave cache/ as it is.")
def command(keep_cache: bool) -> None:
    """Look for damage in the catalogue, and make its cache anew.

    It reads the settings, the profiles and the files in holdings/ and decisions/, and names each that is
    damaged (exit status 1). A sound GND index is kept. A server may go on running.
    """
    from faszikel._rebuild_cache import rebuild_cache
    from faszikel._verify import find_faults, holdings_files

    catalogue = open_catalogue()
    with catalogue.writing():
        if faults := find_faults(catalogue, progress):
            click.echo("\n".join(faults))
            notify(f"Found {counted(len(faults), 'fault')}. Mend what is named, and verify again.")
            click.get_current_context().exit(1)
        sources = counted(len(holdings_files(catalogue)), "source")
        click.echo(f"The settings, the profiles, the decisions and {sources} are sound.")
        if not keep_cache:
            click.echo("\n".join([*rebuild_cache(catalogue, progress), "The cache has been made anew."]))
