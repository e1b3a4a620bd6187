"""A table that is exported for staff, edited and loaded again gives the same units, and opens none of them."""

import csv
import io
import zipfile

import pytest

both_formats = pytest.mark.parametrize("name", ["csv", "xlsx"])
STRUCTURE = ("levelAsStated", "statedParent")


def described(units):
    return {
        key: (
            unit.level,
            [child.key for child in unit.children],
            {name: texts for name, texts in unit.values.items() if name not in STRUCTURE},
            sorted(unit.notes),
            {(name.field, name.entity.gnd) for name in unit.names},
        )
        for key, unit in units.items()
    }


def rows_of(path):
    return list(csv.reader(io.StringIO(path.read_text("utf-8-sig")), delimiter=";"))


@pytest.mark.parametrize(
    ("profile", "name", "language"),
    [
        ("bayern", "xlsx", "de"),
        ("gsta-karten", "csv", "de"),
        ("gsta-nachlass", "xlsx", "de"),
        ("voea", "csv", "en"),
        ("zuerich", "csv", "de"),
    ],
)
def test_loading_an_exported_table_changes_nothing(
    cases, new_catalogue, run, units_in, tmp_path, profile, name, language
):
    catalogue = new_catalogue(cases / f"{profile}.csv", profile=profile)
    before = [described(units_in(catalogue, audience)) for audience in ("staff", "public")]
    run("-C", catalogue, "export", name, "-o", tmp_path, "--audience", "staff", "--lang", language)
    assert "0 added" in run("-C", catalogue, "load", tmp_path, "--profile", profile).stdout
    assert [described(units_in(catalogue, audience)) for audience in ("staff", "public")] == before


def test_an_edit_updates_the_same_unit(archive, table, units_in, tmp_path):
    uuid = "0b1f6c1e-5a55-4c3e-9d0a-3f1b2c4d5e6f"
    rows = {"Bestellnummer": "1", "Betreff": "Alt", "UUID": uuid}, {"Bestellnummer": "2", "Betreff": "Bleibt"}
    archive("load", table(*rows), "--profile", "bayern")
    before = archive.titles()
    archive("export", "csv", "-o", tmp_path / "out", "--audience", "staff")
    (path,) = (tmp_path / "out").iterdir()
    assert "Betreff" in rows_of(path)[0]
    path.write_bytes(path.read_bytes().replace(b'"Alt"', b'"Neu"').replace(b'"2"', b'"3"'))
    archive("load", path, "--profile", "bayern")
    assert archive.titles() == {title.replace("Alt", "Neu"): iri for title, iri in before.items()}
    loaded = {(unit.first("reference"), unit.first("uuid")) for unit in units_in(archive.folder).values()}
    assert loaded >= {("1", uuid), ("3", "")}


@both_formats
def test_text_never_becomes_a_formula_and_loads_unchanged(archive, ead, units_in, tmp_path, name):
    titles = [
        "=1+1",
        "+49 89",
        "-3",
        "@SUM(A1)",
        "'=x",
        '="007"',
        "007",
        "1.2",
        "{=A1}",
        "_x0041_",
        "<r>a</r>",
    ]
    long = "\n\n".join("Absatz " * 3000 + end for end in "abc")
    files = "".join(
        f"<c><did><unittitle>{title.replace('<', '&lt;')}</unittitle></did></c>" for title in titles
    )
    about = "<scopecontent><p>{}</p></scopecontent>".format(long.replace("\n\n", "</p><p>"))
    archive("load", ead(files, about=f"{about}<controlaccess><subject>a; b</subject></controlaccess>"))
    archive("export", name, "-o", tmp_path / "out", "--audience", "staff")
    (path,) = (tmp_path / "out").iterdir()
    if name == "csv":
        assert not [cell for row in rows_of(path) for cell in row if cell.startswith(tuple("=+-@"))]
    else:
        assert b"<f" not in zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml")
    archive("load", path)
    fonds, *below = units_in(archive.folder).values()
    assert [unit.first("title") for unit in below] == titles
    assert (fonds.first("scopeAndContent"), fonds.values["indexSubject"]) == (long, ["a; b"])


