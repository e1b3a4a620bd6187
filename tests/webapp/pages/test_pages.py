import io
import zipfile

import pytest
from lxml import html


def page_of(client, path):
    answer = client.get(path, follow_redirects=True)
    assert answer.status_code == 200
    return html.fromstring(answer.text)


def rows_of(page):
    rows = page.xpath("//article/dl/div")
    return {row[0].text.strip(): " ".join(row[1].text_content().split()) for row in rows}


def test_children_and_neighbours_keep_their_order_across_pages(archive, ead, visit):
    names = [f"Akte {n * 37 % 131}" for n in range(131)]
    archive(
        "load",
        ead("".join(f'<c level="file"><did><unittitle>{name}</unittitle></did></c>' for name in names)),
    )
    client, iris = visit(), archive.titles()
    pages = [page_of(client, f"{iris['Bauamt']}?page={n}") for n in (1, 2, 3, 99)]
    listed = [page.xpath("//ul[@class='tree']//a/text()") for page in pages]
    assert [name for some in listed[:3] for name in some] == names
    assert listed[3] == listed[2]
    page = page_of(client, iris[names[70]])
    assert page.xpath("//nav[@class='neighbours']/a/@href") == [iris[names[n]][21:] for n in (69, 71)]
    assert page.xpath("//li[@class='others']/a/text()") == ["65 before", "55 after"]


def test_fields_stand_under_the_guidelines_labels(archive, table, visit):
    row = {"Signatur": "VI. HA, Nl Test, Nr. 1", "Titel": "Briefe", "Laufzeit": "1901", "Enthält": "Skizzen"}
    archive("load", table(row), "--profile", "gsta-nachlass")
    client, iri = visit(), archive.titles()["Briefe"]
    english = page_of(client, iri)
    assert rows_of(english)["Dates"] == "1901"
    assert "Inhalt" in english.xpath("//dt/small/text()")
    assert rows_of(page_of(client, f"{iri}?lang=de"))["Inhalt"] == "Skizzen"
    assert page_of(client, "/").get("lang") == "de"


@pytest.mark.parametrize(
    ("asked", "given"), [("de-AT,en;q=0.5", "de"), ("fr,de;q=0.5", "de"), ("fr", "en"), ("", "de")]
)
def test_the_browser_chooses_the_language(visit, asked, given):
    answer = visit().get("/", environ_overrides={"HTTP_ACCEPT_LANGUAGE": asked})
    assert html.fromstring(answer.text).get("lang") == given
    assert "Accept-Language" in answer.vary


def test_html_in_a_source_is_escaped_on_every_page(archive, ead, visit):
    text = "&lt;img src=x&gt;{{ 7 }}&quot;"
    unit = (
        f'<c level="file"><did><unitid>{text}</unitid><unittitle>Bild {text}</unittitle>'
        f"<origination>{text}</origination>"
        f'<dao href=" JavaScript:alert(1)" title="Eins"/><dao href="https://bilder.example/2" title="Zwei"/></did>'
        f'<odd><head>{text}</head><p>{text} <extref href="data:text/html,x">da</extref></p></odd></c>'
    )
    archive("load", ead(unit, title=text))
    client = visit()
    agent = page_of(client, "/names").xpath("//main//li/a/@href")[0]
    for path in ("/", "/names", "/search?q=img", agent, *archive.titles().values()):
        page = page_of(client, path)
        assert not page.xpath("//img")
        assert "src=x>{{ 7 }}" in page.text_content()
        assert all(link.startswith(("/", "#", "https://bilder.example/")) for link in page.xpath("//@href"))
    page = page_of(client, archive.titles()['Bild <img src=x>{{ 7 }}"'])
    assert page.xpath("//ul[@class='copies']//a/text()") == ["Zwei"]


@pytest.mark.parametrize(
    ("end", "status"),
    [
        ("31.12.1990", "Protection has ended"),
        ("31.12.2990", "Protected until 2990-12-31"),
        ("", "No protection period stated"),
    ],
)
def test_access_and_citation(archive, table, visit, end, status):
    archive(
        "load",
        table({"Signatur": "A 1/5", "Titel": "Wahlen", "Laufzeit": "1950-1960", "Schutzfristende": end}),
    )
    iri = archive.titles("--audience", "staff")["Wahlen"]
    page = page_of(visit("staff"), iri)
    assert page.xpath("//section[h2='Access']/p/b/text()") == [status]
    assert page.get_element_by_id("citation").text == f"Archiv Musterau, A 1/5, Wahlen, 1950-1960. {iri}"


