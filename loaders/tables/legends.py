"""Takes a line apart into what it says of a mark, as in "rot = gesperrt", and what it says of the whole table."""

import re
from typing import NamedTuple
from unicodedata import normalize

from faszikel.loaders.signs import STRUCK
from faszikel.loaders.tables.grid import BOLD, ITALIC, UNDERLINED

ANY_COLOUR = "any colour"
HIDDEN = "hidden"
# What a cell holds that only shows a colour.
SAMPLE_TEXT = re.compile(r"beispiel|muster|farbe|text|abc|x+|sample|\W+", re.I)

_ENDING = r"(?:e[mnrs]?)?"
_COLOUR_WORDS = {
    "red": "rot|rosa|pink|red|rouge",
    "orange": "orange|braun|brown",
    "yellow": "gelb|yellow|jaune",
    "green": "grün|gruen|green|vert",
    "blue": "blau|türkis|blue|bleu",
    "purple": "violett|lila|purple",
    "grey": "grau|gr[ae]y|gris",
    ANY_COLOUR: "farbig|farblich|bunt|colou?red",
}
_COLOUR = "|".join(f"(?:{words})" for words in _COLOUR_WORDS.values())
_COLOUR_WORD = rf"\b(?:hell|dunkel)?(?P<colour>{_COLOUR}){_ENDING}\b"
_MARKED = r"markier|hinterleg|unterleg|gefärbt|eingefärbt|gekennzeichnet|hervorgehoben|gedruckt|geschrieben"
_MARKED_THING = (
    r"zeile|zelle|schrift|eintr[aä]g|feld|spalte|akte|titel|signatur|hintergrund|row|cell|text|entr|font"
)
_DEFINES = r"(?:\s*(?:[=:→]|[-–]>?\s)|\s+(?:bedeutet|heißt|heisst|means)\b)"
# A colour's name counts only beside such words, since it may as well be part of a title, like "Rotes Kreuz".
_NAMED_COLOUR = re.compile(
    rf"{_COLOUR_WORD}(?:{_DEFINES}|\s+(?:{_MARKED}|{_MARKED_THING}|highlight|mark|shad)|(?<![er][snrm])\W*$)",
    re.I,
)
_HIGHLIGHTED = re.compile(r"\b(?:markiert|hinterlegt|eingefärbt|hervorgehoben|highlighted|shaded)", re.I)
_NAMED_STYLES = {
    STRUCK: re.compile(r"gestrichen|struck|strike-?through|crossed.out", re.I),
    ITALIC: re.compile(r"\bkursiv|schräg ?(?:gedruckt|gestellt|schrift)|\bitalic", re.I),
    BOLD: re.compile(r"\bfett(?:e[mnrs]?|druck|schrift|gedruckt\w*)?\b|\bbold\b", re.I),
    UNDERLINED: re.compile(r"\bunterstrichen|\bunderlined", re.I),
    HIDDEN: re.compile(r"\bausgeblendet|\bhidden rows|\brows are hidden", re.I),
}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_RAISED = str.maketrans("0123456789", _SUPERSCRIPTS)
_SHAPES = r"[■-◿☀-☏☓-➿⬛-⭕🔒-🔓🔴🚫🟠-🟫]"
_SYMBOL = (
    rf"\*+|[†‡#°+^~]+|[{_SUPERSCRIPTS}]+|{_SHAPES}|\((?:\*+|!|[^\W_]{{1,2}})\)|\[[^\W_]{{1,2}}\]|[\da-z]\)"
)
_LEADING_SYMBOL = re.compile(
    rf"(?:\w+:\s*)?\(?(?P<key>{_SYMBOL})\)?\s*[=:]?\s*(?=[^\W\d_]{{2}})(?![^*]*\*\W*$)"
)
_NAMED_SYMBOL = re.compile(rf"\b(?:mit|with)\s+(?:einem\s+|an?\s+)?[\"„']?(?P<key>{_SYMBOL})", re.I)
# Anywhere in a statement, as in "Spalte Z: # heißt gesperrt" and "Ein x in Spalte D bedeutet gesperrt".
_DEFINED_SYMBOL = re.compile(
    rf"(?:^|: |\b(?:ein|das|zeichen|an?) )[\"„']?(?P<key>{_SYMBOL}|[^\W\d_]|[!?§$%&@✓✗])[\"“']?"
    r"(?: in (?:der )?(?:spalte|column) \S+)?(?: ?=| (?:heißt|heisst|bedeutet|steht für|kennzeichnet|means)\b)",
    re.I,
)
_EMPTY_BOX = re.compile(r"[☐□]|\[ ?\]|\( \)")  # of a form, whose ticked box is no symbol
_NAMED_STAR = re.compile(r"\b(?:stern(?:chen)?|asterisk)\b", re.I)
_CODE_LETTER = re.compile(r"(?:\w+:\s*)?[\"„']?(?P<key>[^\s\"„“'=]{1,3}(?=[\"“']?\s*=)|[^\W_](?=\s*[:–-]\s))")
_BETWEEN_STATEMENTS = re.compile(
    rf"[;|\n]|(?<=[^\W\d]{{4}})[.!]\s|(?:[,/]\s*|\s{{2,}})(?=(?:\S{{1,3}}|{_COLOUR})\s*[=:]|\*)", re.I
)
OTHER_ROWS = re.compile(
    r"\b(?:andere|übrige|restliche|rest\b|sonst\b|other|unmarkiert|nicht (?:\w+ )?markiert|ohne|außer|ausser)",
    re.I,
)


