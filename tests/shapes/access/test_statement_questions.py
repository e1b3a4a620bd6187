"""Questions about words on access: when they are asked, and what their answers do."""

from datetime import date

import pytest

from faszikel.loaders.files import find_files
from faszikel.loaders.formats import read_source
from faszikel.loaders.graph.keys import assign_keys, derive_source_key
from faszikel.loaders.graph.units import build_source_blocks
from faszikel.ontology.rdf.ntriples import fz, rico
from faszikel.shapes.access.days import FOREVER, NO_PERIOD
from faszikel.shapes.access.derived_facts import decide_units, with_access_facts
from faszikel.shapes.access.period_recorder import PeriodRecorder
from faszikel.shapes.access.policy import read_access_policy
from faszikel.shapes.access.questions import STATEMENT, Answers, question_id
from faszikel.shapes.access.source_access import SourceAccess
from faszikel.shapes.access.unit_access import AccessStatements
from faszikel.shapes.access.wording.markings import is_marking, may_be_marking
from faszikel.shapes.access.wording.text_periods import read_as_conditions
from faszikel.shapes.profiles.loading import load_profile

WHILE_RECENT = date(2115, 12, 31)  # for a file of 2005


def decide(path, answers=None, profile="isadg"):
    """Return, by title, the last closed day, the wordings of the open questions, and whether there is a finding."""
    profile = load_profile(profile)
    source = read_source(next(iter(find_files([path], print))), profile.options(None))
    source.key = derive_source_key(source)
    assign_keys(source, taken=set())
    by_id = {question_id(STATEMENT, wording): answer for wording, answer in (answers or {}).items()}
    context = SourceAccess(answers=Answers(by_id))
    return {
        unit.block.text(rico("title")): (
            unit.access.online if unit.access else NO_PERIOD,
            [doubt.wording for doubt in unit.doubts if doubt.kind == STATEMENT],
            with_access_facts(unit, context).has(fz("unclearRestriction")),
        )
        for unit in decide_units(build_source_blocks(source, profile.options(None)), profile, context)
        if unit.block.kind == "unit"
    }


def access(text):
    return f"<accessrestrict><p>{text}</p></accessrestrict>"


def unit(title, dates="", more="", level="file"):
    dates = f"<unitdate>{dates}</unitdate>" if dates else ""
    return f'<c level="{level}"><did><unittitle>{title}</unittitle>{dates}</did>{more}</c>'


@pytest.mark.parametrize(
    ("heading", "text", "guess"),
    [
        ("Zugangsbestimmungen", "Siehe Vertrag", FOREVER),
        ("Zugangsbestimmungen", "Nur für Betroffene", FOREVER),
        ("Zugangsbestimmungen", "Gesperrt bis 2020, danach nur mit Genehmigung", FOREVER),
        ("Zugangsbestimmungen", "Noch in Schutzfrist", WHILE_RECENT),
        ("Schutzfristende", "siehe Vertrag", FOREVER),
        ("Schutzfristdauer", "lang", FOREVER),
        ("Schutzfristkategorie", "Kategorie B", FOREVER),
        ("Bemerkungen", "Nicht vorlegen", FOREVER),
    ],
)
def test_an_answer_settles_what_is_not_understood(table, heading, text, guess):
    path = table({"Signatur": "X 1", "Titel": "Akte", "Laufzeit": "2005", heading: text})
    assert decide(path)["Akte"] == (guess, [text], True)
    opened, questions, has_finding = decide(path, {text: "open"})["Akte"]
    assert (opened < date(2021, 1, 1), questions, has_finding) == (True, [], False)
    assert decide(path, {text: "closed"})["Akte"] == (FOREVER, [], False)
    assert decide(path, {text: "60 years"})["Akte"] == (date(2065, 12, 31), [], False)
    assert decide(path, {text: "as-read"})["Akte"][:2] == (guess, [])


def test_an_answer_about_an_impossible_day_leaves_real_days_alone(table):
    rows = [{"Signatur": day, "Titel": day, "Schutzfristende": day} for day in ("31.02.2040", "31.12.2040")]
    units = decide(table(*rows), {"31.02.2040": "open"})
    assert (units["31.02.2040"][0], units["31.12.2040"][0]) == (NO_PERIOD, date(2040, 12, 31))


@pytest.mark.parametrize(
    ("text", "questions"),
    [
        ("Gesperrt bis 2040 wegen des Streits mit der Baufirma", 0),
        ("Gesperrt. Schutzfrist bis 2040", 0),
        ("Gesperrt bis 2040, Verkürzung auf Antrag möglich", 0),
        ("Gesperrt bis mindestens 2040 oder bis zum Tod der Stifterin", 1),
        ("Gesperrt bis 2040, Verlängerung möglich", 1),
    ],
)
def test_words_beside_an_end_need_a_question_if_they_may_prolong_it(ead, text, questions):
    day, wordings, _ = decide(ead(unit("Akte", "2005", access(text))))["Akte"]
    assert (day, len(wordings)) == (date(2040, 12, 31), questions)


