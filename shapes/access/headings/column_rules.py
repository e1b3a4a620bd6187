"""Works out from a column's heading and values which cells close their row, and which might."""

import re
from collections import Counter
from collections.abc import Set
from typing import NamedTuple

from faszikel.loaders.tables.ticks import is_no
from faszikel.shapes.access.headings.answers import (
    AS_FIELD,
    CLOSES,
    EMPTY_CELL,
    OPENS,
    PUBLIC_NOTE,
    STAFF_NOTE,
    answer_with_values,
)
from faszikel.shapes.access.headings.cell_kinds import Cell, kind_of_cell
from faszikel.shapes.access.headings.column_values import ColumnValues
from faszikel.shapes.access.headings.listed_values import (
    find_need_for_consent,
    find_negated_pair,
    read_meaning_with_values,
)
from faszikel.shapes.access.headings.unknown_headings import (
    COPY_RESTRICTION,
    INTERNAL_UNIT,
    ON_SITE,
    PERSONAL_DATA,
    RELEASE,
    RESTRICTION,
    STATUS,
    USE,
    HeadingMeaning,
    is_internal,
)
from faszikel.shapes.access.wording.markings import is_marking

_NONE: frozenset[Cell] = frozenset()
_ALL = frozenset(Cell)
_FILLED = _ALL - {Cell.EMPTY}
_CLOSING_WORDS = frozenset({Cell.CLOSED_WORD, Cell.LOCK, Cell.READING_ROOM, Cell.RESTRICTING_TEXT})
_TICKS = frozenset({Cell.YES, Cell.NO, Cell.OPEN_WORD, Cell.CLOSED_WORD, Cell.LOCK, Cell.READING_ROOM})
_DAYS = frozenset({Cell.PAST_DAY, Cell.FUTURE_DAY})
_PERIODS = frozenset({Cell.FUTURE_DAY, Cell.DURATION})
_FLAGS = _TICKS | _DAYS | {Cell.DURATION, Cell.CODE}
_USUAL_PERIODS = frozenset(map(str, (0, 10, 20, 25, 30, 40, 50, 60, 70, 75, 80, 90, 100, 110, 120)))  # years
_MOST_GRADES = 5
_MOST_FLAG_WORDS = 3  # different values in the column, and words in each
_CONDITION = (
    r"(?:sehr )?gut|mittel|schlecht|(?:leicht |stark |un)?beschädigt|schimmel|restauriert|good|fair|poor"
)
_FORM = r"original|kopie|abschrift|druck|papier|pergament|foto|karte|plan|gebunden|geheftet|lose|farbe|farbig|s/?w"
_PACKING = r"mappe|karton|ordner|schachtel|umschlag|(?:un)?verpackt|digital(?:isiert)?|analog|gescannt"
_LANGUAGE = r"deutsch|latein|(?:engl|französ|italien|latein|russ|poln)isch|german|english|french"
_DESCRIPTIVE_VALUE = re.compile(f"{_CONDITION}|{_FORM}|{_PACKING}|{_LANGUAGE}", re.I)
_WIDEST_AUDIENCE = frozenset(
    {"alle", "öffentlich", "öffentlichkeit", "freigegeben", "frei zugänglich", "public"}
)


class ColumnRule(NamedTuple):
    """How a column is treated while its heading has no answer."""

    meaning: HeadingMeaning
    closing: frozenset[Cell]  # the cells on which an automatic catalogue acts
    doubtful: frozenset[Cell]  # the cells whose row a reviewed catalogue withholds
    suggestion: str
    guess: str


