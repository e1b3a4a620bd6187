"""`faszikel publish`."""

from contextlib import closing
from urllib.parse import urlsplit

import click

from faszikel.commands._shared import (
    announced_view,
    echo,
    notify,
    open_catalogue,
    progress,
)
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import (
    Text,
    tr,
    tr_plural,
)
from faszikel.ontology.audiences import AUDIENCES, PUBLIC


def _count_triples(count: int) -> Text:
    return tr_plural("{count:,} triple", "{count:,} triples", count)


def _is_unencrypted(url: str) -> bool:
    """True if others on the network could read what is sent to this address."""
    parts = urlsplit(url)
    return parts.scheme == "http" and parts.hostname not in ("localhost", "127.0.0.1", "::1")


@click.command()
@click.argument("url")
@click.option("--graph", metavar="IRI", help="The named graph. The default is one of the catalogue's own.")
@click.option("--query-url", metavar="URL", help="The address for queries, if it is not the usual one.")
@click.option(
    "--store-url", metavar="URL", help="The address of the Graph Store protocol, for quicker uploads."
)
@click.option(
    "--audience", type=click.Choice(AUDIENCES), default=PUBLIC, show_default=True, help="Whose view to send."
)
@click.option(
    "--including-closed-data", "closed", is_flag=True, help="Needed for any audience but the public."
)
@click.option(
    "--quick", is_flag=True, help="Trust the graph's stamp, and do not have the server check the rest."
)
@click.option("--replace", is_flag=True, help="Empty the graph, whatever it holds, and send everything.")
@click.option("--withdraw", "withdrawing", is_flag=True, help="Take the graph off the server.")
def command(
    url: str,
    graph: str | None,
    query_url: str | None,
    store_url: str | None,
    audience: str,
    closed: bool,
    quick: bool,
    replace: bool,
    withdrawing: bool,
) -> None:
    """Keep a named graph on a SPARQL server in step with one audience's view.

    URL takes SPARQL updates, or is the root of an Oxigraph server. Credentials are read from
    FASZIKEL_PUBLISH_USER and FASZIKEL_PUBLISH_PASSWORD, or from FASZIKEL_PUBLISH_TOKEN.
    """
    from faszikel.sparql.publishing.connection import ServerConnection, find_endpoints
    from faszikel.sparql.publishing.run import open_target, publish, withdraw

    endpoints = find_endpoints(url, query_url, store_url)
    if audience != PUBLIC and not closed and not withdrawing:
        raise FaszikelError(
            tr(
                "The {audience} view holds what is closed to the public, and whoever can query that server would see"
                " it. If that is meant, add --including-closed-data.",
                audience=audience,
            )
        )
    catalogue, connection = open_catalogue(), ServerConnection()
    addresses = filter(None, (endpoints.update, endpoints.query, endpoints.store))
    if (connection.has_credentials or audience != PUBLIC) and any(map(_is_unencrypted, addresses)):
        notify(tr("The connection is not encrypted, so others on the network can read it. Use https."))
    with closing(connection.session), open_target(catalogue, connection, endpoints, graph, replace) as target:
        if withdrawing:
            withdraw(target, endpoints.update)
            echo(tr("<{graph}>: withdrawn", graph=target.graph))
            return
        announced_view(catalogue, audience, None).close()
        try:
            result = publish(target, audience, replace, quick, progress)
        except (FaszikelError, KeyboardInterrupt):
            notify(tr("The graph may be incomplete, or still hold what has closed, until a run ends well."))
            raise
    if result.replaced:
        notify(tr("The whole view was sent, as {reason}.", reason=result.replaced))
        echo(
            tr("<{graph}>: replaced with {triples}", graph=target.graph, triples=_count_triples(result.added))
        )
    else:
        withdrawn = _count_triples(result.withdrawn)
        echo(
            tr(
                "<{graph}>: {triples} withdrawn, {added:,} added",
                graph=target.graph,
                triples=withdrawn,
                added=result.added,
            )
        )
