"""Reads restrictions that are written in words. What sounds like one but cannot be read is `unclear`."""

import re
from datetime import date, timedelta
from functools import lru_cache

from faszikel.ontology.dates import read_dates
from faszikel.shapes.access.days import FOREVER, last_day, plus_years
from faszikel.shapes.access.unit_access import RestrictionClause

# Days and durations. All patterns in this module are matched against lower-case text.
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
_ANY_DAY = re.compile(rf"(?:{_UNUSUAL_DAY})(?![\d/])|{_DAY}")
_DAYS = rf"(?:{_ANY_DAY.pattern})(?:\s*(?:[-–]|bzw\.|oder|or)\s*(?:{_ANY_DAY.pattern}))*"
_WORD_BEFORE_END = (
    r"\bbis|until|till|through|jusqu['’]\w+|frist(?:en)?(?:ende|ablauf)?|endet|ends?|gesperrt|sperre|embargo"
)
_UNTIL = re.compile(rf"(?:{_WORD_BEFORE_END}){_FILLER}({_DAY})")
_CLOSED_UNTIL = re.compile(rf"(?:{_WORD_BEFORE_END}){_FILLER}({_DAYS})")
_FROM = re.compile(rf"\b(?:ab|from|à partir d[eu]){_FILLER}({_DAY})")
_FULL_DAY = re.compile(r"(?<![\d/])(?:\d{4}-\d\d-\d\d|\d\d?\.\s?\d\d?\.\s?\d{4})(?![\d/])")
_YEAR_TO_COME = re.compile(r"(?<![\d/§])(?:202[7-9]|20[3-9]\d|21\d\d)(?![\d/])")
_YEARS = re.compile(r"(?<![\d.,/])(\d{1,3})[\s-]*(?:jahre?n?\b|jährig|j\.|years?\b|ans\b)")
_COUNTED_FROM = re.compile(rf"\s*(?:à compter d[eu]|ab|from|nach|after){_FILLER}({_DAY})")
_BASE = re.compile(r"(?P<death>tod|ableben|death|décès)|geburt|birth|naissance")
# The date of a law is not the end of a period.
_STATUTE = re.compile(rf"(?:\bvom|\bv\.|\bstand:?|\bfassung|\bloi [\d-]+ du|\bact(?: of)?)\s+{_DAY}")
_BETWEEN_CLAUSES = re.compile(r"[;\n]|(?<=[a-zäöüß]{5})(?<!einschl)(?<!sichtl)\.\s|,\s+(?=aber|jedoch|but\b)")

