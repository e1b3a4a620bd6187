"""Which field each heading names, and which values the cells below it give."""

import csv

import pytest

from faszikel.loaders.model import ReadOptions
from faszikel.loaders.tables.headings import read_heading
from faszikel.ontology.registry import fields
from faszikel.shapes.profiles.loading import load_profile

UUID = "550e8400-e29b-41d4-a716-446655440000"


def one_row(read, profile="isadg", **cells):
    text = "\n".join(";".join(f'"{cell}"' for cell in row) for row in (cells, cells.values()))
    return read(text, profile).units[-1]


@pytest.mark.parametrize(
    ("meaning", "headings"),
    {
        "reference": "SIGNATUR | Archiv-Signatur | Reference code(s) | RefNo | 3.1.1 Signatur *",
        "title": "Aktentitel / Betreff | Titel der Akte | Inhalt/Betreff | Title",
        "contains": "Enthält | Enthaelt | ENTHALT | Enthält-Vermerk",
        "scale": "Maßstab | Massstab",
        "scopeAndContent": "scopeAndContent | Scope & Content | Inhalt der Akte",
        "date": "Date(s) | Zeitraum (von-bis) | Datum (TT.MM.JJJJ) | Dat. - Findbuch",
        "date.from": "Laufzeit von | Anfangsjahr | Start date | dat. von",
        "date.to": "Laufzeit (bis) | Enddatum | Abschlussdatum | end_year",
        "playingTime": "Laufzeit (min) | Spieldauer",
        "creator": "Fotograf*in | Urheber/in",
        "blockEnd": "Sperrfrist bis einschl. | gesperrt bis Jahr | Sperfrist bis",
        "retentionPeriod": "Aufbewahrungsfrist",
        "internalNote": "Bemerkungen (intern)",
        "": "v_num | Titel (intern, nicht zeigen) | Datum (vertraulich) | 1950",
    }.items(),
)
def test_headings(meaning, headings):
    for heading in headings.split(" | "):
        column = read_heading(heading, ReadOptions())
        assert ".".join(filter(None, (column.name, column.part))) == meaning, heading


@pytest.mark.parametrize("guideline", ["bayern", "gsta-nachlass", "gsta-karten", "zuerich", "voea"])
def test_each_of_a_guidelines_own_names_is_read_as_its_field(guideline):
    options = load_profile(guideline).options()
    wrong = {
        heading: (name, read_heading(heading, options).name)
        for name, field in fields().items()
        if field.describes == "RecordResource"
        for heading in field.headings.get(guideline, ())
        if read_heading(heading, options).field is not field
    }
    assert not wrong


def test_the_command_shows_how_it_read_each_column(run, table):
    result = run("convert", table({"Signatur": "1", "Wetter": "sonnig"}), "--format", "ntriples")
    assert "Signatur  ->  Reference code\n  Wetter    ->  (unknown: kept as a labelled note)" in result.stderr
    assert '#label> "Wetter"' in result.stdout
    assert '#text> "sonnig"' in result.stdout


@pytest.mark.parametrize(
    ("cells", "text"),
    [
        ({"von": "1900", "bis": "1910"}, "1900-1910"),
        ({"Laufzeit": "1.2.1900", "bis": "3.4.1910"}, "1.2.1900 - 3.4.1910"),
        ({"von": "", "bis": "1910"}, "bis 1910"),
        ({"von": "1900", "bis": "0"}, "1900"),
        ({"Monat von": "2", "Jahr von": "1900", "Monat bis": "", "Jahr bis": "1910"}, "02.1900 - 1910"),
        ({"Datum": "12.03.2021", "Laufzeit": "1900-1910"}, "1900-1910"),
        ({"Jahr": "1356", "Monat": "März", "Tag": "3"}, "3. März 1356"),
        ({"Tag": "3", "Monat": "5", "Jahr": "1356"}, "03.05.1356"),
    ],
)
def test_dates_in_several_columns(read, cells, text):
    assert one_row(read, Signatur="1", **cells).values["date"] == [text]


def test_from_and_to_beside_dates_in_words_give_the_machine_readable_form(read):
    unit = one_row(read, Signatur="1", Laufzeit="um 1905", **{"Jahr von": "1900", "Jahr bis": "1910"})
    assert (unit.values["date"], unit.normal_date) == (["um 1905"], "1900-01-01/1910-12-31")


def test_a_von_column_without_a_bis_column_is_not_a_date(read):
    unit = one_row(read, Signatur="1", Titel="Brief", von="Meier", an="Huber")
    assert unit.notes == [("von", "Meier"), ("an", "Huber")]


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("Meier, A.; Huber, B.", ["Meier, A.", "Huber, B."]),
        ("Meier, A.\nHuber, B.", ["Meier, A.", "Huber, B."]),
        ("Meier; A.|Huber", ["Meier; A.", "Huber"]),
        ("Meier, Huber, Schmid", ["Meier, Huber, Schmid"]),
        ("Meier (Bäcker; Wirt)", ["Meier (Bäcker; Wirt)"]),
        ("unbekannt", []),
    ],
)
def test_several_values_in_a_cell(read, cell, names):
    assert [name.text for name in one_row(read, Signatur="1", Personen=cell).names] == names


@pytest.mark.parametrize(
    "cells",
    [
        {"Personen": "Mann, Thomas (GND 118577166)"},
        {"Personen": "Mann, Thomas", "GND": "118577166"},
        {"Namen": "N%\nMann, Thomas #GND:118577166$"},
        {"Name": "Mann", "Vorname": "Thomas", "GND-ID Name": "118577166"},
    ],
)
def test_a_name_with_its_gnd_id(read, cells):
    (name,) = one_row(read, Signatur="1", Titel="Brief", **cells).names
    assert (name.text, name.gnd) == ("Mann, Thomas", "118577166")


