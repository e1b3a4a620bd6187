"""What the index holds of each unit, and of each agent, place and subject."""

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
from faszikel.webapp.search.spelling import BEGIN, END, code_parts, natural, plain, words_of

IndexDocument = dict[str, Any]

UNDATED_BEGIN, UNDATED_END = (
    99_999_999,
    0,
)  # days are numbers such as 19081231; the undated sort last either way
FACETS = ("fonds", "level", "type", "provenance", "place")
ENTITY_KINDS = ("agent", "place", "subject")
# Kept as written, since a list of fifty children is read much faster from here than from the store.
HEADING = {"own_title": f"{RICO}title", "own_reference": f"{FZ}fullReference", "own_date": f"{RICO}date"}
CODES = ("reference", "formerReference", "fileReference", "archivePlanReference")

# Fields that say the same of a whole finding aid, or hold no words to search for.
_UNSEARCHED = {
    "levelAsStated", "holder", "language", "languageCode", "scriptCode", "permalink", "digitalCopy",
    "sourceId", "uuid", "statedParent", "citation", "descriptionLicence", "copyLicence",
}  # fmt: skip
_FONDS_LEVELS = ("fonds", "collection")
_KEY = slice(-KEY_LENGTH - 1, -1)  # of a node's term
_PLACE = f"<{NEUTRAL_BASE}place/"


@cache
def schema() -> Schema:
    builder = SchemaBuilder()
    for name in ("part", "kind", "key", "parent", "above", "entity", "mark", "digital", "initial"):
        builder.add_text_field(name, name in ("key", "mark"), tokenizer_name="raw", index_option="basic")
    for name in (*FACETS, "sort"):
        builder.add_text_field(name, fast=True, tokenizer_name="raw", index_option="basic")
    for name in ("title", "text", "context", "names"):
        builder.add_text_field(name, tokenizer_name="words")
    for name in HEADING:
        builder.add_text_field(name, stored=True, tokenizer_name="unsearched", index_option="basic")
    builder.add_text_field("codes", tokenizer_name="whitespace")
    for name in ("rank", "begin", "end"):
        builder.add_unsigned_field(name, fast=True)
    return builder.build()


@cache
def searched_fields() -> list[Field]:
    return [
        field
        for name, field in fields().items()
        if field.describes == "RecordResource" and name not in _UNSEARCHED and not field.restricts
    ]


