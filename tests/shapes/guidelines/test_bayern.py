"""Bavaria's profile on whole tables: the labelled cases, rows of each material, and the guideline's examples."""

import csv
import json
import re
import tomllib
from pathlib import Path

import pytest

from faszikel.ontology.headings import fold
from faszikel.ontology.rdf.namespaces import SKOS
from faszikel.ontology.rdf.ntriples import text_of
from faszikel.shapes.access.policy import read_access_policy
from faszikel.shapes.profiles.loading import load_profile
from faszikel.shapes.profiles.rules import read_rulebook
from faszikel.shapes.profiles.shapes_graph import sh

KINDS = tomllib.loads(Path(__file__).with_name("bayern_rows.toml").read_text(encoding="utf-8"))
ALL = KINDS.pop("all")

# The guideline's examples by type of material and column, each by its first and last words.
PRINTED = {
    ("files", "Betreff"): [
        "Restaurierung des…saals", "Landestheater Coburg: G…ude", "Markscheider [V…]", "Bekämpfung der „…“",
        "Behölzung [V…hauses", "Erscheinungen der Resl…]", "Rotwelsch […Jenisch", "Vermerk „Rest…deckel",
        "Ankauf der „…Marc", "Hans Ardolph…bach", "§ 218…)", "Kreisjugendringe in S…)", "Bau einer Fuß…Dorfen",
        "Maier, Leonhard, K…Klosterwald", "Lenhart, (…)", "Mustermann, Marianne…1985",
    ],
    ("files", "Enthält"): ["Sanierung der Gemeindev…A-Stadt", "Enthält: Reparatur…(Name)", "Enthält u.a: Satz…1963"],
    ("files", "Darin"): [
        "Darin: Schwarz-Weiß…(Lkr. Bad Tölz-Wolfratshausen)", "Bayerisches Staatsministerium des Innern (H…1992",
        "Darin: Plan der…Langdorf (Lkr. Regen)", "Darin: eingekl…stellen", "Darin: Fotoband…-Stadt",
    ],
    ("files", "Laufzeit"): [
        "1895–…36", "01.10.1853–…1854", "1852–1859…1884", "(1943)…1977)", "[1. Hälfte…]", "[2. Drittel…]",
        "[nach 1870…]", "(1788) …1796", "(1233–1601) 1…33", "1589 (ca.…)", "(1765) …1785", "[um 1950]…1976",
    ],
    ("files", "Provenienz"): ["Bayerisches Staatsministerium für Arb…Integration", "Markgraftum…Plassenburg"],
    ("files", "Ortsregister"): [
        "Pappenheim (…)", "Matting (…)", "Sankt Wolf…)", "Hirschmühle (…)", "Weilheim-Schongau, L…kreis",
        "Seefeld (…gericht", "Karwendel (…mus", "Alpsee (…)", "Gäuboden (…)", "Krumbach (Schwaben) (…bank",
        "Schwaben (Reg…ringe", "Isen (…)",
    ],
    ("files", "Personenregister"): [
        "Strauß, …Josef", "Guttenberg, …zu", "Thurn und T…von", "Herrmann, Max…Dr.", "Konrad; M…Ebrach",
        "Ludwig II., …König", "Ottokar II.…König", "Gregor IX.…Papst", "Johann Philipp F…Bischof",
        "Heinrich II., K…Kurfürst", "Wolfram, v…bach", "Wagner, Familie…Bayreuth", "Cuvilliés, F… de",
    ],
    ("files", "Sachregister"): ["Anatomie, E…Gebäude", "Versuchsanstalt f…)", "Zyma-…München", "Hans Neum…München"],
    ("personal-files", "Name"): ["Mustermann, Manfred; …Dr.", "CeramTec…)"],
    ("personal-files", "Geburtsort"): ["Prichsenstadt…)", "Rothenburg…)", "Mühldorf a. Inn (…)", "Neumarkt-St…)"],
    ("personal-files", "Beschäftigungsdauer"): ["01.01.1930…1965"],
    ("personal-files", "Erhebungszeitraum"): ["2000 –…2004"],
    ("personal-files", "Verfahrensausgang"): ["Urteil des Amtsgerichts M…111)", "Urteil des Amtsgerichts A…111)"],
    ("charters", "Betreff"): [
        "König Heinrich IV. e…privileg.", "Kaiser Friedrich III. e…Abtes.", "Gottfried Chr…].", "Abkommen zw…Saalach",
    ],
    ("charters", "Enthält"): ["Enthält: Taufschein…Beilage", "Enthält auch: inser…Bayern"],
    ("charters", "Originaldatierung"): ["actum Salz…apr."],
    ("charters", "Besiegelung"): ["2 an Pressel…)", "Bleisiegel an…fäden"],
    ("registers", "Betreff"): [
        "Segnitz, …56b", "Rechnung der Urbarv…)", "Stift- und Gültbuch…)", "Amtsrechnung des O…1796",
    ],
    ("registers", "Format"): ["33 x…cm"],
    ("registers", "Umfang"): ["85 Bl.…Lagen", "67 S.…seiten", "ca. 300…Bl."],
    ("maps", "Betreff"): [
        "Topografische Karte B…see", "(1:15.000…4–5))", "[ca. 1:100…]", "[Skala mit…]", "[10 unbez…]",
    ],
    ("maps", "Urheber"): ["Dachs, …)"],
    ("maps", "Entnommen aus"): ["Kurbayern Ä…34v"],
    ("posters", "Betreff"): ["Titel: „Der Komm…“", "Titel: „Frauen…Hintergrund", "Darstellung: Konrad…landschaft"],
    ("posters", "Format"): ["74 x…träger)"],
    ("posters", "Urheber"): ["Messe München…)"],
    ("posters", "Verlag"): ["München, Knorr…Hirth"],
    ("pictures", "Betreff"): ["Maisach (…bild", "Ludwig III., K…Orden", "Straubing: L…ursache", "Erschießung v…)"],
    ("pictures", "Format"): ["25 x…)"],
    ("audiovisual", "Betreff"): ["Jurahäuser…)", "[Sprengung…]"],
    ("audiovisual", "Urheber"): ["ARRI-…(Redaktion)", "Warner…)"],
    ("audiovisual", "Tonträger"): ["Schelll…platte", "DAT (…)"],
    ("objects", "Hersteller/Künstler"): ["Edding…)", "Schwan-Stabilo S…)"],
}  # fmt: skip


