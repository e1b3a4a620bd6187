"""`faszikel serve`."""

import signal
import sys
from datetime import datetime

import click

from faszikel.commands._shared import (
    announced_view,
    echo,
    notify,
    open_catalogue,
    progress,
    view_options,
)
from faszikel.core.i18n import (
    tr,
)


@click.command("serve")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 takes any free one."
)
@click.option(
    "--prefix", metavar="PATH", help="The path under which the site stands. The default is that of base_iri."
)
@view_options
@click.option(
    "--expose-closed-records",
    is_flag=True,
    help="Lets a server for staff, the reading room or a future day listen beyond this machine.",
)
@click.option(
    "--allow-host",
    multiple=True,
    metavar="NAME",
    help="A further name under which a server for staff, the reading room or a future day answers.",
)
def command(
    host: str,
    port: int,
    prefix: str | None,
    audience: str,
    as_of: datetime | None,
    expose_closed_records: bool,
    allow_host: tuple[str, ...],
) -> None:
    """Serve the catalogue as a web site, with SPARQL, OAI-PMH and SRU."""
    from faszikel.webapp.server import serve

    catalogue = open_catalogue()

    def announce(address: str) -> None:
        announced_view(catalogue, audience, as_of).close()
        # A service manager stops the server with this signal, and the query workers must end too.
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        echo(tr("Serving at {address}", address=address))
        notify(tr("Press Ctrl+C to stop."))

    serve(
        catalogue,
        audience,
        as_of.date() if as_of else None,
        host=host,
        port=port,
        prefix=prefix,
        beyond_loopback=expose_closed_records,
        allowed_hosts=allow_host,
        announce=announce,
        progress=progress,
    )
