import io
import sys

from lxml import etree

from faszikel.core.xml_characters import XmlSafeStream, xml_safe


def test_lxml_takes_every_character_that_is_left_and_none_that_was_replaced():
    everything = "".join(map(chr, range(sys.maxunicode + 1)))
    element, safe = etree.Element("a"), xml_safe(everything)
    element.text = safe
    assert sum(before != after for before, after in zip(everything, safe, strict=True)) == 29 + 2048 + 2


def test_a_stream_may_end_its_chunks_inside_a_character():
    written = io.BytesIO()
    stream = XmlSafeStream(written)
    for byte in "ä\x01\ufffe€".encode():
        stream.write(bytes([byte]))
    assert written.getvalue().decode() == "ä\ufffd\ufffd€"
