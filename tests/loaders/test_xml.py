"""XML is read as it was meant, or refused with its line and the cause."""

import pickle

import pytest

from faszikel.core.errors import InputError
from faszikel.core.i18n import in_language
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
def test_encodings_and_entities_are_read(saved, content):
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
def test_a_bad_file_is_refused_with_its_line_and_cause(saved, content, line, cause):
    with pytest.raises(InputError) as refusal:
        read_source(saved(content), ReadOptions())
    assert cause in str(refusal.value.cause)
    assert refusal.value.place == line
    assert "\n" not in str(refusal.value)
    from_worker = pickle.loads(pickle.dumps(refusal.value))
    assert f"a.xml, Zeile {line}: " in in_language(from_worker, "de")
    assert in_language(from_worker.cause, "de") != str(refusal.value.cause)


@pytest.mark.parametrize(
    ("markup", "english", "german"),
    [
        ("<p>a</b>", "</b> stands here, but <p> of line 2", "Hier steht </b>, aber <p> aus Zeile 2"),
        ("<p>1 < 2</p>", "a < starts no valid tag", "Auf ein < folgt kein gültiges Tag"),
        ("<p>a</p <p/>", "a tag lacks its >", "Einem Tag fehlt das >"),
        ("<p <b/></p>", "a tag lacks its >", "Einem Tag fehlt das >"),
        ("<c level=file/>", "straight quotation marks", "in geraden Anführungszeichen"),
        ("<c level=„file“/>", "straight quotation marks", "in geraden Anführungszeichen"),
        ('<c level="file><p id="a"/></c>', "value holds a <", "Attributwert enthält ein <"),
        ('<c id="a"level="file"/>', "a blank is missing", "fehlt das Leerzeichen"),
        ("<c level/>", "level has no value", "level hat keinen Wert"),
        ('<c id="a" id="b"/>', "id twice", "id zweimal"),
        ("<x:p/>", "prefix x is not defined", "Präfix x ist nicht deklariert"),
        ('<?xml version="1.0"?>', "only at the very start", "nur ganz am Anfang"),
        ("<!-- a -- b -->", "two hyphens", "zwei Bindestriche"),
        ("<!-- a", "comment lacks its -->", "eines Kommentars fehlt -->"),
        ("<![CDATA[a", "CDATA section lacks", "eines CDATA-Abschnitts fehlt"),
        ("<p>]]></p>", "a text holds ]]>", "Zeichenfolge ]]>"),
        ("<p>&#ä;</p>", "no valid character reference", "keine gültige Zeichennummer"),
        ("<p>&#11;</p>", "control character", "Steuerzeichen"),
        ('<p id="\x0b"/>', "control character", "Steuerzeichen"),
        ("<p>a & b;</p>", "& that stands alone", "ein einzelnes &"),
    ],
)
def test_common_syntax_errors_are_explained_in_our_own_words(saved, markup, english, german):
    with pytest.raises(InputError) as refusal:
        parse(saved(f"<ead>\n{markup}</ead>"))
    assert english in str(refusal.value)
    assert german in in_language(refusal.value, "de")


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
