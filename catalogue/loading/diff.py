"""Says what a load adds to a source, changes in it and removes from it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from faszikel.ontology.rdf.blocks import Block, part_prefix, split_lines
from faszikel.ontology.rdf.ntriples import fz, rico
from faszikel.ontology.rdf.predicates import LEVEL_OF_DESCRIPTION, RANK

# Inserting one row moves every later one, which is no change to them.
# Nor is the form in which a file states the same thing, as when a finding aid comes back as a table.
_FORM = frozenset({RANK, *map(fz, ("line", "sheet", "statedParent", "sourceHeading"))})
_FORM_BESIDE_A_LEVEL = _FORM | {fz("levelAsStated")}
EXAMPLES = 5


def _name(block: Block) -> str:
    code, title = block.text(fz("fullReference")), block.text(rico("title")) or block.text(rico("name"))
    return " ".join(f"{code} {title}".split())[:100] or "(no title)"


def _content(block: Block) -> int:
    ignored = _FORM_BESIDE_A_LEVEL if block.has(LEVEL_OF_DESCRIPTION) else _FORM
    parts: dict[str, set[tuple[str, str]]] = {}
    any_part = part_prefix(block.subject)
    for subject, predicate, term in block.statements():
        if predicate not in ignored:
            # Parts are numbered in the order of the file.
            is_numbered_part = term.startswith(any_part) and term[len(any_part) : -1].isdigit()
            parts.setdefault(subject, set()).add((predicate, any_part if is_numbered_part else term))
    return hash((frozenset(map(frozenset, parts.values())), frozenset(split_lines(block.shared))))


@dataclass
class SourceDiff:
    """Counts of units and authority records, and the names of the first few, by "added", "changed" and "removed"."""

    counts: dict[str, int] = field(default_factory=lambda: dict.fromkeys(("added", "changed", "removed"), 0))
    examples: dict[str, list[str]] = field(default_factory=dict)

    def _note(self, what: str, name: str) -> None:
        self.counts[what] += 1
        if self.counts[what] <= EXAMPLES:
            self.examples.setdefault(what, []).append(name)

    def passing(self, blocks: Iterable[Block], former: Iterable[Block]) -> Iterator[Block]:
        """The counts are final once the blocks have run through."""
        before = {
            block.subject: (_content(block), _name(block)) for block in former if block.kind != "source"
        }
        is_new = not before
        for block in blocks:
            if block.kind != "source":
                if is_new:
                    self.counts["added"] += 1
                elif (known := before.pop(block.subject, None)) is None:
                    self._note("added", _name(block))
                elif known[0] != _content(block):
                    self._note("changed", _name(block))
            yield block
        for _, name in before.values():
            self._note("removed", name)
