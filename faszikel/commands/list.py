"""`faszikel list`."""

import click

from faszikel.commands._shared import (
    count_sources,
    echo_table,
    notify,
    open_catalogue,
)
from faszikel.core.i18n import (
    count_units,
    tr_context,
)

_HEADINGS = (
    tr_context("column", "key"),
    tr_context("column", "reference"),
    tr_context("column", "title"),
    tr_context("column", "units"),
    tr_context("column", "profile"),
    tr_context("column", "file"),
)


@click.command()
def command() -> None:
    """List the loaded sources, with their keys."""
    from faszikel.catalogue.decisions.release_records import is_unreleased, read_release_records
    from faszikel.catalogue.inventory import open_inventory

    catalogue = open_catalogue()
    with open_inventory(catalogue) as inventory:
        summaries = sorted(
            inventory.summaries(), key=lambda summary: (summary.reference, summary.title, summary.file)
        )
    rows = [(s.key, s.reference, s.title, str(s.units or s.records), s.profile, s.file) for s in summaries]
    if rows:
        echo_table(_HEADINGS, rows)
    units = sum(summary.units for summary in summaries)
    notify(f"{count_sources(len(rows))}, {count_units(units)}.")
    records = read_release_records(catalogue.decisions)
    if unreleased := [summary.file for summary in summaries if is_unreleased(summary, records)]:
        from faszikel.catalogue.access.report import describe_unreleased

        notify(describe_unreleased(unreleased))
