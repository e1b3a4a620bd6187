"""Weighs the evidence that a GND record is a certain person or family."""

from collections.abc import Iterator
from typing import NamedTuple

from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.scoring.person_names import NameSimilarity, find_closest_names
from faszikel.authority.scoring.reasons import Evidence, make_evidence, name_code
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.names.persons import FORENAMES, PersonName, read_person
from faszikel.ontology.names.spelling import normalize_spelling
from faszikel.ontology.names.words import normalized_words, word_set
from faszikel.ontology.names.years import LifeYear, read_year

LIFE_DATE_CODES = ("same-birth", "same-death")

# With a common forename, each of these is borne by many more people than the GND, or a partial dump, shows.
_COMMON_SURNAMES = frozenset(
    map(
        normalize_spelling,
        normalized_words(
            """Müller Schmidt Schneider Fischer Weber Meyer Wagner Becker Schulz Schulze Hoffmann Schäfer Koch
            Bauer Richter Klein Wolf Schröder Neumann Schwarz Zimmermann Braun Krüger Hartmann Lange Lang Schmitz
            Werner Krause Lehmann Huber Gruber Keller Mair Berger Steiner Moser Fuchs König Walter Herrmann Köhler
            Smith Johnson Williams Brown Jones Miller Martin Wang Li Zhang Chen Liu Kim Lee"""
        ),
    )
)
_WORDS_FOR_RELATIVES = word_set("Witwe Wwe Ehefrau Gattin Erben Nachkommen Kinder Eltern widow wife heirs")
_LONGEST_LIFE = 110
_VAGUE_YEARS = 10  # by how much a vague year, such as "um 1500", may be off
_SAME_DAY_POINTS = 24
_SIMILARITY_CODES = {
    NameSimilarity.INITIALS: "initials",
    NameSimilarity.MORE_FORENAMES: "more-forenames",
    NameSimilarity.SPELLING: "spelling",
}


class _Lifetime(NamedTuple):
    first: int
    last: int


def _compare_dates(event: str, our_text: str, their_text: str) -> Iterator[Evidence]:
    """Compare two dates, if both are known. `event` is "birth" or "death"."""
    ours, theirs = read_year(our_text), read_year(their_text)
    if not ours or not theirs:
        return
    years_apart = abs(ours.number - theirs.number)
    if years_apart:
        tolerance = _VAGUE_YEARS if ours.vague or theirs.vague else 1
        points = 5 if years_apart <= tolerance else -22
        yield make_evidence(points, f"other-{event}", our_text, their_text)
    elif not ours.day or not theirs.day:
        yield make_evidence(17, f"same-{event}", theirs.number)
    elif ours.day == theirs.day:
        yield make_evidence(_SAME_DAY_POINTS, f"same-{event}", their_text)
    else:
        yield make_evidence(2, f"other-{event}", our_text, their_text)


def _widest_lifetime(
    birth: LifeYear | None, death: LifeYear | None, active: LifeYear | None = None
) -> _Lifetime | None:
    """Return the widest span in which the person can have lived, or None if no year is known."""
    known = birth or death or active
    if not known:
        return None
    first, last = known.number - _LONGEST_LIFE, known.number + _LONGEST_LIFE
    if birth:
        first = birth.number - _VAGUE_YEARS if birth.vague else birth.number
    if death:
        last = death.number + _VAGUE_YEARS if death.vague else death.number
    return _Lifetime(first, last)


def _weigh_dates(search_name: SearchName, record: GndRecord, birth: str, death: str) -> Iterator[Evidence]:
    """Compare the record's life dates with ours, and with the dates of the units that name the person."""
    compared = [*_compare_dates("birth", birth, record.begin), *_compare_dates("death", death, record.end)]
    yield from compared
    theirs = _widest_lifetime(read_year(record.begin), read_year(record.end), read_year(record.active))
    if not theirs:
        return
    ours = None if compared else _widest_lifetime(read_year(birth), read_year(death))
    usage = search_name.usage
    if ours and (ours.first > theirs.last or ours.last < theirs.first):
        yield make_evidence(-30, "other-lifetime", record.dates)
    elif usage.first_end:
        if usage.first_end < theirs.first:
            yield make_evidence(-30, "born-later", record.begin or f"≥ {theirs.first}", usage.first_end)
        elif usage.first <= theirs.last + 5:
            yield make_evidence(6, "contemporary", usage.years)


