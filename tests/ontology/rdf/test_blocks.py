"""A block finds a predicate only whole and in the predicate's position, and no other code searches its text."""

import ast
import re
from pathlib import Path

import pytest

from faszikel.ontology.rdf import predicates
from faszikel.ontology.rdf.blocks import Block, PredicateSet, first_subject, lines, triples, unique_lines
from faszikel.ontology.rdf.entity_lines import find_entities, group_by_node, rename_entities
from faszikel.ontology.rdf.namespaces import FZ, RICO
from faszikel.ontology.rdf.ntriples import TRUE, TYPE, fz, literal, node_iri
from faszikel.ontology.rdf.predicates import (
    DIGITAL_COPY_CLASS,
    FIELD,
    INTERNAL,
    LABEL,
    LINK,
    NAME,
    PARENT,
    TITLE,
    URL,
)

ROOT = Path(__file__).parents[3]
FOLDERS = ["core", "ontology", "loaders", "shapes", "catalogue", "sparql", "authority", "webapp", "faszikel"]
UNIT, ABOVE, AGENT = node_iri("unit", "a1"), node_iri("unit", "b2"), node_iri("agent", "c3")
PART = f"{UNIT[:-1]}#001>"
STATEMENTS = [
    (UNIT, TITLE, literal('Bau der "Schule" .\nTeil 1')),
    (UNIT, TITLE, literal("Zweiter Titel")),
    (UNIT, PARENT, ABOVE),
    (UNIT, LINK, PART),
    (PART, URL, literal("https://example.org/")),
]
BLOCK = Block(UNIT, lines(STATEMENTS), lines([(AGENT, NAME, literal("Bauamt"))]))


def test_values_are_those_of_the_subject():
    assert BLOCK.texts(TITLE) == ['Bau der "Schule" .\nTeil 1', "Zweiter Titel"]
    assert BLOCK.text(TITLE) == BLOCK.texts(TITLE)[0]
    assert (BLOCK.term(PARENT), BLOCK.terms(PARENT)) == (ABOVE, [ABOVE])
    assert (BLOCK.term(URL), BLOCK.terms(URL), BLOCK.text(URL)) == (None, [], "")


def test_searches_cover_the_parts_but_not_the_shared_lines():
    wanted = PredicateSet([URL, PARENT, NAME])
    assert BLOCK.has(URL) and BLOCK.has_any(wanted) and not BLOCK.has(NAME)
    assert list(BLOCK.statements()) == STATEMENTS
    assert list(BLOCK.statements(wanted)) == [STATEMENTS[2], STATEMENTS[4]]
    assert BLOCK.objects(wanted) == [ABOVE, literal("https://example.org/")]
    assert list(BLOCK.shared_statements()) == [(AGENT, NAME, '"Bauamt"')]


def test_an_empty_set_of_predicates_finds_nothing():
    assert not BLOCK.has_any(PredicateSet([]))
    assert list(BLOCK.statements(PredicateSet([]))) == []


@pytest.mark.parametrize(
    "statement",
    [
        (UNIT, TITLE, literal('#internal> "true"')),
        (UNIT, TITLE, literal(f"x .\n{UNIT} {INTERNAL} {TRUE} .\n{UNIT} {TYPE} {DIGITAL_COPY_CLASS} .\n")),
        (PART, FIELD, INTERNAL),
        (INTERNAL, LABEL, DIGITAL_COPY_CLASS),
        (UNIT, "<https://example.org/ns#internal>", TRUE),
        (UNIT, fz("internalNote"), TRUE),
        (UNIT, fz("not-internal"), TRUE),
    ],
    ids=["ending in a text", "line in a text", "object", "subject", "namespace", "longer", "longer in front"],
)
def test_only_the_whole_predicate_in_its_position_counts(statement):
    block, wanted = Block(UNIT, lines([statement, *STATEMENTS])), PredicateSet([INTERNAL])
    assert not block.has(INTERNAL) and not block.has_any(wanted)
    assert not block.term(INTERNAL) and not block.terms(INTERNAL)
    assert not block.objects(wanted) and not list(block.statements(wanted))
    assert not block.has_statement(TYPE, DIGITAL_COPY_CLASS)
    marked = block.with_values([(INTERNAL, TRUE)])
    assert marked.has(INTERNAL) and list(marked.statements(wanted)) == [(UNIT, INTERNAL, TRUE)]


def test_literals_leave_out_the_iris():
    assert "Schule" in BLOCK.literals() and "title" not in BLOCK.literals()
    assert BLOCK.with_values([(TITLE, literal("Siehe A 2"))]).has_phrase(["Siehe "]) and not BLOCK.has_phrase(
        ["Siehe "]
    )


