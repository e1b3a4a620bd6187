"""EAD(DDB) and apeEAD: valid for any source, and complete enough to be loaded again."""

import pytest
from lxml import etree

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import open_view
from faszikel.sparql.exports.ead import ddb
from faszikel.sparql.exports.ead.elements import LANGUAGE_CODES, SCRIPT_CODES
from faszikel.sparql.exports.fonds import read_outline
from faszikel.sparql.exports.xml_writer import safe_url

XLINK = "{http://www.w3.org/1999/xlink}"
both_formats = pytest.mark.parametrize("name", ["ead-ddb", "apeead"])


def texts(trees, path):
    return [
        "".join(found.itertext()) for tree in trees.values() for found in tree.iterfind(f".//{{*}}{path}")
    ]


def component(title, level="file", inner="", did="", id=""):
    attributes = f'level="{level}"' + (f' id="{id}"' if id else "")
    return f"<c {attributes}><did><unittitle>{title}</unittitle>{did}</did>{inner}</c>"


def add_settings(archive, text):
    with (archive.folder / "faszikel.toml").open("a", encoding="utf-8") as stream:
        stream.write(f"\n[export]\n{text}\n")


@pytest.fixture(scope="module")
def whole_corpus(corpus, new_catalogue):
    return new_catalogue(corpus / "ead")


@both_formats
def test_every_finding_aid_of_the_corpus_is_exported_as_valid_ead(
    whole_corpus, run, validated, tmp_path, name
):
    run("-C", whole_corpus, "export", name, "-o", tmp_path, "--audience", "staff")
    trees = validated(tmp_path)
    ids = [c.get("id") for file, tree in trees.items() if file.startswith("find") for c in tree.iter("{*}c")]
    assert len(trees) > 60
    assert len(set(ids)) == len(ids) > 16_000


def comparable(unit):
    """Return the parts of a unit that must survive an export and a load."""

    def plain(text):
        return " ".join(text.split())

    unit.merge_internal_part()
    prose = ("contains", "alsoContains", "scopeAndContent", "accessConditions", "creatorHistory", "extent")
    names = ("reference", "formerReference", "title", "date", "provenance", "indexPlace", *prose)
    return (
        [child.key for child in unit.children],
        {name: sorted(map(plain, unit.values.get(name, ()))) for name in names},
        unit.facts.get("beginningDate"),
        unit.facts.get("endDate"),
        {link.url for link in unit.links if link.url.startswith("http")},
        {copy.url for copy in unit.copies if copy.url.startswith("http")},
        {name.entity.gnd for name in unit.names} - {""},
    )


def test_exporting_and_loading_again_keeps_tree_order_and_description(
    corpus, new_catalogue, run, units_in, tmp_path
):
    files = ("de-augias-hu-berlin", "de-kalliope-dai", "de-bundesarchiv/DE-1958_B_107.xml", "us-arclight")
    first = new_catalogue(
        *(corpus / "ead" / name for name in (*files, "ddb-official/EAD_DDB_Findbuch_max_1.2.xml"))
    )
    run("-C", first, "export", "ead-ddb", "-o", tmp_path)
    before, after = units_in(first, "public"), units_in(new_catalogue(tmp_path), "public")
    assert len(before) > 400
    assert {key: comparable(unit) for key, unit in after.items()} == {
        key: comparable(unit) for key, unit in before.items()
    }
    for key, unit in before.items():
        assert {text for _, text in unit.notes} <= {text for _, text in after[key].notes}


@pytest.mark.parametrize("profile", ["bayern", "gsta-karten", "gsta-nachlass", "voea", "zuerich"])
def test_every_table_is_exported_as_valid_ead(
    cases, new_catalogue, run, validated, units_in, tmp_path, profile
):
    catalogue = new_catalogue(cases / f"{profile}.csv", profile=profile)
    titles = {unit.first("title") for unit in units_in(catalogue).values()}
    for name in ("ead-ddb", "apeead"):
        run("-C", catalogue, "export", name, "-o", tmp_path / name, "--audience", "staff")
        assert titles <= set(texts(validated(tmp_path / name), "unittitle"))


def test_the_ids_of_findbuch_and_tektonik_match(demo, run, validated, tmp_path):
    run("-C", demo, "export", "ead-ddb", "-o", tmp_path)
    trees = validated(tmp_path)
    listed = {c.get("id") for c in trees.pop("tektonik.xml").iterfind(".//{*}c[@level='file']")}
    for tree in trees.values():
        assert tree.findtext(".//{*}eadid") == tree.find(".//{*}c").get("id") in listed
    with open_view(Catalogue(demo), "public") as view:
        fonds = ddb.deliverable_fonds(read_outline(view))[0]
        assert (
            ddb.build_findbuch(view, fonds.unit.iri)
            == (tmp_path / f"findbuch-{fonds.unit.key}.xml").read_bytes()
        )
        assert ddb.build_tektonik(view) == (tmp_path / "tektonik.xml").read_bytes()


