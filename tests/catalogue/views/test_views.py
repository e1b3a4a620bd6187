"""A view holds nothing that is closed, follows changes and the calendar, and reports in the user's language."""

from datetime import date

import pytest

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views import view as views
from faszikel.catalogue.views.view import open_view
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import in_language
from faszikel.sparql.run import select_rows

CLOSED = {"Sperrfrist bis": "31.12.2090"}


def view_text(archive, *args):
    return "\n".join(archive.graph(*args))


def test_a_query_says_how_much_it_withholds(archive, table):
    archive("load", table({"Titel": "offen"}, {"Titel": "zu", **CLOSED}))
    assert (
        "Audience public, as of 2030-01-01: 2 units shown, 1 withheld."
        in archive("query", "levels", "--as-of", "2030-01-01").stderr
    )


def test_a_name_that_only_closed_units_carry_is_absent(archive, table):
    archive(
        "load", table({"Titel": "offen", "Orte": "Dorfen"}, {"Titel": "zu", "Orte": "Dorfen|Haar", **CLOSED})
    )
    assert "Dorfen" in view_text(archive)
    assert "Haar" not in view_text(archive)


def test_an_internal_form_of_an_open_name_is_absent(archive, ead):
    name = '<persname source="GND" authfilenumber="118540238" {}>{}</persname>'
    names = name.format("", "Der Dichter") + name.format('audience="internal"', "Klarname")
    archive(
        "load", ead(f"<c><did><unittitle>Brief</unittitle></did><controlaccess>{names}</controlaccess></c>")
    )
    assert "Der Dichter" in view_text(archive)
    assert "Klarname" not in view_text(archive)


def test_a_class_made_from_closed_rows_is_absent(archive, table):
    archive(
        "load",
        table(
            {"Titel": "a", "Klassifikation": "Bau"}, {"Titel": "b", "Klassifikation": "Fall Meier", **CLOSED}
        ),
    )
    assert "Bau" in archive.titles()
    assert "Meier" not in view_text(archive)


def test_a_cross_reference_is_absent_while_the_unit_that_it_names_is_closed(archive, table):
    referring = [
        {"Signatur": f"A 1/{n}", "Titel": "Bau", "Verweis": f"Siehe auch B 2/{n} (Fall {n})."}
        for n in (1, 12)
    ]
    archive("load", table(*referring, name="a.csv"))
    assert "Fall 1)" in view_text(archive)
    archive("load", table({"Signatur": "B 2/1", "Titel": "zu", **CLOSED}, name="b.csv"))
    assert "Fall 1)" not in view_text(archive)
    assert "Fall 12)" in view_text(archive)
    assert "Fall 1)" in view_text(archive, "--as-of", "2091-01-01")
    archive("remove", "b.csv")
    assert "Fall 1)" in view_text(archive)


def test_an_authority_record_that_only_closed_units_name_is_absent(archive, ead, tmp_path):
    record = tmp_path / "person.xml"
    record.write_text(
        '<eac-cpf xmlns="urn:isbn:1-931666-33-4"><control><recordId>p1</recordId></control><cpfDescription><identity>'
        "<entityType>person</entityType><nameEntry><part>Meier, Anna</part></nameEntry>"
        "</identity></cpfDescription></eac-cpf>",
        encoding="utf-8",
    )
    named = '<controlaccess><persname authfilenumber="p1">Meier</persname></controlaccess>'
    unit = "<c {}><did><unittitle>Fall</unittitle></did>" + named + "</c>"
    archive("load", record, ead(unit.format("")))
    assert "Meier, Anna" in view_text(archive)
    archive("load", ead(unit.format('audience="internal"')))
    assert "Meier" not in view_text(archive)


def test_a_stub_has_only_the_fields_of_footnote_8(archive, table):
    row = {
        "Bestandssignatur": "LRA",
        "Bestellnummer": "7",
        "Betreff": "Fall Meier",
        "Laufzeit": "1970",
        "Enthält": "Gutachten",
    }
    archive(
        "load",
        table({**row, "Provenienz": "Heilanstalt", "Sperrfrist Repertorienzimmer bis": "31.12.2090"}),
        "--profile",
        "bayern",
    )
    assert archive.select(
        "SELECT ?code ?title ?dates { [] fz:stub true ; rico:identifier ?code ; rico:title ?title ; rico:date ?dates }"
    ) == [{"code": "LRA 7", "title": "Aus rechtlichen Gründen gesperrt", "dates": "1970"}]
    assert not any(word in view_text(archive) for word in ("Meier", "Gutachten", "Heilanstalt", "2090"))


