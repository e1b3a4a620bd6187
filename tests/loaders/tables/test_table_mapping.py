"""Mappings, their drafts, and the templates that need none."""

import json
import zipfile

import pytest
from lxml import etree

from faszikel.core.errors import InputError
from faszikel.loaders.files import InputFile
from faszikel.loaders.tables.sheets import read_sheets

PROFILES = ["isadg", "bayern", "gsta-nachlass", "gsta-karten", "zuerich", "voea", "ead-ddb"]


def test_a_table_without_headings(read):
    mapping = """header_row = 0
        fonds = { title = "Gemeinde", reference = "G" }
        levels = { Bund = "series" }
        [columns]
        A = "reference"
        B = "Titel"
        C = "date.from"
        D = "date.to"
        E = { field = "indexPlace", split = "," }
        F = "internal"
        G = "ignore"
        H = "levelAsStated"
    """
    fonds, unit = read("1;Wahlen;1900;1910;Ulm, Bonn;heikel;weg;Bund\n", mapping=mapping).units
    assert fonds.values == {"title": ["Gemeinde"], "reference": ["G"]}
    assert unit.values == {
        "reference": ["1"],
        "title": ["Wahlen"],
        "date": ["1900-1910"],
        "indexPlace": ["Ulm", "Bonn"],
        "levelAsStated": ["Bund"],
    }
    assert (unit.level, unit.notes, unit.withheld.notes) == ("series", [], [("Spalte F", "heikel")])


def test_a_mapping_applies_only_to_the_columns_that_it_names(read):
    unit = read(
        "Signatur;Was;Datum\n1;Wahlen;2020\n", mapping='[columns]\nwas = "title"\nDatum = "labelledNote"'
    ).units[1]
    assert (unit.values, unit.notes) == ({"reference": ["1"], "title": ["Wahlen"]}, [("Datum", "2020")])


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        ('[columns]\nWas = "titel2"', "Did you mean title"),
        ("header = 1", "no setting 'header'; the nearest is 'header_row'"),
        ('header_row = "1"', "must be a whole number"),
        ("[columns]\nWas = title", "not valid TOML"),
        ('encoding = "klingon"', "must be a known encoding"),
        ('[columns]\nNotitz = "internal"', 'protects a column "Notitz", which the table lacks'),
    ],
)
def test_a_wrong_mapping_is_refused(read, mapping, cause):
    with pytest.raises(InputError, match=cause):
        read("Signatur;Was\n1;Wahlen\n", mapping=mapping)


@pytest.mark.parametrize("profile", PROFILES[1:-1])
def test_an_unchanged_draft_changes_nothing(run, cases, tmp_path, profile):
    given = cases / f"{profile}.csv", "--profile", profile
    run("mapping", *given, "-o", tmp_path / "draft.toml")
    mapped = run("convert", *given, "--mapping", tmp_path / "draft.toml").stdout
    # The only difference is the record of which notes the mapping names.
    assert mapped.replace(" ;\n\tfz:mapped true", "") == run("convert", *given).stdout
    assert "exists" in run("mapping", *given, "-o", tmp_path / "draft.toml", status=2).stderr


def test_the_draft_for_a_table_without_headings_goes_by_letters(run, save, read):
    path = save([["A 1", "Satzung", 1900], ["A 2", "Wahlen", 1901]], "xlsx")
    draft = run("mapping", path).stdout.replace('B = "labelledNote"', 'B = "title"')
    assert [unit.first("title") for unit in read(path, mapping=draft).units[1:]] == ["Satzung", "Wahlen"]


@pytest.fixture
def template(run, tmp_path):
    def written(profile, language="de"):
        path = tmp_path / f"{profile}-{language}.xlsx"
        run("template", "--profile", profile, "--lang", language, "-o", path)
        return path

    return written


@pytest.mark.parametrize("language", ["de", "en"])
@pytest.mark.parametrize("profile", PROFILES)
def test_a_filled_template_loads_with_no_mapping(template, save, read, profile, language):
    sheets = {sheet.name: sheet.rows for sheet in read_sheets(InputFile(template(profile, language)))}
    rows = next(iter(sheets.values()))
    rows.append([f"Text {number}" for number in range(len(rows[0]))])
    source = read(save(sheets, "xlsx"), profile)
    names = [name for _, name in source.columns]
    assert len(set(names) - {""}) == len(rows[0])
    assert (sum(not unit.implied for unit in source.units), source.notes) == (1, [])


def test_a_template_has_marks_lists_text_cells_and_help(template, run):
    path = template("zuerich")
    table, guide, lists = read_sheets(InputFile(path))
    assert {"Titel *", "Aktenzeichen"} <= set(table.rows[0])
    assert {heading.removesuffix(" *") for heading in table.rows[0]} <= {row[0] for row in guide.rows if row}
    assert ["Inhalt und Form, intern", "", "Archivpersonal"] in [row[:3] for row in guide.rows]
    assert "Dossier" in [row[lists.rows[0].index("Stufe")] for row in lists.rows if row]
    with zipfile.ZipFile(path) as package:
        sheet, styles = (
            etree.fromstring(package.read(f"xl/{n}.xml")) for n in ("worksheets/sheet1", "styles")
        )
    assert len(sheet.findall(".//{*}dataValidation")) == len(lists.rows[0])
    formats = styles.find("{*}cellXfs")
    assert {formats[int(column.get("style"))].get("numFmtId") for column in sheet.iter("{*}col")} == {"49"}
    assert "exists" in run("template", "-o", path, status=2).stderr


def test_a_finding_in_a_template_names_its_row_and_column(template, save, run):
    headings = read_sheets(InputFile(template("voea")))[0].rows[0]
    column = next(heading for heading in headings if heading.startswith("Entstehungszeit"))
    cells = {"Signatur *": "AT-MStA 1", column: "irgendwann"}
    path = save([headings, [], [cells.get(heading, "") for heading in headings]], "xlsx")
    findings = json.loads(run("check", path, "--profile", "voea", "--format", "json", status=1).stdout)[
        "findings"
    ]
    assert (3, column) in [(finding["line"], finding["column"]) for finding in findings if finding["value"]]


@pytest.mark.parametrize("sheet", ["Personenindex", "Ortsindex"])
def test_an_index_without_the_mapped_header_row_is_refused(run, save, tmp_path, sheet):
    mapping = tmp_path / "mapping.toml"
    mapping.write_text("header_row = 9\n", encoding="utf-8")
    path = save({sheet: [["Nr", "Wer"], ["1", "Huber"]]}, "xlsx")
    assert "No headings were recognised" in run("convert", path, "--mapping", mapping, status=2).stderr
