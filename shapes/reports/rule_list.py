"""Lists a profile's rules and ledger for people to read, and gives its shapes graph to other SHACL engines.

Each `as_` function returns the lines of one format of `faszikel rules`.
"""

import json
import re
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

from faszikel.core.i18n import ENGLISH, Message, Text, tr, tr_context, tr_plural, translate, use_language
from faszikel.ontology.headings import heading_for
from faszikel.ontology.rdf.blocks import lines
from faszikel.ontology.rdf.namespaces import PREFIXES
from faszikel.ontology.rdf.ntriples import literal
from faszikel.ontology.registry import fields
from faszikel.shapes.profiles.files import read_optional_toml
from faszikel.shapes.profiles.ledger import LedgerEntry, read_ledger
from faszikel.shapes.profiles.rules import RULE, Rule, Rulebook
from faszikel.shapes.profiles.shapes_graph import ShapeProperties, sh, statements
from faszikel.shapes.profiles.sparql_analysis import read_query
from faszikel.shapes.reports.sentences import SEVERITY_NAMES, cite_section, describe_statuses
from faszikel.shapes.validation.findings import message_of

_MAX_TERMS = 25
_LEDGER_HEADING = tr("The guideline, section by section")


def _profile_title(book: Rulebook, language: str) -> str:
    """Return the title that the profile itself has, not an inherited one. Without a title, return its name."""
    titles = read_optional_toml(book.profile.folders[-1] / "profile.toml").get("title", {})
    return str(titles.get(language, titles.get(ENGLISH, book.profile.name)))


def _count_rules(book: Rulebook) -> Message:
    return tr_plural("{count:,} rule", "{count:,} rules", len(book.rules))


def _sorted_rules(book: Rulebook, ledger: list[LedgerEntry]) -> list[Rule]:
    """Return the rules in the guideline's order, followed by the rules that the ledger does not mention."""
    cited_ids = [rule_id for entry in ledger for rule_id in entry.rules if rule_id in book.rules]
    return [book.rules[rule_id] for rule_id in dict.fromkeys([*cited_ids, *book.rules])]


def _field_labels(book: Rulebook, rule: Rule, language: str) -> str:
    return ", ".join(heading_for(fields()[name], book.profile.chain, language) for name in rule.fields)


def _describe_rule_scope(book: Rulebook, rule: Rule, language: str) -> str:
    """Say to which units a rule applies, and from which depth of description on."""
    parts = [", ".join(scope[language] for scope in rule.scopes)]
    if rule.depth:
        parts.append(f"{tr('Depth of description')}: {book.depths[rule.depth][language]}")
    return "; ".join(filter(None, parts))


def _list_terms(rule: Rule) -> str:
    """List the terms of a rule's vocabulary. Of a long one, list the first terms and give their total."""
    if not rule.vocabulary:
        return ""
    terms = rule.vocabulary.terms
    listed = " · ".join(terms[:_MAX_TERMS])
    return f"{listed} … ({len(terms)})" if len(terms) > _MAX_TERMS else listed


def _indent(text: Text) -> list[str]:
    """Wrap a text into indented lines. A rule's id is not broken at its hyphens."""
    return textwrap.wrap(
        str(text), 100, initial_indent="    ", subsequent_indent="    ", break_on_hyphens=False
    )


def _text_lines(book: Rulebook, language: str, ledger_language: str) -> Iterator[str]:
    ledger = read_ledger(book)
    yield f"{_profile_title(book, language)} ({book.profile.name}): {_count_rules(book)}"
    for rule in _sorted_rules(book, ledger):
        section = f", {cite_section(rule.section)}" if rule.section else ""
        yield f"\n{rule.id} ({SEVERITY_NAMES[rule.severity]}{section})"
        yield from _indent(message_of(rule, language))
        if scope := _describe_rule_scope(book, rule, language):
            yield from _indent(tr("Applies to: {scope}", scope=scope))
        if terms := _list_terms(rule):
            label = _field_labels(book, rule, language) if rule.fields else tr("Value")
            yield from _indent(f"{label}: {terms}")
    if book.switched_off:
        yield f"\n{_list_switched_off(book.switched_off)}"
    if ledger:
        yield f"\n{_LEDGER_HEADING}\n"
    for entry in ledger:
        yield f"{entry.section} {entry.title_in(ledger_language)}: {describe_statuses(entry, language)}"
        yield from _indent(", ".join(entry.rules))
        yield from _indent(translate(entry.note, ledger_language))


def _list_switched_off(rule_ids: Iterable[str]) -> Message:
    return tr("Switched off: {rules}", rules=", ".join(rule_ids))


