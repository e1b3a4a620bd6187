"""Finds the rows and the columns that a line names, as in "Nr. 2-5 gesperrt" or "Spalte D ist intern"."""

import re
from collections.abc import Iterable, Mapping

from faszikel.loaders.model import ParsedUnit
from faszikel.loaders.tables.grid import column_index
from faszikel.loaders.tables.headings import TableColumn

_MOST_WORDS_OF_CODE = 5
_DATE = re.compile(r"\b\d\d?\.\s?\d\d?\.\s?\d{4}\b|\b\d{4}-\d\d-\d\d\b|§+\s*\d+")
_TOKEN = re.compile(r"[^\s,;:()–-]+|[,–-]")
_NUMBER_LABEL = re.compile(r"nrn?|nummern?|nos?|signatur(?:en)?|sign|pos|position(?:en)?", re.I)
_ROW_LABEL = re.compile(r"zeilen?|rows?", re.I)
_COUNTED = re.compile(r"jahren?|years?|monate", re.I)
_YEAR = re.compile(r"(?:1[89]|2[01])\d\d")
_LAST_NUMBER = re.compile(r"(.*?)(\d+)(\D{0,2})")
_RANGE_WORDS = ("-", "–", "bis", "to")
_LIST_WORDS = (",", "und", "sowie", "u", "and", "&", "+")

_LETTERS = r"[A-Z]{1,2}\b"
_COLUMN_WORD = r"(?i:spalten?|columns?|feld(?:er)?)"
_COLUMN_LETTERS = re.compile(rf"{_COLUMN_WORD} ({_LETTERS}(?:\s*(?:[-–,]|bis|und|to|and)\s*{_LETTERS})*)")
_LETTER_RANGE = re.compile(rf"({_LETTERS})(?:\s*(?:[-–]|bis|to)\s*({_LETTERS}))?")
_LAST_COLUMN = re.compile(r"\b(?:letzten?|last) (?:spalte|column)\b", re.I)
_REMARKS = re.compile(r"merkung|notiz|kommentar|remark|note|comment", re.I)


def _remove_blanks(code: str) -> str:
    return "".join(_TOKEN.findall(code)).replace("–", "-")