@cache
def _uses() -> dict[str, str]:
    """What the values of each predicate are gathered as."""
    known = fields()
    uses = {f"<{field.property}>": "text" for field in searched_fields()}
    uses |= {f"<{field.linked_by}>": "entity" for field in known.values() if field.linked_by}
    uses |= {f"<{known[name].property}>": "code" for name in CODES if name in known}
    return uses | {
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
    """What a unit hands down to those below it."""

    keys: tuple[str, ...] = ()
    titles: str = ""
    fonds: str = ""
    provenance: tuple[str, ...] = ()


def lineage_in_store(view: View, key: str) -> InheritedTerms:
    """For a parent from another source."""
    unit = read_node(view, f"{view.base}unit/{key}")
    line = InheritedTerms()
    for node in [*ancestors(view, unit), unit] if unit else ():
        line = InheritedTerms(
            (*line.keys, node.key),
            "\n".join([line.titles, *map(plain, node.all("rico:title"))]),
            node.key if node.one("fz:level").removeprefix(LEVEL) in _FONDS_LEVELS else line.fonds,
            tuple(map(key_of, node.all("rico:hasOrganicProvenance"))) or line.provenance,
        )
    return line


def _gathered(block: Block) -> dict[str, list[str]]:
    said: dict[str, list[str]] = defaultdict(list)
    uses = _uses()
    for subject, predicate, term in block.statements():
        if use := uses.get(predicate):
            said["text" if use in ("title", "date") and subject != block.subject else use].append(term)
    return said


def _day(term: str) -> int:
    return int(term[1:11].replace("-", ""))


def unit_documents(view: View, source: str, outside: dict[str, InheritedTerms]) -> Iterator[IndexDocument]:
    """Notes in `outside` what it has taken from units of other sources."""
    lines = {"": InheritedTerms()}
    # Most units have no children, so what they would hand down is put together only when a child turns up.
    childless: dict[str, tuple[InheritedTerms, str, str, tuple[str, ...]]] = {}
    for block in view.blocks(source):
        said, key = _gathered(block), block.subject[_KEY]
        parent = said["parent"][0][_KEY] if said["parent"] else ""
        if parent in childless:
            line, title, fonds, provenance = childless.pop(parent)
            lines[parent] = InheritedTerms((*line.keys, parent), f"{line.titles}\n{title}", fonds, provenance)
        elif parent not in lines:
            lines[parent] = outside[parent] = lineage_in_store(view, parent)
        line = lines[parent]
        level = said["level"][0][len(LEVEL) + 1 : -1] if said["level"] else ""
        titles, dates = list(map(text_of, said["title"])), list(map(text_of, said["date"]))
        title = plain("\n".join(titles))
        fonds = key if level in _FONDS_LEVELS else line.fonds
        provenance = tuple([term[_KEY] for term in said["provenance"]]) or line.provenance
        childless[key] = line, title, fonds, provenance

        written = list(map(text_of, dict.fromkeys(said["reference"] + said["code"])))
        codes = list(map(code_parts, written))
        days = [_day(term) for term in said["begin"] + said["end"]]
        document = {
            "part": source,
            "kind": "unit",
            "key": key,
            "parent": parent or "none",
            "above": line.keys,
            # Units from several sources may have the same rank under one parent.
            "rank": int(text_of(said["rank"][0]) if said["rank"] else 0) << 24 | int(key[:6], 16),
            "sort": natural(codes[0]) if said["reference"] else "~",
            "begin": min(days, default=UNDATED_BEGIN),
            "end": max(days, default=UNDATED_END),
            "fonds": fonds or [term[_KEY] for term in said["finding aid"]],
            "level": level or (),
            "type": list(map(text_of, said["type"])),
            "provenance": provenance,
            "place": list({term[_KEY] for term in said["entity"] if term.startswith(_PLACE)}),
            "entity": [*provenance, *[term[_KEY] for term in said["entity"]]],
            "own_title": titles,
            "own_reference": written[: len(said["reference"])],
            "own_date": dates,
            "title": title,
            "text": plain("\n".join([*written, *dates, *map(text_of, said["text"] + said["type"])])),
            "context": line.titles,
            "codes": [f"{BEGIN} {' '.join(parts)} {END}" for parts in codes],
        }
        if block.has_statement(TYPE, DIGITAL_COPY_CLASS):
            document["digital"] = "yes"
        yield document


def entity_documents(view: View) -> Iterator[IndexDocument]:
    """One for each agent, place and subject, with all the names that the archive and the GND give it."""
    others = defaultdict(list)
    for pattern in (
        "?node fz:variantName ?name",
        "?node owl:sameAs ?gnd . ?gnd gndo:preferredName ?name",
        "?node owl:sameAs ?gnd . ?gnd gndo:variantName ?name",
        "?node owl:sameAs ?gnd . ?gnd gndo:gndIdentifier ?name",
    ):
        for row in select_rows(view, f"SELECT ?node ?name {{ {pattern} }}"):
            others[row["node"]].append(row["name"])
    for row in select_rows(view, "SELECT ?node ?name { ?node rico:name ?name }"):
        kind, _, key = row["node"].removeprefix(view.base).partition("/")
        if kind in ENTITY_KINDS and key.isalnum():
            sort = natural(words_of(row["name"])) or "~"
            yield {
                "part": f"names {key[:2]}",
                "kind": kind,
                "key": key,
                "sort": sort,
                "initial": sort[0],
                "names": [plain(name) for name in (row["name"], *sorted(others.get(row["node"], ())))],
            }