class _Column:
    """The values of one column, sorted by their form."""

    def __init__(self, values: ColumnValues, meaning: HeadingMeaning) -> None:
        self.meaning = meaning
        self.counts = Counter(values.values)
        self.kind_by_text = {text: kind_of_cell(text, meaning) for text in values.values}
        self.kinds = frozenset(self.kind_by_text.values())
        self.has_empty_cells = values.filled < values.rows
        self.splits_rows = self.has_empty_cells or len(self.counts) > 1

    def is_mostly(self, kinds: Set[Cell]) -> bool:
        matching = sum(count for text, count in self.counts.items() if self.kind_by_text[text] in kinds)
        return matching > 0 and 2 * matching >= self.counts.total()

    def holds_answer_and_other_word(self) -> bool:
        """True for two short values of which one is a plain yes or no. The other then says the opposite."""
        are_short = all(len(text.split()) <= _MOST_FLAG_WORDS for text in self.counts)
        return len(self.counts) == 2 and are_short and len(self.kinds & {Cell.YES, Cell.NO}) == 1

    def plainly_open(self) -> frozenset[Cell]:
        """Return the cells that leave no doubt. Beside "frei", the word "offen" may stand for a pending decision."""
        words = {text.lower() for text, kind in self.kind_by_text.items() if kind is Cell.OPEN_WORD}
        return _NONE if "offen" in words and len(words) > 1 else frozenset({Cell.OPEN_WORD})

    def holds_marking(self) -> bool:
        """True if a value says in words that its row is closed."""
        texts = (text for text, kind in self.kind_by_text.items() if kind is Cell.TEXT)
        return Cell.LOCK in self.kinds or any(map(is_marking, texts))

    def holds_audiences(self) -> bool:
        """True for a few terms of which one, such as "öffentlich", shows that the others name narrower circles."""
        has_few_terms = 1 < len(self.counts) <= _MOST_GRADES
        return has_few_terms and any(text.lower() in _WIDEST_AUDIENCE for text in self.counts)

    def holds_flag_words(self) -> bool:
        """True for a few short terms that set some rows apart, and are not known to describe the records."""
        meaning = self.meaning
        if meaning.has_other_subject or meaning.is_descriptive or meaning.is_numbered or not self.splits_rows:
            return False
        are_short = all(len(text.split()) <= _MOST_FLAG_WORDS for text in self.counts)
        are_descriptive = self.kinds <= {Cell.LINK, Cell.NUMBER} or all(
            map(_DESCRIPTIVE_VALUE.fullmatch, self.counts)
        )
        return len(self.counts) <= _MOST_FLAG_WORDS and are_short and not are_descriptive

    def holds_usual_periods(self) -> bool:
        """True for bare numbers such as 30, 60 and 110, under a heading that does not say what they count."""
        is_explained = self.meaning.is_numbered or self.meaning.has_other_subject
        numbers = self.counts.keys()
        return not is_explained and numbers <= _USUAL_PERIODS and not numbers.isdisjoint(("30", "110"))

    def holds_plain_numbers(self) -> bool:
        """True for running numbers, counts and measures. Some of them look like ticks, grades or years."""
        numbers = sorted(int(text) for text in self.counts if text.isdecimal() and len(text) < 10)
        if not numbers or 2 * len(numbers) < len(self.counts) or self.holds_usual_periods():
            return False
        if self.meaning.is_numbered or self.is_mostly({Cell.NUMBER}):
            return True
        is_running = len(numbers) == self.counts.total() == numbers[-1] - numbers[0] + 1
        if is_running and not self.has_empty_cells:
            return len(numbers) > _MOST_GRADES or (numbers[0] == 1 and len(numbers) > 1)
        return len(numbers) > _MOST_GRADES and not self.is_mostly(_DAYS)


def _judge_restricting(column: _Column) -> tuple[frozenset[Cell], frozenset[Cell]]:
    """Return the closing and the doubtful cells under a heading by which a tick closes."""
    meaning = column.meaning
    closing = _FILLED - {Cell.NO, Cell.OPEN_WORD}
    text_is_entry = meaning.topic in (RESTRICTION, COPY_RESTRICTION) or (
        meaning.is_understood and meaning.topic == PERSONAL_DATA and not meaning.is_ambiguous
    )
    holds_ticks = column.is_mostly(_FLAGS if meaning.is_understood else _TICKS | {Cell.FUTURE_DAY})
    holds_ticks |= meaning.is_understood and column.holds_answer_and_other_word()
    if not text_is_entry and (not holds_ticks or (meaning.is_numbered and column.holds_plain_numbers())):
        # These are remarks under a heading such as "intern".
        closing = _CLOSING_WORDS | ({Cell.YES, *_PERIODS} if meaning.is_understood else _NONE)
        return closing, closing if meaning.topic == INTERNAL_UNIT else _FILLED
    if not meaning.is_understood and column.is_mostly(_TICKS):
        return closing, _ALL - column.plainly_open()
    # If the open rows are the only ones that are marked, the empty ones may be the closed ones.
    marks_open_rows = Cell.OPEN_WORD in column.kinds and column.kinds.isdisjoint(closing)
    return closing, closing | ({Cell.EMPTY} if marks_open_rows else _NONE)


def _judge_releasing(column: _Column) -> tuple[frozenset[Cell], frozenset[Cell]]:
    """Return the closing and the doubtful cells under a heading by which a tick opens."""
    meaning = column.meaning
    closing = _CLOSING_WORDS | _PERIODS | {Cell.NO}
    if meaning.is_signed and column.kinds:
        return closing | {Cell.EMPTY}, closing | {Cell.EMPTY, Cell.TEXT, Cell.CODE}
    is_plain = meaning.is_understood and not meaning.is_ambiguous
    if not is_plain and column.holds_plain_numbers():
        return _CLOSING_WORDS, _CLOSING_WORDS
    has_ticks = not column.kinds.isdisjoint(_TICKS) and (is_plain or column.is_mostly(_FLAGS))
    has_ticks |= Cell.YES in column.kinds and column.holds_answer_and_other_word()
    if has_ticks or is_plain:
        closing |= {Cell.CODE, Cell.NUMBER, Cell.PAST_DAY}
    if has_ticks or (is_plain and column.splits_rows):
        closing |= {Cell.TEXT}
    if has_ticks and not column.kinds.isdisjoint((Cell.YES, Cell.OPEN_WORD)):
        closing |= {Cell.EMPTY}
    if not meaning.is_understood:
        doubtful = _ALL if has_ticks or column.is_mostly(_FLAGS) else _FILLED - {Cell.LINK}
        return closing, doubtful - column.plainly_open()
    doubtful = _ALL - {Cell.YES, Cell.OPEN_WORD, Cell.LINK}
    # Beside the days on which files open, an empty cell is a file that need not wait.
    # So it is where only the closed rows are marked.
    marks_closed_rows = bool(column.kinds) and column.kinds <= _CLOSING_WORDS | {Cell.NO}
    is_empty_open = Cell.FUTURE_DAY in column.kinds or marks_closed_rows or not (is_plain or has_ticks)
    return closing, closing | (doubtful - {Cell.EMPTY} if is_empty_open else doubtful)


