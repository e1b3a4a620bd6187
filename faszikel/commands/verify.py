"""`faszikel verify`."""

import click

from faszikel.commands._shared import echo, notify, open_catalogue, progress
from faszikel.core.i18n import ignore_notice, tr, tr_plural


@click.command()
@click.option("--keep-cache", is_flag=True, help="Only look for damage, and leave cache/ as it is.")
def command(keep_cache: bool) -> None:
    """Look for damage in the catalogue, and make its cache anew.

    It reads the settings, the profiles and the files in holdings/ and decisions/, and names each that is
    damaged (exit status 1). A sound GND index is kept. A server may go on running.
    """
    from faszikel.core.setting_warnings import show_setting_warnings

    # The result lists each mistake in the settings, so a warning would only repeat it.
    with show_setting_warnings(ignore_notice):
        _verify(keep_cache)


def _verify(keep_cache: bool) -> None:
    from faszikel._rebuild_cache import rebuild_cache
    from faszikel._verify import find_errors, holdings_files

    catalogue = open_catalogue()
    with catalogue.writing():
        if errors := find_errors(catalogue, progress):
            for error in errors:
                echo(error)
            notify(
                tr_plural(
                    "Found {count:,} fault. Mend what is named, and verify again.",
                    "Found {count:,} faults. Mend what is named, and verify again.",
                    len(errors),
                )
            )
            click.get_current_context().exit(1)
        echo(
            tr_plural(
                "The settings, the profiles, the decisions and {count:,} source are sound.",
                "The settings, the profiles, the decisions and {count:,} sources are sound.",
                len(holdings_files(catalogue)),
            )
        )
        if not keep_cache:
            for line in [*rebuild_cache(catalogue, progress), tr("The cache has been made anew.")]:
                echo(line)