def test_a_fonds_can_be_downloaded_without_its_closed_units(archive, ead, visit):
    units = '<c level="file"><did><unittitle>Wahlen</unittitle></did></c>'
    units += '<c audience="internal"><did><unittitle>Geheim</unittitle></did></c>'
    archive("load", ead(units))
    client = visit()
    links = page_of(client, archive.titles()["Bauamt"]).xpath("//a[starts-with(@href, '/download/')]")
    files = {link.text: client.get(link.get("href")).data for link in links}
    assert files.pop("PDF").startswith(b"%PDF")
    with zipfile.ZipFile(io.BytesIO(files["Excel"])) as book:
        files["Excel"] = b"".join(map(book.read, book.namelist()))
    assert {name: (b"Wahlen" in text, b"Geheim" in text) for name, text in files.items()} == dict.fromkeys(
        ("Excel", "CSV", "EAD"), (True, False)
    )


def test_the_first_of_several_volumes_is_not_passed_off_as_the_finding_aid(archive, ead, visit):
    own = archive.folder / "haus"
    own.mkdir()
    (own / "profile.toml").write_text('extends = "isadg"', encoding="utf-8")
    (own / "print.toml").write_text("volume_size = 100", encoding="utf-8")
    archive("load", ead('<c level="file"><did><unittitle>Wahl</unittitle></did></c>' * 150), "--profile", own)
    assert visit().get(f"/download/{archive.titles()['Bauamt'][-20:]}.pdf").status_code == 503


GND = """@prefix gndo: <https://d-nb.info/standards/elementset/gnd#> . @prefix gnd: <https://d-nb.info/gnd/> .
@prefix geo: <http://www.opengis.net/ont/geosparql#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
gnd:4048989-9 a gndo:TerritorialCorporateBodyOrAdministrativeUnit ; gndo:gndIdentifier "4048989-9" ;
    gndo:preferredNameForThePlaceOrGeographicName "Regensburg" ;
    gndo:variantNameForThePlaceOrGeographicName "Ratisbona" ;
    owl:sameAs <http://www.wikidata.org/entity/Q2978> ;
    geo:hasGeometry [ geo:asWKT "Point ( +012.095833 +049.015000 )"^^geo:wktLiteral ] .
gnd:118769596 a gndo:DifferentiatedPerson ; gndo:gndIdentifier "118769596" ;
    gndo:preferredNameForThePerson "Witte, Karl" ; gndo:dateOfBirth "1800" ; gndo:dateOfDeath "1883" .
"""


@pytest.fixture
def linked(archive, ead, tmp_path):
    names = (
        '<geogname source="GND" authfilenumber="4048989-9">Regensburg</geogname>'
        '<persname source="GND" authfilenumber="118769596" role="Verfasser">Witte, Karl</persname>'
    )
    archive(
        "load", ead(f"<c><did><unittitle>Reise</unittitle></did><controlaccess>{names}</controlaccess></c>")
    )
    (tmp_path / "gnd.ttl").write_text(GND, encoding="utf-8")
    archive("gnd", "import", tmp_path / "gnd.ttl")
    archive("gnd", "link", "--offline")
    return archive


def test_gnd_ids_lead_to_pages_with_records_and_links(linked, visit):
    client = visit()
    person = page_of(client, "/gnd/118769596")
    assert person.xpath("//h1/text() | //header/p/span/text() | //h3/a/text()") == [
        "Witte, Karl",
        "1800–1883",
        "Reise",
    ]
    assert person.xpath("//section[h2='Elsewhere']//@href") == [
        "https://d-nb.info/gnd/118769596",
        "https://www.wikidata.org/w/index.php?search=haswbstatement:P227=118769596",
        "https://www.archivportal-d.de/person/gnd/118769596",
        "https://kalliope-verbund.info/gnd/118769596",
        "https://www.deutsche-digitale-bibliothek.de/person/gnd/118769596",
    ]
    assert rows_of(page_of(client, linked.titles()["Reise"]))["Author"] == "Witte, Karl Verfasser"
    assert page_of(client, "/search?q=Ratisbona").xpath("//h3/a/text()") == ["Reise"]
    assert [client.get(f"/gnd/{other}").status_code for other in ("118540238", "x>y", "118769597")] == [
        404
    ] * 3


def test_a_map_asks_no_third_party_unless_tiles_are_set(linked, visit, live, new_page, assert_accessible):
    client = visit()
    answer = client.get("/gnd/4048989-9", follow_redirects=True)
    assert "49.0150, 12.0958" in answer.text and "München" in answer.text and "Q2978" in answer.text
    assert "http" not in answer.headers["Content-Security-Policy"] and "leaflet" not in answer.text
    page, address = new_page(), live(client.application)
    page.goto(f"{address}gnd/4048989-9")
    assert_accessible(page)

    other_origin = live(visit().application)
    with (linked.folder / "faszikel.toml").open("a", encoding="utf-8") as settings:
        settings.write(
            f'\n[map]\ntiles = "{other_origin}static/icon.svg?{{z}}/{{x}}/{{y}}"\nattribution = "<b>Amt"\n'
        )
    page.reload()
    page.locator(".leaflet-tile-loaded").first.wait_for()
    assert "<b>Amt" in page.locator(".leaflet-control-attribution").inner_text()
