"""Each request has its own language, and a translation is never taken for HTML."""

import io
from concurrent.futures import ThreadPoolExecutor
from urllib.request import ProxyHandler, build_opener

import polib
import pytest
from flask import Response, render_template_string
from lxml import html

from faszikel.core import i18n
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import current_language, tr
from faszikel.webapp import language

fetch = build_opener(ProxyHandler({})).open


@pytest.fixture
def french(tmp_path, monkeypatch):
    """Add a third language, whose file translates only a few texts."""
    entries = polib.POFile()
    entries.metadata = {"Content-Type": "text/plain; charset=UTF-8"}
    name = language._LANGUAGE_NAME
    entries.append(polib.POEntry(msgctxt=name.context, msgid=name.english, msgstr="Français"))
    entries.append(polib.POEntry(msgid="Holdings", msgstr="Fonds <d'archives>"))
    entries.append(polib.POEntry(msgid="See {link} on {title}.", msgstr="<i>{title} : {link}"))
    entries.save(str(tmp_path / "fr.po"))
    i18n._translations("de")
    monkeypatch.setattr(i18n, "PO_FOLDER", tmp_path)
    for module in (i18n, language):
        monkeypatch.setattr(module, "LANGUAGES", ("de", "en", "fr"))
    yield
    i18n._translations.cache_clear()


def test_the_parameter_beats_the_cookie_and_the_cookie_beats_the_browser(visit):
    client = visit()
    paths = ("/", "/?lang=de", "/", "/?lang=xx", "/?lang=en", "/")
    languages = [html.fromstring(client.get(path).text).get("lang") for path in paths]
    assert languages == ["en", "de", "de", "de", "en", "en"]


def test_a_request_leaves_its_thread_in_english(visit):
    assert "Bestände" in visit().get("/?lang=de").text
    assert current_language() == "en"


def test_visitors_at_the_same_time_each_get_their_language(archive, make_app, live):
    address, codes = live(make_app(archive.folder)), ["de", "en", "en"] * 20
    with ThreadPoolExecutor(6) as visitors:
        pages = visitors.map(lambda code: fetch(f"{address}holdings?lang={code}").read().decode(), codes)
        headings = [html.fromstring(page).findtext(".//h1") for page in pages]
    assert headings == ["Bestände", "Holdings", "Holdings"] * 20


def test_a_streamed_body_keeps_its_language_and_is_closed(archive, make_app):
    app, closed = make_app(archive.folder), []

    def lines():
        try:
            while True:
                yield str(tr("Holdings"))
        finally:
            closed.append(True)

    app.add_url_rule("/stream", "stream", lambda: Response(lines()))
    with app.test_client().get("/stream?lang=de") as response:
        for _ in range(3):
            assert next(response.response).decode() == "Bestände"
            assert current_language() == "en"
    assert closed


@pytest.mark.parametrize(
    ("path", "options", "status", "words"),
    [
        ("/nowhere", {}, 404, "Unter dieser Adresse ist nichts zu sehen."),
        ("/search?q=" + "x" * 501, {}, 400, "Suchen Sie nach höchstens 32 Wörtern."),
        ("/", {"headers": {"Host": "other.example"}}, 400, "antwortet nicht unter diesem Namen"),
    ],
    ids=["unknown address", "long search", "other host name"],
)
def test_error_pages_are_translated(visit, path, options, status, words):
    response = visit("reading-room").get(path, environ_overrides={"HTTP_ACCEPT_LANGUAGE": "de"}, **options)
    assert response.status_code == status
    assert words in response.text


def test_the_operator_is_not_told_in_the_visitors_language(archive, make_app):
    app, notices = make_app(archive.folder), []
    app.extensions["faszikel"].catalogue.notify = lambda text: notices.append(str(text))

    def fail():
        raise FaszikelError(tr("Permission denied"))

    app.add_url_rule("/fail", "fail", fail)
    assert app.test_client().get("/fail?lang=de").text == "Der Katalog lässt sich gerade nicht lesen.\n"
    assert notices == ["Permission denied"]


def test_a_program_gets_query_errors_in_english(archive, make_app):
    response = make_app(archive.folder).test_client().get("/sparql", query_string={"query": "SELECT"})
    assert response.status_code == 400
    assert response.text.startswith("The query is not valid SPARQL")


def test_a_third_language_needs_only_its_file(archive, ead, visit, french):
    archive("load", ead("<c><did><unittitle>Wahlen</unittitle><origination>Rat</origination></did></c>"))
    client = visit()
    for path in ("/", "/nowhere"):
        switch = html.fromstring(client.get(path).text).find_class("language")
        assert [(link.text, link.get("href")) for link in switch] == [
            ("Deutsch", "/?lang=de"),
            ("Français", "/?lang=fr"),
        ]
    client.environ_base["HTTP_ACCEPT_LANGUAGE"] = "fr-CH"
    assert html.fromstring(client.get("/holdings").text).findtext(".//h1") == "Fonds <d'archives>"
    paths = ["/", "/search?q=Rat", "/names", "/ns", "/shapes", "/sparql", *archive.titles().values()]
    for path in paths:
        response = client.get(path)
        assert (response.status_code, html.fromstring(response.text).get("lang")) == (200, "fr")


def test_the_staff_pages_work_in_a_third_language(run, tmp_path, make_app, french):
    run("demo", tmp_path / "demo")
    app = make_app(tmp_path / "demo", "staff")
    app.extensions["faszikel.checker"].max_wait_seconds = 120
    client = app.test_client()
    client.environ_base["HTTP_ACCEPT_LANGUAGE"] = "fr-CH"
    client.get("/", query_string={"token": app.config["TOKEN"]})

    def french_page(response, status=200):
        page = html.fromstring(response.text)
        assert (response.status_code, page.get("lang")) == (status, "fr"), response.request.path
        return page

    def submit(form, status=200, **values):
        data = dict(form.form_values()) | values
        return french_page(client.post(form.action, data=data, follow_redirects=True), status)

    findings = french_page(client.get("/staff/findings"))
    assert "The dates end before they begin." in findings.text_content()
    submit(findings.xpath("//details[@class='waive']/form")[0], reason="Tel quel.")
    unit = findings.xpath("//ul[@class='entries']//a/@href")[-1]
    preview = unit.replace("/unit/", "/staff/preview/")
    for path in (unit, preview, "/staff/waivers", "/staff/gnd/history"):
        french_page(client.get(path))
    assert french_page(client.get("/staff/gnd")).find_class("candidate")

    form = french_page(client.get("/staff/check")).get_element_by_id("upload")
    submit(form, 422, files=(io.BytesIO(), "vide.xml"))
    report = submit(form, profile="bayern", files=(io.BytesIO(b"Signatur;Titel\nA 1;\n"), "a.csv"))
    downloads = report.xpath("//p[@class='actions']/a/@href")
    for path in (*downloads, "/staff/findings.html", "/staff/findings.xlsx", "/staff/templates/bayern.xlsx"):
        assert client.get(path).status_code == 200, path


def test_only_markup_values_stay_unescaped_in_a_sentence(archive, make_app, french):
    template = (
        '{% set link %}<a href="/">{{ title }}</a>{% endset %}'
        '{{ tr("See {link} on {title}.", link=link, title=title)|with_markup }}'
    )
    with make_app(archive.folder).test_request_context(), i18n.use_language("fr"):
        sentence = render_template_string(template, title="<b>{link}")
    assert sentence == '&lt;i&gt;&lt;b&gt;{link} : <a href="/">&lt;b&gt;{link}</a>'
