"""One description for each agent, place and subject, from all that the sources say about it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from faszikel.ontology.blocks import Block, lines, triples
from faszikel.ontology.terms import TYPE, fz, rico

_NAME = rico("name")
_AGENT = rico("Agent")


def by_node(shared: str) -> dict[str, str]:
    """Lines by the node that they are about, each once. A part's lines go with its node."""
    found: dict[str, str] = {}
    for line in dict.fromkeys(shared.split("\n")[:-1]):
        node = line[: line.index(">")].partition("#")[0] + ">"
        found[node] = f"{found.get(node, '')}{line}\n"
    return found


@dataclass(frozen=True)
class Entities:
    """What a catalogue has decided about its agents, places and subjects."""

    fingerprint: str = ""  # changes whenever `applied` or `describe` would give something else

    @classmethod
    def of(cls, catalogue_folder: Path) -> "Entities":
        return cls()

    @staticmethod
    def stamp(catalogue_folder: Path) -> str:
        """Changes whenever `of` would give another fingerprint, and is quick enough for every request."""
        return ""

    def applied(self, blocks: Iterable[Block]) -> Iterator[Block]:
        """The blocks with merged and split nodes renamed."""
        return iter(blocks)

    def describe(self, node: str, named: Sequence[str], records: Sequence[str]) -> str:
        """The node's lines, with one name and one class. An authority record's word comes first."""
        said = dict.fromkeys(triples("".join((*records, *named))))
        names = [term for subject, predicate, term in said if (subject, predicate) == (node, _NAME)]
        classes = [term for subject, predicate, term in said if (subject, predicate) == (node, TYPE)]
        rest = [triple for triple in said if triple[0] != node or triple[1] not in (_NAME, TYPE)]
        kind = [term for term in classes if term != _AGENT][:1] or classes[:1]
        first = [(node, TYPE, term) for term in kind] + [(node, _NAME, name) for name in names[:1]]
        return lines(dict.fromkeys([*first, *((node, fz("variantName"), name) for name in names[1:]), *rest]))
