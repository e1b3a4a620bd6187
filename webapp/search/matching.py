"""Turns a `SearchQuery` into a tantivy query. No text of a visitor's ever reaches a query parser."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import tantivy
from tantivy import FieldType, Occur

from faszikel.webapp.search.documents import FACETS, UNDATED_BEGIN, UNDATED_END, schema
from faszikel.webapp.search.index import IndexReader, term_query
from faszikel.webapp.search.query import SearchQuery
from faszikel.webapp.search.spelling import BEGIN, END, code_parts, words_of
from faszikel.webapp.search.vocabulary import WordForms

MAX_WORDS = 32
_MAX_NAMES = 300  # one word finds the units of at most this many agents, places and subjects
_QUOTES = '"„“”«»'
_TOKEN = re.compile(rf"((?<!\S)-)?(?:[{_QUOTES}]([^{_QUOTES}]*)[{_QUOTES}]|([^\s{_QUOTES}]+))")
_STOP_WORDS = {
    "der", "die", "das", "des", "dem", "den", "ein", "eine", "einer", "eines", "und", "in", "im", "von",
    "vom", "zu", "zum", "zur", "fur", "an", "am", "auf", "bei", "mit", "uber", "the", "of", "and",
}  # fmt: skip


class FieldScores(NamedTuple):
    """The score of a search word in one field."""

    whole_word: int  # as it was typed, or inflected
    in_compound: int


_TOP_WORD_SCORE = 16
_ANYWHERE = {
    "title": FieldScores(_TOP_WORD_SCORE, 10),
    "text": FieldScores(6, 4),
    "context": FieldScores(2, 1),
}
_IN_TITLE = {"title": _ANYWHERE["title"]}
_IN_NAMES = {"names": FieldScores(_TOP_WORD_SCORE, 4)}
_NAME_SCORE, _CODE_SCORE = 6, 1000


class SearchTerm(NamedTuple):
    words: tuple[str, ...]  # several must follow each other
    exact: bool
    truncated: bool
    excluded: bool


def parse_terms(text: str) -> list[list[SearchTerm]]:
    """Split a search into groups of alternatives: one term of each group must match.

    Stop words are dropped, unless no other word is searched for.
    """
    groups: list[list[SearchTerm]] = []
    after_or = False
    for minus, phrase, token in _TOKEN.findall(text):
        if token in ("OR", "ODER", "AND", "UND") and groups:
            after_or = token.startswith("O") and not groups[-1][0].excluded
        elif words := words_of(phrase or token):
            found = SearchTerm(words, bool(phrase), token.endswith("*"), bool(minus))
            if after_or and not minus:
                groups[-1].append(found)
            else:
                groups.append([found])
            after_or = False
    stop_words = [[SearchTerm((word,), exact=False, truncated=False, excluded=False)] for word in _STOP_WORDS]
    significant = [group for group in groups if group not in stop_words]
    return significant if any(not group[0].excluded for group in significant) else groups


def match_all(queries: Iterable[tantivy.Query], excluding: Iterable[tantivy.Query] = ()) -> tantivy.Query:
    """Return a query for the documents that match all of `queries` and none of `excluding`."""
    clauses = [(Occur.Must, query) for query in queries] or [(Occur.Must, tantivy.Query.all_query())]
    return tantivy.Query.boolean_query(clauses + [(Occur.MustNot, query) for query in excluding])


def _match_any(queries: Iterable[tantivy.Query]) -> tantivy.Query:
    return tantivy.Query.boolean_query([(Occur.Should, query) for query in queries])


def _with_score(score: float, query: tantivy.Query) -> tantivy.Query:
    return tantivy.Query.const_score_query(query, score)


def _any_value(field: str, values: Sequence[str]) -> tantivy.Query:
    return tantivy.Query.term_set_query(schema(), field, values)


def _phrase(field: str, words: Sequence[str], truncated: bool = False) -> tantivy.Query:
    if len(words) == 1:
        return term_query(field, words[0])
    build = tantivy.Query.phrase_prefix_query if truncated else tantivy.Query.phrase_query
    return build(schema(), field, list(words))


def _between(field: str, low: int | None, high: int | None) -> tantivy.Query:
    return tantivy.Query.range_query(schema(), field, FieldType.Unsigned, low, high)


def forms_of(reader: IndexReader, term: SearchTerm) -> WordForms:
    """Return the index's words that count as a term. Words joined by a hyphen are also looked for as one word."""
    if term.exact:
        return WordForms(term.words if len(term.words) == 1 else (), ())
    word = "".join(term.words)
    if len(term.words) > 1 and not word.isalpha():
        return WordForms((), ())
    return reader.vocabulary.beginning(word) if term.truncated else reader.forms(word)