def _judge_without_topic(column: _Column) -> tuple[frozenset[Cell], frozenset[Cell]]:
    """Return the closing and the doubtful cells under a heading that does not say what a tick would mean."""
    meaning = column.meaning
    closing = frozenset({Cell.LOCK})
    if column.holds_plain_numbers():
        return closing, _CLOSING_WORDS
    if column.holds_usual_periods():
        return closing | ({Cell.NUMBER} if len(column.counts) > 1 else _NONE), _ALL
    if not meaning.has_other_subject and column.is_mostly(
        _PERIODS | {Cell.PAST_DAY, Cell.NO, Cell.OPEN_WORD}
    ):
        closing |= _PERIODS
    if meaning.topic == STATUS:
        closing |= _CLOSING_WORDS | {Cell.TEXT}
    elif column.holds_audiences() and not meaning.has_other_subject:
        return closing | _CLOSING_WORDS | {Cell.TEXT, Cell.CODE, Cell.NO}, _ALL - column.plainly_open()
    # Beside "gesperrt", there is no doubt about "frei".
    undoubted = column.plainly_open() if Cell.OPEN_WORD in column.kinds and column.holds_marking() else _NONE
    if column.is_mostly(_FLAGS):
        return closing, _ALL - undoubted
    if meaning.speaks_of_access or column.holds_flag_words():
        return closing, _FILLED - {Cell.LINK} - undoubted
    return closing, _CLOSING_WORDS | _PERIODS | {Cell.YES}


def _answer_for(column: _Column, closing: frozenset[Cell]) -> str:
    """Return the answer that closes at least the rows with these cells."""
    has_only_periods = Cell.EMPTY not in closing and column.kinds & closing <= _DAYS | _PERIODS | {
        Cell.NUMBER
    }
    if has_only_periods and column.kinds & closing and Cell.YES not in column.kinds:
        return f"{AS_FIELD} {'blockEnd' if column.kinds & closing <= _DAYS else 'blockReason'}"
    if column.meaning.is_signed and column.kinds.isdisjoint(closing):
        return f"{CLOSES} {EMPTY_CELL}"
    open_texts = [text for text, kind in column.kind_by_text.items() if kind not in closing]
    if Cell.EMPTY not in closing:
        open_texts.append("")
    # A value that the steward has never seen then closes its row, which it would not under CLOSES.
    return answer_with_values(OPENS, open_texts) if open_texts else CLOSES


def judge_column(values: ColumnValues, beside_release: bool = False) -> ColumnRule:
    """Return the rule for a column. `beside_release` says whether another column releases its rows online."""
    meaning = read_meaning_with_values(values.heading)
    if not (meaning.listed_values or meaning.has_other_subject) and meaning.topic in (
        "",
        STATUS,
        RELEASE,
        USE,
    ):
        listed = find_negated_pair(values.values) | find_need_for_consent(values.heading, values.values)
        meaning = meaning._replace(listed_values=tuple(listed.items()))
    denies_use = meaning.says_usable and any(map(is_no, values.values))  # not even in the reading room
    if meaning.topic == ON_SITE and (beside_release or denies_use) and not meaning.says_only:
        meaning = meaning._replace(topic=USE)
    column = _Column(values, meaning)
    is_for_staff = is_internal(values.heading) or values.is_internal
    if meaning.topic in (RELEASE, USE):
        closing, doubtful = _judge_releasing(column)
    elif meaning.topic and meaning.topic != STATUS:
        closing, doubtful = _judge_restricting(column)
    else:
        closing, doubtful = _judge_without_topic(column)
        # Letters and days under a heading for staff are initials, shelves and the like. Ticks may still close.
        is_explained = values.is_mapped or (is_internal(values.heading) and not column.is_mostly(_TICKS))
        if is_explained and not meaning.speaks_of_access:
            doubtful = closing
    guess = suggestion = STAFF_NOTE if is_for_staff else PUBLIC_NOTE
    acting = closing - {Cell.TEXT} if meaning.topic == STATUS else closing
    is_unexplained_flag = Cell.EMPTY in doubtful and not (
        meaning.has_other_subject or column.is_mostly(_DAYS)
    )
    if Cell.EMPTY in acting or not column.kinds.isdisjoint(acting):
        guess = suggestion = _answer_for(column, acting)
    elif is_unexplained_flag and column.splits_rows and column.kinds:
        suggestion = _answer_for(column, _FILLED - {Cell.NO, Cell.OPEN_WORD})
    return ColumnRule(meaning, closing, doubtful, suggestion, guess)
