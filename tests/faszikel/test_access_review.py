"""`faszikel access review` shows one queue in the terminal, as JSON and as a table. The examples are model-labelled."""

import csv
import json
import re
from datetime import date

import click
import openpyxl
import pytest

from faszikel.catalogue.access.deciding import answer_questions
from faszikel.catalogue.access.review.answers import answer_in_words, list_answers, read_answer
from faszikel.catalogue.access.review.queue import read_queue
from faszikel.catalogue.folder import Catalogue
from faszikel.commands import _access_questions
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import LANGUAGES, in_language
from faszikel.ontology.registry import fields
from faszikel.shapes.access.headings.answers import TREE_FIELDS
from faszikel.shapes.access.questions import KINDS

STATEMENT = "Datenschutz laut Frau Ott"
# For each kind of question: the title of the unit that it is about.
TITLES = {
    "statement": "Brückenbau",
    "heading": "Waldwege",
    "sign": "Schulbau",
    "missing-parent": "Kanalbau",
    "closed-elsewhere": "Rathaus",
    "personal": "Personalakte Erna Beispiel",
}
# For each kind: an answer that closes the unit and one that opens it, as they are stored and in German.
CLOSING = dict.fromkeys(KINDS, ("closed", "gesperrt")) | {
    "heading": ("closes x", "gesperrt bei x"),
    "closed-elsewhere": ("as-read", "wie gelesen"),
}
OPENING = dict.fromkeys(KINDS, ("open", "frei")) | {"heading": ("staff", "intern")}
NEXT_YEAR = date.today().year + 1


def row(code, title, fonds="Bauamt", **cells):
    return {"Bestand": fonds, "Signatur": code, "Titel": title, "Laufzeit": "2005", **cells}


@pytest.fixture
def sources(table, ead):
    """Files that raise one question of each kind."""
    return [
        table(
            row("B 1", TITLES["statement"], Zugangsbestimmungen=STATEMENT),
            row("B 2", TITLES["personal"]),
            row("B 3", TITLES["closed-elsewhere"]),
            row("B 4", TITLES["missing-parent"], **{"Übergeordnete Einheit": "X 99"}),
            name="bauamt.csv",
        ),
        table(row("B 3", "Rathausneubau", **{"Sperrfrist bis": "2090"}), name="nachtrag.csv"),
        table(
            row("F 1", TITLES["heading"], "Forst", Kz="x"), row("F 2", "Wiesen", "Forst"), name="forst.csv"
        ),
        ead(
            '<c level="file"><!-- nicht online --><did><unitid>S 1/1</unitid><unittitle>Schulbau</unittitle>'
            "<unitdate>2005</unitdate></did></c>",
            code="S 1",
            title="Schulamt",
        ),
    ]


@pytest.fixture
def asked(archive, sources):
    archive("load", *sources)
    return archive


@pytest.fixture
def one_statement(archive, table):
    archive("load", table(row("B 1", "Brückenbau", Zugangsbestimmungen=STATEMENT)))
    return archive


def questions(archive, *args):
    return json.loads(archive("access", "review", "--format", "json", *args).stdout)


def by_kind(archive):
    return {question["kind"]: question for question in questions(archive)}


def public_kinds(archive):
    titles = archive.titles()
    return {kind for kind, title in TITLES.items() if title in titles}


def stored_answers(archive):
    log = archive.folder / "decisions" / "access.jsonl"
    lines = log.read_text("utf-8").splitlines() if log.exists() else []
    return [line["value"] for line in map(json.loads, lines) if line["action"] == "answer"]


def read_rows(path):
    if path.suffix == ".xlsx":
        return [[cell or "" for cell in cells] for cells in openpyxl.load_workbook(path).active.values]
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream, delimiter=";"))


def write_rows(path, rows):
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for cells in rows:
            book.active.append(cells)
        book.save(path)
        return
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        csv.writer(stream, delimiter=";").writerows(rows)


