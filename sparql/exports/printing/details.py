"""What is printed of a unit besides its code, title and dates."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from faszikel.ontology.registry import fields
from faszikel.shapes.access.restriction_text import last_day
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.printing.conventions import PrintConventions
from faszikel.sparql.exports.printing.typesetter import words

_IN_THE_FIRST_LINE = ("reference", "title", "date")
_SAYS_WHAT_IT_IS = re.compile(r"(?:Enthält|Darin|Contains|Includes)\b", re.I)
_ENDS = ("protectionEnd", "blockEnd")
_FEWEST_USUAL = 3
_LONGEST_SHORT = 70
# A note without a heading is labelled with the name of its EAD element.
_ELEMENTS = {"address": "address", "extref": "link"}


class DetailRow(NamedTuple):
    label: str  # may be empty
    text: str
    is_long: bool = False  # it gets a paragraph of its own, where short ones share one


def _row(label: str, text: str, is_long: bool = False) -> DetailRow:
    return DetailRow(label, text, is_long or not label or "\n" in text or len(text) > _LONGEST_SHORT)


def usual_values(entries: Sequence[ExportUnit], conventions: PrintConventions) -> dict[str, list[str]]:
    """What most entries share, and is said once. Every entry must have the field, or it would seem to have that."""
    described = [unit for unit in entries if not unit.is_stub]
    found = {}
    for name in fields():
        if conventions.placement(name) == "usual" and described and all(name in u.values for u in described):
            texts, count = Counter(tuple(unit.values[name]) for unit in described).most_common(1)[0]
            if count >= _FEWEST_USUAL and count * 2 > len(described):
                found[name] = list(texts)
    return found


def _has_passed(text: str, today: date) -> bool:
    """An end that cannot be read has not."""
    day = last_day(text)
    return day is not None and day < today


@dataclass(frozen=True)
class DetailFormatter:
    conventions: PrintConventions
    language: str
    today: date
    usual: dict[str, list[str]]

    def label(self, name: str) -> str:
        return fields()[name].labels[self.language]

    def text(self, name: str, texts: Sequence[str]) -> str:
        return ("\n\n" if fields()[name].kind == "Prose" else "; ").join(texts)

    def _is_left_out(self, unit: ExportUnit, name: str, texts: list[str]) -> bool:
        match self.conventions.placement(name):
            case "usual":
                return self.usual.get(name) == texts and not unit.is_stub
            case "period":
                own = texts if name in _ENDS else [text for end in _ENDS for text in unit.values.get(end, ())]
                return bool(own) and all(_has_passed(text, self.today) for text in own)
            case placement:
                return placement in ("index", "register", "nowhere")

    def _of_fields(self, unit: ExportUnit, without: Collection[str]) -> Iterator[DetailRow]:
        for name, texts in unit.values.items():
            if name in without or self._is_left_out(unit, name, texts):
                continue
            unsaid, placement = self.conventions.unsaid.get(name, ()), self.conventions.placement(name)
            rest = texts[1:] if name in _IN_THE_FIRST_LINE else texts
            if text := self.text(name, [text for text in rest if text not in unsaid]):
                is_bare = placement == "text" or (placement == "paragraph" and _SAYS_WHAT_IT_IS.match(text))
                yield _row("" if is_bare else self.label(name), text, placement == "paragraph")

    def _of_links(self, unit: ExportUnit) -> Iterator[DetailRow]:
        links = [(link.field, link.label, link.url) for link in unit.links if not link.url.startswith("#")]
        for name, title, url in links + [("digitalCopy", copy.title, copy.url) for copy in unit.copies]:
            written = " ".join(unit.values.get(name, ()))
            if self.conventions.placement(name) != "nowhere" and url not in written:
                label = self.label(name) if name in fields() else words(self.language)["link"]
                yield _row(label, url if title in written or title == url else f"{title} {url}")

    def _of_notes(self, unit: ExportUnit) -> Iterator[DetailRow]:
        for label, text in (*unit.identifiers, *unit.notes):
            yield _row(words(self.language)[_ELEMENTS[label]] if label in _ELEMENTS else label, text)

    def rows(self, unit: ExportUnit, without: Collection[str] = ()) -> list[DetailRow]:
        found = [*self._of_fields(unit, without), *self._of_notes(unit), *self._of_links(unit)]
        return list(dict.fromkeys(found))
