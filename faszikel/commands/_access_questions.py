"""Shows the questions about access in the terminal or as JSON, and asks them."""

import json
import shutil
import sys
import textwrap
from collections.abc import Sequence

import click

from faszikel.catalogue.access.review.answers import read_answer
from faszikel.catalogue.access.review.descriptions import (
    ExampleDescription,
    QuestionDescription,
)
from faszikel.commands._language import output_language
from faszikel.commands._shared import notify
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import (
    Text,
    change_values,
    count_units,
    current_language,
    in_language,
    join_texts,
    make_printable,
    tr,
    use_language,
)
from faszikel.shapes.access.days import NO_PERIOD

_QUIT = "q"  # the same in every language
_PROMPT = tr("Number or answer, Enter = later, q = quit")


def _example_as_json(description: ExampleDescription) -> dict[str, object]:
    example, day = description.example, description.day_as_read
    return {
        "reference": example.reference,
        "title": example.title,
        "dates": example.dates,
        "file": example.file,
        "field": example.place,
        "text": example.text,
        "count": example.times,
        "as_read_until": day.isoformat() if day and day != NO_PERIOD else None,
    }


def _question_as_json(description: QuestionDescription) -> dict[str, object]:
    question = description.question
    return {
        "id": question.id,
        "kind": question.kind,
        "text": f"{description.text} {description.meanwhile}",
        "units": question.units,
        "answers": [answer.stored for answer in description.answers],
        "suggestion": question.suggestion,
        "wording": question.wording,
        "files": question.files,
        "examples": list(map(_example_as_json, description.examples)),
    }


def questions_as_json(descriptions: Sequence[QuestionDescription]) -> bytes:
    with use_language(output_language()):
        text = json.dumps(list(map(_question_as_json, descriptions)), ensure_ascii=False, indent=2)
    return f"{text}\n".encode("utf-8", "replace")


def _echo_indented(text: Text, language: str, indent: int = 0, bold: bool = False) -> None:
    """Print a paragraph. It is wrapped only for a terminal, so that a search of the output finds whole phrases."""
    line = " " * indent + make_printable(in_language(text, language))
    if sys.stdout.isatty():
        hanging = " " * (indent + 4 if indent else 0)
        line = textwrap.fill(line, max(40, shutil.get_terminal_size().columns - 1), subsequent_indent=hanging)
    click.secho(line, bold=bold or None)


def show_question(description: QuestionDescription, number: int, total: int, language: str) -> None:
    """Print a question with its examples and its numbered answers."""
    heading = tr(
        "Question {number} of {total} ({id}): {units} in {files}",
        number=number,
        total=total,
        id=description.question.id,
        units=count_units(description.question.units),
        files=description.files,
    )
    _echo_indented(heading, language, bold=True)
    _echo_indented(description.text, language)
    _echo_indented(description.meanwhile, language)
    if description.values:
        _echo_indented(tr("Values: {values}", values=description.values), language)
    _echo_indented(tr("Examples:"), language)
    for example in description.examples:
        _echo_indented(example.unit, language, 2)
        for detail in example.details:
            _echo_indented(detail, language, 6)
    if description.other_texts:
        _echo_indented(description.other_texts, language, 2)
    _echo_indented(tr("Answers:"), language)
    for place, answer in enumerate(description.answers, 1):
        words = tr("{answer} (suggested)", answer=answer.words) if place == 1 else answer.words
        _echo_indented(join_texts("", [f"{place:>2}  ", words, ": ", answer.meaning]), language, 2)
    if description.other_answers:
        _echo_indented(description.other_answers, language, 2)
    click.echo()


def _is_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def _read_line(language: str) -> str:
    """Return the next line of input. Raise EOFError at its end. Only a terminal is prompted."""
    if _is_terminal():
        return str(click.prompt(in_language(_PROMPT, language), "", show_default=False)).strip()
    if sys.stdin and (line := sys.stdin.readline()):
        return line.strip()
    raise EOFError


def _ask(description: QuestionDescription, language: str) -> str:
    """Return the stored form of an answer, or "" for later, or _QUIT. After a mistake, ask again."""
    by_number = {str(number): answer.stored for number, answer in enumerate(description.answers, 1)}
    while True:
        typed = _read_line(language)
        if typed.lower() in ("", _QUIT):
            return typed.lower()
        try:
            return by_number.get(typed) or read_answer(description.entry, typed)
        except FaszikelError as error:
            notify(change_values(error.message, make_printable))


def ask_questions(descriptions: Sequence[QuestionDescription]) -> dict[str, str]:
    """Ask one question after another, and return the answers by their ids, also after Ctrl-C.

    Once piped input has ended, the remaining questions are only shown.
    """
    # A person reads a terminal, so the locale counts there. Anything else is standard output as a script reads it.
    language = current_language() if _is_terminal() else output_language()
    answers = {}
    try:
        for number, description in enumerate(descriptions, 1):
            show_question(description, number, len(descriptions), language)
            try:
                answer = _ask(description, language)
            except EOFError:
                continue
            if answer == _QUIT:
                break
            if answer:
                answers[description.question.id] = answer
    except (click.Abort, KeyboardInterrupt):
        click.echo()
    return answers