@pytest.fixture
def sent(tmp_path):
    """Writes the table, and returns its path and its rows."""

    def write(archive, name="fragen.csv", language="de"):
        archive("access", "review", "-o", tmp_path / name, "--lang", language)
        return tmp_path / name, read_rows(tmp_path / name)

    return write


def test_nothing_is_open_in_a_plain_list(archive, table, sent):
    archive("load", table(row("B 1", "Brückenbau")))
    assert questions(archive) == []
    assert archive("access", "review").stdout == "No question about access is open.\n"
    path, rows = sent(archive, "fragen.xlsx")
    assert len(rows) == 1
    assert "has no answer" in archive("access", "review", "--read", path).stderr


def test_json_has_every_kind_of_question(asked, tmp_path):
    found = by_kind(asked)
    assert set(found) == set(KINDS) and len(questions(asked)) == len(KINDS)
    for kind, question in found.items():
        assert question["suggestion"] in question["answers"] and question["units"] >= 1
        assert "Until you answer" in question["text"]
        assert question["examples"][0]["title"] == TITLES[kind]
    assert STATEMENT in found["statement"]["text"] and found["statement"]["wording"] == STATEMENT
    assert {"public", "staff", "closes x", "opens x"} <= set(found["heading"]["answers"])
    assert found["closed-elsewhere"]["answers"] == ["as-read", "open"]
    asked("access", "review", "--format", "json", "-o", tmp_path / "fragen.json")
    assert json.loads((tmp_path / "fragen.json").read_text("utf-8")) == questions(asked)


def test_only_the_text_of_the_json_is_translated(asked):
    for english, german in zip(questions(asked), questions(asked, "--lang", "de"), strict=True):
        assert "Bis Sie antworten" in german["text"]
        assert english | {"text": ""} == german | {"text": ""}


def test_the_list_explains_each_question(asked):
    english = asked("access", "review", "--list").stdout
    german = asked("access", "review", "--list", "--lang", "de").stdout
    for title in TITLES.values():
        assert title in english and title in german
    assert "B 1 Brückenbau, 2005 (bauamt.csv)" in english
    assert 'Values: "x": 1, (empty): 1' in english and "Rows that this closes: 1 of 2." in english
    assert 'With "as read", it is closed until 2090-12-31.' in english
    assert "Mit „wie gelesen“ ist die Einheit bis 31.12.2090 gesperrt." in german
    assert "wie gelesen (Vorschlag)" in german and "XML-Kommentar: „nicht online“" in german
    assert not re.search(r"\b(?:the|unit|closed|answer)\b", german)
    assert asked("access", "review").stdout == english and not stored_answers(asked)


def test_what_holds_meanwhile_differs_between_the_modes(asked, sources, run, tmp_path):
    automatic = by_kind(asked)
    assert {"personal", "heading"} <= public_kinds(asked) and "statement" not in public_kinds(asked)
    assert "the units are public" in automatic["personal"]["text"]
    assert "the units are withheld" in automatic["statement"]["text"]
    assert "heading is public" in automatic["heading"]["text"]
    run("init", asked.folder, "--reviewed")
    assert "except those that were public" in by_kind(asked)["personal"]["text"]
    folder = tmp_path / "reviewed"
    run("init", folder, "--reviewed", "--name", "Archiv Musterau")
    run("-C", folder, "load", *sources)
    reviewed = by_kind(lambda *args: run("-C", folder, *args))
    assert "1 unit stays withheld" in reviewed["personal"]["text"]
    assert "2 units stay withheld. Only staff see the text" in reviewed["heading"]["text"]


def test_the_day_shown_for_as_read_is_the_day_on_which_the_unit_closes(asked):
    found = {kind: by_kind(asked)[kind] for kind in ("statement", "personal", "closed-elsewhere")}
    answer_questions(Catalogue(asked.folder), {one["id"]: "as-read" for one in found.values()}, "Erdacht")
    for kind, question in found.items():
        day = question["examples"][0]["as_read_until"]
        assert TITLES[kind] not in asked.titles("--as-of", day)
        assert TITLES[kind] in asked.titles("--as-of", f"{int(day[:4]) + 1}-01-01")


