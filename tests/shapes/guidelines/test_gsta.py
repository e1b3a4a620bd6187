"""The GStA's profiles on the examples that the guidelines print, and what each audience sees."""

import csv
import json
import re

import pytest

from faszikel.ontology.registry import field_index
from faszikel.shapes.profiles.ledger import read_ledger
from faszikel.shapes.profiles.loading import load_profile
from faszikel.shapes.profiles.rules import read_rulebook

PROFILES = ["gsta-nachlass", "gsta-karten"]
# The column that each section's examples belong in.
EXAMPLES = {
    "gsta-nachlass": {
        "3.1": "Bestellsignatur", "3.2": "Altsignatur", "3.7": "Inhalt", "3.8": "Laufzeit", "3.9": "Ausstellungsort",
        "3.10": "Umfang", "3.11": "Akzession", "3.13": "Verweis", "3.14": "Bemerkung", "3.16": "Namen", "3.17": "Index",
        "3.18": "Überlieferungsart", "3.19": "Maßangaben", "3.20": "Schutzfristen", "3.23": "Mikroformen",
        "3.25": "Revision", "3.27": "Verzeichnungsprotokoll",
    },
    "gsta-karten": {
        "4.1": "Bestellsignatur", "4.2": "Altsignatur", "4.3": "Provenienz", "4.4": "Titel",
        "4.5": "Zusatzangaben", "4.6": "Entstehungszeit", "4.7": "Ort im Kartentitel", "4.9": "Format",
        "4.11": "Akzession", "4.12": "Klassifikation", "4.13": "Verweis", "4.14": "Bemerkung", "4.16": "Kartograph",
        "4.17": "Namen", "4.18": "Index", "4.19": "Schutzfristen", "4.22": "Mikroformen", "4.24": "Revision",
        "4.26": "Verzeichnungsprotokoll",
    },
}  # fmt: skip
OF_SEVERAL_LINES = {"Titel", "Inhalt", "Namen", "Verweis", "Kartograph", "Provenienz"}
_LABEL = re.compile(
    r"^(?:Form, )?(?:Beispiele?|Bsp\.)(?:\s(?:Fehlt|Teilakzession|alter\nAktentitel))?\s+", re.M
)


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream, delimiter=";"))


def clean_row(cases, profile):
    return {
        heading: text
        for heading, text in rows_of(cases / f"{profile}.csv")[0].items()
        if heading != "Erwartet"
    }


def sections_of(guidelines, profile):
    text = re.sub(r"\n\s*\n", "\n", (guidelines / f"{profile}.txt").read_text(encoding="utf-8"))
    pieces = re.split(r"^([34]\.[0-9]+) +(?=[A-ZÜ])", text, flags=re.M)
    return dict(zip(pieces[1::2], pieces[2::2], strict=True))


@pytest.fixture
def check(run):
    def findings(path, profile, *options):
        result = run("check", path, "--profile", profile, "--format", "json", *options, status=None)
        return [found for found in json.loads(result.stdout)["findings"] if found["severity"] != "info"]

    return findings


@pytest.mark.parametrize(
    ("profile", "warnings"),
    [("gsta-nachlass", {"contents-full-stop"}), ("gsta-karten", {"classification-not-lowest"})],
)
def test_the_guidelines_own_examples_raise_no_error(profile, warnings, guidelines, cases, table, check):
    sections, rows, columns = sections_of(guidelines, profile), [], []
    for section, column in EXAMPLES[profile].items():
        printed = _LABEL.sub("", sections[section][_LABEL.search(sections[section]).start() :]).split(
            "im FB"
        )[0]
        printed = re.sub(r"\s*\n(?=[(]Gesperrt[)]|Wirtschaftsgelder)", " ", printed)  # wrapped in print
        separator = r"\n|; +" if column in ("Bestellsignatur", "Umfang") else r"\n"
        for example in (
            [printed.strip()] if column in OF_SEVERAL_LINES else re.split(separator, printed.strip())
        ):
            if not example.startswith("(wenn"):
                row = clean_row(cases, profile)
                row["Bestellsignatur"] += f"{len(rows):02}"
                row["Klassifikation"] = "9. Sonstiges"
                if ", F Nr" in example:
                    row["Format"] = "50 x 30 cm"
                if column == "Ort im Kartentitel":
                    row["Titel"] = f"{example.partition(' (')[0]}: Feldmark"
                rows.append(row | {column: example})
                columns.append(column)
    findings = check(table(*rows), profile)
    own = [found for found in findings if found["line"] and found["column"] == columns[found["line"] - 2]]
    assert [found for found in own if found["severity"] == "error"] == []
    assert {found["rule"].partition("/")[2] for found in own} == warnings


