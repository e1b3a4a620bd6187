"""Judges a sign by its wording: whether it is harmless, raises a question, or is taken for a restriction."""

import re
from functools import lru_cache

from faszikel.loaders import signs
from faszikel.loaders.model import SignVerdict
from faszikel.loaders.tables.heading_words import is_covered
from faszikel.shapes.access.headings.unknown_headings import meaning_of_heading
from faszikel.shapes.access.signs.check_boxes import keep_ticked_options
from faszikel.shapes.access.signs.plain_texts import (
    FIRST_FAR_YEAR,
    is_descriptive_label,
    is_descriptive_remark,
    is_plain_line,
    is_plain_sheet_name,
    is_technical_remark,
    may_be_instruction,
)
from faszikel.shapes.access.signs.words import (
    CLOSED_RECORDS,
    CLOSING,
    CLOSING_KINDS,
    DOUBTFUL,
    HARMLESS,
    LONGEST_PHRASE,
    NO_VALUE,
    YES_VALUE,
    judge_any,
    judge_flag,
    judge_title,
    judge_words,
    says_closed,
    selects_closed_units,
    split_name,
)
from faszikel.shapes.access.wording.free_text.segment_rules import TextPlace
from faszikel.shapes.access.wording.markings import find_markings, is_marking, may_be_marking
from faszikel.shapes.access.wording.restriction_text import read_text
from faszikel.shapes.access.wording.words import read_meanings

OPENING = SignVerdict.OPENING

NAME_KINDS = (signs.SHEET_NAME, signs.FILE_NAME, signs.FOLDER_NAME)
_MOST_WORDS_OF_SHORT_COMMENT = 3
_FEWEST_WORDS_OF_STATEMENT = 3
_NEGATED_VALUE = re.compile(r"(?:nicht|not|non|no|un)[-_ ]?(?P<rest>.+?)(?:ed)?", re.I)
_AFTER_MARK = re.compile(
    r"^.{0,40}? (?:heißt|heisst|bedeutet|steht für|means):? |^.{0,40}?(?:=|→|: )\s*|^[\W\d]+"
)
_WAITS_FOR_YEAR = re.compile(
    r"(?:(?:erst|frühestens|nicht|not|ab|nach|vor|bis|from|before|until) )+(\d{4})", re.I
)
_ONLY = re.compile(r"\b(?:nur|ausschlie(?:ß|ss)lich|only)\b", re.I)
_SHORT_WORDS = re.compile(r"[^\W\d]+(?:[ _-][^\W\d]+)?")
# An XML comment with any of these explains the markup, or is markup that was taken out.
_MARKUP = re.compile(r"</?\w+[ />]|@\w")
_AFTER_OPENING_WORDS = re.compile(r"[:<@]")
_NAMES_FIELD = re.compile(r"\b(?:feld(?:er)?|fields?|element[es]?)\b", re.I)


def _judge_name(name: str) -> SignVerdict:
    """Judge a name in which "_" or "-" may stand for a blank, or may set a remark apart."""
    words = split_name(name).split()
    if any(map(CLOSED_RECORDS.fullmatch, words)):
        return CLOSING
    if (waits := _WAITS_FOR_YEAR.fullmatch(" ".join(words))) and int(waits[1]) >= FIRST_FAR_YEAR:
        return CLOSING
    verdict = judge_words(" ".join(words))
    if verdict is HARMLESS:
        # A name is short, and may hold a plural or an abbreviation that no sentence would.
        singulars = " ".join(word.removesuffix("n") for word in words)
        has_hint = meaning_of_heading(name) in ("restriction", "internal") or may_be_marking(singulars)
        return DOUBTFUL if has_hint or find_markings(name, TextPlace.CODE) else verdict
    # In a long name, a marking stands at the start or the end, or is in capitals.
    if len(words) > LONGEST_PHRASE and not says_closed(" ".join(words[-_FEWEST_WORDS_OF_STATEMENT:])):
        verdict = DOUBTFUL
    is_set_apart = " " not in name and any(word.isupper() and is_marking(word) for word in words)
    is_prefix = " " not in name and not words[0].endswith(("e", "er", "es")) and is_marking(words[0])
    return CLOSING if is_set_apart or is_prefix else verdict


