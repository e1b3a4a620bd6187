import pytest
from lxml import html

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import open_view
from faszikel.webapp.app import create_app
from faszikel.webapp.nodes import read_node
from faszikel.webapp.search.hits import count_distribution, find_units
from faszikel.webapp.search.query import SearchQuery

AID = """<ead><eadheader><eadid>aid</eadid></eadheader><archdesc level="fonds">
<did><unitid>A 1</unitid><unittitle>Magistrat</unittitle><origination><corpname>Stadtrat</corpname></origination></did>
<dsc><c level="series"><did><unittitle>Hochwasser</unittitle></did>
  <c level="file"><did><unitid>A 1/1</unitid><unittitle>Bd. 1</unittitle><unitdate>1899-1921</unitdate></did></c>
</c>{}</dsc></archdesc></ead>"""
FILES = [
    ("Brücke an der Straße", "1900", '<unitid type="Altsignatur">XIV b 007</unitid>'),
    ("Nachlass Mueller", "1910-1912", "<origination><persname>Mueller, Anna</persname></origination>"),
    ("Häuser am Markt", "1950", "<abstract>Darin ein Plan der Mühlbachbrücke</abstract>"),
    ("Volksschulen", "", '<dao href="https://bilder.example/1"/>'),
    ("Schulneubau", "", ""),
    ("Schulden", "", ""),
    ("Schule", "", "<physdesc><genreform>Karte</genreform></physdesc>"),
    ("Unterlagen zum Müll", "", ""),
    ("Flüchtlingslager", "", ""),
    ("Büroeinrichtung", "", ""),
    ("Public Service", "", ""),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, run):
    folder = tmp_path_factory.mktemp("search")
    files = "".join(
        f'<c level="file"><did><unitid>A 1/{number}</unitid><unittitle>{title}</unittitle>'
        f"<unitdate>{dates}</unitdate>{more}</did></c>"
        for number, (title, dates, more) in enumerate(FILES, 2)
    )
    (folder / "aid.xml").write_text(AID.format(files), encoding="utf-8")
    run("init", folder)
    run("-C", folder, "load", folder / "aid.xml")
    return folder


@pytest.fixture(scope="module")
def view(folder):
    with open_view(Catalogue(folder), "public") as view:
        yield view


@pytest.fixture(scope="module")
def client(folder):
    app = create_app(Catalogue(folder))
    app.testing = True
    yield app.test_client()
    app.extensions["faszikel"].close()


def titles(view, order="relevance", **asked):
    return [
        read_node(view, iri).one("rico:title")
        for iri in find_units(view, SearchQuery(**asked), order=order).iris
    ]


BRIDGES = ["Brücke an der Straße", "Häuser am Markt"]


@pytest.mark.parametrize(
    ("words", "found"),
    [
        *((word, BRIDGES) for word in ("Brücke", "bruecke", "BRUCKE", "Brücken", "Bru\u0308cke")),
        ("Strasse", BRIDGES[:1]),
        ("Müller", ["Nachlass Mueller"]),
        ("Haus", ["Häuser am Markt"]),
        ("Schule", ["Schule", "Volksschulen", "Schulneubau"]),
        ("Bau", ["Schulneubau"]),
        ("Neubau der Schule", ["Schulneubau"]),
        ("Lager", ["Flüchtlingslager"]),
        ("Flüchtlings-Lager", ["Flüchtlingslager"]),
        ("Einrichtungen", ["Büroeinrichtung"]),
        ("service", ["Public Service"]),
        ("Hochwasser", ["Hochwasser", "Bd. 1"]),
        ('"an der Straße"', BRIDGES[:1]),
        ("„Straße an der“", []),
        ("Brücke -Markt", BRIDGES[:1]),
        ("Schulden OR Müll", ["Schulden", "Unterlagen zum Müll"]),
        ("Volkssch*", ["Volksschulen"]),
        ("A 1/2", BRIDGES[:1]),
        ("a1-2", BRIDGES[:1]),
        ("XIV b 7", BRIDGES[:1]),
        ("A 1/99", []),
    ],
)
def test_words(view, words, found):
    assert titles(view, words=words) == found


def test_a_fonds_leads_the_units_whose_codes_begin_with_its_own(view):
    found = titles(view, words="A 1")
    assert found[0] == "Magistrat"
    assert len(found) == len(FILES) + 2


def test_fields_years_and_combinations(view):
    assert titles(view, title="Brücke") == BRIDGES[:1]
    assert titles(view, reference="A 1/4") == BRIDGES[1:]
    assert titles(view, digital=True) == ["Volksschulen"]
    assert titles(view, "oldest", first_year=1911, last_year=1920) == ["Bd. 1", "Nachlass Mueller"]
    assert titles(view, first_year=1905, last_year=1920, contained=True) == ["Nachlass Mueller"]
    assert titles(view, "newest", last_year=1900) == ["Bd. 1", BRIDGES[0]]
    assert titles(view, words="Brücke", none_of=(SearchQuery(first_year=1940),)) == BRIDGES[:1]


def test_codes_sort_by_their_numbers(view):
    assert titles(view, "reference", level="file") == ["Bd. 1", *(title for title, _, _ in FILES)]


def test_each_facet_and_bar_counts_what_choosing_it_finds(view):
    counts = count_distribution(view, SearchQuery())
    assert [count for _, count in counts.facets["provenance"]] == [len(FILES) + 2, 1]
    assert counts.facets["type"] == [("Karte", 1)]
    for name, values in counts.facets.items():
        for value, count in values:
            assert find_units(view, SearchQuery(**{name: value})).total == count
    assert max(bar.units for bar in counts.bars) == 2
    for bar in counts.bars:
        assert (
            find_units(view, SearchQuery(first_year=bar.first_year, last_year=bar.last_year)).total
            == bar.units
        )


def test_a_hit_shows_why_it_was_found(client):
    page = html.fromstring(client.get("/search?q=Hochwasser+Bd").text)
    assert page.xpath("//ol/li/p[@class='trail']/a/mark/text()") == ["Hochwasser"]
    page = html.fromstring(client.get("/search?q=bruecken").text)
    assert page.xpath("//mark/text()") == ["Brücke", "Mühlbachbrücke"]


@pytest.mark.parametrize(
    "text",
    ['"', "((", "title:*", "*", "-", "OR", "a OR", "-Schule OR Haus", "\\", "\0", "1*", '""', "a-*", "²", "9" * 40,
     "<script>x</script>", "../.."],
)  # fmt: skip
def test_special_characters_in_a_search_are_plain_text(client, text):
    names = "q title reference from to page order fonds level type place provenance within entity letter kind"
    for path, name in [("/search", name) for name in names.split()] + [("/names", "q"), ("/names", "letter")]:
        answer = client.get(path, query_string={name: text})
        assert answer.status_code == 200
        assert "<script>x" not in answer.text


def test_a_search_that_is_too_long_is_refused_rather_than_cut_short(client):
    answer = client.get("/search", query_string={"q": "Haus " * 40, "lang": "en"})
    assert answer.status_code == 400
    assert "at most 32 words" in answer.text
