"""Reads restrictions that are written in words. What sounds like one but cannot be read is `unclear`."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from faszikel.ontology.dates import read_dates

NO_PERIOD = date.min
FOREVER = date.max

_MONTH = (
    r"(?:j[aä]n|f[eé][bv]|m[aä]r|a[pv]r|ma[iy]|ju[nil]|a[uo][gû]|sep|o[ck]t|nov|d[eé][cz])[a-zéû]{0,9}\.?"
)
_DAY = (
    rf"(?<![\d/])(?:\d{{4}}[-./]\d\d[-./]\d\d|\d\d?\s?[./]\s?\d\d?\s?[./]\s?\d{{4}}"
    rf"|(?:\d\d?(?:\.\s*|\s+))?{_MONTH}\s+\d{{4}}"
    rf"|{_MONTH}\s+\d\d?,\s*\d{{4}}|\d\d?[./]\d{{4}}|\d{{4}})(?![\d/])"
)
_FILLER = (
    r"[\s:=]*(?:(?:zum|zur|am|dem|ende|einschl\w*|inkl\w*|jahr\w*|des|im|the|end|of|le|au|en"
    r"|ca|etwa|mind(?:estens)?|voraussichtl\w*)\b[\s:.]*){0,3}"
)
# After words that close, whatever looks like a day counts as one, and of several the last.
_ODD_DAY = r"\d\d?-\d\d?-\d{4}|\d{4}-\d\d?-\d\d?|\d\d?\.\d\d?\.\d\d|\d{8}|\d{4}/(?:\d\d){1,2}"
_ANY_DAY = re.compile(rf"(?:{_ODD_DAY})(?![\d/])|{_DAY}")
_DAYS = rf"(?:{_ANY_DAY.pattern})(?:\s*(?:[-–]|bzw\.|oder|or)\s*(?:{_ANY_DAY.pattern}))*"
_ENDING = (
    r"\bbis|until|till|through|jusqu['’]\w+|frist(?:en)?(?:ende|ablauf)?|endet|ends?|gesperrt|sperre|embargo"
)
_UNTIL = re.compile(rf"(?:{_ENDING}){_FILLER}({_DAY})")
_CLOSED_UNTIL = re.compile(rf"(?:{_ENDING}){_FILLER}({_DAYS})")
_FROM = re.compile(rf"\b(?:ab|from|à partir d[eu]){_FILLER}({_DAY})")
_FULL_DAY = re.compile(r"(?<![\d/])(?:\d{4}-\d\d-\d\d|\d\d?\.\s?\d\d?\.\s?\d{4})(?![\d/])")
_YEAR_TO_COME = re.compile(r"(?<![\d/§])(?:202[7-9]|20[3-9]\d|21\d\d)(?![\d/])")
_YEARS = re.compile(r"(?<![\d.,/])(\d{1,3})[\s-]*(?:jahre?n?\b|jährig|j\.|years?\b|ans\b)")
_COUNTED_FROM = re.compile(rf"\s*(?:à compter d[eu]|ab|from|nach|after){_FILLER}({_DAY})")
_BASE = re.compile(r"(tod|ableben|death|décès)|(geburt|birth|naissance)")
_STATUTE = re.compile(rf"(?:\bvom|\bv\.|\bstand:?|\bfassung|\bloi [\d-]+ du|\bact(?: of)?)\s+{_DAY}")
_CLAUSE = re.compile(r"[;\n]|(?<=[a-zäöüß]{5})(?<!einschl)(?<!sichtl)\.\s|,\s+(?=aber|jedoch|but\b)")

_NOTHING = re.compile(
    r"[-–—/.\s]*|0|nein|no|none|false|falsch|ohne|keine?|frei|offen|open|entfällt|n/a|öffentlich|public"
)
_FREE = re.compile(
    r"\b\w*frist(?:en)?frei|(?<!nicht )(?<!nicht mehr )\b(?:frei (?:zugänglich|benutzbar|benützbar|einsehbar)"
    r"|un(?:be|einge)schränkt|uneingeschränkt)"
    r"|\b(?:kein\w*|ohne) (?:\w+[- ]+(?:und |oder |bzw\. )?){0,2}?\w*(?:frist|sperr|schränkung|schutz)\w*+"
    r"(?:-?,? (?:und|oder|bzw\.) \w*(?:frist|sperr|schränkung)\w*)?"
    r"|\bnicht (?:mehr )?gesperrt|\bentsperrt|\bunrestricted|\b(?:no|without|not) (?:\w+ )?restrict\w*|librement"
    r"|\bnicht (?:\w+ )?(?:be|einge)schränkt"
)
_OPEN = re.compile(
    r"\b(?:frei|freigegeben|offen|open|öffentlich|keine?\W*$|none)\b|^(?:benutzbar|zugänglich)\W*$"
)
_OVER = re.compile(r"(?<!nicht )(?<!not )\b(?:abgelaufen|aufgehoben|expired|lifted)")
_CLOSED = re.compile(
    r"gesperrt|\bsperre\b|\bsperrung|verschlusssache|\bvs-|geheim\b|vertraulich|\bnur intern|\bintern\b"
    r"|nicht (?:\w+ )?(?:zugänglich|benutzbar|benützbar|einsehbar|öffentlich|vorlegbar|freigegeben|veröffentlich)"
    r"|\bclosed\b|confidential|embargo|\bsealed\b|not (?:open|accessible|public)|(?:non[ -]|in)communicable"
    r"|unter verschlu|dienstgebrauch|g e s p e r r t|\bnicht frei\b"
    r"|\bkeine? (?:ben[uü]tzung|einsicht\w*|freigabe|zugang)\b"
    r"|(?:zugang|ben[uü]tzung|einsicht\w*|vorlage) (?:\w+ ){0,2}"
    r"(?:verboten|untersagt|ausgeschlossen|nicht (?:möglich|gestattet))"
    r"|nur für (?:\w+ )?\w*(?:mitarbeite|personal\b)|^archivmitarbeite|\bstaff only"
    r"|\bno (?:public )?access\b(?! restr)|not (?:available for (?:research|consultation)|to be produced)"
    r"|non consultabil|\briservat[oaie]\b|niet openbaar"
)
_LIMITED = re.compile(
    r"frist|sperr|datenschutz|personenschutz|personenbezog|persönlichkeitsrecht|geheimhalt|schutzwürdig|\bgeschützt"
    r"|eingeschränkt|genehmigung|bewilligung|zustimmung|§\s*1[13]\b.*(?:barchg|bundesarchivg)|\brestricted\b|permission|délai"
    r"|einwilligung|erlaubnis|einverständnis|einsichtsgesuch|rücksprache mit de\w (?:depos|eigent|famil|nachlass|erben)"
    r"|geheimnis|schweigepflicht|\bbeschränkt|ungeprüft|zu prüfen|nicht geprüft"
    r"|freigabe (?:steht|ausstehend|erforderlich)"
    r"|\bfrei,? (?:mit ausnahme|außer|ausser|ausgenommen)"
    r"|\bconsent|data protection|dérogation|autorisation|autorizzazione|beperkt openbaar"
)
# Said of a fonds, this holds for all of it, unless it is about copying or about shortening a period.
_BY_LEAVE = re.compile(
    r"\bnur (?:mit|nach) (?:\w+ ){0,2}\w*(?:genehmigung|bewilligung|zustimmung|einwilligung|erlaubnis)"
)
_NOT_OF_READING = re.compile(r"frist|reprodu|kopie|veröffentlich|publi[kz]|abbildung|personenbezog")
_OFFLINE = re.compile(
    r"\b(?:nicht|not|keine?) (?:\w+ ){0,2}(?:online|internet)(?! ?(?:bestell|verfügbar|available))"
)
_BARS = re.compile(r"(?:ben(?:u|ü|ue)tzungs|zugangs)?(?:be|ein)schr(?:ä|ae)nkung")
# Yes and no take their sense from a heading. Without one, either may close.
_ANSWER = re.compile(
    r"(?:(?P<heading>(?P<bars>\w*(?:schr(?:ä|ae)nkung|sperr|restrict|frist)\w*)"
    r"|ben(?:u|ü|ue)tz(?:ung|bar|barkeit)|zugang|zug(?:ä|ae)nglich(?:keit)?|einsehbar|access)[\s:?]+)?"
    r"(?:(?P<yes>ja|j|x|yes|wahr|true)|nein|n|no|falsch|false)"
)
_PROLONGED = re.compile(r"verlänger|extended")
_SAYS_CLOSED = re.compile(
    r"\W*(?:(?:die |der |diese[rs]? )?(?:akten?|dossier|einheit|band) (?:ist |sind )?)?(?:noch )?"
    r"(?:für (?:die |jede )?ben[uü]tzung )?(?:gesperrt|closed|sperrvermerk)\W*"
)
_IN_PART = re.compile(
    r"teilweise|\bteile?n?\b|einzeln|einige|ausnahme|ausgenommen|\bz\.\s?t\.|soweit|sofern|\bggf|können|\bkann\b"
    r"|\bsome\b|\bparts?\b|apart from|except|\bmay\b|sous réserve"
)
_PHYSICAL = re.compile(
    r"konservator|restaur|erhaltungszustand|schimmel|pilz|original|mikrofi|fragil|conservation|physisch"
)
_LEGAL = re.compile(r"frist|schutz\b|person|geheim|vertr|recht")
_ENDLESS = re.compile(r"unbefristet|dauerhaft|unbegrenzt|für immer|\bnie\b|auf weiteres|indefinite|permanent")


class RestrictionClause(NamedTuple):
    """What one clause says."""

    block: bool = False  # it speaks of a block, not of a protection period
    end: date | None = None
    years: tuple[tuple[str, int], ...] = ()  # after "death", "birth" or "end" (of the dates)
    sliding: bool = False  # the years count for each file on its own
    unclear: bool = False
    general: bool = (
        False  # unclear, but only of some records or in general terms: it does not close a whole fonds
    )


def plus_years(day: date, years: int) -> date:
    """A period from 29 February ends on the last day of February."""
    if day.year + years > FOREVER.year:
        return FOREVER
    try:
        return day.replace(year=day.year + years)
    except ValueError:
        return date(day.year + years, 2, 28)


@lru_cache(maxsize=16384)
def last_day(text: str) -> date | None:
    """The last day that a text covers. 31.12.0000 is NO_PERIOD, and any day of 9999 FOREVER."""
    text = text.strip()
    if match := re.fullmatch(r"(\d\d?)\.\s?(\d\d?)\.\s?(\d{4})|(\d{4})[-.](\d\d)[-.](\d\d)|(9999)", text):
        day, month, year = (int(match[n] or match[7 - n] or 9999) for n in (1, 2, 3))
        if year in (0, 9999):
            return FOREVER if year else NO_PERIOD
        try:
            return date(year, month, day) if year >= 1000 else None
        except ValueError:
            return None
    # A year of two digits could lie in either century.
    if not re.search(r"\d{4}", text):
        return None
    dates = read_dates(text)
    return None if dates.reversed or dates.open_end else dates.end


def _day_before(text: str) -> date | None:
    begin = read_dates(text).begin
    return begin - timedelta(days=1) if begin else None


def _last_days(text: str) -> list[date | None]:
    return [last_day(day) for day in _ANY_DAY.findall(text)]


def _periods(clause: str) -> tuple[list[date | None], list[tuple[str, int]]]:
    """The ends, with None for one that is no real day, and the durations."""
    ends: list[date | None] = []
    years = []
    found = list(_YEARS.finditer(clause))
    for match, following in zip(found, [*found[1:], None], strict=False):
        after = clause[match.end() : following.start() if following else None]
        if start := _COUNTED_FROM.match(after):
            day = last_day(start[1])
            ends.append(plus_years(day, int(match[1])) if day else None)
        else:
            base = _BASE.search(after[:60])
            years.append((("death" if base[1] else "birth") if base else "end", int(match[1])))
    counted, rest = bool(ends), _FREE.sub("", clause)
    until = _CLOSED_UNTIL if _CLOSED.search(rest) or _LIMITED.search(rest) else _UNTIL
    ends += [day for text in until.findall(clause) for day in _last_days(text)]
    if not counted:
        if _CLOSED.search(clause) and not ends:
            return [None] if _FROM.search(clause) else [], years  # "closed from 2020"
        ends += [_day_before(text) for text in _FROM.findall(clause)]
    return ends, years


def _closes_apart(clause: str) -> bool:
    """As in "gesperrt bis 2040, nur Mikrofilm", where the state of the records is not given as the reason."""
    pieces = re.split(r",|\d\.\s", clause)
    return any(_CLOSED.search(piece) and not _PHYSICAL.search(piece) for piece in pieces)


def _clause(clause: str) -> RestrictionClause | None:
    ends, years = _periods(clause)
    rest = _FREE.sub("", clause)
    closed, limited = bool(_CLOSED.search(rest)), bool(_LIMITED.search(rest))
    block = closed or "sperr" in clause
    if _PHYSICAL.search(clause) and not _LEGAL.search(clause) and not (ends and _closes_apart(rest)):
        return None
    if None in ends:
        return RestrictionClause(block, unclear=True)
    if _OVER.search(clause) and not _IN_PART.search(clause):
        years, closed, limited = [], False, False
    if ends or years:
        end = max((day for day in ends if day), default=None)
        return RestrictionClause(block, end, tuple(years), sliding="gleitend" in clause)
    if closed and _ENDLESS.search(clause) and not _IN_PART.search(clause):
        return RestrictionClause(block, FOREVER)
    closed = closed or bool(limited and _BY_LEAVE.search(clause) and not _NOT_OF_READING.search(clause))
    if closed or limited or (_OFFLINE.search(clause) and "digit" not in clause):
        return RestrictionClause(block, unclear=True, general=not closed or bool(_IN_PART.search(clause)))
    return None


@lru_cache(maxsize=16384)
def read_prose(text: str) -> tuple[RestrictionClause, ...]:
    """The restrictions in a text on access, which may as well say that there are none."""
    text = _STATUTE.sub("", text.lower())
    if answer := _ANSWER.fullmatch(text.strip(" .")):
        closes = not answer["heading"] or bool(answer["bars"]) == bool(answer["yes"])
        return (RestrictionClause(unclear=True, general=not answer["heading"]),) if closes else ()
    if _BARS.fullmatch(text.strip(" .")):
        return (RestrictionClause(unclear=True, general=True),)
    found = [wording for clause in _CLAUSE.split(text) if (wording := _clause(" ".join(clause.split())))]
    # A day on its own, such as one in a list beside the word "Schutzfrist", and any year far ahead, is an end.
    loose = _FULL_DAY.findall(text) if found or _FULL_DAY.fullmatch(text.strip(" .")) else []
    if not any(wording.end for wording in found):
        loose += [] if loose else _YEAR_TO_COME.findall(text)
        if ends := [day for day in map(last_day, loose) if day]:
            found.append(RestrictionClause("sperr" in text, max(ends)))
    # Where the text names an end, a remark in general terms beside it explains that end.
    if any(wording.end for wording in found):
        found = [wording for wording in found if not wording.general]
        prolonged = _PROLONGED.search(text)
        if prolonged and not re.search(r"\d|möglich|kann", text[prolonged.end() :]):
            found.append(RestrictionClause(unclear=True, general=True))
    return tuple(found)


@lru_cache(maxsize=16384)
def read_entry(text: str) -> tuple[RestrictionClause, ...]:
    """The same for a field that is there to state a restriction, so that any other text is unclear."""
    # "Keine Kopien" in one line does not deny a period that the next one states.
    text = re.sub(r"(\b(?:kein\w*|ohne)[^\S\n]+\w+)[^\S\n]*\n(?=.*\d)", r"\1; ", text.lower())
    text = " ".join(text.split())
    if _NOTHING.fullmatch(text):
        return ()
    if re.fullmatch(r"\d{1,3}(?:[.,]0+)?", text):
        return (RestrictionClause(years=(("end", int(re.split("[.,]", text)[0])),)),)
    if re.fullmatch(rf"(?:ca\. )?{_DAY}\.?", text):
        day = last_day(text.rstrip("."))
        return (RestrictionClause(end=day, unclear=day is None),)
    if found := read_prose(text):
        return tuple(wording._replace(general=False) for wording in found)
    if _ENDLESS.search(text):
        return (RestrictionClause(end=FOREVER),)
    return () if _FREE.search(text) or _OVER.search(text) else (RestrictionClause(unclear=True),)


def says_open(text: str) -> bool:
    """Whether it says so outright. "Im Lesesaal" states no restriction, but does not lift one either."""
    text = " ".join(text.lower().split())
    said = _NOTHING.fullmatch(text.rstrip(".")) or _ANSWER.fullmatch(text) or _OPEN.search(text)
    return bool(said or _FREE.search(text) or _OVER.search(text))


def says_closed(text: str) -> bool:
    """Whether a remark has a sentence that says no more than "gesperrt"."""
    return any(map(_SAYS_CLOSED.fullmatch, re.split(r"[.;\n]", text.lower())))


def is_of_some(text: str) -> bool:
    """Whether what is said of a fonds is said of only some of its files."""
    return bool(_IN_PART.search(text.lower())) or "personenbezog" in text.lower()


def explicit_ends(text: str) -> tuple[RestrictionClause, ...]:
    """In a remark on anything at all, only words such as "gesperrt bis 2040" count."""
    found = re.findall(
        rf"(gesperrt|sperrfrist|schutzfrist|closed)(?:\W+(?:bis|until|endet)|(?<=frist)(?:ende)?){_FILLER}({_DAYS})",
        text.lower(),
    )
    return tuple(
        RestrictionClause("sperr" in word, day, unclear=day is None)
        for word, days in found
        for day in _last_days(days)
    )