def _judge_legend(legend: str) -> SignVerdict:
    return judge_any(legend, _AFTER_MARK.sub("", legend))


def _judge_colour(value: str) -> SignVerdict:
    """Judge a colour by its legend. Red closes unless the legend gives it another meaning."""
    colour, legend = signs.split_colour(value)
    explained = _judge_legend(legend) if legend else DOUBTFUL
    return CLOSING if explained is CLOSING or (colour == "red" and explained is DOUBTFUL) else DOUBTFUL


def _judge_unmarked(legend: str) -> SignVerdict:
    """Judge a row without a mark. It is in doubt if the mark is what releases a row."""
    meaning = _AFTER_MARK.sub("", legend)
    releases = read_text(meaning).says_open or meaning_of_heading(meaning) in ("release", "use")
    if _ONLY.match(legend) and releases:
        return CLOSING
    return DOUBTFUL if releases and _judge_legend(legend) is not CLOSING else HARMLESS


def _judge_comment(text: str) -> SignVerdict:
    """Judge a comment, which may start with its author's name. A few words alone may be anybody's code."""
    remark = text.partition(": ")[2] or text
    verdict = judge_any(text, remark)
    is_short = len(remark.split()) <= _MOST_WORDS_OF_SHORT_COMMENT
    return DOUBTFUL if verdict is HARMLESS and is_short and not read_text(remark).says_open else verdict


def _judge_attribute(attribute: str) -> SignVerdict:
    """Judge "name=value". A yes or a no takes its sense from the name."""
    name, _, value = attribute.partition("=")
    meaning = meaning_of_heading(name)
    if YES_VALUE.fullmatch(value) or NO_VALUE.fullmatch(value):
        return judge_flag(name, value) or DOUBTFUL
    if (negated := _NEGATED_VALUE.fullmatch(value)) and is_marking(f"not {negated['rest']}"):
        return CLOSING
    verdict = judge_any(split_name(value), f"{split_name(name)}: {value}")
    if verdict is not HARMLESS or read_text(value).says_open:
        return verdict
    if meaning == "restriction" or meaning_of_heading(value) == "internal":
        return CLOSING
    return DOUBTFUL if meaning or _SHORT_WORDS.fullmatch(value) or len(value) == 1 else HARMLESS


def _explains_markup(text: str) -> bool:
    is_about_fields = _NAMES_FIELD.search(text) and len(text.split()) > LONGEST_PHRASE
    return bool(_MARKUP.search(text) or is_about_fields)


def _judge_xml_comment(text: str) -> SignVerdict:
    """Judge a comment in XML. In one that explains the markup, only the opening words count."""
    if _explains_markup(text):
        return judge_words(_AFTER_OPENING_WORDS.split(text)[0])
    return judge_words(text)


def _judge_other_sheet(text: str) -> SignVerdict:
    """Judge a line on another sheet. A word alone, or a general formula, may be from a list of permitted values."""
    verdict, reading = judge_words(text), read_text(text)
    is_definite = reading.periods or not reading.kinds.isdisjoint(CLOSING_KINDS)
    is_statement = is_definite and len(text.split()) >= _FEWEST_WORDS_OF_STATEMENT
    return DOUBTFUL if verdict is CLOSING and not is_statement else verdict


def _judge_instruction(text: str) -> SignVerdict:
    """Judge a processing instruction by its words, and by each "name=value" in it."""
    plain = text.replace('"', "").replace("'", "")
    words = plain.split()
    pairs = (
        ["=".join(words)] if len(words) == 2 and "=" not in plain else [word for word in words if "=" in word]
    )
    about_access = (pair for pair in pairs if meaning_of_heading(pair.partition("=")[0]))
    verdicts = [_judge_name(plain), *map(_judge_attribute, about_access)]
    return max(verdicts, key=lambda verdict: verdict.value)


