"""Notices and errors follow the user's language. The words inside an export follow --lang, and default to German."""

import pytest


@pytest.fixture
def german_locale(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "de_DE")


def test_an_unknown_key_is_explained_in_german(archive, ead, tmp_path, german_locale):
    archive("load", ead())
    error = archive("export", "csv", "Z 1", "-o", tmp_path / "out", status=2).stderr
    assert "Für die Zielgruppe „public“ ist kein Findmittel „Z 1“ sichtbar." in error


def test_a_folder_that_cannot_be_written_is_explained_in_german(archive, ead, tmp_path, german_locale):
    archive("load", ead())
    (tmp_path / "out" / "beacon.txt").mkdir(parents=True)
    error = archive("export", "beacon", "-o", tmp_path / "out", status=2).stderr
    assert "Der Export konnte nicht geschrieben werden" in error


def test_a_faulty_template_is_explained_in_german(demo, run, tmp_path, german_locale):
    (tmp_path / "own.rq").write_text("SELECT * { ?s ?p ?o }", encoding="utf-8")
    (tmp_path / "own.txt.jinja").write_text("\n{{ rows[0].titel }}", encoding="utf-8")
    error = run("-C", demo, "export", tmp_path / "own.rq", "-o", tmp_path / "out", status=2).stderr
    assert "own.txt.jinja, Zeile 2: Die Vorlage ließ sich nicht füllen: Es gibt keinen Wert „titel“." in error


@pytest.mark.parametrize(
    ("known", "english", "german"),
    [
        ({}, "address and opening times are left", "Anschrift und Öffnungszeiten des Archivs bleiben"),
        ({"Öffnungszeiten": "Di"}, "address is left", "Die Anschrift des Archivs bleibt"),
        (
            {"Standort und Adresse": "Markt 1"},
            "archive's opening times are",
            "Die Öffnungszeiten des Archivs",
        ),
    ],
)
def test_eag_says_which_required_elements_are_empty(archive, table, tmp_path, known, english, german):
    if known:
        archive("load", table({"ISIL": "DE-0000", "Autorisierte Namensform": "Archiv Musterau"} | known))
    assert english in archive("export", "eag", "-o", tmp_path / "out").stderr
    assert german in archive("export", "eag", "-o", tmp_path / "out", "--lang", "de").stderr


def test_a_delivery_reports_in_german(archive, ead, tmp_path, german_locale):
    archive("load", ead("<c><did><unitid>A 1/1</unitid></did></c>"))
    notices = archive("export", "ead-ddb", "-o", tmp_path / "out").stderr
    assert "Verzeichnungseinheiten ohne Titel: 1." in notices
    assert "Als Sparte des Archivs ist „Sonstige“ angegeben." in notices
    archive("load", ead())
    notices = archive("export", "ead-ddb", "-o", tmp_path / "out").stderr
    assert "Seit der letzten Lieferung ist 1 ID entfallen:" in notices
    archive.set("state", "Tirol")
    assert (
        "state „Tirol“ ist unbekannt" in archive("export", "ead-ddb", "-o", tmp_path / "out", status=2).stderr
    )
