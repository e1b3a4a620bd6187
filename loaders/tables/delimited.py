"""Reads CSV and TSV, in whatever encoding and with whatever separator they were saved."""

import codecs
import csv
import io
import re
from collections import Counter
from contextlib import suppress
from functools import lru_cache
from itertools import islice

from faszikel.core.errors import InputError
from faszikel.loaders.tables.grid import MAX_CELL_CHARACTERS, Sheet, check_size, row_numbers, tidy, unguard
from faszikel.ontology.registry import field_index

SEPARATORS = ("\t", ";", ",", "|")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Excel's "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)" write in Western Europe.
_CODE_PAGES = {"cp1252": "Windows-1252", "cp850": "DOS code page 850", "mac_roman": "Mac Roman"}
_LIKELY_LETTER = re.compile(r"(?<=[A-Za-z])[äöüßéèàç](?![A-Z][a-z])|(?<![a-z])[ÄÖÜäöü](?=[a-z])")
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_DECODED_TWICE = re.compile("Ã[¤¶¼Ÿ„–œ©]|\ufffd")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_SEPARATOR_LINE = re.compile(r'"?sep=([^" \r\n])"?[;,\t]*(?:\r\n?|\n)', re.I)


def _line_at(text: str, position: int) -> int:
    return (text.count("\n", 0, position) or text.count("\r", 0, position)) + 1


def _marked_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    if start[1::2].count(0) > len(start) // 4:
        return "utf-16-le"
    return "utf-16-be" if start[::2].count(0) > len(start) // 4 else ""


def _decode(data: bytes, file: str, encoding: str, sheet: Sheet) -> str:
    if encoding := _marked_encoding(data) or encoding:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            before = data[: error.start].decode(encoding, "replace")
            cause = f"The text is not valid {encoding}. Save the table again as CSV UTF-8."
            raise InputError(file, cause, _line_at(before, len(before))) from error
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    if data.startswith(codecs.BOM_UTF8) or _UTF8_LETTER.search(data):
        text = data.decode("utf-8", "surrogateescape")
        line = _line_at(text, next(_STRAY_BYTE.finditer(text)).start())
        sheet.tell(
            f"The file mixes UTF-8 with another encoding, first in line {line}."
            " Those letters were read as Windows-1252; please check them."
        )
        return _STRAY_BYTE.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    sample = data[: 2**20]
    page = max(_CODE_PAGES, key=lambda page: len(_LIKELY_LETTER.findall(sample.decode(page, "replace"))))
    sheet.tell(
        f"The file is not UTF-8 and was read as {_CODE_PAGES[page]}."
        " If letters look wrong, save it as CSV UTF-8, or state its encoding in a mapping."
    )
    return data.decode(page, "replace")


def _fit(sample: str, separator: str) -> tuple[int, float, int]:
    """How well a separator divides the text: known headings, then rows of one width, then that width."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
        rows.extend(islice(filter(None, reader), 200))
    if not rows:
        return 0, 0, 0
    known = [len({field_index().find(cell) for cell in row if len(cell) < 80} - {None}) for row in rows[:40]]
    widths = Counter(map(len, rows))
    width = len(rows[known.index(max(known))]) if max(known) else widths.most_common(1)[0][0]
    return max(known), widths[width] / len(rows) if width > 1 or max(known) else 0, width


def _split_loosely(line: str, separator: str) -> list[str]:
    """A line whose quotation marks break the rules: they enclose a cell only where they enclose all of it."""
    mark = re.escape(separator)
    cell = re.compile(f'(?: *"((?:[^"]|"")*+)" *|([^{mark}]*)){mark}')
    return [
        quoted.replace('""', '"') or bare for quoted, bare in cell.findall(line.rstrip("\r\n") + separator)
    ]


def _parse(text: str, separator: str, file: str, sheet: Sheet) -> None:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_CELL_CHARACTERS))
    clean = lru_cache(maxsize=4096)(lambda cell: tidy(unguard(cell)))
    stream, rows = io.StringIO(text, newline=""), sheet.rows
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=True)
    loose: list[int] = []
    width = 0
    while (start := stream.tell()) < len(text):
        try:
            cells = next(reader)
        except csv.Error as error:
            stream.seek(start)
            line = stream.readline()
            cells = _split_loosely(line, separator)
            if max(map(len, cells)) > MAX_CELL_CHARACTERS:
                cause = f"A cell holds more than {MAX_CELL_CHARACTERS:,} characters. Shorten it."
                raise InputError(file, cause, _line_at(text, start)) from error
            if line.count('"') % 2 and (len(cells) < width or line[-1] not in "\r\n"):
                cause = 'A quotation mark (") opens a cell that never ends. Close it; or the file is cut off.'
                raise InputError(file, cause, _line_at(text, start)) from error
            loose += [len(rows)] * any('"' in cell for cell in cells)
        if len(cells) > width or len(rows) % 4096 == 0:
            width = max(width, len(cells))
            check_size(file, len(rows) + 1, width)
        rows.append([cell and clean(cell) for cell in cells])
    check_size(file, len(rows), width)
    if loose:
        sheet.tell(f"Quotation marks that enclose no whole cell were read as text ({row_numbers(loose)}).")


def read_delimited(data: bytes, file: str, encoding: str = "", separator: str = "") -> Sheet:
    sheet = Sheet("", [])
    text = _decode(data, file, encoding, sheet).lstrip("\ufeff").removesuffix("\x1a")
    if text.startswith("%PDF") or len(_CONTROL.findall(text[:4000])) > max(5, len(text[:4000]) // 25):
        raise InputError(file, "This is neither text nor a workbook. Save the table as XLSX or CSV.")
    if text.lstrip()[:1] == "<" and re.search(r"<(\?xml|html|table|!doctype)", text[:2000], re.I):
        cause = "This is HTML or XML under the name of a table. Open it in a spreadsheet and save it as XLSX."
        raise InputError(file, cause)
    if garbled := _DECODED_TWICE.search(text):
        sheet.tell(
            f'Line {_line_at(text, garbled.start())} has "{garbled[0]}": the file seems to have been opened'
            " in the wrong encoding and saved. The text was kept as it is; export it again."
        )
    # A spreadsheet does not show this line, so it does not count as a row.
    if stated := _SEPARATOR_LINE.match(text):
        text, separator = text[stated.end() :], separator or stated[1]
    separator = separator or max(SEPARATORS, key=lambda candidate: _fit(text[: 2**16], candidate))
    _parse(text, separator, file, sheet)
    return sheet
