"""Makes the keys under which the local index stores a record, and under which it looks a name up.

A key's first letter says what follows:

    p  surname, forename              t  forename, title            g  the words of a place name
    y  surname, year, initial         d  forename, both years       w  the sorted words of any other name

Surnames and forenames are written by their sound.
"""

from collections.abc import Iterator
from typing import NamedTuple

from faszikel.authority.gnd.search_name import SearchName
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.names.bodies import body_words
from faszikel.ontology.names.persons import PersonName, read_person
from faszikel.ontology.names.places import place_words, read_place, short_name
from faszikel.ontology.names.spelling import normalize_forename, normalize_spelling, phonetic_key
from faszikel.ontology.names.words import strip_doubt_marks, without_qualifiers
from faszikel.ontology.names.years import read_year, split_life_dates

KEYS_VERSION = 1  # raise it when a name gets other keys: an older index would then hide rival candidates
PERSONAL_KINDS = ("Person", "Family")
PLACE_KINDS = ("Territory", "Place")
_POSSIBLY_PERSONAL_KINDS = (*PERSONAL_KINDS, "Agent")


class IndexLookup(NamedTuple):
    key: str
    is_prefix: bool = False
    finds_all_rivals: bool = False  # every rival of a certain match is stored under this key
    ending: str = ""  # with which a stored key must end


def _read_years(*texts: str) -> list[int]:
    return [year.number for year in map(read_year, texts) if year]


def _forename_sound(forename: str) -> str:
    return phonetic_key(normalize_forename(forename))[:5]


def _forename_sounds(person: PersonName) -> list[str]:
    """Return the sounds of the first three forenames. An initial stays as it is."""
    return [name if len(name) == 1 else _forename_sound(name) for name in person.forenames[:3]]


def _surname_sounds(person: PersonName) -> list[str]:
    """Return the sounds of the words that may be the surname. A ruler's territory stands in for a surname."""
    words = (person.surname or person.additions)[:3]
    # In "Rudolf Schenk zu Erbach", the word before the particle may be a surname too.
    if person.particles and "," not in person.plain and len(person.forenames) > 1:
        words = (person.forenames[-1], *words)
    return [phonetic_key(normalize_spelling(word)) for word in words]


def _person_keys(person: PersonName, years: list[int]) -> Iterator[str]:
    forenames = _forename_sounds(person)
    initials = {phonetic_key(name[0]) for name in person.forenames[:3]} | {name[0] for name in forenames}
    for surname in _surname_sounds(person):
        for forename in forenames or [""]:
            yield f"p {surname} {forename}"
        for year in years:
            for initial in initials or [""]:
                yield f"y {surname} {year} {initial}"
    if not forenames:
        return
    for title in person.titles:
        yield f"t {forenames[0]} {title}"
    if not person.titles and not person.surname:
        yield f"t {forenames[0]} "
    if len(years) == 2:
        birth, death = years
        yield f"d {forenames[0]} {birth} {death}"


def _place_keys(name: str) -> set[str]:
    place = read_place(name)
    towns = [short_name(read_place(around).name) for around in place.qualifiers[:1]]
    forms = [name, place.name, short_name(place.name), *(f"{town} {place.name}" for town in towns)]
    return {f"g {' '.join(map(normalize_spelling, place_words(form)))}" for form in forms}


def _word_keys(name: str) -> set[str]:
    return {
        f"w {' '.join(sorted(map(normalize_spelling, body_words(form))))}"
        for form in {name, without_qualifiers(name)}
    }


def make_record_keys(record: GndRecord) -> set[str]:
    """Return the keys under which a record is stored. A territory gets those of a body and those of a place."""
    names = (record.name, *record.variants)
    if record.kind in PERSONAL_KINDS:
        years = _read_years(record.begin, record.end)
        return {key for name in names for key in _person_keys(read_person(name), years)}
    keys: set[str] = set()
    if record.kind != "Place":
        keys.update(*map(_word_keys, names))
    if record.kind in PLACE_KINDS:
        keys.update(*map(_place_keys, names))
    return keys


def estimate_active_year(record: GndRecord) -> int:
    """Return a year in which files are likely to name the person, or 0. Namesakes are ordered by that year."""
    for text, offset in ((record.begin, 45), (record.end, -20), (record.active, 0)):
        if year := read_year(text):
            return year.number + offset
    return 0


def strip_doubt_and_dates(name: str) -> str:
    """Return a name without its marks of doubt, and without dates of existence as in "Bauamt (1850-1920)"."""
    undoubted, _ = strip_doubt_marks(name)
    undated, _, _ = split_life_dates(undoubted)
    return undated


def _make_person_lookups(person: PersonName, years: list[int]) -> Iterator[IndexLookup]:
    for key in _person_keys(person, years):
        key_type = key[0]
        _, _, last_word = key.rpartition(" ")
        # An initial, or a missing forename, stands for all forenames that begin with it.
        is_prefix = key_type in "py" and len(last_word) < 2
        yield IndexLookup(key, is_prefix, finds_all_rivals=key_type in "yd")
    # The GND may know only an initial, or no forename at all.
    if person.forenames:
        surnames, initial = person.surname[:1], person.forenames[0][0]
    else:
        surnames, initial = person.surname, ""
    for surname in surnames:
        yield IndexLookup(f"p {phonetic_key(normalize_spelling(surname))} {initial}")
    # A single word may be a surname or a forename.
    if len(person.core) == 1:
        yield IndexLookup(f"p {phonetic_key(normalize_spelling(person.core[0]))} ", is_prefix=True)
        yield IndexLookup(f"t {_forename_sound(person.core[0])} ", is_prefix=True)


def make_lookups(search_name: SearchName) -> list[IndexLookup]:
    """Return the lookups that find a name's candidates."""
    lookups: list[IndexLookup] = []
    for name in search_name.names[:8]:
        if search_name.kind in _POSSIBLY_PERSONAL_KINDS:
            person = read_person(name)
            years = _read_years(search_name.begin or person.birth, search_name.end or person.death)
            lookups += _make_person_lookups(person, years)
        if search_name.kind == "Place":
            lookups += (IndexLookup(key, finds_all_rivals=True) for key in sorted(_place_keys(name)))
        elif search_name.kind not in PERSONAL_KINDS:
            undoubted, _ = strip_doubt_marks(name)
            keys = _word_keys(strip_doubt_and_dates(name)) | _word_keys(undoubted)
            lookups += (IndexLookup(key, finds_all_rivals=True) for key in sorted(keys))
    # A key that has nothing after its first letter would match unrelated records.
    return [lookup for lookup in dict.fromkeys(lookups) if lookup.key[2:].strip()]


def make_loose_lookups(search_name: SearchName) -> Iterator[IndexLookup]:
    """Yield lookups for a person whom `make_lookups` does not find.

    They try the name turned round, a surname with another ending, and other forenames with the same initial.
    """
    if search_name.kind not in _POSSIBLY_PERSONAL_KINDS or not search_name.names:
        return
    person = read_person(search_name.names[0])
    if not person.surname or not person.forenames:
        return
    turned_round = person._replace(surname=person.forenames[-1:], forenames=person.surname)
    for key in _person_keys(turned_round, []):
        yield IndexLookup(key)
    forename = _forename_sounds(person)[0]
    for surname in _surname_sounds(person):
        yield IndexLookup(f"p {surname[:3]}", is_prefix=True, ending=f" {forename}")
        yield IndexLookup(f"p {surname} {forename[0]}", is_prefix=True)