class CodeIndex:
    """The rows of a table by their reference codes."""

    def __init__(self, units: Mapping[int, ParsedUnit]) -> None:
        self._rows = list(units)
        self._by_code: dict[str, list[int]] = {}
        self._by_number: dict[str, list[int]] = {}  # by the running number, and by the code's last number
        self._numbered: dict[int, tuple[str, int]] = {}  # by row: the code's start, and its last number
        for row, unit in units.items():
            code = _remove_blanks(unit.first("reference"))
            numbers = {unit.first("runningNumber")}
            if parts := _LAST_NUMBER.fullmatch(code[-100:]):
                self._by_code.setdefault(code, []).append(row)
                self._numbered[row] = parts[1], int(parts[2])
                numbers.add(str(int(parts[2])))
            elif any(map(str.isdigit, code)):
                self._by_code.setdefault(code, []).append(row)
            for number in filter(None, numbers):
                self._by_number.setdefault(number, []).append(row)

    def find_code(self, code: str) -> list[int]:
        """Return the rows that have this reference code."""
        return self._by_code.get(_remove_blanks(code), [])

    def _match(self, tokens: list[str], label: str, is_continued: bool) -> tuple[list[int], int]:
        """Return the rows that the first tokens name, and how many tokens that takes."""
        first = tokens[0]
        if _ROW_LABEL.fullmatch(label) and first.isdecimal():
            return [row for row in self._rows if str(row + 1) == first], 1
        for count in range(min(len(tokens), _MOST_WORDS_OF_CODE), 0, -1):
            code = "".join(tokens[:count])
            if code in self._by_code and not code.isdigit():
                return self._by_code[code], count
        is_quantity = (is_continued and _YEAR.fullmatch(first)) or _COUNTED.fullmatch("".join(tokens[1:2]))
        if is_quantity or not (label or is_continued):
            return [], 1
        return self._by_number.get(first.rpartition("/")[2].lstrip("0"), []), 1

    def _rows_between(self, first: int, last: int) -> Iterable[int]:
        """Yield the rows between two rows in the sheet, and those whose codes lie between theirs."""
        start, low = self._numbered.get(first, ("", 0))
        _, high = self._numbered.get(last, ("", 1 << 62 if last > self._rows[-1] else 0))
        for row in self._rows:
            code_start, number = self._numbered.get(row, ("", -1))
            if first <= row <= last or (code_start == start and low <= number <= high):
                yield row

    def find_named_rows(self, text: str) -> set[int]:
        """Return the rows that a text names by codes, numbers or ranges. Return none if one cannot be found."""
        tokens = [token.rstrip(".!") for token in _TOKEN.findall(_DATE.sub("Datum", text))]
        rows: set[int] = set()
        previous: list[int] = []  # the rows of the code before, while a list or range goes on
        label = joint = ""
        position = 0
        while position < len(tokens):
            token, ahead = tokens[position], tokens[position : position + _MOST_WORDS_OF_CODE]
            found, count = self._match(ahead, label, bool(previous and joint))
            position += count
            if found:
                rows.update(found)
                if previous and joint in _RANGE_WORDS:
                    rows.update(self._rows_between(previous[0], found[-1]))
                if joint in ("ab", "from") or tokens[position : position + 1] == ["ff"]:
                    rows.update(self._rows_between(found[0], self._rows[-1] + 1))
                elif joint in ("bis", "to") and not previous:
                    return set()
                previous, joint = found, ""
            elif token.lower() in (*_RANGE_WORDS, *_LIST_WORDS, "ab", "from"):
                joint = token.lower()
            elif _NUMBER_LABEL.fullmatch(token) or _ROW_LABEL.fullmatch(token):
                label = token
            elif (label or (previous and joint)) and self._may_be_code(ahead):
                return set()
            else:
                previous, label, joint = [], "", ""
        return rows

    def find_listed_rows(self, lines: Iterable[str]) -> set[int]:
        """Return the rows that the lines of a list name. Return none if a line may name a code that is not found."""
        rows: set[int] = set()
        for line in lines:
            named = self.find_named_rows(line)
            if not named and (not rows or (":" not in line and any(map(str.isdigit, line)))):
                return set()
            rows |= named
        return rows

    @staticmethod
    def _may_be_code(tokens: list[str]) -> bool:
        first, second, *_ = *tokens, ""
        if _YEAR.fullmatch(first) or _COUNTED.fullmatch(second):
            return False
        return any(map(str.isdigit, first)) or (first.isupper() and second[:1].isdigit())


def find_named_columns(text: str, columns: list[TableColumn]) -> list[TableColumn]:
    """Return the columns that a text names by their letters or headings."""
    indexes: set[int] = set()
    for letters in _COLUMN_LETTERS.findall(text):
        for first, last in _LETTER_RANGE.findall(letters):
            indexes.update(range(column_index(first), column_index(last or first) + 1))
    if _LAST_COLUMN.search(text):
        indexes.update([column.index for column in columns if column.heading][-1:])
    speaks_of_columns = re.search(_COLUMN_WORD + r"\b", text)
    for column in columns:
        # "Bemerkung: gesperrt" is a form's field, and does not mean the column of that name.
        if len(column.heading) > 2 and (speaks_of_columns or _REMARKS.search(column.heading)):
            start = r"(?<!\w)" if speaks_of_columns else r"^(?:Die |The )?\W?"
            end = r"(?!\w)" if speaks_of_columns else r"(?:en|n|s)?\W? (?=[a-z])"
            if re.search(start + re.escape(column.heading) + end, text):
                indexes.add(column.index)
    return [column for column in columns if column.index in indexes]