@both_formats
def test_unusual_sources_are_exported_as_valid_ead(archive, ead, table, validated, tmp_path, name):
    urls = (
        "http://a b/%zz#x#y",
        "http://[::1",
        "http://x:port/",
        "javascript:alert(1)",
        "ä: ö",
        "C:\\Akten\\1",
    )
    links = "".join(f'<dao href="{url}"/><odd><p><extref href="{url}">da</extref></p></odd>' for url in urls)
    dates = ("1950-", "bis 1900", "o. D.", "1990-1950", "31.02.1950", "850", "3012", "Ostern")
    deep = ""
    for depth in range(40):
        deep = component(
            f"Stufe {depth}", ("item", "class", "fonds", "series", "x y", "collection")[depth % 6], deep
        )
    components = (
        component("", inner=links + "<userestrict><p>a<lb/>b</p></userestrict>"),
        component(
            "Klasse", "class", links, '<langmaterial><language langcode="xx" scriptcode="y"/></langmaterial>'
        ),
        component(
            "Stück", "item", did='<origination><name source="a b" authfilenumber="1">N</name></origination>'
        ),
        "<c/>",
        *(component("Datum", did=f"<unitdate>{date}</unitdate>") for date in dates),
        deep,
    )
    rows = (
        {"Stufe": "Abteilung", "Signatur": "X", "Titel": "Abteilung ]]> <&\ufffe"},
        {"Stufe": "Akte", "Signatur": "X 0", "Titel": "Ohne Bestand"},
        {"Stufe": "Bestand", "Signatur": "X 1", "Titel": "Erster"},
        {"Stufe": "Akte", "Signatur": "X 1/1", "Titel": "Eins", "Permalink": "kein Link"},
        {"Stufe": "Bestand", "Signatur": "X 2", "Titel": "Zweiter"},
        {"Stufe": "Wolke", "Signatur": "X 2/1", "Titel": "Zwei", "Digitalisat": "bild 1.tif"},
    )
    archive("load", ead("".join(components), about=links), table(*rows))
    archive("export", name, "-o", tmp_path / "out")
    trees = validated(tmp_path / "out")
    assert {"Erster", "Zweiter", "Ohne Bestand", "Eins", "Zwei", "Stufe 0"} <= set(texts(trees, "unittitle"))
    assert set(dates) <= set(texts(trees, "unitdate"))
    assert len([file for file in trees if file.startswith("find")]) == 4
    targets = {e.get(f"{XLINK}href") for tree in trees.values() for e in tree.iter()}
    assert "http://a b/%25zz%23x#y" in targets
    assert "javascript:alert(1)" not in targets
    assert "da javascript:alert(1)" in texts(trees, "p")


def test_a_tree_deeper_than_pythons_stack_is_written():
    from faszikel.sparql.exports.ead.elements import components
    from faszikel.sparql.exports.model import ExportUnit

    top = unit = ExportUnit("top")
    for _ in range(1500):
        unit.children.append(unit := ExportUnit("below"))
    markup = "".join(components([top], lambda unit, parent_level: ("file", "<c>"), ""))
    assert markup.replace("\n", "") == "<c>" * 1501 + "</c>" * 1501


@pytest.mark.parametrize(
    "url", ["https://a.example/ä?b=c&d#e", "bild.jpg", "urn:nbn:de:1", "mailto:a@b.example", "#x"]
)
def test_a_good_address_stays_as_it_is(url):
    assert safe_url(url) == url


def test_the_schemas_know_the_codes_that_are_written(corpus):
    for schema in ("apeEAD", "EAD_DDB_1.2_Findbuch_XSD1.1", "EAD_DDB_1.2_Tektonik_XSD1.0"):
        allowed = etree.parse(corpus / "schemas" / f"{schema}.xsd").xpath(
            "//*[local-name()='enumeration']/@value"
        )
        assert (LANGUAGE_CODES | SCRIPT_CODES) - set(allowed) == set()


def test_each_field_is_written_in_its_element(archive, table, validated, tmp_path):
    row = {
        "Signatur": "A 1/1",
        "Titel": "Schule",
        "Laufzeit": "(1902) 1908-1912",
        "Altsignatur": "Rep. 7",
        "Enthält": "Pläne",
        "Vorprovenienz": "Bauinspektion",
        "Personen": "Witte, Karl",
        "Personen GND": "118769596",
        "Maßstab": "1:100",
        "Digitalisat": "https://bilder.example/1.jpg",
    }
    archive("load", table(row))
    add_settings(
        archive, 'sector = "kommunale archive"\ncopy_licence = "https://lizenz.example/"\nlink_units = true'
    )
    archive("export", "ead-ddb", "-o", tmp_path / "out")
    tree = next(iter(validated(tmp_path / "out").values()))
    file = tree.find(".//{*}c[@level='file']")
    assert file.find(".//{*}unitdate").get("normal") == "1908-01-01/1912-12-31"
    assert file.findtext(".//{*}unitid[@type='Altsignatur']") == "Rep. 7"
    assert file.findtext(".//{*}abstract[@type='Enthält']") == "Pläne"
    assert file.findtext(".//{*}origination[@label='pre']") == "Bauinspektion"
    assert file.find(".//{*}persname").attrib == {"source": "GND", "authfilenumber": "118769596"}
    assert list(file.find("{*}odd").itertext()) == ["Maßstab", "1:100"]
    assert file.find(".//{*}daoloc").get(f"{XLINK}href") == row["Digitalisat"]
    assert file.find("{*}otherfindaid/{*}extref").get(f"{XLINK}href") == archive.titles()["Schule"]
    assert (
        tree.find(".//{*}userestrict[@type='dao']//{*}extref").get(f"{XLINK}href")
        == "https://lizenz.example/"
    )
    assert tree.find(".//{*}corpname").get("role") == "Kommunale Archive"


