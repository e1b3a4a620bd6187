"""Evidence that a GND record is a certain person or family."""

from collections.abc import Iterator
from itertools import chain

from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.scoring.person_names import NameSimilarity, closest
from faszikel.authority.scoring.reasons import Evidence, evidence
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.names.persons import FORENAMES, PersonName, read_person
from faszikel.ontology.names.spelling import spelling
from faszikel.ontology.names.words import word_set, words
from faszikel.ontology.names.years import LifeYear, read_year

# With a common forename, each is borne by many more people than the GND, or a dump of part of it, shows.
_COMMON_SURNAMES = frozenset(
    map(
        spelling,
        words(
            """Müller Schmidt Schneider Fischer Weber Meyer Wagner Becker Schulz Schulze Hoffmann Schäfer Koch
            Bauer Richter Klein Wolf Schröder Neumann Schwarz Zimmermann Braun Krüger Hartmann Lange Lang Schmitz
            Werner Krause Lehmann Huber Gruber Keller Mair Berger Steiner Moser Fuchs König Walter Herrmann Köhler
            Smith Johnson Williams Brown Jones Miller Martin Wang Li Zhang Chen Liu Kim Lee"""
        ),
    )
)
_RELATIVES = word_set("Witwe Wwe Ehefrau Gattin Erben Nachkommen Kinder Eltern widow wife heirs")
_LONGEST_LIFE = 110


_CODES = {
    NameSimilarity.INITIALS: "initials",
    NameSimilarity.MORE_FORENAMES: "more-forenames",
    NameSimilarity.SPELLING: "spelling",
}


def _date(which: str, ours: str, theirs: str) -> Iterator[Evidence]:
    this, that = read_year(ours), read_year(theirs)
    if not this or not that:
        return
    apart = abs(this.number - that.number)
    if apart == 0 and this.day and that.day:
        same = this.day == that.day
        yield evidence(24, f"same-{which}", theirs) if same else evidence(2, f"other-{which}", ours, theirs)
    elif apart == 0:
        yield evidence(17, f"same-{which}", that.number)
    else:
        near = apart <= (10 if this.vague or that.vague else 1)
        yield evidence(5 if near else -22, f"other-{which}", ours, theirs)


def _lifetime(
    birth: LifeYear | None, death: LifeYear | None, active: LifeYear | None = None
) -> tuple[int, int] | None:
    """The widest span in which the person can have lived."""
    if known := birth or death or active:
        first = birth.number - 10 * birth.vague if birth else known.number - _LONGEST_LIFE
        return first, death.number + 10 * death.vague if death else known.number + _LONGEST_LIFE
    return None


def _times(heading: SearchName, record: GndRecord, begin: str, end: str) -> Iterator[Evidence]:
    dates = [*_date("birth", begin, record.begin), *_date("death", end, record.end)]
    yield from dates
    theirs = _lifetime(read_year(record.begin), read_year(record.end), read_year(record.active))
    ours, use = _lifetime(read_year(begin), read_year(end)), heading.use
    if theirs and ours and not dates and (ours[0] > theirs[1] or ours[1] < theirs[0]):
        yield evidence(-30, "other-lifetime", record.dates)
    elif theirs and use.first_end:
        if use.first_end < theirs[0]:
            yield evidence(-30, "born-later", record.begin or f"≥ {theirs[0]}", use.first_end)
        elif use.first <= theirs[1] + 5:
            yield evidence(6, "contemporary", use.years)


def _distinctions(this: PersonName, record: GndRecord, matched: str) -> Iterator[Evidence]:
    if not (this.numeral or this.titles or this.additions):
        return
    forms = [read_person(name) for name in (matched, record.name, *record.variants)]
    numerals = {form.numeral for form in forms if form.numeral and _is_ordinal(form) == _is_ordinal(this)}
    if this.numeral and numerals:
        yield evidence(6, "same-numeral") if this.numeral in numerals else evidence(-20, "other-numeral")
    titles = frozenset().union(*(form.titles for form in forms))
    # "Escher, Alfred (1819-1882), Witwe" is not he.
    if _RELATIVES.intersection(this.additions).difference(*(words(form.plain) for form in forms)):
        yield evidence(-10, "relative")
    if this.titles & titles:
        yield evidence(6, "same-title")
    elif this.titles and titles and not forms[0].surname:
        yield evidence(-6, "other-title")
    if set(chain(*(form.additions for form in forms), words(record.description))).intersection(
        this.additions
    ):
        yield evidence(4, "same-addition")


def _is_ordinal(person: PersonName) -> bool:
    return person.numeral not in ("elder", "younger")


def _suffices(likeness: NameSimilarity, this: PersonName, said: list[Evidence], vague: bool) -> bool:
    dates = [points for points, reason in said if reason.code in ("same-birth", "same-death")]
    if not this.surname:
        marks = sum(reason.code in ("same-numeral", "same-title", "same-addition") for _, reason in said)
        return len(dates) == 2 and marks > 0
    if len(dates) == 2 or (dates == [24] and likeness > NameSimilarity.INITIALS):
        return True
    common = _COMMON_SURNAMES.issuperset(map(spelling, this.surname)) and FORENAMES.issuperset(this.forenames)
    return bool(dates and this.forenames) and likeness == NameSimilarity.SAME and not common and not vague


def person_evidence(heading: SearchName, record: GndRecord) -> list[Evidence]:
    likeness, this, matched = closest(heading, record)
    if not likeness:
        return []
    code = _CODES.get(likeness, "similar-name")
    if likeness == NameSimilarity.SAME:
        code = "same-name" if matched == record.name else "variant-name"
    said = [evidence(likeness - 2 * (matched != record.name), code, matched)]
    begin, end = heading.begin or this.birth, heading.end or this.death
    if record.kind == "Person":
        said += _times(heading, record, begin, end)
    said += _distinctions(this, record, matched)
    vague = any(year and year.vague for year in map(read_year, (begin, end, record.begin, record.end)))
    if all(reason.supports for _, reason in said) and not _suffices(likeness, this, said, vague):
        dated = any(reason.code in ("same-birth", "same-death") for _, reason in said)
        said.append(evidence(0, "few-dates" if dated else "name-alone"))
    return said
