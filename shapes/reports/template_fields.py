"""Works out what a profile expects in a table: the fields, which of them are mandatory, and their vocabularies."""

from typing import NamedTuple

from faszikel.core.i18n import ignore_notice
from faszikel.ontology.registry import Field, fields
from faszikel.shapes.engines import FAST, choose_engine, validate
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.profiles.loading import Profile
from faszikel.shapes.profiles.rules import Rule, Rulebook, read_rulebook
from faszikel.shapes.profiles.shapes_graph import sh
from faszikel.shapes.validation.examples import ExampleTree, example_blocks
from faszikel.shapes.validation.locator import FindingLocator, findings_of

_FIELDS_OF_EVERY_TEMPLATE = ("reference", "title", "date")


class TemplateField(NamedTuple):
    """A column of a profile's blank workbook."""

    field: Field
    is_mandatory: bool = False  # a unit at file level without this field is an error
    terms: tuple[str, ...] = ()  # the field's vocabulary, if it has one
    allows_only_terms: bool = False  # any other value is an error


def _fields_missing_from_empty_unit(book: Rulebook, level: str) -> set[str]:
    """Check an empty unit in an empty fonds, and return the fields whose absence is an error."""
    tree: ExampleTree = {
        "fonds": {"level": "fonds", "implied": True},
        "unit": {"level": level, "parent": "fonds"},
    }
    data = DataGraph(example_blocks(tree, book.profile))
    rules = tuple(rule for rule in book.rules_for(book.default_depth) if rule.severity == "error")
    results = validate(choose_engine(FAST, ignore_notice), book, rules, data)
    return {finding.field for finding in findings_of(results, FindingLocator(data)) if finding.value is None}


def _mandatory_fields(book: Rulebook) -> set[str]:
    """Return the fields that a unit at file level must have. Rules have conditions, so they are run, not read."""
    mandatory = _fields_missing_from_empty_unit(book, "file")
    if "levelAsStated" in _fields_missing_from_empty_unit(book, ""):
        mandatory.add("levelAsStated")
    return mandatory


def _default_field_names(book: Rulebook, needed: set[str]) -> list[str]:
    """Return the columns for a profile that lists none, in the order of the registry.

    They are the `needed` fields, those that a rule asks for, and those for which the guideline has a heading.
    """
    required = {rule.fields[0] for rule in book.rules.values() if len(rule.fields) == 1 and rule.requires}
    wanted = {*_FIELDS_OF_EVERY_TEMPLATE, *needed, *required}
    names = []
    for name, field in fields().items():
        has_guideline_heading = not field.headings.keys().isdisjoint(book.profile.chain)
        if field.describes == "RecordResource" and (name in wanted or has_guideline_heading):
            names.append(name)
    return names


def template_fields(profile: Profile) -> list[TemplateField]:
    """Return the fields of a profile's table. `template` in profile.toml may choose them and their order."""
    book = read_rulebook(profile)
    mandatory = _mandatory_fields(book)
    vocabulary_rules: dict[str, list[Rule]] = {}
    for rule in book.rules.values():
        if rule.vocabulary and len(rule.fields) == 1:
            vocabulary_rules.setdefault(rule.fields[0], []).append(rule)
    names = profile.settings("profile.toml").get("template")
    if not names:
        names = _default_field_names(book, {*mandatory, *vocabulary_rules})
    columns = []
    for name in names:
        rules = vocabulary_rules.get(name, [])
        terms = dict.fromkeys(term for rule in rules if rule.vocabulary for term in rule.vocabulary.terms)
        # A rule with a target of its own holds for one kind of material only, so other values stay possible.
        allows_only_terms = any(
            rule.severity == "error" and not book.shapes.objects(rule.node, sh("target")) for rule in rules
        )
        columns.append(TemplateField(fields()[name], name in mandatory, tuple(terms), allows_only_terms))
    return columns
