"""XML is read as it was meant, or refused with its line and the cause."""

import pytest

from faszikel.core.errors import InputError
from faszikel.loaders.files import InputFile
from faszikel.loaders.formats import read_source
from faszikel.loaders.model import ReadOptions
from faszikel.loaders.xml import parse

TEXT = "Größe – „weiß“"
LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


def declared(encoding, text=TEXT):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n<ead>{text}</ead>'


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        (tmp_path / "a.xml").write_bytes(content.encode() if isinstance(content, str) else content)
        return InputFile(tmp_path / "a.xml")

    return saved


@pytest.mark.parametrize(
    "content",
    [
        declared("utf8"),
        declared("UTF-16"),
        "\n  " + declared("UTF-8"),
        declared("ISO-8859-1").encode("utf-8-sig"),
        declared("UTF-8").encode("utf-16"),
        declared("UTF-16").encode("utf-16-be"),
        declared("ISO-8859-1").encode("cp1252"),
        declared("macintosh").encode("mac-roman"),
        "<ead>Gr&ouml;&szlig;e &ndash; &bdquo;wei&#223;&ldquo;</ead>",
        f'<!DOCTYPE ead [<!ENTITY copy "{TEXT}">]><ead>&copy;</ead>',
        f'<!DOCTYPE ead [<!ENTITY % more SYSTEM "more.ent"> %more;]><ead>{TEXT}</ead>',
        f'<!DOCTYPE ead [<!NOTATION jpg SYSTEM "jpg"><!ENTITY b SYSTEM "b.jpg" NDATA jpg>]><ead>{TEXT}</ead>',
        f'<ead xlink:href="undeclared">{TEXT}</ead>',
    ],
    ids=range(13),
)
def test_reads(saved, content):
    assert parse(saved(content)).text == TEXT


def test_one_garbled_umlaut_does_not_make_a_file_utf8(saved):
    text = "MÃ¼ller und Söhne"
    assert parse(saved(declared("ISO-8859-1", text).encode("latin-1"))).text == text


@pytest.mark.parametrize("shift", range(0, 36, 2))
def test_entities_and_cdata_across_chunks(saved, shift):
    padding = "x" * (2**18 - 5 - shift)
    root = parse(saved(f"<ead>{padding}&auml;<![CDATA[a &auml; b]]>&ouml;</ead>"))
    assert root.text[len(padding) :] == "äa &auml; bö"


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (b"", 1, "empty"),
        (b" \n", 1, "empty"),
        (b"%PDF-1.7\n\xe2\xe3", 1, "not XML"),
        ("\n<html/>", 2, "root element is <html>"),
        ("<ead>\n<archdesc>\n<did>", 3, "cut off"),
        ("<ead>\nä".encode()[:-1], 2, "cut off"),
        ("<ead>\n<a></b></ead>", 2, "broken"),
        ("<ead>\nMüller & Söhne</ead>", 2, "&amp;"),
        ("<ead>\nMüller&Co</ead>", 2, "&amp;"),
        ("<ead>\n<x:p/></ead>", 2, "prefix x"),
        ("<ead>\n\x0b</ead>", 2, "control character"),
        ("<ead><archdesc/></ead>\n<ead/>", 2, "after its end"),
        (declared("UTF-8").encode("cp1252"), 2, "not in the encoding UTF-8"),
        (declared("ISO-8859-1"), 2, "written in UTF-8"),
        (declared("klingon"), 1, "unknown encoding"),
        (declared("base64"), 1, "unknown encoding"),
        ("<ead>\n&haus;</ead>", 2, "&haus; is unknown"),
        ('<!DOCTYPE ead SYSTEM "ead.dtd"><ead>\n&haus;</ead>', 2, "&haus; is unknown"),
        (f'<!DOCTYPE ead [<!ENTITY e0 "ha">{LAUGHS}]><ead>&e9;</ead>', 1, "entities expand"),
        ("<ead>" + "<c>" * 300, 1, "nested more than 256"),
        ("<ead><p>" + "x" * 11_000_000 + "</p></ead>", 1, "over 10 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 and "<" not in value else "",
)
def test_refuses(saved, content, line, cause):
    with pytest.raises(InputError) as refusal:
        read_source(saved(content), ReadOptions())
    assert cause in refusal.value.cause
    assert refusal.value.place == line
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    "doctype",
    ['SYSTEM "{dtd}"', '[<!ENTITY haus SYSTEM "{text}">]', '[<!ENTITY % more SYSTEM "{dtd}"> %more;]'],
)
def test_no_other_file_is_read(saved, tmp_path, doctype):
    dtd, text = tmp_path / "own.dtd", tmp_path / "own.txt"
    dtd.write_text('<!ENTITY haus "fetched">', encoding="utf-8")
    text.write_text("fetched", encoding="utf-8")
    file = saved(f"<!DOCTYPE ead {doctype.format(dtd=dtd.as_uri(), text=text.as_uri())}><ead>&haus;</ead>")
    with pytest.raises(InputError, match="&haus; is unknown or lies in another file"):
        parse(file)
