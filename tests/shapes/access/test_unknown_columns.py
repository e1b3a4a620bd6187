"""Columns under unknown headings, before anybody has answered a question about them."""

import csv
import re
from datetime import date
from pathlib import Path

import pytest

from faszikel.loaders.files import find_files
from faszikel.loaders.formats import read_source
from faszikel.loaders.graph.keys import assign_keys
from faszikel.loaders.graph.units import build_source_blocks
from faszikel.ontology.rdf.predicates import PARENT
from faszikel.shapes.access.derived_facts import decide_units, with_access_facts
from faszikel.shapes.access.headings.column_values import collect_column_values
from faszikel.shapes.access.inheritance import ClosureTree
from faszikel.shapes.access.policy import read_access_policy
from faszikel.shapes.access.questions import HEADING, Answers, question_id
from faszikel.shapes.access.redaction import redactor_for
from faszikel.shapes.access.source_access import SourceAccess
from faszikel.shapes.profiles.loading import load_profile

DAY = date(2027, 6, 1)


def read_lines(name):
    lines = Path(__file__).with_name(name).read_text(encoding="utf-8").splitlines()
    return [[cell.strip() for cell in line.split("|")] for line in lines if "|" in line and line[0] != "#"]


def read_blocks(path, mapping=None):
    options = load_profile("isadg").options(mapping)
    [file] = find_files([path], print)
    source = read_source(file, options)
    source.key = "0123456789abcdef"
    assign_keys(source)
    return list(build_source_blocks(source, options))


class Decided:
    """What a file gives to the public, and the questions about its headings."""

    def __init__(self, path, reviewed=False, answers=None, mapping=None):
        profile, blocks = load_profile("isadg"), read_blocks(path, mapping)
        by_question = {question_id(HEADING, heading): answer for heading, answer in (answers or {}).items()}
        context = SourceAccess(collect_column_values(blocks), answers=Answers(by_question), reviewed=reviewed)
        redact, tree = redactor_for((read_access_policy(profile),), "public"), ClosureTree([])
        self.questions, self.units, self.public, self.staff = {}, [], "", ""
        for unit in list(decide_units(blocks, profile, context))[1:]:
            self.units.append(unit)
            self.questions |= {doubt.wording: doubt for doubt in unit.doubts if doubt.kind == HEADING}
            block = with_access_facts(unit, context)
            self.staff += block.own + block.shared
            if tree.add(block, block.term(PARENT)).online < DAY:
                shown = redact(block)
                self.public += shown.own + shown.shared

    def shown(self):
        return [number for number in range(20) if f'"Akte {number}"' in self.public]


def write_rows(folder, rows):
    with (folder / "list.csv").open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, delimiter=";").writerows(rows)
    return folder / "list.csv"


def write_column(folder, heading, cells):
    rows = [[f"A {number}", f"Akte {number}", "1990", cell] for number, cell in enumerate(cells)]
    return write_rows(folder, [["Signatur", "Titel", "Laufzeit", heading], *rows])


@pytest.mark.parametrize("line", read_lines("marking_columns.txt"), ids="|".join)
def test_a_marking_closes_its_row_alone(tmp_path, line):
    heading, *cells = line
    path = write_column(tmp_path, heading, cells)
    automatic, reviewed = Decided(path), Decided(path, reviewed=True)
    assert automatic.shown() == list(range(1, len(cells)))
    assert 0 not in reviewed.shown()
    for question in reviewed.questions.values():
        assert 0 not in Decided(path, answers={question.wording: question.suggestion}).shown()


@pytest.mark.parametrize("line", read_lines("harmless_columns.txt"), ids="|".join)
def test_a_harmless_column_hides_nothing(tmp_path, line):
    heading, *cells = line
    assert Decided(write_column(tmp_path, heading, cells)).shown() == list(range(len(cells)))


STAFF_HEADINGS = """Titel (nicht anonymisiert); Titel unanonymisiert; Klartitel; Titel mit Namen; vollständiger Titel;
    Name (Klartext); echter Name; Realname; real_name; Full title (unredacted); Nom réel; Name des Patienten;
    Titel vor Anonymisierung; Titel (intern); Titel intern 2; Adresse des Schenkers; Anschrift Depositar; Kontakt;
    Telefon; E-Mail; Tel. Leihgeber; donorStreetAddress; Ansprechpartner; Notiz für Mitarbeiter; Arbeitsnotiz;
    Bemerkung (nicht veröffentlichen); Bem. int.; Note interne; Nota riservata; Processing notes; Versicherungswert;
    Kaufpreis; Schätzwert (EUR); Wert in €; Preis; Insurance value; Stellplatz; Regalfach; Emplacement;
    Bearb.; geprüft durch; Catalogued by; Inhalt (vertraulich); Enthält (intern); Sperrbegründung"""


