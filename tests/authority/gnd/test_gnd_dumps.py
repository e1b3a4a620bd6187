"""Every form of a dump gives the same records."""

import gzip
import json
from pathlib import Path

import pytest
from pyoxigraph import RdfFormat, parse, serialize

from faszikel import examples
from faszikel.authority.gnd.dumps import find_dumps, read_dump
from faszikel.authority.gnd.index import open_index
from faszikel.catalogue.folder import Catalogue
from faszikel.ontology.gnd_records import GndRelation

EXAMPLE = Path(examples.__file__).parent / "gnd" / "musterau.ttl"


def written(syntax):
    return serialize(parse(path=EXAMPLE), format=syntax)


def in_batches():
    nodes = json.loads(written(RdfFormat.JSON_LD))
    return json.dumps([nodes[:5], nodes[5:]], indent=2).encode()


FORMS = {
    "ntriples": lambda: written(RdfFormat.N_TRIPLES),
    "rdfxml": lambda: written(RdfFormat.RDF_XML),
    "jsonld": lambda: written(RdfFormat.JSON_LD),
    "jsonld in batches": in_batches,
    "graph": lambda: b'{"@context": {"a": ["b"]}, "@graph": %b}' % written(RdfFormat.JSON_LD),
    "lines": lambda: "\r\n".join(map(json.dumps, json.loads(written(RdfFormat.JSON_LD)))).encode(),
    "old addresses": lambda: EXAMPLE.read_bytes().replace(b"https://d-nb", b"http://d-nb"),
    "byte-order mark": lambda: b"\xef\xbb\xbf" + EXAMPLE.read_bytes().replace(b"\n", b"\r\n"),
    "decomposed": lambda: EXAMPLE.read_bytes().replace("ü".encode(), "u\u0308".encode()),
}


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_records(tmp_path, form, pack):
    (tmp_path / "dump").write_bytes(pack(FORMS[form]()))
    assert sorted(read_dump(tmp_path / "dump")) == sorted(read_dump(EXAMPLE))


def test_a_record_keeps_its_names_position_and_relations():
    district, _, village, *_ = read_dump(EXAMPLE)
    assert district.position == (48.7, 48.5, 12.5, 12.1)
    assert (village.kind, village.name, village.areas) == ("Territory", "Musterau-Mühlried", ("DE-BY",))
    assert (village.variants, village.position) == (("Mühlried (Musterau)", "Mülriet"), (48.585, 12.335))
    assert village.related == (GndRelation("superior", "99000002-3"),)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (gzip.compress(EXAMPLE.read_bytes())[:-200], "damaged or incomplete"),
        (EXAMPLE.read_bytes()[:-40], "no whole GND dump"),
        (written(RdfFormat.JSON_LD)[:-40], "no whole GND dump"),
        (written(RdfFormat.RDF_XML).rpartition(b"</rdf:RDF>")[0], "no whole GND dump"),
        (b"Signatur;Titel\n1;Akte\n", "no whole GND dump"),
        (b"", "no GND record"),
    ],
    ids=["gzip", "turtle", "json", "xml", "table", "empty"],
)
def test_a_bad_file_is_named_and_nothing_of_it_is_imported(archive, tmp_path, content, expected):
    (tmp_path / "bad.gz").write_bytes(content)
    message = archive("gnd", "import", tmp_path / "bad.gz", status=2).stderr
    assert "bad.gz" in message
    assert expected in message
    assert "no local index" in archive("gnd", "link", "--offline", status=2).stderr


def test_a_second_import_replaces_a_record(archive, gnd, load):
    ida = gnd.add("person", "Lindner, Ida", "1868")
    gnd.imported()
    gnd.records[ida] |= {"preferredName": "Muster, Ida", "dateOfDeath": ["1944"]}
    load("<persname>Muster, Ida (1868-1944)</persname>", "<persname>Lindner, Ida (geb. 1868)</persname>")
    gnd.linked()
    assert gnd.links() == {"Muster, Ida (1868-1944)": ida}


def test_real_records(archive, corpus):
    with open_index(Catalogue(archive.folder)) as index:
        for path in find_dumps(corpus / "gnd" / name for name in ("dnb-turtle", "dnb-rdfxml")):
            index.add(read_dump(path))
        assert index.record("1090750048").id == "111508401"
        stein, goethe = index.record("4057120-8"), index.record("118540238")
    assert stein.position == (47.659166, 47.659166, 8.876111, 8.859444)
    assert "http://www.wikidata.org/entity/Q11939" in stein.addresses
    [from_lobid] = read_dump(corpus / "gnd" / "lobid-json" / "lobid-Person-Goethe-118540238.json")
    for record in (goethe, from_lobid):
        assert record.label == "Goethe, Johann Wolfgang von (1749-08-28 – 1832-03-22), GND 118540238"
    [vienna] = read_dump(corpus / "gnd" / "dnb-rdfxml" / "wien.rdf")
    assert [round(degrees) for degrees in vienna.position] == [48, 16]


def test_an_index_of_another_version_is_not_used(archive, gnd, monkeypatch):
    gnd.add("place", "Musterau")
    gnd.imported()
    monkeypatch.setattr("faszikel.authority.gnd.index.KEYS_VERSION", 2)
    assert "import again" in archive("gnd", "link", "--offline", status=2).stderr


def test_a_long_note_ends_after_a_word(tmp_path):
    path = tmp_path / "long.ttl"
    path.write_text(
        "@prefix gndo: <https://d-nb.info/standards/elementset/gnd#> .\n"
        "<https://d-nb.info/gnd/4066009-6> a gndo:TerritorialCorporateBodyOrAdministrativeUnit ;"
        f' gndo:preferredNameForThePlaceOrGeographicName "Wien" ; gndo:definition "{"Residenzstadt " * 60}" .\n',
        encoding="utf-8",
    )
    (record,) = read_dump(*find_dumps([path]))
    assert record.description == "Residenzstadt " * 35 + "…"


def test_a_bad_file_is_reported_in_german(archive, tmp_path):
    (tmp_path / "cut.rdf").write_bytes(written(RdfFormat.RDF_XML).rpartition(b"</rdf:RDF>")[0])
    message = archive("gnd", "import", tmp_path / "cut.rdf", "--lang", "de", status=2).stderr
    assert "cut.rdf: Die Datei ist kein vollständiger GND-Abzug" in message
    assert "(am Ende fehlt </rdf:RDF>)" in message
    assert "1 Datei konnte nicht eingelesen werden." in message