def test_changes_touch_only_the_named_statements():
    other = node_iri("unit", "d4")
    assert BLOCK.with_values([(PARENT, ABOVE)]) == BLOCK
    assert BLOCK.with_object_replaced(PARENT, ABOVE, other).terms(PARENT) == [other]
    assert BLOCK.with_object_replaced(LINK, ABOVE, other) == BLOCK
    assert BLOCK.without_value(PARENT, ABOVE).own == lines(STATEMENTS[:2] + STATEMENTS[3:])
    assert BLOCK.without_lines(lines(STATEMENTS[1:])) == BLOCK._replace(own=lines(STATEMENTS[:1]))
    assert BLOCK.with_parts_renamed(f"{other[:-1]}#old-").terms(LINK) == [f"{other[:-1]}#old-001>"]


def test_a_predicate_that_leads_to_a_part_cannot_simply_be_dropped():
    allowed = dict.fromkeys([TITLE, PARENT, LINK, URL], True)
    assert BLOCK.with_predicates_only(allowed | {TITLE: False}).own == lines(STATEMENTS[2:])
    assert BLOCK.with_predicates_only(allowed | {LINK: False}) is None


def test_functions_on_lines():
    assert list(triples("")) == [] and unique_lines("") == ""
    assert unique_lines(BLOCK.own * 2) == BLOCK.own
    assert first_subject(BLOCK.own) == UNIT
    assert group_by_node(BLOCK.own + BLOCK.shared * 2) == {UNIT: BLOCK.own, AGENT: BLOCK.shared}


def test_an_iri_in_a_text_is_no_entity():
    text = lines([(AGENT, NAME, literal(node_iri("place", "e5")))])
    assert find_entities(text) == [("agent", "c3")]
    assert rename_entities(text, str.upper) == text.replace("agent/c3", "agent/C3")


def test_every_named_predicate_is_in_the_vocabulary():
    turtle = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "ontology").rglob("*.ttl"))
    terms = {term for name, term in vars(predicates).items() if name.isupper() and isinstance(term, str)}
    for prefix, namespace in (("fz", FZ), ("rico", RICO)):
        names = {term[len(namespace) + 1 : -1] for term in terms if term.startswith(f"<{namespace}")}
        assert names <= set(re.findall(rf"\b{prefix}:(\w+)", turtle))


SEARCHING = {
    *("count", "endswith", "find", "index", "partition", "removeprefix", "removesuffix", "replace", "rfind"),
    *("rindex", "rpartition", "rsplit", "split", "splitlines", "startswith"),
    *("findall", "finditer", "fullmatch", "match", "search", "sub"),
}


def text_searches(source):
    """Return the numbers of the lines that search, split or slice `own` or `shared`, or a name given to them."""
    tree = ast.parse(source)

    def is_text(expression, aliases):
        if isinstance(expression, ast.BinOp):
            return is_text(expression.left, aliases) or is_text(expression.right, aliases)
        if isinstance(expression, ast.Attribute):
            return expression.attr in ("own", "shared")
        return isinstance(expression, ast.Name) and expression.id in aliases

    def searched(expression):
        if isinstance(expression, ast.Compare) and isinstance(expression.ops[0], ast.In | ast.NotIn):
            return expression.comparators
        if isinstance(expression, ast.Subscript) and isinstance(expression.slice, ast.Slice):
            return [expression.value]
        if isinstance(expression, ast.Call) and getattr(expression.func, "attr", "") in SEARCHING:
            return [expression.func.value, *expression.args]
        return []

    found = set()
    for scope in [tree, *(each for each in ast.walk(tree) if isinstance(each, ast.FunctionDef))]:
        aliases = set()
        for each in ast.walk(scope) if scope is not tree else ():
            if isinstance(each, ast.Assign) and is_text(each.value, aliases):
                aliases |= {target.id for target in each.targets if isinstance(target, ast.Name)}
        for each in ast.walk(scope):
            if any(is_text(operand, aliases) for operand in searched(each)):
                found.add(each.lineno)
    return sorted(found)


@pytest.mark.parametrize(
    "code",
    [
        '"Until> " in block.own',
        "PATTERN.search(block.own + block.shared)",
        'block.shared.split("\\n")',
        "block.own[10:]",
        'text = block.own; "igitalCopy>" not in text',
    ],
)
def test_a_search_in_the_text_is_noticed(code):
    assert text_searches(f"def read(block):\n    {code}") == [2]


def test_only_ontology_rdf_searches_the_text_of_a_block():
    paths = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")]
    found = [
        f"{path.relative_to(ROOT)}:{line}"
        for path in paths
        if path.parent != ROOT / "ontology" / "rdf"
        for line in text_searches(path.read_text(encoding="utf-8"))
    ]
    assert found == [], "Use a method of Block, or add one."


def test_the_words_of_literals_come_without_quotes_escapes_and_datatypes():
    texts = ['Akte "Muster"\nzweite Zeile', "endet auf \\", "a < b"]
    own = "".join(f"<s> <p> {literal(text)} .\n" for text in texts) + '<s> <p> "7"^^<type> .\n<s> <p> <o> .\n'
    assert " ".join(Block("<s>", own).literal_words().split()) == "Akte Muster zweite Zeile endet auf a b 7"
