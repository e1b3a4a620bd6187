"""Scores GND records against a name. Each kind of name has its own evidence, and one rule ranks them all."""

from collections.abc import Iterator

from faszikel.authority.gnd.index_keys import PERSONAL_KINDS, estimate_active_year
from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.gnd.sources import FoundRecords, RecordLookup
from faszikel.authority.scoring.bodies import weigh_body, weigh_subject
from faszikel.authority.scoring.persons import LIFE_DATE_CODES, weigh_person
from faszikel.authority.scoring.places import weigh_place
from faszikel.authority.scoring.reasons import Candidate, Evidence, MatchReason
from faszikel.ontology.gnd_records import GND_TYPES_BY_CLASS, GndRecord
from faszikel.ontology.names.words import strip_doubt_marks

_LOWEST_SCORE = 20  # a record with fewer points is no candidate
_PLAUSIBLE_SCORE = 40  # a runner-up needs more to be a rival
_REQUIRED_LEAD = 12  # points by which the best candidate must lead
_NAMESAKE_CODES = ("same-name", "variant-name", "spelling", "more-forenames")
_MAX_CONTEMPORARIES = 2
_MAX_NAMESAKES = 7


def _weigh(search_name: SearchName, record: GndRecord, lookup: RecordLookup) -> list[Evidence]:
    """Return the evidence for and against a record, that of the name first. It is empty if no name fits."""
    if record.kind not in GND_TYPES_BY_CLASS[search_name.kind] or not search_name.names:
        return []
    if search_name.kind == "Concept":
        return weigh_subject(search_name, record)
    if search_name.kind == "Place":
        return weigh_place(search_name, record, lookup)
    if record.kind in PERSONAL_KINDS:
        return weigh_person(search_name, record)
    return weigh_body(search_name, record)


def _has_many_namesakes(record: GndRecord, others: list[Candidate]) -> bool:
    """True if a person has too many namesakes for one year to identify them.

    Each namesake of the same century adds about one chance in a hundred that a year agrees by accident.
    """
    namesakes = [other.record for other in others if other.reasons[0].code in _NAMESAKE_CODES]
    own_year = estimate_active_year(record)
    contemporaries = 0.0
    for year in map(estimate_active_year, namesakes):
        if not year:
            contemporaries += 0.5
        elif abs(year - own_year) <= 50:
            contemporaries += 1
    return contemporaries > _MAX_CONTEMPORARIES or len(namesakes) > _MAX_NAMESAKES


def _rests_on_one_year(candidate: Candidate) -> bool:
    """True if exactly one life date agrees, and that date is only a year."""
    dates = [reason.details[0] for reason in candidate.reasons if reason.code in LIFE_DATE_CODES]
    return len(dates) == 1 and len(dates[0]) <= 4


def _find_doubts(
    search_name: SearchName, ranked: list[Candidate], found: FoundRecords
) -> Iterator[MatchReason]:
    """Yield the reasons against the best candidate that do not come from its own record."""
    best, *others = ranked
    _, is_doubtful = strip_doubt_marks(search_name.name)
    if is_doubtful:
        yield MatchReason("doubtful")
    if others and others[0].score > max(best.score - _REQUIRED_LEAD, _PLAUSIBLE_SCORE):
        yield MatchReason("rival", (others[0].record.label,))
    elif not found.complete:
        yield MatchReason("crowded")
    if _rests_on_one_year(best) and best.certain and _has_many_namesakes(best.record, others):
        yield MatchReason("few-dates")


def rank(search_name: SearchName, found: FoundRecords, lookup: RecordLookup) -> list[Candidate]:
    """Return the candidates, the best first. Only the best may be linked automatically, if it is `certain`."""
    ranked = []
    for record in found.records:
        if evidence := _weigh(search_name, record, lookup):
            points, reasons = zip(*evidence, strict=True)
            ranked.append(Candidate(record, sum(points), reasons))
    ranked.sort(key=lambda candidate: (-candidate.score, candidate.record.id))
    if ranked:
        ranked[0] = ranked[0].with_reasons(*_find_doubts(search_name, ranked, found))
    return [
        Candidate(record, min(score, 100), reasons)
        for record, score, reasons in ranked
        if score >= _LOWEST_SCORE
    ]