# Words that open or close.
_NO_RESTRICTION = re.compile(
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
_EXPIRED = re.compile(r"(?<!nicht )(?<!not )\b(?:abgelaufen|aufgehoben|expired|lifted)")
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
_ONLY_WITH_PERMISSION = re.compile(
    r"\bnur (?:mit|nach) (?:\w+ ){0,2}\w*(?:genehmigung|bewilligung|zustimmung|einwilligung|erlaubnis)"
)
_NOT_ABOUT_READING = re.compile(r"frist|reprodu|kopie|veröffentlich|publi[kz]|abbildung|personenbezog")
_OFFLINE = re.compile(
    r"\b(?:nicht|not|keine?) (?:\w+ ){0,2}(?:online|internet)(?! ?(?:bestell|verfügbar|available))"
)
_RESTRICTION_WORD = re.compile(r"(?:ben(?:u|ü|ue)tzungs|zugangs)?(?:be|ein)schr(?:ä|ae)nkung")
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


def _day_before(text: str) -> date | None:
    begin = read_dates(text).begin
    return begin - timedelta(days=1) if begin else None


def _last_days(text: str) -> list[date | None]:
    return [last_day(day) for day in _ANY_DAY.findall(text)]


def _counted_from(words: str) -> str:
    """Return what a duration counts from, given the words that follow it: "death", "birth" or "end"."""
    base = _BASE.search(words[:60])
    if not base:
        return "end"
    return "death" if base["death"] else "birth"


def _find_periods(clause: str) -> tuple[list[date | None], list[tuple[str, int]]]:
    """Return the clause's ends, with None for one that is no real day, and its durations."""
    ends: list[date | None] = []
    years = []
    durations = list(_YEARS.finditer(clause))
    for duration, following in zip(durations, [*durations[1:], None], strict=False):
        number = int(duration[1])
        words_after = clause[duration.end() : following.start() if following else None]
        if start := _COUNTED_FROM.match(words_after):
            day = last_day(start[1])
            ends.append(plus_years(day, number) if day else None)
        else:
            years.append((_counted_from(words_after), number))
    counts_from_a_day, rest = bool(ends), _FREE.sub("", clause)
    until = _CLOSED_UNTIL if _CLOSED.search(rest) or _LIMITED.search(rest) else _UNTIL
    ends += [day for text in until.findall(clause) for day in _last_days(text)]
    if counts_from_a_day:
        return ends, years
    if ends or not _CLOSED.search(clause):
        ends += [_day_before(text) for text in _FROM.findall(clause)]  # "open from 2040"
    elif _FROM.search(clause):
        ends.append(None)  # "closed from 2020"
    return ends, years


def _closes_for_another_reason(clause: str) -> bool:
    """True if the clause closes without giving the state of the records as the reason.

    An example is "gesperrt bis 2040, nur Mikrofilm".
    """
    pieces = re.split(r",|\d\.\s", clause)
    return any(_CLOSED.search(piece) and not _PHYSICAL.search(piece) for piece in pieces)


def _read_clause(clause: str) -> RestrictionClause | None:
    """Return the restriction in one clause, or None if it states none."""
    ends, years = _find_periods(clause)
    rest = _FREE.sub("", clause)
    closed, limited = bool(_CLOSED.search(rest)), bool(_LIMITED.search(rest))
    block = closed or "sperr" in clause
    is_about_condition = _PHYSICAL.search(clause) and not _LEGAL.search(clause)
    if is_about_condition and not (ends and _closes_for_another_reason(rest)):
        return None
    if None in ends:
        return RestrictionClause(block, unclear=True)
    if _EXPIRED.search(clause) and not _IN_PART.search(clause):
        years, closed, limited = [], False, False
    if ends or years:
        end = max((day for day in ends if day), default=None)
        return RestrictionClause(block, end, tuple(years), sliding="gleitend" in clause)
    if closed and _ENDLESS.search(clause) and not _IN_PART.search(clause):
        return RestrictionClause(block, FOREVER)
    if limited and _ONLY_WITH_PERMISSION.search(clause) and not _NOT_ABOUT_READING.search(clause):
        closed = True
    stays_offline = _OFFLINE.search(clause) and "digit" not in clause
    if closed or limited or stays_offline:
        return RestrictionClause(block, unclear=True, general=not closed or bool(_IN_PART.search(clause)))
    return None


def _loose_end(text: str, has_restriction: bool) -> date | None:
    """Return the end that no "bis" introduces: a day beside a restriction or on its own, or a year far ahead."""
    days = _FULL_DAY.findall(text) if has_restriction or _FULL_DAY.fullmatch(text.strip(" .")) else []
    ends = map(last_day, days or _YEAR_TO_COME.findall(text))
    return max(filter(None, ends), default=None)


@lru_cache(maxsize=16384)
def read_prose(text: str) -> tuple[RestrictionClause, ...]:
    """Return the restrictions in a text on access. Such a text may as well say that there are none."""
    text = _STATUTE.sub("", text.lower())
    if answer := _ANSWER.fullmatch(text.strip(" .")):
        closes = not answer["heading"] or bool(answer["bars"]) == bool(answer["yes"])
        return (RestrictionClause(unclear=True, general=not answer["heading"]),) if closes else ()
    if _RESTRICTION_WORD.fullmatch(text.strip(" .")):
        return (RestrictionClause(unclear=True, general=True),)
    pieces = (" ".join(piece.split()) for piece in _BETWEEN_CLAUSES.split(text))
    clauses = list(filter(None, map(_read_clause, pieces)))
    if not any(clause.end for clause in clauses) and (end := _loose_end(text, bool(clauses))):
        clauses.append(RestrictionClause("sperr" in text, end))
    # Where the text names an end, a remark in general terms beside it explains that end.
    if any(clause.end for clause in clauses):
        clauses = [clause for clause in clauses if not clause.general]
        prolonged = _PROLONGED.search(text)
        if prolonged and not re.search(r"\d|möglich|kann", text[prolonged.end() :]):
            clauses.append(RestrictionClause(unclear=True, general=True))
    return tuple(clauses)


@lru_cache(maxsize=16384)
def read_entry(text: str) -> tuple[RestrictionClause, ...]:
    """Return the restrictions in a field that exists to state one. There, any other text is unclear."""
    # "Keine Kopien" in one line does not deny a period that the next one states.
    text = re.sub(r"(\b(?:kein\w*|ohne)[^\S\n]+\w+)[^\S\n]*\n(?=.*\d)", r"\1; ", text.lower())
    text = " ".join(text.split())
    if _NO_RESTRICTION.fullmatch(text):
        return ()
    if re.fullmatch(r"\d{1,3}(?:[.,]0+)?", text):
        return (RestrictionClause(years=(("end", int(re.split("[.,]", text)[0])),)),)
    if re.fullmatch(rf"(?:ca\. )?{_DAY}\.?", text):
        day = last_day(text.rstrip("."))
        return (RestrictionClause(end=day, unclear=day is None),)
    if clauses := read_prose(text):
        return tuple(clause._replace(general=False) for clause in clauses)
    if _ENDLESS.search(text):
        return (RestrictionClause(end=FOREVER),)
    return () if _FREE.search(text) or _EXPIRED.search(text) else (RestrictionClause(unclear=True),)


def says_open(text: str) -> bool:
    """True if the text says outright that the unit is open. "Im Lesesaal" neither restricts nor lifts a period."""
    text = " ".join(text.lower().split())
    is_plain_answer = _NO_RESTRICTION.fullmatch(text.rstrip(".")) or _ANSWER.fullmatch(text)
    return bool(is_plain_answer or _OPEN.search(text) or _FREE.search(text) or _EXPIRED.search(text))


def says_closed(text: str) -> bool:
    """True if a remark has a sentence that says no more than "gesperrt"."""
    return any(map(_SAYS_CLOSED.fullmatch, re.split(r"[.;\n]", text.lower())))


def applies_to_some_files(text: str) -> bool:
    """True if this text on a fonds speaks of only some of its files."""
    return bool(_IN_PART.search(text.lower())) or "personenbezog" in text.lower()


def explicit_ends(text: str) -> tuple[RestrictionClause, ...]:
    """Return the restrictions in a remark on anything at all. Only words such as "gesperrt bis 2040" count."""
    found = re.findall(
        rf"(gesperrt|sperrfrist|schutzfrist|closed)(?:\W+(?:bis|until|endet)|(?<=frist)(?:ende)?){_FILLER}({_DAYS})",
        text.lower(),
    )
    return tuple(
        RestrictionClause("sperr" in word, day, unclear=day is None)
        for word, days in found
        for day in _last_days(days)
    )
