"""A server as of a future day is guarded like one for staff."""

import re
from datetime import date, timedelta

import pytest

from faszikel.core.errors import FaszikelError

FUTURE = date(2200, 1, 1)
AUDIENCES = ["public", "reading-room"]


@pytest.fixture(autouse=True)
def closed_until_2170(archive, ead):
    unit = "<c><did><unittitle>Zwirbel</unittitle></did><accessrestrict><p>Gesperrt bis 2170</p></accessrestrict></c>"
    archive("load", ead(unit))


@pytest.mark.parametrize("audience", AUDIENCES)
def test_it_needs_the_token_and_a_known_host_and_has_no_staff_pages(archive, make_app, audience):
    app = make_app(archive.folder, audience, FUTURE, token="sesam")
    client, token = app.test_client(), {"Authorization": "Bearer sesam"}
    for rule in app.url_map.iter_rules():
        if rule.endpoint != "static":
            assert client.get(re.sub(r"<[^>]*>", "unit", rule.rule)).status_code == 403
    assert "Zwirbel" in client.get("/search", headers=token).text
    assert client.get("/", headers=token | {"Host": "other.example"}).status_code == 400
    assert client.get("/staff/", headers=token).status_code == 404


@pytest.mark.parametrize("audience", AUDIENCES)
def test_every_answer_is_marked(archive, visit, audience):
    client = visit(audience, FUTURE)
    key = archive.titles()["Bauamt"].rpartition("/")[2]
    pages = ("/", "/search", "/names", f"/unit/{key}", "/nowhere")
    marks = dict.fromkeys(pages, "Internal preview") | {
        "/?lang=de": "Interne Vorschau",
        f"/download/{key}.xml": 'audience="internal"',
        f"/download/{key}.csv": '"intern"',
        "/oai?verb=ListRecords&metadataPrefix=ead": 'audience="internal"',
        "/beacon.txt": "INTERNAL",
        "/robots.txt": "Disallow: /\n",
        "/sparql?query=ASK{}": "true",
    }
    for path, mark in marks.items():
        with client.get(path, follow_redirects=True) as answer:
            assert mark in answer.text, path
        assert (answer.headers["Cache-Control"], answer.headers["X-Robots-Tag"]) == ("no-store", "noindex")
        assert "Access-Control-Allow-Origin" not in answer.headers
    assert client.get("/sitemap.xml").status_code == 404


@pytest.mark.parametrize("days", [-1, 0])
def test_today_and_earlier_days_stay_public(archive, make_app, days):
    answer = make_app(archive.folder, "public", date.today() + timedelta(days)).test_client().get("/?lang=en")
    assert answer.status_code == 200
    assert "X-Robots-Tag" not in answer.headers
    assert "Internal" not in answer.text


def test_it_stays_on_this_machine(archive, monkeypatch):
    def stop(host, port):
        raise FaszikelError(f"would listen on {host}")

    monkeypatch.setattr("faszikel.webapp.server.listen", stop)
    serve = ("serve", "--as-of", FUTURE, "--host", "0.0.0.0")
    assert "as of 2200-01-01 shows what is still closed" in archive(*serve, status=2).stderr
    assert "would listen on 0.0.0.0" in archive(*serve, "--expose-closed-records", status=2).stderr
