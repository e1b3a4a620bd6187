"""Weighs GND records against a name. Each kind of name has its own evidence, and one rule decides for all."""

from collections.abc import Iterator

from faszikel.authority.gnd.index_keys import prime_of
from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.gnd.sources import FoundRecords, RecordLookup
from faszikel.authority.scoring.bodies import body_evidence, subject_evidence
from faszikel.authority.scoring.persons import person_evidence
from faszikel.authority.scoring.places import place_evidence
from faszikel.authority.scoring.reasons import Candidate, Evidence, evidence
from faszikel.ontology.gnd_records import FITTING, GndRecord
from faszikel.ontology.names.words import without_doubt

_LEAST_SCORE = 20
_PLAUSIBLE = 40
_CLOSE = 12  # points by which the best must lead
_NAMESAKE = ("same-name", "variant-name", "spelling", "more-forenames")
_FEW_CONTEMPORARIES, _FEW_NAMESAKES = 2, 7


def _evidence(heading: SearchName, record: GndRecord, lookup: RecordLookup) -> list[Evidence]:
    """None at all for a record that does not bear the name."""
    if record.kind not in FITTING[heading.kind] or not heading.names:
        return []
    if heading.kind == "Concept":
        return subject_evidence(heading, record)
    if heading.kind == "Place":
        return place_evidence(heading, record, lookup)
    return (person_evidence if record.kind in ("Person", "Family") else body_evidence)(heading, record)


def _doubts(heading: SearchName, ranked: list[Candidate], found: FoundRecords) -> Iterator[Evidence]:
    """What speaks against the best candidate that is not in its own record."""
    best = ranked[0]
    if without_doubt(heading.name)[1]:
        yield evidence(0, "doubtful")
    if ranked[1:] and ranked[1].score > max(best.score - _CLOSE, _PLAUSIBLE):
        yield evidence(0, "rival", ranked[1].record.label)
    elif not found.complete:
        yield evidence(0, "crowded")
    dates = [reason.details[0] for reason in best.reasons if reason.code in ("same-birth", "same-death")]
    if len(dates) == 1 and len(dates[0]) <= 4 and best.certain and _is_frequent(best.record, ranked[1:]):
        yield evidence(0, "few-dates")


def _is_frequent(best: GndRecord, others: list[Candidate]) -> bool:
    """Each namesake of the same century adds about one chance in a hundred that a year agrees by accident."""
    primes = [prime_of(other.record) for other in others if other.reasons[0].code in _NAMESAKE]
    near = sum(abs(prime - prime_of(best)) <= 50 if prime else 0.5 for prime in primes)
    return near > _FEW_CONTEMPORARIES or len(primes) > _FEW_NAMESAKES


def rank(heading: SearchName, found: FoundRecords, lookup: RecordLookup) -> list[Candidate]:
    """The best first. Only that one may be linked unasked, and only if it is `certain`."""
    ranked = []
    for record in found.records:
        if said := _evidence(heading, record, lookup):
            ranked.append(Candidate(record, sum(points for points, _ in said), tuple(why for _, why in said)))
    ranked.sort(key=lambda candidate: (-candidate.score, candidate.record.id))
    if ranked:
        doubts = (reason for _, reason in _doubts(heading, ranked, found))
        ranked[0] = ranked[0]._replace(reasons=(*ranked[0].reasons, *doubts))
    return [c._replace(score=min(c.score, 100)) for c in ranked if c.score >= _LEAST_SCORE]
