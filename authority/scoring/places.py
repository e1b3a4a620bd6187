"""Evidence that a GND record is a certain place."""

from collections.abc import Iterator

from rapidfuzz.distance import Indel

from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.gnd.sources import RecordLookup
from faszikel.authority.scoring.reasons import Evidence, evidence
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.names.bodies import distinctive
from faszikel.ontology.names.places import AREAS, PlaceName, place_words, read_place, short_name
from faszikel.ontology.names.spelling import spelling

SurroundingArea = tuple[tuple[str, ...], str]  # a name's words, and its rank

_SAME_RANKS = {"Landkreis": "Kreis", "Kanton": "", "Provinz": ""}
_HIGHEST = 5


def _area(name: str) -> SurroundingArea:
    place = read_place(name)
    return place_words(place.name.removeprefix("Stadt ").removeprefix("Markt ")), _SAME_RANKS.get(
        place.rank, place.rank
    )


_CODES = {_area(name): code for code, name in AREAS.items()}


def _surroundings(record: GndRecord, lookup: RecordLookup) -> set[SurroundingArea]:
    """The areas that the GND puts around a record: in its names, by its relations and by its area codes."""
    names = [around for name in (record.name, *record.variants) for around in read_place(name).qualifiers]
    level = [record]
    for _ in range(_HIGHEST):
        above = [other for this in level for other in this.related if other.relation in ("superior", "seat")]
        level = [found for other in above[:4] if (found := lookup(other.id))]
        for name in (*(other.name for other in above if other.name), *(this.name for this in level)):
            names += [name, *read_place(name).qualifiers]
    names += [AREAS[part] for code in record.areas for part in (code, code[:2]) if part in AREAS]
    return set(map(_area, names))


def _lies_elsewhere(area: SurroundingArea, around: set[SurroundingArea], record: GndRecord) -> bool:
    """In another district, or another state of the same country: a village that was German may be Polish now."""
    if area in around:
        return False
    code = _CODES.get(area, "")
    other_state = "-" in code and any(known[:3] == code[:3] for known in record.areas)
    return other_state or (area[1] != "" and any(rank == area[1] for _, rank in around))


def _points(this: PlaceName, that: PlaceName) -> tuple[int, bool]:
    """For the name, and whether the GND's name has the first qualifier in it too, as "Pentling-Matting" has."""
    ours, theirs = place_words(this.name), place_words(that.name)
    if this.qualifiers and theirs in (
        (*_area(this.qualifiers[0])[0], *ours),
        ours + place_words(this.qualifiers[0]),
    ):
        return 60, True
    if ours == theirs or (that.qualifiers and ours == theirs + place_words(that.qualifiers[0])):
        return 60, ours != theirs
    # "Frankfurt a. M."
    if this.name.endswith(".") and ours[:-1] == theirs[:-1] != () and theirs[-1].startswith(ours[-1]):
        return 60, True
    if ours == place_words(short_name(that.name)):
        return 52, False
    if theirs == place_words(short_name(this.name)):
        return 45, False
    if "".join(map(spelling, ours)) == "".join(map(spelling, theirs)):
        return 50, False
    alike = set(ours) < set(theirs) or Indel.normalized_similarity(" ".join(ours), " ".join(theirs)) >= 0.85
    return 35 * alike, False


def _location(this: PlaceName, record: GndRecord, whole: bool, lookup: RecordLookup) -> Iterator[Evidence]:
    theirs = read_place(record.name).qualifiers
    around = _surroundings(record, lookup) if this.qualifiers else set()
    confirmed = [
        name for n, name in enumerate(this.qualifiers) if _area(name) in around or (whole and n == 0)
    ]
    narrowest = confirmed[:1] == list(this.qualifiers[:1])
    if confirmed or whole:
        points = 25 + 3 * len(confirmed) if narrowest else 10
        yield evidence(points, "same-surroundings", ", ".join(confirmed) or this.name)
    ours = [_area(name) for name in this.qualifiers]
    missing = [name for name in theirs if _area(name) not in ours]
    if elsewhere := [name for name in this.qualifiers if _lies_elsewhere(_area(name), around, record)]:
        yield evidence(-25, "other-area", elsewhere[0])
    elif not narrowest:
        yield evidence(0, "unconfirmed", this.qualifiers[0])
    elif whole:
        if missing and place_words(this.name) != place_words(record.name):
            yield evidence(0, "qualified", ", ".join(missing))
    elif all(area in _CODES for area in ours):
        # A state or country leaves room for namesakes, unless the GND itself needs no more than that.
        if missing:
            yield evidence(0, "qualified", ", ".join(missing))
        elif not theirs and not distinctive(frozenset(place_words(this.name))):
            yield evidence(0, "common-name")


def place_evidence(heading: SearchName, record: GndRecord, lookup: RecordLookup) -> list[Evidence]:
    this = read_place(heading.names[0])
    forms = [(*_points(this, read_place(name)), name) for name in (record.name, *record.variants)]
    points, whole, matched = max(forms, key=lambda form: form[:2])
    if not points:
        return []
    code = {60: "same-name" if matched == record.name else "variant-name"}.get(points, "similar-name")
    said = [evidence(points, code, matched)]
    if len({_SAME_RANKS.get(rank) or rank for rank in (this.rank, read_place(record.name).rank)}) > 1:
        said.append(evidence(-20, "other-rank"))
    said += _location(this, record, whole, lookup) if points > 35 else ()
    # Of two names, the GND may list as a variant the one that another place bears today.
    if code == "variant-name" and len(said) == 1:
        said.append(evidence(-2, "name-alone"))
    return said
