"""Each visitor reads errors and notices in their own language, whoever started the work."""

import io

import pytest
from openpyxl import load_workbook

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr, use_language
from faszikel.webapp.staff import catalogue_findings

in_both_orders = pytest.mark.parametrize("languages", [("de", "en"), ("en", "de")], ids="-then-".join)

EMPTY_FILE = {"en": "leer.xml, line 1: The file is empty.", "de": "leer.xml, Zeile 1: Die Datei ist leer."}


def speak(user, language):
    user.client.environ_base["HTTP_ACCEPT_LANGUAGE"] = language


@in_both_orders
def test_a_refused_upload(staff_user_of, archive, text, languages):
    user = staff_user_of(archive.folder)
    for language in languages:
        speak(user, language)
        page = user.upload({"leer.xml": b""}, 422)
        assert text(page.get_element_by_id("upload-errors")).endswith(EMPTY_FILE[language])


def test_an_uploads_report_does_not_depend_on_the_uploaders_language(staff_user_of, archive, text):
    user = staff_user_of(archive.folder)
    files = {"leer.xml": b"", "a.csv": b"Signatur;Titel;Wetter\nA 1;;Regen\nA 2;Brief;Sonne\n"}

    def read_report(address, language):
        speak(user, language)
        work_list = load_workbook(io.BytesIO(user.client.get(f"{address}/report.xlsx").data))
        page = user.open(address)
        return {
            "page": text(page.find(".//main")),
            "notices": [text(notice) for notice in page.xpath("//details[@class='notice']//li")],
            "report": text(user.open(f"{address}/report.html")),
            "work list": [list(sheet.values) for sheet in work_list],
        }

    addresses = []
    for language in ("de", "en"):
        speak(user, language)
        addresses.append(user.upload(files).xpath("//form[@class='filters']/@action")[0])
    german, english = ([read_report(address, code) for address in addresses] for code in ("de", "en"))
    assert german[0] == german[1] and english[0] == english[1]
    assert EMPTY_FILE["de"] in german[0]["page"] and EMPTY_FILE["en"] in english[0]["page"]
    assert german[0]["notices"] and not set(german[0]["notices"]) & set(english[0]["notices"])


@in_both_orders
def test_the_findings_of_one_background_check(user, text, languages):
    expected = {"en": "The dates end before they begin.", "de": "Die Laufzeit endet, bevor sie beginnt."}
    for language in languages:
        speak(user, language)
        assert expected[language] in text(user.open("/staff/findings"))


@in_both_orders
def test_an_error_of_the_background_check(user, text, monkeypatch, languages):
    error = InputError("leer.xml", tr("The file is empty."), 1)

    def fail(*args, **options):
        raise error

    monkeypatch.setattr(catalogue_findings, "catalogue_report", fail)
    for language in languages:
        speak(user, language)
        assert EMPTY_FILE[language] in text(user.open("/staff/findings", 409))
        assert EMPTY_FILE[language] in text(user.open_unit("Vormundschaft"))


@in_both_orders
def test_the_checks_notices_reach_the_operator_in_the_operators_language(
    staff_user_of, archive, monkeypatch, languages
):
    operator_language, visitor_language = languages
    notices, check = [], catalogue_findings.catalogue_report

    def check_with_notice(catalogue, **options):
        catalogue.notify(tr("Holdings"))
        return check(catalogue, **options)

    monkeypatch.setattr(catalogue_findings, "catalogue_report", check_with_notice)
    with use_language(operator_language):
        user = staff_user_of(archive.folder)
    user.app.extensions["faszikel"].catalogue.notify = lambda notice: notices.append(str(notice))
    speak(user, visitor_language)
    user.open("/staff/findings")
    assert notices == [{"en": "Holdings", "de": "Bestände"}[operator_language]]


def test_the_counts_by_severity_are_whole_phrases_with_a_bold_number(staff_user_of, archive, faulty, text):
    user = staff_user_of(archive.folder)
    speak(user, "de")
    counts = user.upload({"Bauamt.csv": faulty.read_bytes()}).find_class("severity-counts")[0]
    assert text(counts) == "2 Fehler 0 Warnungen 0 Hinweise"
    assert counts.xpath(".//b/text()") == ["2", "0", "0"]
