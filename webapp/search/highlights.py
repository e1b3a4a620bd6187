"""Marks the words by which a hit was found."""

import re

from markupsafe import Markup, escape

from faszikel.catalogue.views.view import View
from faszikel.webapp.search.index import reader_of
from faszikel.webapp.search.matching import forms_of, parse_terms
from faszikel.webapp.search.spelling import fold_spelling, word_analyzer

_WORD = re.compile(r"[^\W_]+")
_CHARACTERS_BEFORE, _EXCERPT_LENGTH = 70, 240  # the first is counted back from the first search word


class Highlighter:
    def __init__(self, view: View, text: str) -> None:
        self._analyzer = word_analyzer()
        self._words: set[str] = set()
        for alternatives in parse_terms(text):
            for term in alternatives:
                if not term.excluded:
                    self._words.update(term.words, *forms_of(reader_of(view), term))

    def _has_search_word(self, text: str) -> bool:
        return not self._words.isdisjoint(self._analyzer.analyze(fold_spelling(text)))

    def matches(self, text: str) -> bool:
        """True if the text has a search word, in any of its forms."""
        return bool(self._words) and self._has_search_word(text)

    def mark(self, text: str) -> Markup:
        """Return the text as HTML, with each search word in a <mark>."""
        if not self.matches(text):
            return escape(text)
        pieces, position = [], 0
        for match in _WORD.finditer(text):
            if self._has_search_word(match[0]):
                pieces += [escape(text[position : match.start()]), Markup("<mark>%s</mark>") % match[0]]
                position = match.end()
        return Markup("").join([*pieces, text[position:]])

    def excerpt(self, text: str) -> Markup:
        """Return a few lines around the text's first search word, as HTML with the search words marked."""
        paragraph = " ".join(next(filter(self.matches, text.split("\n")), "").split())
        if len(text) <= _EXCERPT_LENGTH or not paragraph:
            paragraph = " ".join(text.split())
        first_match = next(
            (match.start() for match in _WORD.finditer(paragraph) if self._has_search_word(match[0])), 0
        )
        start = (
            paragraph.rfind(" ", 0, first_match - _CHARACTERS_BEFORE) + 1
            if first_match > _CHARACTERS_BEFORE
            else 0
        )
        end = paragraph.find(" ", start + _EXCERPT_LENGTH)
        piece = paragraph[start:] if end < 0 else f"{paragraph[start:end]} …"
        return self.mark(f"… {piece}" if start else piece)
