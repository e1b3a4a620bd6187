"""A date text as tokens: numbers, and one word for all the spellings that mean the same."""

import re
import unicodedata
from collections.abc import Callable

from faszikel.ontology.dates.model import UnreadableDateError
from faszikel.ontology.dates.words import WORDS

_Rewrite = tuple[str, str | Callable[[re.Match[str]], str]]

_CHARACTERS = str.maketrans(
    dict.fromkeys("‒—―−", "–")
    | dict.fromkeys("‐‑", "-")
    | dict.fromkeys("[]'’\u00ad\u200b\u200e\u200f\ufeff", "")
    | {"…": "..."}
)
_TOKEN = re.compile(r"[0-9]+\.?|[^\W\d_]+|\S")
_MONTH = "[A-Z]{3}"


def _day_and_month(match: re.Match[str]) -> str:
    """With slashes or hyphens, Americans put the month first, so only the numbers can tell."""
    first, second = int(match[1]), int(match[3])
    if first != second and max(first, second) <= 12:
        raise UnreadableDateError
    return f"{max(first, second)}.{min(first, second)}.{match[4]}"


def _month_or_years(match: re.Match[str]) -> str:
    """1905-06 is June or two years, unless another ISO date stands beside it."""
    alone = len(re.findall(r"[0-9]{4}(?:-[01][0-9](?![0-9])|\.[01][0-9]\.)", match.string)) < 2
    if alone and int(match[2]) > int(match[1]) % 100:
        raise UnreadableDateError
    return f"{match[1]}.{match[2]}"


