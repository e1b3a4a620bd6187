"""What the check is given: one source at a time, so that memory stays bounded."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from faszikel.ontology.rdf.blocks import Block


@dataclass(frozen=True)
class SourceGraph:
    """One source with everything derived from it, under the neutral base. It can be sent to another process."""

    key: str
    file: str
    profile: str  # the name or folder of the profile under which it was loaded
    units: int
    blocks: Callable[[], Iterable[Block]]  # the source itself, its units (each after its parent), its records
    # Units of other sources that stand above it or directly below it. Rules read them, but report on them elsewhere.
    context: tuple[Block, ...] = ()
    fingerprint: str = ""  # changes whenever blocks or context do; empty for a file outside a catalogue
    joined_profiles: tuple[str, ...] = ()  # those of the overviews, whose entries add to its topmost units
