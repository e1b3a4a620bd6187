"""Says what a load adds to a source, changes in it and removes from it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from faszikel.ontology.blocks import Block
from faszikel.ontology.terms import fz, rico

# Inserting one row moves every later one, which is no change to them.
_POSITION = re.compile(r'#(?:line|rankInSequence)> "[0-9]+"')
EXAMPLES = 5


def _name(block: Block) -> str:
    code, title = block.text(fz("fullReference")), block.text(rico("title")) or block.text(rico("name"))
    return " ".join(f"{code} {title}".split())[:100] or "(no title)"


def _content(block: Block) -> int:
    return hash((_POSITION.sub("", block.own), block.shared))


@dataclass
class Changes:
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
