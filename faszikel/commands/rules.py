"""`faszikel rules`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from faszikel.commands._language import language_option
from faszikel.commands._shared import counted, find_catalogue, notify, output, profile_option

if TYPE_CHECKING:
    from faszikel.shapes.profiles.rules import Rulebook

_SUFFIXES = {".md": "markdown", ".json": "json", ".ttl": "turtle"}


def _test(book: "Rulebook") -> None:
    from faszikel.shapes.engines import FAST, available
    from faszikel.shapes.profiles.ledger import ledger_faults, read_ledger
    from faszikel.shapes.profiles.lint import slips
    from faszikel.shapes.validation.examples import example_findings, fault_of_example, read_examples

    engine, examples = available(FAST, notify), list(read_examples(book.profile))
    faults = [*slips(book, own_only=True), *(ledger_faults(book) if read_ledger(book) else ())]
    for example in examples:
        if example.rule and example.rule not in book.rules:
            faults.append(f"{example.file}: There is no rule {example.rule}.")
        elif fault := fault_of_example(example, example_findings(example, book.profile, engine)):
            faults.append(f"{example.file}: {example.rule or 'default'}: {fault}.")
    for fault in faults:
        click.echo(fault)
    click.echo(f"{counted(len(examples), 'example')} tried, {counted(len(faults), 'fault')}.")
    click.get_current_context().exit(1 if faults else 0)


@click.command()
@profile_option
@click.option(
    "--format",
    "name",
    type=click.Choice(["text", *_SUFFIXES.values()]),
    help="The default follows -o, else it is text. turtle is the whole SHACL shapes graph.",
)
@click.option(
    "-o", "--output", "target", type=click.Path(dir_okay=False, path_type=Path), help="The file to write."
)
@language_option()
@click.option(
    "--test", is_flag=True, help="Try the profile's rules on its examples, and look for slips in it."
)
def command(profile: str | None, name: str | None, target: Path | None, language: str, test: bool) -> None:
    """Show a profile's rules, and what it does about each section of its guideline."""
    from faszikel.shapes.profiles.lint import slips
    from faszikel.shapes.profiles.loading import DEFAULT, load_profile
    from faszikel.shapes.profiles.rules import rulebook
    from faszikel.shapes.reports import rule_list

    catalogue = None if profile else find_catalogue()
    book = rulebook(catalogue.profile if catalogue else load_profile(profile or DEFAULT))
    if test:
        _test(book)
    for slip in slips(book, own_only=True):
        notify(slip)
    name = name or _SUFFIXES.get(target.suffix.lower() if target else "", "text")
    lines = getattr(rule_list, f"as_{name}")(book, language)
    with output(target) as stream:
        stream.write("".join(f"{line}\n" for line in lines).encode("utf-8"))
