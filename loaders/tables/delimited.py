"""Reads CSV and TSV, with whatever separator they were saved."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.loaders.tables.grid import (
    MAX_CELL_CHARACTERS,
    Sheet,
    check_size,
    clean_text,
    describe_rows,
    remove_formula_guard,
)
from faszikel.loaders.tables.text_encoding import decode_text, line_number_at, report_garbled_letters
from faszikel.ontology.registry import field_index

SEPARATORS = ("\t", ";", ",", "|")

_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0e-\x19]")
_SEPARATOR_LINE = re.compile(r'"?sep=([^" \r\n])"?[;,\t]*(?:\r\n?|\n)', re.I)

_CELL_TOO_LONG = tr("A cell holds more than {count:,} characters. Shorten it.", count=MAX_CELL_CHARACTERS)
_UNCLOSED_QUOTE = tr('A quotation mark (") opens a cell that never ends. Close it; or the file is cut off.')


class _SeparatorScore(NamedTuple):
    """How well a separator divides a text. Scores compare by their first field first."""

    known_headings: int = 0
    share_of_even_rows: float = 0  # the rows that have `width` cells
    width: int = 0


def _count_known_headings(row: list[str]) -> int:
    return len({field_index().find(cell) for cell in row if len(cell) < 80} - {None})


def _score_separator(sample: str, separator: str) -> _SeparatorScore:
    rows: list[list[str]] = []
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
        rows.extend(islice(filter(None, reader), 200))
    if not rows:
        return _SeparatorScore()
    known_by_row = [_count_known_headings(row) for row in rows[:40]]
    most_known = max(known_by_row)
    widths = Counter(map(len, rows))
    if most_known:
        width = len(rows[known_by_row.index(most_known)])
    else:
        [(width, _)] = widths.most_common(1)
        if width <= 1:
            return _SeparatorScore(width=width)
    return _SeparatorScore(most_known, widths[width] / len(rows), width)


def _split_leniently(line: str, separator: str) -> list[str]:
    """Split a line whose quotation marks break the rules. Only marks around a whole cell count as quoting."""
    escaped = re.escape(separator)
    cell = re.compile(f'(?: *"((?:[^"]|"")*+)" *|([^{escaped}]*)){escaped}')
    return [
        quoted.replace('""', '"') or bare for quoted, bare in cell.findall(line.rstrip("\r\n") + separator)
    ]


def _read_rows(text: str, separator: str, file: str, sheet: Sheet) -> None:
    """Add the text's rows to the sheet."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_CELL_CHARACTERS))
    clean = lru_cache(maxsize=4096)(lambda cell: clean_text(remove_formula_guard(cell)))
    stream, rows = io.StringIO(text, newline=""), sheet.rows
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=True)
    rows_with_stray_quotes: list[int] = []
    width = 0
    while (start := stream.tell()) < len(text):
        try:
            cells = next(reader)
        except csv.Error as error:
            stream.seek(start)
            line = stream.readline()
            cells = _split_leniently(line, separator)
            if max(map(len, cells)) > MAX_CELL_CHARACTERS:
                raise InputError(file, _CELL_TOO_LONG, line_number_at(text, start)) from error
            is_incomplete = len(cells) < width or not line.endswith(("\r", "\n"))
            if is_incomplete and line.count('"') % 2:
                raise InputError(file, _UNCLOSED_QUOTE, line_number_at(text, start)) from error
            if any('"' in cell for cell in cells):
                rows_with_stray_quotes.append(len(rows))
        if len(cells) > width or len(rows) % 4096 == 0:
            width = max(width, len(cells))
            check_size(file, len(rows) + 1, width)
        rows.append([cell and clean(cell) for cell in cells])
    check_size(file, len(rows), width)
    if rows_with_stray_quotes:
        sheet.add_notice(
            tr(
                "Quotation marks that enclose no whole cell were read as text ({rows}).",
                rows=describe_rows(rows_with_stray_quotes),
            )
        )


def _refuse_other_formats(text: str, file: str) -> None:
    """Refuse a PDF, binary data, HTML or XML that was saved under the name of a table."""
    start = text[:4000]
    is_binary = len(_CONTROL_CHARACTER.findall(start)) > max(5, len(start) // 25)
    if is_binary or text.startswith("%PDF"):
        raise InputError(file, tr("This is neither text nor a workbook. Save the table as XLSX or CSV."))
    if text.lstrip()[:1] == "<" and re.search(r"<(\?xml|html|table|!doctype)", text[:2000], re.I):
        cause = tr(
            "This is HTML or XML under the name of a table. Open it in a spreadsheet and save it as XLSX."
        )
        raise InputError(file, cause)


def read_delimited(data: bytes, file: str, encoding: str = "", separator: str = "") -> Sheet:
    """Return a text file as a sheet. The encoding and the separator are detected unless they are given."""
    sheet = Sheet("", [])
    text = decode_text(data, file, encoding, sheet.add_notice).lstrip("\ufeff").removesuffix("\x1a")
    _refuse_other_formats(text, file)
    report_garbled_letters(text, sheet.add_notice)
    # A spreadsheet does not show the line "sep=;", so it does not count as a row.
    if separator_line := _SEPARATOR_LINE.match(text):
        text = text[separator_line.end() :]
        separator = separator or separator_line[1]
    if not separator:
        separator = max(SEPARATORS, key=lambda candidate: _score_separator(text[: 2**16], candidate))
    _read_rows(text, separator, file, sheet)
    return sheet
