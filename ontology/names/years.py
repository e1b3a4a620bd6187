"""Reads dates of birth and death, as they are written in names and in the GND."""

import re
from typing import NamedTuple

_ABOUT = r"(?:ca\.?|c\.|um|vor|nach|etwa|circa)"
_MONTH = r"(?:Jan|Feb|Mär|Apr|Mai|Jun|Jul|Aug|Sep|Okt|Nov|Dez)[a-z]*\.?"
_DATE = (
    rf"(?:{_ABOUT}\s*)?(?:\d{{4}}-\d\d-\d\d|(?:[\dX]{{1,2}}\.\s?(?:[\dX]{{1,2}}\.|{_MONTH})\s?)?\d{{3,4}})(?!\d)"
    r"(?:(?: oder |/)\d{1,4})?"
)
_BORN = r"(?:\b(?:geb\.|geboren(?: am)?|b\.|born)|\*)"
_DIED = r"(?:\b(?:gest\.|gestorben(?: am)?|d\.|died)|[†+✝])"
_PERIOD_OF_ACTIVITY = re.compile(
    r"\b(?:fl\.|active|tätig|erw\.|erwähnt|belegt|reg\.|regierte|Amtszeit|Wirkungs\w+:?)\s*[\d\s–-]+"
)
_LIFE_DATE_FORMS = [
    re.compile(form)
    for form in (
        rf"geb\. und gest\. (?P<birth>(?P<death>{_DATE}))",
        rf"{_BORN}\s*(?P<birth>{_DATE})(?:[^()\d]{{0,40}}?(?:{_DIED}|[-–—])\s*(?P<death>{_DATE}))?",
        rf"(?P<birth>{_DATE})\s*(?:[-–—‒−]|bis)\s*(?:{_DIED}\s*)?(?P<death>{_DATE})?",
        rf"(?:{_DIED}|(?<![\w])[-–—])\s*(?P<death>{_DATE})(?P<birth>)",
    )
]
_EMPTY_BRACKETS = re.compile(r"[(<][\s,;.-]*[)>]")
_YEAR = re.compile(r"(?<![\dX])(-?)(\d{3,4})(?![\dX])")
_ISO_DAY = re.compile(r"\d{4}-(\d\d)-(\d\d)")
_GERMAN_DAY = re.compile(r"(\d\d?)\.\s?(\d\d?)\.")
_VAGUE = re.compile(rf"{_ABOUT}|oder|/|\?")


class LifeYear(NamedTuple):
    """A year of birth or death."""

    number: int  # negative before Christ
    day: tuple[int, int] | None = None  # month and day
    vague: bool = False  # as in "um 1900" or "1900 oder 1901"


def read_year(text: str) -> LifeYear | None:
    """Read a date of birth or death. Return None for a century, and for any other text that names no year."""
    match = _YEAR.search(text)
    if not match or "Jh" in text:
        return None
    year = int(match[2])
    is_before_christ = text.startswith("-") or "v.Chr" in text.replace(" ", "")
    return LifeYear(-year if is_before_christ else year, _read_month_and_day(text), bool(_VAGUE.search(text)))


def _read_month_and_day(text: str) -> tuple[int, int] | None:
    """Return the month and the day, or None if either is missing or zero."""
    if match := _ISO_DAY.search(text):
        month, day = int(match[1]), int(match[2])
    elif match := _GERMAN_DAY.search(text):
        month, day = int(match[2]), int(match[1])
    else:
        return None
    return (month, day) if month and day else None


def split_life_dates(text: str) -> tuple[str, str, str]:
    """Return the name without its dates, then the dates of birth and of death as they are written.

    Years of office or of activity are removed from the name, but are not returned.
    """
    if not any(map(str.isdigit, text)):
        return text, "", ""
    name = _PERIOD_OF_ACTIVITY.sub("", text)
    birth = death = ""
    for form in _LIFE_DATE_FORMS:
        if match := form.search(name):
            birth, death = match["birth"] or "", match["death"] or ""
            name = name[: match.start()] + name[match.end() :]
            break
    name = " ".join(_EMPTY_BRACKETS.sub("", name).split())
    return name.replace(" ,", ",").strip(" ,;"), birth, death
