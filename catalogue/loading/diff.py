"""Says what a load adds to a source, changes in it and removes from it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from faszikel.core.i18n import Text, make_printable, tr
from faszikel.ontology.rdf.blocks import Block, part_prefix, split_lines
from faszikel.ontology.rdf.ntriples import fz, rico
from faszikel.ontology.rdf.predicates import LEVEL_OF_DESCRIPTION, RANK

# These do not count as changes. Inserting one row moves every later one, and a finding aid that comes back as a
# table states the same things in another form. A renamed file has another sign on every unit.
_IGNORED = frozenset({RANK, *map(fz, ("line", "sheet", "statedParent", "sourceHeading", "sign"))})
_IGNORED_IF_LEVEL_IS_KNOWN = _IGNORED | {fz("levelAsStated")}
_MAX_EXAMPLES = 5


def display_name(code: str, title: str) -> Text:
    """Return a unit's code and title on one short line."""
    return make_printable(" ".join(f"{code} {title}".split())[:100]) or tr("(no title)")


def _display_name(block: Block) -> Text:
    return display_name(
        block.text(fz("fullReference")), block.text(rico("title")) or block.text(rico("name"))
    )


def _content_hash(block: Block) -> int:
    """Return a hash of what a block says, whatever the order of its statements and parts."""
    ignored = _IGNORED_IF_LEVEL_IS_KNOWN if block.has(LEVEL_OF_DESCRIPTION) else _IGNORED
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
    examples: dict[str, list[Text]] = field(default_factory=dict)

    def _count(self, change: str, name: Text) -> None:
        self.counts[change] += 1
        if self.counts[change] <= _MAX_EXAMPLES:
            self.examples.setdefault(change, []).append(name)

    def compare(self, blocks: Iterable[Block], previous_blocks: Iterable[Block]) -> Iterator[Block]:
        """Yield `blocks` unchanged, and compare each with its previous version. The counts are final at the end."""
        previous = {
            block.subject: (_content_hash(block), _display_name(block))
            for block in previous_blocks
            if block.kind != "source"
        }
        is_new_source = not previous
        for block in blocks:
            if block.kind == "source":
                pass
            elif is_new_source:
                self.counts["added"] += 1
            elif block.subject not in previous:
                self._count("added", _display_name(block))
            else:
                previous_hash, _ = previous.pop(block.subject)
                if previous_hash != _content_hash(block):
                    self._count("changed", _display_name(block))
            yield block
        for _, name in previous.values():
            self._count("removed", name)
