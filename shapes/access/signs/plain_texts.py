"""Recognises the texts around a table that are plainly harmless, such as a title, a form's head or a signature.

No list can hold all the ways to say that records are closed. So any other text raises a question.
"""

import re
from functools import cache

from faszikel.loaders.tables.heading_words import is_for_staff
from faszikel.shapes.access.headings.cell_kinds import FIRST_FUTURE_DAY
from faszikel.shapes.access.headings.unknown_headings import read_meaning

FIRST_FAR_YEAR = 2035  # an earlier year may be the date of the list itself

_NEGATION = r"nicht|nichts|kein\w*|nie|niemals|niemand\w*|nein|not|never|pas|non"
_ONLY = r"nur|only"
_VERB = (
    r"ist|sind|wird|werden|wurden?|bleib(?:t|en)|darf|dürfen|soll(?:en|te|ten)?|muss|müssen|kann|können|gilt|gelten"
    r"|hat|haben|bitte|is|are|be|must|may|shall|should|please|do"
)
_END_OF_PERIOD = r"bis|ab|vor|erst|\w*ende|ablauf|wiedervorlage|until|from|before"
_DURATION = r"(?:\b\d{1,3}|zehn|zig|ßig|ssig|hundert)[ -]?(?:jahre|jährig|j\.|years?|monate|ans\b)"
_YEAR = re.compile(r"(?<![\w/-])(?:\d\d?\.){0,2}(2[01]\d\d|9999)(?![\w/])")

_LIST = (
    r"liste|verzeichnis|findbuch|findmittel|inventar|repertorium|übersicht|protokoll|formular|tabelle|legende|anlage"
    r"|ablieferung|abgabe|übergabe|übernahme|anbietung|aussonderung|akzession|export|\blist|inventory|finding aid"
)
_FONDS = (
    r"bestand|bestände|nachlass|vorlass|sammlung|depositum|registratur|archives?|archiv|\b(?:bau|sach|verwaltungs)?akten|\bunterlagen"
    r"|fonds|collection|papers|records"
)
_OFFICE = (
    r"amt|amts|amtes|verwaltung|behörde|abteilung|referat|dezernat|fachbereich|fachdienst|sachgebiet|stelle|direktion"
    r"|departement|ministerium|kanzlei|gericht|schule|gymnasium|universität|institut|verein|verband|stiftung|werke"
    r"|gemeinde|pfarrei|stadt|kreis|kanton|\bmarkt|\brats?|gmbh|office|department|council"
)
_PAGE_OR_SIGNATURE = (
    r"\b(?:seite|page|blatt|teil|stand|datum|unterschrift|stempel|gez|i\. ?a|tel|telefon|fax|pflichtfeld(?:er)?)"
    r"|straße|strasse|\bstr"
)
_WORK_DONE = (
    r"erstellt|bearbeitet|verzeichnet|erfasst|übergeben|übernommen|abgegeben|exportiert|gedruckt|aktualisiert"
    r"|created|compiled|exported|generated|printed"
)
_SUM = r"(?:total|summe|gesamt\w*|insgesamt|sum|grand total)\b"
_KIND_OF_RECORDS = (
    r"(?:sach|bau)?akten|fotos?|fotografien|bilder|karten|pläne|plakate|urkunden|(?:amts)?bücher|bände|filme|karton"
    r"|drucke|dossiers|protokolle|rechnungen|serien?|daten|files|photos|maps|data|items|series|sheet|feuille?|foglio"
)
# The only words in a plain title or name that need no capital.
_SMALL_WORDS = (
    r"de[rsmn]|die|das|und|von|vom|für|a[nm]|i[nm]|zu[rm]?|aus|bis|bei|mit|durch|über|of|the|and|for|by|on|to|de|van"
    r"|(?:abgegeben|abgeliefert|übergeben|übernommen|angeboten|ausgesondert|allgemein)e[mnrs]?|list"
    rf"|\w+ische[mnrs]?|\w+(?:gebende|liefernde|nehmende|bietende|ständige)[mnrs]?|{_WORK_DONE}|gez|lfd|lfm|ca|geb|\w"
)
# A label that says nothing of its value, and words that give a list a state or a place of its own.
_VAGUE_LABEL = (
    r"hinweis|merkung|vermerk|notiz|kommentar|auflage|bedingung|vorgabe|besonder|note|remark|comment"
)
_WARNING = (
    r"achtung|vorsicht|wichtig|entwurf|draft|tresor|schrank|\bsonder|vorbehalt|rücksprache|verbot|geheim"
)
_DESCRIPTIVE_REMARK = (
    r"pflicht(?:feld|angabe)|mandatory|beschädigt|erschlossen|geschätzt|undatiert|überformat"
    r"|^(?:mit|enthält) (?:plän|plan|foto|karte|siegel|zeichnung)"
)
_MARKUP = (
    r"ead|xml|xslt?|dtd|schema|ingest|encoding|\w*element|attribut\w*|vokabular|metadaten\w+|^\s*neu(?=!)"
    r"|persname|corpname|unittitle|unitid|unitdate"
)
_TECHNICAL = r"version|header|export|sic|optional|pflicht\w*|wiederholbar"
_RELEASED = (
    r"(?:für |fürs |im |ins )?(?:online|internet|web|portal|veröffentlicht|publiziert|sichtbar|published)"
)
# What the sections of a finding aid are about, and the roles of those who are named in it
_SECTION = (
    r"geschicht|histor|biogra|lebens|vorwort|einleitung|einführung|vorbemerkung|inhalt|enthält|darin|beschreib|ordnung"
    r"|gliederung|aufgaben|organisation|überliefer|bewert|kassat|erschl[io]e?(?:ß|ss)|bearbeitung|literatur|quellen"
    r"|verweis|verwandt|zitier|umfang|laufzeit|datum|datierung|titel|provenienz|herkunft|erwerb|index|register|person"
    r"|\borte?\b|schlagw|sachbegriff|abkürzung|zusammenfassung|bestand|archivalien|verfahren|zustand|digiti[sz]|digitalis"
    r"|scope|content|abstract|summary|arrangement|acquisition|processing|citation|related|separated|extent|date|title"
    r"|subject|creat|source|descri|access (?:points|terms|headings)|autor|author|photogra|fotogra|urheber|empfänger"
)
_MARKUP_VALUE = r"simple|extended|locator|resource|arc|inclusive|bulk|single|main|final|pre|text|[\W\d]*"
_USUAL_HEADING = r"bearbeitungshinweise?|processing (?:notes?|information)"
_MOST_WORDS_OF_ORDER = 12
_ACCESSION = re.compile(r"\b(?:zugang|accession)\w*(?=\W*(?:nr\W*)?\w{0,3} ?\d)", re.I)
_OFFICE_FOR = re.compile(r"\b(?:Amt|Referat|Abteilung|Ministerium) für [a-zäöü]+e\b")
_QUOTED = re.compile(r'"[^"]*"')
_ADDRESS = re.compile(r"\S+@\S+|(?:https?://|www\.)\S+")
_WORD = re.compile(r"(?<![\w'’-])[^\W\d_]+")


