"""Makes the index's document for each unit, and for each agent, place and subject."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from tantivy import Schema, SchemaBuilder

from faszikel.catalogue.views.view import View
from faszikel.ontology.keys import KEY_LENGTH
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.namespaces import FZ, LEVEL, NEUTRAL_BASE, RICO
from faszikel.ontology.rdf.ntriples import TYPE, fz, key_of, rico, text_of
from faszikel.ontology.rdf.predicates import DIGITAL_COPY_CLASS
from faszikel.ontology.registry import Field, fields
from faszikel.sparql.run import select_rows
from faszikel.webapp.nodes import ancestors, read_node
from faszikel.webapp.search.spelling import BEGIN, END, code_parts, fold_spelling, natural_sort_key, words_of

IndexDocument = dict[str, Any]

# Days are numbers such as 19081231. With these two, undated units come last in either order.
UNDATED_BEGIN, UNDATED_END = 99_999_999, 0
FACETS = ("fonds", "level", "type", "provenance", "place")
ENTITY_KINDS = ("agent", "place", "subject")
# Kept as written, since a list of fifty children is read much faster from here than from the store.
STORED_FIELDS = {
    "own_title": f"{RICO}title",
    "own_reference": f"{FZ}fullReference",
    "own_date": f"{RICO}date",
}
_CODE_FIELDS = ("reference", "formerReference", "fileReference", "archivePlanReference")

# Fields that say the same of a whole finding aid, or hold no words to search for.
_UNSEARCHED = {
    "levelAsStated", "holder", "language", "languageCode", "scriptCode", "permalink", "digitalCopy",
    "sourceId", "uuid", "statedParent", "citation", "descriptionLicence", "copyLicence",
}  # fmt: skip
_FONDS_LEVELS = ("fonds", "collection")
_KEY = slice(-KEY_LENGTH - 1, -1)  # where the key stands in an IRI between angle brackets
_PLACE_PREFIX = f"<{NEUTRAL_BASE}place/"


@cache
def schema() -> Schema:
    builder = SchemaBuilder()
    for name in ("part", "kind", "key", "parent", "above", "entity", "fingerprint", "digital", "initial"):
        builder.add_text_field(
            name, name in ("key", "fingerprint"), tokenizer_name="raw", index_option="basic"
        )
    for name in (*FACETS, "sort"):
        builder.add_text_field(name, fast=True, tokenizer_name="raw", index_option="basic")
    for name in ("title", "text", "context", "names"):
        builder.add_text_field(name, tokenizer_name="words")
    for name in STORED_FIELDS:
        builder.add_text_field(name, stored=True, tokenizer_name="unsearched", index_option="basic")
    builder.add_text_field("codes", tokenizer_name="whitespace")
    for name in ("rank", "begin", "end"):
        builder.add_unsigned_field(name, fast=True)
    return builder.build()


@cache
def searched_fields() -> list[Field]:
    """Return the fields of a unit in which a search looks for words."""
    return [
        field
        for name, field in fields().items()
        if field.describes == "RecordResource" and name not in _UNSEARCHED and not field.restricts
    ]


@cache
def _groups_by_predicate() -> dict[str, str]:
    """Return, for each indexed predicate, the group into which its values go, such as "text" or "code"."""
    known = fields()
    groups = {f"<{field.property}>": "text" for field in searched_fields()}
    groups |= {f"<{field.linked_by}>": "entity" for field in known.values() if field.linked_by}
    groups |= {f"<{known[name].property}>": "code" for name in _CODE_FIELDS if name in known}
    return groups | {
        fz("text"): "text",
        fz("fullReference"): "reference",
        fz("level"): "level",
        fz("recordType"): "type",
        fz("inFindingAid"): "finding aid",
        rico("textualValue"): "code",
        rico("title"): "title",
        rico("date"): "date",
        rico("isDirectlyIncludedIn"): "parent",
        rico("rankInSequence"): "rank",
        rico("beginningDate"): "begin",
        rico("endDate"): "end",
        rico("hasOrganicProvenance"): "provenance",
    }


class InheritedTerms(NamedTuple):
    """The terms by which the units below a unit are found too: its key, title, fonds and provenance."""

    keys: tuple[str, ...] = ()
    titles: str = ""
    fonds: str = ""
    provenance: tuple[str, ...] = ()


def read_inherited_terms(view: View, key: str) -> InheritedTerms:
    """Read from the store the terms that a unit hands down. This is for a parent from another source."""
    unit = read_node(view, f"{view.base}unit/{key}")
    inherited = InheritedTerms()
    if not unit:
        return inherited
    for node in [*ancestors(view, unit), unit]:
        inherited = InheritedTerms(
            (*inherited.keys, node.key),
            "\n".join([inherited.titles, *map(fold_spelling, node.all("rico:title"))]),
            node.key if node.one("fz:level").removeprefix(LEVEL) in _FONDS_LEVELS else inherited.fonds,
            tuple(map(key_of, node.all("rico:hasOrganicProvenance"))) or inherited.provenance,
        )
    return inherited


def _group_values(block: Block) -> dict[str, list[str]]:
    """Return a unit's values by group. The titles and dates of its parts, such as a copy, count as text."""
    values: dict[str, list[str]] = defaultdict(list)
    groups = _groups_by_predicate()
    for subject, predicate, term in block.statements():
        if group := groups.get(predicate):
            if group in ("title", "date") and subject != block.subject:
                group = "text"
            values[group].append(term)
    return values


