"""`faszikel release`."""

from typing import TYPE_CHECKING

import click

from faszikel.commands._review import by_option, echo_printable
from faszikel.commands._shared import count_sources, echo, notify, open_catalogue, progress
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import count_units, join_texts, tr

if TYPE_CHECKING:
    from faszikel.catalogue.access.deciding import ReleasePreview

_MAX_QUESTIONS = 20
_YES = ("y", "yes", "j", "ja")


def _show(preview: "ReleasePreview") -> None:
    """Print what would go out, and which questions are open."""
    from faszikel.catalogue.access.report import describe_changes, describe_questions
    from faszikel.catalogue.access.review.descriptions import describe_subject

    changes, questions = preview.report.changes, preview.report.questions
    if changes:
        echo(tr("With this release, for the public:"))
        for line in describe_changes(changes):
            echo(line)
    elif preview.sources:
        echo(tr("This release opens nothing today."))
    else:
        echo(tr("Nothing waits for a release."))
    if preview.still_closed:
        echo(tr("Units that stay closed to the public: {count:,}", count=preview.still_closed))
    if preview.report.waiting.opens_anything:
        echo(tr("A column that closed units has gone missing. These changes wait for a second release:"))
        for line in describe_changes(preview.report.waiting):
            echo(line)
    if not questions:
        return
    echo(describe_questions(questions, preview.report.is_reviewed))
    for question in questions[:_MAX_QUESTIONS]:
        echo_printable(
            join_texts(
                "  ",
                [
                    "",
                    question.id,
                    describe_subject(question.kind, question.wording),
                    count_units(question.units),
                ],
            )
        )
    if len(questions) > _MAX_QUESTIONS:
        echo(join_texts("", ["  ", tr("{count:,} more", count=len(questions) - _MAX_QUESTIONS)]))


def _is_confirmed() -> bool:
    try:
        answer: str = click.prompt(str(tr("Release? (yes or no)")), "", show_default=False, err=True)
    except click.Abort:
        click.echo(err=True)
        raise FaszikelError(tr("Nothing was released. To release without being asked, add --yes.")) from None
    return answer.strip().lower() in _YES


@click.command()
@click.argument("keys", metavar="[KEY]...", nargs=-1)
@click.option("--dry-run", is_flag=True, help="Only show what would go out.")
@click.option("--yes", is_flag=True, help="Do not ask for confirmation.")
@by_option
def command(keys: tuple[str, ...], dry_run: bool, yes: bool, by: str) -> None:
    """Show what waits to go out, and release it. Whatever an open question touches stays withheld.

    A KEY is a source's key in `list`, its reference code or its file's name. Without one, all sources are released.
    """
    from faszikel.catalogue.access.deciding import preview_release, release
    from faszikel.webapp.search.reindex_lock import reindexing_for_servers

    catalogue = open_catalogue()
    preview = preview_release(catalogue, keys, progress)
    _show(preview)
    if dry_run:
        notify(tr("This was a dry run: the catalogue is as it was."))
    elif not preview.sources:
        return
    elif yes or _is_confirmed():
        with reindexing_for_servers(catalogue, progress):
            release(catalogue, preview, by, progress)
        notify(tr("Released {sources}.", sources=count_sources(len(preview.sources))))
    else:
        notify(tr("Nothing was released."))
