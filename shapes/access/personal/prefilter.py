"""Rules out, at little cost, the many texts in which nothing can look personal."""

import re

from faszikel.shapes.access.personal.file_kinds import GROUP, read_kind_word
from faszikel.shapes.access.personal.life_dates import SHORTEST_LIFE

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
_MOST_WORDS = 200_000

_harmless_words: set[bytes] = set()


def _is_telling(word: str) -> bool:
    kind = read_kind_word(word)
    return bool(_SIGNAL_WORD.fullmatch(word)) or (kind is not None and kind.role != GROUP)


def has_telling_word(text: str) -> bool:
    """True if a word may name a kind of personal file, a birth, a death or a diagnosis."""
    # "Personal-Akte" is one word, and "HIV-Test" two.
    spellings = f"{text} {text.replace('-', '')}" if "-A" in text or "-D" in text else text
    words = spellings.encode("utf-8", "replace").translate(_LETTERS_ONLY).split()
    if _harmless_words.issuperset(words):
        return False
    if len(_harmless_words) > _MOST_WORDS:
        _harmless_words.clear()
    for word in words:
        if word not in _harmless_words:
            if any(map(_is_telling, re.findall(r"\w+", word.decode("utf-8")))):
                return True
            _harmless_words.add(word)
    return False


def has_sign_of_life_dates(text: str) -> bool:
    """True if the text has a sign such as "*", or dates after a comma or bracket that may be those of a life."""
    position = 0
    while sign := _SIGN.search(text, position):
        is_short_span = sign["last"] and int(sign["last"]) - int(sign["first"]) < SHORTEST_LIFE
        if not is_short_span or _ENDS_WITH_FORENAME.search(text, max(sign.start() - 40, 0), sign.start()):
            return True
        position = sign.end()
    return False


def may_be_personal(text: str) -> bool:
    """False if nothing in the text can look personal."""
    return has_telling_word(text) or has_sign_of_life_dates(text)
