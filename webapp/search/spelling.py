"""How words and reference codes are spelled in the index, so that their variants meet."""

import re
from functools import lru_cache
from unicodedata import normalize

from tantivy import Filter, TextAnalyzer, TextAnalyzerBuilder, Tokenizer

BEGIN, END = "^", "$"  # stand around each reference code

_UE = re.compile(r"ue(?<![aeq]ue)")  # not in Bauer, Feuer or Quelle
_CODE_PART = re.compile(r"[^\W\d_]+|[1-9][0-9]*|0(?![0-9])")


def word_analyzer() -> TextAnalyzer:
    return TextAnalyzerBuilder(Tokenizer.simple()).filter(Filter.ascii_fold()).build()


def no_words() -> TextAnalyzer:
    """For text that is only stored, as tantivy's Python interface indexes every text field."""
    return TextAnalyzerBuilder(Tokenizer.raw()).filter(Filter.remove_long(0)).build()


def plain(text: str) -> str:
    """With ae, oe, ue and ß as the analyzer leaves ä, ö, ü and ss."""
    return _UE.sub("u", text.casefold().replace("ae", "a").replace("oe", "o"))


@lru_cache(maxsize=2**14)
def words_of(text: str) -> tuple[str, ...]:
    return tuple(word_analyzer().analyze(plain(normalize("NFC", text))))


def code_parts(code: str) -> list[str]:
    """B 146/007, b146-7 and B 146 7 have the same parts."""
    return _CODE_PART.findall(code.casefold())


def natural(parts: list[str] | tuple[str, ...]) -> str:
    """Sorts numbers by their value."""
    return " ".join([f"{len(part):02}{part}" if part.isdigit() else part for part in parts])
