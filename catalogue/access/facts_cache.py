"""Keeps what a survey has derived for each unit, so that views and checks need not read the restrictions again."""

import json
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from faszikel.catalogue.access.survey import pack_json
from faszikel.core.atomic_write import replace_file
from faszikel.core.errors import FaszikelError
from faszikel.ontology.rdf.blocks import Block

FACTS_SUFFIX = ".facts"

# By a block's subject: the lines that are added to it; or its own and its shared lines, if it is rewritten.
DerivedFacts = dict[str, list[str]]


def note_facts(facts: DerivedFacts, stored: Block, derived: Block) -> None:
    """Note how a block with its derived facts differs from the stored one."""
    added = derived.lines_added_to(stored)
    if added is None:
        facts[stored.subject] = [derived.own, derived.shared]
    elif added:
        facts[stored.subject] = [added]


def with_noted_facts(blocks: Iterable[Block], facts: DerivedFacts) -> Iterator[Block]:
    for block in blocks:
        lines = facts.get(block.subject)
        if lines is None:
            yield block
        elif len(lines) == 1:
            yield Block(block.subject, block.own + lines[0], block.shared)
        else:
            yield Block(block.subject, *lines)


def read_facts(path: Path) -> DerivedFacts | None:
    """Return the facts in a file, or None if it is missing or damaged."""
    try:
        facts: DerivedFacts = json.loads(zlib.decompress(path.read_bytes()))
    except (OSError, zlib.error, ValueError):
        return None
    return facts


def write_facts(path: Path, facts: DerivedFacts) -> None:
    with (
        suppress(FaszikelError),
        replace_file(path) as stream,
    ):  # without the file, the facts are derived again
        stream.write(pack_json(facts))