def test_an_answer_says_which_other_texts_and_files_it_covers(archive, table):
    days = [
        row(f"B {day}", "Brückenbau", Zugangsbestimmungen=f"{STATEMENT}, Raum {day}") for day in range(11, 18)
    ]
    forest = table(row("F 1", "Waldwege", "Forst", Kz="x"), row("F 2", "Wiesen", "Forst"), name="forst.csv")
    archive("load", table(*days, row("B 1", "Stege", Kz="")), forest)
    shown = archive("access", "review", "--list").stdout
    assert all(f"Raum {day}" in shown for day in range(11, 18)) and shown.count(" Brückenbau, 2005") == 5
    assert "The answer also holds for that column in table.csv." in shown
    assert "Rows that this closes: 9 of 10." in shown


def test_questions_that_many_texts_share_are_put_into_words(archive, table):
    archive(
        "load",
        table(
            row("B 1", "Stege", Bemerkungen="Liste Ott"), row("B 2", "Wehre", Bemerkungen="Rücksprache Ott")
        ),
    )
    word, question = sorted(questions(archive), key=lambda one: one["examples"][0]["title"], reverse=True)
    assert 'Texts have the word "Rücksprache"' in word["text"]
    assert 'The field "Note" holds remarks or sentences' in question["text"]
    assert question["examples"][0]["text"] == "Liste Ott"
    archive("access", "review", input="open\nopen\n")
    assert "Unklare Texte im Feld „Bemerkungen“: frei" in archive("access", "history", "--lang", "de").stdout


def test_every_offered_answer_is_read_back_in_every_language(asked):
    for entry in read_queue(Catalogue(asked.folder)):
        kind, more = entry.question.kind, []
        if kind == "heading":
            unit_fields = (name for name, field in fields().items() if field.describes == "RecordResource")
            more = [f"field {name}" for name in unit_fields if name not in TREE_FIELDS] + [
                "opens (empty)|a, b|x"
            ]
        elif kind != "closed-elsewhere":
            more = ["7 years", f"until {NEXT_YEAR}-02-03"]
        for answer in [*list_answers(entry), *more]:
            spellings = [in_language(answer_in_words(kind, answer), language) for language in LANGUAGES]
            assert {read_answer(entry, text) for text in [answer, *spellings]} == {answer}


def test_typed_answers(asked):
    entries = {entry.question.kind: entry for entry in read_queue(Catalogue(asked.folder))}
    for kind, typed, stored in [
        ("statement", " 80  JAHRE ", "80 years"),
        ("statement", f"bis {NEXT_YEAR}", f"until {NEXT_YEAR}-12-31"),
        ("statement", f"bis 1.3.{NEXT_YEAR}", f"until {NEXT_YEAR}-03-01"),
        ("heading", "field Enthält", "field contains"),
        ("heading", "Gesperrt bei X | ja", "closes ja|x"),
    ]:
        assert read_answer(entries[kind], typed) == stored
    for kind, typed, cause in [
        ("statement", "nein", "Give one of these: as read, open"),
        ("statement", "bis 31.02.2090", "no answer"),
        ("statement", "bis etwa 2090", "no answer"),
        ("statement", "bis 2004", "has passed"),
        ("statement", "intern", "no answer"),
        ("closed-elsewhere", "60 Jahre", "Give one of these: as read, open."),
        ("heading", "frei", "no answer"),
        ("heading", "Feld Unsinn", "There is no field 'Unsinn'"),
        ("heading", "gesperrt bei x, ja", "No cell of this column holds 'x, ja'"),
    ]:
        with pytest.raises(FaszikelError, match=cause):
            read_answer(entries[kind], typed)