@both_formats
def test_stubs_are_absent(archive, table, tmp_path, name):
    rows = [
        {"Bestellnummer": "4711", "Betreff": "Geheim", "Sperrfrist bis": "31.12.2190"},
        {"Bestellnummer": "4712", "Betreff": "Offen"},
    ]
    archive("load", table(*rows), "--profile", "bayern")
    assert archive.select("SELECT * { ?unit fz:stub true }")
    archive("export", name, "-o", tmp_path / "out")
    written = "".join(path.read_text("utf-8") for path in (tmp_path / "out").iterdir())
    assert ">4712<" in written
    assert ">4711<" not in written


@both_formats
def test_an_anonymised_unit_is_delivered_without_its_code(archive, ead, validated, tmp_path, name):
    closed = "<accessrestrict><p>Gesperrt bis 31.12.2190</p></accessrestrict>"
    unit = component("Briefe von N. N.", did="<unitid>Nr. 4711</unitid>", inner=closed, id="nr-4711")
    archive("load", ead(unit), "--profile", "gsta-nachlass")
    archive("export", name, "-o", tmp_path / "out")
    trees = validated(tmp_path / "out")
    assert "Briefe von N. N." in texts(trees, "unittitle")
    assert not any(
        b"4711" in etree.tostring(tree) or b"2190" in etree.tostring(tree) for tree in trees.values()
    )


@both_formats
@pytest.mark.parametrize("audience", ["staff", "reading-room"])
def test_loading_an_internal_export_makes_nothing_public(
    demo, new_catalogue, run, units_in, tmp_path, name, audience
):
    run("-C", demo, "export", name, "-o", tmp_path, "--audience", audience)
    again = new_catalogue(tmp_path)
    assert units_in(again)
    assert units_in(again, "public") == {}


def test_missing_settings_are_named_before_anything_is_written(archive, ead, tmp_path):
    archive("load", ead())
    archive.set("isil", "")
    archive.set("state", "Tirol")
    stderr = archive("export", "ead-ddb", "-o", tmp_path / "out", status=2).stderr
    assert "isil is missing" in stderr
    assert "state 'Tirol' is unknown" in stderr
    assert not (tmp_path / "out").exists()
    archive.set("isil", "AT-StaM")
    archive("export", "apeead", "-o", tmp_path / "out")
    add_settings(archive, "link_unit = true")
    assert "nearest is 'link_units'" in archive("export", "apeead", "-o", tmp_path / "out", status=2).stderr


def test_ids_stay_and_those_that_vanish_are_named(archive, ead, tmp_path):
    def deliver(*keys):
        stderr = archive("export", "ead-ddb", *keys, "-o", tmp_path / "out").stderr
        trees = [etree.parse(path) for path in (tmp_path / "out").glob("findbuch*")]
        return {
            c.findtext(".//{*}unittitle"): c.get("id") for tree in trees for c in tree.iter("{*}c")
        }, stderr

    def file(number, title, id):
        return component(title, did=f"<unitid>A 1/{number}</unitid>", id=id)

    other = ead(component("Anderes"), name="b.xml", code="B 1", title="Bad", eadid="b")
    archive("load", ead(file(1, "Eins", "a") + file(2, "Zwei", "b") + file(3, "Drei", "c")), other)
    first, _ = deliver()
    archive("load", ead(file(3, "Drei", "x") + file(1, "Eins, neu", "y")))
    second, stderr = deliver("A 1")
    assert (second["Eins, neu"], second["Drei"]) == (first["Eins"], first["Drei"])
    assert [title for title, id in first.items() if f"  {id}" in stderr] == ["Zwei"]
    assert "Zwei" not in stderr
    archive("remove", "B 1")
    third, stderr = deliver()
    assert {title for title, id in first.items() if f"  {id}" in stderr} == {"Bad", "Anderes"}
    assert "Bad" not in third
    assert "No id has vanished" in deliver()[1]


def test_a_sources_own_ids_are_kept_on_request(archive, ead, validated, tmp_path):
    archive(
        "load", ead(component("Gut", id="a1") + component("Ziffer", id="1") + component("Doppelt", id="d"))
    )
    archive("load", ead(component("Auch", id="d"), name="b.xml", code="B 1", title="Bad", eadid="b"))
    add_settings(archive, "source_ids = true")
    archive("export", "ead-ddb", "-o", tmp_path / "out")
    found = (c for tree in validated(tmp_path / "out").values() for c in tree.iter("{*}c"))
    assert [c.get("id") for c in found if not c.get("id").startswith("fz-")] == ["a1"]