def _is_ordinal(person: PersonName) -> bool:
    """True unless the numeral is "the Elder" or "the Younger", which cannot be compared with "II."."""
    return person.numeral not in ("elder", "younger")


def _weigh_additions(ours: PersonName, record: GndRecord, matched_name: str) -> Iterator[Evidence]:
    """Compare the numeral, the titles and the other additions to a name."""
    if not (ours.numeral or ours.titles or ours.additions):
        return
    forms = [read_person(name) for name in (matched_name, record.name, *record.variants)]
    numerals = {form.numeral for form in forms if form.numeral and _is_ordinal(form) == _is_ordinal(ours)}
    if ours.numeral in numerals:
        yield make_evidence(6, "same-numeral")
    elif ours.numeral and numerals:
        yield make_evidence(-20, "other-numeral")

    # "Escher, Alfred (1819-1882), Witwe" means his widow.
    relatives = _WORDS_FOR_RELATIVES.intersection(ours.additions)
    if relatives and relatives.difference(*(normalized_words(form.plain) for form in forms)):
        yield make_evidence(-10, "relative")

    titles = {title for form in forms for title in form.titles}
    if ours.titles & titles:
        yield make_evidence(6, "same-title")
    elif ours.titles and titles and not forms[0].surname:
        yield make_evidence(-6, "other-title")

    additions = {addition for form in forms for addition in form.additions}
    additions.update(normalized_words(record.description))
    if not additions.isdisjoint(ours.additions):
        yield make_evidence(4, "same-addition")


def _is_common(person: PersonName) -> bool:
    has_common_surname = _COMMON_SURNAMES.issuperset(map(normalize_spelling, person.surname))
    return has_common_surname and FORENAMES.issuperset(person.forenames)


def _is_enough_to_link(
    similarity: NameSimilarity, ours: PersonName, evidence: list[Evidence], has_vague_date: bool
) -> bool:
    """True if the evidence, all of which is in the record's favour, rules out namesakes."""
    date_points = [points for points, reason in evidence if reason.code in LIFE_DATE_CODES]
    both_dates_agree = len(date_points) == 2
    if not ours.surname:
        addition_codes = ("same-numeral", "same-title", "same-addition")
        return both_dates_agree and any(reason.code in addition_codes for _, reason in evidence)
    if both_dates_agree:
        return True
    if date_points == [_SAME_DAY_POINTS] and similarity > NameSimilarity.INITIALS:
        return True
    if not date_points or not ours.forenames or has_vague_date:
        return False
    return similarity == NameSimilarity.SAME and not _is_common(ours)


def weigh_person(search_name: SearchName, record: GndRecord) -> list[Evidence]:
    """Return the evidence for and against the record. It is empty if the names are not alike."""
    similarity, ours, matched_name = find_closest_names(search_name, record)
    if not similarity:
        return []
    if similarity == NameSimilarity.SAME:
        code = name_code(matched_name, record)
    else:
        code = _SIMILARITY_CODES.get(similarity, "similar-name")
    variant_penalty = 0 if matched_name == record.name else 2
    evidence = [make_evidence(similarity - variant_penalty, code, matched_name)]
    birth, death = search_name.begin or ours.birth, search_name.end or ours.death
    if record.kind == "Person":
        evidence += _weigh_dates(search_name, record, birth, death)
    evidence += _weigh_additions(ours, record, matched_name)
    if all(reason.supports for _, reason in evidence):
        years = map(read_year, (birth, death, record.begin, record.end))
        has_vague_date = any(year and year.vague for year in years)
        if not _is_enough_to_link(similarity, ours, evidence, has_vague_date):
            a_date_agrees = any(reason.code in LIFE_DATE_CODES for _, reason in evidence)
            evidence.append(make_evidence(0, "few-dates" if a_date_agrees else "name-alone"))
    return evidence
