"""Finds the days and durations in a text about access. All patterns here are matched against lower-case text.

The long patterns are left for `re` to compile when they are first used, since most commands need none of them.
"""

import re
from datetime import date, timedelta
from typing import NamedTuple

from faszikel.ontology.dates import read_dates
from faszikel.shapes.access.days import LONG_AGO, last_day, plus_years
from faszikel.shapes.access.unit_access import RestrictionClause

_MONTH = (
    r"(?:j[aä]n|f[eé][bv]|m[aä]r|a[pv]r|ma[iy]|ju[nil]|a[uo][gû]|sep|o[ck]t|nov|d[eé][cz])[a-zéû]{0,9}\.?"
)
_DAY = (
    rf"(?<![\d/])(?:\d{{4}}[-./]\d\d[-./]\d\d|\d\d?\s?[./]\s?\d\d?\s?[./]\s?\d{{4}}"
    rf"|(?:\d\d?(?:\.\s*|\s+))?{_MONTH}\s+\d{{4}}"
    rf"|{_MONTH}\s+\d\d?,\s*\d{{4}}|\d\d?[./]\d{{4}}|\d{{4}})(?![\d/])"
)
# Words that may stand between "bis" and its day.
_FILLER = (
    r"[\s:=]*(?:(?:zum|zur|am|dem|ende|einschl\w*|inkl\w*|jahr\w*|des|im|the|end|of|le|au|en"
    r"|ca|etwa|mind(?:estens)?|voraussichtl\w*)\b[\s:.]*){0,3}"
)
# After words that close, whatever looks like a day counts as one, and of several the last.
_UNUSUAL_DAY = r"\d\d?-\d\d?-\d{4}|\d{4}-\d\d?-\d\d?|\d\d?\.\d\d?\.\d\d|\d{8}|\d{4}/(?:\d\d){1,2}"
_ANY_DAY = rf"(?:{_UNUSUAL_DAY})(?![\d/])|{_DAY}"
_DAYS = rf"(?:{_ANY_DAY})(?:\s*(?:[-–]|bzw\.|oder|or)\s*(?:{_ANY_DAY}))*"
_WORD_BEFORE_END = (
    r"\bbis|until|till|through|jusqu['’]\w+|\bfino al?|frist(?:en)?(?:ende|ablauf)?|endet|ends?"
    r"|gesperrt|sperre|sperrvermerk|sperrjahr|embargo"
)
_UNTIL = rf"(?:{_WORD_BEFORE_END}){_FILLER}({_DAY})"
_CLOSED_UNTIL = rf"(?:{_WORD_BEFORE_END}){_FILLER}({_DAYS})"
_FROM = rf"\b(?:ab|from|à partir d[eu]|nicht vor|not before|vor(?= 20[2-9])){_FILLER}({_DAY})"
_AFTER = rf"\b(?:nach|after){_FILLER}({_DAY})"
_FULL_DAY = re.compile(r"(?<![\d/])(?:\d{4}-\d\d-\d\d|\d\d?\.\s?\d\d?\.\s?\d{4})(?![\d/])")
_YEAR_TO_COME = re.compile(r"(?<![\d/§])(?:202[7-9]|20[3-9]\d|21\d\d)(?![\d/])")
_YEARS = re.compile(r"(?<![\d.,/])(\d{1,3})[\s-]*(?:jahre?n?\b|jährig|j\b\.?|years?\b|ans\b|anni\b)")
_COUNTED_FROM = rf"\s*(?:à compter d[eu]|ab|from|nach|after){_FILLER}({_DAY})"
_BASE = re.compile(r"(?P<death>tod|ableben|death|décès)|geburt|birth|naissance")
# The date of a law is not the end of a period.
_NUMBER_OF_DEED = r"(?:(?<=vertrag)|(?<=vertrags)|(?<=beschluss)|(?<=verfügung)|(?<=abs\. \d)) nr\.? ?[\d/]+"
_STATUTE = rf"(?:\bvom|\bv\.|\bstand:?|\bfassung|\bloi [\d-]+ du|\bact(?: of)?)\s+{_DAY}"
_DAY_ALONE = rf"(?:ca\. )?{_DAY}\.?"
_EXPLICIT_END = (
    r"(gesperrt|sperrfrist|sperrvermerk|schutzfrist|closed)"
    rf"(?:\W+(?:bis|until|endet)|(?<=frist)(?:ende)?){_FILLER}({_DAYS})"
)
# Years that are added to a period, or that run from an agreement, do not count from the dates of the records.
_ADDED_YEARS = r"verlänger|extended|weitere \d"
_AGREED_YEARS = (
    r"vertrag|schenkung|überg[ae]be|übern[ao][hm]m|abgabe|hinterlegung|deposit|donation"
    r"|(?:erschlie(?:ß|ss)ung|verzeichnung|prüfung) (?:im jahre? )?20\d\d"
)
_OWN_BASE = r"\s*(?:nach|ab|after|from) (?:\w+ )?(?:entsteh|akten|laufzeit|abschl|schlie|ende|creation)"
_COMING_END = (
    rf"(?:\b(?:(?P<opens>vor|ab|before|from|erst|frühestens|avant|öffnung|freigabe|frei|benutzbar)"
    r"|bis|nach|until|till|after|jusqu['’]\w+|fino al?)"
    rf"(?: ablauf)?{_FILLER}|^)(?P<day>{_DAY})(?![-.,]\d| ?(?:€|euro|dm|m\b|bl|s\.|seiten|stück))"
)
_UNITS = ("ein", "zwei", "drei", "vier", "fünf", "sechs", "sieben", "acht", "neun")
_TENS = ("zehn", "zwanzig", "dreissig", "vierzig", "fünfzig", "sechzig", "siebzig", "achtzig", "neunzig")
_ENGLISH_TENS = ("ten", "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety")
_ENGLISH_UNITS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_NUMBER_WORDS = {
    **{word: number for words in (_UNITS, _ENGLISH_UNITS) for number, word in enumerate(words, 1)},
    **{word: number * 10 for words in (_TENS, _ENGLISH_TENS) for number, word in enumerate(words, 1)},
    **{"dreißig": 30, "elf": 11, "zwölf": 12, "einhundert": 100, "hundert": 100, "one hundred": 100},
}
_NUMBER_WORD = "|".join(sorted(_NUMBER_WORDS, key=len, reverse=True))
_SPELLED_YEARS = rf"\b((?:(?:{_NUMBER_WORD})(?:und|-)?)+) ?(?=jahre|jährig|years)"
# In the order in which they are taken out of a text:
_TIME_PHRASES = (
    (
        rf"(?:\bbis (?:zu )?)?{_YEARS.pattern}\w*(?:{_COUNTED_FROM}"
        r"|\s*(?:nach|ab|after|from)(?: (?:de[mr]|the|date|of))* \w*(?:tod|ableben|geburt|death|birth)\w*)?"
    ),
    (rf"(?:\b(?:bis|until|till|jusqu['’]\w+|fino al?|ab|from|nach|after|before){_FILLER})?(?:{_DAYS})"),
)