@both_formats
@pytest.mark.parametrize("audience", ["staff", "reading-room"])
def test_closed_units_stay_closed_when_a_table_is_loaded(
    archive, ead, table, new_catalogue, run, tmp_path, name, audience
):
    def file(title, inner="", marks="", did=""):
        return f"<c level='file' {marks}><did><unittitle>{title}</unittitle>{did}</did>{inner}</c>"

    internal = "audience='internal'"
    sliding = "<accessrestrict><p>Schutzfrist 60 Jahre</p></accessrestrict>"
    components = (
        file("Offen", f"<odd {internal}><p>GEHEIMNOTIZ</p></odd><dao {internal} href='https://b.example/GEHEIM'/>"),
        file("GEHEIM", file("GEHEIM darunter"), internal),
        file("GEHEIM gesperrt", f"<accessrestrict {internal}><p>Gesperrt bis 2190.</p></accessrestrict>"),
        file("GEHEIM jung", sliding, did="<unitdate normal='2020'>1900</unitdate>"),
        file("Verweis", "<relatedmaterial><p><ref target='zu'>Z 99</ref></p></relatedmaterial>"),
        file("GEHEIM Ziel", marks=f"id='zu' {internal}", did="<unitid>Z 99</unitid>"),
    )  # fmt: skip
    rows = (
        {"Signatur": "T 1", "Titel": "Auch offen", "Klassifikation": "Bau", "Notiz (intern)": "GEHEIMNOTIZ"},
        {"Signatur": "T 2", "Titel": "GEHEIM", "Klassifikation": "GEHEIM", "Sperrfrist bis": "2190"},
        {"Signatur": "T 3", "Titel": "GEHEIM", "Klassifikation": "Bau", "Onlinesperre bis": "2190"},
    )
    archive("load", ead("".join(components)), table(*rows))
    assert "GEHEIM" not in "".join(archive.graph())
    archive("export", name, "-o", tmp_path / "out", "--audience", audience)
    again = new_catalogue(tmp_path / "out")
    public = run("-C", again, "query", "SELECT * { ?s ?p ?o }", "--format", "tsv").stdout
    assert "GEHEIM" not in public
    assert "Z 99" not in public
    assert ("Offen" in public and "Auch offen" in public) == (audience == "staff")


def test_a_closed_department_keeps_its_fonds_closed(archive, ead, new_catalogue, units_in, tmp_path):
    (tmp_path / "tektonik.xml").write_text(
        "<ead><archdesc type='Tektonik'><did/><dsc><c level='class' audience='internal'><did><unittitle>Zu</unittitle>"
        "</did><c level='file'><did><unitid>A 1</unitid></did></c></c></dsc></archdesc></ead>",
        encoding="utf-8",
    )
    archive("load", tmp_path / "tektonik.xml", ead("<c><did><unittitle>Akte</unittitle></did></c>"))
    stderr = archive("export", "csv", "-o", tmp_path / "out", "--audience", "staff").stderr
    assert "Tektonik" in stderr
    again = new_catalogue(tmp_path / "out")
    assert (len(units_in(again)), units_in(again, "public")) == (2, {})


def test_a_source_with_several_fonds_stays_one_table(archive, table, tmp_path):
    rows = [
        {"Stufe": level, "Signatur": code, "Titel": code}
        for level, code in (("Bestand", "A"), ("Akte", "A 1"))
    ]
    rows += [
        {"Stufe": level, "Signatur": code, "Titel": code}
        for level, code in (("Bestand", "B"), ("Akte", "B 1"))
    ]
    archive("load", table(*rows))
    before = archive.titles()
    archive("export", "csv", "B", "-o", tmp_path / "out", "--audience", "staff")
    archive("load", tmp_path / "out")
    assert archive.titles() == before


@pytest.mark.parametrize(
    ("locale", "options", "headings", "notice"),
    [
        ("en", (), {"Übergeordnete IRI", "Notiz"}, "These tables lack what is closed."),
        ("de_DE", (), {"Übergeordnete IRI", "Notiz"}, "In diesen Tabellen fehlt alles Gesperrte."),
        ("de_DE", ("--lang", "en"), {"Parent IRI"}, "These tables lack what is closed."),
    ],
)
def test_headings_and_notices_can_differ_in_language(
    archive, ead, tmp_path, monkeypatch, locale, options, headings, notice
):
    monkeypatch.setenv("LANGUAGE", locale)
    archive("load", ead(about="<note><p>Ungeordnet</p></note>"))
    assert notice in archive("export", "csv", "-o", tmp_path / "out", *options).stderr
    assert headings <= set(rows_of(next((tmp_path / "out").iterdir()))[0])