@pytest.mark.parametrize("heading", [heading.strip() for heading in STAFF_HEADINGS.split(";")])
@pytest.mark.parametrize("reviewed", [False, True])
def test_a_column_for_staff_is_not_published(tmp_path, heading, reviewed):
    decided = Decided(write_column(tmp_path, heading, ["Quirinde Zwirbel", ""]), reviewed)
    assert "Zwirbel" not in decided.public
    assert "Zwirbel" in decided.staff
    assert 1 in decided.shown()


@pytest.mark.parametrize(
    "heading",
    ["Kontaktabzug", "Preisträger", "Wertpapier", "Geheimrat", "Staffel", "Internetadresse", "Hausname"],
)
def test_another_column_is_published_unless_the_catalogue_is_reviewed(tmp_path, heading):
    path = write_column(tmp_path, heading, ["Quirinde Zwirbel", ""])
    assert "Zwirbel" in Decided(path).public
    assert "Zwirbel" not in Decided(path, reviewed=True).public


@pytest.mark.parametrize(
    ("heading", "cells", "shown", "suggestion"),
    [
        ("Wasserzeichen", ["Krone", ""], [0, 1], "public"),
        ("Pos", ["1", "2", "3"], [0, 1, 2], "public"),
        ("Seiten gesamt", ["1", "30", "2040"], [0, 1, 2], "public"),
        ("Kartonzahl", ["1", "1", ""], [0, 1, 2], "public"),
        ("Zeichen", ["Krone", "Adler", "Lilie", "x", ""], [0, 1, 2, 4], "public"),
        ("Zeichen", ["Krone", "Adler", ""], [2], "public"),
        ("Kz", ["x", ""], [], "opens (empty)"),
        ("Gruppe X", ["A", "B", "A"], [], "opens (empty)"),
        ("Punkt", ["rot", "grün", ""], [], "opens (empty)|grün"),
        ("verpackt", ["x", ""], [], "public"),
        ("Feld 7", ["2070", ""], [], "field blockEnd"),
        ("Online", ["x", "", "nein", "?"], [0], "opens x"),
        ("Online ab", ["2070", ""], [1], "field blockEnd"),
        ("Online", ["", ""], [], "public"),
        ("vertraulich", ["x", "", "nein"], [1, 2], "opens (empty)|nein"),
        ("Freigabe durch", ["Mü", ""], [], "closes (empty)"),
    ],
)
def test_what_a_reviewed_catalogue_withholds_and_suggests(tmp_path, heading, cells, shown, suggestion):
    decided = Decided(write_column(tmp_path, heading, cells), reviewed=True)
    assert decided.shown() == shown
    assert decided.questions[heading].suggestion == suggestion
    assert heading not in decided.public


@pytest.mark.parametrize(
    ("heading", "closed_value", "open_value"),
    [
        ("Status", "unter Verschluss", "offen"),
        ("Vertraulichkeitsstufe", "3 - streng vertraulich", "0 - öffentlich"),
        ("Sichtbarkeit", "Intranet", "Internet"),
        ("Ampel Benutzung", "rot", "grün"),
        ("Klassifizierung", "GEHEIM", "nicht klassifiziert"),
        ("Öffentlichkeitsstatus", "nö", "ö"),
        ("Bewilligung", "Einsicht verweigert", "nicht nötig"),
        ("Portalexport", "0", "1"),
        ("Schutzwürdig", "ja", "nein"),
        ("Im Lesesaal vorlegbar", "N", "J"),
        ("Öffnungsjahr", "2038", "2003"),
        ("Wartefrist bis", "12/2046", ""),
        ("Online", "nein (samt Anlagen)", ""),
    ],
)
@pytest.mark.parametrize("reviewed", [False, True])
def test_a_plainly_open_value_is_released(tmp_path, heading, closed_value, open_value, reviewed):
    assert Decided(write_column(tmp_path, heading, [closed_value, open_value]), reviewed).shown() == [1]


def test_a_decision_that_may_be_pending_is_withheld(tmp_path):
    path = write_column(tmp_path, "Status", ["unter Verschluss", "offen", "erteilt"])
    assert 1 not in Decided(path, reviewed=True).shown()


