"""The SPARQL page."""

import pytest
from lxml import html

from faszikel.sparql.guard import refuse_unsafe
from faszikel.sparql.run import QueryError, named_queries


def page(client, status=200, **parameters):
    reply = client.get("/sparql", query_string=parameters, headers={"Accept": "text/html,*/*;q=0.8"})
    assert reply.status_code == status
    return html.fromstring(reply.text)


def test_every_example_runs(units, visit):
    client = visit()
    assert len(page(client).xpath("//*[@id='examples']/..//a")) == len(named_queries())
    for name, text in named_queries().items():
        shown = page(client, example=name)
        assert shown.get_element_by_id("query").text.strip() == text.strip()
        assert "row" in shown.get_element_by_id("result-heading").text


def test_text_stays_text_and_only_web_addresses_are_links(units, visit):
    values = f'<{units["Schule am Bach"]}> <javascript:alert(1)> fz:level gnd:1 "</textarea><b>"'
    query = f"SELECT * {{ VALUES ?x {{ {values} }} }}"
    shown = page(visit(), query=query)
    assert shown.get_element_by_id("query").text.strip() == query
    local = units["Schule am Bach"].removeprefix("http://localhost:8000")
    assert shown.xpath("//td/a/@href") == [local, "/ns#level", "https://d-nb.info/gnd/1"]
    assert shown.xpath("//td/text()") == ["javascript:alert(1)", "</textarea><b>"]


def test_the_page_says_when_it_shows_only_the_first_rows(units, configure, visit):
    configure("[sparql]\nrows = 3")
    client = visit()
    for limit, is_cut in ((3, False), (4, True)):
        shown = page(client, query=f"SELECT * {{ ?s ?p ?o }} LIMIT {limit}")
        assert len(shown.xpath("//tbody/tr")) == 3
        assert ("incomplete" in shown.text_content()) == is_cut


def test_an_error_names_and_shows_its_line_in_german_too(units, visit):
    client = visit()
    shown = page(client, 400, query="SELECT *\r\n{ ?s ?p }\r\nLIMIT 1", lang="de")
    assert "Zeile 2" in shown.get_element_by_id("result").text_content()
    assert shown.xpath("//mark/text()") == ["{ ?s ?p }"]
    assert "Präfix ric:" in page(client, 400, query="ASK { ?s ric:title ?o }").text_content()


def test_every_kind_of_error_is_shown_in_german(units, configure, visit):
    configure("[sparql]\nanswer_megabytes = 0.001")
    client = visit()
    for query, status, german in [
        ("DROP ALL", 400, "DROP ist nicht erlaubt"),
        ("SELECT * { ?s ?p ?o }", 422, "weil die Antwort größer als"),
        ("SELECT (<urn:example:f>(1) AS ?x) {}", 400, "Die Abfrage lässt sich nicht beantworten"),
    ]:
        shown = page(client, status, query=query, lang="de")
        assert german in shown.get_element_by_id("result").text_content()


def test_every_example_is_described_in_german(units, visit):
    links = page(visit(), lang="de").xpath("//*[@id='examples']/..//a")
    assert [link.get("lang") for link in links] == ["de"] * len(named_queries())
    assert "Alles zu einem Ort und den Orten darin." in [link.text for link in links]


def test_a_researcher_runs_shares_and_downloads_a_query(
    archive, units, make_app, live, new_page, assert_accessible
):
    archive.set("base_iri", "https://archiv.example/katalog/")
    browser = new_page()
    browser.goto(f"{live(make_app(archive.folder))}sparql")
    browser.get_by_label("Query", exact=True).fill('SELECT * { ?unit rico:title "Schule am Bach" }')
    browser.keyboard.press("Control+Enter")
    browser.get_by_role("heading", name="1 row").wait_for()
    assert_accessible(browser)
    other = new_page(java_script_enabled=False)
    other.goto(browser.url)
    with other.expect_download() as download:
        other.get_by_role("link", name="CSV").click()
    assert "https://archiv.example/katalog/unit/" in download.value.path().read_text(encoding="utf-8")
    other.locator("td a").click()
    assert "Schule am Bach" in other.locator("h1").inner_text()


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("SELEKT * { ?s ?p ?o }", "line 1, near 'SELEKT"),
        ("SELECT * { ?s ?p ?o }\nLIMT 10", "line 2, near 'LIMT 10'"),
        ("SELECT * {\n?s ?p 'ä'\n FILTER(CONTAIN(?o, 'a')) ?a ?b ?c .\n}", "line 3, near 'CONTAIN"),
        ("SELECT * { ?s ?p ?o\n ?a ?b ?c }\nLIMIT 1000", "line 2, near '?a"),
        ("SELECT * {\n?s ?p ?o \n", "line 2: it ends too early"),
        ("SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o }", "GROUP BY"),
    ],
)
def test_an_error_points_at_its_cause(query, cause):
    with pytest.raises(QueryError) as error:
        refuse_unsafe(query)
    assert cause in str(error.value)
