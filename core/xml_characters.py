"""Replaces the characters that XML cannot hold, which are most control characters. All XML output passes here."""

import codecs
import re
from typing import BinaryIO

NOT_IN_XML = "\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"  # as ranges of a character class

_FORBIDDEN = re.compile(f"[{NOT_IN_XML}]")


def xml_safe(text: str) -> str:
    """Return the text with the replacement character in place of each character that XML forbids."""
    return _FORBIDDEN.sub("\ufffd", text)


class XmlSafeStream:
    """Applies `xml_safe` to the UTF-8 that a library writes, wherever that library ends its chunks."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._decoder = codecs.getincrementaldecoder("utf-8")()

    def write(self, chunk: bytes) -> int:
        self._stream.write(xml_safe(self._decoder.decode(chunk)).encode("utf-8"))
        return len(chunk)

    def flush(self) -> None:
        self._stream.flush()
