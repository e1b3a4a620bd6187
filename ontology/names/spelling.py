"""Reduces the spellings of a name to one form, such as Carlowitz and Karlowiz, or Hans and Johannes.

The functions take single words that words.py has normalized.
"""

import re
from functools import lru_cache

from faszikel.ontology.names.words import normalized_words

_SPELLING_RULES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        ("y", "i"),
        ("ph|v", "f"),
        ("tz|cz|c(?=[ei])", "z"),
        ("ck|c(?!h)", "k"),
        ("th|dt|d$", "t"),
        ("ai", "ei"),
        ("ie", "i"),
        ("(?<=[aeiou])h(?![aeiou])", ""),
        (r"(.)\1+", r"\1"),
    )
]
_SIMILAR_SOUNDS = str.maketrans("dbgjw", "tpkif", "eh")
_LATIN_ENDING = re.compile("(?<=...)(?:ius|us|es)$")
# Each forename, followed by its familiar, Latin and foreign forms.
_FORENAME_FORMS = """Johann Hans Hannes Joannes Ioannes Jan; Friedrich Fritz Fridericus; Heinrich Heinz Henricus Heiner;
    Josef Sepp; Georg Jörg Jürgen; Nikolaus Klaus Nickel Niklas Nicolas; Konrad Kurt Kunz Cord; Wilhelm Willi
    Guilelmus; Sebastian Bastian; Wolfgang Wolf; Maximilian Max; Valentin Valten; Erasmus Asmus; Lorenz Laurentius;
    Karl Carolus; Ludwig Ludovicus; Franz Franciscus; Peter Petrus; Michael Michel; Joachim Jochen Achim;
    Elisabeth Elsbeth Else Elise; Margarete Margarethe Margareta Grete; Katharina Käthe; Maria Marie; Anna Anne;
    Sophie Sophia; Luise Louise; Ludwig Louis; Ulrich Ueli; Rudolf Ruedi; Albrecht Albert; Moritz Mauritius"""


@lru_cache(maxsize=65536)
def normalize_spelling(word: str) -> str:
    """Return a form of the word that is the same for its usual spellings, such as Meyer and Maier."""
    for pattern, replacement in _SPELLING_RULES:
        word = pattern.sub(replacement, word)
    return word


_STANDARD_FORENAMES = {
    normalize_spelling(form): normalize_spelling(forms[0])
    for forms in map(normalized_words, _FORENAME_FORMS.split(";"))
    for form in forms
}


@lru_cache(maxsize=65536)
def normalize_forename(word: str) -> str:
    """Return a form of a forename that is the same for its usual spellings and its familiar and Latin forms."""
    if standard := _STANDARD_FORENAMES.get(normalize_spelling(word)):
        return standard
    stem = normalize_spelling(_LATIN_ENDING.sub("", word))
    return _STANDARD_FORENAMES.get(stem, stem)


def phonetic_key(normalized: str) -> str:
    """Reduce a normalized spelling further, so that words that sound alike become the same.

    The result is good for finding candidates, but too coarse to count as evidence.
    """
    return normalized.translate(_SIMILAR_SOUNDS) or normalized
