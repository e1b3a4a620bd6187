"""Joins finding aids to their entries in an overview (a Tektonik), whichever was loaded first."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

from faszikel.catalogue.holdings import SourceSummary
from faszikel.ontology.rdf.blocks import Block, PredicateSet, lines, part_prefix
from faszikel.ontology.rdf.ntriples import TYPE, fz, key_of, rico
from faszikel.ontology.rdf.predicates import (
    HAS_IDENTIFIER,
    HAS_INSTANTIATION,
    LABELLED_NOTE,
    LINK,
    MENTION,
    PARENT,
    RANK,
    URL,
    WITHHELD,
)
from faszikel.ontology.registry import fields
from faszikel.shapes.access.inheritance import CLOSING

_PARTS = {MENTION, LABELLED_NOTE, LINK, WITHHELD, HAS_IDENTIFIER, HAS_INSTANTIATION}
_URLS = PredicateSet([URL])
# The dates as written, and everything that is read from them.
DATE_PREDICATES = frozenset({
    *map(rico, ("date", "beginningDate", "endDate")),
    *map(fz, ("normalDate", "earlierDates", "earliestDate", "laterDates", "latestDate", "dateGap", "dateStatus")),
    *map(fz, ("datePrecision", "dateEstimated", "dateInferred", "dateOpenBegin", "dateOpenEnd", "dateFromNormal")),
    *map(fz, ("dateContradictsNormal", "dateAsPrescribed", "dateBracketsMisplaced", "dateImpossible")),
    *map(fz, ("datePartlyUndated", "dateReversed", "dateNote")),
})  # fmt: skip


def _marks(entry: Block) -> Iterable[tuple[str, str]]:
    yield "key", key_of(entry.subject)
    if entry.term(PARENT):
        yield "id", entry.text(fz("sourceId"))
        yield "reference", " ".join(entry.text(rico("identifier")).split())
        # The Bundesarchiv's entries have no id, but a link to their finding aid's.
        yield from (("id", term[1:-1]) for term in entry.objects(_URLS))


def find_entries(entries: Iterable[Block], finding_aids: Sequence[SourceSummary]) -> dict[str, list[str]]:
    """For each entry's subject, the keys of the topmost units that it lists."""
    known: dict[tuple[str, str], dict[str, Block]] = defaultdict(dict)
    for entry in entries:
        for mark in _marks(entry):
            if mark[1]:
                known[mark][entry.subject] = entry
    listed: dict[str, list[str]] = defaultdict(list)
    for summary in finding_aids:
        for top in summary.tops:
            own_id = summary.finding_aid_id if len(summary.tops) == 1 else ""
            code = " ".join(top.reference.split())
            for mark in (("key", top.key), ("id", own_id), ("id", top.source_id), ("reference", code)):
                found = list(known.get(mark, {}).values())
                if len(found) == 1 and (
                    mark[0] != "id" or not mark[1].isdigit() or _same_name(found[0], code, top.title)
                ):
                    listed[found[0].subject].append(top.key)
                    break
    return listed


def _same_name(entry: Block, code: str, title: str) -> bool:
    """Running numbers recur in every export, so that as ids they need a second witness."""
    return title == entry.text(rico("title")) or (code != "" and code == entry.text(rico("identifier")))


@cache
def _additive() -> frozenset[str]:
    """The properties of which a fonds may have the overview's values beside its own."""
    several = [field for field in fields().values() if field.kind != "Text" and not field.restricts]
    linking = {f"<{field.linked_by}>" for field in fields().values() if field.linked_by}
    return frozenset({f"<{field.property}>" for field in several} | linking | _PARTS | CLOSING.predicates)


def merged(top: Block, entry: Block) -> Block:
    """One unit from both. The finding aid's word counts; the overview gives the place, and what is missing."""
    said = [triple for triple in top.statements() if triple[:2] != (top.subject, RANK)]
    stated = {predicate for subject, predicate, _ in said if subject == top.subject}
    dated = rico("date") in stated
    for triple in entry.with_parts_renamed(f"{part_prefix(top.subject)}overview-").statements():
        subject, predicate, term = triple
        if subject != entry.subject:
            said.append(triple)
        elif (
            predicate in _additive()
            or not (predicate in stated or predicate == TYPE or (dated and predicate in DATE_PREDICATES))
        ) and predicate != fz("sheet"):
            said.append((top.subject, predicate, term))
    return Block(top.subject, lines(dict.fromkeys(said)), top.shared + entry.shared)


def placed_under(top: Block, parent: str) -> Block:
    return top.with_statements([(top.subject, PARENT, parent)])
