"""Tells a text on one person's case from a text on such cases in general."""

import re
from collections.abc import Iterator
from functools import lru_cache

from faszikel.shapes.access.personal.authors import find_start_of_topic, find_subject_name
from faszikel.shapes.access.personal.file_kinds import (
    AMBIGUOUS,
    CASE,
    DIAGNOSIS,
    FILE,
    GROUP,
    MATTER,
    PROCEEDINGS,
    KindWord,
    read_kind_word,
)
from faszikel.shapes.access.personal.names import NameInText, find_names, is_single_name, may_start_with_name

_LONGEST_GAP = 60  # characters from a word to the name that belongs to it

_WORD = re.compile(r"[^\W\d_]+(?:-[^\W\d_]+)*")
_TWO_WORD_TERMS = re.compile(r"\b(Kindes(?= statt)|Verfahren(?= gegen)|elterlichen?|administrative) ", re.I)
_GENERAL = re.compile(
    r"allgemein|general(?:ia|akt)|grunds[aä]tz|richtlinie|vorschrift|verordnung|rundschreiben|dienstanweisung"
    r"|statistik|vordruck|formular|aktenführung|aktenplan|aufbewahrung|aussonderung|datenschutz|digitalisierung"
    r"|wesen\b|\berlasse\b|\bgesetze\b|regelung|kassation",
    re.I,
)
_SINGLE_CASES = re.compile(
    r"(?i:\beinzelf[aä]ll|\bbuchstaben?\b)|\b[A-Z][a-z]{0,2} ?[-–] ?[A-Z][a-z]{0,2}\b(?![-.])"
)
# After these, a word is only the object of another: "Führung der Personalakten".
_GOVERNING_WORD = re.compile(
    r"\b(?:der|des|den|die|von|für|in|an|auf|aus|zu|zur|zum|mit|über|bei)(?: [a-zäöü]+e[nr]?)?(?: \w+-? und)? $"
)
_DIAGNOSIS_LABEL = re.compile(r"\b(?:\w*diagnosen?|diagnosis|todesursache|icd(?:-?1[01])?) ?: ?\w", re.I)
# What may join a word to a name of which nothing but the form is known.
_LINKING_WORD = r"(?:von|für|über|gegen|betr\.?|betreffend|an|bei|durch|wegen|wg\.|i\. ?S\.)"
_OCCUPATION = r"(?:(?:des|der|den|die|das) (?:[a-zäöü.]+ )?(?:[\w-]+ )?|(?<=gegen )[\w.-]+ )"
_LINK = re.compile(rf"[\W\d]*(?:{_LINKING_WORD}:? )?{_OCCUPATION}?")
_NOUN_AFTER_ADJECTIVE = re.compile(r"\w+(?:isch|lich)e[mnrs]? \w+")
_END_OF_SUBJECT = re.compile(r"\. ?[-–] ")  # as in "Begnadigungen. - Brief von Ida Muster"
# A word opens a part of the title, as in "Muster, Ida, Köchin; schwerer Diebstahl".
_OPENS_PART = re.compile(
    r"(?:[,;:(.–]|\s-|\bwegen|\bwg\.|\b(?:Antrag|Gesuch) (?:auf|um)) ?(?:[a-zäöü]+e[mnrs]? )?$"
)
_QUOTATION_MARK = re.compile('["„»]')
_MOST_WORDS_BETWEEN = 4  # from the name at the head of a title to an everyday word
_LINK_TO_SURNAME = re.compile(r":? (?:(?:gegen|über|betr\.) )?")


def _find_kind_words(line: str) -> Iterator[tuple[re.Match[str], KindWord]]:
    for match in _WORD.finditer(_TWO_WORD_TERMS.sub(r"\1-", line)):
        if word := read_kind_word(match[0]):
            yield match, word
        elif match[0].lower().endswith(PROCEEDINGS) and line.startswith(" gegen ", match.end()):
            yield match, KindWord(CASE, AMBIGUOUS)


def _has_single_cases(text: str) -> bool:
    """True for "Einzelfälle" or "A-K". "Allgemeines und Einzelfälle" is the title of a subject file."""
    return bool(_SINGLE_CASES.search(text)) and "llgemein" not in text


@lru_cache(maxsize=4096)
def is_general(title: str) -> bool:
    """True if a title speaks of rules, figures or the keeping of files, and not of single cases."""
    if _has_single_cases(title):
        return False
    file_words = (match for match, word in _find_kind_words(title) if word.role == FILE)
    return bool(_GENERAL.search(title)) or any(_is_governed(title, match) for match in file_words)


def _is_governed(line: str, match: re.Match[str]) -> bool:
    return _GOVERNING_WORD.search(line, max(match.start() - _LONGEST_GAP, 0), match.start()) is not None


