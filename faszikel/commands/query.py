"""`faszikel query`."""

import os
import sys
from datetime import datetime
from pathlib import Path

import click

from faszikel.commands._language import output_language
from faszikel.commands._shared import (
    announced_view,
    echo_table,
    open_catalogue,
    output,
    view_options,
)
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import (
    tr,
    tr_context,
    translate,
)

_HEADINGS = (
    tr_context("column", "name"),
    tr_context("column", "parameters"),
    tr_context("column", "what it answers"),
)


def _read_query(query: str) -> str:
    """Return the SPARQL that the argument stands for: standard input, a file, a named query, or itself."""
    from faszikel.core.nearest_name import did_you_mean
    from faszikel.core.text_files import read_text
    from faszikel.sparql.run import named_queries

    if query == "-":
        return sys.stdin.buffer.read().decode("utf-8-sig", "replace")
    if os.path.isfile(query):  # noqa: PTH113, as Path raises for a text that is too long for a name
        return read_text(Path(query))
    if query in named_queries():
        return named_queries()[query]
    if not set(query) & set(" \n{<"):
        hint = did_you_mean(query, named_queries())
        raise FaszikelError(
            tr(
                "There is no file or named query '{query}'.{hint} 'faszikel query' lists the named ones.",
                query=query,
                hint=hint,
            )
        )
    return query


@click.command()
@click.argument("query", metavar="[TEXT|FILE|NAME]", required=False)
@click.option(
    "--format",
    "name",
    type=click.Choice(["table", "csv", "tsv", "json", "turtle"]),
    default="table",
    show_default=True,
)
@click.option(
    "--set", "settings", metavar="NAME=VALUE", multiple=True, help="A value for one of a query's parameters."
)
@click.option(
    "-o", "--output", "target", type=click.Path(dir_okay=False, path_type=Path), help="The file to write."
)
@view_options
def command(
    query: str | None,
    name: str,
    settings: tuple[str, ...],
    target: Path | None,
    audience: str,
    as_of: datetime | None,
) -> None:
    """Run SPARQL on what one audience may see. Without a query, list the named ones.

    The prefixes rico:, fz:, level:, gnd:, rdf:, rdfs:, owl:, skos: and xsd: are predefined.
    """
    from faszikel.sparql.guard import refuse_unsafe
    from faszikel.sparql.parameters import read_parameters, set_parameters
    from faszikel.sparql.results import write_result
    from faszikel.sparql.run import named_queries, query_purpose, run_query

    if query is None:
        rows = [
            (query_name, " ".join(read_parameters(text)), translate(query_purpose(text), output_language()))
            for query_name, text in named_queries().items()
        ]
        echo_table(_HEADINGS, rows)
        return
    values = {key: value for key, _, value in (setting.partition("=") for setting in settings)}
    text = set_parameters(_read_query(query), values)
    refuse_unsafe(text)
    view = announced_view(open_catalogue(), audience, as_of)
    with output(target) as stream:
        write_result(run_query(view.store, text, view.base), name, stream)
