"""robots.txt, the sitemap and BEACON."""

from urllib.parse import urlsplit
from urllib.robotparser import RobotFileParser

from lxml import etree

from faszikel.webapp.protocols import listings


def robots(client):
    parser = RobotFileParser()
    parser.parse(client.get("/robots.txt").text.splitlines())
    return parser


def addresses(client, address):
    return [
        element.text for element in etree.fromstring(client.get(urlsplit(address).path).data).iter("{*}loc")
    ]


def test_the_sitemap_leads_to_each_open_page_once(archive, units, load, visit, monkeypatch):
    monkeypatch.setattr(listings, "ADDRESSES_PER_FILE", 2)
    base = "https://archiv.example/katalog/"
    archive.set("base_iri", base)
    client = visit()
    rules = robots(client)
    addresses(client, rules.site_maps()[0])
    load({1: "Geheimsache", 2: "Neu", 4: "Dazu"})
    listed = [
        address for file in addresses(client, rules.site_maps()[0]) for address in addresses(client, file)
    ]
    body = archive.select('SELECT ?body { ?body rico:name "Stadtbauamt" }')[0]["body"]
    assert sorted(listed) == sorted([base, body, *archive.titles().values()])
    assert all(rules.can_fetch("*", address) for address in listed)
    assert {client.get(urlsplit(address).path).status_code for address in listed} == {200}
    assert not rules.can_fetch("*", f"{base}search?q=a")
    assert client.get("/sitemap-units-99.xml").status_code == 404


def test_a_site_that_is_not_public_disallows_robots_and_has_no_sitemap(units, visit):
    client = visit("reading-room")
    assert not robots(client).can_fetch("*", "/")
    assert client.get("/sitemap.xml").status_code == 404


def test_beacon_is_the_export_and_its_links_lead_to_a_page(archive, units, visit, tmp_path):
    client = visit()
    reply = client.get("/beacon.txt")
    archive("export", "beacon", "-o", tmp_path / "out")
    exported = next((tmp_path / "out").glob("*.txt")).read_text(encoding="utf-8")
    assert reply.content_type == "text/plain; charset=utf-8"
    assert reply.text.startswith("#FORMAT: BEACON\n")
    assert reply.text.partition("\n\n")[2] == exported.partition("\n\n")[2]
    assert "\n111508401" in reply.text
    assert client.get("/gnd/111508401", follow_redirects=True).status_code == 200