class StatedPeriods(NamedTuple):
    """The ends and durations in one clause."""

    ends: tuple[date | None, ...]  # None for one that is no real day
    years: tuple[tuple[str, int], ...]  # each after "death", "birth" or "end" (of the dates)


def with_digits(text: str) -> str:
    """Return the text with "25 jahre" for "fünfundzwanzig jahre"."""
    if "jahre" not in text and "jährig" not in text and "years" not in text:
        return text
    return re.sub(
        _SPELLED_YEARS,
        lambda match: f"{sum(_NUMBER_WORDS[word] for word in re.findall(_NUMBER_WORD, match[1]))} ",
        text,
    )


def _day_before(text: str) -> date | None:
    begin = read_dates(text).begin
    return begin - timedelta(days=1) if begin else None


def _last_days(text: str) -> list[date | None]:
    return [last_day(day) for day in re.findall(_ANY_DAY, text)]


def _counted_from(words: str) -> str:
    """Return what a duration counts from, given the words that follow it: "death", "birth" or "end"."""
    base = _BASE.search(words[:60])
    if not base:
        return "end"
    return "death" if base["death"] else "birth"


def _end_of_added_years(clause: str, number: int) -> list[date | None]:
    """Return the end of years that run from the latest year in the clause, or None as the end if it has none."""
    years = [int(year) for year in re.findall(r"\b(?:19|20)\d\d\b", clause)]
    if not years:
        return [None]
    return [] if max(years) > LONG_AGO.year else [date(max(years) + number, 12, 31)]


