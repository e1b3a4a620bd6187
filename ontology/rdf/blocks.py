"""A block: everything that a source says about one unit, agent or itself, as N-Triples lines."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from faszikel.ontology.rdf.namespaces import NEUTRAL_BASE
from faszikel.ontology.rdf.ntriples import text_of

Triple = tuple[str, str, str]


class Block(NamedTuple):
    """`own` has the lines about `subject` and its parts (`subject#...`).

    `shared` has the lines about the agents, places and subjects that it names. They are repeated in each
    block that names them, so that dropping a block drops all that only this block said.
    """

    subject: str
    own: str
    shared: str = ""

    @property
    def kind(self) -> str:
        """unit, source, agent, place or subject."""
        return self.subject[len(NEUTRAL_BASE) + 1 : self.subject.index("/")]

    @property
    def is_record(self) -> bool:
        """Whether it is an authority record rather than a unit or a source."""
        return not self.subject.startswith(("unit/", "source/"), len(NEUTRAL_BASE) + 1)

    def term(self, predicate: str) -> str | None:
        """The first object that the subject has for `predicate`."""
        prefix = f"{self.subject} {predicate} "
        start = self.own.find(prefix)
        return None if start < 0 else self.own[start + len(prefix) : self.own.index(" .\n", start)]

    def text(self, predicate: str) -> str:
        term = self.term(predicate)
        return text_of(term) if term else ""

    def texts(self, predicate: str) -> list[str]:
        pieces = self.own.split(f"{self.subject} {predicate} ")[1:]
        return [text_of(piece[: piece.index(" .\n")]) for piece in pieces]


def triples(lines: str) -> Iterator[Triple]:
    for line in lines.split(" .\n")[:-1]:
        subject, predicate, value = line.split(" ", 2)
        yield subject, predicate, value


def lines(statements: Iterable[Triple]) -> str:
    return "".join([f"{subject} {predicate} {value} .\n" for subject, predicate, value in statements])
