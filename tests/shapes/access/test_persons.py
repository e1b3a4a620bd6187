"""Under bayern, every person counts for a period, and a group's minimum sphere applies. The data are model-labelled."""

import json

import pytest

from faszikel.catalogue.loading.convert import read_file_graphs
from faszikel.core.errors import FaszikelError
from faszikel.shapes.access.closure_dates import unit_closure_dates
from faszikel.shapes.profiles.loading import load_profile

REASON, END = "Sperrvermerk Repertorienzimmer Begründung", "Sperrfrist Repertorienzimmer bis"
SPHERE, COPY_SPHERE = "Sperrfriständerung bei Onlinestellung", "Schutzfriständerung bei Onlinestellung"
BY_DEATH, BY_BIRTH = "Personenbezug, 10 Jahre nach Tod", "Personenbezug, 100 Jahre nach Geburt"
ACCUSED = {"Name": "Muster, Max", "Geburtsdatum": "01.03.1920", "Sterbedatum": "01.03.1970"}
BLOCKED = {**ACCUSED, REASON: BY_DEATH, END: "01.03.1980"}
VICTIM = {"Opfer": "Beispiel, Eva", "Geburtsdatum des Opfers": "05.05.1950"}
OPEN, NEVER = "0001-01-01", "9999-12-31"
ON_SITE, ONLINE, COPIES = "description on site", "description online", "copies online"


@pytest.fixture
def last_days(table):
    def of(*rows, profile="bayern"):
        path = table(*({"Signatur": f"X {n}", "Laufzeit": "1960", **row} for n, row in enumerate(rows)))
        (source,), _ = read_file_graphs([path], load_profile(str(profile)), None, print)
        *_, (_, days) = unit_closure_dates(source)
        return {aspect: day.isoformat() for aspect, day in days.items()}

    return of


@pytest.mark.parametrize(
    ("cells", "last_day"),
    [
        ({}, "1980-03-01"),
        (VICTIM, "2050-05-05"),
        (VICTIM | {END: ""}, "2050-05-05"),
        (VICTIM | {REASON: ""}, "2050-05-05"),
        (VICTIM | {"Sterbedatum": ""}, "2050-05-05"),
        (VICTIM | {END: "31.12.2060"}, "2060-12-31"),
        (VICTIM | {"Opfer": "Beispiel, Eva († 01.01.1975)"}, "1985-01-01"),
        ({"Opfer": "Beispiel, Eva"}, "2020-12-31"),
        ({"Opfer": "Beispiel, Eva", "Geburtsdatum des Opfers": "unbekannt"}, "2020-12-31"),
        ({"Opfer": "Beispiel, Eva; Probe, Udo", "Geburtsdatum des Opfers": "1901"}, "2020-12-31"),
        ({"Geburtsdatum des Opfers": "05.05.1901, 06.06.1951"}, "2051-06-06"),
        ({"Geburtsdatum des Opfers": "31.13.1950"}, NEVER),
        ({"Geburtsdatum des Opfers": "5.5.50"}, NEVER),
        ({"Sterbedatum": "1.3.70"}, NEVER),
        ({"Geburtsdatum": "01.03.1920; 05.05.1950"}, "2050-05-05"),
        ({"Geburtsdatum": "05.05.1950\n01.03.1920", END: ""}, "2050-05-05"),
        ({"Geburtsdatum": "01.03.1920 / 05.05.1950", "Sterbedatum": "01.03.1970; -"}, "2050-05-05"),
        ({"Geburtsdatum": "01.03.1920 und 05.05.1950", "Sterbedatum": "1990; 1970"}, "2000-12-31"),
        ({"Geburtsdatum": "05.05.1975"}, "2075-05-05"),
        ({"Name": "Muster, Max; Beispiel, Eva", "Geburtsdatum": "05.05.1950"}, "2050-05-05"),
        ({"Name": "Muster, Max; Beispiel, Eva (*1950)"}, "2050-12-31"),
        ({"Name": "Muster, Max (geb. 01.03.1920)"}, "1980-03-01"),
        ({"Kläger": "Beispiel, Eva, geb. Probe, geb. am 5. Mai 1950"}, "2050-05-05"),
        ({"Beklagter": "Beispiel, Eva, 05.05.1950"}, "2050-05-05"),
        ({"Beklagter": "Bau 2000 GmbH"}, "1980-03-01"),
        ({"Nebenkläger": "Beispiel, Eva (1950-2020)"}, "2030-12-31"),
        ({"Nebenkläger": "Beispiel, Eva (1950-)"}, "2050-12-31"),
        ({"Nebenkläger": "Beispiel, Eva, geb. 5.5.50"}, NEVER),
        ({"Personenregister": "Muster, Max (geb. 1920)"}, "1980-03-01"),
        ({"Personenregister": "Muster, Moritz (geb. 1920)"}, "2020-12-31"),
        ({"Betreff": "Verfahren gegen Max Muster, geb. 01.03.1920"}, "1980-03-01"),
        ({"Betreff": "Max (geb. 01.03.1920) und Moritz Muster (geb. 01.03.1920)"}, "2020-03-01"),
        ({"Betreff": "Unterhalt für Eva (geb. 05.05.1950), Tochter des Udo (gest. 1965)"}, "2050-05-05"),
        ({"Betreff": "Eva Beispiel, geboren in Musterau am 05.05.1950"}, "2050-05-05"),
        ({"Betreff": "Eva Beispiel, geb. 05.05.1950 in Musterau, gest. 01.01.1975"}, "1985-01-01"),
        ({"Betreff": "Beispiel, Eva, 05.05.1950"}, "2050-05-05"),
        ({"Betreff": "Einbruch in Geb. 3"}, "1980-03-01"),
        ({"Betreff": "Urteil vom 05.05.1960, § 223, Az. 12/1960"}, "1980-03-01"),
        ({"Betreff": "Festrede von Eva Beispiel (geb. 1950)", REASON: "Sperrfristfrei", END: ""}, OPEN),
    ],
    ids=str,
)
def test_the_longest_period_of_any_person_applies(last_days, cells, last_day):
    assert last_days(BLOCKED | cells)[ON_SITE] == last_day