class LegendEntry(NamedTuple):
    """A statement, with the mark that it explains. Without a mark, it is about the whole table."""

    text: str
    style: str = ""  # a colour's name, ANY_COLOUR, STRUCK, HIDDEN, or a face such as BOLD
    symbol: str = ""  # such as "*" or "x"


def _name_colour_word(word: str) -> str:
    return next(name for name, words in _COLOUR_WORDS.items() if re.fullmatch(words, word, re.I))


def _read_statement(text: str) -> LegendEntry:
    if _EMPTY_BOX.search(text) and "=" not in text:
        return LegendEntry(text)
    if OTHER_ROWS.search(text.partition("=")[0]) and not _LEADING_SYMBOL.match(text):
        return LegendEntry(text)
    if colour := _NAMED_COLOUR.search(text):
        return LegendEntry(text, style=_name_colour_word(colour["colour"]))
    for style, pattern in _NAMED_STYLES.items():
        if pattern.search(text):
            return LegendEntry(text, style=style)
    symbol = _LEADING_SYMBOL.match(text) or _NAMED_SYMBOL.search(text) or _CODE_LETTER.match(text)
    if symbol := symbol or _DEFINED_SYMBOL.search(text):
        return LegendEntry(text, symbol=symbol["key"])
    if _NAMED_STAR.search(text):
        return LegendEntry(text, symbol="*")
    return LegendEntry(text, style=ANY_COLOUR if _HIGHLIGHTED.search(text) else "")


def read_legend(line: str) -> list[LegendEntry]:
    """Return the statements of a line. One that names no mark continues the statement before it."""
    entries: list[LegendEntry] = []
    for text in filter(None, map(str.strip, _BETWEEN_STATEMENTS.split(line))):
        entry = _read_statement(text)
        if entries and not (entry.style or entry.symbol or OTHER_ROWS.search(text)):
            entries[-1] = entries[-1]._replace(text=f"{entries[-1].text}; {text}")
        else:
            entries.append(entry)
    return entries


def explains_mark(line: str) -> bool:
    """True if any statement of the line is about a colour or a symbol."""
    return any(entry.style or entry.symbol for entry in read_legend(line))


def _compile_footnote_mark(mark: str) -> re.Pattern[str]:
    """Return a pattern for "¹", "1)", "(1)" and "[1]" alike. The bracket of "(1951)" is no mark."""
    plain = normalize("NFKC", mark)
    raised = (
        f"(?<![{_SUPERSCRIPTS}]){plain.translate(_RAISED)}(?![{_SUPERSCRIPTS}])|" if plain.isdigit() else ""
    )
    return re.compile(rf"{raised}[(\[]{plain}[)\]]|^(?:[^()]|\([^()]*\))*{plain}\)")


def compile_symbol(symbol: str) -> re.Pattern[str]:
    """Return a pattern that finds the symbol in a cell. A letter or a number must stand alone, or in brackets."""
    escaped = re.escape(symbol)
    if symbol[0] in _SUPERSCRIPTS or re.fullmatch(r"[\da-z]\)", symbol, re.I):
        return _compile_footnote_mark(symbol.rstrip(")"))
    if symbol.isalnum():
        beside_code = rf"|(?<=\d)\s?{escaped}$" if symbol.isalpha() else f"|{symbol.translate(_RAISED)}"
        return re.compile(rf"^{escaped}$|[(\[]{escaped}[)\]]{beside_code}", re.I)
    # Before a date, a star or a cross stands for a birth or a death.
    before_no_date = r"(?!\s?[\d.]{4})" if symbol in "*†+" else ""
    return re.compile(rf"(?<![*(]){escaped}(?!\*){before_no_date}|\({escaped}\)", re.I)