def test_unclear_words_on_a_fonds_hold_for_its_recent_files(ead):
    words = "Der Bestand unterliegt noch der Schutzfrist."
    files = [
        unit("old", "1850"),
        unit("recent", "2005"),
        unit("free", "2005", access("frei")),
        unit("own period", "2005", access("Schutzfrist 10 Jahre")),
        unit("hint", "2005", access("Benutzung im Lesesaal")),
        unit("undated"),
        unit("old series", "1800-1850", unit("undated in old series"), "series"),
    ]
    path = ead("".join(files), about=access(words))
    assert decide(path) == {
        "Bauamt": (NO_PERIOD, [words], True),
        "old": (NO_PERIOD, [], False),
        "recent": (WHILE_RECENT, [words], False),
        "free": (NO_PERIOD, [], False),
        "own period": (date(2015, 12, 31), [], False),
        "hint": (WHILE_RECENT, [words], False),
        "undated": (FOREVER, [words], False),
        "old series": (NO_PERIOD, [], False),
        "undated in old series": (NO_PERIOD, [], False),
    }
    opened = decide(path, {words: "open"})
    assert opened["Bauamt"] == opened["recent"] == (NO_PERIOD, [], False)
    assert decide(path, {words: "30 years"})["recent"] == (date(2035, 12, 31), [], False)
    assert decide(path, {words: "closed"})["Bauamt"] == (FOREVER, [], False)


def test_a_question_about_a_series_does_not_lift_the_period_of_its_fonds(ead):
    series = unit("series", "", access("Karton 9 ist gesperrt") + unit("file", "2005"), "series")
    assert decide(ead(series, about=access("Schutzfrist 60 Jahre")))["file"][0] == date(2065, 12, 31)


@pytest.mark.parametrize(
    ("words", "closed"),
    [
        ("Die Nummern 2 und 4-5 sind bis 2048 gesperrt, der übrige Bestand ist frei.", {2, 4, 5}),
        ("Frei zugänglich. B 7/3 ist gesperrt.", {3}),
        ("Die Akten der Gruppe 2 sind nicht benutzbar.", {4, 5}),
        ("Die Serie „Verträge“ ist bis 2050 gesperrt.", {4, 5}),
        ("Unterlagen ab dem Jahr 1990 sind gesperrt.", {4, 5}),
        ("Gesperrt laut Vertrag Nr. 2", {1, 2, 3, 4, 5}),
    ],
)
@pytest.mark.parametrize("element", ["accessrestrict", "odd"])
def test_a_fonds_closes_the_files_that_it_names(ead, archive, words, closed, element):
    files = [
        unit(f"file {n}", str(1950 + 10 * n)).replace("<did>", f"<did><unitid>B 7/{n}</unitid>")
        for n in range(1, 6)
    ]
    classes = unit("1 Bauten", "", "".join(files[:3]), "class") + unit(
        "2 Verträge", "", "".join(files[3:]), "class"
    )
    archive("load", ead(classes, about=f"<{element}><p>{words}</p></{element}>"))
    assert {n for n in range(1, 6) if f"file {n}" not in archive.titles()} == closed


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("Frist 2012 abgelaufen, um fünfundzwanzig Jahre verlängert", date(2037, 12, 31)),
        ("Nach dem Vertrag von 2004 für vierzig Jahre gesperrt", date(2044, 12, 31)),
        ("Schutzfrist einhundertzehn Jahre", date(2015, 12, 31)),
        ("Keine Einsicht vor 2041", date(2040, 12, 31)),
    ],
)
def test_years_count_from_what_the_words_name(ead, text, day):
    assert decide(ead(unit("Akte", "1905", access(text))))["Akte"][0] == day


@pytest.mark.parametrize("label", ["INTERN", "Nur für Mitarbeiter", "Interner Hinweis"])
@pytest.mark.parametrize("element", ["scopecontent", "odd"])
def test_a_line_for_staff_withholds_its_field_and_not_the_unit(ead, archive, label, element):
    note = f"<{element}><p>Mit Plänen</p><p>{label}: Hinweis kam von Quappe</p></{element}>"
    archive("load", ead(unit("Akte", "1980", note)))
    assert "Akte" in archive.titles()
    assert "Quappe" not in archive("query", "SELECT ?o {?s ?p ?o}", "--format", "tsv").stdout


def test_a_bracketed_note_for_staff_withholds_its_field_and_not_the_unit(ead, archive):
    note = "<scopecontent><p>Pläne [nicht öffentlich: Der Hinweis kam von Anna Quappe]</p></scopecontent>"
    archive("load", ead(unit("Akte", "1980", note)))
    assert "Akte" in archive.titles()
    assert "Quappe" not in archive("query", "SELECT ?o {?s ?p ?o}", "--format", "tsv").stdout