@pytest.mark.parametrize(
    ("answers", "public"), [(CLOSING, set()), (OPENING, set(KINDS))], ids=["close", "open"]
)
def test_answers_in_the_terminal_outlast_a_reload_and_can_be_undone(asked, sources, answers, public):
    before, guessed = questions(asked), public_kinds(asked)
    typed = "".join(f"{answers[question['kind']][1]}\n" for question in before)
    result = asked("access", "review", "--by", "Erdacht", input=typed)
    assert stored_answers(asked) == [answers[question["kind"]][0] for question in before]
    assert "For the public:" in result.stderr and public_kinds(asked) == public
    for path in sources:
        path.write_bytes(path.read_bytes().replace(b"2005", b"2006"))
    asked("load", *sources)
    assert questions(asked) == [] and public_kinds(asked) == public
    asked("access", "undo", *re.findall(r"faszikel access undo (\S+)", result.stdout))
    assert set(by_kind(asked)) == set(KINDS) and public_kinds(asked) == guessed


def test_a_number_chooses_enter_skips_and_q_ends(asked):
    first, second, third, *rest = questions(asked)
    result = asked("access", "review", input="\n99\n2\nq\n1\n")
    assert "'99' is no answer" in result.stderr and rest[0]["id"] not in result.stdout
    assert stored_answers(asked) == [second["answers"][1]]
    assert questions(asked) == [first, third, *rest]


@pytest.mark.parametrize("ending", [KeyboardInterrupt, click.Abort, EOFError])
def test_answers_are_kept_when_the_input_breaks_off(asked, monkeypatch, ending):
    lines = ["1"]

    def read_line(language):
        if not lines:
            raise ending
        return lines.pop()

    monkeypatch.setattr(_access_questions, "_read_line", read_line)
    suggestion = questions(asked)[0]["suggestion"]
    asked("access", "review")
    assert stored_answers(asked) == [suggestion]


def test_a_question_that_a_colleague_settles_meanwhile_costs_no_other_answer(asked, monkeypatch):
    first, second, *_ = questions(asked)
    lines = ["q", "1", "1"]

    def read_line(language):
        answer_questions(Catalogue(asked.folder), {first["id"]: first["answers"][1]}, "Kollegin")
        return lines.pop()

    monkeypatch.setattr(_access_questions, "_read_line", read_line)
    assert f"{first['id']} is no longer open" in asked("access", "review").stderr
    assert stored_answers(asked) == [first["answers"][1], second["suggestion"]]


def test_a_terminal_is_asked_in_the_language_of_the_locale(one_statement, monkeypatch):
    monkeypatch.setenv("LANGUAGE", "de")
    assert "Question 1 of 1" in one_statement("access", "review", "--list").stdout
    monkeypatch.setattr(_access_questions, "_is_terminal", lambda: True)
    shown = one_statement("access", "review", input="60 Jahre\n").stdout
    assert "Frage 1 von 1" in shown and "Eingabetaste = später" in shown
    assert stored_answers(one_statement) == ["60 years"]


def test_the_history_gives_answers_in_words(one_statement):
    one_statement("access", "review", input="until 2090-06-30\n")
    assert f'"{STATEMENT}": until 2090-06-30' in one_statement("access", "history").stdout
    assert f"„{STATEMENT}“: bis 30.06.2090" in one_statement("access", "history", "--lang", "de").stdout


def test_each_row_of_the_workbook_offers_its_own_answers(asked, sent):
    path, (headings, *rows) = sent(asked, "fragen.xlsx")
    assert headings[:2] == ["Antwort", "Vorschlag"] and "gesperrte Einheiten" in headings[2]
    book = openpyxl.load_workbook(path)
    sources = {str(rule.sqref): rule.formula1 for rule in book.active.data_validations.dataValidation}
    for number, (cells, question) in enumerate(zip(rows, questions(asked), strict=True), 2):
        sheet, area = sources[f"A{number}"].split("!")
        offered = [cell.value for cell in book[sheet][area][0]]
        assert cells[0] == "" and cells[1] == offered[0] and cells[-1] == question["id"]
        assert len(offered) == len(question["answers"]) and CLOSING[question["kind"]][1] in offered
        assert TITLES[question["kind"]] in cells[3]


