"""Finds the persons for whom a unit gives life dates, and tells one person's dates from another's."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from faszikel.shapes.access.days import NO_PERIOD, last_day
from faszikel.shapes.access.persons.unit_persons import PersonDates
from faszikel.shapes.access.policy import PersonFields

BIRTH, DEATH = "birthDate", "deathDate"

_DAY = r"(?:\d\d?\.\s?\d\d?\.\s?\d+|\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d+|\d\d?\.\s?[A-ZÄ][a-zä]{2,8}\.?\s\d+)"
_DATE = rf"(?:{_DAY}|(?:[A-Z][a-zä]{{2,8}}\.?\s)?\d{{4}}(?!\d))"
_ANY_NUMBER = r"\d[\w.?]*"  # after a word for birth or death, this is a date that cannot be read
_BORN = r"(?:\b(?i:geb(?:oren|urtsdatum|urtsjahr|urtstag|\.-datum)?|jg|jahrgang)\b\.?|\*)"
_DIED = r"(?:\b(?i:gest(?:orben)?|verst(?:orben)?|gef(?:allen)?|sterbedatum|todestag)\b\.?|[†✝]|(?<![\w)] )(?<!\w)\+)"
_PLACE = r"(?:in|zu)\s[^\s\d,;()]+(?:\s(?:a\.|i\.|am|an\sder)\s?[^\s\d,;()]+)?(?:\s\([^()\d]*\))?"
_BEFORE_DATE = rf":?\s*(?:{_PLACE},?\s)?(?:(?:am|im|um|ca\.|etwa|wohl|vor|nach|Jahre?)\s*)*\[?"
_DASH = r"\s*(?:[-–—]|bis)\s*"
_NUMBER_END = r"(?!\d)"
_BETWEEN_PERSONS = r"\s*(?:[;|\n]|\s(?:und|u\.)\s)\s*"
_BETWEEN_DATES = rf"{_BETWEEN_PERSONS}|(?<=\d{{4}})(?:\s*[,/]\s*|\s+)(?=\d\d?\.|\d{{4}})"
_PLAIN_NAME = r"[^\W\d][\w'-]*,(?:\s(?:[A-ZÄÖÜ][\w.-]*|von|v\.|zu))+"

_DIGIT = re.compile(r"\d")
_SIGN_OF_LIFE_DATE = re.compile(r"ge[bsf]|verst|sterbed|todest|jg|jahrg|[*†✝+]|[(,]\s?\d")


class _Patterns(NamedTuple):
    life_date: re.Pattern[str]
    any_date: re.Pattern[str]
    birth_to_death: re.Pattern[str]  # what may stand between the dates of one person
    sole_name: re.Pattern[str]
    ends_with_name: re.Pattern[str]
    between_persons: re.Pattern[str]
    between_dates: re.Pattern[str]


@cache
def _patterns() -> _Patterns:
    stated = rf"{_DATE}|{_ANY_NUMBER}"
    life_date = (
        rf"{_BORN}{_BEFORE_DATE}(?P<birth>{stated})(?:{_DASH}(?P<until>{_DATE}))?"
        rf"|{_DIED}{_BEFORE_DATE}(?P<death>{stated})"
        rf"|(?<![\d./-])(?P<first>{_DAY}|\d{{4}}){_NUMBER_END}(?:(?P<dash>{_DASH})(?P<last>{_DATE})?)?"
    )
    return _Patterns(
        re.compile(life_date),
        re.compile(_DATE),
        re.compile(rf"\]?(?:,?\s+{_PLACE}|\s+[^\s\d,;()]+(?=,))?[ ,/–-]*"),
        re.compile(rf"{_PLAIN_NAME}[\s,;(]*"),
        re.compile(rf"{_PLAIN_NAME}\s?[,(]\s?$"),
        re.compile(_BETWEEN_PERSONS),
        re.compile(_BETWEEN_DATES),
    )


def _has_digit(text: str) -> bool:
    return _DIGIT.search(text) is not None


def may_have_life_date(text: str) -> bool:
    """False only if a title or another text has no life date. This is quicker than finding them."""
    return _has_digit(text) and _SIGN_OF_LIFE_DATE.search(text.lower()) is not None


def _read_day(text: str) -> date | None:
    """Return the last day of the one date in a text, or None."""
    day = last_day(text)
    if not day and len(dates := _patterns().any_date.findall(text)) == 1:
        day = last_day(dates[0])
    return None if day == NO_PERIOD else day


def _read_person(field: str, text: str, birth: str, death: str) -> PersonDates:
    """Return the person with these dates. A word such as "unbekannt" is no date."""
    birth_day, death_day = _read_day(birth), _read_day(death)
    is_unreadable = not death_day and (_has_digit(death) or (_has_digit(birth) and not birth_day))
    return PersonDates(field, text, birth_day, death_day, is_unreadable)


def _split(pattern: re.Pattern[str], texts: Sequence[str]) -> list[str]:
    return [part for text in texts for part in pattern.split(text) if part]


def _may_be_one_life(birth: date | None, death: date | None) -> bool:
    return not (birth and death) or birth.year <= death.year


def read_subjects(values: Mapping[str, Sequence[str]], rule: PersonFields) -> list[PersonDates]:
    """Return the persons in the fields for birth and death.

    Dates are paired only if there are as many of each as there are names. Otherwise nobody knows who has died.
    """
    patterns = _patterns()
    births, deaths = (_split(patterns.between_dates, values.get(name, ())) for name in (BIRTH, DEATH))
    names = _split(patterns.between_persons, values.get(rule.subject, ()))
    if len(births) == len(deaths) >= len(names):
        pairs = zip(births, deaths, strict=True)
        persons = [
            _read_person(DEATH if _has_digit(d) else BIRTH, d if _has_digit(d) else b, b, d) for b, d in pairs
        ]
        if all(_may_be_one_life(person.birth, person.death) for person in persons):
            return persons
    return [
        *(_read_person(BIRTH, text, text, "") for text in births),
        *(_read_person(DEATH, text, "", text) for text in deaths),
    ]


class _DatedName(NamedTuple):
    """The dates of one person in a text."""

    before: str  # the words since the previous person's dates
    text: str
    birth: str = ""
    death: str = ""


def _is_life_date(match: re.Match[str], before: str, is_name_field: bool, begin: date | None) -> bool:
    """True if a date that has no word for birth or death is a person's. `begin` starts the unit's own dates."""
    is_year = match["first"].isdigit()
    is_set_off = before.rstrip().endswith((",", "("))
    if is_name_field:
        return is_set_off or not is_year
    if match["dash"]:
        return before.endswith("(") or bool(_patterns().ends_with_name.search(before))
    day = _read_day(match["first"])
    is_before_records = not (day and begin) or day.year < begin.year
    return is_before_records and bool(_patterns().ends_with_name.search(before))


def _find_dated_names(text: str, is_name_field: bool, begin: date | None) -> list[_DatedName]:
    """Return the life dates in a text, person by person. A death belongs only to the birth right before it."""
    found: list[_DatedName] = []
    position = 0
    for match in _patterns().life_date.finditer(text):
        before = text[position : match.start()]
        if match["first"] and not _is_life_date(match, before, is_name_field, begin):
            continue
        birth = match["birth"] or match["first"] or ""
        death = match["death"] or match["until"] or match["last"] or ""
        # In a title, "Geb. 3" is a building and "Jg. 12" a volume.
        if not is_name_field and len((birth + death).rstrip(".")) <= 2:
            continue
        position = match.end()
        awaits_death = found and not found[-1].death and _patterns().birth_to_death.fullmatch(before)
        if awaits_death and not birth:
            found[-1] = found[-1]._replace(text=found[-1].text + before + match[0], death=death)
        else:
            found.append(_DatedName(before, match[0], birth, death))
    return found


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W\d]+", text))


def _is_subject(dated: _DatedName, is_first: bool, subject_name: str, subject: PersonDates | None) -> bool:
    """True if the dates are those of the person whom the unit is about, and whom its fields for life dates describe."""
    birth = _read_day(dated.birth)
    if subject and subject.birth and birth:
        if birth == subject.birth and not dated.birth.isdigit():
            return True
        if birth.year != subject.birth.year or not dated.birth.isdigit():
            return False
    if subject and not _may_be_one_life(birth, subject.death):
        return False
    if not _patterns().sole_name.fullmatch(dated.before.lstrip(" ,;)\n")):
        return False
    return _words(dated.before) <= _words(subject_name) if subject_name else is_first


def _read_parties(values: Mapping[str, Sequence[str]], name: str, birth_field: str) -> Iterator[PersonDates]:
    """Yield the persons in a field such as the victim's. Each counts, even without a date."""
    names = _split(_patterns().between_persons, values.get(name, ()))
    births = _split(_patterns().between_dates, values.get(birth_field, ()))
    for text, birth in zip_longest(names, births, fillvalue=""):
        dated = _find_dated_names(text, is_name_field=True, begin=None)
        yield from (_read_person(name, text, one.birth, one.death) for one in dated)
        has_died = len(names) == len(births) == len(dated) == 1 and dated[0].death
        if _has_digit(birth) and not has_died:
            yield _read_person(birth_field, birth, birth, "")
        elif text and not dated:
            yield PersonDates(name, text)


def read_others(
    values: Mapping[str, Sequence[str]],
    rule: PersonFields,
    subjects: Sequence[PersonDates],
    begin: date | None,
) -> Iterator[PersonDates]:
    """Yield the persons in the fields for parties, names and texts. `begin` starts the unit's own dates."""
    for name, birth_field in rule.parties.items():
        yield from _read_parties(values, name, birth_field)
    subject = subjects[0] if len(subjects) == 1 else None
    subject_names = _split(_patterns().between_persons, values.get(rule.subject, ()))
    has_one_subject = len(subjects) <= 1 and len(subject_names) <= 1
    for name in filter(values.__contains__, (rule.subject, *rule.names, *rule.texts)):
        may_be_subject = has_one_subject
        for text in values[name]:
            for number, dated in enumerate(_find_dated_names(text, name not in rule.texts, begin)):
                person = _read_person(name, dated.text, dated.birth, dated.death)
                is_first = number == 0 and name not in rule.names
                if may_be_subject and _is_subject(dated, is_first, "".join(subject_names), subject):
                    may_be_subject = False  # the same day of birth again is a twin's
                    if subject and subject.death and not person.death:
                        continue
                    person = person._replace(is_subject=True)
                yield person
