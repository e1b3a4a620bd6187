"""`faszikel entity`."""

import click

from faszikel.commands._review import by_option, echo_printable
from faszikel.commands._shared import echo_table, open_catalogue, progress
from faszikel.core.i18n import tr, tr_context

_reason_option = click.option(
    "--reason", default="", help="The reason, for those who read the decision later."
)
_LIST_HEADINGS = (
    tr_context("entity list", "node"),
    tr_context("entity list", "kind"),
    tr_context("entity list", "units"),
    tr_context("entity list", "years"),
    tr_context("entity list", "gnd"),
    tr_context("entity list", "name"),
)


@click.group()
def command() -> None:
    """List, merge and split agents, places and subjects.

    A NODE is an IRI, a path, or a name that no other node has.
    """


@command.command("list")
@click.argument("text", default="")
def list_(text: str) -> None:
    """List the nodes, those of closed units too, or those with TEXT in a name."""
    from faszikel.authority.gnd.search_name import NameUsage, read_name_usage, read_search_names
    from faszikel.authority.linking.kind_labels import describe_kind
    from faszikel.catalogue.views.view import open_view
    from faszikel.ontology.audiences import STAFF
    from faszikel.ontology.names.words import normalized_words

    with open_view(open_catalogue(), STAFF, progress=progress) as view:
        nodes, usage_by_node = read_search_names(view), read_name_usage(view)
    wanted_words, rows = normalized_words(text), []
    for node in sorted(nodes.values(), key=lambda node: (normalized_words(node.name), node.node)):
        searched_text = " ".join(normalized_words(" ".join(node.names)))
        if all(word in searched_text for word in wanted_words):
            usage = usage_by_node.get(node.node, NameUsage())
            rows.append(
                (node.node, describe_kind(node.kind), str(usage.units), usage.years, node.gnd_id, node.name)
            )
    echo_table(_LIST_HEADINGS, rows)


@command.command()
@click.argument("nodes", metavar="NODE...", nargs=-1, required=True)
@click.argument("into", metavar="NODE")
@_reason_option
@by_option
def merge(nodes: tuple[str, ...], into: str, reason: str, by: str) -> None:
    """Make one node of several. The one with a GND id stays, or else the last that is public."""
    from faszikel.authority.linking import merge_split

    for decision in merge_split.merge(open_catalogue(), [*nodes, into], by, reason):
        echo_printable(
            tr(
                "Merged {name} into {node}. To take it back: faszikel gnd undo {id}",
                name=decision.name,
                node=decision.target,
                id=decision.id,
            )
        )


@command.command()
@click.argument("node")
@click.argument("units", metavar="UNIT...", nargs=-1, required=True)
@_reason_option
@by_option
def split(node: str, units: tuple[str, ...], reason: str, by: str) -> None:
    """Give NODE's name a node of its own in each UNIT (a reference code or an IRI) and below it."""
    from faszikel.authority.linking import merge_split

    decision = merge_split.split(open_catalogue(), node, units, by, reason)
    echo_printable(
        tr(
            "Split {node} off {name}. To take it back: faszikel gnd undo {id}",
            name=decision.name,
            node=decision.target,
            id=decision.id,
        )
    )