@pytest.mark.parametrize(
    ("name", "language", "form"),
    [("t.xlsx", "de", 1), ("t.xlsx", "en", 1), ("t.csv", "de", 0), ("t.csv", "en", 0)],
)
def test_a_table_is_read_back_after_it_was_rearranged(asked, sent, name, language, form):
    kinds = {question["id"]: question["kind"] for question in questions(asked)}
    path, (headings, *rows) = sent(asked, name, language)
    for cells in rows:
        cells[0] = OPENING[kinds[cells[-1]]][form]
    write_rows(
        path, [["Bitte bis Montag"], *(["Notiz", *reversed(one)] for one in [headings, *reversed(rows)])]
    )
    result = asked("access", "review", "--read", path)
    assert result.stdout.count("faszikel access undo") == len(KINDS) and public_kinds(asked) == set(KINDS)
    again = asked("access", "review", "--read", path)
    assert again.stderr.count("no longer open") == len(KINDS) == len(stored_answers(asked))


def test_empty_answers_and_deleted_rows_stay_open(asked, sent):
    first, *rest = questions(asked)
    path, (headings, answered, empty, *_) = sent(asked)
    write_rows(path, [headings, ["Ja", *answered[1:]], empty])
    asked("access", "review", "--read", path)
    assert stored_answers(asked) == [first["suggestion"]] and questions(asked) == rest


def test_yes_takes_the_suggestion_that_stands_in_the_table(one_statement, sent):
    path, (headings, cells) = sent(one_statement)
    write_rows(path, [[headings[0], *headings[2:]], ["yes", *cells[2:]]])
    assert "no suggestion" in one_statement("access", "review", "--read", path, status=2).stderr
    write_rows(path, [headings, ["yes", "nur Lesesaal", *cells[2:]]])
    one_statement("access", "review", "--read", path)
    assert stored_answers(one_statement) == ["reading-room"]


def test_after_one_mistake_in_a_table_nothing_is_stored(asked, sent):
    path, (headings, first, second, *_) = sent(asked)
    good = ["ja", *first[1:]]
    for bad, cause in [
        (["vielleicht", *second[1:]], "„vielleicht“ ist keine Antwort auf diese Frage."),
        (["ja", *second[1:-1], ""], "nennt keine Frage"),
        (
            [in_language(answer_in_words("heading", "public"), "de"), *first[1:]],
            "in Zeile 2 eine andere Antwort",
        ),
    ]:
        write_rows(path, [headings, good, bad])
        said = asked("access", "review", "--read", path, "--lang", "de", status=2).stderr
        assert "fragen.csv, Zeile 3: " in said and cause in said and "keine Antwort gespeichert" in said
        assert not stored_answers(asked)
    write_rows(path, [headings, good, [first[1], *first[1:]]])
    asked("access", "review", "--read", path)
    assert len(stored_answers(asked)) == 1


def test_wrong_files_and_options_are_refused(one_statement, table, tmp_path):
    other = table(row("B 1", "Stege"), name="other.csv")
    assert "faszikel access review -o" in one_statement("access", "review", "--read", other, status=2).stderr
    assert (
        "missing.csv"
        in one_statement("access", "review", "--read", tmp_path / "missing.csv", status=2).stderr
    )
    assert ".xlsx or .csv" in one_statement("access", "review", "-o", tmp_path / "a.txt", status=2).stderr
    assert "--read goes with" in one_statement("access", "review", "--read", other, "--list", status=2).stderr


@pytest.mark.parametrize("name", ["=1+1.csv", "{=A1}.csv"])
def test_users_text_stays_text(archive, table, sent, name):
    archive("load", table(row("=B1", "Stege\x1b[2J", Kz="=A1"), row("B 2", "Wiesen"), name=name))
    assert "\x1b" not in archive("access", "review", "--list").stdout
    path, _ = sent(archive, "fragen.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook(path) for cells in sheet for cell in cells]
    assert name in [cell.value for cell in cells] and not any(cell.data_type == "f" for cell in cells)
    path, (headings, cells) = sent(archive)
    assert not any(cell.startswith("=") for cell in cells)
    write_rows(path, [headings, ["gesperrt bei =a1", *cells[1:]]])
    archive("access", "review", "--read", path)
    assert set(archive.titles()) == {"Bauamt", "Wiesen"}
