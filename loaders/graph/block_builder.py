"""Collects the N-Triples of one block. A *statement* is a predicate and an object; a *line* has the subject too."""

from collections.abc import Iterable
from functools import lru_cache

from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.ontology.rdf.ntriples import TYPE, literal

# For texts that repeat, such as labels.
cached_literal = lru_cache(maxsize=16384)(literal)


class BlockBuilder:
    """Collects one block: the statements about its subject, and its parts, such as notes and links."""

    __slots__ = ("entity_lines", "part_count", "part_lines", "part_prefix", "statements", "subject")

    def __init__(self, subject: str, fragment_prefix: str = "") -> None:
        self.subject = subject
        self.statements: list[str] = []
        self.part_lines: list[str] = []
        self.entity_lines: dict[str, str] = {}  # the lines about each named entity, with its node
        self.part_prefix = f"{subject[:-1]}#{fragment_prefix}"
        self.part_count = 0

    def add_part(self, predicate: str, statements: Iterable[str], name: str = "") -> None:
        """Add a part, and link the subject to it. Parts without a name are numbered in the source's order."""
        self.part_count += 1
        part = f"{self.part_prefix}{name or str(self.part_count).zfill(3)}>"
        self.statements.append(f"{predicate} {part}")
        self.part_lines.append(lines_about(part, statements))

    def add_note(self, label: str, text: str) -> None:
        statements = [
            f"{TYPE} <{FZ}Note>",
            f"<{FZ}label> {cached_literal(label)}",
            f"<{FZ}text> {literal(text)}",
        ]
        self.add_part(f"<{FZ}labelledNote>", statements)

    def build(self) -> Block:
        """Return the block, with each statement once."""
        lines = lines_about(self.subject, dict.fromkeys(self.statements))
        if self.part_lines:
            lines = "".join([lines, *self.part_lines])
        return Block(self.subject, lines, "".join(self.entity_lines))


def lines_about(subject: str, statements: Iterable[str]) -> str:
    """Return one line for each statement. There must be at least one."""
    separator = f" .\n{subject} "
    return f"{subject} {separator.join(statements)} .\n"
