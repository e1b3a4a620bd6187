"""`faszikel entity`."""

import click

from faszikel.commands._review import by_option, printable
from faszikel.commands._shared import open_catalogue, progress

_reason_option = click.option("--reason", default="", help="Why, for those who read the decision later.")


@click.group()
def command() -> None:
    """List, merge and split agents, places and subjects. A NODE is an IRI, a path, or a name that one node bears."""


@command.command("list")
@click.argument("text", default="")
def list_(text: str) -> None:
    """List the nodes, those of closed units too, or those with TEXT in a name."""
    from faszikel.authority.gnd.search_name import NameUsage, read_name_usage, read_search_names
    from faszikel.catalogue.views.view import open_view
    from faszikel.ontology.audiences import STAFF
    from faszikel.ontology.names.words import words
    from faszikel.sparql.results import aligned

    with open_view(open_catalogue(), STAFF, progress=progress) as view:
        known, used = read_search_names(view), read_name_usage(view)
    rows = []
    for heading in sorted(known.values(), key=lambda heading: (words(heading.name), heading.node)):
        said, use = " ".join(words(" ".join(heading.names))), used.get(heading.node, NameUsage())
        if all(word in said for word in words(text)):
            rows.append((heading.node, heading.kind, str(use.units), use.years, heading.gnd_id, heading.name))
    click.echo(aligned(("node", "kind", "units", "years", "gnd", "name"), rows), nl=False)


@command.command()
@click.argument("nodes", metavar="NODE...", nargs=-1, required=True)
@click.argument("into", metavar="NODE")
@_reason_option
@by_option
def merge(nodes: tuple[str, ...], into: str, reason: str, by: str) -> None:
    """Make one node of several. The one with a GND id stays, or else the last that is public."""
    from faszikel.authority.linking import merge_split

    for made in merge_split.merge(open_catalogue(), [*nodes, into], by, reason):
        click.echo(
            printable(f"Merged {made.name} into {made.target}. To take it back: faszikel gnd undo {made.id}")
        )


@command.command()
@click.argument("node")
@click.argument("units", metavar="UNIT...", nargs=-1, required=True)
@_reason_option
@by_option
def split(node: str, units: tuple[str, ...], reason: str, by: str) -> None:
    """Give NODE's name a node of its own in each UNIT (a reference code or an IRI) and below it."""
    from faszikel.authority.linking import merge_split

    made = merge_split.split(open_catalogue(), node, units, by, reason)
    click.echo(
        printable(f"Split {made.target} off {made.name}. To take it back: faszikel gnd undo {made.id}")
    )