# Each group starts with a cheap test of whether any of its rewrites can apply.
_IN_TEXT: dict[str, tuple[_Rewrite, ...]] = {
    # A label in front, and the time that spreadsheets add.
    ":": (
        (r"^(?:laufzeit|datum|datierung|entstehungszeit(?:raum)?|dates?) ?:", ""),
        (r"(?<=\d)[t ]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?(?:z|[+-]\d\d:\d\d)?)?", ""),
    ),
    # Unknown digits: xx.05.1950, 1950-xx-xx, 19.., 195?. Other runs of dots join a range.
    r"[x?_]|\du|--|\.\.": (
        (r"(?<![\w?])(?:xx|\?\?|__|--)\.(?= ?(?:\d|xx|\?\?|__|--))", "00."),
        (r"(?<![\w?])(?:xx|\?\?|__|--)\.(?= ?\d)", "00."),
        (r"(?<=\d{4})(?:[.-](?:xx|\?\?)){1,2}", ""),
        (r"(?<=\d{4})[.-](\d\d)[.-](?:xx|\?\?)", r".\1"),
        (r"(?<![\w.])(1\d|20)(?:xx|uu|\?\?|--|\.\.|__)(?![\w.])", r"\g<1>00/\g<1>99?"),
        (r"(?<![\w.])(1\d\d|20\d)[xu?_](?!\w)", r"\g<1>0/\g<1>9?"),
        (r"\.{2,3}", "–"),
    ),
    r"\d{8}": ((r"(?<!\d)(\d{4})(\d\d)(\d\d)(?!\d)", r"\1.\2.\3"),),
    # Hyphens and slashes inside one date, so that those left over join ranges.
    r"[-–/](?:\d\d?(?!\d)|[^\W\d])|(?<!\d)\d\d?/": (
        (r"(?<![\d.])(\d{4})([-–/])(\d\d?)\2(\d\d?)(?!\.?\d)", r"\1.\3.\4"),
        (r"(?<![\d.])(?<!\d{4}[-/])(\d\d?)([-/])(\d\d?)\2(\d{4})(?!\d)", _day_and_month),
        (r"(?<![\d./])(?<!\d{4}-)(\d\d?)/(\d{4})(?!\.?\d)", r"\1.\2"),
        (r"(?<![\d.])(\d{4})-(0[1-9]|1[0-2])(?![\d.]| ?[^\W\d_](?<![bt]))", _month_or_years),
        (r"(?<![\d./])(\d\d?)/(\d{4})(?!\.?\d)", r"\1.\2"),
        (r"(?<![\d.])(\d\d?)-([^\W\d_]{3})-(\d{4})", r"\1 \2 \3"),
        (r"\b(mid|early|late|th)-|(?<=\d)th-(?=cent)", r"\1 "),
    ),
    # Phrases of several words, and endings on numbers: 1950er, 3rd.
    r"[^\W\d]": (
        (
            r"\b(?:o\.? ?(?:d|j|dat|datum|jahr)|ohne (?:datum|datierung|jahr|angabe|laufzeit)|nicht datiert"
            r"|s\.? ?[da]|n\.? ?d|k\. ?a|keine angaben?|sine (?:dato|anno)|sans date|non datée?s?|no date)\b",
            "undated",
        ),
        (r"\bn\. ?chr\b", ""),
        (r"\b(?:und|u\.|oder|and|or) (?:später|later)\b", "ff"),
        (r"\bannées (\d{3}0)", r"\1 decade"),
        (r"(?<=\d0)-?(?:er|s)\b", " decade"),
        (r"(?<=\d)(?:st|nd|rd|th|er|re|e|ème|eme|te[nrs]?)\b", "."),
    ),
}
_IN_TOKENS: dict[str, tuple[_Rewrite, ...]] = {
    # Tokens whose meaning depends on their neighbours: 19th c., Winter 1943/44, zwischen … und.
    r"[-/] [-/]|\( [?ac]|[A-Za-z]": (
        (r"[-/](?: -)+(?: /)?|- /", "-"),
        (r"\( (\?|about|circa) \)", r"\1"),
        (r"(?<![\d.] )\b(\d\d\.) circa(?= [-,/)]|$)", r"\1 century"),
        (r"\b(winter|winterterm) (\d{4}) / (\d{4}|\d\d)\b", r"\1 \2 \3"),
        (r"\bbetween ([^,()]{1,40}?) and\b", r"between \1 -"),
        (r"\band\b", ","),
        (rf"^(\d{{4}}) , ({_MONTH}(?: \d\d?\.?)?)$", r"\1 \2"),
    ),
    # Where no date starts with its year, a comma before a year belongs to the date: May 3, 1950.
    rf"^(?!.*\d{{4}}\.? {_MONTH}).*{_MONTH} [\d,]": (
        (rf"({_MONTH})( \d\d?\.? -)( \d\d?\.?(?: ,)? \d{{4}})", r"\1\2 \1\3"),
        (rf"({_MONTH}(?: \d\d?\.?)?) ,(?= \d{{4}})", r"\1"),
    ),
}


def _rewriter(groups: dict[str, tuple[_Rewrite, ...]]) -> Callable[[str], str]:
    tests = [(re.compile(test).search, rewrites) for test, rewrites in groups.items()]

    def rewrite(text: str) -> str:
        for applies, rewrites in tests:
            if applies(text):
                for pattern, replacement in rewrites:
                    text = re.sub(pattern, replacement, text)
        return text

    return rewrite


_rewrite_text = _rewriter(_IN_TEXT)
_rewrite_tokens = _rewriter(_IN_TOKENS)


def tokens(text: str) -> str:
    """The tokens, joined by spaces. One unknown word makes the whole text unreadable."""
    if text.count("[") != text.count("]"):
        raise UnreadableDateError
    # [195-] is a decade, and no open end.
    text = re.sub(r"(?<=\[1\d\d)-(?=\??\])", "x", text) if "-" in text and "[" in text else text
    text = " ".join(unicodedata.normalize("NFC", text).lower().translate(_CHARACTERS).split())
    found = []
    for word in _TOKEN.findall(_rewrite_text(text).replace("–", "-").rstrip(".")):
        token = word if "0" <= word[0] <= "9" else WORDS.get(word)
        if token is None:
            raise UnreadableDateError
        if token:
            found.append(token)
    return _rewrite_tokens(" ".join(found))