@pytest.mark.parametrize("profile", PROFILES)
def test_each_section_title_is_a_heading_and_is_as_visible_as_it_says(profile, guidelines):
    loaded = load_profile(profile)
    narrowed, seen = loaded.settings("visibility.toml")["fields"], 0
    for section in sections_of(guidelines, profile).values():
        if said := re.search(r"im FB sichtbar (ja|nein).*?Online sichtbar (ja|nein)", section, re.S | re.I):
            field = field_index(loaded.chain).find(section.partition("\n")[0])
            expected = ["staff", "reading-room", "public"][
                [word.lower() for word in said.groups()].count("ja")
            ]
            if field.name == "formerReference":  # in no entry, but in the concordance on site
                assert (expected, loaded.settings("print.toml")["fields"][field.name]) == ("staff", "nowhere")
                expected = "reading-room"
            assert narrowed.get(field.name, field.audience) == expected, field.name
            seen += 1
    assert seen >= 26


@pytest.mark.parametrize("profile", PROFILES)
def test_each_shared_rule_cites_a_section_of_this_guideline(profile):
    book = read_rulebook(load_profile(profile))
    ledger = {entry.section for entry in read_ledger(book)}
    shared = [rule for rule in book.rules.values() if rule.id.startswith("gsta/")]
    assert shared
    assert [rule.id for rule in shared if not rule.sections or not set(rule.sections) <= ledger] == []


def test_any_two_restrictions_may_be_combined(cases, table, check):
    terms = read_rulebook(load_profile("gsta")).rules["gsta/restriction-term"].vocabulary.terms
    rows = [
        clean_row(cases, "gsta-nachlass") | {"Benutzungsbeschränkung": f"{term}\n{terms[0]}"}
        for term in terms
    ]
    assert "gsta/restriction-term" not in {found["rule"] for found in check(table(*rows), "gsta-nachlass")}


def test_a_provisional_description_needs_less_than_a_basic_one(table, check):
    path = table({"Bestellsignatur": "XI. HA, AKS, G Nr. 1", "Titel": "Flurkarte", "Entstehungszeit": "1801",
                  "Format": "30 x 20 cm", "Maßstab": "1:500"})  # fmt: skip
    assert check(path, "gsta-karten", "--depth", "provisional") == []
    errors = {
        found["rule"]
        for found in check(path, "gsta-karten", "--depth", "basic")
        if found["severity"] == "error"
    }
    assert errors == {"gsta/classification-required", "gsta-karten/place-required", "gsta-karten/title-form"}


def test_names_reach_the_graph_for_staff_alone(archive, cases, table):
    names = "N%\nMuster, Erika#GND:116754974$\nG%\nSpree, Fluss#GND:4056530-0$"
    archive("load", table(clean_row(cases, "gsta-nachlass") | {"Namen": names}), "--profile", "gsta-nachlass")
    query = "SELECT ?name ?gnd { ?unit rico:hasOrHadSubject [ rico:name ?name ; owl:sameAs ?gnd ] } ORDER BY ?name"
    assert archive.select(query, "--audience", "staff") == [
        {"name": "Muster, Erika", "gnd": "https://d-nb.info/gnd/116754974"},
        {"name": "Spree, Fluss", "gnd": "https://d-nb.info/gnd/4056530-0"},
    ]
    on_site = "\n".join(archive.graph("--audience", "reading-room"))
    assert "Verleger" in on_site
    assert not re.search("Erika|Spree|116754974|14.03.2022", on_site)
