"""Periods to the day, from an archivist's table to the view."""

import csv
from datetime import date, timedelta
from pathlib import Path

import pytest

from faszikel.catalogue.loading.convert import read_file_graphs
from faszikel.shapes.access.closure_dates import unit_closure_dates
from faszikel.shapes.profiles.loading import load_profile

OPEN, NEVER = date.min.isoformat(), date.max.isoformat()
CATEGORY, PORTAL = "Schutzfristkategorie", "Auf dem Portal sichtbar"
REASON, BLOCK, SPHERE = (
    "Sperrvermerk Repertorienzimmer Begründung",
    "Sperrfrist Repertorienzimmer bis",
    "Sperrfriständerung bei Onlinestellung",
)
GENERAL = {"Schutzfrist Begründung": "Allgemeine Schutzfrist, 30 Jahre nach Laufzeitende"}
DIED = {REASON: "Personenbezug, 10 Jahre nach Tod", "Sterbedatum": "15.03.1995"}
UNKNOWN = {REASON: "Personenbezug, 60 Jahre nach Laufzeitende"}
LIMIT = "Benutzungsbeschränkung"

# What each case of periods.tsv states in words, as a table's cells.
STATED = {
    "Personendaten (30)": {CATEGORY: "Personendaten (30)"},
    "Einschränkungsfrist: Sachakten": {CATEGORY: "Einschränkungsfrist: Sachakten"},
    "Besondere Personendaten (80)": {CATEGORY: "Besondere Personendaten (80)"},
    "Besondere Personendaten (80), duration set to 3": {
        CATEGORY: "Besondere Personendaten (80)",
        "Schutzfristdauer": "3",
    },
    "general period": GENERAL,
    "personal, died 15.03.1995, social sphere": {**DIED, SPHERE: "Sozialsphäre (+ 0 Jahre)"},
    "personal, died 15.03.1995, private sphere": {**DIED, SPHERE: "Privatsphäre (+ 20 Jahre)"},
    "personal, born 02.06.1921, death unknown, intimate sphere": {
        REASON: "Personenbezug, 100 Jahre nach Geburt",
        "Geburtsdatum": "02.06.1921",
        SPHERE: "Intimsphäre (+ 60 Jahre)",
    },
    "personal, no life dates, private sphere": {**UNKNOWN, SPHERE: "Privatsphäre (+ 20 Jahre)"},
    "§ 11 Abs. 1 Bundesarchivgesetz": {LIMIT: "§ 11 Abs. 1 Bundesarchivgesetz"},
}
ENDS = {
    "protection": "records",
    "online block": "description online",
    "reading-room block": "description on site",
}
with (Path(__file__).parents[2] / "cases" / "periods.tsv").open(encoding="utf-8") as stream:
    CASES = list(csv.DictReader(stream, delimiter="\t"))


@pytest.fixture
def last_closed_days(table):
    def of(profile, dates, cells):
        path = table({"Signatur": "X 1", "Titel": "Akte", "Laufzeit": dates, **cells})
        (part,), _ = read_file_graphs([path], load_profile(profile), None, print)
        *_, (_, days) = unit_closure_dates(part)
        return {aspect: day.isoformat() for aspect, day in days.items()}

    return of


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['stated']}, {case['what ends']}")
def test_the_periods_of_each_case(last_closed_days, case):
    assert (
        last_closed_days(case["profile"], case["dates"], STATED[case["stated"]])[ENDS[case["what ends"]]]
        == case["last closed day"]
    )


def test_records_are_closed_with_their_description_unless_a_stub_is_left(last_closed_days):
    assert (
        last_closed_days("voea", "1980", {"Zugangsbestimmungen": "50 Jahre Sperrfrist"})["records"]
        == "2030-12-31"
    )
    assert last_closed_days("bayern", "1980", {BLOCK: "31.12.2030"})["records"] == OPEN


