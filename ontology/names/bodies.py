"""Reads the name of a corporate body: its superior body and its distinctive words. Tells it from a person's name."""

import re
from functools import lru_cache

from faszikel.ontology.names.person_words import PARTICLES
from faszikel.ontology.names.persons import FORENAMES, read_person
from faszikel.ontology.names.places import COMMON_PLACE_NAMES
from faszikel.ontology.names.words import normalized_words, strip_doubt_marks, word_set

_BODY_TYPES = """amt ministerium direktion departement gericht behörde regierung verwaltung kanzlei abteilung stelle
    anstalt anwaltschaft kommission inspektion inspektorat sekretariat referat dezernat dienst dienste polizei
    schule gymnasium universität institut klinik spital krankenhaus archiv bibliothek museum pflege kasse kammer
    verein verband gesellschaft genossenschaft stiftung gemeinde fabrik brauerei partei ausschuss feuerwehr
    stadtrat gemeinderat regierungsrat kantonsrat bezirksrat magistrat pfarrei kirche kloster fakultät notariat"""
BODY_TYPE_ENDINGS = tuple(word_set(_BODY_TYPES))
_FILLER_WORDS = PARTICLES | word_set("die das des für in im am an bei and for et e V eV")
_COMMON_WORDS = word_set(
    """St Sankt Stadt Firma GmbH AG KG Co Rat Bank Orts Kreis Land Bezirk Innern Inneren Finanzen Justiz Kultus
    Bau Bauwesen Wirtschaft Arbeit Soziales Verkehr Bildung Kultur Gesundheit Umwelt Landwirtschaft Forsten Kreuz
    Department Office Council Board Committee Library School University Church Society"""
)
_BASE_FORMS = {
    "sankt": "st",
    "kantons": "kanton",
    "bezirks": "bezirk",
    "kreises": "kreis",
    "landkreises": "landkreis",
}
# An adjective such as "Historischer" or "Evangelische" is not distinctive, but that of a country is.
_COUNTRY_STEMS = (
    "bayer|bad|hess|sachs|preuss|wurttemberg|thuring|niedersachs|westfal|osterreich|schweizer|steir"
)
_COMMON_ADJECTIVE = re.compile(
    rf"(?!(?:{_COUNTRY_STEMS})isch).*(?:isch|lich|ig|al|gemein|ober|unter|neu|alt|rot|frei)e[rsn]?"
)
_DIRECTORATE = re.compile(r"\w*(?:direktion|departement)\b|Staatskanzlei", re.I)
_INVERTED_NAME = re.compile(r"[^,]+, [^,]+")


def _has_body_type(text: str) -> bool:
    """True if a word of the text ends in a type of body, such as "amt", "schule" or "verein"."""
    return any(word.endswith(BODY_TYPE_ENDINGS) for word in normalized_words(text))


def body_words(text: str) -> frozenset[str]:
    """Return the words of a body's name for comparing, without their order and without filler words.

    The result is the same for "Amtsgericht Erding", "Amtsgericht (Erding)" and "Erding. Amtsgericht".
    """
    return frozenset(_BASE_FORMS.get(word, word) for word in normalized_words(text)) - _FILLER_WORDS


def distinctive_words(all_words: frozenset[str]) -> frozenset[str]:
    """Return a body's words without those that every town's offices, clubs and churches have in their names."""
    return frozenset(
        word
        for word in all_words - _COMMON_WORDS - COMMON_PLACE_NAMES - FORENAMES
        if not word.endswith(BODY_TYPE_ENDINGS) and not _COMMON_ADJECTIVE.fullmatch(word)
    )


def superior_body(text: str) -> str:
    """Return the name of the superior body, or "" if the text names none.

    In "Direktion, Amt, Stelle" (Zürich 3.3.6.2), that is all but the last part. A seat after a comma, as in
    "Amtsgericht, Erding", is not a subordinate body.
    """
    upper_parts, _, last_part = text.rpartition(", ")
    if not upper_parts or text.count("(") != last_part.count("("):
        return ""
    _, doubtful = strip_doubt_marks(text)
    first_part = upper_parts.partition(", ")[0]
    if doubtful or not _has_body_type(first_part):
        return ""
    if _has_body_type(last_part):
        return upper_parts
    # "Ministerium für Ernährung, Landwirtschaft und Forsten" is one name.
    previous_part = upper_parts.rpartition(", ")[2]
    is_enumeration = " und " in last_part and " und " not in upper_parts and " für " in previous_part
    may_be_seat = upper_parts == first_part and " " not in last_part
    if _DIRECTORATE.match(first_part) and not may_be_seat and not is_enumeration:
        return upper_parts
    return ""


@lru_cache(maxsize=65536)
def seems_personal(text: str) -> bool:
    """True if a name seems to be that of a person or a family. Use it for an agent whose type is not given."""
    person = read_person(text)
    first_part = re.split(r"[,(;]", person.plain)[0]
    has_common_forename = not FORENAMES.isdisjoint(person.forenames)
    # A surname may end like a type of body, as in "Kammer, Anna".
    is_surname = " " not in first_part.strip() and has_common_forename
    if _has_body_type(first_part) and not is_surname:
        return False
    if _INVERTED_NAME.match(person.plain):
        return " " not in first_part or has_common_forename
    first_words = normalized_words(first_part)[:2]
    if not first_words:
        return False
    return first_words[0] in ("familie", "dr", "prof") or not FORENAMES.isdisjoint(first_words)
