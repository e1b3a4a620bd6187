"""What a profile expects in a table: its fields, which of them are mandatory, and their vocabularies."""

from typing import NamedTuple

from faszikel.ontology.registry import Field, fields
from faszikel.shapes.engines import FAST, available, validate
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.profiles.loading import Profile
from faszikel.shapes.profiles.rules import Rule, Rulebook, rulebook
from faszikel.shapes.profiles.shapes_graph import sh
from faszikel.shapes.validation.examples import ExampleTree, example_blocks
from faszikel.shapes.validation.locator import FindingLocator, findings_of

_ALWAYS = ("reference", "title", "date")


class TemplateField(NamedTuple):
    field: Field
    mandatory: bool  # a file without it is an error
    terms: tuple[str, ...]  # its vocabulary, if it has one
    closed: bool  # any other value is an error


def _missed(book: Rulebook, level: str) -> set[str]:
    tree: ExampleTree = {
        "fonds": {"level": "fonds", "implied": True},
        "unit": {"level": level, "parent": "fonds"},
    }
    data = DataGraph(example_blocks(tree, book.profile))
    rules = tuple(rule for rule in book.rules_for(book.default_depth) if rule.severity == "error")
    results = validate(available(FAST, lambda _: None), book, rules, data)
    return {finding.field for finding in findings_of(results, FindingLocator(data)) if finding.value is None}


def _mandatory(book: Rulebook) -> set[str]:
    """Rules have conditions, so they are asked: what does an empty file in an empty fonds lack?"""
    return _missed(book, "file") | _missed(book, "") & {"levelAsStated"}


def field_guide(profile: Profile) -> list[TemplateField]:
    """In the order of `template` in profile.toml, else in that of the registry."""
    book = rulebook(profile)
    mandatory = _mandatory(book)
    lists: dict[str, list[Rule]] = {}
    for rule in book.rules.values():
        if rule.vocabulary and len(rule.fields) == 1:
            lists.setdefault(rule.fields[0], []).append(rule)
    ruled = {rule.fields[0] for rule in book.rules.values() if len(rule.fields) == 1 and rule.requires}
    ruled |= {*_ALWAYS, *mandatory, *lists}
    names = profile.settings("profile.toml").get("template") or [
        name
        for name, field in fields().items()
        if field.describes == "RecordResource"
        and (name in ruled or field.headings.keys() & set(profile.chain))
    ]
    guide = []
    for name in names:
        rules = lists.get(name, [])
        terms = dict.fromkeys(term for rule in rules if rule.vocabulary for term in rule.vocabulary.terms)
        # A list that holds for one kind of material only does not close the column.
        closed = any(r.severity == "error" and not book.shapes.objects(r.node, sh("target")) for r in rules)
        guide.append(TemplateField(fields()[name], name in mandatory, tuple(terms), closed))
    return guide
