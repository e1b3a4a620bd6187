"""Takes out of an open block what an audience may not see: fields, internal notes, closed copies."""

from collections.abc import Callable, Collection
from functools import lru_cache

from faszikel.ontology.audiences import STAFF, may_see
from faszikel.ontology.rdf.blocks import Block, PredicateSet, Triple, lines
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.ontology.rdf.ntriples import TRUE, TYPE, fz, literal, rico, text_of
from faszikel.ontology.rdf.predicates import (
    COMPOSED_FROM,
    DIGITAL_COPY,
    DIGITAL_COPY_CLASS,
    ENTITY,
    FIELD,
    HAS_IDENTIFIER,
    IMPLIED,
    IN_FINDING_AID,
    LABEL,
    LABELLED_NOTE,
    LEVEL_OF_DESCRIPTION,
    LINK_CLASS,
    MENTION,
    NAME,
    PARENT,
    PROFILE,
    RANK,
    TITLE,
    VARIANT_NAME,
    WITHHELD,
    WITHHELD_OBJECT,
    WITHHELD_PREDICATE,
)
from faszikel.ontology.registry import fields, term_audiences
from faszikel.shapes.access.policy import AccessPolicy
from faszikel.shapes.access.unknown_headings import is_internal

_NAMES = (NAME, VARIANT_NAME)
_FRAME = {
    TYPE,
    PARENT,
    RANK,
    rico("hasRecordSetType"),
    LEVEL_OF_DESCRIPTION,
    IN_FINDING_AID,
    PROFILE,
    IMPLIED,
    MENTION,
    FIELD,
    ENTITY,
}
# The objects of the first two are fields. The other three lead to parts, any of which may be internal.
_MAY_HIDE_PARTS = PredicateSet([FIELD, COMPOSED_FROM, WITHHELD, LABELLED_NOTE, HAS_IDENTIFIER])


def has_digital_copy(block: Block) -> bool:
    """True if the unit has a digital copy: as a part, as the value of the field, or as a link in that field."""
    return (
        block.has_statement(TYPE, DIGITAL_COPY_CLASS)
        or block.has(DIGITAL_COPY)
        or block.has_statement(FIELD, DIGITAL_COPY)
    )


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
    said = list(block.statements())
    parts = {triple[0] for triple in said if unwanted(triple)} - {block.subject}
    kept = [triple for triple in said if not unwanted(triple) and triple[2] not in parts]
    return reachable(block, kept, list(block.shared_statements()))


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
        self._shown_terms = {fz(name) for name in fields()} - self._hidden_terms

    def __call__(self, block: Block, copies: bool = True) -> Block:
        """`copies` says whether digital copies are open."""
        allowed = self._of_agents if block.is_record else self._of_units
        shows_copies = copies and "digitalCopy" not in self.hidden
        can_go_by_predicates = (
            self._title is None
            and self._shown_terms.issuperset(block.objects(_MAY_HIDE_PARTS))
            and (shows_copies or not has_digital_copy(block))
            and all(self._of_agents[predicate] for _, predicate, _ in block.shared_statements())
        )
        if can_go_by_predicates and (redacted := block.with_predicates_only(allowed)):
            return redacted
        return self._thorough(block, allowed, copies)

    def _dropped_parts(self, said: list[Triple], copies: bool) -> set[str]:
        closed = set() if copies and "digitalCopy" not in self.hidden else {DIGITAL_COPY_CLASS, DIGITAL_COPY}
        return {
            subject
            for subject, predicate, term in said
            if "#" in subject
            and (
                "internal-" in subject.partition("#")[2]
                or (predicate == FIELD and term in self._hidden_terms)
                or (predicate in (FIELD, TYPE) and term in closed)
                or (
                    predicate in (LABEL, rico("type"))
                    and term[0] == '"'
                    and _internal_label(subject, term, said)
                )
            )
        }

    def _thorough(self, block: Block, allowed: _Allowed, copies: bool) -> Block:
        unit, said = block.subject, list(block.statements())
        about = {(subject, predicate): term for subject, predicate, term in said}
        dropped = self._dropped_parts(said, copies)
        marks = (term for _, predicate, term in said if predicate == WITHHELD)
        gone = {(about[mark, WITHHELD_PREDICATE], about[mark, WITHHELD_OBJECT]) for mark in marks}
        links: dict[bool, set[tuple[str, str]]] = {
            True: set(),
            False: set(),
        }  # by whether the mention is dropped
        for subject, predicate, term in said:
            if predicate == ENTITY and (
                field := fields().get(about.get((subject, FIELD), "")[len(FZ) + 1 : -1])
            ):
                links[subject in dropped].add((f"<{field.linked_by}>", term))
        gone |= links[True] - links[False]
        barred = set() if copies else {DIGITAL_COPY}
        if any(predicate == COMPOSED_FROM and term in self._hidden_terms for _, predicate, term in said):
            barred.add(TITLE)
        kept = [
            (subject, predicate, term)
            for subject, predicate, term in said
            if allowed[predicate]
            and term not in dropped
            and not (subject == unit and (predicate in barred or (predicate, term) in gone))
        ]
        if self._title is not None:
            kept += [(unit, TITLE, literal(self._title)), (unit, fz("stub"), TRUE)]
        open_texts = reachable(block, kept, ()).literals()
        # A node that a hidden field names as well keeps only the names that the open fields spell out.
        doubtful = {term for _, term in links[True]}
        shared = [
            (subject, predicate, term)
            for subject, predicate, term in block.shared_statements()
            if self._of_agents[predicate]
            and not (subject in doubtful and predicate in _NAMES and term[1:-1] not in open_texts)
        ]
        return reachable(block, kept, shared)


def _internal_label(part: str, term: str, said: list[Triple]) -> bool:
    """A link's label is its text, not a heading."""
    return is_internal(text_of(term)) and (part, TYPE, LINK_CLASS) not in said


@lru_cache(maxsize=64)
def redaction(
    policies: tuple[AccessPolicy, ...], audience: str, stub: bool = False
) -> Callable[[Block, bool], Block]:
    return (lambda block, copies: block) if audience == STAFF else FieldRedactor(policies, audience, stub)