@pytest.mark.parametrize(
    ("profile", "cells", "on_site", "online"),
    [
        ("bayern", GENERAL, OPEN, OPEN),
        (
            "bayern",
            {"Schutzfrist bis": "31.12.9999", "Schutzfrist Begründung": "Schutzfrist muss geprüft werden"},
            OPEN,
            OPEN,
        ),
        ("bayern", {BLOCK: "31.12.0000", REASON: "Sperrfristfrei"}, OPEN, OPEN),
        ("bayern", {BLOCK: "31.12.9999"}, NEVER, NEVER),
        ("bayern", {BLOCK: "31.12.2030", SPHERE: "Intimsphäre (+ 60 Jahre)"}, "2030-12-31", "2090-12-31"),
        ("bayern", {BLOCK: "31.12.2030", **UNKNOWN}, "2060-12-31", "2060-12-31"),
        ("bayern", {BLOCK: "31.12.2070", **UNKNOWN}, "2070-12-31", "2070-12-31"),
        ("bayern", {BLOCK: "31.12.0000", **UNKNOWN}, "2060-12-31", "2060-12-31"),
        (
            "bayern",
            {BLOCK: "31.12.2030", SPHERE: "Öffentlichkeitssphäre (Veröffentlichungsfreigabe)"},
            OPEN,
            OPEN,
        ),
        ("bayern", {REASON: "Sperrfristfrei", SPHERE: "Privatsphäre (+ 20 Jahre)"}, OPEN, "2080-12-31"),
        ("bayern", {SPHERE: "Keine Veröffentlichung (unbegrenztes Veröffentlichungsverbot)"}, OPEN, NEVER),
        ("bayern", {SPHERE: "Privatsfäre"}, NEVER, NEVER),
        ("bayern", {REASON: "Personenbezug, 10 Jahre nach Tod"}, NEVER, NEVER),
        (
            "bayern",
            {REASON: "Personenbezug, 10 Jahre nach Tod", BLOCK: "01.02.2031"},
            "2031-02-01",
            "2031-02-01",
        ),
        ("bayern", {**DIED, "Sterbedatum": "im Krieg"}, NEVER, NEVER),
        ("bayern", {BLOCK: "bald"}, NEVER, NEVER),
        (
            "gsta-nachlass",
            {LIMIT: "§ 11 Abs. 1 Bundesarchivgesetz; § 11 Abs. 3 Bundesarchivgesetz"},
            "2060-12-31",
            "2060-12-31",
        ),
        ("gsta-nachlass", {LIMIT: "§ 11 Abs. 2 Satz 1 Bundesarchivgesetz"}, NEVER, NEVER),
        (
            "gsta-nachlass",
            {"Signatur": "X 1 (Gesperrt)", "Schutzfristen": "gesperrt bis: 21.05.2029"},
            "2029-05-21",
            "2029-05-21",
        ),
        ("gsta-nachlass", {"Signatur": "X 1 (Gesperrt)"}, NEVER, NEVER),
        (
            "gsta-nachlass",
            {"Signatur": "X 1 (Gesperrt)", LIMIT: "Sperrung aus konservatorischen Gründen"},
            OPEN,
            OPEN,
        ),
        ("gsta-nachlass", {"Signatur": "X 1 (Nicht bestellbar)"}, OPEN, OPEN),
        ("gsta-karten", {LIMIT: "§ 13 Abs. 1 Bundesarchivgesetz"}, NEVER, NEVER),
        ("gsta-karten", {LIMIT: "Ggf. Urheberrechte/Nutzungsrechte prüfen"}, OPEN, OPEN),
        ("zuerich", {CATEGORY: "Ohne Einschränkungsfrist", "Schutzfristdauer": "0"}, OPEN, OPEN),
        ("zuerich", {CATEGORY: "Personendaten (30)", "Schutzfristdauer": "0"}, OPEN, OPEN),
        ("zuerich", {CATEGORY: "Personendaten (30)", PORTAL: "Wenn abgeschlossen"}, OPEN, OPEN),
        (
            "zuerich",
            {CATEGORY: "Besondere Personendaten (999)", PORTAL: "Wenn abgeschlossen"},
            "2999-12-31",
            "2999-12-31",
        ),
        ("zuerich", {CATEGORY: "Personendaten (30)", PORTAL: "Nie"}, "2030-12-31", NEVER),
        ("zuerich", {CATEGORY: "Personendaten (35)", PORTAL: "Wenn abgeschlossen"}, NEVER, NEVER),
        ("zuerich", {CATEGORY: "Personendaten (30)", "Laufzeit": "ab 1990"}, NEVER, NEVER),
        ("zuerich", {CATEGORY: ""}, NEVER, NEVER),
        ("voea", {"Zugangsbestimmungen": "Schutzfrist bis: 31.12.2035"}, "2035-12-31", "2035-12-31"),
        ("voea", {"Zugangsbestimmungen": "Gleitende 50-Jahr-Sperrfrist"}, "2050-12-31", "2050-12-31"),
        ("voea", {"Zugangsbestimmungen": "frei zugänglich"}, OPEN, OPEN),
        ("isadg", {"Schutzfrist": "30 Jahre", "Laufzeit": "2000–1990"}, NEVER, NEVER),
        ("isadg", {"publicationStatus": "Draft"}, NEVER, NEVER),
        ("isadg", {"publicationStatus": "Published"}, OPEN, OPEN),
        ("isadg", {"Gesperrt": "nein"}, OPEN, OPEN),
        ("isadg", {"Gesperrt": "x"}, NEVER, NEVER),
        ("isadg", {"Sperrjahr laut Vertrag": "2044"}, "2044-12-31", "2044-12-31"),
        ("isadg", {"Bemerkungen": "Geschenk; gesperrt bis 2044"}, "2044-12-31", "2044-12-31"),
        ("isadg", {SPHERE: "Intimsphäre (+ 60 Jahre)"}, NEVER, NEVER),
    ],
)
def test_who_sees_the_description(last_closed_days, profile, cells, on_site, online):
    days = last_closed_days(profile, "1990–2000 (2015)", cells)
    assert (days["description on site"], days["description online"]) == (on_site, online)