@pytest.mark.parametrize(
    ("heading", "value", "field", "text"),
    [
        ("Schutzfrist", "30", "protectionDuration", "30"),
        ("Schutzfrist", "2050", "protectionEnd", "2050"),
        ("Sperrvermerk", "31.12.2050", "blockEnd", "31.12.2050"),
        ("Status", "gesperrt", "accessConditions", "gesperrt"),
        ("Umfang (lfm)", "2,5", "extent", "2,5 lfm"),
        ("Blattzahl", "12", "extent", "12 Blatt"),
        ("Akte", "12a", "runningNumber", "12a"),
        ("Format", "tiff", "fileFormat", "tiff"),
    ],
)
def test_values_help_to_choose_a_columns_field(read, heading, value, field, text):
    assert one_row(read, Signatur="1", Betreff="Wahlen", **{heading: value}).values[field] == [text]


@pytest.mark.parametrize("text", ["1200,5", "1200.5", "1 200,5", "1’200.5", "ca. 1200,5 m"])
def test_an_amount_is_read_however_it_is_grouped(run, table, text):
    graph = run("convert", table({"Signatur": "1", "Laufmeter": text}), "--format", "ntriples").stdout
    assert '#linearMetresNumber> "1200.5"' in graph


def test_a_list_without_codes_and_titles_uses_other_columns_for_them(read):
    unit = one_row(read, **{"Lfd. Nr.": "4", "Inhalt der Akte": "Wahlen"})
    assert unit.values == {"reference": ["4"], "title": ["Wahlen"]}


def test_bavarias_order_reference_is_composed_and_its_uuid_gives_the_iri(read, run, table):
    cells = {"Archiv": "StAM", "Bestandssignatur": "LRA X", "Bestellnummer": "12.0", "Unternummer": "1"}
    unit = one_row(read, "bayern", UUID=UUID, **cells)
    assert (unit.first("reference"), unit.first("uuid")) == ("StAM, LRA X 12/1", UUID)
    outputs = [
        run("convert", table({"Signatur": code, "UUID": UUID}), "--format", "ntriples").stdout
        for code in ("A 1", "B 2")
    ]
    first, second = ([line for line in text.splitlines() if UUID in line] for text in outputs)
    assert first == second != []


def test_atoms_events_go_together_by_position(read):
    unit = one_row(
        read,
        legacyId="1",
        title="Letters",
        eventTypes="Creation|Publication",
        eventDates="1900-1910|1950",
        eventActors="Smith, Ann|Big Press",
    )
    assert (unit.values["date"], unit.values["provenance"]) == (["1900-1910"], ["Smith, Ann"])
    assert unit.notes == [("Publication", "Big Press, 1950")]


def test_atoms_translations_describe_the_same_unit(read):
    rows = (
        "legacyId,parentId,title,level,culture\n1,,Parish,Fonds,en\n1,,Pfarrei,Bestand,de\n2,1,Tithes,File,en"
    )
    fonds, file = read(rows).units
    assert (fonds.values["title"], fonds.values["alternativeTitle"], file.parent) == (
        ["Parish"],
        ["Pfarrei"],
        fonds,
    )


def test_surname_and_forename_of_an_authority_table_make_one_name(read):
    source = read("Name;Vorname;Lebensdaten\nHuber;Anna;1900-1980\nHuber;Karl;1900-1980\n")
    assert not source.notices
    assert '"Huber, Anna"' in source.records[0].own


@pytest.mark.parametrize("profile", ["bayern", "gsta-nachlass", "gsta-karten", "zuerich", "voea"])
def test_the_cases_have_one_unknown_column(read, cases, profile):
    columns = read(cases / f"{profile}.csv", profile).columns
    assert [heading for heading, name in columns if not name] == ["Erwartet"]


@pytest.mark.parametrize(
    ("name", "rows", "records"),
    [
        ("at-kug-malaniuk/M3GIM-Objekte.xlsx", 906, 0),
        ("at-kug-malaniuk/M3GIM-Organisationsindex.xlsx", 0, 75),
        ("at-kug-malaniuk/M3GIM-Ortsindex.xlsx", 0, 31),
        ("at-kug-malaniuk/M3GIM-Personenindex.xlsx", 0, 328),
        ("at-seitenstetten/Autographenexport.csv", 202, 0),
        ("atom-templates/example_accessions.csv", 2, 0),
        ("atom-templates/example_information_objects_isad.csv", 2, 0),
        ("ch-zug-cmi/SAZG_CMI_exports.csv", 64, 0),
    ],
)
def test_real_tables_load_without_a_mapping(read, corpus, name, rows, records):
    source = read(corpus / "tables" / name)
    assert (sum(not unit.implied for unit in source.units), len(source.records)) == (rows, records)


@pytest.mark.parametrize(
    "name",
    ["ch-uster/gujer.csv", "at-seitenstetten/Autographenexport.csv", "ch-zug-cmi/SAZG_CMI_exports.csv"],
)
def test_no_cell_of_a_real_table_is_lost(read, corpus, name):
    path = corpus / "tables" / name
    with path.open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.reader(stream, delimiter=";"))
    units = {unit.line: unit for unit in read(path).units if not unit.implied}
    for line, row in enumerate(rows[1:], 2):
        unit = units.get(line)
        kept = f"{[*unit.values.values()]} {unit.notes}" if unit else ""
        assert not {word for cell in row for word in cell.split() if word.isalnum() and word not in kept}
