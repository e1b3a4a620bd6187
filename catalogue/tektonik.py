"""Joins finding aids to their entries in a Tektonik, whichever was loaded first."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from faszikel.catalogue.holdings import SourceSummary, TopUnit
from faszikel.ontology.rdf.blocks import Block, PredicateSet, lines, part_prefix
from faszikel.ontology.rdf.ntriples import TYPE, fz, key_of, rico
from faszikel.ontology.rdf.predicates import (
    HAS_IDENTIFIER,
    HAS_INSTANTIATION,
    LABELLED_NOTE,
    LINK,
    MENTION,
    PARENT,
    PUBLIC_LABEL,
    RANK,
    URL,
    WITHHELD,
    WITHHELD_FIELD,
    WITHHELD_LABEL,
)
from faszikel.ontology.registry import fields
from faszikel.shapes.access.inheritance import CLOSING, HOLD_PREDICATES

_PARTS = {MENTION, LABELLED_NOTE, LINK, WITHHELD, HAS_IDENTIFIER, HAS_INSTANTIATION}
_ABOUT_ACCESS = {*CLOSING.predicates, *HOLD_PREDICATES, WITHHELD_FIELD, WITHHELD_LABEL, PUBLIC_LABEL}
_URLS = PredicateSet([URL])
# The dates as written, and everything that is read from them.
DATE_PREDICATES = frozenset({
    *map(rico, ("date", "beginningDate", "endDate")),
    *map(fz, ("normalDate", "earlierDates", "earliestDate", "laterDates", "latestDate", "dateGap", "dateStatus")),
    *map(fz, ("datePrecision", "dateEstimated", "dateInferred", "dateOpenBegin", "dateOpenEnd", "dateFromNormal")),
    *map(fz, ("dateContradictsNormal", "dateAsPrescribed", "dateBracketsMisplaced", "dateImpossible")),
    *map(fz, ("datePartlyUndated", "dateReversed", "dateNote")),
})  # fmt: skip


def _identifiers_of_entry(entry: Block) -> Iterable[tuple[str, str]]:
    """Yield each kind of identifier by which an entry can name its finding aid, with its value."""
    yield "key", key_of(entry.subject)
    if entry.term(PARENT):
        yield "id", entry.text(fz("sourceId"))
        yield "reference", " ".join(entry.text(rico("identifier")).split())
        # The Bundesarchiv's entries have no id, but a link to their finding aid's.
        yield from (("id", term[1:-1]) for term in entry.objects(_URLS))


def _has_same_name(entry: Block, code: str, title: str) -> bool:
    return title == entry.text(rico("title")) or (code != "" and code == entry.text(rico("identifier")))


def _find_entry(
    top: TopUnit, finding_aid_id: str, entries_by_identifier: Mapping[tuple[str, str], dict[str, Block]]
) -> Block | None:
    """Return the entry for a topmost unit: the first identifier that names exactly one entry decides."""
    code = " ".join(top.reference.split())
    for kind, value in (("key", top.key), ("id", finding_aid_id), ("id", top.source_id), ("reference", code)):
        entries = entries_by_identifier.get((kind, value), {})
        if len(entries) != 1:
            continue
        (entry,) = entries.values()
        # Running numbers recur in every export, so as an id one needs the title or the code to agree too.
        is_running_number = kind == "id" and value.isdigit()
        if not is_running_number or _has_same_name(entry, code, top.title):
            return entry
    return None


def find_entries(entries: Iterable[Block], finding_aids: Sequence[SourceSummary]) -> dict[str, list[str]]:
    """Return, by the subject of each entry, the keys of the topmost units that it lists."""
    entries_by_identifier: dict[tuple[str, str], dict[str, Block]] = defaultdict(dict)
    for entry in entries:
        for kind, value in _identifiers_of_entry(entry):
            if value:
                entries_by_identifier[kind, value][entry.subject] = entry
    listed: dict[str, list[str]] = defaultdict(list)
    for summary in finding_aids:
        finding_aid_id = summary.finding_aid_id if len(summary.tops) == 1 else ""
        for top in summary.tops:
            if found := _find_entry(top, finding_aid_id, entries_by_identifier):
                listed[found.subject].append(top.key)
    return listed


@cache
def _additive_predicates() -> frozenset[str]:
    """Return the predicates for which a fonds gets its entry's values in addition to its own."""
    repeatable = [field for field in fields().values() if field.kind != "Text" and not field.restricts]
    linking = {f"<{field.linked_by}>" for field in fields().values() if field.linked_by}
    return frozenset({f"<{field.property}>" for field in repeatable} | linking | _PARTS | _ABOUT_ACCESS)


def merge_with_entry(top: Block, entry: Block) -> Block:
    """Make one unit of a finding aid's topmost unit and its entry.

    The finding aid's values prevail. The entry gives the place in the tree, and the values that are missing.
    """
    triples = [triple for triple in top.statements() if triple[:2] != (top.subject, RANK)]
    not_taken = {predicate for subject, predicate, _ in triples if subject == top.subject} | {TYPE}
    if rico("date") in not_taken:
        not_taken |= DATE_PREDICATES
    not_taken = (not_taken - _additive_predicates()) | {fz("sheet")}
    for subject, predicate, term in entry.with_parts_renamed(
        f"{part_prefix(top.subject)}overview-"
    ).statements():
        if subject != entry.subject:
            triples.append((subject, predicate, term))
        elif predicate not in not_taken:
            triples.append((top.subject, predicate, term))
    return Block(top.subject, lines(dict.fromkeys(triples)), top.shared + entry.shared)


def place_under(top: Block, parent: str) -> Block:
    return top.with_statements([(top.subject, PARENT, parent)])
