"""Takes out of an open block what an audience may not see: fields, internal notes, closed copies."""

import re
from collections.abc import Callable, Collection
from functools import lru_cache

from faszikel.ontology.audiences import STAFF, may_see
from faszikel.ontology.rdf.blocks import Block, Triple, lines, triples
from faszikel.ontology.rdf.namespaces import FZ, NEUTRAL_BASE, RDF
from faszikel.ontology.rdf.ntriples import TRUE, TYPE, fz, literal, rico, text_of
from faszikel.ontology.registry import fields, term_audiences
from faszikel.shapes.access.policy import AccessPolicy
from faszikel.shapes.access.unknown_headings import is_internal

_FIELD, _ENTITY, _LABEL, _WITHHELD = map(fz, ("field", "entity", "label", "withheld"))
_NAMES = (rico("name"), fz("variantName"))
_TITLE = rico("title")
_FRAME = {TYPE, rico("isDirectlyIncludedIn"), rico("rankInSequence"), rico("hasRecordSetType")} | {
    fz(name) for name in ("level", "inFindingAid", "profile", "implied", "mention", "field", "entity")
}
_NODE = f"> <{NEUTRAL_BASE}"


def reachable(block: Block, said: Collection[Triple], shared: Collection[Triple]) -> Block:
    """The block with those of the statements that its subject still leads to."""
    leads: dict[str, list[str]] = {}
    for subject, _, term in (*said, *shared):
        if term[0] == "<":
            leads.setdefault(subject, []).append(term)
    found, waiting = {block.subject}, [block.subject]
    while waiting:
        new = set(leads.get(waiting.pop(), ())) - found
        found |= new
        waiting += new
    own, rest = (lines(triple for triple in some if triple[0] in found) for some in (said, shared))
    return Block(block.subject, own, rest)


def without(block: Block, unwanted: Callable[[Triple], bool]) -> Block:
    """A part goes as a whole if one of its statements does."""
    said = list(triples(block.own))
    parts = {triple[0] for triple in said if unwanted(triple)} - {block.subject}
    kept = [triple for triple in said if not unwanted(triple) and triple[2] not in parts]
    return reachable(block, kept, list(triples(block.shared)))


class _Allowed(dict[str, bool]):
    """Whether a predicate may be seen. A term of ours that does not say so may not."""

    def __init__(self, hidden: Collection[str], describes: str, audience: str, stub: bool) -> None:
        self.stub = stub
        mine = [field for field in fields().values() if field.describes == describes]
        self.update(
            dict.fromkeys(
                (f"<{field.property}>" for field in fields().values() if field.property.startswith(FZ)), False
            )
        )
        for term, (widest, follows) in term_audiences().items():
            self[f"<{term}>"] = follows not in hidden if follows else may_see(audience, widest) and not stub
        for field in sorted(mine, key=lambda field: field.name in hidden):
            self.update(
                dict.fromkeys(
                    (f"<{iri}>" for iri in (field.property, *field.readings)), field.name not in hidden
                )
            )
        # A link that several fields share is decided by each one's mention.
        linking = sorted(
            (field for field in mine if field.linked_by), key=lambda field: field.name not in hidden
        )
        self.update({f"<{field.linked_by}>": field.name not in hidden for field in linking})
        self.update(dict.fromkeys((rico("beginningDate"), rico("endDate")), "date" not in hidden))
        self.update(dict.fromkeys(_FRAME, True))

    def __missing__(self, predicate: str) -> bool:
        self[predicate] = not self.stub and not predicate.startswith(f"<{FZ}")
        return self[predicate]


