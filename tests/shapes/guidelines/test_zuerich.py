"""The Zürich profile on the examples that the handbook prints, and on a tree of all nine levels."""

import json
import re

import pytest

from faszikel.shapes.profiles.ledger import read_ledger
from faszikel.shapes.profiles.loading import load_profile
from faszikel.shapes.profiles.rules import read_rulebook

FILE = {
    "Stufe": "Dossier", "Signatur": "Z 9001.1", "Titel": "Schulhausheizung", "Entstehungszeitraum": "1971-1974",
    "Anzahl Bestelleinheiten": "1", "Archivalienart": "Dossier", "Ausprägung": "analog", "Provenienz": "Bauamt",
    "Abliefernde Stelle": "Bauamt; Ablieferung 2008/041 vom 17.06.2008",
    "Schutzfristkategorie": "Einschränkungsfrist: Sachakten",
}  # fmt: skip
# A section's column, and what tells its examples from the codes and subheadings between them.
EXAMPLES = {
    "3.3.1.2.1": ("Titel", "."), "3.3.1.2.3": ("Titel", " [a-zäöü]"), "3.3.1.2.5": ("Titel", "/|Todesfall"),
    "3.3.2.3": ("Überlieferung", "."), "3.3.2.4": ("Masse B x H (cm)", " x "), "3.3.2.11": ("Schlagwörter", "; "),
    "3.3.3.1": ("Autorschaft", "."), "3.3.3.5": ("Massstab", "1 : [^(]*([(].*[)])?$|^Masstabsleiste von"),
    "3.3.3.6": ("Koordinaten", ", "),
    "3.3.3.8": ("Abspieldauer", ":"), "3.3.6.2": ("Provenienz", "."),
    "3.3.6.3": ("Abliefernde Stelle", "; [^(]*([(].*[)])?$"), "3.3.6.7": ("Publikationen", ": "),
    "3.3.6.8": ("Anmerkungen", "."), "3.3.6.9": ("Sonderstandort", ", "),
    "3.3.7.5": ("Dringlichkeit Behandlung", "."), "3.4.5": ("Ausgabe", "."), "3.4.6": ("Impressum", " : "),
    "3.4.8": ("Kollation", "[0-9]"), "3.4.11": ("Reihe", "[0-9]"), "3.4.12": ("Fussnoten", "."),
    "3.4.13": ("ISBN / ISSN", "-"), "3.6.2": ("Physische Benützbarkeit", "."),
}  # fmt: skip
# The fields of the whole entries in 3.3.1.3 to 3.3.1.5 and 3.9, each printed after its name.
NAMED = """Titel|Regest|Inhalt und Form|Entstehungszeitraum, Streudaten|Entstehungszeitraum|Archivalienart|Impressum
|Kollation|Sprache|Provenienz|Abliefernde Stelle|Kopien bzw. Reproduktionen|Sonderstandort|Schreiber"""
_CODE = r"\[?(?:[A-Z]{1,2}|PLAN|OBJ|FOTO|TAI) (?:[IVX]+\b|[A-Z] (?=[0-9])|[0-9])"
_REST = r"(?:[0-9IVX.,/ ]|Nr[.]|RRB|KRP|zu |\b[a-z]\b|[(](?:S[.]|fol|Teil|Beil|Act)[^)]*[)])*"
_WHOLE_CODE = rf"{_CODE}{_REST}\]?(?= |$)(?! :)"


@pytest.fixture(scope="module")
def handbook(guidelines):
    return (guidelines / "zuerich.txt").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def sections(handbook):
    """The lines of each section of chapter 3."""
    pieces = re.split(r"^#* ?\**([34](?:\.[0-9]+)*)\s+\**[A-ZÜ].*", handbook, flags=re.M)
    plain = (
        re.sub(r"</?[a-z][^>]*>|\*\*|^ *- ", "", text.replace("</p>", "\n"), flags=re.M)
        for text in pieces[2::2]
    )
    return {
        number: [" ".join(line.split()) for line in text.splitlines() if line.strip()]
        for number, text in zip(pieces[1::2], plain, strict=True)
    }