def test_copies_have_their_own_sphere(last_closed_days):
    days = last_closed_days(
        "bayern",
        "1990–2000",
        {**GENERAL, "Schutzfriständerung bei Onlinestellung": "Privatsphäre (+ 20 Jahre)"},
    )
    assert (days["description online"], days["records"], days["copies online"]) == (
        OPEN,
        "2030-12-31",
        "2050-12-31",
    )


def test_a_period_includes_its_last_day(archive, table):
    archive("load", table({"Signatur": "X 1", "Titel": "Akte", "Schutzfrist bis": "19.01.2040"}))
    last = date(2040, 1, 19)
    shown = ["Akte" in archive.titles("--as-of", last + timedelta(days=n)) for n in (0, 1, -1, 2)]
    assert shown == [False, True, False, True]


def test_years_said_of_a_fonds_count_for_each_file(archive, ead):
    files = "".join(
        f'<c level="file"><did><unittitle>{title}</unittitle>{dates}</did></c>'
        for title, dates in [
            ("alt", "<unitdate>1950</unitdate>"),
            ("jung", "<unitdate>2010</unitdate>"),
            ("ohne", ""),
        ]
    )
    archive(
        "load", ead(files, about="<accessrestrict><p>Gleitende Archivsperre 30 Jahre</p></accessrestrict>")
    )
    assert set(archive.titles("--as-of", "2030-01-01")) == {"Bauamt", "alt"}


def test_explain_and_opening_name_the_days_and_reasons(archive, table):
    row = {
        "Signatur": "X 1",
        "Betreff": "Akte",
        "Laufzeit": "1970",
        "Interne Bemerkungen": "x",
        SPHERE: "Privatsphäre",
        **UNKNOWN,
    }
    archive("load", table(row), "--profile", "bayern")
    said = archive("explain", "X 1", "--lang", "en", "--as-of", "2040-01-01").stdout
    assert "open (was closed until 2030-12-31)" in said
    assert "closed up to and including 2050-12-31; a stub until then" in said
    assert '"Privatsphäre": online block until 2050-12-31 (1.3.6.2, Anlage 3)' in said
    assert "Fields that public never sees: Internal note" in said
    assert "gesperrt bis einschließlich 31.12.2050" in archive("explain", "X 1", "--lang", "de").stdout
    assert "There is no unit 'X 2'" in archive("explain", "X 2", status=2).stderr
    opening = archive("opening", "--as-of", "2030-06-01", "--format", "csv", "--lang", "en").stdout
    assert [row[:4] for row in csv.reader(opening.splitlines()[1:])] == [
        ["2031-01-01", "description on site", "X 1", "Akte"]
    ]


def test_explain_and_opening_speak_german(archive, ead):
    about = "<accessrestrict><p>Schutzfrist 30 Jahre</p></accessrestrict>"
    file = '<c level="file"><did><unitid>1</unitid><unittitle>Schule</unittitle><unitdate>2010</unitdate></did></c>'
    archive("load", ead(file, about=about))
    english = archive("explain", "A 1 1", "--as-of", "2030-01-01").stdout
    assert '"30 Jahre / years": protection period until 2040-12-31' in english
    german = archive("explain", "A 1 1", "--as-of", "2030-01-01", "--lang", "de").stdout
    assert "Stichtag 01.01.2030, Profil isadg" in german
    assert "„30 Jahre“: Schutzfrist bis 31.12.2040" in german
    assert "keine Verzeichnungseinheit „B 2“" in archive("explain", "B 2", "--lang", "de", status=2).stderr
    opening = archive("opening", "--as-of", "2040-06-01", "--lang", "de")
    assert opening.stdout.split()[:5] == ["offen", "ab", "was", "Signatur", "Titel"]
    assert "2041-01-01  Verzeichnung im Lesesaal, Verzeichnung online, Unterlagen  A 1 1" in opening.stdout
    assert opening.stderr == "1 Fristablauf nach dem 01.06.2040, bis zum 01.06.2041.\n"
    assert (
        "2041-01-01" in archive("opening", "--as-of", "2040-06-01", "--lang", "de", "--format", "csv").stdout
    )
