"""`faszikel rules`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from faszikel.commands._language import language_option, output_language
from faszikel.commands._shared import echo, find_catalogue, is_standard_output, notify, output, profile_option
from faszikel.core.i18n import Text, join_texts, tr, tr_plural

if TYPE_CHECKING:
    from faszikel.shapes.profiles.rules import Rulebook

_SUFFIXES = {".md": "markdown", ".json": "json", ".ttl": "turtle"}


def _test_profile(book: "Rulebook") -> None:
    """Print the mistakes in a profile and the examples that fail, and end the command."""
    from faszikel.shapes.engines import FAST, choose_engine
    from faszikel.shapes.profiles.ledger import find_ledger_mistakes, read_ledger
    from faszikel.shapes.profiles.lint import find_rule_mistakes
    from faszikel.shapes.validation.examples import example_findings, explain_failed_example, read_examples

    engine, examples = choose_engine(FAST, notify), list(read_examples(book.profile))
    faults: list[Text] = list(find_rule_mistakes(book, own_only=True))
    if read_ledger(book):
        faults += find_ledger_mistakes(book)
    for example in examples:
        if example.rule and example.rule not in book.rules:
            faults.append(tr("{file}: There is no rule {rule}.", file=example.file, rule=example.rule))
        elif fault := explain_failed_example(example, example_findings(example, book.profile, engine)):
            faults.append(join_texts("", [example.file, ": ", example.rule or "default", ": ", fault, "."]))
    for line in faults:
        echo(line)
    tried = tr_plural("{count:,} example", "{count:,} examples", len(examples))
    failed = tr_plural("{count:,} fault", "{count:,} faults", len(faults))
    echo(tr("{examples} tried, {faults}.", examples=tried, faults=failed))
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
    "--test",
    is_flag=True,
    help="Try the profile's rules on its examples, and look for mistakes in the profile.",
)
def command(profile: str | None, name: str | None, target: Path | None, language: str, test: bool) -> None:
    """Show a profile's rules, and what it does about each section of its guideline."""
    from faszikel.shapes.profiles.lint import find_rule_mistakes
    from faszikel.shapes.profiles.loading import DEFAULT, load_profile
    from faszikel.shapes.profiles.rules import read_rulebook
    from faszikel.shapes.reports import rule_list

    catalogue = None if profile else find_catalogue()
    book = read_rulebook(catalogue.profile if catalogue else load_profile(profile or DEFAULT))
    if test:
        _test_profile(book)
    for slip in find_rule_mistakes(book, own_only=True):
        notify(slip)
    name = name or _SUFFIXES.get(target.suffix.lower() if target else "", "text")
    # On standard output the ledger's texts have always been English, so there only --lang translates them.
    ledger_language = output_language() if is_standard_output(target) else language
    if name == "text":
        lines = rule_list.as_text(book, language, ledger_language)
    elif name == "markdown":
        lines = rule_list.as_markdown(book, language, ledger_language)
    elif name == "json":
        lines = rule_list.as_json(book, language)
    else:
        lines = rule_list.as_turtle(book)
    with output(target) as stream:
        stream.write("".join(f"{line}\n" for line in lines).encode("utf-8"))
