"""Weighs the evidence that a GND record is a certain place."""

from collections.abc import Iterator
from typing import NamedTuple

from rapidfuzz.distance import Indel

from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.gnd.sources import RecordLookup
from faszikel.authority.scoring.reasons import Evidence, make_evidence, name_code
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.names.bodies import distinctive_words
from faszikel.ontology.names.places import AREAS, PlaceName, place_words, read_place, short_name
from faszikel.ontology.names.spelling import normalize_spelling

_EQUIVALENT_RANKS = {"Landkreis": "Kreis", "Kanton": "", "Provinz": ""}
_MAX_LEVELS_ABOVE = 5
_SAME_NAME_POINTS = 60
_SIMILAR_NAME_POINTS = 35


class _Area(NamedTuple):
    """A town, district, state or country, in the form in which two are compared."""

    words: tuple[str, ...]
    rank: str


def _read_area(name: str) -> _Area:
    place = read_place(name)
    bare_name = place.name.removeprefix("Stadt ").removeprefix("Markt ")
    return _Area(place_words(bare_name), _EQUIVALENT_RANKS.get(place.rank, place.rank))


_AREA_CODES = {_read_area(name): code for code, name in AREAS.items()}


def _find_surrounding_areas(record: GndRecord, lookup: RecordLookup) -> set[_Area]:
    """Return the areas that contain a place, according to its record's names, relations and area codes."""
    names = [area for name in (record.name, *record.variants) for area in read_place(name).qualifiers]
    level = [record]
    for _ in range(_MAX_LEVELS_ABOVE):
        relations = [r for place in level for r in place.related if r.relation in ("superior", "seat")]
        level = list(filter(None, (lookup(relation.id) for relation in relations[:4])))
        names_above = [relation.name for relation in relations if relation.name]
        names_above += [place.name for place in level]
        for name in names_above:
            names += [name, *read_place(name).qualifiers]
    for code in record.areas:
        country = code[:2]
        names += [AREAS[known] for known in (code, country) if known in AREAS]
    return set(map(_read_area, set(names)))


def _lies_outside(area: _Area, surrounding: set[_Area], record: GndRecord) -> bool:
    """True if the record lies in another district, or in another state of the same country.

    Another country does not count: a village that was German may be Polish now.
    """
    if area in surrounding:
        return False
    code = _AREA_CODES.get(area, "")
    is_state = "-" in code
    if is_state and any(their_code[:3] == code[:3] for their_code in record.areas):
        return True
    return bool(area.rank) and any(other.rank == area.rank for other in surrounding)


def _is_abbreviation(our_words: tuple[str, ...], their_words: tuple[str, ...]) -> bool:
    """True if only the last of several words is cut short, as in "Frankfurt a. M."."""
    if len(our_words) < 2 or our_words[:-1] != their_words[:-1]:
        return False
    return their_words[-1].startswith(our_words[-1])


def _score_name(ours: PlaceName, theirs: PlaceName) -> tuple[int, bool]:
    """Return the points for a name, and whether the names agree in the location too, as "Pentling-Matting" can."""
    our_words, their_words = place_words(ours.name), place_words(theirs.name)
    if ours.qualifiers:
        qualifier_first = _read_area(ours.qualifiers[0]).words + our_words
        qualifier_last = our_words + place_words(ours.qualifiers[0])
        if their_words in (qualifier_first, qualifier_last):
            return _SAME_NAME_POINTS, True
    if our_words == their_words:
        return _SAME_NAME_POINTS, False
    if theirs.qualifiers and our_words == their_words + place_words(theirs.qualifiers[0]):
        return _SAME_NAME_POINTS, True
    if ours.name.endswith(".") and _is_abbreviation(our_words, their_words):
        return _SAME_NAME_POINTS, True
    if our_words == place_words(short_name(theirs.name)):
        return 52, False
    if their_words == place_words(short_name(ours.name)):
        return 45, False
    if "".join(map(normalize_spelling, our_words)) == "".join(map(normalize_spelling, their_words)):
        return 50, False
    if set(our_words) < set(their_words):
        return _SIMILAR_NAME_POINTS, False
    if Indel.normalized_similarity(" ".join(our_words), " ".join(their_words)) >= 0.85:
        return _SIMILAR_NAME_POINTS, False
    return 0, False


def _weigh_location(
    ours: PlaceName, record: GndRecord, name_has_location: bool, lookup: RecordLookup
) -> Iterator[Evidence]:
    """Compare the qualifiers of our name, the narrowest of which comes first, with the record's surroundings."""
    surrounding = _find_surrounding_areas(record, lookup) if ours.qualifiers else set()
    our_areas = [_read_area(name) for name in ours.qualifiers]
    confirmed, contradicted = [], []
    for position, (name, area) in enumerate(zip(ours.qualifiers, our_areas, strict=True)):
        if area in surrounding or (name_has_location and position == 0):
            confirmed.append(name)
        if _lies_outside(area, surrounding, record):
            contradicted.append(name)
    narrowest_is_confirmed = not ours.qualifiers or ours.qualifiers[0] in confirmed
    if confirmed or name_has_location:
        points = 25 + 3 * len(confirmed) if narrowest_is_confirmed else 10
        yield make_evidence(points, "same-surroundings", ", ".join(confirmed) or ours.name)

    their_qualifiers = read_place(record.name).qualifiers
    missing = [name for name in their_qualifiers if _read_area(name) not in our_areas]
    if contradicted:
        yield make_evidence(-25, "other-area", contradicted[0])
    elif not narrowest_is_confirmed:
        yield make_evidence(0, "unconfirmed", ours.qualifiers[0])
    elif name_has_location:
        if missing and place_words(ours.name) != place_words(record.name):
            yield make_evidence(0, "qualified", ", ".join(missing))
    elif all(area in _AREA_CODES for area in our_areas):
        # A state or country leaves room for namesakes, unless the GND itself needs no more than that.
        if missing:
            yield make_evidence(0, "qualified", ", ".join(missing))
        elif not their_qualifiers and not distinctive_words(frozenset(place_words(ours.name))):
            yield make_evidence(0, "common-name")


def _have_same_rank(ours: PlaceName, theirs: PlaceName) -> bool:
    """True if both are the same kind of area. Unlike in a qualifier, a canton differs from its town here."""
    our_rank = _EQUIVALENT_RANKS.get(ours.rank) or ours.rank
    their_rank = _EQUIVALENT_RANKS.get(theirs.rank) or theirs.rank
    return our_rank == their_rank


def weigh_place(search_name: SearchName, record: GndRecord, lookup: RecordLookup) -> list[Evidence]:
    """Return the evidence for and against the record. It is empty if the names are not alike."""
    ours = read_place(search_name.names[0])
    scores = {name: _score_name(ours, read_place(name)) for name in (record.name, *record.variants)}
    matched_name = max(scores, key=lambda name: scores[name])
    points, name_has_location = scores[matched_name]
    if not points:
        return []
    code = name_code(matched_name, record) if points == _SAME_NAME_POINTS else "similar-name"
    evidence = [make_evidence(points, code, matched_name)]
    if not _have_same_rank(ours, read_place(record.name)):
        evidence.append(make_evidence(-20, "other-rank"))
    if points > _SIMILAR_NAME_POINTS:
        evidence += _weigh_location(ours, record, name_has_location, lookup)
    # The GND may list as a variant a name that another place bears today.
    if code == "variant-name" and len(evidence) == 1:
        evidence.append(make_evidence(-2, "name-alone"))
    return evidence
