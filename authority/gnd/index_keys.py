"""The keys under which the local index files a record, and under which it looks for a name."""

from collections.abc import Iterator
from typing import NamedTuple

from faszikel.authority.gnd.search_name import SearchName
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.names.bodies import body_words
from faszikel.ontology.names.persons import PersonName, read_person
from faszikel.ontology.names.places import place_words, read_place, short_name
from faszikel.ontology.names.spelling import forename_spelling, sound, spelling
from faszikel.ontology.names.words import unqualified, without_doubt
from faszikel.ontology.names.years import read_year, split_life_dates

KEYS_VERSION = 1  # to be raised when a name gets other keys, as an older index would then hide rivals
PERSONAL_KINDS = ("Person", "Family")
PLACE_KINDS = ("Territory", "Place")


class IndexLookup(NamedTuple):
    key: str
    prefix: bool = False
    decisive: bool = False  # every rival of a certain match is filed under it
    ending: str = ""  # that a key must have too


def _years(*texts: str) -> list[int]:
    return [year.number for text in texts if (year := read_year(text))]


def _given(person: PersonName) -> list[str]:
    return [name if len(name) == 1 else sound(forename_spelling(name))[:5] for name in person.forenames[:3]]


def _surnames(person: PersonName) -> list[str]:
    """A ruler's territory stands in for one, as in "Georg von Sachsen". In "Rudolf Schenk zu Erbach", two may be."""
    before = person.forenames[1:][-1:] if person.particles and "," not in person.plain else ()
    return [sound(spelling(word)) for word in (*before, *(person.surname or person.additions)[:3])]


def _person_keys(person: PersonName, years: list[int]) -> Iterator[str]:
    given = _given(person)
    for surname in _surnames(person):
        yield from (f"p {surname} {name}" for name in given or [""])
        initials = {sound(name[0]) for name in person.forenames[:3]} | {name[0] for name in given}
        yield from (f"y {surname} {year} {initial}" for year in years for initial in initials or [""])
    for name in given[:1]:
        yield from (f"t {name} {title}" for title in person.titles or ([] if person.surname else [""]))
        if len(years) == 2:
            yield f"d {name} {years[0]} {years[1]}"


def _place_keys(name: str) -> set[str]:
    place = read_place(name)
    towns = [short_name(read_place(around).name) for around in place.qualifiers[:1]]
    forms = [name, place.name, short_name(place.name), *(f"{town} {place.name}" for town in towns)]
    return {f"g {' '.join(map(spelling, place_words(form)))}" for form in forms}


def _word_keys(name: str) -> set[str]:
    return {f"w {' '.join(sorted(map(spelling, body_words(form))))}" for form in {name, unqualified(name)}}


def make_record_keys(record: GndRecord) -> set[str]:
    names = (record.name, *record.variants)
    if record.kind in PERSONAL_KINDS:
        years = _years(record.begin, record.end)
        return {key for name in names for key in _person_keys(read_person(name), years)}
    keys = {key for name in names for key in _word_keys(name)} if record.kind != "Place" else set()
    return keys.union(*map(_place_keys, names)) if record.kind in PLACE_KINDS else keys


def estimate_active_year(record: GndRecord) -> int:
    """A year in which a person is likely to be named in records, by which namesakes are ordered; or 0."""
    for text, offset in ((record.begin, 45), (record.end, -20), (record.active, 0)):
        if year := read_year(text):
            return year.number + offset
    return 0


def strip_doubt_and_dates(name: str) -> str:
    """Without marks of doubt and dates of existence, such as "Bauamt (1850-1920)"."""
    return split_life_dates(without_doubt(name)[0])[0]


def _person_probes(person: PersonName, years: list[int]) -> Iterator[IndexLookup]:
    for key in _person_keys(person, years):
        # An initial, or a name without forenames, stands for all that begin with it.
        yield IndexLookup(key, key[0] in "py" and len(key.rpartition(" ")[2]) < 2, key[0] in "yd")
    for surname in person.surname[:1] if person.forenames else person.surname:
        yield IndexLookup(
            f"p {sound(spelling(surname))} {person.forenames[0][0] if person.forenames else ''}"
        )
    if len(person.core) == 1:
        yield IndexLookup(f"p {sound(spelling(person.core[0]))} ", prefix=True)
        yield IndexLookup(f"t {sound(forename_spelling(person.core[0]))[:5]} ", prefix=True)


def make_lookups(heading: SearchName) -> list[IndexLookup]:
    found: list[IndexLookup] = []
    for name in heading.names[:8]:
        if heading.kind in (*PERSONAL_KINDS, "Agent"):
            person = read_person(name)
            found += _person_probes(
                person, _years(heading.begin or person.birth, heading.end or person.death)
            )
        if heading.kind == "Place":
            found += (IndexLookup(key, decisive=True) for key in sorted(_place_keys(name)))
        elif heading.kind not in PERSONAL_KINDS:
            keys = _word_keys(strip_doubt_and_dates(name)) | _word_keys(without_doubt(name)[0])
            found += (IndexLookup(key, decisive=True) for key in sorted(keys))
    return [probe for probe in dict.fromkeys(found) if probe.key[2:].strip()]


def make_loose_lookups(heading: SearchName) -> Iterator[IndexLookup]:
    """For a person whom `probes` do not find: the name turned round, another ending, or other forenames."""
    person = read_person(heading.names[0])
    if heading.kind in (*PERSONAL_KINDS, "Agent") and person.surname and person.forenames:
        turned = person._replace(surname=person.forenames[-1:], forenames=person.surname)
        yield from (IndexLookup(key) for key in _person_keys(turned, []))
        for surname in _surnames(person):
            yield IndexLookup(f"p {surname[:3]}", prefix=True, ending=f" {_given(person)[0]}")
            yield IndexLookup(f"p {surname} {_given(person)[0][0]}", prefix=True)
