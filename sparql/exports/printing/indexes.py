"""Builds the indexes and concordances at the end of a finding aid. They refer to the entries' running numbers."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from faszikel.ontology.registry import fields
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.printing.arrangement import PrintedLine, full_reference
from faszikel.sparql.exports.printing.conventions import PrintConventions
from faszikel.sparql.exports.printing.sorting import initial_letter, sort_key

_IndexTerm = tuple[str, ...]  # a heading, and any subheadings
_NumberRanges = list[tuple[int, int]]  # each with its first and last running number

# Bavaria 1.3.4: "Chiemsee (Gewässer); Schifffahrt"
_SUBHEADING_SEPARATOR = re.compile(r";(?![^()]*\))")
_CODE_SEPARATOR = re.compile(r"\s*[\n|]\s*")
# GStA 3.2 and 4.2 allow such a prefix before a former code, to distinguish the systems of codes.
_FORMER_CODE_PREFIX = re.compile(r"^(?:jüngste |ältere |weitere )?Altsignatur(?:en)? ?[0-9]*: *(?=\S)", re.I)


class PrintedIndexRow(NamedTuple):
    """One line of an index."""

    letter: str  # only on the first line under that letter
    depth: int  # 0 for a heading, and more for a subheading
    text: str
    numbers: str


class ConcordanceRow(NamedTuple):
    """Two codes of one unit."""

    left: str
    right: str
    number: int  # the running number; 0 for a heading without entries


def _is_indexed(field: str, conventions: PrintConventions) -> bool:
    placement = conventions.placement(field)
    is_subject = fields()[field].linked_by.endswith("#hasOrHadSubject")
    return placement in ("index", "register") or (is_subject and placement != "nowhere")


def _index_terms(unit: ExportUnit, conventions: PrintConventions) -> Iterator[tuple[int, _IndexTerm]]:
    """Yield a unit's index terms, each after the position of its index.

    A name that is not a subject of the unit, such as its provenance, goes into no index.
    """
    for position, rule in enumerate(conventions.indexes):
        for field in rule.fields:
            is_register = conventions.placement(field) == "register"
            for text in unit.values.get(field, ()):
                parts = _SUBHEADING_SEPARATOR.split(text) if is_register else [text]
                if term := tuple(filter(None, map(str.strip, parts))):
                    yield position, term
    assigned_fields = {field for rule in conventions.indexes for field in rule.fields}
    for name in unit.names:
        if name.field not in assigned_fields and _is_indexed(name.field, conventions):
            for position, rule in enumerate(conventions.indexes):
                if name.entity.kind in rule.kinds:
                    yield position, (name.entity.name or name.text,)


def _format_ranges(ranges: _NumberRanges) -> str:
    """Return running numbers as in "1–2, 7". Ranges that touch or overlap are merged."""
    merged: _NumberRanges = []
    for first, last in sorted(ranges):
        if merged:
            previous_first, previous_last = merged[-1]
            if first <= previous_last + 1:
                merged[-1] = (previous_first, max(previous_last, last))
                continue
        merged.append((first, last))
    return ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in merged)


def _index_rows(ranges: dict[_IndexTerm, _NumberRanges], umlauts: str) -> list[PrintedIndexRow]:
    """Return the sorted rows of one index. A subheading's heading gets a row even if no entry has it alone."""
    terms = {term[:length] for term in ranges for length in range(1, len(term) + 1)}
    sort_keys = {term: [sort_key(text, umlauts) for text in term] for term in terms}
    rows, previous_letter = [], ""
    for term in sorted(terms, key=sort_keys.__getitem__):
        letter = initial_letter(sort_keys[term][0])
        numbers = _format_ranges(ranges.get(term, []))
        rows.append(
            PrintedIndexRow(letter if letter != previous_letter else "", len(term) - 1, term[-1], numbers)
        )
        previous_letter = letter
    return rows


def build_indexes(
    lines: Sequence[PrintedLine], conventions: PrintConventions, language: str
) -> list[tuple[str, list[PrintedIndexRow]]]:
    """Return the title and rows of each index that is not empty. A heading's terms refer to all entries below it."""
    indexes: list[dict[_IndexTerm, _NumberRanges]] = [{} for _ in conventions.indexes]
    for line in lines:
        if not line.unit:
            continue
        for position, term in _index_terms(line.unit, conventions):
            ranges = indexes[position].setdefault(term, [])
            if line.first <= line.last:
                ranges.append((line.first, line.last))
    return [
        (rule.titles[language], _index_rows(index, conventions.umlauts))
        for rule, index in zip(conventions.indexes, indexes, strict=True)
        if index
    ]


def _sort_concordance(rows: Iterable[ConcordanceRow]) -> list[ConcordanceRow]:
    return sorted(rows, key=lambda row: (sort_key(row.left), sort_key(row.right), row.number))


def build_concordance(
    lines: Sequence[PrintedLine], field: str
) -> tuple[list[ConcordanceRow], list[ConcordanceRow]]:
    """Return the concordance from a field's codes to the current codes, and the concordance back."""
    rows = set()
    for line in lines:
        if not line.unit or field not in line.unit.values:
            continue
        current = full_reference(line.unit) or "–"
        number = line.first if line.first <= line.last else 0
        for text in line.unit.values[field]:
            for code in filter(None, _CODE_SEPARATOR.split(text)):
                rows.add(ConcordanceRow(_FORMER_CODE_PREFIX.sub("", code), current, number))
    reversed_rows = (ConcordanceRow(row.right, row.left, row.number) for row in rows)
    return _sort_concordance(rows), _sort_concordance(reversed_rows)


def codes_in_order(lines: Sequence[PrintedLine]) -> list[tuple[str, int]]:
    """Return each entry's code and running number, sorted by code. Return none if the entries are in that order."""
    entries = [
        (full_reference(line.unit), line.first) for line in lines if line.unit and line.kind == "entry"
    ]
    as_printed = [(code, number) for code, number in entries if code]
    by_code = sorted(as_printed, key=lambda entry: sort_key(entry[0]))
    return by_code if by_code != as_printed else []
