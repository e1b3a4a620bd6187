"""`faszikel access`."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from faszikel.commands._language import output_language
from faszikel.commands._review import by_option, echo_printable
from faszikel.commands._shared import (
    echo,
    echo_table,
    is_standard_output,
    notify,
    open_catalogue,
    output,
    progress,
    usage_error,
)
from faszikel.core.i18n import (
    Text,
    change_values,
    current_language,
    make_printable,
    tr,
    tr_context,
    tr_plural,
)

if TYPE_CHECKING:
    from faszikel.catalogue.access.report import AccessReport
    from faszikel.catalogue.decisions.access_log import AccessDecision
    from faszikel.catalogue.folder import Catalogue

_FILE = click.Path(dir_okay=False, path_type=Path)
_HISTORY_HEADINGS = (
    tr_context("access history", "id"),
    tr_context("access history", "when"),
    tr_context("access history", "by"),
    tr_context("access history", "decision"),
    tr_context("access history", "reason"),
)


@click.group()
def command() -> None:
    """Answer questions about access, and close units by hand."""


def _notify_of(report: "AccessReport") -> None:
    from faszikel.catalogue.access.report import describe_report

    for line in describe_report(report):
        notify(line)


def _describe(decision: "AccessDecision") -> Text:
    from faszikel.catalogue.access.review.answers import answer_in_words
    from faszikel.catalogue.access.review.descriptions import describe_subject
    from faszikel.catalogue.decisions.access_log import ANSWER, RELEASE

    name = make_printable(decision.name)[:100]
    if decision.action == ANSWER:
        subject, answer = (
            describe_subject(decision.kind, decision.name),
            answer_in_words(decision.kind, decision.value),
        )
        return change_values(tr("{subject}: {answer}", subject=subject, answer=answer), make_printable)
    if decision.action == RELEASE:
        return tr("released {file}", file=name)
    unit = make_printable(f"{decision.target} {name}".strip())
    if decision.value:
        return tr("closed {unit} until {day}", unit=unit, day=decision.last_closed_day)
    return tr("closed {unit}", unit=unit)


def _echo_decisions(decisions: "Iterable[AccessDecision]") -> None:
    for decision in decisions:
        echo_printable(
            tr(
                "Decided: {decision}. To take it back: faszikel access undo {id}",
                decision=_describe(decision),
                id=decision.id,
            )
        )


def _store_answers(catalogue: "Catalogue", answers: Mapping[str, str], by: str) -> None:
    from faszikel.catalogue.access.deciding import answer_questions
    from faszikel.webapp.search.reindex_lock import reindexing_for_servers

    with reindexing_for_servers(catalogue, progress):
        result = answer_questions(catalogue, answers, by, progress)
    _echo_decisions(result.decisions)
    _notify_of(result.report)


def _drop_lapsed(catalogue: "Catalogue", answers: Mapping[str, str]) -> dict[str, str]:
    """Return the answers whose questions are still open. A load or a colleague may have settled some meanwhile."""
    from faszikel.catalogue.access.deciding import open_questions

    open_ids = {question.id for question in open_questions(catalogue, progress)} if answers else set()
    for question_id in sorted(answers.keys() - open_ids):
        notify(tr("The question {id} is no longer open, so this answer is passed over.", id=question_id))
    return {question_id: answer for question_id, answer in answers.items() if question_id in open_ids}


@command.command()
@click.option("--list", "only_list", is_flag=True, help="Show the open questions, and ask nothing.")
@click.option(
    "--format",
    "format_name",
    type=click.Choice(["text", "json"]),
    default="text",
    help="With json, list the open questions for a program.",
)
@click.option(
    "-o", "--output", "target", type=_FILE, help="Write the open questions as a table, .xlsx or .csv."
)
@click.option("--read", "source", type=_FILE, help="Read such a table back, with its answers.")
@by_option
def review(only_list: bool, format_name: str, target: Path | None, source: Path | None, by: str) -> None:
    """Answer what Faszikel cannot know about access, in the terminal or in a table. The questions name closed units.

    An answer holds for all units with that wording, in all sources, and outlasts every reload.
    """
    from faszikel.catalogue.access.review.descriptions import describe_question
    from faszikel.catalogue.access.review.queue import read_queue
    from faszikel.catalogue.access.review.table import read_table, write_table
    from faszikel.commands._access_questions import ask_questions, questions_as_json, show_question

    if source and (only_list or target or format_name == "json"):
        raise usage_error(tr("--read goes with none of --list, --format json and -o."))
    catalogue = open_catalogue()
    queue = read_queue(catalogue, progress)
    questions = list(map(describe_question, queue))
    if source:
        if answers := read_table(source, queue, notify):
            _store_answers(catalogue, answers, by)
        else:
            notify(tr("{file} has no answer to an open question.", file=source))
    elif format_name == "json":
        with output(target) as stream:
            stream.write(questions_as_json(questions))
        if not is_standard_output(target):
            notify(tr("Wrote {path}. It may name closed units.", path=target))
    elif target:
        write_table(target, questions, current_language())
        notify(
            tr_plural(
                "Wrote {count:,} question to {path}. The table names closed units."
                " Fill in the first column, then use --read.",
                "Wrote {count:,} questions to {path}. The table names closed units."
                " Fill in the first column, then use --read.",
                len(questions),
                path=target,
            )
        )
    elif not questions:
        echo(tr("No question about access is open."))
    elif only_list:
        for number, question in enumerate(questions, 1):
            show_question(question, number, len(questions), output_language())
    elif answers := _drop_lapsed(catalogue, ask_questions(questions)):
        _store_answers(catalogue, answers, by)


@command.command()
@click.argument("references", metavar="REFERENCE...", nargs=-1, required=True)
@click.option(
    "--until",
    type=click.DateTime(["%Y-%m-%d", "%d.%m.%Y"]),
    metavar="DATE",
    help="The last closed day, as YYYY-MM-DD or DD.MM.YYYY. Without it, the units stay closed.",
)
@click.option("--reason", required=True, help="The reason, for those who read the decision later.")
@by_option
def close(references: tuple[str, ...], until: datetime | None, reason: str, by: str) -> None:
    """Take units down at once, with all below them. That outlasts every reload.

    A REFERENCE is a reference code or an IRI. Every unit that has the code is closed.
    """
    from faszikel.catalogue.access.deciding import close_units
    from faszikel.webapp.search.reindex_lock import reindexing_for_servers

    catalogue = open_catalogue()
    with reindexing_for_servers(catalogue, progress):
        result = close_units(catalogue, references, until.date() if until else None, reason, by, progress)
    _echo_decisions(result.decisions)
    _notify_of(result.report)
    notify(
        tr(
            "Files that you have exported, and servers that you have published to, change only when you do so again."
        )
    )


@command.command()
def history() -> None:
    """List the answers and closings in force, and the releases."""
    from faszikel.catalogue.decisions.access_log import read_access_decisions

    rows = [
        (
            decision.id,
            decision.when,
            make_printable(decision.by),
            _describe(decision),
            make_printable(decision.reason),
        )
        for decision in read_access_decisions(open_catalogue().decisions)
    ]
    echo_table(_HISTORY_HEADINGS, rows)


@command.command()
@click.argument("ids", metavar="ID...", nargs=-1, required=True)
@by_option
def undo(ids: tuple[str, ...], by: str) -> None:
    """Take back answers or closings, by their ids in 'access history'."""
    from faszikel.catalogue.access.deciding import undo_decisions
    from faszikel.webapp.search.reindex_lock import reindexing_for_servers

    catalogue = open_catalogue()
    with reindexing_for_servers(catalogue, progress):
        result = undo_decisions(catalogue, ids, by, progress)
    for decision in result.decisions:
        echo_printable(tr("Taken back: {decision}.", decision=_describe(decision)))
    _notify_of(result.report)
