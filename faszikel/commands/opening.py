"""`faszikel opening`."""

from datetime import date, datetime, timedelta

import click

from faszikel.commands._language import language_option
from faszikel.commands._shared import as_of_option, counted, notify, open_catalogue, output
from faszikel.core.csv_writer import (
    CsvFormat,
    write_csv,
)

_GERMAN = {
    "opens on": "offen ab",
    "what": "was",
    "reference": "Signatur",
    "title": "Titel",
    "description on site": "Verzeichnung im Lesesaal",
    "description online": "Verzeichnung online",
    "records": "Unterlagen",
    "copies online": "Digitalisate online",
}


@click.command()
@as_of_option
@click.option(
    "--until", type=click.DateTime(["%Y-%m-%d"]), metavar="YYYY-MM-DD", help="The default is a year on."
)
@click.option("--format", "name", type=click.Choice(["table", "csv"]), default="table", show_default=True)
@language_option()
def command(as_of: datetime | None, until: datetime | None, name: str, language: str) -> None:
    """List what opens in a coming period. The list names closed units, so it is for staff."""
    from faszikel.catalogue.tree import catalogue_parts
    from faszikel.ontology.rdf.ntriples import fz, rebase, rico
    from faszikel.shapes.access.closure_dates import unit_closure_dates
    from faszikel.shapes.access.redaction import has_digital_copy
    from faszikel.shapes.access.restriction_text import plus_years
    from faszikel.sparql.results import aligned

    def word(english: str) -> str:
        return _GERMAN[english] if language == "de" else english

    catalogue = open_catalogue()
    first = as_of.date() if as_of else date.today()
    last = until.date() if until else plus_years(first, 1)
    rows = []
    for block, standing in (
        found for part in catalogue_parts(catalogue) for found in unit_closure_dates(part)
    ):
        for closed in sorted({day for day in standing.values() if first <= day < last}):
            has = {"copies online": has_digital_copy(block)}
            if what := [
                word(aspect) for aspect, day in standing.items() if day == closed and has.get(aspect, True)
            ]:
                names = block.text(fz("fullReference")), block.text(rico("title"))
                iri = rebase(block.subject, catalogue.settings.base_iri)[1:-1]
                rows.append((str(closed + timedelta(days=1)), ", ".join(what), *names, iri))
    rows.sort(key=lambda row: row[0])
    headings = [*map(word, ("opens on", "what", "reference", "title")), "IRI"]
    with output(None) as stream:
        if name == "csv":
            write_csv([headings, *rows], stream, CsvFormat())
        elif rows:
            stream.write(aligned(headings, rows).encode("utf-8"))
    notify(f"{counted(len(rows), 'opening')} after {first}, up to {last}.")
