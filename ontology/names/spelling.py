"""Spellings of one name, such as Carlowitz and Karlowiz, or Hans and Johannes. All take the form of `words`."""

import re
from functools import lru_cache

from faszikel.ontology.names.words import words

_CHANGES = [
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
_HARDENED = str.maketrans("dbgjw", "tpkif", "eh")
_LATIN = re.compile("(?<=...)(?:ius|us|es)$")
_FAMILIAR = """Johann Hans Hannes Joannes Ioannes Jan; Friedrich Fritz Fridericus; Heinrich Heinz Henricus Heiner;
    Josef Sepp; Georg Jörg Jürgen; Nikolaus Klaus Nickel Niklas Nicolas; Konrad Kurt Kunz Cord; Wilhelm Willi
    Guilelmus; Sebastian Bastian; Wolfgang Wolf; Maximilian Max; Valentin Valten; Erasmus Asmus; Lorenz Laurentius;
    Karl Carolus; Ludwig Ludovicus; Franz Franciscus; Peter Petrus; Michael Michel; Joachim Jochen Achim;
    Elisabeth Elsbeth Else Elise; Margarete Margarethe Margareta Grete; Katharina Käthe; Maria Marie; Anna Anne;
    Sophie Sophia; Luise Louise; Ludwig Louis; Ulrich Ueli; Rudolf Ruedi; Albrecht Albert; Moritz Mauritius"""


@lru_cache(maxsize=65536)
def spelling(word: str) -> str:
    for pattern, replacement in _CHANGES:
        word = pattern.sub(replacement, word)
    return word


_STANDARD = {
    spelling(form): spelling(forms[0]) for forms in map(words, _FAMILIAR.split(";")) for form in forms
}


@lru_cache(maxsize=65536)
def forename_spelling(word: str) -> str:
    """Also the same for a familiar or Latin form."""
    if known := _STANDARD.get(spelling(word)):
        return known
    stem = spelling(_LATIN.sub("", word))
    return _STANDARD.get(stem, stem)


def sound(spelt: str) -> str:
    """Coarser than a spelling: good for finding candidates, and no evidence."""
    return spelt.translate(_HARDENED) or spelt
