"""Says in sentences what a change opens and closes for the public, and what still waits."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from faszikel.catalogue.access.changes import PublicChanges, UnitCount
from faszikel.catalogue.access.questions import Question
from faszikel.core.i18n import Text, join_texts, make_printable, tr, tr_plural
from faszikel.loaders.notices import FieldLabel
from faszikel.shapes.access.field_texts import NOTE_PREFIX


class AccessReport(NamedTuple):
    """The effect of one change of a catalogue."""

    changes: PublicChanges
    waiting: PublicChanges  # what a release would change on top of that, in the sources that have been released before
    unreleased_files: list[str]
    questions: list[Question]
    is_reviewed: bool


def _field_names(headings_by_field: Mapping[str, str]) -> Text:
    """Return each field under the heading of its column, or else under its own label."""
    names: list[object] = []
    for name, heading in headings_by_field.items():
        if heading or name.startswith(NOTE_PREFIX):
            names.append(make_printable(heading or name.removeprefix(NOTE_PREFIX)) or tr("(no heading)"))
        else:
            names.append(FieldLabel(name))
    return join_texts(", ", names)


def _with_examples(heading: Text, units: UnitCount) -> Iterator[Text]:
    if not units:
        return
    yield join_texts("", ["  ", tr("{heading}: {count:,}", heading=heading, count=units.count)])
    more = units.count - len(units.examples)
    for example in (*units.examples, *([tr("{count:,} more", count=more)] if more else [])):
        yield join_texts("", ["    ", example])


def describe_changes(changes: PublicChanges) -> Iterator[Text]:
    """Yield an indented line for each kind of change, with a few units below it. Openings come first."""
    yield from _with_examples(tr("Withheld units that open"), changes.opened)
    yield from _with_examples(tr("Units with a text that was for staff and goes out"), changes.texts_opened)
    yield from _with_examples(tr("Units whose digital copies open"), changes.copies_opened)
    yield from _with_examples(tr("Closed units that will open earlier"), changes.opening_earlier)
    yield from _with_examples(tr("New units that go out"), changes.added)
    if changes.new_fields:
        names = _field_names(changes.new_fields)
        yield join_texts("", ["  ", tr("Columns and fields that newly go out: {names}", names=names)])
    yield from _with_examples(tr("Units that open in the reading room only"), changes.opened_on_site)
    yield from _with_examples(tr("Units that close"), changes.closed)
    yield from _with_examples(tr("Units whose digital copies close"), changes.copies_closed)
    yield from _with_examples(tr("Public units that are removed"), changes.removed)
    if changes.fields_withheld:
        names = _field_names(changes.fields_withheld)
        yield join_texts("", ["  ", tr("Columns and fields that no longer go out: {names}", names=names)])


def describe_unreleased(files: list[str]) -> Text:
    return tr_plural(
        "Only staff see {file} until you run 'faszikel release'.",
        "Only staff see {count:,} files, such as {file}, until you run 'faszikel release'.",
        len(files),
        file=files[0],
    )


def _describe_waiting(report: AccessReport) -> Iterator[Text]:
    if report.unreleased_files:
        yield describe_unreleased(report.unreleased_files)
    waiting = report.waiting
    if not waiting.opens_anything:
        return
    if report.is_reviewed:
        yield tr("These changes wait until you run 'faszikel release':")
    else:
        yield tr(
            "A column, a mapping or an entry in a Tektonik that closed units has gone missing."
            " These changes wait until you run 'faszikel release':"
        )
    yield from describe_changes(waiting)


def describe_questions(questions: list[Question], is_reviewed: bool) -> Text:
    """Return the sentence that counts the open questions, of which there must be some."""
    if is_reviewed:
        return tr_plural(
            "{count:,} question about access is open, and what it touches stays withheld."
            " Run 'faszikel access review'.",
            "{count:,} questions about access are open, and what they touch stays withheld."
            " Run 'faszikel access review'.",
            len(questions),
        )
    return tr_plural(
        "{count:,} question about access is open, and Faszikel acts on its guess. Run 'faszikel access review'.",
        "{count:,} questions about access are open, and Faszikel acts on its guesses. Run 'faszikel access review'.",
        len(questions),
    )


def describe_report(report: AccessReport) -> Iterator[Text]:
    """Yield the lines that follow each change of a catalogue."""
    if report.changes:
        yield tr("For the public:")
        yield from describe_changes(report.changes)
    else:
        yield tr("Nothing opens or closes for the public.")
    yield from _describe_waiting(report)
    if report.questions:
        yield describe_questions(report.questions, report.is_reviewed)
