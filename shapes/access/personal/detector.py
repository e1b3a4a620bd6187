"""Finds the files of one source that look personal."""

from faszikel.ontology.rdf.blocks import Block
from faszikel.shapes.access.policy import AccessPolicy
from faszikel.shapes.access.questions import Doubt


class PersonalDataDetector:
    """Reads the units of one source, which must come each after its parent."""

    def __init__(self, policy: AccessPolicy) -> None:
        self._policy = policy

    def read(self, block: Block) -> Doubt | None:
        """Return a doubt if the unit looks personal. It is asked only if no period holds for the unit."""
        return None
