"""Under the GStA's guidelines, a file with an anonymised title stays visible without its code."""

import pytest

from faszikel.catalogue.loading.convert import read_file_graphs
from faszikel.shapes.access.closure_dates import unit_closures
from faszikel.shapes.access.days import FOREVER, NO_PERIOD
from faszikel.shapes.access.inheritance import BY_DECISION, ClosureTree, absent_until, hold_facts
from faszikel.shapes.access.policy import read_access_policy
from faszikel.shapes.profiles.loading import load_profile

FONDS = "VI. HA, Nl Muster, K."
GROUND = "§ 11 Abs. 2 Satz 1 Bundesarchivgesetz"
CLOSED = {
    "Bestandsbezeichnung": FONDS,
    "Bestellsignatur": f"{FONDS}, Nr. 4711 (Gesperrt)",
    "Titel": "Briefe von N. N.",
    "Laufzeit": "1990",
    "Schutzfristen": "21.05.2040",
    "Benutzungsbeschränkung": GROUND,
}
SECRETS = {
    "Altsignatur": "Alt 8150",
    "Enthält": "Enthält: Foto von Ida Geheim.",
    "Verzeichnungsprotokoll": "Briefe von Ida Geheim, Nr. 4711",
    "Personenindex": "Geheim, Ida",
    "Sterbedatum": "21.05.2030",
    "digitalCopy": "https://example.org/4711.jpg",
    "Klassifikation": "2. Geheim",
    "Benutzungsbeschränkung": f"{GROUND}\nNachlass von Ida Geheim",
}


def open_row(number, **cells):
    code = f"{FONDS}, Nr. {number}"
    return {"Bestandsbezeichnung": FONDS, "Bestellsignatur": code, "Titel": f"Reden {number}", **cells}


def read(table, cells):
    (source,), _ = read_file_graphs([table(CLOSED | cells)], load_profile("gsta-nachlass"), None, print)
    return list(unit_closures(source))


@pytest.mark.parametrize(
    ("cells", "has_stub"),
    [
        ({}, True),
        ({"Titel": "Dankbriefe an N. N. mit Fotos"}, True),
        ({"Titel": "Personalakte N.N."}, True),
        ({"Titel": "Persönliche Briefe von N. N. an Karl Muster"}, True),
        ({"Titel": "Gutachten über N. N., Bd. 2"}, True),
        ({"Titel": "N. N.: Briefe und Karten"}, True),
        ({"Benutzungsbeschränkung": "§ 13 Abs. 1 Bundesarchivgesetz", "Schutzfristen": ""}, True),
        ({"Titel": "Briefe von Ida Geheim"}, False),
        ({"Titel": "Briefe von N. N. Geheim"}, False),
        ({"Titel": "Briefe von N. N. von Geheim"}, False),
        ({"Titel": "Geheim, N. N."}, False),
        ({"Titel": "Briefe von N. N. an Geheim"}, False),
        ({"Titel": "N. N. und Geheim"}, False),
        ({"Titel": "Ida Geheim an N. N."}, False),
        ({"Titel": "Ida von Geheim an N. N."}, False),
        ({"Titel": "Briefe von N. N. an Ida Muster"}, False),
        ({"Titel": "Briefe von N. N. (Dr. I. Geheim)"}, False),
        ({"Titel": "Geheim an N. N.", "Personenindex": "Geheim, Ida"}, False),
        ({"Titel": "Geheim an N. N."}, False),
        ({"Titel": "Briefe von N. N. (geb. 21.05.1950)"}, False),
        ({"Titel": "Briefe von N. N. (1950-2030)"}, False),
        ({"Titel": "Briefe von N. N., Nr. 4711"}, False),
        ({"Titel": "Pegel 300 m ü. N. N."}, False),
        ({"Schutzfristen": ""}, False),
        ({"Sperrfrist bis": "31.12.2030"}, False),
        ({"Veröffentlichungsstatus": "Lesesaal"}, False),
    ],
    ids=str,
)
def test_which_closed_files_leave_a_stub(table, cells, has_stub):
    *_, (_, closure) = read(table, cells)
    assert closure.online.year >= 2040
    assert closure.absent_online == (NO_PERIOD if has_stub else closure.online)


def test_a_hold_takes_the_stub_out(table):
    *_, (block, _) = read(table, {})
    held = block.with_values(hold_facts(absent_until(FOREVER), BY_DECISION))
    tree = ClosureTree([], read_access_policy(load_profile("gsta-nachlass")))
    assert tree.add(held, None).absent_on_site == FOREVER


@pytest.fixture(params=["gsta-nachlass", "gsta-karten"])
def loaded(archive, table, request):
    refers = open_row(4712, Verweis=f"{FONDS}, Nr. 4711")
    archive("load", table(open_row(4710), CLOSED | SECRETS, refers), "--profile", request.param)
    return archive


@pytest.mark.parametrize("audience", ["public", "reading-room"])
def test_the_stub_has_nothing_else_until_the_day_after(loaded, audience):
    def graph(day):
        return "\n".join(loaded.graph("--audience", audience, "--as-of", day))

    closed, opened = graph("2040-05-21"), graph("2040-05-22")
    assert all(text in closed for text in ("Briefe von N. N.", '"1990"', "Abs. 2 Satz 1"))
    for secret in ("Nr. 4711", "4711.jpg", "Geheim", "21.05.2030"):
        assert (secret in closed, secret in opened) == (False, True), secret
    assert "Alt 8150" not in closed
    assert "#stub" not in opened


def test_the_stub_comes_after_its_siblings(loaded):
    query = "SELECT ?title { [] fz:level level:file ; rico:title ?title ; rico:rankInSequence ?rank } ORDER BY ?rank"
    assert loaded.select(query)[-1] == {"title": "Briefe von N. N."}


def test_explain_says_why_there_is_a_stub(loaded):
    code = f"{FONDS}, Nr. 4711"
    said = loaded("explain", code).stdout
    assert said.count("a stub until then") == 2
    assert "anonymised, so shown without its code until 2040-05-21" in said
    assert "ohne Signatur" in loaded("explain", code, "--lang", "de").stdout


@pytest.mark.parametrize("name", ["csv", "rdf"])
def test_an_export_has_the_stub_and_loads_again(loaded, run, tmp_path, name):
    loaded("export", name, "-o", tmp_path / "out")
    text = "".join(path.read_text(encoding="utf-8") for path in (tmp_path / "out").glob("*.*"))
    assert "Briefe von N. N." in text
    run("init", tmp_path / "again", "--profile", "gsta-nachlass")
    run("-C", tmp_path / "again", "load", tmp_path / "out")
