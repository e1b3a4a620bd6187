"""In a reviewed catalogue, only a release or the calendar opens anything."""

import shutil

import pytest

from faszikel.catalogue.access.deciding import preview_release, release
from faszikel.catalogue.folder import Catalogue
from faszikel.core.errors import FaszikelError

BLOCKED = ("Zwirbelhof", {"Gesperrt bis": "2070"})
UNBLOCKED = ("Zwirbelhof", {"Gesperrt bis": ""})
FILE = '<c level="file"><did><unitid>A 1/1</unitid><unittitle>Schule</unittitle><unitdate>2010</unitdate></did>{}</c>'


def publish(archive, *paths):
    archive("load", *paths)
    archive("release", "--yes")


def test_only_staff_see_a_new_source_until_it_is_released(reviewed, listing):
    said = reviewed("load", listing(BLOCKED)).stderr
    assert "Only staff see" in said and "so it is public" not in said
    assert "Only staff see" in reviewed("list").stderr
    assert not reviewed.titles() and not reviewed.titles("--audience", "reading-room")
    assert "Marktordnung" in reviewed.titles("--audience", "staff")
    shown = reviewed("release", "--dry-run").stdout
    assert "H 1 Marktordnung" in shown and "Zwirbelhof" not in shown and "Signatur, Titel, Laufzeit" in shown
    assert not reviewed.titles()
    reviewed("release", "--yes")
    assert set(reviewed.titles()) == {"Hauptamt", "Marktordnung"}
    assert "Nothing waits" in reviewed("release").stdout


@pytest.mark.parametrize(
    ("typed", "status", "released"), [("ja\n", 0, True), ("n\n", 0, False), ("\n", 0, False), ("", 2, False)]
)
def test_release_asks_first(reviewed, listing, typed, status, released):
    reviewed("load", listing())
    reviewed("release", input=typed, status=status)
    assert reviewed.shows("Marktordnung") == released


def test_one_source_is_released_alone(reviewed, listing, ead):
    reviewed("load", listing(), ead())
    reviewed("release", "liste.csv", "--yes")
    assert reviewed.shows("Marktordnung") and not reviewed.shows("Bauamt")


def test_what_changed_after_the_preview_is_not_released(reviewed, listing):
    reviewed("load", listing())
    catalogue = Catalogue(reviewed.folder)
    preview = preview_release(catalogue, [])
    reviewed("load", listing("Zwirbelhof"))
    with pytest.raises(FaszikelError, match="changed meanwhile"):
        release(catalogue, preview, "Erdacht")
    assert not reviewed.titles()


def test_ordinary_changes_flow_and_closing_is_immediate(reviewed, listing):
    publish(reviewed, listing(UNBLOCKED))
    reviewed("load", listing(BLOCKED, "Brunnenbau", first={"Titel": "Marktordnungen"}))
    assert set(reviewed.titles()) == {"Hauptamt", "Marktordnungen", "Brunnenbau"}


def test_the_calendar_needs_no_release(reviewed, listing):
    publish(reviewed, listing(BLOCKED))
    reviewed("load", listing(BLOCKED, "Brunnenbau"))
    assert not reviewed.shows("Zwirbelhof", "--as-of", "2070-12-31")
    assert reviewed.shows("Zwirbelhof", "--as-of", "2071-01-01")


@pytest.mark.parametrize(
    "later",
    [
        [UNBLOCKED],
        [("Zwirbelhof", {"Gesperrt bis": "2010"})],
        ["Zwirbelhof"],
        [("Zwirbelhof", {"Signatur": "H 77", "Gesperrt bis": ""})],
        [("Hof Zwirbel", {"Laufzeit": "2002", "Gesperrt bis": ""})],
    ],
    ids=["emptied", "expired", "column gone", "renumbered", "retitled"],
)
@pytest.mark.parametrize("removed_in_between", [False, True])
def test_a_unit_that_would_open_waits(reviewed, listing, later, removed_in_between):
    publish(reviewed, listing(BLOCKED))
    if removed_in_between:
        reviewed("load", listing(first={"Gesperrt bis": ""}))
    said = reviewed("load", listing(*later)).stderr
    assert "wait until you run" in said and "Zwirbel" in said
    assert not reviewed.shows("Zwirbel") and reviewed.shows("Marktordnung")
    assert not reviewed.shows("Zwirbel", "--audience", "reading-room")
    reviewed("release", "--yes")
    assert reviewed.shows("Zwirbel")


@pytest.mark.parametrize("cells", [{"Gesperrt bis": ""}, {}], ids=["emptied", "column gone"])
@pytest.mark.parametrize(("title", "dates"), [("Hof Zwirbel", "2001"), ("Zwirbelhof II", "2001-2003")])
def test_a_closed_unit_waits_under_a_new_code_and_title(reviewed, listing, cells, title, dates):
    publish(reviewed, listing(BLOCKED, "Kanal"))
    reviewed("load", listing((title, {"Signatur": "H 77", "Laufzeit": dates, **cells}), "Kanal"))
    assert not reviewed.shows("Zwirbel") and reviewed.shows("Kanal")