@pytest.fixture
def check(run, table):
    def findings(rows):
        result = run("check", table(*rows), "--profile", "zuerich", "--format", "json", status=None)
        return [found for found in json.loads(result.stdout)["findings"] if found["severity"] != "info"]

    return findings


@pytest.fixture
def rules_raised(check):
    """What each value raises on its own column of an otherwise clean row."""

    def raised(values):
        rows = [
            FILE | {"Signatur": f"Z 9001.{n}", column: text} for n, (column, text) in enumerate(values, 1)
        ]
        own = [
            found
            for found in check(rows)
            if found["line"] and found["column"] == values[found["line"] - 2][0]
        ]
        return {(found["severity"], found["rule"].removeprefix("zuerich/")) for found in own}

    return raised


def examples_in(lines):
    start = next(place for place, line in enumerate(lines) if re.match(r"#* ?Beispiele?\b", line))
    return [
        re.sub(r"^Beispiele? ?", "", line)
        for line in lines[start:]
        if not re.match("#|---|[0-9]{2} [A-Z]", line)
    ]


def test_the_printed_reference_codes_raise_no_error(sections, rules_raised):
    lines = [line.removeprefix("Signatur ") for lines in sections.values() for line in lines]
    codes = sorted({line for line in lines if re.fullmatch(_WHOLE_CODE, line)})
    assert len(codes) > 150
    # Every row here is a Dossier, though some of the codes are of a fonds or a sub-file.
    raised = rules_raised([("Signatur", code) for code in codes])
    assert raised == {("warning", "reference-level"), ("warning", "reference-private-form")}


def test_the_examples_of_each_field_raise_no_error(sections, rules_raised):
    values = [
        (column, text)
        for section, (column, telling) in EXAMPLES.items()
        for line in examples_in(sections[section])
        if re.search(telling, text := re.sub(f"^{_WHOLE_CODE} ?", "", line))
    ]
    assert {column for column, _ in values} == {column for column, _ in EXAMPLES.values()}
    warnings = ["abbreviation-brackets", "life-dates-comma", "recording-fields"]
    assert rules_raised(values) == {("warning", rule) for rule in warnings}


def test_the_whole_entries_raise_no_error(sections, rules_raised):
    numbers = ["3.3.1.3", "3.3.1.4", "3.3.1.5", "3.3.1.5.1", "3.9.1", "3.9.3", "3.9.4", "3.9.5"]
    lines = [line for number in numbers for line in examples_in(sections[number])]
    named = re.compile(f"({NAMED.replace(chr(10), '')}) (.+)")
    values = [match.groups() for line in lines if (match := named.fullmatch(line))]
    assert len(values) > 70
    warnings = ["day-in-words", "outlying-dates-inside", "special-location-term"]
    assert rules_raised(values) == {("warning", rule) for rule in warnings}


def test_the_ledger_has_every_section_of_the_contents(handbook):
    contents = re.sub("</?b>", "", handbook[: handbook.index("Liebe Leserin")])
    listed = re.findall(r"^([0-9][0-9.]*)\s.*\s[0-9]+\s*$", contents, flags=re.M)
    assert [entry.section for entry in read_ledger(read_rulebook(load_profile("zuerich")))] == listed


