"""The statements under check, kept by property, so that an engine is handed only those that its rules read."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from faszikel.ontology.rdf.blocks import Block, triples, unique_lines
from faszikel.ontology.rdf.ntriples import text_of

_LINES_AT_ONCE = 20_000


class DataGraph:
    """Terms are in N-Triples form, and each is held once."""

    def __init__(self, blocks: Iterable[Block], context: Iterable[Block] = ()) -> None:
        self.described: list[str] = []  # the subjects of `blocks`, in order
        self._columns: dict[str, list[str]] = defaultdict(list)  # subject, object, subject, object, ...
        self._indexes: dict[str, dict[str, str | list[str]]] = {}
        terms: dict[str, str] = {}
        shared: dict[str, None] = {}
        for block in blocks:
            self._add(block.own, terms)
            self.described.append(terms.get(block.subject, block.subject))
            shared[block.shared] = None
        seen = set(self.described)
        self.context: set[str] = set()
        for block in context:
            if block.subject not in seen and block.subject not in self.context:
                self.context.add(block.subject)
                self._add(block.own, terms)
                shared[block.shared] = None
        self._add(unique_lines("".join(shared)), terms)
        self._columns = dict(self._columns)

    def _add(self, lines: str, terms: dict[str, str]) -> None:
        columns, held = self._columns, terms.setdefault
        for subject, predicate, term in triples(lines):
            columns[predicate] += (held(subject, subject), held(term, term))

    @property
    def properties(self) -> frozenset[str]:
        return frozenset(self._columns)

    def subjects(self, predicate: str) -> list[str]:
        return self._columns.get(predicate, [])[::2]

    def pairs(self, predicate: str) -> Iterator[tuple[str, str]]:
        column = iter(self._columns.get(predicate, ()))
        return zip(column, column, strict=True)

    def objects(self, subject: str, predicate: str) -> list[str]:
        index = self._indexes.get(predicate)
        if index is None:
            index = self._indexes[predicate] = {}
            for node, term in self.pairs(predicate):
                # Most subjects have one value, and a list for each would take more room than the data.
                before = index.setdefault(node, term)
                if isinstance(before, list):
                    before.append(term)
                elif before is not term:
                    index[node] = [before, term]
        found = index.get(subject, [])
        return [found] if isinstance(found, str) else found

    def term(self, subject: str, predicate: str) -> str:
        found = self.objects(subject, predicate)
        return found[0] if found else ""

    def text(self, subject: str, predicate: str) -> str:
        found = self.objects(subject, predicate)
        return text_of(found[0]) if found else ""

    def ntriples(self, predicates: Iterable[str]) -> Iterator[str]:
        for predicate in predicates:
            column = self._columns.get(predicate, [])
            for start in range(0, len(column), 2 * _LINES_AT_ONCE):
                terms = iter(column[start : start + 2 * _LINES_AT_ONCE])
                yield "".join([f"{s} {predicate} {o} .\n" for s, o in zip(terms, terms, strict=True)])
