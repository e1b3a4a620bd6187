"""Finds out in which encoding a text file was saved, and decodes it."""

import codecs
import re
from contextlib import suppress

from faszikel.core.errors import InputError
from faszikel.core.i18n import Notify, Text, tr

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The encodings of Excel's "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)" in Western Europe.
_CODE_PAGES: dict[str, Text] = {
    "cp1252": "Windows-1252",
    "cp850": tr("DOS code page 850"),
    "mac_roman": "Mac Roman",
}
# An umlaut or accent at a place where German and French words have them.
_PLAUSIBLE_LETTER = re.compile(r"(?<=[A-Za-z])[äöüßéèàç](?![A-Z][a-z])|(?<![a-z])[ÄÖÜäöü](?=[a-z])")
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
_UNDECODED_BYTE = re.compile("[\udc80-\udcff]")  # as "surrogateescape" leaves it
_GARBLED_LETTER = re.compile("Ã[¤¶¼Ÿ„–œ©]|\ufffd")


def line_number_at(text: str, position: int) -> int:
    """Return the number of the line that holds a character. The first line is 1."""
    return (text.count("\n", 0, position) or text.count("\r", 0, position)) + 1


def _detect_wide_encoding(data: bytes) -> str:
    """Recognise UTF-16 and UTF-32 by a byte-order mark, or UTF-16 by its zero bytes. Return "" for others."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    if start[1::2].count(0) > len(start) // 4:
        return "utf-16-le"
    if start[::2].count(0) > len(start) // 4:
        return "utf-16-be"
    return ""


def _decode_strictly(data: bytes, file: str, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        valid_start = data[: error.start].decode(encoding, "replace")
        cause = tr("The text is not valid {encoding}. Save the table again as CSV UTF-8.", encoding=encoding)
        raise InputError(file, cause, line_number_at(valid_start, len(valid_start))) from error


def _decode_as_windows_1252(undecoded: re.Match[str]) -> str:
    return bytes([ord(undecoded[0]) - 0xDC00]).decode("cp1252", "replace")


def _decode_mixed(data: bytes, notify: Notify) -> str:
    """Decode UTF-8 that has bytes of another encoding in it."""
    text = data.decode("utf-8", "surrogateescape")
    first_undecoded = next(_UNDECODED_BYTE.finditer(text))
    notify(
        tr(
            "The file mixes UTF-8 with another encoding, first in line {line}."
            " Those letters were read as Windows-1252; please check them.",
            line=line_number_at(text, first_undecoded.start()),
        )
    )
    return _UNDECODED_BYTE.sub(_decode_as_windows_1252, text)


def _decode_code_page(data: bytes, notify: Notify) -> str:
    """Decode with the code page that gives the most plausible letters."""
    sample = data[: 2**20]

    def count_plausible_letters(code_page: str) -> int:
        return len(_PLAUSIBLE_LETTER.findall(sample.decode(code_page, "replace")))

    best = max(_CODE_PAGES, key=count_plausible_letters)
    notify(
        tr(
            "The file is not UTF-8 and was read as {encoding}."
            " If letters look wrong, save it as CSV UTF-8, or state its encoding in a mapping.",
            encoding=_CODE_PAGES[best],
        )
    )
    return data.decode(best, "replace")


def decode_text(data: bytes, file: str, stated_encoding: str, notify: Notify) -> str:
    """Return a file's text. An encoding that has to be guessed is reported to `notify`."""
    if encoding := _detect_wide_encoding(data) or stated_encoding:
        return _decode_strictly(data, file, encoding)
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    if data.startswith(codecs.BOM_UTF8) or _UTF8_LETTER.search(data):
        return _decode_mixed(data, notify)
    return _decode_code_page(data, notify)


def report_garbled_letters(text: str, notify: Notify) -> None:
    """Report letters such as "Ã¤", which show that another program decoded the text wrongly."""
    if garbled := _GARBLED_LETTER.search(text):
        notify(
            tr(
                'Line {line} has "{letters}": the file seems to have been opened in the wrong encoding and'
                " saved. The text was kept as it is; export it again.",
                line=line_number_at(text, garbled.start()),
                letters=garbled[0],
            )
        )