class FieldRedactor:
    """For one audience under one or more policies, of which the strictest counts."""

    def __init__(self, policies: tuple[AccessPolicy, ...], audience: str, stub: bool = False) -> None:
        self.hidden = {
            name
            for name, field in fields().items()
            for policy in policies
            if not may_see(audience, field.audience)
            or not may_see(audience, policy.visibility.get(name, "public"))
            or (stub and name not in policy.stub)
        }
        self._title = policies[0].stub_title if stub else None
        self._of_units = _Allowed(self.hidden, "RecordResource", audience, stub)
        self._of_agents = _Allowed(self.hidden - {"date"}, "Agent", audience, False)
        self._hidden_terms = {fz(name) for name in self.hidden}
        self._fields_named = re.compile(f"#(?:field|composedFrom)> (<{FZ}\\w+>)").findall

    def __call__(self, block: Block, copies: bool = True) -> Block:
        """`copies` says whether digital copies are open."""
        allowed = self._of_agents if block.is_record else self._of_units
        own = block.own
        plain = (
            self._title is None
            and self._hidden_terms.isdisjoint(self._fields_named(own))
            and "#withheld>" not in own
            and "#labelledNote>" not in own
            and "#hasOrHadIdentifier>" not in own
            and (copies or "igitalCopy>" not in own)
        )
        if plain and (shared := _all_allowed(block.shared, self)) is not None:
            kept = []
            for line in own.split("\n")[:-1]:
                if allowed[line.split(" ", 2)[1]]:
                    kept.append(line)
                elif _NODE in line:
                    break
            else:
                return Block(block.subject, "\n".join(kept) + "\n", shared)
        return self._thorough(block, allowed, copies)

    def _dropped_parts(self, said: list[Triple], copies: bool) -> set[str]:
        closed = (
            set() if copies and "digitalCopy" not in self.hidden else {fz("DigitalCopy"), fz("digitalCopy")}
        )
        return {
            subject
            for subject, predicate, term in said
            if "#" in subject
            and (
                "internal-" in subject.partition("#")[2]
                or (predicate == _FIELD and term in self._hidden_terms)
                or (predicate in (_FIELD, TYPE) and term in closed)
                or (
                    predicate in (_LABEL, rico("type"))
                    and term[0] == '"'
                    and _internal_label(subject, term, said)
                )
            )
        }

    def _thorough(self, block: Block, allowed: _Allowed, copies: bool) -> Block:
        unit, said = block.subject, list(triples(block.own))
        about = {(subject, predicate): term for subject, predicate, term in said}
        dropped = self._dropped_parts(said, copies)
        marks = (term for _, predicate, term in said if predicate == _WITHHELD)
        gone = {(about[mark, f"<{RDF}predicate>"], about[mark, f"<{RDF}object>"]) for mark in marks}
        links: dict[bool, set[tuple[str, str]]] = {
            True: set(),
            False: set(),
        }  # by whether the mention is dropped
        for subject, predicate, term in said:
            if predicate == _ENTITY and (
                field := fields().get(about.get((subject, _FIELD), "")[len(FZ) + 1 : -1])
            ):
                links[subject in dropped].add((f"<{field.linked_by}>", term))
        gone |= links[True] - links[False]
        barred = set() if copies else {fz("digitalCopy")}
        if any(predicate == fz("composedFrom") and term in self._hidden_terms for _, predicate, term in said):
            barred.add(_TITLE)
        kept = [
            (subject, predicate, term)
            for subject, predicate, term in said
            if allowed[predicate]
            and term not in dropped
            and not (subject == unit and (predicate in barred or (predicate, term) in gone))
        ]
        if self._title is not None:
            kept += [(unit, _TITLE, literal(self._title)), (unit, fz("stub"), TRUE)]
        own = reachable(block, kept, ()).own
        # A node that a hidden field names as well keeps only the names that the open fields spell out.
        doubtful = {term for _, term in links[True]}
        shared = [
            (subject, predicate, term)
            for subject, predicate, term in triples(block.shared)
            if self._of_agents[predicate]
            and not (subject in doubtful and predicate in _NAMES and term[1:-1] not in own)
        ]
        return reachable(block, kept, shared)


def _internal_label(part: str, term: str, said: list[Triple]) -> bool:
    """A link's label is its text, not a heading."""
    return is_internal(text_of(term)) and (part, TYPE, fz("Link")) not in said


def _all_allowed(shared: str, redaction: FieldRedactor) -> str | None:
    allowed = redaction._of_agents
    return shared if all(allowed[line.split(" ", 2)[1]] for line in shared.split("\n")[:-1]) else None


@lru_cache(maxsize=64)
def redaction(
    policies: tuple[AccessPolicy, ...], audience: str, stub: bool = False
) -> Callable[[Block, bool], Block]:
    return (lambda block, copies: block) if audience == STAFF else FieldRedactor(policies, audience, stub)
