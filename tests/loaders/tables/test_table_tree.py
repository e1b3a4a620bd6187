"""How rows become a tree. Each case gives a table and the titles as they should be indented."""

import json

import pytest

from faszikel.core.errors import InputError

TREES = {
    "parents by id, in any order": (
        "ID;Parent;Stufe;Titel\n3;2;Akte;c\n1;0;Bestand;a\n2;1;Serie;b",
        "a/ b/  c",
    ),
    "parents by reference code": (
        "Signatur;Übergeordnete Signatur;Stufe;Titel\nA;;Bestand;a\nA 1;A;Serie;b\nA 1.1;a  1;Akte;c\nA 2;A;Akte;d",
        "a/ b/  c/ d",
    ),
    "ids that a spreadsheet wrote as 1.0": (
        "ID;Parent;Stufe;Titel\n1;0;Bestand;a\n2;1.0;Serie;b\n3;2.0;Akte;c",
        "a/ b/  c",
    ),
    "levels in reading order": (
        "Stufe;Titel\nBestand;a\nKlasse;1 b\nKlasse;1.1 c\nAkte;d\nVorgang;e\nAkte;f\nKlasse;2 g",
        "a/ 1 b/  1.1 c/   d/    e/   f/ 2 g",
    ),
    "levels, with a parent for the exception": (
        "Stufe;Signatur;Gehört zu;Titel\nBestand;A;;a\nSerie;S 1;;b\nSerie;S 2;;c\nAkte;1;;d\nAkte;2;S 1;e\nStück;3;;f",
        "a/ b/  e/ c/  d/  f",
    ),
    "items with their own code and protection period stand beside a file": (
        "Stufe;Signatur;Titel;Schutzfristkategorie\nKlasse;;a;\nDossier;Z 1.1;b;x\nDokument;Z 1.1.1;c;x\n"
        "Dokument;Z 1.10;d;x\nDokument;PLAN A 5;e;x\nDossier;Z 1.2;f;x\nDokument;Z 1.3;g;\n"
        "Dossier;Z 1.4 - Z 1.6;h;x\nDokument;Z 1.5;i;x",
        "*/ a/  b/   c/  d/  e/  f/   g/  h/   i",
    ),
    "levels as numbers": ("Ebene;Titel\n1;a\n2;b\n3;c\n2;d", "*/ a/  b/   c/  d"),
    "a classification with numbers": (
        "Klassifikation;Titel\n2 Geld;a\n1.1 Rat;b\n1 Amt;c\n2 Geld;d",
        "*/ 1 Amt/  1.1 Rat/   b/  c/ 2 Geld/  a/  d",
    ),
    "a classification as a path": (
        "Klassifikation;Titel\nAmt > Rat;a\nAmt > Bau;b",
        "*/ Amt/  Rat/   a/  Bau/   b",
    ),
    "a path of numbered classes": ("Klassifikation;Titel\n1. Amt / 1.1 Rat;a", "*/ 1. Amt/  1.1 Rat/   a"),
    "number and name of a class apart": (
        "Klass.-Nr.;Klassifikation;Titel\n1;Amt;a\n1.1;Rat;b",
        "*/ 1 Amt/  1.1 Rat/   b/  a",
    ),
    "rows of a form that were only numbered": ("Lfd. Nr.;Titel\n1;a\n2;\n3;", "*/ a"),
    "a class in a row of its own": ("Klassifikation;Titel\nAmt;\nAmt;a", "*/ Amt/  a"),
    "classes that are named once": (
        "Ebene 1;Ebene 2;Titel\nAmt;Rat;a\n;;b\n;Bau;c\nGeld;;d\n;;e",
        "*/ Amt/  Rat/   a/   b/  Bau/   c/ Geld/  d/  e",
    ),
    "a class that is missing": (
        "Klassifikation;Titel\nAmt;a\nAmt;b\n;c\n;d\nGeld;e\n;f",
        "*/ Amt/  a/  b/ Geld/  e/ c/ d/ f",
    ),
    "a column for each level": (
        "Bestand;Serie;Dossier;Signatur\na;;;G\n;b;;G.1\n;;c;G.1.1\n;d;;G.2\n;;e;G.2.1",
        "a/ b/  c/ d/  e",
    ),
    "rows of headings": (
        "Signatur;Titel\nVerwaltung;\nA 1;a\n;2. Finanzen\n;2.1 Steuern\nA 2;b",
        "*/ Verwaltung/  a/ 2. Finanzen/  2.1 Steuern/   b",
    ),
    "a fonds column": ("Bestand;Titel\nSchule;a\nKirche;b\nSchule;c", "Schule/ a/ c/Kirche/ b"),
    "a list of fonds": ("Bestandssignatur;Bestandsname;Umfang\nA 1;a;3 m\nA 2;b;4 m", "a/b"),
    "new headings further down": ("Signatur;Titel\n1;a\n\nJahr;Titel;Signatur\n1900;b;2", "*/ a/ b"),
    "no sign of a tree": ("Signatur;Titel\n1;a\n1.1;b", "*/ a/ b"),
}


