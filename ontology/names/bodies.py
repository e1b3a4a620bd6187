"""A body's name: the offices above it, the words that set it apart, and whether it is a body's at all."""

import re
from functools import lru_cache

from faszikel.ontology.names.persons import FORENAMES, PARTICLES, read_person
from faszikel.ontology.names.places import COMMON_NAMES
from faszikel.ontology.names.words import without_doubt, word_set, words

_OFFICES = """amt ministerium direktion departement gericht behörde regierung verwaltung kanzlei abteilung stelle
    anstalt anwaltschaft kommission inspektion inspektorat sekretariat referat dezernat dienst dienste polizei
    schule gymnasium universität institut klinik spital krankenhaus archiv bibliothek museum pflege kasse kammer
    verein verband gesellschaft genossenschaft stiftung gemeinde fabrik brauerei partei ausschuss feuerwehr
    stadtrat gemeinderat regierungsrat kantonsrat bezirksrat magistrat pfarrei kirche kloster fakultät notariat"""
_OFFICE_ENDINGS = tuple(word_set(_OFFICES))
_FILLERS = PARTICLES | word_set("die das des für in im am an bei and for et e V eV")
_COMMON = word_set(
    """St Sankt Stadt Firma GmbH AG KG Co Rat Bank Orts Kreis Land Bezirk Innern Inneren Finanzen Justiz Kultus
    Bau Bauwesen Wirtschaft Arbeit Soziales Verkehr Bildung Kultur Gesundheit Umwelt Landwirtschaft Forsten Kreuz
    Department Office Council Board Committee Library School University Church Society"""
)
_PLAIN_FORMS = {
    "sankt": "st",
    "kantons": "kanton",
    "bezirks": "bezirk",
    "kreises": "kreis",
    "landkreises": "landkreis",
}
# "Historischer" and "Evangelische" set no body apart. The adjective of a country does.
_COUNTRIES = "bayer|bad|hess|sachs|preuss|wurttemberg|thuring|niedersachs|westfal|osterreich|schweizer|steir"
_ADJECTIVE = re.compile(
    rf"(?!(?:{_COUNTRIES})isch).*(?:isch|lich|ig|al|gemein|ober|unter|neu|alt|rot|frei)e[rsn]?"
)
_DIRECTORATE = re.compile(r"\w*(?:direktion|departement)\b|Staatskanzlei", re.I)
_INVERTED = re.compile(r"[^,]+, [^,]+")


def is_office(text: str) -> bool:
    return any(word.endswith(_OFFICE_ENDINGS) for word in words(text))


def body_words(text: str) -> frozenset[str]:
    """The same for "Amtsgericht Erding", "Amtsgericht (Erding)" and "Erding. Amtsgericht"."""
    return frozenset(_PLAIN_FORMS.get(word, word) for word in words(text)) - _FILLERS


def distinctive(said: frozenset[str]) -> frozenset[str]:
    """Without the words that every town's offices, clubs and churches have in their names."""
    return frozenset(
        word
        for word in said - _COMMON - COMMON_NAMES - FORENAMES
        if not word.endswith(_OFFICE_ENDINGS) and not _ADJECTIVE.fullmatch(word)
    )


def superior(text: str) -> str:
    """Of "Direktion, Amt, Stelle" (Zürich 3.3.6.2), all but the last. A seat after a comma is no subordinate."""
    above, _, own = text.rpartition(", ")
    if not above or text.count("(") != own.count("(") or without_doubt(text)[1]:
        return ""
    first = above.partition(", ")[0]
    # "Ministerium für Ernährung, Landwirtschaft und Forsten" is one name.
    listing = " und " in own and " und " not in above and " für " in above.rpartition(", ")[2]
    below_a_directorate = _DIRECTORATE.match(first) and (above != first or " " in own) and not listing
    return above if is_office(first) and (is_office(own) or below_a_directorate) else ""


@lru_cache(maxsize=65536)
def seems_personal(text: str) -> bool:
    """For an agent of unstated type."""
    person = read_person(text)
    head = re.split(r"[,(;]", person.plain)[0]
    if is_office(head) and not (" " not in head.strip() and FORENAMES.intersection(person.forenames)):
        return False
    if _INVERTED.match(person.plain):
        return " " not in head or bool(FORENAMES.intersection(person.forenames))
    said = words(head)
    return bool(said) and (said[0] in ("familie", "dr", "prof") or bool(FORENAMES.intersection(said[:2])))
