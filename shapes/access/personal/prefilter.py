"""Rules out, at little cost, the many texts in which nothing can look personal."""

import re
from functools import lru_cache

from faszikel.ontology.rdf.blocks import Block, PredicateSet
from faszikel.shapes.access.personal.file_kinds import AMBIGUOUS, FILE, MATTER, PROCEEDINGS, read_kind_word
from faszikel.shapes.access.personal.life_dates import SHORTEST_LIFE
from faszikel.shapes.access.personal.names import find_names

# For splitting UTF-8 into words: small letters stay, capitals become small, and other ASCII becomes a blank.
_LETTERS_ONLY = bytes(
    code if code > 127 else ord(chr(code).lower() if chr(code).isalpha() else " ") for code in range(256)
)
_BIRTH_WORD = r"geb|geboren|geburts(?:datum|jahr)|born|j(?:ahr)?gg?|jahrgang"
_DEATH_WORD = r"gest|verst|(?:ge|ver)storben|died|sterbedatum|todes(?:datum|ursache)"
_START_OF_TERM = r"kindes|verfahren|elterlichen?|administrative"  # of two words
_SIGNAL_WORD = re.compile(rf"{_BIRTH_WORD}|{_DEATH_WORD}|\w*diagnos\w+|icd|{_START_OF_TERM}")
_SPAN = r"(?P<first>\d{4}) ?(?:[-–—]|bis) ?(?P<last>\d{4})?"
_START_OF_DAY = r"\d\d?[./]|\d{4}\.\d"
_SIGN = re.compile(rf"[*†✝+(\[,](?:(?<=[*†✝+]) ?\w| ?(?:{_SPAN}|{_START_OF_DAY}))")
_ENDS_WITH_FORENAME = re.compile(r", [A-ZÄÖÜ][\w.-]*(?: [\w.-]+)? ?$")
_DIGIT_AFTER_COMMA = re.compile(r", ?\d")
_MOST_WORDS = 200_000

_harmless_words: set[bytes] = set()


def _counts_alone(word: str) -> bool:
    kind = read_kind_word(word)
    return bool(_SIGNAL_WORD.fullmatch(word)) or (kind is not None and kind.role in (FILE, MATTER))


def is_telling(word: str) -> bool:
    """True if a word in small letters may name a kind of personal file, a birth, a death or a diagnosis."""
    kind = read_kind_word(word)
    return _counts_alone(word) or (kind is not None and kind.role == AMBIGUOUS) or word.endswith(PROCEEDINGS)


def _may_join_words(text: str) -> bool:
    """True if a hyphen may stand before "Akte" or "Dossier". "Personal-Akte" is one word, and "HIV-Test" two."""
    return "-A" in text or "-D" in text


def find_telling_words(text: str) -> list[str]:
    """Return the telling words of a text, in small letters. A harmless word is judged only once."""
    if _may_join_words(text):
        text = f"{text} {text.replace('-', '')}"
    words = text.encode("utf-8", "replace").translate(_LETTERS_ONLY).split()
    if _harmless_words.issuperset(words):
        return []
    if len(_harmless_words) > _MOST_WORDS:
        _harmless_words.clear()
    found: list[str] = []
    for word in set(words).difference(_harmless_words):
        if telling := _find_telling_parts(word):
            found += telling
        else:
            _harmless_words.add(word)
    return found


@lru_cache(maxsize=4096)
def _find_telling_parts(word: bytes) -> tuple[str, ...]:
    """Split a word further at the signs outside ASCII, such as quotation marks, and return its telling parts."""
    return tuple(filter(is_telling, re.findall(r"\w+", word.decode("utf-8").lower())))


def has_sign_of_life_dates(text: str) -> bool:
    """True if the text has a sign such as "*", or dates after a comma or bracket that may be those of a life."""
    # Searches for one character are many times faster than the pattern.
    has_symbol = "*" in text or "+" in text or "†" in text or "✝" in text
    if not (has_symbol or _DIGIT_AFTER_COMMA.search(text.replace("(", ",").replace("[", ","))):
        return False
    position = 0
    while sign := _SIGN.search(text, position):
        is_short_span = sign["last"] and int(sign["last"]) - int(sign["first"]) < SHORTEST_LIFE
        if not is_short_span or _ENDS_WITH_FORENAME.search(text, max(sign.start() - 40, 0), sign.start()):
            return True
        position = sign.end()
    return False


def may_be_personal(text: str) -> bool:
    """False if nothing in the text can look personal."""
    return bool(find_telling_words(text)) or has_sign_of_life_dates(text)


def _has_name_beside(words: list[str], block: Block) -> bool:
    """True if one of the words may share a literal with a name. Escapes and hyphens are left to the full reading."""
    literals = block.literals()
    if "\\" in literals or _may_join_words(literals):
        return True
    texts = list(zip(literals.split('"'), literals.lower().split('"'), strict=True))
    return any(find_names(text) for word in words for text, lowered in texts if word in lowered)


def block_may_be_personal(block: Block, series_fields: PredicateSet) -> bool:
    """False if no word or sign in a unit's literals can look personal.

    An everyday word needs a name in the same literal, unless it may stand in a field that names the unit's series.
    """
    text = block.literal_words()
    if has_sign_of_life_dates(text):
        return True
    words = find_telling_words(text)
    if not words:
        return False
    return any(map(_counts_alone, words)) or block.has_any(series_fields) or _has_name_beside(words, block)
