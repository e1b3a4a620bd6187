"""A request's search index always matches that request's view."""

import gc
from datetime import date

import pytest

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.loading.load import load
from faszikel.catalogue.views import view
from faszikel.catalogue.views.view import open_view
from faszikel.webapp.search import index
from faszikel.webapp.search.hits import find_units
from faszikel.webapp.search.query import SearchQuery
from faszikel.webapp.search.reindex_lock import reindexing_for_servers


def series(attributes="", about=""):
    return (
        f'<c level="series" id="s" {attributes}><did><unittitle>Vormundschaften</unittitle>'
        f"<unitdate>1777</unitdate><origination>Waisenrat</origination></did>{about}"
        '<c level="file" id="f"><did><unitid>7</unitid><unittitle>Mündel Zwackelmann</unittitle></did>'
        "<controlaccess><geogname>Hinterwinkel</geogname></controlaccess></c></c>"
        '<c level="file" id="o"><did><unitid>8</unitid><unittitle>Marktordnung</unittitle></did></c>'
    )


def tektonik(tmp_path, group):
    path = tmp_path / "tektonik.xml"
    path.write_text(
        '<ead><eadheader><eadid>t</eadid></eadheader><archdesc level="collection" type="Tektonik"><did/><dsc>'
        '<c level="collection" id="all"><did><unittitle>Archiv</unittitle></did>'
        f'<c level="class" id="g"><did><unittitle>{group}</unittitle></did>'
        '<c level="file" id="aid"><did><unitid>A 1</unitid><unittitle>Bauamt</unittitle></did></c>'
        "</c></c></dsc></archdesc></ead>",
        encoding="utf-8",
    )
    return path


@pytest.fixture
def indexed(monkeypatch):
    """The sources that are read for the index."""
    sources, original = [], index.unit_documents
    monkeypatch.setattr(index, "unit_documents", lambda *args: sources.append(args[1]) or original(*args))
    return sources


def test_a_unit_closed_by_a_reload_is_gone_at_once(archive, ead, visit):
    archive("load", ead(series()))
    client, iris = visit(), archive.titles()
    paths = ["/", "/holdings", "/search", "/names", "/names?kind=place", iris["Bauamt"], iris["Marktordnung"]]
    secrets = ("Vormundschaften", "Zwackelmann", "Waisenrat", "Hinterwinkel", "1777")
    before = "".join(client.get(path).text for path in paths)
    assert all(secret in before for secret in secrets)

    archive("load", ead(series('audience="internal"')))
    after = "".join(client.get(path).text for path in paths)
    assert "Marktordnung" in after
    for secret in secrets:
        assert f">{secret}" not in after and f"{secret}<" not in after
        assert "No hits" in client.get("/search", query_string={"q": secret}).text
    key = iris["Vormundschaften"].rpartition("/")[2]
    for path in (
        "/unit/{}",
        "/unit/{}?format=turtle",
        "/holdings/{}",
        "/download/{}.csv",
        "/search?within={}",
    ):
        closed, unknown = client.get(path.format(key)), client.get(path.format("0" * 20))
        assert closed.status_code == unknown.status_code == (200 if "search" in path else 404)
        assert closed.headers == unknown.headers
        assert closed.text.replace(key, "0" * 20) == unknown.text


def test_a_unit_opens_on_its_day(archive, ead, visit, monkeypatch):
    last = date(date.today().year + 1, 12, 31)
    archive(
        "load",
        ead(series(about=f"<accessrestrict><head>Sperrfrist bis</head><p>{last}</p></accessrestrict>")),
    )
    client = visit()
    for day, shown in ((last, False), (date(last.year + 1, 1, 1), True)):
        calendar = type("date", (date,), {"today": classmethod(lambda _, day=day: day)})
        monkeypatch.setattr(view, "date", calendar)
        assert ("Zwackelmann" in client.get("/search?q=Mündel").text) == shown


def test_a_view_keeps_its_index_while_the_next_is_made(archive, ead):
    archive("load", ead(series()))
    with open_view(Catalogue(archive.folder), "public") as old:
        assert find_units(old, SearchQuery(words="Zwackelmann")).total == 1
        archive("load", ead(series('audience="internal"')))
        with old.latest() as new:
            assert find_units(new, SearchQuery(words="Zwackelmann")).total == 0
        assert find_units(old, SearchQuery(words="Zwackelmann")).total == 1


def test_replaced_views_are_freed(archive, ead, visit):
    archive("load", ead())
    client = visit()
    for title in "abcd":
        archive("load", ead(title=title))
        client.get("/search")
        gc.collect()
    assert len(list(archive.folder.glob("cache/views/public/snapshot-*"))) == 2


def test_only_changed_sources_are_indexed_again(archive, ead, visit, indexed):
    archive("load", ead(series()), ead(name="b.xml", code="B", title="Forstamt", eadid="b"))
    client = visit()
    assert len(indexed) == 2
    archive("load", ead(name="b.xml", code="B", title="Gartenamt", eadid="b"))
    assert "1 hit" in client.get("/search?q=Gartenamt").text
    visit()
    assert len(indexed) == 3


def test_titles_from_another_source_follow_that_source(archive, ead, visit, tmp_path):
    archive("load", ead(series()), tektonik(tmp_path, "Hoheitsverwaltung"))
    client = visit()
    assert "1 hit" in client.get("/search?q=Hoheitsverwaltung+Marktordnung").text
    archive("load", tektonik(tmp_path, "Ratsbehörden"))
    assert "No hits" in client.get("/search?q=Hoheitsverwaltung").text
    assert "1 hit" in client.get("/search?q=Ratsbehörden+Marktordnung").text


def test_a_damaged_index_is_rebuilt(archive, ead, visit):
    archive("load", ead(series()))
    visit()
    next(archive.folder.glob("cache/views/public/index-*/meta.json")).write_text("{", encoding="ascii")
    assert "1 hit" in visit().get("/search?q=Marktordnung").text


def test_a_load_indexes_for_the_server_which_meanwhile_answers_as_before(archive, ead, visit, indexed):
    archive("load", ead(series()))
    client, catalogue = visit(), Catalogue(archive.folder)
    with reindexing_for_servers(catalogue):
        list(load(catalogue, [ead(series('audience="internal"'))]))
        assert "1 hit" in client.get("/search?q=Zwackelmann").text
    assert len(indexed) == 2
    with reindexing_for_servers(catalogue):  # the next load must not keep the first one's result from showing
        assert "No hits" in client.get("/search?q=Zwackelmann").text
    assert len(indexed) == 2
