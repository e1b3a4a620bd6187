"""Life dates, as names and the GND write them."""

import re
from typing import NamedTuple

_ABOUT = r"(?:ca\.?|c\.|um|vor|nach|etwa|circa)"
_MONTH = r"(?:Jan|Feb|Mär|Apr|Mai|Jun|Jul|Aug|Sep|Okt|Nov|Dez)[a-z]*\.?"
_POINT = (
    rf"(?:{_ABOUT}\s*)?(?:\d{{4}}-\d\d-\d\d|(?:[\dX]{{1,2}}\.\s?(?:[\dX]{{1,2}}\.|{_MONTH})\s?)?\d{{3,4}})(?!\d)"
    r"(?:(?: oder |/)\d{1,4})?"
)
_BORN, _DIED = (
    r"(?:\b(?:geb\.|geboren(?: am)?|b\.|born)|\*)",
    r"(?:\b(?:gest\.|gestorben(?: am)?|d\.|died)|[†+✝])",
)
_ACTIVE = re.compile(
    r"\b(?:fl\.|active|tätig|erw\.|erwähnt|belegt|reg\.|regierte|Amtszeit|Wirkungs\w+:?)\s*[\d\s–-]+"
)
_FORMS = [
    re.compile(form)
    for form in (
        rf"geb\. und gest\. (?P<birth>(?P<death>{_POINT}))",
        rf"{_BORN}\s*(?P<birth>{_POINT})(?:[^()\d]{{0,40}}?(?:{_DIED}|[-–—])\s*(?P<death>{_POINT}))?",
        rf"(?P<birth>{_POINT})\s*(?:[-–—‒−]|bis)\s*(?:{_DIED}\s*)?(?P<death>{_POINT})?",
        rf"(?:{_DIED}|(?<![\w])[-–—])\s*(?P<death>{_POINT})(?P<birth>)",
    )
]
_EMPTIED = re.compile(r"[(<][\s,;.-]*[)>]")
_YEAR = re.compile(r"(?<![\dX])(-?)(\d{3,4})(?![\dX])")
_ISO_DAY = re.compile(r"\d{4}-(\d\d)-(\d\d)")
_GERMAN_DAY = re.compile(r"(\d\d?)\.\s?(\d\d?)\.")
_VAGUE = re.compile(rf"{_ABOUT}|oder|/|\?")


class LifeYear(NamedTuple):
    number: int
    day: tuple[int, int] | None = None  # month and day
    vague: bool = False


def read_year(text: str) -> LifeYear | None:
    """None for a century, and for anything else that names no year."""
    found = _YEAR.search(text)
    if not found or "Jh" in text:
        return None
    number = int(found[2]) * (-1 if text.startswith("-") or "v.Chr" in text.replace(" ", "") else 1)
    day = None
    if iso := _ISO_DAY.search(text):
        day = int(iso[1]), int(iso[2])
    elif german := _GERMAN_DAY.search(text):
        day = int(german[2]), int(german[1])
    return LifeYear(number, day if day and all(day) else None, bool(_VAGUE.search(text)))


def split_life_dates(text: str) -> tuple[str, str, str]:
    """The name without its dates, then birth and death as written. Years of office are neither."""
    if not any(map(str.isdigit, text)):
        return text, "", ""
    text, birth, death = _ACTIVE.sub("", text), "", ""
    for form in _FORMS:
        if found := form.search(text):
            birth, death = found["birth"] or "", found["death"] or ""
            text = text[: found.start()] + text[found.end() :]
            break
    return " ".join(_EMPTIED.sub("", text).split()).replace(" ,", ",").strip(" ,;"), birth, death
