import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from urllib.request import ProxyHandler, build_opener

import pytest
from lxml import html

from faszikel.core.errors import FaszikelError
from faszikel.webapp.server import listen

fetch = build_opener(ProxyHandler({})).open


def test_serve_prints_its_address_and_shows_loads_without_a_restart(archive, ead):
    archive("load", ead())
    command = [sys.executable, "-m", "faszikel", "-C", archive.folder, "serve", "--port", "0"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
        ThreadPoolExecutor(2) as visitors,
    ):
        try:
            address = re.fullmatch(r"Serving at (http://127\.0\.0\.1:\d+/)\n", server.stdout.readline())[1]
            meanwhile = visitors.map(lambda _: fetch(f"{address}search?q=Amt").read().decode(), range(60))
            for title in ("Forstamt", "Gartenamt"):
                archive("load", ead(title=title))
                assert title in fetch(f"{address}search?q=Amt").read().decode()
            assert all("1 Treffer" in page for page in meanwhile)
        finally:
            server.terminate()
    assert server.returncode == 0 or sys.platform == "win32"


@pytest.mark.parametrize("audience", ["staff", "reading-room"])
def test_closed_records_stay_on_this_machine(archive, audience, monkeypatch):
    def stop(host, port):
        raise FaszikelError(f"would listen on {host}")

    monkeypatch.setattr("faszikel.webapp.server.listen", stop)
    serve = ("serve", "--audience", audience, "--host", "0.0.0.0")
    assert "--expose-closed-records" in archive(*serve, status=2).stderr
    assert "would listen on 0.0.0.0" in archive(*serve, "--expose-closed-records", status=2).stderr


def test_a_port_in_use_is_explained(archive):
    with listen("127.0.0.1", 0) as taken:
        assert "Choose another" in archive("serve", "--port", taken.getsockname()[1], status=2).stderr
        german = archive("serve", "--port", taken.getsockname()[1], "--lang", "de", status=2).stderr
        assert "Wählen Sie mit --host oder --port" in german


def test_every_route_for_staff_needs_the_token(archive, make_app):
    app = make_app(archive.folder, "staff", token="sesam")
    client = app.test_client()
    for rule in app.url_map.iter_rules():
        if rule.endpoint != "static":
            path = re.sub(r"<[^>]*>", "unit", rule.rule)
            assert client.get(path).status_code == client.post(f"{path}?token=ä").status_code == 403
    assert client.get("/", headers={"Authorization": "Bearer sesam"}).status_code == 200
    answer = client.get("/search?q=x&token=sesam")
    assert answer.location == "/search?q=x"
    assert "HttpOnly" in answer.headers["Set-Cookie"]
    assert client.get("/search").headers["Cache-Control"] == "no-store"


@pytest.mark.parametrize("audience", ["staff", "reading-room"])
def test_other_host_names_are_refused(archive, make_app, audience):
    client = make_app(
        archive.folder, audience, token="sesam", allowed_hosts=["Lesesaal.example"]
    ).test_client()
    hosts = {
        "localhost:8000": 200,
        "[::1]:80": 200,
        "lesesaal.example": 200,
        "other.example": 400,
        "localhost.example": 400,
    }
    for host, status in hosts.items():
        assert client.get("/", headers={"Host": host, "Authorization": "Bearer sesam"}).status_code == status


def test_under_a_prefix_every_link_has_it(archive, ead, visit):
    archive.set("base_iri", "https://archiv.example/katalog/")
    archive("load", ead("<c><did><unittitle>Wahlen</unittitle><origination>Rat</origination></did></c>"))
    client = visit()
    unit = archive.titles()["Wahlen"].removeprefix("https://archiv.example")
    for path in ("/katalog", "/katalog/search?q=Wahlen", "/search?q=Wahlen", "/katalog/names", unit):
        links = html.fromstring(client.get(path).text).xpath("//@href | //@src | //@action | //@data-branch")
        for link in set(links) - {"#content"}:
            assert link.startswith("/katalog/")
            assert client.get(link).status_code == 200


def test_every_answer_has_a_strict_policy(visit):
    client = visit()
    for path in ("/", "/nowhere", "/static/site.css"):
        headers = client.get(path).headers
        assert headers["Content-Security-Policy"].startswith("default-src 'none'")
        assert "unsafe" not in headers["Content-Security-Policy"]
        assert headers["X-Content-Type-Options"] == "nosniff"


def test_settings_for_the_site(archive, visit):
    settings = archive.folder / "faszikel.toml"
    text = settings.read_text(encoding="utf-8")
    settings.write_text(f'{text}\n[site]\nimprint = "https://archiv.example/impressum"', encoding="utf-8")
    assert '<a href="https://archiv.example/impressum">Legal notice</a>' in visit().get("/").text
    settings.write_text(f'{text}\n[map]\ntiles = "tiles"', encoding="utf-8")
    with pytest.raises(FaszikelError, match=r"\[map\]: The setting 'tiles' must be an address"):
        visit()
