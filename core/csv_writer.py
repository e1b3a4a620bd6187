"""Writes every CSV and TSV file, so that no spreadsheet takes a user's text for a formula."""

import codecs
import csv
import io
import re
from collections.abc import Iterable
from typing import BinaryIO, Literal, NamedTuple

_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")


class CsvFormat(NamedTuple):
    separator: str = ","
    byte_order_mark: bool = False  # without it, Excel misreads umlauts
    line_end: str = "\r\n"
    quote_all: bool = False


# What a German Excel opens with a double click.
GERMAN_EXCEL = CsvFormat(";", byte_order_mark=True)
TAB_SEPARATED = CsvFormat("\t")


class UnescapedCell(str):
    """A cell that is written exactly as it is: a negative number, or a value that Faszikel reads back itself."""


def escape_formula(text: str) -> str:
    """Put an apostrophe before a text that a spreadsheet would take for a formula."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def unescape_formula(text: str) -> str:
    """Undo `escape_formula`."""
    return text[1:] if text[:1] == "'" and _FORMULA_START.match(text) else text


def write_csv(rows: Iterable[Iterable[object]], stream: BinaryIO, form: CsvFormat) -> None:
    """Write rows in UTF-8. Every cell is escaped, unless it is an `UnescapedCell`."""
    text = codecs.getwriter("utf-8-sig" if form.byte_order_mark else "utf-8")(stream, "replace")
    quoting: Literal[0, 1] = csv.QUOTE_ALL if form.quote_all else csv.QUOTE_MINIMAL
    writer = csv.writer(text, delimiter=form.separator, lineterminator=form.line_end, quoting=quoting)
    for row in rows:
        writer.writerow(
            [cell if cell == "" or type(cell) is UnescapedCell else escape_formula(str(cell)) for cell in row]
        )


def csv_bytes(rows: Iterable[Iterable[object]], form: CsvFormat) -> bytes:
    """Return what `write_csv` would write."""
    stream = io.BytesIO()
    write_csv(rows, stream, form)
    return stream.getvalue()
