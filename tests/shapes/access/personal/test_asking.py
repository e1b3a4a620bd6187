"""When a personal file is asked about, for how long, and what an answer does."""

from datetime import date

import pytest

from faszikel.shapes.access.days import FOREVER, NO_PERIOD
from faszikel.shapes.access.personal import describe_personal
from faszikel.shapes.access.personal.file_kinds import PATIENT, WORDINGS
from faszikel.shapes.access.questions import AS_READ, OPEN, PERSONAL, Answers, question_id

RULE = "common/personal-period-missing"
PATIENT_FILE = {"Titel": "Patientenakte Quirinde Zwirbel, geb. 03.04.1988"}
NAME = {"Titel": "Zwirbel, Quirinde (geb. 1988)"}
FREE_IN_BAVARIA = {
    "Schutzfrist Begründung": "Schutzfristfrei",
    "Schutzfrist bis": "31.12.0000",
    "Sperrvermerk Repertorienzimmer Begründung": "Sperrfristfrei",
}
FREE_IN_ZURICH = {"Schutzfristkategorie": "Ohne Einschränkungsfrist"}


def asked(unit):
    return [doubt for doubt in unit.doubts if doubt.kind == PERSONAL]


@pytest.mark.parametrize(
    ("row", "year"),
    [
        (PATIENT_FILE, 2098),
        ({"Titel": "Probeler, Urs (1931–2004)"}, 2034),
        ({"Titel": "Probeler, Urs, geb. 1931 in Musterau, gest. 2004"}, 2034),
        ({"Titel": "Probeler, Urs", "Geburtsdatum": "1931", "Sterbedatum": "2004"}, 2034),
        ({"Titel": "Probeler, Urs", "Geburtsdatum": "3.4.88"}, 2098),
        ({"Titel": "Probeler, Urs (1931–2004), und Probeler, Eva (geb. 1960)"}, 2070),
        ({"Titel": "Personalakte Urs Probeler"}, 2125),
        ({"Titel": "Personalakte Urs Probeler", "Laufzeit": ""}, FOREVER.year),
        ({"Titel": "Personalakte Urs Probeler", "Enthält": "Foto von Eva Muster (1850-1920)"}, 2125),
        ({"Titel": "Personalakte Probeler, Urs (1950-1992)", "Laufzeit": "1950-1992"}, 2060),
        ({"Titel": "Krankenakte Urs Probeler (1931-1975)", "Laufzeit": "1970"}, 2050),
    ],
)
def test_the_question_lapses_with_the_longest_usual_period(decide, row, year):
    (doubt,) = asked(decide(row))
    assert (doubt.until, doubt.guess, doubt.suggestion) == (date(year, 12, 31), OPEN, AS_READ)


def test_an_undated_file_is_as_old_as_the_unit_above_it(decide):
    name = {"Titel": "Probeler, Urs", "Laufzeit": ""}
    assert not asked(decide({"Titel": "Personalakten", "Laufzeit": "1800-1850"}, name))
    (doubt,) = asked(decide({"Titel": "Personalakten", "Laufzeit": "1900-1950"}, name))
    assert doubt.until.year == 2060


def test_a_file_says_what_the_names_in_it_are(decide):
    item = {"Stufe": "Einzelstück", "Titel": "Probeler, Urs"}
    assert asked(decide({"Stufe": "Akte", "Titel": "Personalakten A-K"}, item))
    assert not asked(decide({"Stufe": "Akte", "Titel": "Glückwünsche"}, item))


@pytest.mark.parametrize(
    "cells",
    [
        {"Schutzfrist": "60"},
        {"Schutzfrist": "1"},
        {"Schutzfrist": "keine"},
        {"Zugangsbestimmungen": "frei zugänglich"},
        {"Veröffentlichungsstatus": "intern"},
    ],
)
def test_a_file_that_states_its_access_is_not_asked_about(decide, cells):
    assert not asked(decide(PATIENT_FILE | cells))


