"""Finds persons' names in German text.

Every German noun has a capital. So two such words count as a name only if neither ends like a common noun, and the
name is certain only with a known forename, an initial, or a word such as "Frau" before it.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from faszikel.ontology.names.bodies import BODY_TYPE_ENDINGS
from faszikel.ontology.names.persons import FORENAMES
from faszikel.ontology.names.words import normalized_words, word_set
from faszikel.shapes.access.personal.file_kinds import read_kind_word

# Those of people who may be alive, beside the older ones that serve to link names.
_FORENAMES = FORENAMES | word_set(
    """Ahmed Ali Andrea Angela Angelika Anja Anke Annette Astrid Axel Beat Beate Ben Bernd Bettina Birgit Brigitte
    Carmen Christa Christiane Claudia Cornelia Dagmar Dennis Detlef Dirk Doris Edith Egon Elfriede Elke Erna Fatma
    Florian Frank Gabriele Gerd Gerda Gisela Gudrun Günter Harald Hartmut Heidi Heike Heiko Hilde Hildegard Holger
    Horst Hubert Ilse Ines Inge Ingeborg Irene Irmgard Jan Jana Jennifer Jens Jessica Jochen Jonas Jörg Julia Jürg
    Jürgen Jutta Kai Karin Karsten Katja Katrin Kerstin Kevin Lars Laura Lea Lena Leon Lisa Lothar Lukas Manfred
    Manuela Marco Marcel Margot Marianne Mario Marion Markus Martina Mehmet Melanie Mia Michaela Mohammed Monika
    Murat Mustafa Nadine Nicole Nina Norbert Olaf Olga Oliver Patrick Petra Rainer Ralf Regina Reiner Reinhard
    Renate Reto Rita Roland Rolf Rüdiger Sabine Sandra Sara Sarah Sebastian Siegfried Silke Silvia Simon Simone
    Sonja Stefanie Steffen Stephan Susanne Sven Tanja Theresia Thorsten Tim Tobias Torsten Udo Ulrike Urs Ute Uwe
    Vera Verena Volker Waltraud Willi Amalie Annemarie Bodo Eberhard Edeltraud Gerlinde Hannelore Heidemarie
    Herta Ingo Irma Lieselotte Lydia Margit Marlene Nils Roswitha Rosemarie Sieglinde Therese Wilfried Winfried"""
)
_NOUN_ENDINGS = (
    *BODY_TYPE_ENDINGS,
    *word_set(
        """ung ungen heit heiten keit keiten schaft schaften tion tionen ität ismus wesen nis nisse istik ment
        akte akten sache sachen fälle plan pläne bericht berichte protokoll protokolle gesetz gesetze erlass erlasse
        recht vertrag verträge haushalt kosten liste listen verzeichnis register kartei buch bücher band schreiben
        wechsel fragen wahl wahlen haus häuser heim straße platz garten kreis bezirk stadt land bau werk werke
        zentrum krieg republik reich sblatt gruppe projekt programm hilfe dienstes amtes amts buchstabe material
        arbeit schutz verkehr konzept linien unterlagen geld gelder mittel steuer gebühren beiträge anträge
        brief briefe gefangene erei schrift chor feier fest anlage anlagen halle"""
    ),
)
_NO_NAMES = word_set(
    """der die das des dem den ein eine im in am an und oder für von mit zur zum über gegen bei nach aus allgemeines
    allgemein verschiedenes sonstiges diverses unbekannt jugendliche kinder frauen männer eltern ausländer firma
    gmbh ag kg co sankt st bad neue neuer neues alte alter altes teil heft bd nr enthält darin nord süd ost west
    januar februar märz april mai juni juli september oktober november dezember bund bank rat ddr usa"""
)
_ADJECTIVE = re.compile(r".+(?:isch|lich|ig|al|ell|tsch|iv|är)e[mnrs]?")

_CAPITAL = "[A-ZÀ-ÖØ-ÞČĆĐİŁŠŚŞŽŻ]"
_WORD = rf"{_CAPITAL}[^\W\d_]+(?:[-'’][^\W\d_]+)?(?![\w-])"
_INITIAL = rf"{_CAPITAL}\.(?!\w)"
_PART = rf"(?:{_WORD}|{_INITIAL})"
_PARTICLES = ("von", "van", "de", "di", "da", "zu", "v.")
_PARTICLE = rf"(?:(?:{'|'.join(map(re.escape, _PARTICLES))}) (?:der |den )?)?"
_PERSON_NOUN = (
    r"Herrn?|Frau|Fräulein|Frl\.|Hr\.|Fr\.|Dr\.|Familie|Fam\.|Eheleute|Ehepaar(?:e?s)?|Geschwister|Witwe"
    r"|Kind(?:es)?|Schüler(?:s|in)?|Patient(?:en|in)?"
)
# A look-ahead, since the second word of one pair may be the first of the next.
_PAIR = re.compile(rf"(?<![\w.-])(?=(?P<first>{_PART})(?P<joint>, ?| {_PARTICLE})(?P<second>{_PART}))")
_AFTER_PERSON_NOUN = re.compile(rf"\b(?:{_PERSON_NOUN}) (?P<name>{_PART})")
_PARTIES = re.compile(rf"(?<![\w-])(?P<name>{_WORD}) (?:\./\. {_WORD}|gegen (?P=name)\b)")
_LEADING_NUMBER = re.compile(r"(?:Nr\.)?[\W\d]+")
_SINGLE_WORD = re.compile(_WORD)
_LIST_GOES_ON = re.compile(r" (?:und|u\.|sowie|de[rs]|für|im|in) ")
_LONGEST_FORENAME = 10


class NameInText(NamedTuple):
    """Where a text seems to name a person."""

    start: int
    end: int
    is_certain: bool
    is_inverted: bool = False  # as in "Muster, Ida"


@lru_cache(maxsize=65536)
def _is_forename(word: str) -> bool:
    return not _FORENAMES.isdisjoint(normalized_words(word)[:1])


@lru_cache(maxsize=65536)
def may_be_name(word: str) -> bool:
    """True unless the word looks like a common noun, an adjective or an abbreviation."""
    parts = normalized_words(word)
    if not parts or parts[-1] in _NO_NAMES or parts[-1].endswith(_NOUN_ENDINGS):
        return False
    is_abbreviation = len(word) <= 4 and not word[1:].islower() and not word.endswith(".")
    return not (is_abbreviation or _ADJECTIVE.fullmatch(word) or read_kind_word(word))


def _may_be_forename(word: str) -> bool:
    """False for a long word, an adjective as in "Musterauer Anzeiger", and a plural as in "Brücken, Straßen"."""
    return len(word.partition("-")[0]) <= _LONGEST_FORENAME and not word.endswith(("er", "en"))


def _read_pair(pair: re.Match[str]) -> NameInText | None:
    first, second, is_inverted = pair["first"], pair["second"], "," in pair["joint"]
    forename, surname = (second, first) if is_inverted else (first, second)
    if second.endswith(".") and pair["joint"].strip(", "):  # "Rezension von A. Muster"
        return None
    # A surname may end like a noun, as in "Anna Hartung".
    if (
        _is_forename(forename)
        and _NO_NAMES.isdisjoint(normalized_words(surname))
        and not read_kind_word(surname)
    ):
        return NameInText(pair.start(), pair.end("second"), True, is_inverted)
    if not (may_be_name(first) and may_be_name(second)):
        return None
    is_certain = _is_forename(surname) or first.endswith(".") or second.endswith(".")
    if not is_certain and not _may_be_forename(forename):
        return None
    if not is_certain and is_inverted and _LIST_GOES_ON.match(pair.string, pair.end("second")):
        return None
    return NameInText(pair.start(), pair.end("second"), is_certain, is_inverted)


def _find_unsorted_names(text: str) -> Iterator[NameInText]:
    yield from filter(None, map(_read_pair, _PAIR.finditer(text)))
    for pattern in (_AFTER_PERSON_NOUN, _PARTIES):
        for match in pattern.finditer(text):
            if may_be_name(match["name"]):
                yield NameInText(match.start(), match.end(), True)


@lru_cache(maxsize=256)
def find_names(text: str) -> tuple[NameInText, ...]:
    """Return the places at which the text seems to name a person, in their order. They may overlap."""
    return tuple(sorted(_find_unsorted_names(text)))


def may_start_with_name(title: str) -> bool:
    """False if the second word of a title rules out a name at its start. This is cheaper than finding the name."""
    words = title.split(" ", 2)
    if len(words) < 2 or not (words[0].isalpha() and words[1].islower()):
        return True
    return words[1] in _PARTICLES


def find_leading_name(title: str) -> NameInText | None:
    """Return the name with which a title starts, after any number. Return None if it starts otherwise."""
    number = _LEADING_NUMBER.match(title)
    start = number.end() if number else 0
    if (addressed := _AFTER_PERSON_NOUN.match(title, start)) and may_be_name(addressed["name"]):
        return NameInText(start, addressed.end(), True)
    pair = _PAIR.match(title, start)
    return _read_pair(pair) if pair else None


def is_single_name(text: str) -> bool:
    """True if the text starts with a word that may be a surname, and no other word follows that directly."""
    word = _SINGLE_WORD.match(text)
    return bool(word and may_be_name(word[0]) and not text[word.end() :].lstrip()[:1].isalpha())