def test_a_stated_end_stands_in_for_the_death_of_the_person_in_the_title(last_days):
    cells = {"Betreff": "Muster, Anna, geb. 02.06.1935", REASON: BY_DEATH, END: "15.03.2005"}
    assert last_days(cells)[ON_SITE] == "2005-03-15"
    assert last_days(cells | {REASON: BY_BIRTH})[ON_SITE] == "2035-06-02"


def test_the_victim_counts_for_the_protection_period_and_for_the_spheres(last_days):
    protected = {"Schutzfrist Begründung": "Personenbezogene Schutzfrist, 10 Jahre nach Tod"}
    days = last_days(BLOCKED | VICTIM | protected | {SPHERE: "Privatsphäre", COPY_SPHERE: "Intimsphäre"})
    assert (days["records"], days[ONLINE], days[COPIES]) == ("2050-05-05", "2070-05-05", "2110-05-05")
    assert last_days(ACCUSED | VICTIM | {SPHERE: "Privatsphäre"})[ONLINE] == "2070-05-05"
    general = {"Schutzfrist Begründung": "Allgemeine Schutzfrist, 30 Jahre nach Laufzeitende"}
    assert last_days(ACCUSED | VICTIM | general | {COPY_SPHERE: "Privatsphäre"})[COPIES] == "2070-05-05"


def test_check_suggests_the_victims_end_and_no_other_reason(run, table):
    row = {"Signatur": "X 1", "Laufzeit": "1960", **BLOCKED, **VICTIM}
    for reason in (BY_DEATH, BY_BIRTH):
        said = run(
            "check", table(row | {REASON: reason}), "--profile", "bayern", "--format", "json", status=None
        )
        assert "bayern/block-end-early" in said.stdout
        assert "05.05.2050" in json.dumps(json.loads(said.stdout))
        assert "block-reason-order" not in said.stdout
    said = run(
        "check", table(row | {END: "05.05.2050"}), "--profile", "bayern", "--format", "json", status=None
    )
    assert "bayern/block-" not in said.stdout