def _term_queries(
    reader: IndexReader, term: SearchTerm, scores: dict[str, FieldScores]
) -> Iterator[tantivy.Query]:
    """Yield a scored query for each way in which a term can occur in each field."""
    forms = forms_of(reader, term)
    for field, (whole, part) in scores.items():
        if len(term.words) > 1:
            yield _with_score(whole, _phrase(field, term.words, term.truncated))
        if forms.inflected:
            ranked = [tantivy.Query.term_query(schema(), field, term.words[0], "freq")]
            found = _with_score(whole, _any_value(field, forms.inflected))
            # Among titles, those come first that are short and have the word as it was typed.
            is_ranked = whole >= _TOP_WORD_SCORE and len(term.words) == 1
            yield _match_any([found, *ranked]) if is_ranked else found
        if forms.compounds:
            yield _with_score(part, _any_value(field, forms.compounds))
        if term.truncated and len(term.words) == 1 and term.words[0].isdigit():
            yield _with_score(part, tantivy.Query.regex_query(schema(), field, f"{term.words[0]}.*"))


def _words_query(reader: IndexReader, text: str, scores: dict[str, FieldScores]) -> tantivy.Query:
    """Return the query for a visitor's words in the fields that `scores` names."""

    def matching(term: SearchTerm) -> tantivy.Query:
        queries = list(_term_queries(reader, term, scores))
        if scores is _ANYWHERE:
            named = reader.searcher.search(
                _match_any(_term_queries(reader, term, _IN_NAMES)), _MAX_NAMES, count=False
            )
            if named.hits:
                keys = [reader.key(address) for _, address in named.hits]
                queries.append(_with_score(_NAME_SCORE, _any_value("entity", keys)))
        return tantivy.Query.disjunction_max_query(queries, 0.05)

    groups = parse_terms(text)
    if not groups:
        return tantivy.Query.empty_query()
    wanted = (_match_any(map(matching, group)) for group in groups if not group[0].excluded)
    return match_all(wanted, excluding=(matching(group[0]) for group in groups if group[0].excluded))


def _code_query(text: str) -> tantivy.Query:
    """Return the query for a reference code.

    The whole code scores most, then its end (as without the archive's letters), then any run of its parts.
    """
    parts = code_parts(text)
    if not parts:
        return tantivy.Query.empty_query()
    runs = ([BEGIN, *parts, END], [*parts, END], parts)
    return _match_any(_with_score(_CODE_SCORE, _phrase("codes", run)) for run in runs)


def _words_or_code_query(reader: IndexReader, text: str) -> tantivy.Query:
    """Return the query for the main search box, into which visitors type words or a reference code."""
    parts = code_parts(text)
    looks_like_code = len(parts) > 1 and any(map(str.isdigit, parts)) and " -" not in text
    if looks_like_code and reader.count(_code_query(text)):
        # The code's letters and numbers, each taken alone, would be found all over the catalogue.
        phrase = " ".join(words_of(text))
        return _match_any([_code_query(text), _words_query(reader, f'"{phrase}"', _ANYWHERE)])
    words = _words_query(reader, text, _ANYWHERE)
    if len(parts) == 1 and text.strip().isalnum():
        whole_code = _with_score(_CODE_SCORE, _phrase("codes", [BEGIN, *parts, END]))
        return _match_any([words, whole_code])
    return words


def _filters(query: SearchQuery) -> Iterator[tantivy.Query]:
    """Yield the conditions that narrow a search without changing its scores."""
    yield term_query("kind", "unit")
    for name in (*FACETS, "entity"):
        if value := getattr(query, name):
            yield term_query(name, value)
    if query.within:
        yield term_query("above", query.within)
    if query.digital:
        yield term_query("digital", "yes")
    if query.first_year is not None:
        day = min(max(query.first_year, 0), 9999) * 10_000 + 101
        yield _between("begin", day, UNDATED_BEGIN - 1) if query.contained else _between("end", day, None)
    if query.last_year is not None:
        day = min(max(query.last_year, 0), 9999) * 10_000 + 1231
        yield _between("end", UNDATED_END + 1, day) if query.contained else _between("begin", None, day)


def matching_units(reader: IndexReader, query: SearchQuery) -> tantivy.Query:
    """Return the tantivy query for the units that match a search."""
    wanted = [
        _with_score(0, match_all(_filters(query))),
        *(matching_units(reader, part) for part in query.all_of),
    ]
    if query.words.strip():
        wanted.append(_words_or_code_query(reader, query.words))
    if query.title.strip():
        wanted.append(_words_query(reader, query.title, _IN_TITLE))
    if query.reference.strip():
        wanted.append(_code_query(query.reference))
    if query.any_of:
        wanted.append(_match_any(matching_units(reader, part) for part in query.any_of))
    return match_all(wanted, excluding=(matching_units(reader, part) for part in query.none_of))


def matching_names(reader: IndexReader, text: str) -> tantivy.Query:
    """Return the tantivy query for the agents, places and subjects whose names have these words."""
    return _words_query(reader, text, _IN_NAMES)
