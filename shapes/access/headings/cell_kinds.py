"""Sorts the cells of unknown columns by their form: a tick, a year, a code and so on."""

import re
from datetime import date
from enum import Enum, auto
from functools import lru_cache

from faszikel.loaders.tables.ticks import NOT_NEEDED, is_no, is_yes
from faszikel.shapes.access.days import last_day
from faszikel.shapes.access.headings.unknown_headings import (
    RELEASE,
    RESTRICTION,
    USE,
    HeadingMeaning,
    read_meaning,
)
from faszikel.shapes.access.wording.markings import is_marking


class Cell(Enum):
    """The form of a cell's text."""

    EMPTY = auto()
    YES = auto()
    NO = auto()
    OPEN_WORD = auto()  # opens under any heading about access, as "frei" and "grün" do
    CLOSED_WORD = auto()
    LOCK = auto()  # a word or symbol that closes under any heading at all
    READING_ROOM = auto()
    PAST_DAY = auto()
    FUTURE_DAY = auto()
    DURATION = auto()
    NUMBER = auto()
    CODE = auto()
    LINK = auto()
    RESTRICTING_TEXT = auto()
    TEXT = auto()


# Nothing derived may depend on today's date, so the future starts on a fixed day.
FIRST_FUTURE_DAY = date(2027, 1, 1)
_LONGEST_FLAG = 40  # characters

_YEAR = r"(?:1[0-9]|2[0-2])[0-9]{2}|9999"
_DAY = (
    rf"(?:(?:ab|bis|nach|ende|seit|from|until|after|dès|dal) )*"
    rf"((?:[0-9]{{1,2}}[./] ?){{0,2}}(?:{_YEAR})(?:-[0-9]{{2}}-[0-9]{{2}})?)(?:[.,]0|[ t]00:00(?::00)?)?"
)
_FORMS = (
    (
        Cell.OPEN_WORD,
        r"frei(?:gegeben| zugänglich)?|offen|(?:ver)?(?:ö|oe)ffentlich(?:t|keit)?"
        r"|online|sichtbar|publiziert|extern|alle|jeder(?:mann)?|everyone|internet"
        r"|zugänglich|ben[uü]tzbar|einsehbar|un(?:be|einge)schränkt|unbedenklich|erteilt|genehmigt|erlaubt"
        r"|nicht (?:klassifiziert|eingestuft)|open|public|published|external|visible"
        r"|unrestricted|libre|ouvert|publié|communicable|libero|pubblico|consultabile|gr(?:ü|ue)n|green|vert|verde|🟢|🔓",
    ),
    (Cell.NO, NOT_NEEDED.pattern),
    (
        Cell.LOCK,
        r"gesperrt|intern|(?:streng )?(?:vertraulich|geheim)|nicht öffentlich|closed|confidential|[🔒🔐⛔🚫]\ufe0f?",
    ),
    (
        Cell.CLOSED_WORD,
        r"geschlossen|zu|internal|private?|entwurf|draft|offline|verborgen|hidden"
        r"|nicht (?:online|sichtbar|freigegeben)|unveröffentlicht|unpublished|restricted"
        r"|rot|gelb|orange|red|yellow|amber|rouge|jaune|rosso|giallo|🔴|🟡|🟠",
    ),
    (Cell.READING_ROOM, r"(?:nur )?(?:im )?(?:lesesaal|vor ort|intranet)|(?:reading room|on site)(?: only)?"),
    (Cell.DURATION, r"[0-9]{1,3} ?(?:jahre?|j\.?|years?|yrs?|y|ans|anni)(?: (?:nach|ab|n\.|after|from) .*)?"),
    (Cell.NUMBER, r"[0-9][0-9.,]+"),
)
_CODE = re.compile(r"[^\W_]|[A-ZÄÖÜ]{2,3}|[A-Za-z]{1,2} ?[0-9]|[^\w\s]{1,3}|§ ?[0-9]+\w?")
_GRADE_WITH_NAME = re.compile(r"(?:stufe )?[^\W_](?: ?[-–=:] | ?= ?| \()(?P<name>[^()]+)\)?", re.I)
_NEGATED_WORDS = re.compile(r"(?:nicht|keine?|ohne|not|no) [^\W\d]+", re.I)
# Under a heading by which a yes opens, these are other ways to say no.
_REFUSAL = re.compile(
    r"(?:nein|no) ?[(,;:–-]\D+|(?:auf |in )?keine[nm] fall|keine[rs]\w*|niemand\w*|nobody|nichts|\w+ nicht"
    r"|k\. ?a\.?|n/a|keine angabe|unbekannt",
    re.I,
)
_GRANTED = ("erteilt", "genehmigt")
_LINK = re.compile(r"(?:https?://|www\.)\S+")


def day_in_cell(text: str) -> date | None:
    """Return the last day of the year or date that is a cell's whole text, or None."""
    match = re.fullmatch(_DAY, text.lower())
    return last_day(match[1].replace("/", ".")) if match else None


@lru_cache(maxsize=16384)
def _kind_of_short_text(text: str) -> Cell:
    if is_yes(text):
        return Cell.YES
    if is_no(text):
        return Cell.NO
    if day := day_in_cell(text):
        return Cell.FUTURE_DAY if day >= FIRST_FUTURE_DAY else Cell.PAST_DAY
    lower_case = text.lower()
    for kind, pattern in _FORMS:
        if re.fullmatch(pattern, lower_case):
            return kind
    if grade := _GRADE_WITH_NAME.fullmatch(text):  # as in "0 - öffentlich"
        kind = _kind_of_short_text(grade["name"])
        return kind if kind in (Cell.OPEN_WORD, Cell.LOCK) else Cell.TEXT
    if (
        _NEGATED_WORDS.fullmatch(text)
        and read_meaning(text).topic == USE
        and read_meaning(text).is_understood
    ):
        return Cell.OPEN_WORD  # as in "keine Sperre"
    return Cell.CODE if _CODE.fullmatch(text) else Cell.TEXT


def kind_of_cell(text: str, meaning: HeadingMeaning) -> Cell:
    """Return the form of a cell under a heading with this meaning."""
    if not text:
        return Cell.EMPTY
    for value, closes in meaning.listed_values:
        if value == text.lower():
            return Cell.LOCK if closes else Cell.OPEN_WORD
    if _LINK.fullmatch(text):
        return Cell.LINK
    is_grade = meaning.is_scale and text in ("0", "1")
    if is_grade and (text, meaning.topic) != ("0", RESTRICTION):
        return Cell.CODE
    kind = _kind_of_short_text(text) if len(text) <= _LONGEST_FLAG else Cell.TEXT
    if meaning.topic == RELEASE and text.lower() == "offen":
        return Cell.TEXT  # a release that is "offen" may be one that is pending
    names_closure = meaning.names_excluded or (meaning.topic == RESTRICTION and text.lower() in _GRANTED)
    if kind is Cell.OPEN_WORD and names_closure and not _NEGATED_WORDS.fullmatch(text):
        return Cell.CLOSED_WORD  # as in "gesperrt für: alle" and "Sperrantrag: genehmigt"
    if kind is Cell.TEXT and meaning.topic in (RELEASE, USE):
        if _REFUSAL.fullmatch(text):
            return Cell.NO
        if is_marking(text):
            return Cell.RESTRICTING_TEXT
    return kind
