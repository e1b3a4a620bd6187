"""Finds the years in which the persons that a text names were born and died."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from faszikel.shapes.access.personal.file_kinds import read_kind_word
from faszikel.shapes.access.personal.names import NameInText, find_names

_LONGEST_LIFE = 110
SHORTEST_LIFE = 25  # a shorter span after "Ida Muster" is taken for years in office
_LONGEST_GAP = 40  # characters between a name and its dates, as for an occupation

_DAY_AND_MONTH = r"\d\d?\. ?(?:\d\d?\.|[A-Z][a-zä]{2,8}\.?) ?"
_YEAR = r"(?:1[0-9]|20)\d\d(?!\d)"
_DATE = rf"(?:(?:{_DAY_AND_MONTH}|\d\d?/(?:\d\d?/)?|[A-Z][a-zä]{{2,8}}\.? )?{_YEAR}|\d\d?\.\d\d?\.\d\d(?!\d))"
_BEFORE_DATE = r"[:.]? ?(?:in [^\d,;()]{2,30} )?(?:am |im |um |ca\. ?)?"
_BORN = r"\b(?i:geb|geboren|geb\.-?datum|geburts(?:datum|jahr)|born)"
_BORN_IF_NAMED = r"\b(?:Jg|Jgg|Jahrg|Jahrgang)|(?<![\d*])\*"  # also said of journals, and used in measures
_DIED = r"\b(?i:gest|gestorben|verst|verstorben|sterbedatum|todesdatum|died)|[†✝]|(?<=[ (])\+"
_SHORT_YEAR = r"(?<=Jg\. )\d\d\b"
_BIRTH = re.compile(
    rf"(?:{_BORN}|(?P<needs_name>{_BORN_IF_NAMED})){_BEFORE_DATE}(?P<date>{_DATE}|{_SHORT_YEAR})"
)
_DEATH = re.compile(rf"(?:{_DIED}){_BEFORE_DATE}(?P<date>{_DATE})")
_DASH = r" ?(?:[-–—]|bis) ?"
_DEATH_AFTER_DASH = re.compile(rf"{_DASH}(?P<date>{_DATE})")
_BARE_DATES = re.compile(
    rf"[(\[,] ?(?P<birth>{_DATE})"
    rf"(?:(?P<month_and_day>[-.]\d\d[-.]\d\d(?![\d.]\d))|(?P<dash>{_DASH})(?P<death>{_DATE})?)?"
)
_LAST_NUMBER = re.compile(r"\d+$")
_BIRTH_NAME = re.compile(r"\bgeb(?:\.|orene) \w+")
# What may stand between a name and dates without a sign: further forenames, and one addition after a comma.
_AFTER_NAME = re.compile(r"(?: (?:[A-ZÄÖÜ][\w.-]*|von|van|de|zu))*(?:, [^\d,;:()]*)?[ ,]*")


class LifeYears(NamedTuple):
    """One person's years, of which at least one is known."""

    birth: int | None = None
    death: int | None = None


class YearSpan(NamedTuple):
    """The first and the last year of a unit's dates."""

    first: int
    last: int


def _year_of(written: str, dates: YearSpan | None) -> int:
    """Return the year of a date. Two digits mean the last such year up to the end of the unit's dates."""
    year = int(_LAST_NUMBER.findall(written)[0])
    if year >= 100:
        return year
    return dates.last - (dates.last - year) % 100 if dates else 1900 + year


def _names_before(text: str, position: int) -> list[NameInText]:
    return [name for name in find_names(text) if 0 <= position - name.end <= _LONGEST_GAP]


def _find_marked_years(text: str, dates: YearSpan | None) -> Iterator[LifeYears]:
    """Yield the years that follow a word or sign for birth or death. A death belongs to the birth before it."""
    births = list(_BIRTH.finditer(text))
    starts = [*(birth.start() for birth in births), len(text)]
    for lone_death in _DEATH.finditer(text, 0, starts[0]):
        if _names_before(text, lone_death.start()):
            yield LifeYears(death=_year_of(lone_death["date"], dates))
    for birth, next_start in zip(births, starts[1:], strict=True):
        year = _year_of(birth["date"], dates)
        is_year_of_volume = birth[0].startswith("J") and dates is not None and year >= dates.first
        is_whole_day = birth["date"].count(".") == 2
        if (
            birth["needs_name"]
            and not is_whole_day
            and (is_year_of_volume or not _names_before(text, birth.start()))
        ):
            continue
        limit = min(next_start, birth.end() + 2 * _LONGEST_GAP)
        death = _DEATH_AFTER_DASH.match(text, birth.end()) or _DEATH.search(text, birth.end(), limit)
        death_year = _year_of(death["date"], dates) if death else 0
        yield LifeYears(year, death_year if death_year >= year else None)


def _is_subject(day: re.Match[str], name: NameInText) -> bool:
    """False if the day after a name may date a letter or an event, as in "Brief an Ida Muster, 3.4.1988"."""
    line_before = day.string[: name.start].rpartition("\n")[2]
    words = re.findall(r"[^\W\d_]+", line_before.rpartition(";")[2])
    return not words or any(map(read_kind_word, words)) or (name.is_inverted and name.is_certain)


def _read_bare_dates(match: re.Match[str], name: NameInText, dates: YearSpan | None) -> LifeYears | None:
    """Read dates that follow a name without a sign. Return None if they may be the file's own, or an office's."""
    birth = _year_of(match["birth"], dates)
    is_before_file = dates is not None and birth < dates.first
    if match["death"]:
        death = _year_of(match["death"], dates)
        is_within_file = dates is not None and not is_before_file and death <= dates.last
        is_whole_life = SHORTEST_LIFE <= death - birth <= _LONGEST_LIFE
        is_short_life = name.is_inverted and name.is_certain and 0 <= death - birth < SHORTEST_LIFE
        if is_whole_life or (is_short_life and not is_within_file):
            return LifeYears(birth, None if is_within_file else death)
        return None
    is_whole_day = bool(match["month_and_day"]) or match["birth"].count(".") == 2
    may_be_birthday = is_whole_day and (is_before_file or (name.is_inverted and dates is None))
    if match["dash"] or (may_be_birthday and _is_subject(match, name)):
        return LifeYears(birth)
    return None


def _follows_other_noun(text: str, name: NameInText) -> bool:
    """True for "Partnerschaft Musterau, Bellac", but not for "Personalakte Muster, Quirinde"."""
    words = text[: name.start].rpartition("\n")[2].split()
    return bool(words) and words[-1].istitle() and words[-1].isalpha() and not read_kind_word(words[-1])


def _find_bare_years(text: str, dates: YearSpan | None) -> Iterator[LifeYears]:
    """Yield the years that directly follow a name, as in "Muster, Ida (1931-2004)"."""
    for match in _BARE_DATES.finditer(text):
        for name in _names_before(text, match.start()):
            if not name.is_certain and _follows_other_noun(text, name):
                continue
            gap = _BIRTH_NAME.sub("", text[name.end : match.start()])
            if _AFTER_NAME.fullmatch(gap) and (years := _read_bare_dates(match, name, dates)):
                yield years
                break


def find_life_years(text: str, dates: YearSpan | None) -> list[LifeYears]:
    """Return the years of each person whose birth or death the text states. `dates` are those of its unit."""
    return [*_find_marked_years(text, dates), *_find_bare_years(text, dates)]
