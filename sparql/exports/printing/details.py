"""Chooses and formats the details of a unit: everything that is printed besides its code, title and dates."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from faszikel.core.i18n import in_language, tr_context
from faszikel.ontology.registry import fields
from faszikel.shapes.access.days import last_day
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.printing.conventions import PrintConventions

_FIRST_LINE_FIELDS = ("reference", "title", "date")
_STARTS_WITH_LABEL = re.compile(r"(?:Enthält|Darin|Contains|Includes)\b", re.I)
_PERIOD_END_FIELDS = ("protectionEnd", "blockEnd")
_FEWEST_ENTRIES_FOR_USUAL_VALUE = 3
_LONGEST_SHORT_TEXT = 70
_LINK = tr_context("in print", "Link")
# A note without a heading has the name of its EAD element as its label. These words are printed in its place.
_ELEMENT_LABELS = {"address": tr_context("in print", "Address"), "extref": _LINK}


class DetailRow(NamedTuple):
    """One field, note or link of a unit, as it is printed."""

    label: str  # may be empty
    text: str
    is_long: bool = False  # a long row gets a paragraph of its own, whereas short rows share one


def _row(label: str, text: str, is_long: bool = False) -> DetailRow:
    return DetailRow(label, text, is_long or not label or "\n" in text or len(text) > _LONGEST_SHORT_TEXT)


def usual_values(entries: Sequence[ExportUnit], conventions: PrintConventions) -> dict[str, list[str]]:
    """Return the values that most entries share, by field. They are printed once, in the preface.

    Every entry must have the field. Otherwise, an entry without it would seem to have the usual value.
    """
    described = [unit for unit in entries if not unit.is_stub]
    if not described:
        return {}
    usual = {}
    for name in fields():
        if conventions.placement(name) == "usual" and all(name in unit.values for unit in described):
            texts, count = Counter(tuple(unit.values[name]) for unit in described).most_common(1)[0]
            if count >= _FEWEST_ENTRIES_FOR_USUAL_VALUE and count * 2 > len(described):
                usual[name] = list(texts)
    return usual


def _has_passed(end: str, today: date) -> bool:
    """True if the end of a period lies before today. An end that cannot be read counts as not passed."""
    day = last_day(end)
    return day is not None and day < today


@dataclass(frozen=True)
class DetailFormatter:
    """Formats the details of the units in one finding aid."""

    conventions: PrintConventions
    language: str
    today: date
    usual: dict[str, list[str]]  # from `usual_values`

    def label(self, name: str) -> str:
        """Return a field's label."""
        return fields()[name].labels[self.language]

    def join_values(self, name: str, texts: Sequence[str]) -> str:
        """Return a field's values as one text."""
        return ("\n\n" if fields()[name].kind == "Prose" else "; ").join(texts)

    def _is_left_out(self, unit: ExportUnit, name: str, texts: list[str]) -> bool:
        match self.conventions.placement(name):
            case "usual":
                return self.usual.get(name) == texts and not unit.is_stub
            case "period":
                ends = texts
                if name not in _PERIOD_END_FIELDS:
                    ends = [end for field in _PERIOD_END_FIELDS for end in unit.values.get(field, ())]
                return bool(ends) and all(_has_passed(end, self.today) for end in ends)
            case placement:
                return placement in ("index", "register", "nowhere")

    def _field_rows(self, unit: ExportUnit, without: Collection[str]) -> Iterator[DetailRow]:
        for name, texts in unit.values.items():
            if name in without or self._is_left_out(unit, name, texts):
                continue
            omitted, placement = self.conventions.unsaid.get(name, ()), self.conventions.placement(name)
            unprinted = texts[1:] if name in _FIRST_LINE_FIELDS else texts
            if text := self.join_values(name, [text for text in unprinted if text not in omitted]):
                is_paragraph = placement == "paragraph"
                needs_no_label = placement == "text" or (is_paragraph and _STARTS_WITH_LABEL.match(text))
                yield _row("" if needs_no_label else self.label(name), text, is_paragraph)

    def _link_rows(self, unit: ExportUnit) -> Iterator[DetailRow]:
        links = [(link.field, link.label, link.url) for link in unit.links if not link.url.startswith("#")]
        links += [("digitalCopy", copy.title, copy.url) for copy in unit.copies]
        for name, title, url in links:
            field_text = " ".join(unit.values.get(name, ()))
            if self.conventions.placement(name) != "nowhere" and url not in field_text:
                label = self.label(name) if name in fields() else in_language(_LINK, self.language)
                yield _row(label, url if title in field_text or title == url else f"{title} {url}")

    def _note_rows(self, unit: ExportUnit) -> Iterator[DetailRow]:
        for label, text in (*unit.identifiers, *unit.notes):
            if label in _ELEMENT_LABELS:
                label = in_language(_ELEMENT_LABELS[label], self.language)
            yield _row(label, text)

    def rows(self, unit: ExportUnit, without: Collection[str] = ()) -> list[DetailRow]:
        """Return the rows for a unit's fields, notes and links, each only once. `without` names fields to skip."""
        rows = [*self._field_rows(unit, without), *self._note_rows(unit), *self._link_rows(unit)]
        return list(dict.fromkeys(rows))