def as_text(book: Rulebook, language: str, ledger_language: str) -> list[str]:
    """Return the rules and the ledger as plain text. `ledger_language` is that of the ledger's titles and notes."""
    with use_language(language):
        return list(_text_lines(book, language, ledger_language))


def _table_row(*cells: Text) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def _table_head(*headings: Text) -> list[str]:
    return [_table_row(*headings), _table_row(*["---"] * len(headings))]


def _escape_markdown(text: str) -> str:
    """Put a text on one line, and escape the characters that Markdown would take for markup."""
    return re.sub(r"([\\|*_<\[`])", r"\\\1", " ".join(text.split()))


def _markdown_lines(book: Rulebook, language: str, ledger_language: str) -> Iterator[str]:
    ledger, name = read_ledger(book), book.profile.name
    yield f"# {_profile_title(book, language)}\n"
    yield f"<!-- Generated by `faszikel rules --profile {name} --format markdown --lang {language}`. -->\n"
    guideline = book.profile.settings("profile.toml").get("guideline", "")
    yield f"`--profile {name}`: {_count_rules(book)}. {_escape_markdown(guideline)}\n"
    yield from _table_head(tr("Rule"), tr("Section"), tr("Severity"), tr("Applies to"), tr("What to do"))
    for rule in _sorted_rules(book, ledger):
        paragraphs = (message_of(rule, language), _list_terms(rule))
        yield _table_row(
            f"`{rule.id}`",
            _escape_markdown(rule.section or ""),
            SEVERITY_NAMES[rule.severity],
            _escape_markdown(_describe_rule_scope(book, rule, language)),
            "<br>".join(_escape_markdown(paragraph) for paragraph in paragraphs if paragraph),
        )
    if book.switched_off:
        yield f"\n{_list_switched_off(f'`{rule_id}`' for rule_id in book.switched_off)}"
    if ledger:
        yield f"\n## {_LEDGER_HEADING}\n"
        yield from _table_head(
            tr("Section"), tr_context("ledger", "Status"), tr("Rules"), tr_context("ledger", "Note")
        )
    for entry in ledger:
        short_ids = (rule_id.removeprefix(f"{name}/") for rule_id in entry.rules)
        yield _table_row(
            _escape_markdown(f"{entry.section} {entry.title_in(ledger_language)}"),
            describe_statuses(entry, language),
            ", ".join(f"`{rule_id}`" for rule_id in short_ids),
            _escape_markdown(translate(entry.note, ledger_language)),
        )


def as_markdown(book: Rulebook, language: str, ledger_language: str) -> list[str]:
    """Return the rules and the ledger as two Markdown tables. The pages in docs/rules/ are made this way."""
    with use_language(language):
        return list(_markdown_lines(book, language, ledger_language))


def as_json(book: Rulebook, language: str) -> list[str]:
    """Return the rules and the ledger as one JSON object."""
    ledger = read_ledger(book)
    rules: list[dict[str, Any]] = [
        {
            "rule": rule.id,
            "section": rule.section,
            "severity": rule.severity,
            "message": message_of(rule, language),
            "fields": rule.fields,
            "depth": rule.depth or None,
        }
        for rule in _sorted_rules(book, ledger)
    ]
    sections = [
        {
            "section": entry.section,
            "title": entry.title,
            "status": entry.statuses,
            "rules": entry.rules,
            "note": entry.note or None,
        }
        for entry in ledger
    ]
    document = {"profile": book.profile.name, "rules": rules, "ledger": sections}
    return [json.dumps(document, ensure_ascii=False, indent=1)]


def as_turtle(book: Rulebook) -> list[str]:
    """Return the shapes graph as Turtle that needs no other file.

    The graph holds the inherited rules and the vocabularies' lists, and each query declares its prefixes.
    """
    from pyoxigraph import RdfFormat, parse, serialize

    shapes = book.shapes
    # Start from the named nodes and the constraint components, and add the blank nodes that they lead to.
    pending = [
        node
        for node in reversed(shapes.by_subject)
        if node[0] == "<" or sh("parameter") in shapes.by_subject[node]
    ]
    exported: dict[str, ShapeProperties] = {}
    while pending:
        node = pending.pop()
        if node in exported:
            continue
        properties = exported[node] = dict(shapes.by_subject.get(node, {}))
        pending += [term for terms in properties.values() for term in terms if term[0] == "_"]
        if sh("select") in properties:
            properties[sh("select")] = [literal(read_query(shapes, node).text)]
            properties[sh("prefixes")] = []
    triples = parse(lines(statements(exported)), RdfFormat.N_TRIPLES)
    prefixes = PREFIXES | {name: f"{RULE}{name}/" for name in book.profile.chain if name[0].isalpha()}
    turtle = serialize(triples, None, RdfFormat.TURTLE, prefixes=prefixes) or b""
    return [turtle.decode("utf-8")]
