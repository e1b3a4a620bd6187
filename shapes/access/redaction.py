"""Takes out of an open block what an audience may not see: fields, internal notes, closed copies."""

from collections.abc import Callable, Collection, Mapping
from functools import lru_cache, partial

from faszikel.ontology.audiences import may_see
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
    PUBLIC_LABEL,
    RANK,
    TITLE,
    VARIANT_NAME,
    WITHHELD,
    WITHHELD_FIELD,
    WITHHELD_LABEL,
    WITHHELD_OBJECT,
    WITHHELD_PREDICATE,
)
from faszikel.ontology.registry import fields, term_audiences
from faszikel.shapes.access.headings.unknown_headings import is_internal
from faszikel.shapes.access.policy import AccessPolicy

_NAMES = (NAME, VARIANT_NAME)
_HEADINGS = (LABEL, rico("type"))  # of a labelled note, and of an identifier
# These hold the tree and the mentions together, so every audience sees them, even in a stub.
_STRUCTURE = {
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


def _keep_reachable(block: Block, own: Collection[Triple], shared: Collection[Triple]) -> Block:
    """Return the block with those of the statements to which its subject still leads."""
    objects: dict[str, list[str]] = {}
    for subject, _, term in (*own, *shared):
        if term[0] == "<":
            objects.setdefault(subject, []).append(term)
    reached, to_visit = {block.subject}, [block.subject]
    while to_visit:
        new = set(objects.get(to_visit.pop(), ())) - reached
        reached |= new
        to_visit += new
    return Block(
        block.subject,
        lines(statement for statement in own if statement[0] in reached),
        lines(statement for statement in shared if statement[0] in reached),
    )


def without_statements(block: Block, is_unwanted: Callable[[Triple], bool]) -> Block:
    """Return the block without the unwanted statements. A part goes as a whole if one of its statements does."""
    statements = list(block.statements())
    parts = {statement[0] for statement in statements if is_unwanted(statement)} - {block.subject}
    kept = [statement for statement in statements if not is_unwanted(statement) and statement[2] not in parts]
    return _keep_reachable(block, kept, list(block.shared_statements()))


def hidden_fields(policies: tuple[AccessPolicy, ...], audience: str, stub: bool = False) -> set[str]:
    """Return the names of the fields that any of the policies hides from the audience, or leaves out of a stub."""
    return {
        name
        for name, field in fields().items()
        for policy in policies
        if not may_see(audience, field.audience)
        or not may_see(audience, policy.visibility.get(name, "public"))
        or (stub and name not in policy.stub)
    }


class _AllowedPredicates(dict[str, bool]):
    """Says for each predicate whether it may be seen. A term of Faszikel's that declares no audience may not."""

    def __init__(self, hidden: Collection[str], describes: str, audience: str, stub: bool) -> None:
        """`describes` is the class whose fields count. Each step below overrules the ones before it."""
        self._stub = stub
        for field in fields().values():
            if field.property.startswith(FZ):
                self[f"<{field.property}>"] = False
        for term, (widest_audience, followed_field) in term_audiences().items():
            if followed_field:
                self[f"<{term}>"] = followed_field not in hidden
            else:
                self[f"<{term}>"] = may_see(audience, widest_audience) and not stub
        own_fields = [field for field in fields().values() if field.describes == describes]
        # A property that several fields share is hidden if any of them is.
        for field in sorted(own_fields, key=lambda field: field.name in hidden):
            for iri in (field.property, *field.readings):
                self[f"<{iri}>"] = field.name not in hidden
        # A link that several fields share is allowed if any of them is. Each field's mention then decides.
        for field in sorted(own_fields, key=lambda field: field.name not in hidden):
            if field.linked_by:
                self[f"<{field.linked_by}>"] = field.name not in hidden
        self.update(dict.fromkeys((rico("beginningDate"), rico("endDate")), "date" not in hidden))
        self.update(dict.fromkeys(_STRUCTURE, True))

    def __missing__(self, predicate: str) -> bool:
        self[predicate] = not self._stub and not predicate.startswith(f"<{FZ}")
        return self[predicate]


class FieldRedactor:
    """Redacts blocks for one audience under one or more policies, of which the strictest counts."""

    def __init__(
        self, policies: tuple[AccessPolicy, ...], audience: str, stub: bool, also_hidden: frozenset[str]
    ) -> None:
        hidden = hidden_fields(policies, audience, stub) | also_hidden
        self._hiding_more = partial(redactor_for, policies, audience, stub)
        self._is_stub = stub
        keeps_title = "title" in policies[0].stub and not policies[0].stub_title
        self._stub_title = None if keeps_title else policies[0].stub_title
        self._hides_copies = "digitalCopy" in hidden
        self._allowed_on_units = _AllowedPredicates(hidden, "RecordResource", audience, stub)
        self._allowed_on_agents = _AllowedPredicates(hidden - {"date"}, "Agent", audience, stub=False)
        self._hidden_terms = {fz(name) for name in hidden}
        self._shown_terms = {fz(name) for name in fields()} - self._hidden_terms

    def __call__(self, block: Block, copies: bool = True) -> Block:
        """Return what the audience may see of the block. `copies` says whether its digital copies are open."""
        if withheld := block.texts(WITHHELD_FIELD):
            return self._hiding_more(frozenset(iri.removeprefix(FZ) for iri in withheld))._redact(
                block, copies
            )
        return self._redact(block, copies)

    def _redact(self, block: Block, copies: bool) -> Block:
        allowed = self._allowed_on_agents if block.is_record else self._allowed_on_units
        if self._predicates_decide(block, copies) and (redacted := block.with_predicates_only(allowed)):
            return redacted
        return self._redact_statements(block, allowed, copies)

    def _predicates_decide(self, block: Block, copies: bool) -> bool:
        """True if no part and no shared line has to go, as with most blocks. That allows a much quicker way."""
        if self._is_stub or not self._shown_terms.issuperset(block.objects(_MAY_HIDE_PARTS)):
            return False
        if (self._hides_copies or not copies) and has_digital_copy(block):
            return False
        return all(self._allowed_on_agents[predicate] for _, predicate, _ in block.shared_statements())

    def _hidden_parts(self, statements: list[Triple], copies: bool) -> set[str]:
        """Return the parts that are internal, belong to a hidden field, or are closed copies."""
        closed_copies = {DIGITAL_COPY_CLASS, DIGITAL_COPY} if self._hides_copies or not copies else set()
        withheld_labels = {term for _, predicate, term in statements if predicate == WITHHELD_LABEL}
        public_labels = {term for _, predicate, term in statements if predicate == PUBLIC_LABEL}
        return {
            subject
            for subject, predicate, term in statements
            if "#" in subject
            and (
                "internal-" in subject.partition("#")[2]
                or (predicate == FIELD and term in self._hidden_terms)
                or (predicate in (FIELD, TYPE) and term in closed_copies)
                or (predicate == LABEL and term in withheld_labels)
                or (
                    predicate in _HEADINGS
                    and term not in public_labels
                    and _is_internal_heading(subject, term, statements)
                )
            )
        }

    def _redact_statements(self, block: Block, allowed: _AllowedPredicates, copies: bool) -> Block:
        """Redact the block statement by statement, and drop the parts and nodes to which nothing leads any more."""
        unit, statements = block.subject, list(block.statements())
        objects = {(subject, predicate): term for subject, predicate, term in statements}
        hidden_parts = self._hidden_parts(statements, copies)
        hidden_links, open_links = _links_of_mentions(statements, objects, hidden_parts)
        hidden_values = (hidden_links - open_links) | {
            (objects[part, WITHHELD_PREDICATE], objects[part, WITHHELD_OBJECT])
            for _, predicate, part in statements
            if predicate == WITHHELD
        }
        hidden_predicates = set() if copies else {DIGITAL_COPY}
        title_fields = (term for _, predicate, term in statements if predicate == COMPOSED_FROM)
        if not self._hidden_terms.isdisjoint(title_fields):
            hidden_predicates.add(TITLE)
        kept = [
            (subject, predicate, term)
            for subject, predicate, term in statements
            if allowed[predicate]
            and term not in hidden_parts
            and not (
                subject == unit and (predicate in hidden_predicates or (predicate, term) in hidden_values)
            )
        ]
        if self._is_stub:
            if self._stub_title is not None:
                kept.append((unit, TITLE, literal(self._stub_title)))
            kept.append((unit, fz("stub"), TRUE))
        # A node that a hidden field names as well keeps only the names that the open fields spell out.
        open_texts = _keep_reachable(block, kept, ()).literals()
        named_by_hidden_fields = {node for _, node in hidden_links}
        shared = [
            (subject, predicate, term)
            for subject, predicate, term in block.shared_statements()
            if self._allowed_on_agents[predicate]
            and not (
                subject in named_by_hidden_fields and predicate in _NAMES and term[1:-1] not in open_texts
            )
        ]
        return _keep_reachable(block, kept, shared)


def _links_of_mentions(
    statements: list[Triple], objects: Mapping[tuple[str, str], str], hidden_parts: Collection[str]
) -> tuple[set[tuple[str, str]], set[tuple[str, str]]]:
    """Return the unit's links (predicate and node) that come from hidden mentions, and those from open ones."""
    hidden_links: set[tuple[str, str]] = set()
    open_links: set[tuple[str, str]] = set()
    for mention, predicate, node in statements:
        if predicate != ENTITY:
            continue
        field_name = objects.get((mention, FIELD), "")[len(FZ) + 1 : -1]
        if field := fields().get(field_name):
            links = hidden_links if mention in hidden_parts else open_links
            links.add((f"<{field.linked_by}>", node))
    return hidden_links, open_links


def _is_internal_heading(part: str, term: str, statements: list[Triple]) -> bool:
    """True if the part's label or type marks it as for staff. A link's label is its text, and not a heading."""
    return term[0] == '"' and is_internal(text_of(term)) and (part, TYPE, LINK_CLASS) not in statements


@lru_cache(maxsize=256)
def redactor_for(
    policies: tuple[AccessPolicy, ...],
    audience: str,
    stub: bool = False,
    also_hidden: frozenset[str] = frozenset(),
) -> FieldRedactor:
    """Return a cached redactor, since making one takes longer than redacting a small source."""
    return FieldRedactor(policies, audience, stub, also_hidden)
