import pytest

from faszikel.core.csv_writer import (
    GERMAN_EXCEL,
    CsvFormat,
    UnescapedCell,
    csv_bytes,
    escape_formula,
    unescape_formula,
)


def test_every_cell_is_escaped_unless_it_says_otherwise():
    rows = [["=1+1", "@a", "", 7, "ä;b", UnescapedCell("-5")]]
    assert csv_bytes(rows, GERMAN_EXCEL) == "\ufeff'=1+1;'@a;;7;\"ä;b\";-5\r\n".encode()


def test_the_byte_order_mark_stands_once():
    assert (
        csv_bytes([["a"], ["b"]], CsvFormat(byte_order_mark=True, quote_all=True))
        == b'\xef\xbb\xbf"a"\r\n"b"\r\n'
    )


@pytest.mark.parametrize("text", ["=A1", "'=A1", "''+1", "'s-Hertogenbosch", "\tx", "plain"])
def test_escaping_can_be_undone(text):
    assert unescape_formula(escape_formula(text)) == text
