"""Turns a Query into one for tantivy. No text of a visitor's ever reaches a query parser."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import tantivy
from tantivy import FieldType, Occur

from faszikel.webapp.search.documents import FACETS, UNDATED_BEGIN, UNDATED_END, schema
from faszikel.webapp.search.index import IndexReader, term
from faszikel.webapp.search.query import SearchQuery
from faszikel.webapp.search.spelling import BEGIN, END, code_parts, words_of
from faszikel.webapp.search.vocabulary import WordForms

MOST_WORDS = 32
_MOST_NAMES = 300  # whose units one word finds by a variant name
_QUOTES = '"„“”«»'
_CHUNK = re.compile(rf"((?<!\S)-)?(?:[{_QUOTES}]([^{_QUOTES}]*)[{_QUOTES}]|([^\s{_QUOTES}]+))")
_FILLERS = {
    "der", "die", "das", "des", "dem", "den", "ein", "eine", "einer", "eines", "und", "in", "im", "von",
    "vom", "zu", "zum", "zur", "fur", "an", "am", "auf", "bei", "mit", "uber", "the", "of", "and",
}  # fmt: skip
# What a word scores in each field: as itself or inflected, and as part of a compound.
_ANYWHERE = {"title": (16, 10), "text": (6, 4), "context": (2, 1)}
_IN_TITLE = {"title": _ANYWHERE["title"]}
_IN_NAMES = {"names": (16, 4)}
_BY_NAME, _BY_CODE = 6, 1000


class SearchTerm(NamedTuple):
    words: tuple[str, ...]  # several must follow each other
    exact: bool
    truncated: bool
    excluded: bool


def parse(text: str) -> list[list[SearchTerm]]:
    """One term of each list must match."""
    groups: list[list[SearchTerm]] = []
    joining = False
    for minus, phrase, chunk in _CHUNK.findall(text):
        if chunk in ("OR", "ODER", "AND", "UND") and groups:
            joining = chunk.startswith("O") and not groups[-1][0].excluded
        elif words := words_of(phrase or chunk):
            found = SearchTerm(words, bool(phrase), chunk.endswith("*"), bool(minus))
            if joining and not minus:
                groups[-1].append(found)
            else:
                groups.append([found])
            joining = False
    fillers = [[SearchTerm((word,), False, False, False)] for word in _FILLERS]
    telling = [group for group in groups if group not in fillers]
    return telling if any(not group[0].excluded for group in telling) else groups


def every(queries: Iterable[tantivy.Query], but: Iterable[tantivy.Query] = ()) -> tantivy.Query:
    clauses = [(Occur.Must, query) for query in queries] or [(Occur.Must, tantivy.Query.all_query())]
    return tantivy.Query.boolean_query(clauses + [(Occur.MustNot, query) for query in but])


def _some(queries: Iterable[tantivy.Query]) -> tantivy.Query:
    return tantivy.Query.boolean_query([(Occur.Should, query) for query in queries])


def _scoring(score: float, query: tantivy.Query) -> tantivy.Query:
    return tantivy.Query.const_score_query(query, score)


def _among(field: str, values: Sequence[str]) -> tantivy.Query:
    return tantivy.Query.term_set_query(schema(), field, values)


def _phrase(field: str, words: Sequence[str], truncated: bool = False) -> tantivy.Query:
    if len(words) == 1:
        return term(field, words[0])
    build = tantivy.Query.phrase_prefix_query if truncated else tantivy.Query.phrase_query
    return build(schema(), field, list(words))


def between(field: str, low: int | None, high: int | None) -> tantivy.Query:
    return tantivy.Query.range_query(schema(), field, FieldType.Unsigned, low, high)


def forms_of(reader: IndexReader, sought: SearchTerm) -> WordForms:
    """Words joined by a hyphen are also looked for as one."""
    if sought.exact:
        return WordForms(sought.words if len(sought.words) == 1 else (), ())
    word = "".join(sought.words)
    if len(sought.words) > 1 and not word.isalpha():
        return WordForms((), ())
    return reader.vocabulary.beginning(word) if sought.truncated else reader.forms(word)


def _ways(
    reader: IndexReader, sought: SearchTerm, scores: dict[str, tuple[int, int]]
) -> Iterator[tantivy.Query]:
    forms = forms_of(reader, sought)
    for field, (whole, part) in scores.items():
        if len(sought.words) > 1:
            yield _scoring(whole, _phrase(field, sought.words, sought.truncated))
        if forms.inflected:
            ranked = [tantivy.Query.term_query(schema(), field, sought.words[0], "freq")]
            found = _scoring(whole, _among(field, forms.inflected))
            # Among titles, those come first that are short and have the word as it was typed.
            yield _some([found, *ranked]) if whole >= 16 and len(sought.words) == 1 else found
        if forms.compounds:
            yield _scoring(part, _among(field, forms.compounds))
        if sought.truncated and len(sought.words) == 1 and sought.words[0].isdigit():
            yield _scoring(part, tantivy.Query.regex_query(schema(), field, f"{sought.words[0]}.*"))


def _words(reader: IndexReader, text: str, scores: dict[str, tuple[int, int]]) -> tantivy.Query:
    def matching(sought: SearchTerm) -> tantivy.Query:
        ways = list(_ways(reader, sought, scores))
        if scores is _ANYWHERE:
            named = reader.searcher.search(_some(_ways(reader, sought, _IN_NAMES)), _MOST_NAMES, count=False)
            if named.hits:
                ways.append(_scoring(_BY_NAME, _among("entity", [reader.key(at) for _, at in named.hits])))
        return tantivy.Query.disjunction_max_query(ways, 0.05)

    groups = parse(text)
    if not groups:
        return tantivy.Query.empty_query()
    wanted = (_some(map(matching, group)) for group in groups if not group[0].excluded)
    return every(wanted, but=(matching(group[0]) for group in groups if group[0].excluded))


def _code(text: str) -> tantivy.Query:
    """The whole code scores most, then its end (as without the archive's letters), then any run of its parts."""
    parts = code_parts(text)
    if not parts:
        return tantivy.Query.empty_query()
    runs = ([BEGIN, *parts, END], [*parts, END], parts)
    return _some(_scoring(_BY_CODE, _phrase("codes", run)) for run in runs)


def _words_or_code(reader: IndexReader, text: str) -> tantivy.Query:
    parts = code_parts(text)
    if len(parts) > 1 and any(map(str.isdigit, parts)) and " -" not in text and reader.count(_code(text)):
        # Its letters and numbers, each taken alone, would be found all over the catalogue.
        return _some([_code(text), _words(reader, '"{}"'.format(" ".join(words_of(text))), _ANYWHERE)])
    words = _words(reader, text, _ANYWHERE)
    return (
        _some([words, _scoring(_BY_CODE, _phrase("codes", [BEGIN, *parts, END]))])
        if len(parts) == 1 and text.strip().isalnum()
        else words
    )


def _filters(query: SearchQuery) -> Iterator[tantivy.Query]:
    yield term("kind", "unit")
    for name in (*FACETS, "entity"):
        if value := getattr(query, name):
            yield term(name, value)
    if query.within:
        yield term("above", query.within)
    if query.digital:
        yield term("digital", "yes")
    if query.first_year is not None:
        day = min(max(query.first_year, 0), 9999) * 10_000 + 101
        yield between("begin", day, UNDATED_BEGIN - 1) if query.contained else between("end", day, None)
    if query.last_year is not None:
        day = min(max(query.last_year, 0), 9999) * 10_000 + 1231
        yield between("end", UNDATED_END + 1, day) if query.contained else between("begin", None, day)


def matching_units(reader: IndexReader, query: SearchQuery) -> tantivy.Query:
    wanted = [_scoring(0, every(_filters(query))), *(matching_units(reader, part) for part in query.all_of)]
    if query.words.strip():
        wanted.append(_words_or_code(reader, query.words))
    if query.title.strip():
        wanted.append(_words(reader, query.title, _IN_TITLE))
    if query.reference.strip():
        wanted.append(_code(query.reference))
    if query.any_of:
        wanted.append(_some(matching_units(reader, part) for part in query.any_of))
    return every(wanted, but=(matching_units(reader, part) for part in query.none_of))


def matching_names(reader: IndexReader, text: str) -> tantivy.Query:
    return _words(reader, text, _IN_NAMES)