PATIENT = {"Betreff": "Akte", "Geburtsdatum": "01.03.1915", REASON: BY_BIRTH, "Aktengruppe": "Patientenakten"}
FREE = {"Betreff": "Akte", REASON: "Sperrfristfrei", "Schutzfrist Begründung": "Schutzfristfrei"}


@pytest.mark.parametrize(
    ("cells", "on_site", "online"),
    [
        (PATIENT, "2015-03-01", "2075-03-01"),
        (PATIENT | {SPHERE: "Privatsphäre"}, "2015-03-01", "2075-03-01"),
        (PATIENT | {SPHERE: "Öffentlichkeitssphäre"}, "2015-03-01", "2075-03-01"),
        (PATIENT | {SPHERE: "Keine Veröffentlichung"}, "2015-03-01", NEVER),
        (PATIENT | {"Aktengruppe": "steuerakten"}, "2015-03-01", "2035-03-01"),
        (PATIENT | {"Aktengruppe": "Personalakten; Strafakten"}, "2015-03-01", "2035-03-01"),
        (PATIENT | {"Aktengruppe": "Steuerakten", SPHERE: "Intimsphäre"}, "2015-03-01", "2075-03-01"),
        (PATIENT | {"Aktengruppe": "Registerakten"}, "2015-03-01", "2015-03-01"),
        (
            PATIENT | {REASON: "Allgemeine Schutzfrist, 30 Jahre nach Laufzeitende"},
            "1990-12-31",
            "2075-03-01",
        ),
        (FREE | {"Bestandsgruppe": "Staatsanwaltschaften"}, OPEN, "2040-12-31"),
        (FREE | {"Aktengruppe": "Personalakten"}, OPEN, OPEN),
        ({"Betreff": "Akte", "Aktengruppe": "Personalakten"}, OPEN, "2020-12-31"),
        ({"Betreff": "Akte", "Aktengruppe": "Steuerakten", "Laufzeit": ""}, OPEN, NEVER),
    ],
    ids=str,
)
def test_the_minimum_sphere_applies(last_days, cells, on_site, online):
    days = last_days(cells)
    assert (days[ON_SITE], days[ONLINE]) == (on_site, online)


def test_the_minimum_sphere_applies_to_copies(last_days):
    protected = {"Schutzfrist bis": "31.12.2030", COPY_SPHERE: "Öffentlichkeitssphäre"}
    assert last_days(PATIENT | protected)[COPIES] == "2090-12-31"


def test_a_group_above_holds_for_the_files_and_not_for_itself(last_days):
    above = {"Stufe": "Bestand", "Betreff": "Klinik", "Aktengruppe": "Patientenakten"}
    file = {"Stufe": "Akte", "Betreff": "Akte", "Sterbedatum": "01.03.1961"}
    assert last_days(above)[ONLINE] == OPEN
    assert last_days(above, {"Stufe": "Serie", "Betreff": "A"}, file)[ONLINE] == "2031-03-01"
    assert last_days(above, file, {"Stufe": "Einzelstück", "Betreff": "Brief"})[ONLINE] == "2031-03-01"


def test_explain_names_the_person_and_the_group(archive, table):
    row = {"Signatur": "X 1", "Laufzeit": "1960", **BLOCKED, **VICTIM, "Aktengruppe": "Strafakten"}
    archive("load", table(row), "--profile", "bayern")
    said = archive("explain", "X 1").stdout
    assert '"05.05.1950": block of the description until 2050-05-05 (Anlage 3)' in said
    assert '"Strafakten": online block until 2070-05-05 (Anlage 3)' in said


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ('[minimum.terms]\nminimum-social = "Geheimsphäre"', "Geheimsphäre"),
        ('[minimum.terms]\nminimum-secret = "Intimsphäre"', "minimum-secret"),
        ('[persons]\nnames = ["plaintif"]', "plaintif"),
    ],
)
def test_a_mistake_in_an_own_profile_is_named(last_days, tmp_path, settings, named):
    (folder := tmp_path / "house").mkdir()
    (folder / "profile.toml").write_text('extends = "bayern"', encoding="utf-8")
    (folder / "access.toml").write_text(settings, encoding="utf-8")
    with pytest.raises(FaszikelError, match=named):
        last_days(PATIENT, profile=folder)