def _judge_by_words(kind: str, value: str) -> SignVerdict:
    if kind in (signs.STRUCK, signs.BLACKED_OUT):
        return CLOSING
    if kind in (signs.FILL, signs.FONT):
        return _judge_colour(value)
    if kind in NAME_KINDS:
        return _judge_name(value)
    if kind in (signs.LABEL, signs.FIELD_LABEL):
        label = split_name(value.partition("=")[2])
        return CLOSING if is_covered(label) else judge_words(label)
    if kind in (signs.LISTED_TERMS, signs.NEXT_TO_LINE):
        return DOUBTFUL
    if kind == signs.UNUSED_LEGEND and selects_closed_units(value):
        return CLOSING
    if kind == signs.UNUSED_LEGEND:
        return HARMLESS if _judge_legend(value) is HARMLESS else DOUBTFUL
    judges = {
        **dict.fromkeys((signs.LINE, signs.HEADING_ROW, signs.HEADER), judge_title),
        signs.LEGEND: _judge_legend,
        signs.OTHER_SHEET: _judge_other_sheet,
        signs.UNMARKED: _judge_unmarked,
        signs.COMMENT: _judge_comment,
        signs.ATTRIBUTE: _judge_attribute,
        signs.XML_COMMENT: _judge_xml_comment,
        signs.INSTRUCTION: _judge_instruction,
    }
    return judges.get(kind, judge_words)(value)


def _says_only_open(text: str) -> bool:
    """True for a few words that are all understood, and say that nothing is closed."""
    label, _, value = text.rpartition(": ")
    if label and judge_flag(label, value) is HARMLESS:
        return True
    is_short = len(text.split()) < LONGEST_PHRASE and "!" not in text
    return is_short and read_text(text).says_open and "unknown" not in read_meanings(text)


def _is_plainly_harmless(kind: str, value: str) -> bool:
    """True if a sign in which no restriction was recognised needs no question."""
    if kind in (signs.LINE, signs.PRINT_HEADER, signs.TEXT_BOX, signs.BESIDE_ROW, signs.COMMENT):
        remark = value.partition(": ")[2] if kind == signs.COMMENT else ""
        return is_plain_line(remark or value) or _says_only_open(remark or value)
    if kind in (signs.LEGEND, signs.UNUSED_LEGEND):
        meaning = _AFTER_MARK.sub("", value)
        return is_descriptive_remark(meaning) or _says_only_open(meaning)
    if kind == signs.XML_COMMENT:
        return _explains_markup(value) or is_plain_line(value) or is_technical_remark(value)
    if kind == signs.FIELD_LABEL:
        return is_descriptive_label(value.partition("=")[2])
    if kind == signs.ATTRIBUTE:
        text = split_name(value.partition("=")[2])
        return _says_only_open(value.replace("=", ": ")) or not may_be_instruction(text)
    if kind in NAME_KINDS and len(split_name(value).split()) > LONGEST_PHRASE:
        return True  # a long name describes the contents
    if kind in (signs.HEADING_ROW, signs.HEADING_COMMENT, signs.OTHER_SHEET, *NAME_KINDS):
        return _says_only_open(value) or not may_be_instruction(split_name(value))
    return True


@lru_cache(maxsize=4096)
def judge_sign(wording: str) -> SignVerdict:
    """Return what a sign does until a steward decides."""
    kind, value = signs.split_wording(wording)
    if kind == signs.OPEN_VALUE:
        is_open = value == signs.EMPTY_VALUE or _says_only_open(_AFTER_MARK.sub("", value))
        return OPENING if is_open else HARMLESS
    if kind == signs.SEPARATE_SHEET:
        return HARMLESS if is_plain_sheet_name(split_name(value)) or _says_only_open(value) else DOUBTFUL
    value = keep_ticked_options(value)
    verdict = _judge_by_words(kind, value)
    return DOUBTFUL if verdict is HARMLESS and not _is_plainly_harmless(kind, value) else verdict