@cache
def _compile(*parts: str, form: str = "{}") -> re.Pattern[str]:
    return re.compile(form.format("|".join(parts)), re.I)


def _has_word(text: str, *words: str) -> bool:
    return _compile(*words, form=r"\b(?:{})\b").search(text) is not None


def _names_period(text: str) -> bool:
    first_year = FIRST_FUTURE_DAY.year if _has_word(text, _END_OF_PERIOD) else FIRST_FAR_YEAR
    has_future_year = any(int(year) >= first_year for year in _YEAR.findall(text))
    return has_future_year or _compile(_DURATION).search(text) is not None


def may_be_instruction(text: str) -> bool:
    """True for a sentence, and for words with a negation, a future year, a duration or an exclamation mark."""
    return "!" in text or _has_word(text, _NEGATION, _ONLY, _VERB) or _names_period(text)


def _is_name(text: str) -> bool:
    """True for nouns, names, dates and numbers, none of which is about access."""
    is_small_word = _compile(_SMALL_WORDS).fullmatch
    if not all(word[0].isupper() or is_small_word(word) for word in _WORD.findall(text)):
        return False
    return not (read_meaning(text).speaks_of_access or _compile(_WARNING).search(text))


def _names_list_or_office(text: str) -> bool:
    nouns = _compile(_LIST, _FONDS, _OFFICE, _PAGE_OR_SIGNATURE, _WORK_DONE, form=r"(?:{})(?![^\W\d])")
    return nouns.search(text) is not None


def is_plain_line(text: str) -> bool:
    """True for a title that names the list, fonds or office, a label with a name or number, a sum and the like."""
    text = _OFFICE_FOR.sub("Amt für", _ACCESSION.sub("Abgabe", _ADDRESS.sub("", text)))
    if _compile(_SUM, form=r"{}[\W\d]*$").match(text):
        return True
    if may_be_instruction(text) or not _is_name(text):
        return False
    label, colon, _ = text.partition(":")
    has_label = colon and not _compile(_VAGUE_LABEL).search(label)
    has_number = any(map(str.isdigit, text))
    return bool(has_label) or has_number or not _WORD.search(text) or _names_list_or_office(text)


def is_plain_sheet_name(name: str) -> bool:
    """True for a default name, a code, years, a kind of records, "online", or a list, fonds or office."""
    if _compile(_RELEASED).fullmatch(name):
        return True
    if may_be_instruction(name) or not _is_name(name[:1].upper() + name[1:]):
        return False
    is_kind_of_records = _compile(_KIND_OF_RECORDS, _SMALL_WORDS, r"[IVX]+").fullmatch
    return all(is_kind_of_records(word) or _names_list_or_office(word) for word in _WORD.findall(name))


def is_descriptive_remark(text: str) -> bool:
    """True for a legend about condition, packing, copies, enclosures or dates, and for a mandatory field."""
    if may_be_instruction(text) or read_meaning(text).speaks_of_access:
        return False
    return read_meaning(text).has_other_subject or _compile(_DESCRIPTIVE_REMARK).search(text) is not None


def is_descriptive_label(label: str) -> bool:
    """True for a label or a heading that says what a section describes, and nothing of who may read it."""
    if _compile(_MARKUP_VALUE, _USUAL_HEADING).fullmatch(label):
        return True
    if _has_word(label, _NEGATION, _ONLY) or _compile(_WARNING).search(label) or is_for_staff(label):
        return False
    meaning = read_meaning(label)
    names_topic = meaning.is_descriptive or meaning.has_other_subject or _compile(_SECTION).search(label)
    return bool(names_topic) or _names_list_or_office(label)


def is_technical_remark(text: str) -> bool:
    """True for a comment in XML that names a program, a format or a part of the file."""
    if _has_word(text, _MARKUP):
        is_order = _has_word(_QUOTED.sub("", text), _NEGATION) and len(text.split()) <= _MOST_WORDS_OF_ORDER
        return not (is_order or _names_period(text))
    is_neutral = not (may_be_instruction(text) or read_meaning(text).speaks_of_access)
    return is_neutral and _has_word(text, _TECHNICAL, _WORK_DONE)
