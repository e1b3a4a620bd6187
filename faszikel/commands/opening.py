"""`faszikel opening`."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, NamedTuple

import click

from faszikel.commands._language import language_option
from faszikel.commands._shared import as_of_option, notify, open_catalogue, output
from faszikel.core.csv_writer import CsvFormat, write_csv
from faszikel.core.i18n import Text, join_texts, tr_context, tr_plural, use_language
from faszikel.ontology.audiences import PUBLIC

if TYPE_CHECKING:
    from faszikel.catalogue.folder import Catalogue

_HEADINGS = (
    tr_context("opening", "opens on"),
    tr_context("opening", "what"),
    tr_context("opening", "reference"),
    tr_context("opening", "title"),
    "IRI",
)


class _OpeningRow(NamedTuple):
    first_open_day: date
    aspects: Text
    reference: str
    title: str
    iri: str

    def cells(self) -> list[str]:
        """Return the row's cells in the current language."""
        return [self.first_open_day.isoformat(), str(self.aspects), self.reference, self.title, self.iri]


def _find_openings(catalogue: "Catalogue", first: date, last: date) -> Iterator[_OpeningRow]:
    """Yield a row for each day after `first`, up to `last`, on which something of a unit opens."""
    from faszikel.catalogue.access.state import read_source_graphs
    from faszikel.ontology.rdf.ntriples import rebase
    from faszikel.ontology.rdf.predicates import FULL_REFERENCE, TITLE
    from faszikel.shapes.access.closure_dates import (
        COPIES_ONLINE,
        DESCRIPTION_ON_SITE,
        DESCRIPTION_ONLINE,
        RECORDS,
        unit_closure_dates,
    )
    from faszikel.shapes.access.redaction import has_digital_copy

    aspect_names = {
        DESCRIPTION_ON_SITE: tr_context("opening", "description on site"),
        DESCRIPTION_ONLINE: tr_context("opening", "description online"),
        RECORDS: tr_context("opening", "records"),
        COPIES_ONLINE: tr_context("opening", "copies online"),
    }
    for source in read_source_graphs(catalogue, PUBLIC):
        for block, last_days in unit_closure_dates(source):
            aspects_by_day: dict[date, list[Text]] = {}
            for aspect, last_day in last_days.items():
                if first <= last_day < last and (aspect != COPIES_ONLINE or has_digital_copy(block)):
                    aspects_by_day.setdefault(last_day, []).append(aspect_names[aspect])
            for last_day, aspects in aspects_by_day.items():
                yield _OpeningRow(
                    last_day + timedelta(days=1),
                    join_texts(", ", aspects),
                    block.text(FULL_REFERENCE),
                    block.text(TITLE),
                    rebase(block.subject, catalogue.settings.base_iri)[1:-1],
                )


@click.command()
@as_of_option
@click.option(
    "--until", type=click.DateTime(["%Y-%m-%d"]), metavar="YYYY-MM-DD", help="The default is a year on."
)
@click.option("--format", "name", type=click.Choice(["table", "csv"]), default="table", show_default=True)
@language_option()
def command(as_of: datetime | None, until: datetime | None, name: str, language: str) -> None:
    """List what opens in a coming period. The list names closed units, so it is for staff."""
    from faszikel.shapes.access.days import plus_years
    from faszikel.sparql.results import align_columns

    first = as_of.date() if as_of else date.today()
    last = until.date() if until else plus_years(first, 1)
    openings = sorted(_find_openings(open_catalogue(), first, last), key=lambda row: row.first_open_day)
    with use_language(language):
        headings = list(map(str, _HEADINGS))
        rows = [opening.cells() for opening in openings]
    with output(None) as stream:
        if name == "csv":
            write_csv([headings, *rows], stream, CsvFormat())
        elif rows:
            stream.write(align_columns(headings, rows).encode("utf-8"))
    notify(
        tr_plural(
            "{count:,} opening after {first}, up to {last}.",
            "{count:,} openings after {first}, up to {last}.",
            len(rows),
            first=first,
            last=last,
        )
    )
