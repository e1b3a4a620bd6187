"""Turns a date text into tokens: numbers, and one word for all the spellings that mean the same."""

import re
import unicodedata
from collections.abc import Callable

from faszikel.ontology.dates.model import UnreadableDateError
from faszikel.ontology.dates.words import TOKENS_BY_WORD

# A pattern and its replacement.
_Rewrite = tuple[str, str | Callable[[re.Match[str]], str]]

_PLAIN_CHARACTERS = str.maketrans(
    dict.fromkeys("‒—―−", "–")
    | dict.fromkeys("‐‑", "-")
    | dict.fromkeys("[]'’\u00ad\u200b\u200e\u200f\ufeff", "")
    | {"…": "..."}
)
_TOKEN = re.compile(r"[0-9]+\.?|[^\W\d_]+|\S")
_MONTH_TOKEN = "[A-Z]{3}"


def _order_day_and_month(match: re.Match[str]) -> str:
    """Rewrite 23/05/1950 or 05/23/1950 as 23.5.1950. Refuse a date in which either number could be the month.

    With slashes or hyphens, Americans put the month first, so only the numbers can tell the order.
    """
    first, second = int(match[1]), int(match[3])
    if first != second and max(first, second) <= 12:
        raise UnreadableDateError
    return f"{max(first, second)}.{min(first, second)}.{match[4]}"


def _rewrite_iso_month(match: re.Match[str]) -> str:
    """Rewrite 1950-06 as 1950.06. Refuse a text such as 1905-06, which may mean June or two years.

    Another ISO date in the same text settles that a month is meant.
    """
    iso_dates = re.findall(r"[0-9]{4}(?:-[01][0-9](?![0-9])|\.[01][0-9]\.)", match.string)
    could_be_later_year = int(match[2]) > int(match[1]) % 100
    if len(iso_dates) < 2 and could_be_later_year:
        raise UnreadableDateError
    return f"{match[1]}.{match[2]}"


# The key of each group is a cheap pattern that tests whether any of the group's rewrites can apply.
_TEXT_REWRITES: dict[str, tuple[_Rewrite, ...]] = {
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
    # Hyphens and slashes inside one date, so that the remaining ones can only join ranges.
    r"[-–/](?:\d\d?(?!\d)|[^\W\d])|(?<!\d)\d\d?/": (
        (r"(?<![\d.])(\d{4})([-–/])(\d\d?)\2(\d\d?)(?!\.?\d)", r"\1.\3.\4"),
        (r"(?<![\d.])(?<!\d{4}[-/])(\d\d?)([-/])(\d\d?)\2(\d{4})(?!\d)", _order_day_and_month),
        (r"(?<![\d./])(?<!\d{4}-)(\d\d?)/(\d{4})(?!\.?\d)", r"\1.\2"),
        (r"(?<![\d.])(\d{4})-(0[1-9]|1[0-2])(?![\d.]| ?[^\W\d_](?<![bt]))", _rewrite_iso_month),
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
_TOKEN_REWRITES: dict[str, tuple[_Rewrite, ...]] = {
    # Tokens whose meaning depends on their neighbours: 19th c., Winter 1943/44, zwischen … und.
    r"[-/] [-/]|\( [?ac]|[A-Za-z]": (
        (r"[-/](?: -)+(?: /)?|- /", "-"),
        (r"\( (\?|about|circa) \)", r"\1"),
        (r"(?<![\d.] )\b(\d\d\.) circa(?= [-,/)]|$)", r"\1 century"),
        (r"\b(winter|winterterm) (\d{4}) / (\d{4}|\d\d)\b", r"\1 \2 \3"),
        (r"\bbetween ([^,()]{1,40}?) and\b", r"between \1 -"),
        (r"\band\b", ","),
        (rf"^(\d{{4}}) , ({_MONTH_TOKEN}(?: \d\d?\.?)?)$", r"\1 \2"),
    ),
    # Where no date starts with its year, a comma before a year belongs to the date: May 3, 1950.
    rf"^(?!.*\d{{4}}\.? {_MONTH_TOKEN}).*{_MONTH_TOKEN} [\d,]": (
        (rf"({_MONTH_TOKEN})( \d\d?\.? -)( \d\d?\.?(?: ,)? \d{{4}})", r"\1\2 \1\3"),
        (rf"({_MONTH_TOKEN}(?: \d\d?\.?)?) ,(?= \d{{4}})", r"\1"),
    ),
}


def _make_rewriter(groups: dict[str, tuple[_Rewrite, ...]]) -> Callable[[str], str]:
    """Return a function that applies the groups of rewrites to a text, in their order."""
    tests = [(re.compile(test).search, rewrites) for test, rewrites in groups.items()]

    def rewrite(text: str) -> str:
        for applies, rewrites in tests:
            if applies(text):
                for pattern, replacement in rewrites:
                    text = re.sub(pattern, replacement, text)
        return text

    return rewrite


_rewrite_text = _make_rewriter(_TEXT_REWRITES)
_rewrite_tokens = _make_rewriter(_TOKEN_REWRITES)


def tokenize(text: str) -> str:
    """Return the tokens of a text, joined by spaces. One unknown word makes the whole text unreadable."""
    if text.count("[") != text.count("]"):
        raise UnreadableDateError
    if "-" in text and "[" in text:
        # [195-] is a decade, and not an open end.
        text = re.sub(r"(?<=\[1\d\d)-(?=\??\])", "x", text)
    text = " ".join(unicodedata.normalize("NFC", text).lower().translate(_PLAIN_CHARACTERS).split())
    tokens = []
    for word in _TOKEN.findall(_rewrite_text(text).replace("–", "-").rstrip(".")):
        token = word if "0" <= word[0] <= "9" else TOKENS_BY_WORD.get(word)
        if token is None:
            raise UnreadableDateError
        if token:  # a filler word such as "im" has an empty token
            tokens.append(token)
    return _rewrite_tokens(" ".join(tokens))