def test_a_file_that_inherits_a_period_is_not_asked_about(decide):
    assert not asked(decide({"Titel": "Station 4", "Zugangsbestimmungen": "gesperrt bis 2080"}, PATIENT_FILE))


def test_a_field_for_staff_does_not_count(decide):
    assert not asked(decide({"Titel": "Fall 12", "Interne Bemerkung": "Patientenakte Quirinde Zwirbel"}))


@pytest.mark.parametrize(("profile", "cells"), [("bayern", FREE_IN_BAVARIA), ("zuerich", FREE_IN_ZURICH)])
def test_a_columns_term_for_no_period_holds_only_against_life_dates(decide, profile, cells):
    assert asked(decide(PATIENT_FILE | cells, profile=profile))
    assert not asked(decide(NAME | cells, profile=profile))


@pytest.mark.parametrize(
    ("answer", "closed_until"),
    [("", NO_PERIOD), (OPEN, NO_PERIOD), (AS_READ, date(2098, 12, 31)), ("60 years", date(2075, 12, 31))],
)
def test_an_answer_removes_the_question_and_the_finding(decide, answer, closed_until):
    unit = decide(PATIENT_FILE, answers=Answers({question_id(PERSONAL, PATIENT): answer}))
    is_reported = any("periodExpectedUntil" in predicate for predicate, _ in unit.access.further_facts)
    assert (unit.access.online, bool(asked(unit)), is_reported) == (closed_until, not answer, not answer)


def test_each_wording_has_a_question_and_a_description_of_its_own():
    assert len({question_id(PERSONAL, wording) for wording in WORDINGS}) == len(WORDINGS)
    assert len({str(describe_personal(wording)) for wording in WORDINGS} - set(WORDINGS)) == len(WORDINGS)


@pytest.mark.parametrize(
    "profile", ["isadg", "ead-ddb", "voea", "gsta-nachlass", "gsta-karten", "bayern", "zuerich"]
)
def test_every_profile_reports_the_file(report, table, profile):
    path = table({"Bestand": "Amt", "Signatur": "K 1", "Laufzeit": "2015"} | NAME)
    assert RULE in {finding["rule"] for finding in report(path, "--profile", profile)["findings"]}


@pytest.mark.parametrize(
    ("profile", "cells", "own_rule"),
    [
        ("bayern", PATIENT_FILE | FREE_IN_BAVARIA, "bayern/sphere-doubtful"),
        (
            "zuerich",
            {"Titel": "Muster, Ida\nDiagnose: Beinbruch"} | FREE_IN_ZURICH,
            "zuerich/patient-category",
        ),
    ],
)
def test_a_profiles_own_finding_is_not_repeated(report, table, profile, cells, own_rule):
    path = table({"Bestand": "Amt", "Signatur": "K 1", "Laufzeit": "2015"} | cells)
    rules = {finding["rule"] for finding in report(path, "--profile", profile)["findings"]}
    assert own_rule in rules and RULE not in rules


def test_the_finding_is_in_german(run, table):
    path = table({"Bestand": "Amt", "Signatur": "K 1", "Laufzeit": "2015"} | PATIENT_FILE)
    assert "personenbezogen" in run("check", path, "--lang", "de", status=None).stdout


def test_the_public_does_not_see_what_a_file_looks_like(archive, table):
    archive("load", table({"Bestand": "Amt", "Signatur": "K 1", "Laufzeit": "2015"} | PATIENT_FILE))
    query = (
        "SELECT ?p { ?s ?p ?o FILTER (?p IN (fz:looksPersonal, fz:looksSensitive, fz:periodExpectedUntil)) }"
    )
    assert archive.select(query) == []
    assert len(archive.select(query, "--audience", "staff")) == 3


def test_an_offence_in_a_note_on_a_person_is_not_asked_about_as_mere_life_dates(decide):
    note = "Probeler, Urs\nVorwurf: Diebstahl\nGeburtsdatum: 3.4.1988"
    (doubt,) = asked(decide({"Titel": "Fall 12", "Bemerkung": note}))
    assert (doubt.wording, doubt.until.year) == ("criminal file", 2098)