@pytest.mark.parametrize(
    "heading", ["Dienstvermerk – nicht für Benutzer", "Klartitel (gesperrt)", "Notiz vertraul."]
)
def test_a_heading_that_closes_its_text_leaves_the_unit_open(tmp_path, heading):
    decided = Decided(write_column(tmp_path, heading, ["Blatt 4 liegt bei Zwirbel", ""]))
    assert decided.shown() == [0, 1]
    assert "Zwirbel" not in decided.public


@pytest.mark.parametrize("reviewed", [False, True])
def test_a_general_formula_passes_an_old_file_by(tmp_path, reviewed):
    formula = "Unterliegt den Bestimmungen des Datenschutzgesetzes"
    cells = [("1840", formula), ("1990", formula), ("1840", "gesperrt")]
    rows = [[f"A {number}", f"Akte {number}", *row] for number, row in enumerate(cells)]
    path = write_rows(tmp_path, [["Signatur", "Titel", "Laufzeit", "Benützungsbestimmungen"], *rows])
    assert Decided(path, reviewed).shown() == [0]


@pytest.mark.parametrize("heading", ["Regalfach", "Bearb.", "Interner Hinweis 2 (alt)"])
def test_a_column_for_staff_needs_no_question(tmp_path, heading):
    decided = Decided(write_column(tmp_path, heading, ["A", "MK", ""]), reviewed=True)
    assert not decided.questions
    assert decided.shown() == [0, 1, 2]


@pytest.mark.parametrize("answers", [{}, {"Online": "opens x"}])
@pytest.mark.parametrize("reviewed", [False, True])
def test_a_group_without_a_tick_stays_only_for_the_rows_below_it(tmp_path, answers, reviewed):
    levels = [("Bestand", ""), ("Serie", ""), ("Akte", "x"), ("Akte", ""), ("Serie", "")]
    rows = [[f"A {number}", f"Akte {number}", *cells] for number, cells in enumerate(levels)]
    path = write_rows(tmp_path, [["Signatur", "Titel", "Verzeichnungsstufe", "Online"], *rows])
    assert Decided(path, reviewed, answers).shown() == [0, 1, 2]


@pytest.mark.parametrize(
    ("headings", "cells", "public_title"),
    [
        (["Titel", "Titel (anonymisiert)"], ["Hilfe für Zwirbel", "Hilfe für Q."], "Hilfe für Q."),
        (["Originaltitel", "Online-Titel"], ["Hilfe für Zwirbel", "Hilfe für Q."], "Hilfe für Q."),
        (["Titel", "Originaltitel"], ["Hilfe für N. N.", "Hilfe für Zwirbel"], "Hilfe für N. N."),
        (["Titel", "Titel 2"], ["Hilfe für [Name]", "Hilfe für Zwirbel"], "Hilfe für [Name]"),
        (["Titel", "Titel laut Deckel"], ["Hilfe für XXX", "Hilfe für Zwirbel"], "Hilfe für XXX"),
        (["Titel", "Enthält", "Enthält (anonymisiert)"], ["Hilfe", "Brief Zwirbel", "Brief"], "Hilfe"),
    ],
)
def test_the_true_title_beside_an_anonymised_one_is_for_staff(tmp_path, headings, cells, public_title):
    decided = Decided(write_rows(tmp_path, [["Signatur", "Laufzeit", *headings], ["A 1", "1890", *cells]]))
    assert f'#title> "{public_title}"' in decided.public
    assert "Zwirbel" not in decided.public
    assert "Zwirbel" in decided.staff


@pytest.mark.parametrize(
    ("answer", "shown"),
    [
        ("public", [0, 1, 2]),
        ("staff", [0, 1, 2]),
        ("closes", [2]),
        ("closes b  c", [0, 2]),
        ("closes (empty)|x", [1]),
        ("opens x", [0]),
        ("field publicationStatus", [0]),
        ("field blockReason", [2]),
    ],
)
@pytest.mark.parametrize("reviewed", [False, True])
def test_an_answer_takes_the_place_of_the_guess(tmp_path, answer, shown, reviewed):
    decided = Decided(write_column(tmp_path, "Online", ["X", "B C", ""]), reviewed, {"online": answer})
    assert decided.shown() == shown
    assert not decided.questions
    assert ('"Online"' in decided.public) == (answer == "public")


