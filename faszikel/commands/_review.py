"""The review of GND candidates in the terminal, and the helpers that `gnd` and `entity` share."""

import getpass
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import click

from faszikel.commands._language import output_language
from faszikel.commands._shared import notify
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Text, in_language, join_texts, make_printable, tr, tr_context
from faszikel.ontology.rdf.namespaces import GND

if TYPE_CHECKING:
    from faszikel.authority.linking.queue import Case
    from faszikel.catalogue.folder import Catalogue

# The keys n and q are the same in every language.
_PROMPT = tr("Number or GND id to link, n = none of these, Enter = later, q = quit")
_LONGEST_DESCRIPTION = 200


def _login_name() -> str:
    with suppress(OSError, KeyError, ImportError):
        return getpass.getuser()
    return ""


by_option = click.option(
    "--by", metavar="NAME", default=_login_name, help="Who decides. The default is the login name."
)


def echo_printable(text: Text) -> None:
    """Like `echo`, for a line that holds names from a finding aid or from the GND."""
    click.echo(make_printable(in_language(text, output_language())))


def show_case(case: "Case", language: str) -> None:
    """Print a name, and its numbered candidates with their reasons."""
    from faszikel.authority.linking.kind_labels import describe_kind

    units = tr_context("review", "units: {count}", count=case.units)
    kind = in_language(describe_kind(case.kind), output_language())
    facts = filter(None, (kind, units, case.years, case.node))
    name = click.style(make_printable(case.name), bold=True)
    click.echo(f"\n{name}  ({in_language(join_texts(', ', facts), language)})")
    for number, (record, score, reasons) in enumerate(case.candidates, 1):
        dates = f" ({record.dates})" if record.dates else ""
        lines = [f"{number:>3}  {record.name}{dates}  [{score}]  {GND}{record.id}"]
        if record.description:
            lines.append(f"     {record.description[:_LONGEST_DESCRIPTION]}")
        for reason in reasons:
            sign = "+" if reason.supports else "-"
            lines.append(f"     {sign} {reason.text(language)}")
        click.echo("\n".join(map(make_printable, lines)))


def _store_answer(catalogue: "Catalogue", case: "Case", answer: str, by: str) -> None:
    """Store an answer, which is n, a candidate's number or a GND id."""
    from faszikel.authority.review import accept, reject

    if answer.lower() == "n":
        reject(catalogue, case.node, None, by)
        return
    ids_by_number = {str(number): candidate.record.id for number, candidate in enumerate(case.candidates, 1)}
    decision = accept(catalogue, case.node, ids_by_number.get(answer, answer), by)
    notify(
        tr(
            "Linked to GND {gnd_id}. To take it back: faszikel gnd undo {id}",
            gnd_id=decision.target,
            id=decision.id,
        )
    )


def review_in_terminal(catalogue: "Catalogue", cases: Sequence["Case"], language: str, by: str) -> None:
    """Ask about each case. Each answer is stored at once, so that the review can end at any point."""
    prompt = in_language(_PROMPT, language)
    for case in cases:
        show_case(case, language)
        while True:
            try:
                answer = click.prompt(prompt, "", show_default=False).strip()
                if answer.lower() == "q":
                    return
                if answer:
                    _store_answer(catalogue, case, answer, by)
                break
            except click.Abort:
                click.echo()
                return
            except FaszikelError as error:
                notify(error.message)