def test_a_closed_unit_waits_in_another_source(reviewed, listing, table):
    def other(*rows):
        return table({"Bestand": "Bauamt", "Signatur": "B 1", "Titel": "Kanal"}, *rows, name="b.csv")

    publish(
        reviewed,
        listing(BLOCKED),
        other({"Bestand": "Bauamt", "Signatur": "B 2", "Titel": "Wehr", "Laufzeit": "1900"}),
    )
    reviewed("load", listing(first={"Gesperrt bis": ""}))
    moved = {"Bestand": "Bauamt", "Signatur": "H 2", "Titel": "Zwirbelhof", "Laufzeit": "2001"}
    reviewed("load", other(moved, moved | {"Signatur": "B 3", "Titel": "Brunnen"}))
    assert reviewed.shows("Brunnen") and not reviewed.shows("Zwirbel")


def test_an_internal_text_of_an_authority_record_waits(reviewed, tmp_path):
    def record(attribute):
        (tmp_path / "amt.xml").write_text(
            "<eac-cpf><control><recordId>1</recordId></control><cpfDescription><identity>"
            "<entityType>corporateBody</entityType><nameEntry><part>Bauamt</part></nameEntry></identity><description>"
            f"<biogHist><p>Gegründet 1900</p><p {attribute}>Streit mit Zwirbel</p></biogHist>"
            "</description></cpfDescription></eac-cpf>",
            encoding="utf-8",
        )
        return tmp_path / "amt.xml"

    publish(reviewed, record('audience="internal"'))
    assert reviewed.shows("Gegründet")
    assert "wait until you run" in reviewed("load", record("")).stderr
    assert reviewed.shows("Bauamt") and not reviewed.shows("Zwirbel")


def test_a_block_that_went_missing_before_the_first_release_outlasts_it(reviewed, listing):
    reviewed("load", listing(BLOCKED))
    reviewed("load", listing("Zwirbelhof"))
    assert not reviewed.titles() and "Only staff see" in reviewed("list").stderr
    assert "H 2 Zwirbelhof" in reviewed("release", "--yes").stdout.partition("second release")[2]
    assert reviewed.shows("Marktordnung") and not reviewed.shows("Zwirbelhof")
    assert "Withheld units that open: 1" in reviewed("release", "--yes").stdout
    assert reviewed.shows("Zwirbelhof")


def test_a_shortened_period_keeps_its_day(reviewed, listing):
    publish(reviewed, listing(BLOCKED))
    assert "will open earlier" in reviewed("load", listing(("Zwirbelhof", {"Gesperrt bis": "2050"}))).stderr
    assert not reviewed.shows("Zwirbelhof", "--as-of", "2060-01-01")


def test_a_block_that_came_after_the_release_waits_too(reviewed, listing):
    publish(reviewed, listing(UNBLOCKED))
    reviewed("load", listing(BLOCKED))
    reviewed("load", listing(UNBLOCKED))
    assert not reviewed.shows("Zwirbelhof")
    shutil.rmtree(reviewed.folder / "cache")
    assert not reviewed.shows("Zwirbelhof")


def test_a_laxer_setting_waits(reviewed, listing):
    reviewed.set("unstated_access", "staff")
    publish(reviewed, listing())
    reviewed.set("unstated_access", "public")
    assert not reviewed.titles()


@pytest.mark.parametrize("word", ["Streit", "Rechtsstreit"], ids=["as it was", "corrected"])
def test_a_text_that_was_internal_waits(reviewed, ead, word):
    note = "<scopecontent><p>Baupläne</p><p {}>Streit mit Zwirbel</p></scopecontent>"
    publish(reviewed, ead(FILE.format(note.format('audience="internal"'))))
    said = reviewed("load", ead(FILE.format(note.format("").replace("Streit", word)))).stderr
    assert "wait until you run" in said
    assert reviewed.shows("Schule") and not reviewed.shows("Zwirbel")
    reviewed("release", "--yes")
    assert reviewed.shows("Zwirbel")


def test_deleting_an_internal_text_withholds_nothing(reviewed, ead):
    note = "<scopecontent><p>Baupläne</p>{}</scopecontent>"
    publish(reviewed, ead(FILE.format(note.format('<p audience="internal">Streit mit Zwirbel</p>'))))
    assert "wait until" not in reviewed("load", ead(FILE.format(note.format("")))).stderr
    assert reviewed.shows("Baupläne")