def test_digital_copies_are_absent_until_the_period_has_ended(archive, table):
    row = {"Titel": "Plan", "Laufzeit": "2000", "Digitalisat": "https://bilder.example/7.jpg"}
    cells = {"Schutzfristkategorie": "Personendaten (30)", "Auf dem Portal sichtbar": "Wenn abgeschlossen"}
    archive("load", table({**row, **cells}), "--profile", "zuerich")
    assert "Plan" in archive.titles("--as-of", "2030-12-31")
    assert "7.jpg" not in view_text(archive, "--as-of", "2030-12-31")
    assert "7.jpg" in view_text(archive, "--as-of", "2031-01-01")


def test_a_setting_closes_sources_that_are_silent_on_access(archive, table):
    notices = archive(
        "load", table({"Titel": "still"}, name="a.csv"), table({"Titel": "frei", "Gesperrt": "nein"})
    ).stderr
    assert "a.csv says nothing about access, so it is public" in notices
    assert {"still", "frei"} <= set(archive.titles())
    archive.set("unstated_access", "reading-room")
    assert "still" not in archive.titles()
    assert "frei" in archive.titles()
    assert "still" in archive.titles("--audience", "reading-room")


def test_a_wrong_visibility_file_stops_the_view(archive, table, tmp_path):
    own = tmp_path / "own"
    own.mkdir()
    (own / "profile.toml").write_text('extends = "isadg"', encoding="utf-8")
    (own / "visibility.toml").write_text('[fields]\nnotes = "staff"', encoding="utf-8")
    assert (
        "no setting 'notes'; the nearest is 'note'"
        in archive("load", table({"Titel": "a"}), "--profile", own, status=2).stderr
    )


@pytest.fixture
def today(monkeypatch):
    class Calendar(date):
        day_now = date(2040, 1, 18)

        @classmethod
        def today(cls):
            return cls.day_now

    monkeypatch.setattr(views, "date", Calendar)
    return Calendar


def titles(view):
    return {row["title"] for row in select_rows(view, "SELECT ?title { [] rico:title ?title }")}


def test_a_long_running_reader_sees_units_open_on_their_day(archive, table, today):
    archive("load", table({"Titel": "Akte", "Schutzfrist bis": "19.01.2040"}))
    view = views.open_view(Catalogue(archive.folder), "public")
    today.day_now = date(2040, 1, 19)
    assert view.latest() is view
    assert "Akte" not in titles(view)
    today.day_now = date(2040, 1, 20)
    assert "Akte" in titles(view.latest())


def test_a_reader_keeps_its_snapshot_and_unused_snapshots_are_deleted(archive, table):
    def load(**cells):
        archive("load", table({"Signatur": "A 1", "Titel": "Akte", **cells}))

    load()
    view = views.open_view(Catalogue(archive.folder), "public")
    for year in range(2090, 2094):
        load(**{"Sperrfrist bis": year})
    assert "Akte" in titles(view)
    assert "Akte" not in titles(view.latest())
    assert len(list(view.cache.glob("snapshot-*"))) == 2


def test_a_running_server_follows_a_profile_that_is_tightened(archive, table):
    own = archive.folder / "haus"
    own.mkdir()
    (own / "profile.toml").write_text('extends = "isadg"', encoding="utf-8")
    archive("load", table({"Titel": "Schule", "Altsignatur": "Rep. 7"}), "--profile", own)
    former = "SELECT ?code { [] fz:formerReference ?code }"
    with open_view(Catalogue(archive.folder), "public") as view:
        assert list(select_rows(view.latest(), former)) == [{"code": "Rep. 7"}]
        (own / "visibility.toml").write_text('[fields]\nformerReference = "staff"', encoding="utf-8")
        with view.latest() as newer:
            assert list(select_rows(newer, former)) == []


def test_the_notice_about_an_unusable_view_is_german(archive, table):
    archive("load", table({"Titel": "Akte"}))
    archive.titles()
    (archive.folder / "cache" / "views" / "public" / "settlement.sqlite").unlink()
    archive("load", table({"Titel": "Plan"}, name="other.csv"))
    notices = archive("query", "ASK {}", "--lang", "de").stderr
    assert "Die Sicht „public“ in cache/ ist unbrauchbar und wird neu aufgebaut." in notices
    assert {"Akte", "Plan"} <= set(archive.titles())


def test_the_progress_label_and_an_unknown_audience_have_german(archive, table):
    archive("load", table({"Titel": "Akte"}))
    catalogue, labels = Catalogue(archive.folder), []

    def progress(results, label, total):
        labels.append(in_language(label, "de"))
        return iter(results)

    open_view(catalogue, "public", progress=progress).close()
    assert labels == ["Sicht „public“ wird vorbereitet"]
    with pytest.raises(FaszikelError) as refused:
        open_view(catalogue, "all")
    assert in_language(refused.value, "de").startswith("Die Zielgruppe „all“ gibt es nicht.")