def find_coming_end(text: str) -> date | None:
    """Return the last day to come that follows a word such as "bis", or that is the whole text."""
    ends = [
        _day_before(match["day"]) if match["opens"] else last_day(match["day"])
        for match in re.finditer(_COMING_END, text)
        if re.search(r"2[01]\d\d", match["day"]) and (match.start("day") or match[0] == text)
    ]
    return max((end for end in ends if end and end > LONG_AGO), default=None)


def find_periods(clause: str, restricts: bool, says_closed: bool) -> StatedPeriods:
    """Return a clause's ends and durations. If it `restricts`, days in unusual forms count too."""
    ends: list[date | None] = []
    years = []
    durations = list(_YEARS.finditer(clause))
    for duration, following in zip(durations, [*durations[1:], None], strict=False):
        number = int(duration[1])
        words_after = clause[duration.end() : following.start() if following else None]
        if start := re.match(_COUNTED_FROM, words_after):
            day = last_day(start[1])
            ends.append(plus_years(day, number) if day else None)
            continue
        base = _counted_from(words_after)
        has_own_base = base != "end" or re.match(_OWN_BASE, words_after)
        is_prolonged = re.search(_ADDED_YEARS, clause) and not re.search(r"\bauf \d|kann|können", clause)
        if not has_own_base and (is_prolonged or re.search(_AGREED_YEARS, clause)):
            ends += _end_of_added_years(clause, number)
        else:
            years.append((base, number))
    counts_from_a_day = bool(ends)
    until = _CLOSED_UNTIL if restricts else _UNTIL
    ends += [day for text in re.findall(until, clause) for day in _last_days(text)]
    if not counts_from_a_day:
        if ends or not says_closed or re.search(r"\b(?:vor|before) ", clause):
            ends += [_day_before(text) for text in re.findall(_FROM, clause)]  # "open from 2040"
            ends += [last_day(text) for text in re.findall(_AFTER, clause)]
        elif re.search(_FROM, clause):
            ends.append(None)  # "closed from 2020"
    return StatedPeriods(tuple(ends), tuple(years))


def find_loose_end(text: str, has_restriction: bool) -> date | None:
    """Return the end that no "bis" introduces: a day beside a restriction or on its own, or a year far ahead."""
    days = _FULL_DAY.findall(text) if has_restriction or _FULL_DAY.fullmatch(text.strip(" .")) else []
    ends = map(last_day, days or _YEAR_TO_COME.findall(text))
    return max(filter(None, ends), default=None)


def is_day(text: str) -> bool:
    """True if the text has the form of a day, a month or a year, and nothing else."""
    return bool(re.fullmatch(_DAY_ALONE, text))


def without_dates_of_laws(text: str) -> str:
    """Return the text without dates such as that in "Archivgesetz vom 12.02.2007"."""
    return re.sub(f"{_STATUTE}|{_NUMBER_OF_DEED}", "", text)


def replace_times(text: str, placeholder: str) -> str:
    """Return the text with the placeholder for each day and duration, and for the words that belong to it."""
    for pattern in _TIME_PHRASES:
        text = re.sub(pattern, f" {placeholder} ", text)
    return text


def explicit_ends(text: str) -> tuple[RestrictionClause, ...]:
    """Return the restrictions in a remark on anything at all. Only words such as "gesperrt bis 2040" count."""
    return tuple(
        RestrictionClause("sperr" in word, day, unclear=day is None)
        for word, days in re.findall(_EXPLICIT_END, text.lower())
        for day in _last_days(days)
    )
