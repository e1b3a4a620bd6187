"""Reads text and TOML files that people edit. An error names the line, and says what is wrong there."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from faszikel.core.errors import InputError, describe_os_error
from faszikel.core.i18n import tr

_SYNTAX_ERROR = re.compile(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", re.DOTALL)
# tomllib's own words are English. These are the beginnings of those that users meet.
_SYNTAX_CAUSES = {
    "Invalid value": tr("a value is missing, or a text lacks its quotation marks"),
    "Cannot overwrite": tr("a setting is given twice"),
    "Cannot declare": tr("a table is given twice"),
    "Expected '='": tr("'=' is missing, or a name with blanks or umlauts lacks its quotation marks"),
    "Expected ']'": tr("a closing square bracket is missing"),
    "Unclosed array": tr("a list lacks a comma or its closing bracket"),
    "Unescaped '\\'": tr("a backslash in a text must be doubled"),
    "Illegal character '\\n'": tr("a closing quotation mark is missing"),
}


def read_text(path: Path, allow_utf16: bool = False) -> str:
    """Read a file in UTF-8. Raise an InputError, with the line if the encoding is wrong."""
    try:
        content = path.read_bytes()
        is_utf16 = allow_utf16 and content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(path, tr("This file is not in UTF-8. Save it in that encoding."), line) from error
    except OSError as error:
        cause = tr("This file cannot be read: {cause}.", cause=describe_os_error(error))
        raise InputError(path, cause) from error
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_toml(path: Path, allow_utf16: bool = False) -> dict[str, Any]:
    """Read a TOML file. Raise an InputError with the line if its encoding or its syntax is wrong."""
    text = read_text(path, allow_utf16)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        words, line = str(error), None
        if match := _SYNTAX_ERROR.fullmatch(words):
            words, line = match[1], int(match[2] or text.rstrip().count("\n") + 1)
        cause = next((cause for start, cause in _SYNTAX_CAUSES.items() if words.startswith(start)), words)
        raise InputError(path, tr("This is not valid TOML: {cause}.", cause=cause), line) from error