def _day_number(term: str) -> int:
    """Return a date literal as a number such as 19081231."""
    return int(term[1:11].replace("-", ""))


def unit_documents(view: View, source: str, outside: dict[str, InheritedTerms]) -> Iterator[IndexDocument]:
    """Yield the document of each unit of a source.

    The terms that are inherited from units of other sources are recorded in `outside`, by those units' keys.
    """
    handed_down = {"": InheritedTerms()}
    # Most units have no children, so what they would hand down is put together only when a child turns up.
    childless: dict[str, tuple[InheritedTerms, str, str, tuple[str, ...]]] = {}
    for block in view.blocks(source):
        values, key = _group_values(block), block.subject[_KEY]
        parent = values["parent"][0][_KEY] if values["parent"] else ""
        if parent in childless:
            inherited, title, fonds, provenance = childless.pop(parent)
            handed_down[parent] = InheritedTerms(
                (*inherited.keys, parent), f"{inherited.titles}\n{title}", fonds, provenance
            )
        elif parent not in handed_down:
            handed_down[parent] = outside[parent] = read_inherited_terms(view, parent)
        inherited = handed_down[parent]
        level = values["level"][0][len(LEVEL) + 1 : -1] if values["level"] else ""
        titles, dates = list(map(text_of, values["title"])), list(map(text_of, values["date"]))
        title = fold_spelling("\n".join(titles))
        fonds = key if level in _FONDS_LEVELS else inherited.fonds
        provenance = tuple([term[_KEY] for term in values["provenance"]]) or inherited.provenance
        childless[key] = inherited, title, fonds, provenance

        written_codes = list(map(text_of, dict.fromkeys(values["reference"] + values["code"])))
        codes = list(map(code_parts, written_codes))
        days = [_day_number(term) for term in values["begin"] + values["end"]]
        rank = int(text_of(values["rank"][0])) if values["rank"] else 0
        document = {
            "part": source,
            "kind": "unit",
            "key": key,
            "parent": parent or "none",
            "above": inherited.keys,
            # Units from several sources may have the same rank under one parent, so the key breaks ties.
            "rank": rank << 24 | int(key[:6], 16),
            "sort": natural_sort_key(codes[0]) if values["reference"] else "~",
            "begin": min(days, default=UNDATED_BEGIN),
            "end": max(days, default=UNDATED_END),
            "fonds": fonds or [term[_KEY] for term in values["finding aid"]],
            "level": level or (),
            "type": list(map(text_of, values["type"])),
            "provenance": provenance,
            "place": list({term[_KEY] for term in values["entity"] if term.startswith(_PLACE_PREFIX)}),
            "entity": [*provenance, *[term[_KEY] for term in values["entity"]]],
            "own_title": titles,
            "own_reference": written_codes[: len(values["reference"])],
            "own_date": dates,
            "title": title,
            "text": fold_spelling(
                "\n".join([*written_codes, *dates, *map(text_of, values["text"] + values["type"])])
            ),
            "context": inherited.titles,
            "codes": [f"{BEGIN} {' '.join(parts)} {END}" for parts in codes],
        }
        if block.has_statement(TYPE, DIGITAL_COPY_CLASS):
            document["digital"] = "yes"
        yield document


def entity_documents(view: View) -> Iterator[IndexDocument]:
    """Yield a document for each agent, place and subject, with all its names from the archive and the GND."""
    other_names = defaultdict(list)
    for pattern in (
        "?node fz:variantName ?name",
        "?node owl:sameAs ?gnd . ?gnd gndo:preferredName ?name",
        "?node owl:sameAs ?gnd . ?gnd gndo:variantName ?name",
        "?node owl:sameAs ?gnd . ?gnd gndo:gndIdentifier ?name",
    ):
        for row in select_rows(view, f"SELECT ?node ?name {{ {pattern} }}"):
            other_names[row["node"]].append(row["name"])
    for row in select_rows(view, "SELECT ?node ?name { ?node rico:name ?name }"):
        kind, _, key = row["node"].removeprefix(view.base).partition("/")
        if kind in ENTITY_KINDS and key.isalnum():
            sort = natural_sort_key(words_of(row["name"])) or "~"
            yield {
                "part": f"names {key[:2]}",
                "kind": kind,
                "key": key,
                "sort": sort,
                "initial": sort[0],
                "names": [
                    fold_spelling(name) for name in (row["name"], *sorted(other_names.get(row["node"], ())))
                ],
            }