def draw_tree(source):
    depths = {None: -1}
    for unit in source.units:
        depths[unit] = depths[unit.parent] + 1
    titles = (" " * depths[unit] + unit.first("title") for unit in source.units)
    return "/".join(titles).replace("Bestand ohne Titel", "*")


@pytest.mark.parametrize("case", TREES)
def test_tree(read, case):
    text, expected = TREES[case]
    source = read(text)
    assert draw_tree(source) == expected
    assert not any(unit.facts for unit in source.units)


def test_a_missing_parent_and_a_cycle_are_findings_with_row_and_column(read, run, tmp_path):
    source = read("ID;Gehört zu;Titel\n1;2;a\n2;1;b\n3;9;c\n4;1;d\n")
    assert draw_tree(source) == "*/ a/  b/  d/ c"
    findings = json.loads(run("check", tmp_path / "text.csv", "--format", "json", status=1).stdout)[
        "findings"
    ]
    assert sorted((f["line"], f["column"], f["rule"]) for f in findings if "/parent-" in f["rule"]) == [
        (2, "Gehört zu", "common/parent-cycle"),
        (3, "Gehört zu", "common/parent-cycle"),
        (4, "Gehört zu", "common/parent-missing"),
    ]


def test_an_endless_chain_of_parents_is_refused(read):
    with pytest.raises(InputError, match="nested more than 200 deep"):
        read("ID;Parent;Titel\n" + "".join(f"{n + 1};{n};x\n" for n in range(300)))


def test_loading_again_keeps_iris_when_rows_are_sorted_and_added(archive, table):
    rows = [{"Signatur": f"A {n}", "Titel": f"Akte {n}"} for n in (2, 3, 4)]
    archive("load", table(*rows))
    before = archive.titles()
    archive("load", table(*rows[::-1], {"Signatur": "A 1", "Titel": "Neu"}))
    after = archive.titles()
    assert after.pop("Neu")
    assert after == before


def test_a_column_of_iris_gives_the_keys(read):
    top, below = (f"https://archiv.example/unit/{digit * 20}" for digit in "12")
    source = read(f"IRI;Übergeordnete IRI;Stufe;Titel\n{below};{top};Akte;b\n{top};;Bestand;a")
    assert draw_tree(source) == "a/ b"
    assert [unit.key for unit in source.units] == ["1" * 20, "2" * 20]


def test_a_level_that_an_export_marks_as_added_gives_an_implied_unit(read):
    source = read("Stufe;Titel\nBestand (ergänzt);a\nClass (added);b\nAkte;c\nClass (added);d")
    assert draw_tree(source) == "a/ b/  c/ d"
    assert [
        (unit.level, unit.implied, unit.internal, unit.first("levelAsStated")) for unit in source.units
    ] == [
        ("fonds", True, False, ""),
        ("class", True, False, ""),
        ("file", False, False, "Akte"),
        ("class", True, True, ""),
    ]
    assert draw_tree(read("Stufe;Titel\nBestand (ergänzt);a")) == "a"
