"""Closing a unit by hand, and by what another source says of it."""

import pytest

BLOCKED = ("Zwirbelhof", {"Gesperrt bis": "2070"})


def close(archive, *arguments):
    """Returns the id of the decision."""
    return archive("access", "close", *arguments, "--reason", "Beschwerde").stdout.split()[-1]


def test_a_closing_outlasts_reloads_and_removal_and_can_be_undone(archive, listing):
    archive("load", listing("Zwirbelhof"))
    decision = close(archive, "H 2")
    assert not archive.shows("Zwirbel") and not archive.shows("Zwirbel", "--audience", "reading-room")
    assert "closed by hand" in archive("explain", "H 2").stdout
    archive("load", listing(("Zwirbelhof", {"Signatur": "H 77"})))
    assert not archive.shows("Zwirbel")
    archive("remove", "liste.csv")
    assert "Zwirbel" not in archive("load", listing("Hof Zwirbel", name="neu.csv"), "--dry-run").stderr
    archive("load", listing("Hof Zwirbel", name="neu.csv"))
    archive("release", "--yes")
    assert not archive.shows("Zwirbel") and archive.shows("Marktordnung")
    assert "Beschwerde" in archive("access", "history").stdout
    assert "Withheld units that open: 1" in archive("access", "undo", decision).stderr
    assert archive.shows("Zwirbel") and decision not in archive("access", "history").stdout


@pytest.mark.parametrize("day", ["2060-06-30", "30.06.2060"])
def test_a_closing_ends_on_its_day(archive, listing, day):
    archive("load", listing("Zwirbelhof"))
    close(archive, "H 2", "--until", day)
    assert [archive.shows("Zwirbel", "--as-of", on) for on in ("2060-06-30", "2060-07-01")] == [False, True]


def test_closing_a_fonds_closes_its_files_and_leaves_no_stub(archive, ead):
    archive(
        "load", ead('<c level="file"><did><unittitle>Schule</unittitle></did></c>'), "--profile", "bayern"
    )
    close(archive, "A 1")
    assert not archive.shows("A 1") and not archive.shows("Schule")


def test_a_bare_number_closes_no_unit_of_a_later_source(archive, table):
    archive("load", table({"Bestand": "Hauptamt", "Signatur": "12", "Titel": "Zwirbelhof"}))
    close(archive, "12")
    archive("load", table({"Bestand": "Bauamt", "Signatur": "12", "Titel": "Kanal"}, name="b.csv"), "--new")
    assert set(archive.titles()) == {"Bauamt", "Kanal"}


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["close", "H 2", "H 9", "--reason", "x"], "There is no unit 'H 9'"),
        (["close", "H 2", "--reason", " "], "Give a reason"),
        (["close", "H 2", "--reason", "x", "--until", "2001-01-01"], "has passed"),
        (["close", "", "--reason", "x"], "There is no unit"),
        (["undo", "d0"], "No decision 'd0'"),
    ],
)
def test_after_a_mistake_nothing_is_decided(archive, listing, arguments, said):
    archive("load", listing("Zwirbelhof"))
    assert said in archive("access", *arguments, status=2).stderr
    assert archive.shows("Zwirbelhof") and not list(archive.folder.glob("decisions/*"))


def test_a_damaged_log_stops_the_view(archive, listing):
    archive("load", listing("Zwirbelhof"))
    close(archive, "H 2", "--until", "2060-06-30")
    log = archive.folder / "decisions" / "access.jsonl"
    log.write_text(log.read_text("utf-8").replace("2060-06-30", "bald"), "utf-8")
    assert "access.jsonl, line 1" in archive("query", "ASK {}", status=2).stderr


@pytest.mark.parametrize(
    ("fonds", "code", "is_closed"),
    [
        ("Hauptamt", "H 2", True),
        ("hauptamt", "H2", True),
        ("", "H 2", True),
        ("Bauamt", "H 2", False),
        ("Hauptamt", "H 3", False),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_a_unit_that_another_source_closes_is_withheld(archive, listing, table, fonds, code, is_closed, step):
    rows = [{"Signatur": code, "Titel": "Hof Quappe"}, {"Signatur": "H 9", "Titel": "Kanal"}]
    other = table(*({"Bestand": fonds, **row} for row in rows), name="auszug.csv")
    for path in [listing(BLOCKED), other][::step]:
        archive("load", path, "--new")
    assert archive.shows("Quappe") != is_closed and archive.shows("Kanal")
    assert archive.shows("Quappe", "--as-of", "2071-01-01")


def test_an_answer_says_that_two_units_only_share_their_code(archive, listing, table, answer):
    archive("load", listing(BLOCKED))
    archive("load", table({"Bestand": "Hauptamt", "Signatur": "H 2", "Titel": "Hof Quappe"}), "--new")
    answer(archive, "closed-elsewhere", "open")
    assert archive.shows("Quappe") and not archive.shows("Zwirbelhof")


def test_a_closed_fonds_closes_its_supplement(archive, ead, table):
    archive("load", ead(about="<accessrestrict><p>Gesperrt bis 2070</p></accessrestrict>"))
    archive("load", table({"Bestand": "Bauamt", "Signatur": "A 1/7", "Titel": "Zwirbelhof"}), "--new")
    assert not archive.titles()


@pytest.mark.parametrize("step", [1, -1])
def test_a_short_list_neither_replaces_a_finding_aid_nor_loses_its_block(archive, ead, table, step):
    file = '<c level="file"><did><unitid>A 1/{}</unitid><unittitle>{}</unittitle></did></c>'
    blocks = table({"Bestand": "A 1", "Signatur": "A 1/2", "Titel": "Zwirbelhof", "Gesperrt bis": "2070"})
    for path in [ead(file.format(1, "Kanal") + file.format(2, "Zwirbelhof")), blocks][::step]:
        archive("load", path)
    assert archive.shows("Kanal") and not archive.shows("Zwirbelhof")


@pytest.mark.parametrize(("title", "is_closed"), [("", True), ("Zwirbelhof", True), ("Beilage", False)])
def test_a_second_row_with_the_code_closes_the_first(archive, listing, title, is_closed):
    archive("load", listing("Zwirbelhof", (title, {"Signatur": "H 2", "Gesperrt bis": "2070"})))
    assert archive.shows("Zwirbelhof") != is_closed and archive.shows("Marktordnung")


def test_an_overview_closes_a_fonds_although_it_is_no_tektonik(archive, ead):
    block = "<accessrestrict><p>Gesperrt bis 2070</p></accessrestrict>"
    entry = f'<c level="fonds"><did><unitid>A 1</unitid></did>{block}</c>'
    archive("load", ead(entry, "overview.xml", "B", "Bestände", "overview"), ead())
    assert set(archive.titles()) == {"Bestände"}
