"""Finds the index's words that are forms of a search word, or compounds with it.

Doing this when searching keeps the index small and quick to build, and lets a phrase match exactly.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import Stemmer  # type: ignore[import-not-found]

_ENDINGS = (
    "",
    "e",
    "n",
    "s",
    "en",
    "es",
    "ens",
)  # of inflection, and the links between the parts of a compound
# Only adjectives and a few nouns inflect with -er. Elsewhere it makes another word: Lager, Müller, Bauer.
_TAKING_ER = (
    "amt", "bad", "band", "bild", "blatt", "brett", "buch", "dach", "dorf", "fach", "fass", "feld", "geist",
    "geld", "geschlecht", "gesicht", "glas", "glied", "gott", "grab", "gut", "haupt", "haus", "holz", "horn",
    "huhn", "kalb", "kind", "kleid", "korn", "kraut", "land", "leib", "licht", "lied", "loch", "mal", "mann",
    "nest", "rad", "rand", "regiment", "rind", "schild", "schloss", "schwert", "tal", "tuch", "tum", "volk",
    "wald", "weib", "wort", "alt", "neu", "gross", "klein", "hoh", "frei", "deutsch", "lich", "isch", "ig",
    "iell", "iv", "al", "end",
)  # fmt: skip
_PARTICLES = {"ab", "an", "um", "ur", "zu", "ol", "ei", "auf", "aus", "vor", "neu", "alt"}
_SHORT_NOUNS = ("akt", "amt", "art", "bad", "bau", "gut", "hof", "ort", "rat", "see", "tag", "tor", "weg")
_MIN_PART_LENGTH = 3


class WordForms(NamedTuple):
    inflected: tuple[str, ...]  # including the word itself
    compounds: tuple[str, ...]


def _stem(stemmer: Stemmer.Stemmer, word: str) -> str:
    """Return a word's stem, which keeps its -er where that is no inflection."""
    stem: str = stemmer.stemWord(word)
    return f"{stem}er" if word.startswith(f"{stem}er") and not stem.endswith(_TAKING_ER) else stem


class IndexedWords:
    """All words of an index, joined into one text in which parts of words are quick to find."""

    def __init__(self, words: Iterable[str]) -> None:
        self._words = {word for word in words if not word.isdigit()}
        self._text = "\n{}\n".format("\n".join(self._words))

    def _containing(self, piece: str) -> Iterator[tuple[str, int]]:
        """Yield each word that contains `piece`, with the offset of `piece` in that word."""
        offset = self._text.find(piece)
        while offset >= 0:
            start = self._text.rfind("\n", 0, offset + 1) + 1
            yield self._text[start : self._text.find("\n", offset + 1)], offset - start
            offset = self._text.find(piece, offset + 1)

    def beginning(self, letters: str) -> WordForms:
        """Return the forms of a truncated search word: the words that begin with these letters."""
        return WordForms((letters,), tuple(word for word, _ in self._containing(f"\n{letters}")))

    def _begins_with_word(self, rest: str) -> bool:
        known = (rest[:length] in self._words for length in range(4, len(rest) + 1))
        return rest.startswith(_SHORT_NOUNS) or any(known)

    def _is_compound_of(self, heads: list[str], tail: str) -> bool:
        """True if `tail` is one of `heads` and then another word: Schul-bau, but not Schul-den."""
        for head in heads:
            rest = tail[len(head) :]
            if not tail.startswith(head) or len(rest) < _MIN_PART_LENGTH:
                continue
            if self._begins_with_word(rest):
                return True
            # A small catalogue lacks most words, so a long rest passes unless another word explains its start.
            others = (head + rest[:length] + ending for length in (1, 2, 3) for ending in _ENDINGS)
            is_long = len(head) > 3 and len(rest) > 3
            if is_long and not any(other in self._words and other not in heads for other in others):
                return True
        return False

    def forms(self, word: str) -> WordForms:
        """Return the index's words that are inflections of a word, and those that are compounds with it."""
        if len(word) < _MIN_PART_LENGTH or word.isdigit():
            return WordForms((word,), ())
        stemmer = Stemmer.Stemmer("german", 0)  # a stemmer must not be shared between threads
        stem = _stem(stemmer, word)
        # The stemmer may respell a word, and then its stem is no part of it.
        root = stem if word.startswith(stem) and len(stem) >= _MIN_PART_LENGTH else word
        bases = (root, word, f"{root}er") if root.endswith(_TAKING_ER) else (root, word)
        heads = list(dict.fromkeys(base + ending for base in bases for ending in _ENDINGS))
        occurrences = [
            (candidate, offset, candidate[offset:]) for candidate, offset in self._containing(root)
        ]
        if root[0] == "e":  # Büro-einrichtung has lost its e, as if it were an ö
            joined = self._containing(root[1:])
            occurrences += [
                (candidate, offset, f"e{candidate[offset:]}")
                for candidate, offset in joined
                if offset and candidate[offset - 1] in "aou"
            ]
        shortest_start = _MIN_PART_LENGTH + (len(root) == _MIN_PART_LENGTH)  # Bau-amt, but not ges-amt
        inflected: set[str] = {word}
        compounds: set[str] = set()
        for candidate, offset, tail in occurrences:
            has_short_start = 0 < offset < shortest_start
            if has_short_start and candidate[:offset] not in (*_PARTICLES, *_SHORT_NOUNS):
                continue
            if tail in heads or _stem(stemmer, tail) == stem:
                if offset:
                    compounds.add(candidate)
                else:
                    inflected.add(candidate)
            elif self._is_compound_of(heads, tail):
                compounds.add(candidate)
        return WordForms(tuple(sorted(inflected)), tuple(compounds))
