"""Says what a load adds to a source, changes in it and removes from it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import fz, rico

# Inserting one row moves every later one, which is no change to them.
# Nor is the form in which a file states the same thing, as when a finding aid comes back as a table.
_FORM = re.compile(r"#(?:line|rankInSequence|sheet|statedParent|sourceHeading)> ")
_PART = re.compile(r"#[0-9]+>")  # parts are numbered in the order of the file
EXAMPLES = 5


def _name(block: Block) -> str:
    code, title = block.text(fz("fullReference")), block.text(rico("title")) or block.text(rico("name"))
    return " ".join(f"{code} {title}".split())[:100] or "(no title)"


def _content(block: Block) -> int:
    has_level = "#level> " in block.own
    parts: dict[str, set[str]] = {}
    for line in block.own.split("\n"):
        if not _FORM.search(line) and not (has_level and "#levelAsStated> " in line):
            parts.setdefault(line.partition(" ")[0], set()).add(_PART.sub("#>", line))
    return hash((frozenset(map(frozenset, parts.values())), frozenset(block.shared.split("\n"))))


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