def test_a_new_column_waits(reviewed, listing):
    publish(reviewed, listing("Brunnenbau"))
    said = reviewed("load", listing(("Brunnenbau", {"Enthält": "Plan von Zwirbel"}))).stderr
    assert "newly go out: Enthält" in said.partition("wait until you run")[2]
    assert reviewed.shows("Brunnenbau") and not reviewed.shows("Zwirbel")
    reviewed("release", "--yes")
    assert reviewed.shows("Zwirbel")


def test_a_removed_source_needs_a_new_release(reviewed, listing):
    publish(reviewed, listing())
    reviewed("remove", "liste.csv")
    assert not list(reviewed.folder.glob("decisions/releases/*"))
    reviewed("load", listing())
    assert not reviewed.titles()


def test_neither_a_lost_record_nor_the_setting_releases_a_source(reviewed, listing):
    publish(reviewed, listing())
    shutil.rmtree(reviewed.folder / "decisions")
    assert not reviewed.titles()
    reviewed.set("publication", "automatic")
    reviewed("load", listing("Brunnenbau"))
    assert not reviewed.titles()
    reviewed("release", "--yes")
    assert reviewed.shows("Brunnenbau")


def test_an_unreleased_tektonik_closes_but_adds_nothing(reviewed, ead, tektonik):
    publish(reviewed, ead(FILE.format("")))
    before = reviewed.graph()
    reviewed("load", tektonik())
    assert reviewed.graph() == before and reviewed.shows("Nur in der Tektonik", "--audience", "staff")
    reviewed("load", tektonik("Gesperrt bis 2070"))
    assert not reviewed.titles()
    reviewed("load", tektonik())
    assert not reviewed.titles()
    reviewed("release", "--yes")
    assert reviewed.shows("Nur in der Tektonik") and reviewed.shows("Schule")


def test_an_unreleased_unit_leaves_no_stub(reviewed, listing):
    reviewed("load", listing(BLOCKED), "--profile", "bayern")
    assert not reviewed.shows("H 2")
    reviewed("release", "--yes")
    assert reviewed.shows("H 2") and not reviewed.shows("Zwirbelhof")


def test_an_answer_opens_with_the_next_release_and_its_undoing_closes_at_once(reviewed, listing, answer):
    rows = [("Zwirbelhof", {"Zugangsbestimmungen": "Siehe Blatt Blau"}), "Brunnenbau"]
    publish(reviewed, listing(*rows))
    assert reviewed.shows("Brunnenbau") and not reviewed.shows("Zwirbelhof")
    decision = answer(reviewed, "statement", "open")
    assert not reviewed.shows("Zwirbelhof")
    reviewed("release", "--yes")
    assert reviewed.shows("Zwirbelhof")
    reviewed("access", "undo", decision)
    assert not reviewed.shows("Zwirbelhof")


@pytest.mark.parametrize("by_command", [True, False])
def test_switching_takes_the_public_view_as_released(archive, listing, run, by_command):
    noted = ("Brunnenbau", {"Farbe des Deckels": "Blau mit Streifen"})
    archive("load", listing(BLOCKED, noted))
    before = archive.graph()
    if by_command:
        assert "1 question" in run("init", archive.folder, "--reviewed").stderr
    else:
        archive.set("publication", "reviewed")
    assert archive.graph() == before and archive.shows("Streifen")
    archive("load", listing(UNBLOCKED, noted, ("Kanal", {"Farbe des Deckels": "Grün mit Punkten"})))
    assert archive.shows("Kanal") and archive.shows("Streifen")
    assert not archive.shows("Zwirbelhof") and not archive.shows("Punkten")
    archive("release", "--yes")
    assert archive.shows("Streifen") and not archive.shows("Punkten")


def test_staff_exports_carry_no_hold(reviewed, listing, tmp_path):
    reviewed("load", listing())
    for name in ("csv", "rdf"):
        reviewed("export", name, "--audience", "staff", "-o", tmp_path / name)
        (exported,) = [*tmp_path.glob(f"{name}/*.csv"), *tmp_path.glob(f"{name}/catalogue.*")]
        reviewed("load", exported, "--replace", reviewed("list").stdout.splitlines()[2].split()[0])
    reviewed("release", "--yes")
    assert reviewed.shows("Marktordnung")


def test_a_damaged_record_stops_the_view(reviewed, listing):
    publish(reviewed, listing(BLOCKED))
    (record,) = reviewed.folder.glob("decisions/releases/*")
    record.unlink()
    record.write_text('{"reviewed": true}', encoding="utf-8")
    assert record.name in reviewed("query", "ASK {}", status=2).stderr
    assert record.name in reviewed("verify", status=1).output


def test_release_speaks_german(reviewed, listing):
    assert "Nur das Archivpersonal sieht" in reviewed("load", listing(), "--lang", "de").stderr
    assert "Neue Einheiten, die sichtbar werden: 1" in reviewed("release", "--yes", "--lang", "de").stdout
