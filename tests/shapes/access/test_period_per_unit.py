"""Under zuerich, the period of a class that is shown does not hold for the files that state their own."""

from datetime import date

import pytest

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import open_view
from faszikel.webapp.nodes import ancestors, read_node
from faszikel.webapp.pages.access_notice import access_notice

FREE, PERSONAL = "Ohne Einschränkungsfrist", "Personendaten (30)"
AS_OF = ("--as-of", "2026-06-01")


def row(level, title, category="", shown="", dates="1885"):
    copy = f"https://example.org/{title}.pdf" if level in ("Dossier", "Dokument") else ""
    return {
        "Stufe": level,
        "Signatur": title,
        "Titel": title,
        "Entstehungszeitraum": dates,
        "Schutzfristkategorie": category,
        "Auf dem Portal sichtbar": shown,
        "Digitalisat": copy,
    }


ROWS = [
    row("Fonds", "fonds", FREE),
    row("Klasse", "shown", PERSONAL, "Wenn abgeschlossen", "1885-2015"),
    row("Dossier", "free", FREE),
    row("Dokument", "in-free"),
    row("Dossier", "expired", PERSONAL),
    row("Dossier", "silent"),
    row("Dossier", "protected", PERSONAL, "Wenn abgeschlossen", "2010"),
    row("Dokument", "in-protected", FREE),
    row("Klasse", "hidden", PERSONAL, "Gemäss Schutzfrist", "1885-2015"),
    row("Dossier", "in-hidden", FREE),
]
OPEN = {"free", "in-free", "expired"}
FILES = [one["Titel"] for one in ROWS if one["Digitalisat"]]


def copies_online(run, folder):
    said = run("-C", folder, "query", "SELECT ?o { ?s ?p ?o }", "--format", "tsv", *AS_OF).stdout
    return {title for title in FILES if f"/{title}.pdf" in said}


@pytest.fixture
def loaded(archive, table):
    archive("load", table(*ROWS), "--profile", "zuerich")
    return archive


def test_view_explanation_and_page_agree(loaded, run):
    assert copies_online(run, loaded.folder) == OPEN
    for title in [*FILES, "shown"]:
        assert (" closed up to" not in loaded("explain", title, *AS_OF).stdout) == (title in OPEN), title
    for audience in ("public", "staff"):
        units = loaded.titles("--audience", audience, *AS_OF)
        with open_view(Catalogue(loaded.folder), audience, date(2026, 6, 1)) as view:
            for title in units.keys() - {"fonds"}:
                node = read_node(view, units[title])
                notice = access_notice(view, [*ancestors(view, node), node])
                assert (notice.tone != "limited") == (title in OPEN), title


def test_opening_lists_only_what_is_closed(loaded):
    said = loaded("opening", "--until", "2050-12-31", *AS_OF).stdout
    assert "silent" in said
    assert "free" not in said


def test_a_free_class_between_opens_no_silent_file(archive, ead, run):
    def unit(level, title, category="", more="", below=""):
        stated = f"<accessrestrict><head>Schutzfristkategorie</head><p>{category}</p></accessrestrict>"
        return (
            f'<c level="{level}"><did><unittitle>{title}</unittitle><unitdate>2015</unitdate></did>'
            f'{stated if category else ""}{more}<dao href="https://example.org/{title}.pdf"/>{below}</c>'
        )

    shown = "<accessrestrict><head>Auf dem Portal sichtbar</head><p>Wenn abgeschlossen</p></accessrestrict>"
    between = unit("class", "between", FREE, below=unit("file", "silent") + unit("file", "free", FREE))
    archive("load", ead(unit("class", "shown", PERSONAL, shown, between)), "--profile", "zuerich")
    assert "silent" in archive.titles(*AS_OF)
    assert copies_online(run, archive.folder) == {"free"}


@pytest.mark.parametrize("name", ["csv", "rdf"])
def test_an_export_for_staff_loads_with_the_same_closures(loaded, run, tmp_path, name):
    loaded("export", name, "--audience", "staff", "-o", tmp_path / "out")
    run("init", tmp_path / "again", "--profile", "zuerich")
    run("-C", tmp_path / "again", "load", tmp_path / "out")
    assert copies_online(run, tmp_path / "again") == OPEN
