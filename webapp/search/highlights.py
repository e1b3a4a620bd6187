"""Marks the words by which a hit was found."""

import re

from markupsafe import Markup, escape

from faszikel.catalogue.views.view import View
from faszikel.webapp.search.index import reader_of
from faszikel.webapp.search.matching import forms_of, parse
from faszikel.webapp.search.spelling import plain, word_analyzer

_WORD = re.compile(r"[^\W_]+")
_BEFORE, _LENGTH = 70, 240  # characters of an excerpt


class Highlighter:
    def __init__(self, view: View, text: str) -> None:
        self._analyzer = word_analyzer()
        self._words: set[str] = set()
        for sought in (sought for group in parse(text) for sought in group if not sought.excluded):
            self._words.update(sought.words, *forms_of(reader_of(view), sought))

    def _is_sought(self, text: str) -> bool:
        return not self._words.isdisjoint(self._analyzer.analyze(plain(text)))

    def finds(self, text: str) -> bool:
        return bool(self._words) and self._is_sought(text)

    def marked(self, text: str) -> Markup:
        pieces, done = [], 0
        for match in _WORD.finditer(text) if self.finds(text) else ():
            if self._is_sought(match[0]):
                pieces += [escape(text[done : match.start()]), Markup("<mark>%s</mark>") % match[0]]
                done = match.end()
        return Markup("").join([*pieces, text[done:]])

    def excerpt(self, text: str) -> Markup:
        """A few lines around the first word that was sought."""
        paragraph = " ".join(next(filter(self.finds, text.split("\n")), "").split())
        if len(text) <= _LENGTH or not paragraph:
            paragraph = " ".join(text.split())
        at = next((match.start() for match in _WORD.finditer(paragraph) if self._is_sought(match[0])), 0)
        start = paragraph.rfind(" ", 0, at - _BEFORE) + 1 if at > _BEFORE else 0
        end = paragraph.find(" ", start + _LENGTH)
        piece = paragraph[start:] if end < 0 else f"{paragraph[start:end]} …"
        return self.marked(f"… {piece}" if start else piece)
