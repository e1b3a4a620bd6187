"""Options, notices and output that several commands share."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, TypeVar

import click

from faszikel.commands._language import output_language
from faszikel.core.atomic_write import replace_file
from faszikel.core.i18n import Text, count_units, in_language, tr, tr_plural, use_language
from faszikel.ontology.audiences import AUDIENCES, PUBLIC

if TYPE_CHECKING:
    from faszikel.catalogue.folder import Catalogue
    from faszikel.catalogue.views.view import View

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., object])

profile_option = click.option(
    "--profile",
    metavar="P",
    help="isadg, bayern, gsta-nachlass, gsta-karten, zuerich, voea, ead-ddb, or a profile's folder."
    " The default is the catalogue's, else isadg.",
)
mapping_option = click.option(
    "--mapping",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A TOML file that says how to read a table's columns.",
)
as_of_option = click.option(
    "--as-of",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="YYYY-MM-DD",
    help="The day that counts. The default is today.",
)
scheduler_option = click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="Spread the finding aids over a Dask cluster, such as tcp://HOST:8786. Its workers see what is closed.",
)
_audience_option = click.option(
    "--audience", type=click.Choice(AUDIENCES), default=PUBLIC, show_default=True, help="Whose view to use."
)


def view_options(function: F) -> F:
    """Add --audience and --as-of, which the command takes as `audience` and `as_of`."""
    return _audience_option(as_of_option(function))


def echo(text: Text) -> None:
    """Print a line of a command's result on standard output."""
    click.echo(in_language(text, output_language()))


def echo_table(headings: Iterable[Text], rows: Iterable[Sequence[Text]]) -> None:
    """Print aligned columns on standard output."""
    from faszikel.sparql.results import align_columns

    with use_language(output_language()):
        table = align_columns(list(map(str, headings)), (list(map(str, row)) for row in rows))
    click.echo(table, nl=False)


def usage_error(text: Text) -> click.UsageError:
    """Return the error for options that do not go together. Click prints the command's usage with it."""
    return click.UsageError(str(text))


def count_sources(count: int) -> Text:
    return tr_plural("{count:,} source", "{count:,} sources", count)


def notify(text: Text) -> None:
    """Print a notice on standard error."""
    # On a terminal, a notice takes the place of the progress line.
    click.echo(f"\r\x1b[K{text}" if sys.stderr.isatty() else str(text), err=True)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def open_catalogue(folder: Path | None = None) -> "Catalogue":
    """Open the catalogue in a folder, or in the current one. After an upgrade, say what that opens and closes."""
    from faszikel.catalogue.access.last_surveys import is_first_use_after_upgrade
    from faszikel.catalogue.folder import Catalogue

    catalogue = Catalogue(folder or Path.cwd(), notify)
    if is_first_use_after_upgrade(catalogue):
        from faszikel.catalogue.access.upgrade import announce_upgrade

        announce_upgrade(catalogue, progress)
    return catalogue


def find_catalogue() -> "Catalogue | None":
    """Open the catalogue in the current folder. Return None if there is none."""
    from faszikel.catalogue.settings import SETTINGS_FILE

    return open_catalogue() if Path(SETTINGS_FILE).exists() else None


def announced_view(catalogue: "Catalogue", audience: str, as_of: datetime | None) -> "View":
    """Open the audience's view until the command ends, and say how many units it withholds."""
    from faszikel.catalogue.views.view import open_view
    from faszikel.sparql.exports.internal import is_future_view

    view = open_view(catalogue, audience, as_of.date() if as_of else None, progress=progress)
    click.get_current_context().call_on_close(view.close)
    notify(
        tr(
            "Audience {audience}, as of {day}: {units} shown, {withheld:,} withheld.",
            audience=audience,
            day=view.as_of,
            units=count_units(view.shown),
            withheld=view.withheld,
        )
    )
    if is_future_view(view):
        notify(
            tr(
                "Internal, for staff only: {day} is in the future, so this output may hold descriptions that are"
                " still closed. Do not publish it.",
                day=view.as_of,
            )
        )
    return view


def is_standard_output(path: Path | None) -> bool:
    """True if the value of -o stands for standard output."""
    return path is None or str(path) == "-"


@contextmanager
def output(path: Path | None) -> Iterator[BinaryIO]:
    """Open standard output, or a file that is written whole or not at all."""
    if path is None or is_standard_output(path):
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    else:
        with replace_file(path) as stream:
            yield stream


def progress(things: Iterable[T], label: Text, total: int) -> Iterator[T]:
    """Yield `things`, and show a progress bar if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield from things
        return
    with click.progressbar(
        things, total, str(label), file=sys.stderr, update_min_steps=max(1, total // 200)
    ) as bar:
        yield from bar