def tree():
    """One unit of each level, by level, each under the one before."""
    rows, parent = {}, ""
    for level in ["Archiv", "Hauptabteilung", "Abteilung", "Fonds", "Subfonds", "Klasse"]:
        rows[level] = {
            "Stufe": level, "ID": level, "Übergeordnete ID": parent, "Titel": "Bauamt",
            "Entstehungszeitraum": "1950-1990",
            "Anzahl Bestelleinheiten": "1", "Schutzfristkategorie": "Ohne Einschränkungsfrist",
            "Laufmeter": "" if level == "Klasse" else "0.2",
        }  # fmt: skip
        parent = level
    for level, code in [("Dossier", "Z 9001.1"), ("Subdossier", "Z 9001.1.1"), ("Dokument", "Z 9001.1.1.1")]:
        rows[level] = FILE | {"Stufe": level, "ID": level, "Übergeordnete ID": parent, "Signatur": code}
        rows[level] |= {"Archivalienart": "Brief"}
        parent = level
    return rows


def test_all_nine_levels_pass(check):
    assert check(tree().values()) == []


@pytest.mark.parametrize(
    ("level", "change", "found"),
    [
        ("Dokument", {"Schutzfristkategorie": "Personendaten (30)"},
         ("Subdossier", "category-strictest", "Personendaten (30)")),
        ("Dossier", {"Entstehungszeitraum": "1971-1995"}, ("Klasse", "date-cumulated", "1950-1995")),
        ("Archiv", {"Laufmeter": "0.5"}, ("Archiv", "linear-metres-sum", "0.2")),
        ("Archiv", {"Anzahl Bestelleinheiten": "4"}, ("Archiv", "order-units-excess", "1")),
        ("Dokument", {"Anzahl Bestelleinheiten": "4"}, ("Dokument", "order-units-one", "1")),
        ("Dokument", {"Archivalienart": "Foto"}, ("Dokument", "record-type-term", "Fotografie")),
        ("Klasse", FILE | {"Signatur": "Z 9001.2", "Archivalienart": "Brief"},
         ("Dossier", "level-order", None)),
    ],
)  # fmt: skip
def test_one_fault_in_the_tree_is_one_finding(level, change, found, check):
    rows = tree()
    rows[level] |= change
    findings = check(rows.values())
    assert [(list(rows)[f["line"] - 2], f["rule"].partition("/")[2], f["suggestion"]) for f in findings] == [
        found
    ]


def test_only_a_released_file_goes_online_and_only_after_its_period(archive, table):
    files = [
        {"Dateiname": "offen.pdf", "URL": "file:///K:/Magazin/offen.pdf", "Verzeichnis": "K:\\Magazin"},
        {"Dateiname": "name.jpg", "URL": "https://example.org/im_netz.jpg"},
        {
            "Dateiname": "verborgen.pdf",
            "URL": "https://example.org/verborgen.pdf",
            "Anzeige im Portal": "nein",
        },
        {"Dateiname": "basisbild.tif"},
        {"Dateiname": "K:\\Magazin\\pfad.pdf"},
        {"Dateiname": "spaeter.pdf", "Schutzfristkategorie": "Besondere Personendaten (80)"},
    ]
    shown = {"Anzeige im Portal": "Ja", "Auf dem Portal sichtbar": "Wenn abgeschlossen"}
    rows = [FILE | shown | {"Signatur": f"Z 9001.{n}"} | file for n, file in enumerate(files, 1)]
    archive("load", table(*rows), "--profile", "zuerich")

    def online(day):
        graph = "\n".join(archive.graph("--audience", "public", "--as-of", day))
        assert "Z 9001.6" in graph
        return set(re.findall(r"Magazin|\w+(?=[.](?:pdf|jpg|tif))", graph))

    assert online("2054-12-31") == {"offen", "im_netz"}
    assert online("2055-01-01") == {"offen", "im_netz", "spaeter"}


def test_a_location_in_ead_is_no_special_location(run, ead, check):
    path = ead('<c level="file"><did><unitid>Z 9001.1</unitid><physloc>Musterikon</physloc></did></c>')
    assert "special-location" not in run("check", path, "--profile", "zuerich", status=1).stdout
    found = check([FILE | {"Sonderstandort": "Musterikon"}])
    assert [finding["rule"] for finding in found] == ["zuerich/special-location-term"]
