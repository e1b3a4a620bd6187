"""Joins finding aids to their entries in an overview (a Tektonik), whichever was loaded first."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

from faszikel.catalogue.holdings import SourceSummary
from faszikel.ontology.rdf.blocks import Block, lines, triples
from faszikel.ontology.rdf.ntriples import TYPE, fz, key_of, rico
from faszikel.ontology.registry import fields
from faszikel.shapes.access.derived_facts import CLOSING

PARENT = rico("isDirectlyIncludedIn")
_RANK = rico("rankInSequence")
_PARTS = {fz("mention"), fz("labelledNote"), fz("link"), fz("withheld"), rico("hasOrHadIdentifier")}


def _marks(entry: Block) -> Iterable[tuple[str, str]]:
    yield "key", key_of(entry.subject)
    if entry.term(PARENT):
        yield "id", entry.text(fz("sourceId"))
        yield "reference", " ".join(entry.text(rico("identifier")).split())
        # The Bundesarchiv's entries have no id, but a link to their finding aid's.
        yield from (("id", term[1:-1]) for _, predicate, term in triples(entry.own) if predicate == fz("url"))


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
    return frozenset({f"<{field.property}>" for field in several} | linking | _PARTS | CLOSING) | {
        rico("hasOrHadInstantiation")
    }


def merged(top: Block, entry: Block) -> Block:
    """One unit from both. The finding aid's word counts; the overview gives the place, and what is missing."""
    said = [triple for triple in triples(top.own) if triple[:2] != (top.subject, _RANK)]
    stated = {predicate for subject, predicate, _ in said if subject == top.subject}
    dated = rico("date") in stated
    for triple in triples(entry.own.replace(f"{entry.subject[:-1]}#", f"{top.subject[:-1]}#overview-")):
        subject, predicate, term = triple
        if subject != entry.subject:
            said.append(triple)
        elif (
            predicate in _additive()
            or not (predicate in stated or predicate == TYPE or (dated and _dates(predicate)))
        ) and predicate != fz("sheet"):
            said.append((top.subject, predicate, term))
    return Block(top.subject, lines(dict.fromkeys(said)), top.shared + entry.shared)


def _dates(predicate: str) -> bool:
    name = predicate.rpartition("#")[2]
    return (
        name.startswith(("date", "beginningDate", "endDate", "normalDate", "earlie", "late"))
        and "Prov" not in name
    )


def placed_under(top: Block, parent: str) -> Block:
    return top._replace(own=f"{top.own}{top.subject} {PARENT} {parent} .\n")
