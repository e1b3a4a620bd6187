"""Splits a heading into words, and finds the headings whose column is plainly for staff.

The patterns match folded words, which have no umlauts and no "e" after a, o or u: "offentlich", "steur".
"""

import re
from functools import cache, lru_cache

from faszikel.ontology.headings import fold

_WORD_BOUNDARY = re.compile(
    r"(?<=[a-zäöü])(?=[A-ZÄÖÜ])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})|(?<=\D)(?=\d)|(?:(?![\u0300-\u036f])[\W_])+"
)

# These say that a text is kept from view, or is the true one behind a public one.
_COVERED = (
    r"verdeckt|verborgen|versteckt|ausgeblendet|unsichtbar|\bhidden|concealed|\bklar(?:name|titel)"
    r"|\b(?:wahre|echte|eigentliche|tatsachliche|true|real)[rs]? (?:titel|title|name|inhalt|betreff)"
    r"|\b(?:un|nicht )(?:anonymisiert|geschwarzt)|unredacted|^int (?:vermerk|notiz|bem|anm|hinw|komm|info)"
)
_SECRET = (
    rf"{_COVERED}|"
    r"intern(?!at|et|ier|ist)|vertraulich|geheim(?!schrift|rat|e[rs] )|confiden[tz]i|riservat|\bpriv(?:at[eo]?|ee?)\b"
    r"|privat(?:notiz|vermerk)|dienstlich(?!e stell)|dienstgebrauch"
    r"|\bnur fur|staff(?!el)|hidden|sensitive|sensib|\bint$"
    r"|\b(?:nicht|not|non|kein\w*).{0,12}(?:offentl|pub+li|online|anzeig|zeigen|sichtbar|internet|\bweb|display)"
    r"|\b(?:nicht|not) (?:fur|for) (?:\w+ )?(?:(?:be)?nutzer|dritte|externe|users|readers|researchers)"
    r"|\w (?:nicht|not) (?:\w+ ){0,2}(?:(?:aus|ab|mit)?drucken|(?:aus)?druck|ausgeben|exportieren|print(?:ing)?)\b"
    r"|unveroffentlicht|unpublished"
)
_WORK = (
    r"mitarbeite|archivar(?!t)|archivist|archiviste|bearbeit(?:e|ungs)|\bbearb\b|(?<!v)erfasser|verzeichner|\bto ?do\b"
    r"|arbeits(?:notiz|vermerk|hinweis|kommentar)|(?:eigene|personliche|redaktionelle)\w? (?:notiz|bemerk|anmerk)"
    r"|(?:erfasst|verzeichnet|erschlossen|gepruft|angelegt|eingegeben|geandert|freigegeben) (?:von|durch)"
    r"|(?:catalogu?d|processed|entered|checked|modified|updated) by|catalogu?r|process(?:ing|or) (?:note|prior)"
    r"|working note|saisi par|redacteur|compilatore|schedatore"
)
_SHELF = (
    r"standort|lagerort|lagerung|lagerplatz|stellplatz|aufstellung|aufbewahrungsort|magazin|regal|gestell|lokatur"
    r"|tresor|\bdepot(?:raum|platz)|shel[fv]|\blocation\b|strong ?room|emplacement|localisation|collocazione"
)
_MONEY = (
    r"(?:versicherungs|schatz|markt|verkehrs|zeit|ankaufs?|buch|handels|tax) ?(?:wert|summe)|kosten\b"
    r"|(?:kauf|ankaufs?|erwerbs|erwerbungs|schatz|einkaufs)(?:preis|summe)"
    r"|\bpreis\b|\bschatzung|^wert(?: in)?(?: eur\w?| chf)?$"
    r"|\bprice\b|valuation|(?:insur\w+|apprais\w+|estimated|market|monetary) valu|\bprix\b|valeur d assurance|prezzo"
    r"|\biban\b|bankverbindung|kontonummer"
)
_GIVER = (
    r"schenk(?:er|geber|ende)|spender|stifter|deposit(?:ar|or|algeber|geber)|deponent|leihgeber|verkaufer|einlieferer"
    r"|(?:nach|vor)lass(?:geber|er)|abgeber|ubergeber|\berben?\b|angehorige|eigentumer|besitzer|zeitzeug|rechteinhaber"
    r"|dono?r|donat(?:eur|ore?)|lender|vendor|owner|deposant"
)
_ADDRESS = r"adress|address|anschrift|wohnort|strasse|street|\bplz\b|postal|\bcity|indirizzo|coordonnees"
_CONTACT = (
    r"kontakt(?!abz|bog|kop)|contact(?! (?:print|sheet))|ansprech(?:partner|person)|tele[fp]h?on|\btel\b|phone\b|handy"
    r"|\bmobil(?:e|nummer)?\b|\bfax\b|\be? ?mail|courriel|privat ?(?:adresse|anschrift)|^donor "
    r"|(?:aktull|heutig)e (?:adresse|anschrift)|passwor[dt]|(?:sozial)?versicherungs ?n(?:umme)?r|\bahv\b"
)
_NAME_OR_TITLE = r"(?:namen?|titel|title|titre|titolo|\bnome?|betreff|identitat|identity)\b"
_TRUE = (
    r"\b(?:echt|wahr|richtig|wirklich|tatsachlich|burgerlich|voll|vollstandig|ungekurzt|komplett)e?[rs]?\b"
    r"|\b(?:real|true|full|actual|reel|vrai|complet[oe]?|vero|reale)\b|\bmit (?:\w+ )?namen|\bwith names"
)
_ANONYMISED = r"anonym|anonim|\banon\b|pseudonymi[sz]|geschwarzt|schwarzung|redacted"
_UNCOVERED = (
    r"klar(?:name|titel|text)|(?:echt|real|voll)(?:name|titel)|\bunredacted|\bungeschwarzt|\ben clair|\bin chiaro"
    rf"|(?:\b(?:nicht|not|non|ohne|vor|before|without)(?: der)? ?|\b(?:un|de|ent) ?)(?:{_ANONYMISED})"
    r"|(?:patient|klient|mundel|opfer|betroffen|informant)\w* ?name"
    r"|name (?:de[rs] )?(?:patient|klient|mundel|betroffen|informant)"
)
_FOR_THE_PUBLIC = (
    r"\b(?:fur |im |for )?(?:offentlich\w*|online|internet|web|portal|public|extern\w*|neutral\w*)"
)
# The words about access that headings abbreviate, by the letters that no other usual word starts with.
_WORD_BY_STEM = {
    "vertr": "vertraulich",
    "gesp": "gesperrt",
    "geschut": "geschutzt",
    "eingeschr": "eingeschrankt",
    "beschra": "beschrankt",
    "schutzw": "schutzwurdig",
    "datensch": "datenschutz",
    "personenb": "personenbezogen",
    "verschl": "verschlossen",
    "confid": "confidential",
    "restric": "restricted",
    "offtl": "offentlich",
    "offl": "offentlich",
    "verof": "veroffentlicht",
    "onl": "online",
    "zugangl": "zuganglich",
    "benutzb": "benutzbar",
    "einsehb": "einsehbar",
    "vorlegb": "vorlegbar",
}
_STEM = re.compile("|".join(_WORD_BY_STEM))