def test_a_column_that_has_lost_all_its_ticks_still_closes(tmp_path):
    assert Decided(write_column(tmp_path, "Kz", ["", ""]), answers={"Kz": "opens x"}).shown() == []


def test_a_closing_answer_is_the_reason_and_no_finding(tmp_path):
    path = write_column(tmp_path, "Online", ["x", ""])
    [guessed] = {reason for reason in Decided(path).units[-1].access.reasons if reason.kind == "block"}
    [answered] = Decided(path, answers={"Online": "opens x"}).units[-1].access.reasons
    assert (guessed.text, guessed.unclear) == ("Online: (empty)", True)
    assert (answered.text, answered.unclear) == ("Online: (empty)", False)


def statements(text):
    """The lines of the units, with their parts' numbers left out."""
    return sorted(re.sub(r"#(internal-)?\d+>", r"#\1>", text).splitlines())


@pytest.mark.parametrize("internal", ["false", "true"])
@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("indexPerson", "Muster, Anna; Beispiel, Bert (GND 118540238)"),
        ("indexPlace", "Musterau"),
        ("material", "Papier"),
        ("birthDate", "3.4.1901"),
        ("blockEnd", "2070"),
        ("location", "Keller"),
        ("digitalCopy", "https://example.org/1.jpg"),
        ("note", "Zweite Bemerkung"),
        ("title", "Zweiter Titel"),
        ("date", "1995"),
    ],
)
def test_a_note_becomes_the_field_that_a_load_would_give(tmp_path, field, text, internal):
    headings = ["Signatur", "Titel", "Laufzeit", "Anmerkungen", "Technik", "Kz"]
    path = write_rows(tmp_path, [headings, ["A 1", "Akte 1", "1990", "Erste Bemerkung", "Druck", text]])

    def mapping(target):
        settings = f'[columns]\nTitel = "title"\nKz = {{ field = "{target}", internal = {internal} }}\n'
        (tmp_path / "map.toml").write_text(settings, encoding="utf-8")
        return tmp_path / "map.toml"

    loaded = Decided(path, mapping=mapping(field))
    answered = Decided(path, answers={"Kz": f"field {field}"}, mapping=mapping("labelledNote"))
    assert statements(answered.public) == statements(loaded.public)
    assert statements(answered.staff) == statements(loaded.staff)


def test_a_mapping_settles_a_column_unless_it_may_close_rows(tmp_path):
    rows = [["A 0", "Akte 0", "Krone", "x", "Zwirbel", "x"], ["A 1", "Akte 1", "", "", "", ""]]
    path = write_rows(tmp_path, [["Signatur", "Titel", "Zeichen", "verpackt", "Wer", "Online"], *rows])
    mapping = tmp_path / "map.toml"
    mapping.write_text(
        '[columns]\nZeichen = "labelledNote"\nverpackt = "labelledNote"\nWer = "internal"\nOnline = "labelledNote"\n',
        encoding="utf-8",
    )
    decided = Decided(path, reviewed=True, mapping=mapping)
    assert list(decided.questions) == ["Online"]
    assert decided.shown() == [0]
    assert "Krone" in decided.public
    assert "Zwirbel" not in Decided(path, answers={"Wer": "public"}, mapping=mapping).public


@pytest.mark.parametrize(
    ("head", "text", "automatic", "reviewed", "is_asked"),
    [
        ("Wasserzeichen", "Krone", [0], [0], True),
        ("Kz", "x", [0], [], True),
        ("Online", "nein", [], [], True),
        ("Online", "ja", [0], [0], True),
        ("Zugangsstufe", "3", [], [], True),
        ("Zugangsstufe", "Sonderfall", [0], [], True),
        ("Nachlaufzeit", "1995", [0], [0], False),
        ("Regalfach", "B", [0], [0], False),
    ],
)
def test_a_labelled_note_in_ead(ead, head, text, automatic, reviewed, is_asked):
    note = f"<odd><head>{head}</head><p>{text}</p></odd>"
    path = ead(f'<c level="file"><did><unittitle>Akte 0</unittitle></did>{note}</c>')
    assert Decided(path).shown() == automatic
    assert Decided(path, reviewed=True).shown() == reviewed
    assert bool(Decided(path).questions) == is_asked


def test_check_reports_a_row_that_a_guess_closes(tmp_path, run):
    assert (
        "common/restriction-unclear"
        in run("check", write_column(tmp_path, "Online", ["x", ""]), status=None).stdout
    )
