"""Notices, refusals and the comments of a mapping speak the user's language. What is stored does not."""

import tomllib
from datetime import date

import pytest

HEADINGS = ["Signatur", "Titel", "Laufzeit"]


@pytest.fixture
def german_locale(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "de_DE")


@pytest.mark.parametrize(
    ("data", "notice"),
    [
        ("Signatur;Titel\n1;Brücke\n".encode("cp850"), "wurde als DOS-Codepage 850 gelesen"),
        (b"Findbuch\nSignatur;Titel\n1;Rat\nSumme\n", "über oder unter der Tabelle (Zeilen 1, 4)"),
        (b"Signatur;Titel\n1;Rat;Bau\n2;a\n3;b\n", "mehr Zellen als Spaltenüberschriften (Zeile 2)"),
        (b"Signatur;Datum\n1;03/04/1950\n", "Spalte „Datum“, Zeile 2: „03/04/1950“ ist nicht eindeutig"),
        (b"Signatur;Datum\n" + b"1;1.3.50\n" * 1205, "Zeilen 2, 3, 4, 5, 6 und 1.200 weitere"),
        (b"Signatur;Folio\nA 1;\nA 1;3\n", "1 Zeile wiederholt die Signatur"),
        (b"Signatur;Folio\nA 1;\nA 1;3\nA 1;4\n", "2 Zeilen wiederholen die Signatur"),
    ],
    ids=["encoding", "titles", "shifted", "ambiguous", "many rows", "one folio", "two folios"],
)
def test_notices_about_a_text_file_are_german(run, tmp_path, german_locale, data, notice):
    (tmp_path / "liste.csv").write_bytes(data)
    assert notice in run("convert", tmp_path / "liste.csv").stderr


def test_notices_about_a_workbook_name_the_sheet_and_excels_menus(run, save):
    rows = [HEADINGS, [date(2024, 12, 1), "Wahlen", 1950], ["A 2", "Rat", 1951]]
    notices = run("convert", save(rows, "xlsx", hidden_rows=[2]), "--lang", "de").stderr
    assert "Tabellenblatt „Liste“: Spalte „Signatur“, Zeile 2: „2024-12-01“ ist ein Datum" in notices
    assert "„Zellen formatieren > Zahlen > Text“" in notices
    assert "sind nur für das Archivpersonal sichtbar (Zeile 3)" in notices


@pytest.mark.parametrize(
    ("data", "refusal"),
    [
        (b"Signatur;Titel\n", "Zeile 1: Die Tabelle hat Spaltenüberschriften, aber"),
        (b"A 1;Satzung\nA 2;Wahlen\n", "In dieser Zeile steht „A 1“, „Satzung“."),
        (b'Signatur;Titel;Jahr\n1;"Wahlen', "Zeile 2: Eine Zelle beginnt mit einem Anführungszeichen"),
        (b"PK\x03\x04", "„Datei > Speichern unter“"),
        (b"Signatur;Titel" + b";x" * 1000, "höchstens 500.000 Zeilen, 1.000 Spalten"),
    ],
    ids=["no rows", "no headings", "open quote", "damaged", "too wide"],
)
def test_refusals_are_german(run, tmp_path, german_locale, data, refusal):
    (tmp_path / "liste.csv").write_bytes(data)
    assert refusal in run("convert", tmp_path / "liste.csv", status=2).stderr


def test_a_refusal_names_the_sheet_and_the_row_in_german(run, save, german_locale):
    path = save({"Akten": [[], HEADINGS]}, "xlsx")
    assert "Tabellenblatt „Akten“, Zeile 2: " in run("convert", path, status=2).stderr


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_the_words_that_the_reader_supplies_are_the_same_in_every_language(run, save, suffix):
    rows = [
        ["Findbuch"],
        ["Signatur", "", "von", "bis", "Folio"],
        ["A 1", "x", "", 1910],
        ["A 1", "", "", "", 3],
    ]
    path = save(rows, suffix)
    english, german = (run("convert", path, "--lang", language).stdout for language in ("en", "de"))
    assert english == german
    for stored in ("Bestand ohne Titel", "Spalte B", "bis 1910", "A 1, fol. 3"):
        assert f'"{stored}"' in english


def test_an_index_is_stored_the_same_in_every_language(run, save):
    sheets = {
        "Personenindex": [["Nr", "Wer", "Notiz"], ["P1", "Huber, Anna", "heikel"]],
        "Ortsindex": [["Nr", "Name", "Notiz"], ["O1", "Ulm", "heikel"]],
    }
    path = save(sheets, "xlsx", hidden_columns=[2])
    english, german = (run("convert", path, "--lang", language).stdout for language in ("en", "de"))
    assert english == german
    assert '"Notiz (intern)"' in english


def test_a_mapping_on_standard_output_is_english_unless_lang_is_given(run, save, german_locale):
    path = save([[*HEADINGS, "Stufe"], ["A 1", "Wahlen", 1950, "Bund"]], "csv")
    english, german = run("mapping", path).stdout, run("mapping", path, "--lang", "de").stdout
    assert english.startswith("# How Faszikel reads this table.")
    assert run("mapping", path, "-o", "-").stdout == english
    assert german.startswith("# So liest Faszikel diese Tabelle.")
    assert "# Diese Verzeichnungsstufen kennt Faszikel nicht." in german
    assert tomllib.loads(german) == tomllib.loads(english)


def test_a_mapping_in_a_file_follows_the_locale(run, save, tmp_path, german_locale):
    path, draft = save([HEADINGS, ["A 1", "Wahlen", 1950]], "csv"), tmp_path / "draft.toml"
    run("mapping", path, "-o", draft)
    assert draft.read_text("utf-8").startswith("# So liest Faszikel diese Tabelle.")
    assert run("convert", path, "--mapping", draft).stdout == run("convert", path).stdout
    assert "vielleicht Ihre Korrekturen" in run("mapping", path, "-o", draft, status=2).stderr
