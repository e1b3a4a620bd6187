"""`faszikel explain`."""

from datetime import date, datetime

import click

from faszikel.commands._language import language_option
from faszikel.commands._shared import as_of_option, open_catalogue


@click.command()
@click.argument("unit")
@as_of_option
@language_option()
def command(unit: str, as_of: datetime | None, language: str) -> None:
    """Say who sees what of a unit, until when, and by which section. UNIT is its reference code or IRI."""
    from faszikel.catalogue.checking.explain_access import explain

    day = as_of.date() if as_of else date.today()
    click.echo("\n\n".join(explain(open_catalogue(), unit, day, language)))