def _follows_name(name: NameInText, line: str, match: re.Match[str], role: str) -> bool:
    """True if a word after a name says what this person's case is. An everyday word must stand close by."""
    gap = line[name.end : match.start()]
    if _LINK.fullmatch(gap) and "über" not in gap:
        return name.is_certain or name.start == 0
    if name.start > 0 or not (name.is_certain or name.is_inverted):
        return False
    if role == AMBIGUOUS:
        return len(_WORD.findall(gap)) <= _MOST_WORDS_BETWEEN and bool(_OPENS_PART.search(gap))
    is_near = len(gap) <= _LONGEST_GAP and not _QUOTATION_MARK.search(gap)
    return role == FILE or is_near or bool(_OPENS_PART.search(gap))


def _belongs_to_word(name: NameInText, line: str, match: re.Match[str], role: str) -> bool:
    """True if the name stands so near the word that the case is this person's."""
    if name.end <= match.end():
        return _follows_name(name, line, match, role)
    noun = _NOUN_AFTER_ADJECTIVE.match(line, match.start())
    gap = line[(noun or match).end() : name.start]
    if _LINK.fullmatch(gap):
        if match[0].islower() and not noun:  # a participle, as in "die gefangenen Fliegen"
            return name.is_certain
        return (
            name.is_certain
            or name.is_inverted
            or role != AMBIGUOUS
            or gap.startswith((" de", " von", " über", " gegen"))
        )
    is_near = len(gap) <= _LONGEST_GAP and not _END_OF_SUBJECT.search(gap)
    is_appended = name.is_inverted and name.end == len(line) and gap.endswith((": ", ", "))
    return (name.is_certain or is_appended) and role != AMBIGUOUS and is_near


def _has_name_beside(line: str, match: re.Match[str], word: KindWord) -> bool:
    if any(_belongs_to_word(name, line, match, word.role) for name in find_names(line)):
        return True
    # A surname alone counts only in the shortest form, as in "Vormundschaft Muster".
    link = _LINK_TO_SURNAME.match(line, match.end())
    if not link or word.role == AMBIGUOUS or word.wording == DIAGNOSIS or match[0].islower():
        return False
    rest = line[link.end() :]
    if "gegen" in link[0]:
        return is_single_name(rest.partition(" ")[0])
    return match.start() == 0 and is_single_name(rest) and not _GENERAL.search(line)


def _find_kinds_in_topic(topic: str) -> Iterator[str]:
    """Yield the kinds of case that the topic of a letter or a publication joins directly to a certain name."""
    for match, word in _find_kind_words(topic):
        for name in find_names(topic):
            is_after = name.end > match.end()
            noun = _NOUN_AFTER_ADJECTIVE.match(topic, match.start()) or match
            gap = topic[noun.end() : name.start] if is_after else topic[name.end : match.start()]
            is_linked = _LINK.fullmatch(gap) and (is_after or not ("," in gap or "über" in gap))
            if word.role != GROUP and name.is_certain and is_linked:
                yield word.wording


def find_kinds(text: str, is_about_person: bool, is_general_file: bool) -> Iterator[str]:
    """Yield the wording for each kind of personal file that a text shows its unit to be.

    `is_about_person` says that another field names the person, and `is_general_file` that the title is general.
    """
    if _DIAGNOSIS_LABEL.search(text):
        yield DIAGNOSIS
    for line in text.splitlines():
        if not is_about_person and (start := find_start_of_topic(line)):
            yield from _find_kinds_in_topic(line[start:])
            continue
        for match, word in _find_kind_words(line):
            if word.role == GROUP:
                continue
            if word.role == FILE:
                needs_no_name = is_about_person or not _is_governed(line, match)
            else:
                needs_no_name = word.role == MATTER and (is_about_person or _has_single_cases(line))
            if (needs_no_name and not is_general_file) or _has_name_beside(line, match, word):
                yield word.wording


@lru_cache(maxsize=4096)
def read_series_title(title: str) -> KindWord | None:
    """Return the word in the title of a series that says most about the files in it."""
    words = [word for _, word in _find_kind_words(title)]
    return min(words, key=lambda word: (FILE, MATTER, GROUP, AMBIGUOUS).index(word.role), default=None)


def is_case_in_series(title: str, series: KindWord) -> bool:
    """True if the title of a file in such a series is a person's name. The plainer the series, the less it takes."""
    if may_start_with_name(title) and (name := find_subject_name(title)):
        is_whole_title = not any(map(str.isalpha, title[name.end :]))
        is_likely = name.is_inverted or series.role == FILE or (series.role == MATTER and is_whole_title)
        if name.is_certain or (is_likely and series.role != AMBIGUOUS):
            return True
    if series.role != FILE or is_general(title):
        return False
    return (
        is_single_name(title)
        or _has_single_cases(title)
        or any(name.is_certain for name in find_names(title))
    )
