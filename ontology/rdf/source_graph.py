"""The input of a check. A check reads one source at a time, so that memory stays bounded."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from faszikel.ontology.rdf.blocks import Block


@dataclass(frozen=True)
class SourceGraph:
    """One source with everything derived from it, under the neutral base. It can be sent to another process."""

    key: str
    file: str
    profile: str  # the name or folder of the profile under which the source was loaded
    units: int  # how many units the source has
    blocks: Callable[[], Iterable[Block]]  # the source itself, its units (each after its parent), its records
    # Units of other sources that stand above this source or directly below it. Rules read these units, but report
    # on them only when their own source is checked.
    context: tuple[Block, ...] = ()
    fingerprint: str = ""  # changes whenever blocks or context do; empty for a file outside a catalogue
    # The profiles of the overviews whose entries add to this source's topmost units.
    joined_profiles: tuple[str, ...] = ()
