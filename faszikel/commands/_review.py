"""The review of GND candidates in the terminal, and what `gnd` and `entity` share."""

import getpass
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import click

from faszikel.commands._shared import notify
from faszikel.core.errors import FaszikelError
from faszikel.ontology.rdf.namespaces import GND

if TYPE_CHECKING:
    from faszikel.authority.linking.queue import Case
    from faszikel.catalogue.folder import Catalogue

_PROMPTS = {
    "de": "Nummer oder GND-Nummer zum Verknüpfen, n = keiner davon, Eingabetaste = später, q = Ende",
    "en": "Number or GND id to link, n = none of these, Enter = later, q = quit",
}
_UNITS = {"de": "Einheiten", "en": "units"}


def _login() -> str:
    with suppress(OSError, KeyError, ImportError):
        return getpass.getuser()
    return ""


by_option = click.option(
    "--by", metavar="NAME", default=_login, help="Who decides. The default is the login name."
)


def printable(text: str) -> str:
    """No name can send the terminal a command."""
    return "".join(character if character.isprintable() else " " for character in text)


def show(case: "Case", language: str) -> None:
    about = ", ".join(filter(None, (case.kind, f"{_UNITS[language]}: {case.units}", case.years, case.node)))
    click.echo(f"\n{click.style(printable(case.name), bold=True)}  ({about})")
    for number, (record, score, reasons) in enumerate(case.candidates, 1):
        dates = f" ({record.dates})" if record.dates else ""
        lines = [f"{number:>3}  {record.name}{dates}  [{score}]  {GND}{record.id}"]
        lines += [f"     {record.description[:200]}"] if record.description else []
        lines += [f"     {'+' if reason.supports else '-'} {reason.text(language)}" for reason in reasons]
        click.echo("\n".join(map(printable, lines)))


def ask(catalogue: "Catalogue", cases: Sequence["Case"], language: str, by: str) -> None:
    """Each answer is kept at once, so that the review can end at any point."""
    from faszikel.authority.review import accept, reject

    for case in cases:
        show(case, language)
        numbered = {str(number): candidate.record.id for number, candidate in enumerate(case.candidates, 1)}
        while True:
            try:
                answer = click.prompt(_PROMPTS[language], "", show_default=False).strip()
                if answer.lower() == "q":
                    return
                if answer.lower() == "n":
                    reject(catalogue, case.node, None, by)
                elif answer:
                    made = accept(catalogue, case.node, numbered.get(answer, answer), by)
                    notify(f"Linked to GND {made.target}. To take it back: faszikel gnd undo {made.id}")
                break
            except click.Abort:
                click.echo()
                return
            except FaszikelError as error:
                notify(str(error))
