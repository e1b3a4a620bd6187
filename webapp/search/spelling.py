"""Normalises words and reference codes, so that their variant spellings are the same in the index."""

import re
from functools import lru_cache
from unicodedata import normalize

from tantivy import Filter, TextAnalyzer, TextAnalyzerBuilder, Tokenizer

BEGIN, END = "^", "$"  # stand around each reference code

_UE = re.compile(r"ue(?<![aeq]ue)")  # not in Bauer, Feuer or Quelle
_CODE_PART = re.compile(r"[^\W\d_]+|[1-9][0-9]*|0(?![0-9])")


def word_analyzer() -> TextAnalyzer:
    return TextAnalyzerBuilder(Tokenizer.simple()).filter(Filter.ascii_fold()).build()


def empty_analyzer() -> TextAnalyzer:
    """Return an analyzer that yields no words, for text that is only stored.

    tantivy's Python interface indexes every text field.
    """
    return TextAnalyzerBuilder(Tokenizer.raw()).filter(Filter.remove_long(0)).build()


def fold_spelling(text: str) -> str:
    """Return a text in lower case, with ae, oe, ue and ß as a, o, u and ss.

    That matches the analyzer, which turns ä, ö and ü into a, o and u.
    """
    return _UE.sub("u", text.casefold().replace("ae", "a").replace("oe", "o"))


@lru_cache(maxsize=2**14)
def words_of(text: str) -> tuple[str, ...]:
    """Return the words of a text as the index spells them."""
    return tuple(word_analyzer().analyze(fold_spelling(normalize("NFC", text))))


def code_parts(code: str) -> list[str]:
    """Split a reference code into letters and numbers. B 146/007, b146-7 and B 146 7 have the same parts."""
    return _CODE_PART.findall(code.casefold())


def natural_sort_key(parts: list[str] | tuple[str, ...]) -> str:
    """Return a text by which words and numbers sort naturally: 9 before 10."""
    return " ".join([f"{len(part):02}{part}" if part.isdigit() else part for part in parts])
