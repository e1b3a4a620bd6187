"""The statements under check, kept by property, so that an engine is handed only those that its rules read."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from faszikel.ontology.rdf.blocks import Block, triples, unique_lines
from faszikel.ontology.rdf.ntriples import text_of

_LINES_AT_ONCE = 20_000


class DataGraph:
    """The statements of some blocks, by predicate. Terms are in N-Triples form, and each is kept only once."""

    def __init__(self, blocks: Iterable[Block], context: Iterable[Block] = ()) -> None:
        """`context` has units of other sources, which rules may read but do not report on."""
        self.described: list[str] = []  # the subjects of `blocks`, in order
        self._columns: dict[str, list[str]] = defaultdict(list)  # subject, object, subject, object, ...
        self._indexes: dict[str, dict[str, str | list[str]]] = {}
        terms: dict[str, str] = {}
        shared: dict[str, None] = {}
        for block in blocks:
            self._add(block.own, terms)
            self.described.append(terms.get(block.subject, block.subject))
            shared[block.shared] = None
        described = set(self.described)
        self.context: set[str] = set()
        for block in context:
            if block.subject not in described and block.subject not in self.context:
                self.context.add(block.subject)
                self._add(block.own, terms)
                shared[block.shared] = None
        self._add(unique_lines("".join(shared)), terms)
        self._columns = dict(self._columns)

    def _add(self, lines: str, terms: dict[str, str]) -> None:
        """Add the lines. `terms` has the one string that is kept for each term."""
        columns, intern = self._columns, terms.setdefault
        for subject, predicate, term in triples(lines):
            columns[predicate] += (intern(subject, subject), intern(term, term))

    @property
    def properties(self) -> frozenset[str]:
        return frozenset(self._columns)

    def subjects(self, predicate: str) -> list[str]:
        """Return the subject of each statement with the predicate."""
        return self._columns.get(predicate, [])[::2]

    def pairs(self, predicate: str) -> Iterator[tuple[str, str]]:
        """Yield the subject and the object of each statement with the predicate."""
        column = iter(self._columns.get(predicate, ()))
        return zip(column, column, strict=True)

    def objects(self, subject: str, predicate: str) -> list[str]:
        """Return the subject's objects for the predicate. The first call for a predicate builds its index."""
        index = self._indexes.get(predicate)
        if index is None:
            index = self._indexes[predicate] = self._build_index(predicate)
        objects = index.get(subject, [])
        return [objects] if isinstance(objects, str) else objects

    def _build_index(self, predicate: str) -> dict[str, str | list[str]]:
        index: dict[str, str | list[str]] = {}
        for subject, term in self.pairs(predicate):
            # Most subjects have one value, and a list for each would take more room than the data.
            earlier = index.setdefault(subject, term)
            if isinstance(earlier, list):
                earlier.append(term)
            elif earlier is not term:
                index[subject] = [earlier, term]
        return index

    def term(self, subject: str, predicate: str) -> str:
        """Return the subject's first object for the predicate, or ""."""
        objects = self.objects(subject, predicate)
        return objects[0] if objects else ""

    def text(self, subject: str, predicate: str) -> str:
        """Return the text of the subject's first object for the predicate, or ""."""
        objects = self.objects(subject, predicate)
        return text_of(objects[0]) if objects else ""

    def ntriples(self, predicates: Iterable[str]) -> Iterator[str]:
        """Yield the statements with these predicates as N-Triples, in pieces of a bounded size."""
        for predicate in predicates:
            column = self._columns.get(predicate, [])
            for start in range(0, len(column), 2 * _LINES_AT_ONCE):
                terms = iter(column[start : start + 2 * _LINES_AT_ONCE])
                pairs = zip(terms, terms, strict=True)
                yield "".join([f"{subject} {predicate} {term} .\n" for subject, term in pairs])
