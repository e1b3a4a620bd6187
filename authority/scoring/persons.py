"""Evidence that a GND record is a certain person or family."""

from collections.abc import Iterator
from enum import IntEnum
from itertools import chain

from rapidfuzz.distance import Indel

from faszikel.authority.headings import Heading
from faszikel.authority.reasons import Evidence, evidence
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.names.persons import PersonName, read_person
from faszikel.ontology.names.spelling import forename_spelling, spelling
from faszikel.ontology.names.words import word_set, words
from faszikel.ontology.names.years import Year, read_year

# The GND has so many of each that a dump of part of it says nothing about how many namesakes there are.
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


class Likeness(IntEnum):
    """Each is worth its value in points."""

    NONE = 0
    FAINT = 22
    SIMILAR = 32
    INITIALS = 42
    MORE_FORENAMES = 48
    SPELLING = 55
    SAME = 60


_CODES = {
    Likeness.INITIALS: "initials",
    Likeness.MORE_FORENAMES: "more-forenames",
    Likeness.SPELLING: "spelling",
}


def _forenames(these: tuple[str, ...], those: tuple[str, ...]) -> Likeness:
    if not these or not those:
        return Likeness.FAINT if these or those else Likeness.SAME
    spelt_out = any(len(name) > 1 for name in these)
    if these == those:
        return Likeness.SAME if spelt_out else Likeness.INITIALS
    fewer, more = sorted(
        ([n if len(n) == 1 else forename_spelling(n) for n in ns] for ns in (these, those)), key=len
    )
    if fewer == more:
        return Likeness.SPELLING
    few, many = sorted((these, those), key=len)
    left, whole = list(zip(many, more, strict=True)), False
    for written, spelt in zip(few, fewer, strict=True):
        same = next((other for other in left if other[1] == spelt), None)
        short = next((other for other in left if written == other[0][0] or other[0] == written[0]), None)
        if not (match := same or short):
            alike = any(Indel.normalized_similarity(a, b) >= 0.8 for a in fewer for b in more if len(a) > 1)
            if alike:
                return Likeness.SIMILAR
            return Likeness.FAINT if these[0][0] == those[0][0] else Likeness.NONE
        left.remove(match)
        whole |= bool(same) and len(spelt) > 1
    return Likeness.MORE_FORENAMES if whole else Likeness.INITIALS


def _surnames(this: PersonName, that: PersonName) -> Likeness:
    if this.surname == that.surname:
        return Likeness.SAME
    if not this.surname or not that.surname:
        # "Georg von Sachsen" and "Georg, Sachsen, Herzog"
        territory = {spelling(word) for word in (that if this.surname else this).additions}
        if territory.intersection(map(spelling, this.surname or that.surname)):
            return Likeness.SPELLING
        if this.titles & that.titles:
            return Likeness.SIMILAR
        return Likeness.FAINT if this.titles and that.titles else Likeness.NONE
    these, those = ([spelling(word) for word in person.surname] for person in (this, that))
    if "".join(these) == "".join(those):
        return Likeness.SPELLING
    alike = any(Indel.normalized_similarity(one, other) >= 0.75 for one in these for other in those)
    return Likeness.SIMILAR if alike else Likeness.NONE


def _likeness(this: PersonName, that: PersonName) -> Likeness:
    if max(map(len, this.core), default=0) < 2 or not that.core:
        return Likeness.NONE
    if len(this.core) == 1 and not that.surname and this.core == that.forenames:
        return Likeness.SIMILAR if this.surname else Likeness.SAME
    if not this.surname and this.forenames == that.surname != ():
        return Likeness.FAINT
    # Where the surname begins is a guess in "Sebastian Eber von Eberstein".
    if this.surname != that.surname and this.core == that.core:
        return Likeness.SAME if this.surname and that.surname else Likeness.SPELLING
    if "," not in this.plain and this.surname and this.core == (*that.surname, *that.forenames) != that.core:
        return Likeness.SPELLING
    surnames = _surnames(this, that)
    likeness = surnames and min(surnames, _forenames(this.forenames, that.forenames))
    fewer, more = sorted(
        ({spelling(w) for w in person.core if len(w) > 1} for person in (this, that)), key=len
    )
    return max(likeness, Likeness.SIMILAR) if len(fewer) > 1 and fewer <= more else likeness


def _closest(heading: Heading, record: GndRecord) -> tuple[Likeness, PersonName, str]:
    ours = [read_person(name) for name in heading.names]
    preferred = read_person(record.name)
    best = Likeness.NONE, ours[0], record.name
    for name in (record.name, *record.variants):
        that = read_person(name)
        for this in ours:
            likeness = _likeness(this, that)
            # "Huber, H." among the variants of Heinrich Huber does not make him Hans.
            if (
                likeness == Likeness.INITIALS
                and not _forenames(this.forenames, preferred.forenames) >= likeness
            ):
                likeness = Likeness.FAINT
            if likeness > best[0]:
                best = likeness, this, name
        if best[0] == Likeness.SAME:
            break
    return best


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


def _lifetime(birth: Year | None, death: Year | None, active: Year | None = None) -> tuple[int, int] | None:
    """The widest span in which the person can have lived."""
    if known := birth or death or active:
        first = birth.number - 10 * birth.vague if birth else known.number - _LONGEST_LIFE
        return first, death.number + 10 * death.vague if death else known.number + _LONGEST_LIFE
    return None


def _times(heading: Heading, record: GndRecord, begin: str, end: str) -> Iterator[Evidence]:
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


def _suffices(likeness: Likeness, this: PersonName, said: list[Evidence], vague: bool) -> bool:
    dates = [points for points, reason in said if reason.code in ("same-birth", "same-death")]
    if not this.surname:
        marks = sum(reason.code in ("same-numeral", "same-title", "same-addition") for _, reason in said)
        return len(dates) == 2 and marks > 0
    if len(dates) == 2 or (dates == [24] and likeness > Likeness.INITIALS):
        return True
    rare = bool(this.forenames) and not _COMMON_SURNAMES.issuperset(map(spelling, this.surname))
    return bool(dates) and likeness == Likeness.SAME and rare and not vague


def person_evidence(heading: Heading, record: GndRecord) -> list[Evidence]:
    likeness, this, matched = _closest(heading, record)
    if not likeness:
        return []
    code = _CODES.get(likeness, "similar-name")
    if likeness == Likeness.SAME:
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
