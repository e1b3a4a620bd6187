"""Tests whether a name could belong to a linked record at all. The test is lenient, as a "no" becomes a finding."""

from collections.abc import Iterable

from rapidfuzz.distance import Indel

from faszikel.ontology.names.bodies import body_words, distinctive_words
from faszikel.ontology.names.persons import read_person
from faszikel.ontology.names.places import read_place
from faszikel.ontology.names.words import normalized_words

_MIN_SIMILARITY = 0.75
# How the full forename starts, by its familiar form.
_FULL_FORENAMES = {
    "hans": "johann",
    "fritz": "friedrich",
    "heinz": "heinrich",
    "sepp": "jos",
    "jorg": "georg",
}


def _has_similar_word(word: str, record_words: set[str]) -> bool:
    """True if the record has this word, a similar word, or a word that contains it or is part of it."""
    if word in record_words:
        return True
    for other in record_words:
        if Indel.normalized_similarity(word, other) >= _MIN_SIMILARITY:
            return True
        both_are_long = min(len(word), len(other)) > 3
        if both_are_long and (word in other or other in word):
            return True
    return False


def _has_short_or_full_form(forename: str, record_words: set[str]) -> bool:
    """True if the forename and a word of the record could be initial and name, or forms like Hans and Johann."""
    start = _FULL_FORENAMES.get(forename, forename[:3])
    for word in record_words:
        if word.startswith(start) or word == forename[0]:
            return True
        if word in _FULL_FORENAMES and _FULL_FORENAMES[word] in forename:
            return True
    return False


def _could_be_person(name: str, record_words: set[str]) -> bool:
    """True if a word of the surname and one forename fit the record. A part that the name lacks always fits."""
    person = read_person(name)
    if person.surname and not any(_has_similar_word(word, record_words) for word in person.surname):
        return False
    return not person.forenames or any(
        _has_similar_word(forename, record_words) or _has_short_or_full_form(forename, record_words)
        for forename in person.forenames
    )


def could_be_called(name: str, personal: bool, known_names: Iterable[str], place: bool = False) -> bool:
    """True if the record that has `known_names` could also be called `name`.

    `personal` says that `name` is a person's, and `place` that it is a place's. Otherwise it is read as a body's.
    """
    record_words = {word for known_name in known_names for word in normalized_words(known_name)}
    if personal:
        return _could_be_person(name, record_words)
    all_words = body_words(read_place(name).name if place else name)
    if not all_words:
        return True
    words_to_find = distinctive_words(all_words) or all_words
    return any(_has_similar_word(word, record_words) for word in words_to_find)