def _expand_abbreviation(word: str) -> str:
    """Return "vertraulich" for "vertraul" and "vertrl", whose letters it has in that order. Other words stay."""
    if not (stem := _STEM.match(word)):
        return word
    full_word = _WORD_BY_STEM[stem[0]]
    letters = iter(full_word)
    return full_word if all(letter in letters for letter in word) else word


@lru_cache(maxsize=4096)
def heading_words(heading: str) -> str:
    """Return a heading's folded words with one blank between them. camelCase and snake_case are split too."""
    words = filter(None, map(fold, _WORD_BOUNDARY.split(heading)))
    return " ".join(map(_expand_abbreviation, words))


@cache
def _staff_pattern() -> re.Pattern[str]:
    givers_address = rf"^(?=.*(?:{_GIVER}))(?=.*(?:{_ADDRESS}))"
    true_name = rf"^(?=.*(?:{_NAME_OR_TITLE}))(?=.*(?:{_TRUE}))"
    return re.compile(
        "|".join((_SECRET, _WORK, _SHELF, _MONEY, _CONTACT, _UNCOVERED, givers_address, true_name))
    )


def is_covered(label: str) -> bool:
    """True if a label says that its text is hidden, internal, or the true one behind a public one."""
    return re.search(rf"{_COVERED}|\bintern(?:e[mnrs]?|al)?\b", heading_words(label)) is not None


@lru_cache(maxsize=4096)
def is_for_staff(heading: str) -> bool:
    """True if the text under this heading is plainly not for the public."""
    return _staff_pattern().search(heading_words(heading)) is not None


@lru_cache(maxsize=4096)
def anonymised_heading(heading: str) -> str:
    """Return the words "titel" for "Titel (anonymisiert)" or "Online-Titel", and "" for any other kind of heading."""
    words = heading_words(heading)
    rest = re.sub(rf"(?:{_ANONYMISED})\w*|{_FOR_THE_PUBLIC}", "", words).strip()
    return "" if rest == words or is_for_staff(heading) else rest