@pytest.fixture
def check(run):
    def findings(path, *options):
        result = run("check", path, "--profile", "bayern", "--format", "json", *options, status=None)
        return [found for found in json.loads(result.stdout)["findings"] if found["severity"] != "info"]

    return findings


def rows(kind, changes, start=1):
    return [
        {"Bestellnummer": str(number), **ALL, **KINDS[kind]["row"], **change}
        for number, change in enumerate(changes, start)
    ]


def test_each_faulty_case_gets_one_finding_and_a_clean_one_none(cases, table, check):
    with (cases / "bayern.csv").open(encoding="utf-8", newline="") as stream:
        labelled = list(csv.DictReader(stream, delimiter=";"))
    answers = {line: row.pop("Erwartet") for line, row in enumerate(labelled, 2)}
    findings = check(table(*labelled))
    assert sorted(found["line"] for found in findings) == [line for line, answer in answers.items() if answer]
    assert [found for found in findings if found["column"] not in answers[found["line"]].split("|")] == []


@pytest.mark.parametrize("kind", KINDS)
def test_clean_rows_raise_nothing_and_faulty_ones_one_finding_on_their_column(kind, table, check):
    changes = [{}, *KINDS[kind]["clean"], *KINDS[kind]["faulty"]]
    findings = check(table(*rows(kind, changes)))
    wrong = []
    for line, change in enumerate(changes, 2):
        found = [(finding["column"], finding["rule"]) for finding in findings if finding["line"] == line]
        expected = list(change)[-1:] if change in KINDS[kind]["faulty"] else []
        if [column for column, _ in found] != expected:
            wrong.append(f"{change}: {found}")
    assert not wrong, "\n".join(wrong)
    assert all(finding["line"] for finding in findings)