@pytest.mark.parametrize(
    "element", ["<accessrestrict>{}</accessrestrict>", "<odd><head>Hinweise zur Benutzung</head>{}</odd>"]
)
def test_a_fonds_that_explains_a_sign_closes_the_files_with_that_sign(ead, archive, element):
    about = element.format("<p>Mit * markierte Akten sind gesperrt.</p>")
    archive("load", ead(unit("Schulbau", "1980", "") + unit("Altlasten *", "1980", ""), about=about))
    assert "Schulbau" in archive.titles()
    assert "Altlasten *" not in archive.titles()


@pytest.mark.parametrize(("value", "is_public"), [("Alle", True), ("Internet", True), ("Intranet", False)])
def test_a_publication_status_may_name_who_sees_the_unit(table, archive, value, is_public):
    archive("load", table({"Signatur": "1", "Titel": "Akte", "Laufzeit": "1980", "Sichtbarkeit": value}))
    assert ("Akte" in archive.titles()) is is_public


def test_a_period_from_above_does_not_explain_a_marking(ead):
    file = unit("file", "1950", "<odd><p>Gesperrt</p></odd>")
    assert decide(ead(file, about=access("Schutzfrist 30 Jahre")))["file"][0] == FOREVER


def test_a_period_that_hides_nothing_does_not_explain_a_marking(table):
    row = {"Signatur": "1", "Titel": "Akte", "Laufzeit": "2005", "Schutzfrist bis": "2060"}
    assert decide(table(row | {"Bemerkung": "nicht online"}), profile="bayern")["Akte"][0] == FOREVER


def test_the_usual_periods_count_from_the_dates(ead):
    words = "Es gelten die gesetzlichen Schutzfristen."
    files = (
        unit("silent", "2005") + unit("says so", "2005", access(words)) + unit("old", "1850", access(words))
    )
    units = decide(ead(files, about=access(words)))
    assert [units[title][:2] for title in ("silent", "old")] == [
        (date(2035, 12, 31), [words]),
        (NO_PERIOD, []),
    ]
    assert units["says so"][0] == date(2065, 12, 31)


def test_remarks_that_could_be_anything_share_one_question(table):
    remarks = {"a": "Stahlschrank", "b": "Herrn Ebb fragen", "c": "Wasserschaden", "d": "2 Bände; mit Fotos"}
    rows = [
        {"Signatur": key, "Titel": key, "Laufzeit": "2005", "Bemerkung": text}
        for key, text in remarks.items()
    ]
    rows.append({"Signatur": "old", "Titel": "old", "Laufzeit": "1850", "Bemerkung": "Stahlschrank"})
    units = decide(table(*rows))
    assert {title: found[1] for title, found in units.items() if found[1]} == {
        "a": ["note: …"],
        "b": ["note: …"],
    }
    assert {day for day, _, _ in units.values()} == {NO_PERIOD}


@pytest.mark.parametrize(
    ("text", "day"), [("Schutzfrist: 60 Jahre", date(1910, 12, 31)), ("gelb", FOREVER), ("frei", NO_PERIOD)]
)
def test_a_caller_that_has_asked_gets_no_second_question(text, day):
    end = date(1850, 12, 31)
    periods = PeriodRecorder(
        AccessStatements((), end=end, latest_end=end), read_access_policy(load_profile("isadg"))
    )
    read_as_conditions(periods, "note", text, ask=False)
    assert (max(periods.until.values()), periods.access.doubts) == (day, [])


@pytest.mark.parametrize(
    ("text", "sure", "possible"),
    [
        ("Alle Akten gesperrt!", True, True),
        ("Personalakten_vertraulich", True, True),
        ("Sperrakten", True, True),
        ("Sperrbestand", True, True),
        ("VS", True, True),
        ("interne Fassung", True, True),
        ("darf nicht raus", True, True),
        ("Nicht benutzbare Unterlagen", True, True),
        ("der Einsicht entzogen", True, True),
        ("Straße gesperrt", False, True),
        ("Straßensperre", False, False),
        ("Sperrfrist abgelaufen", False, False),
    ],
)
def test_markings_in_any_text(text, sure, possible):
    assert (is_marking(text), may_be_marking(text)) == (sure, possible)


def test_unclear_words_in_a_tektonik_hold_for_the_recent_files_of_the_finding_aid(archive, ead):
    entry = f'<c level="file"><did><unitid>A 1</unitid></did>{access("Noch in Schutzfrist")}</c>'
    tektonik = ead(entry, "tektonik.xml", "T", "Archiv", "t", attributes='type="Tektonik"')
    archive("load", ead(unit("old", "1850") + unit("recent", "2005")), tektonik)
    assert set(archive.titles()) == {"Archiv", "Bauamt", "old"}
    assert "faszikel access review" in " ".join(archive("check", status=None).stdout.split())
