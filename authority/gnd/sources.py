"""What linking and upkeep ask of the local index and of lobid alike."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from faszikel.authority.gnd.search_name import SearchName
from faszikel.core.errors import FaszikelError
from faszikel.ontology.gnd_records import GndRecord

_MOST_RELATIVES = 40
_MAX_FAILURES_IN_A_ROW = 3

RecordLookup = Callable[[str], GndRecord | None]


class ServiceUnavailableError(FaszikelError):
    """A service gave no usable answer. That says nothing about the GND."""

    def __init__(self, text: str, wait: float | None = None) -> None:
        super().__init__(text)
        self.wait = wait  # the seconds for which it asks to be left alone


class RequestFailedError(ServiceUnavailableError):
    """The service is there, but failed on this request. Others may succeed."""


def should_stop(error: ServiceUnavailableError, failures_in_a_row: int) -> bool:
    """True if a run should send no further request: the service is down, or has failed too often."""
    return not isinstance(error, RequestFailedError) or failures_in_a_row >= _MAX_FAILURES_IN_A_ROW


class FoundRecords(NamedTuple):
    records: Sequence[GndRecord] = ()
    complete: bool = True  # False where there are more namesakes than these


class GndSource(Protocol):
    def record(self, gnd_id: str) -> GndRecord | None:
        """The present record, which has another id after a merge. None if the source does not know the id."""

    def candidates(self, headings: Sequence[SearchName]) -> list[FoundRecords]:
        """For each heading, the records that may bear its name."""


def collect_related_records(record: GndRecord, lookup: RecordLookup) -> list[GndRecord]:
    """The record, then its predecessors, successors and superiors and theirs, each with its relations named."""
    found, waiting = {record.id: record}, [(record, "")]
    while waiting:
        this, direction = waiting.pop(0)
        related = []
        for relation in this.related:
            # A building lies in its place as a village does in its district. A body's seat leads no further.
            way = "superior" if relation.relation == "seat" and this.kind == "Place" else relation.relation
            follow = way != "seat" and direction in ("", way) and len(found) < _MOST_RELATIVES
            other = found.get(relation.id) or (lookup(relation.id) if follow or not relation.name else None)
            related.append(relation._replace(id=other.id, name=other.name) if other else relation)
            if other and follow and other.id not in found:
                found[other.id] = other
                waiting.append((other, way))
        found[this.id] = this._replace(related=tuple(related))
    return list(found.values())