def test_the_guidelines_examples_raise_only_the_warnings_that_the_ledger_explains(guidelines, table, check):
    text = (guidelines / "bayern.txt").read_text(encoding="utf-8")
    text = " ".join(re.sub(r"(?<=[a-zäöüß])-\s*\n\s*(?=[a-zäöüß])", "", text).split())
    text = re.sub(r"(?<=\w)- (?=[A-ZÄÖÜ])", "-", text)
    printed = []
    for (kind, column), examples in PRINTED.items():
        patterns = (".{0,500}?".join(map(re.escape, example.split("…"))) for example in examples)
        changes = [{column: re.search(pattern, text)[0]} for pattern in patterns]
        if column.endswith("register"):
            changes = [{"Enthält": "Enthält: Beilage; " + change[column], **change} for change in changes]
        printed += rows(kind, changes, len(printed) + 1)
    assert sorted((found["rule"], found["value"][:16]) for found in check(table(*printed))) == [
        ("bayern/date-in-text", "Mustermann, Mari"),
        ("bayern/map-scale-missing", "Topografische Ka"),
    ]


@pytest.mark.parametrize(
    ("depth", "columns"),
    [
        ("basic", []),
        ("standard", ["Aktenzeichen"]),
        ("intensive", ["Aktenzeichen", "Enthält", "Ortsregister"]),
    ],
)
def test_each_depth_asks_for_more(depth, columns, table, check):
    deep = {"Aktenzeichen": "863-2", "Enthält": "Quellfassung", "Ortsregister": "Velden (Lkr. Landshut)"}
    findings = check(table(*rows("files", [deep, {}])), "--depth", depth)
    assert sorted((found["line"], found["column"]) for found in findings) == [
        (3, column) for column in columns
    ]


def test_an_ead_file_is_told_once_of_each_field_that_ead_lacks(corpus, check):
    findings = check(corpus / "ead/de-bundesarchiv/DE-1958_B_167.xml")
    assert sorted(found["rule"] for found in findings if found["rule"].startswith("bayern/")) == [
        "bayern/block-reason-missing",
        "bayern/bracket-unclosed",
        "bayern/medium-missing",
        "bayern/protection-end-missing",
        "bayern/protection-reason-missing",
    ]


def test_every_accepted_reason_and_sphere_has_its_period():
    profile = load_profile("bayern")
    policy, rules = read_access_policy(profile), read_rulebook(profile).rules
    for rule, known in {
        "protection-reason": policy.periods["protection"].grounds,
        "block-reason": policy.periods["block"].grounds,
        "online-sphere": policy.settings["onlineSphere"].terms,
        "copy-sphere": policy.settings["copySphere"].terms,
    }.items():
        assert [term for term in rules[f"bayern/{rule}"].vocabulary.accepted if fold(term) not in known] == []


@pytest.mark.parametrize("name", ["office", "selection"])
def test_the_queries_on_abbreviations_list_the_names_of_their_vocabularies(name):
    book = read_rulebook(load_profile("bayern"))
    shapes, scheme = book.shapes, f"<https://w3id.org/faszikel/vocabulary/bayern/{name}>"
    concepts = [node for node in shapes.by_subject if scheme in shapes.objects(node, f"<{SKOS}inScheme>")]
    [query] = shapes.objects(book.rules[f"bayern/{name}-not-abbreviated"].node, sh("sparql"))
    listed = re.search(r'"\^\((?:\.\* )?\((.*)\)\[ ,\]', shapes.text(query, sh("select")))[1]
    assert set(re.sub(r"\[(.)\]", r"\1", listed).split("|")) == {
        text_of(label) for concept in concepts for label in shapes.objects(concept, f"<{SKOS}prefLabel>")
    }
