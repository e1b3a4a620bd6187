"""Finds the files that an upper level names as closed: by their numbers, their class, their dates or a sign."""

import re

from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import text_of
from faszikel.ontology.rdf.predicates import TITLE
from faszikel.ontology.registry import fields
from faszikel.shapes.access.days import end_of_dates
from faszikel.shapes.access.unit_access import NamedFiles, RestrictionClause
from faszikel.shapes.access.wording.clauses import RESTRICTING_WORDS, Clause, read_clauses
from faszikel.shapes.access.wording.stated_periods import without_dates_of_laws

_NUMBER = r"(?:[a-z]{1,4} ?\d+ ?/ ?)?(?!20[2-9]\d)\d+\b(?![./]\d| jahre)"  # with or without the fonds' code
_LIST = rf"{_NUMBER}(?:\s*(?:,|und|sowie|and|bis|to|[-–])\s*(?:nr\. ?)?{_NUMBER})*"
_NUMBERS = re.compile(
    r"(?:\b(?:nrn?|nos?|nummern?|signatur(?:en)?|akten?|dossiers?|files?)\b[.:]?\s*"
    rf"|\b(?=[a-z]{{1,2}} ?\d+/\d))({_LIST})"
)
_RANGE = re.compile(r"(\d+)(?:\s*(?:bis|to|[-–])\s*(?:nr\. ?)?(\d+))?")
_CODE_OF_FONDS = re.compile(r"[a-z]{1,4} ?\d+ ?/ ?")
_CLASS = re.compile(
    r"\b(?:\w*gruppe|serie|klasse|abschnitt|kapitel|(?:gliederungs|klassifikations)punkt|series)\s+"
    r"(?:(\d+(?:\.\d+)*|[ivx]+)\b|[\"„»“']([^\"“«”']+))"
)
_FROM_YEAR = re.compile(
    r"\b(?:unterlagen|akten|dossiers|archivalien|archivgut|schriftgut|jahrgänge|records|files) (?:aus der zeit )?"
    r"(?:(ab|seit|from)|nach|after) (?:dem )?(?:jahr(?:gang|e)? )?(19\d\d|20[01]\d|202[0-5])\b"
)
_SIGN = re.compile(r"\b(?:mit|durch|marked(?: with)?) (?:einem |an? )?[\"„»“'(]?([*#+†°]|stern|asterisk)")
_LAST_NUMBER = re.compile(r"(\d+)\D*$")
_ALL_OTHERS = re.compile(
    r"\b(?:außer|ausser|ausnahme|ausgenommen|except|(?:nicht|not) (?:mit|durch|marked) )"
)


def _closes(clause: Clause) -> bool:
    return (
        bool(clause.meanings & RESTRICTING_WORDS or clause.periods.ends) and "damage" not in clause.meanings
    )


def find_named_files(text: str) -> NamedFiles | None:
    """Return the files that a text closes, or None if it names none or closes others as well."""
    text = without_dates_of_laws(text.lower())
    clauses = [clause.text for clause in read_clauses(text) if _closes(clause)]
    is_named = (any(way.search(part) for way in (_NUMBERS, _CLASS, _FROM_YEAR, _SIGN)) for part in clauses)
    if not clauses or not all(is_named) or _ALL_OTHERS.search(text):
        return None
    text = "; ".join(clauses)
    lists = _CODE_OF_FONDS.sub("", ", ".join(_NUMBERS.findall(_FROM_YEAR.sub("", text))))
    return NamedFiles(
        tuple((int(first), int(last or first)) for first, last in _RANGE.findall(lists)),
        tuple(number or title for number, title in _CLASS.findall(text)),
        min((int(year) + (not included) for included, year in _FROM_YEAR.findall(text)), default=0),
        tuple("*" if sign.isalpha() else sign for sign in _SIGN.findall(text)),
    )


def _is_named(named: NamedFiles, block: Block, is_file: bool) -> bool:
    texts = (text_of(term) for _, _, term in block.statements() if term.startswith('"'))
    if named.signs and any(sign in text for text in texts for sign in named.signs):
        return True
    code = block.text(f"<{fields()['reference'].property}>").lower()
    if not is_file:
        labels = (code, block.text(TITLE).lower())
        return any(
            re.search(rf"(?:^|\d\.? (?=\D)){re.escape(name)}\b", label)
            for name in named.classes
            for label in labels
        )
    number, end = _LAST_NUMBER.search(code), end_of_dates(block)
    if number and any(first <= int(number[1]) <= last for first, last in named.numbers):
        return True
    return bool(named.from_year) and (not end or end.year >= named.from_year)


def match_named_files(
    clauses: tuple[RestrictionClause, ...], block: Block, is_file: bool
) -> tuple[RestrictionClause, ...]:
    """Return the inherited clauses, of which those that name this unit now close it and all below it."""
    return tuple(
        clause._replace(words=clause.words._replace(named=None, closes=True, closes_old=True))
        if clause.words and clause.words.named and _is_named(clause.words.named, block, is_file)
        else clause
        for clause in clauses
    )
