"""The interface that the local index and the lobid client share, and its errors."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from faszikel.authority.gnd.search_name import SearchName
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Text
from faszikel.ontology.gnd_records import GndRecord, GndRelation

_MAX_RELATED_RECORDS = 40
_MAX_FAILURES_IN_A_ROW = 3

RecordLookup = Callable[[str], GndRecord | None]


class ServiceUnavailableError(FaszikelError):
    """A service gave no usable answer. That says nothing about the GND."""

    def __init__(self, text: Text, wait: float | None = None) -> None:
        super().__init__(text)
        self.wait = wait  # the pause in seconds that the service asks for


class RequestFailedError(ServiceUnavailableError):
    """The service is running, but failed on this request. Other requests may succeed."""


def should_stop(error: ServiceUnavailableError, failures_in_a_row: int) -> bool:
    """True if a run should send no further request: the service is down, or has failed too often."""
    return not isinstance(error, RequestFailedError) or failures_in_a_row >= _MAX_FAILURES_IN_A_ROW


class FoundRecords(NamedTuple):
    records: Sequence[GndRecord] = ()
    complete: bool = True  # False where there are more namesakes than these


class GndSource(Protocol):
    def record(self, gnd_id: str) -> GndRecord | None:
        """Return the present record, which has another id after a merge, or None if the source lacks the id."""

    def candidates(self, search_names: Sequence[SearchName]) -> list[FoundRecords]:
        """Return, for each name, the records that may have that name."""


def _direction_of(relation: GndRelation, record: GndRecord) -> str:
    """Return a relation's direction. A building lies in its place as a village does in its district."""
    if relation.relation == "seat" and record.kind == "Place":
        return "superior"
    return relation.relation


def collect_related_records(record: GndRecord, lookup: RecordLookup) -> list[GndRecord]:
    """Return the record, then its chains of predecessors, successors and superiors.

    In each of these records, the relations get the names of the records that they point to.
    """
    found = {record.id: record}
    to_visit = [(record, "")]  # each with the direction in which it was reached
    while to_visit:
        current, reached_by = to_visit.pop(0)
        relations = []
        for relation in current.related:
            direction = _direction_of(relation, current)
            # A chain keeps its direction, and a body's seat leads no further.
            continues_chain = direction != "seat" and reached_by in ("", direction)
            follow = continues_chain and len(found) < _MAX_RELATED_RECORDS
            other = found.get(relation.id)
            if not other and (follow or not relation.name):
                other = lookup(relation.id)
            relations.append(relation._replace(id=other.id, name=other.name) if other else relation)
            if other and follow and other.id not in found:
                found[other.id] = other
                to_visit.append((other, direction))
        found[current.id] = current._replace(related=tuple(relations))
    return list(found.values())
