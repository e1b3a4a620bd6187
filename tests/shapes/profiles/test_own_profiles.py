"""An archive's own profile: the example, broken ones, and shapes that match nothing."""

import json
from pathlib import Path

import pytest

OWN_PROFILE = Path(__file__).parents[3] / "examples" / "own-profile"
PREFIXES = """@prefix : <https://w3id.org/faszikel/rule/haus/> .
@prefix isadg: <https://w3id.org/faszikel/rule/isadg/> .
@prefix fz: <https://w3id.org/faszikel/ns#> . @prefix scope: <https://w3id.org/faszikel/scope/> .
@prefix rico: <https://www.ica.org/standards/RiC/ontology#> . @prefix sh: <http://www.w3.org/ns/shacl#> .
"""
RULE = ':r sh:target scope:file ; sh:message "Bitte ändern." ;'


@pytest.fixture
def profile(tmp_path):
    def write(turtle="", settings='extends = "isadg"', **files):
        folder = tmp_path / "haus"
        folder.mkdir()
        texts = {"profile.toml": settings, "rules.ttl": PREFIXES + turtle}
        for name, text in (texts | {f"{name}.toml": text for name, text in files.items()}).items():
            (folder / name).write_text(text, "utf-8")
        return folder

    return write


def test_the_example_adds_softens_and_suggests(report, table):
    path = table(
        {"Stufe": "Bestand", "Signatur": "A 2", "Betreff": "Bauamt", "Laufzeit": "1908", "Provenienz": "Amt"},
        {
            "Stufe": "Akte",
            "Signatur": "A 2/014",
            "Betreff": "Schule",
            "Laufzeit": "1908",
            "Umfang": "1 Blatt",
        },
    )
    found = report(path, "--profile", OWN_PROFILE)["findings"]
    assert [(f["rule"], f["severity"], f["section"], f["suggestion"]) for f in found] == [
        ("isadg/extent-missing", "warning", "3", None),
        ("musterau/reference-form", "error", "1", "A 2/14"),
    ]


def test_a_profile_is_tried_on_its_examples(run, profile):
    assert "0 faults" in run("rules", "--profile", OWN_PROFILE, "--test").stdout
    examples = '[r]\nfail = { level = "file", title = "Schule" }'
    folder = profile(f"{RULE} sh:path rico:title ; sh:minCount 1 .", examples=examples)
    assert "should fail, but passes" in run("rules", "--profile", folder, "--test", status=1).stdout


@pytest.mark.parametrize(
    ("turtle", "cause"),
    [
        (f"{RULE} sh:path rico:title sh:minCount 1 .", "rules.ttl, line 5: This is not valid Turtle"),
        (f"{RULE} sh:path nope:title .", "rules.ttl, line 5: This is not valid Turtle"),
        (f'{RULE} sh:path "title" ; sh:minCount 1 .', "sh:path must be a property"),
        (
            f"{RULE} sh:path _:loop ; sh:minCount 1 . _:loop sh:inversePath _:loop .",
            "sh:path must be a property",
        ),
        (f'{RULE} sh:path rico:title ; sh:pattern "(" .', "haus/r is not valid SHACL"),
        (f'{RULE} sh:path rico:title ; sh:minCount "many" .', "haus/r is not valid SHACL"),
        (f"{RULE} sh:severity sh:Fatal .", "sh:severity must be one of"),
        (f"{RULE} fz:about fz:titel .", "Did you mean title?"),
        (f'{RULE} fz:fromDepth "deep" .', "no depth deep"),
        (f'{RULE} fz:replace ( "(" "" ) .', "fz:replace cannot be read"),
        (f'{RULE} sh:sparql [ sh:select "SELECT $this WHERE {{" ] .', "The query of r is not valid SPARQL"),
        (f'{RULE} sh:sparql [ sh:select "SELECT ?x {{ ?x ?p ?o }}" ] .', "must select $this"),
        (f'{RULE} sh:sparql [ sh:select "SELECT $this {{ SERVICE <urn:x> {{ }} }}" ] .', "uses SERVICE"),
        (
            f'{RULE} sh:sparql [ sh:select "SELECT $this {{ $this ?p trueSERVICE<urn:x>{{}} }}" ] .',
            "uses SERVICE",
        ),
        (":r sh:target scope:fille .", "Did you mean <https://w3id.org/faszikel/scope/file>?"),
        ("[] sh:target scope:file .", "has no name"),
    ],
)
def test_a_broken_rule_is_refused_with_its_file_and_cause(turtle, cause, run, profile, fonds, component):
    result = run("check", fonds(component("A 1/1")), "--profile", profile(turtle), status=2)
    assert "rules.ttl" in result.stderr
    assert cause in result.stderr
    assert result.stdout == ""


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"settings": "extends = isadg"}, "profile.toml, line 1: This is not valid TOML"),
        ({"settings": 'extends = "isad"'}, "Did you mean isadg?"),
        ({"settings": 'extends = "."'}, "leads in a circle"),
        ({"settings": 'extend = "isadg"'}, "no setting 'extend'; the nearest is 'extends'"),
        ({"settings": '[headings]\nBetreff = "titel"'}, "Did you mean title?"),
        ({"settings": 'depth = "deep"'}, "no depth deep"),
        ({"ledger": '"1" = { status = "done" }'}, 'cannot have the value "done". Write one of "checked"'),
        ({"ledger": '"1" = { status = "checked", rules = 3 }'}, "'rules' must be a list"),
        ({"ledger": '"1" = { status = "stored", note = 3 }'}, "'note' must be text"),
    ],
)
def test_broken_settings_are_refused(files, cause, run, profile, fonds):
    assert cause in run("check", fonds(), "--profile", profile(**files), "--format", "html", status=2).stderr


@pytest.mark.parametrize(
    ("turtle", "notice"),
    [
        (":r sh:target scope:item ; sh:path rico:title ; sh:minCount 1 .", "haus/r matches nothing"),
        (
            ":r sh:targetClass rico:Recordset ; sh:path rico:title ; sh:minCount 1 .",
            "Did you mean rico:RecordSet?",
        ),
        (f"{RULE} sh:path rico:titel ; sh:maxLength 3 .", "Did you mean rico:title?"),
        (f"{RULE} sh:path fz:title ; sh:maxLength 3 .", "stands in rico:title"),
        (f"{RULE} sh:path rico:title ; sh:mincount 1 .", "Did you mean sh:minCount?"),
        (':r sh:path rico:title ; sh:minCount 1 ; sh:message "x" .', "has no target"),
        ("isadg:title-mising sh:deactivated true .", "Did you mean isadg/title-missing?"),
    ],
)
def test_a_shape_that_matches_nothing_is_pointed_out(turtle, notice, run, profile, fonds, component):
    assert notice in run("check", fonds(component("A 1/1")), "--profile", profile(turtle)).stderr


@pytest.mark.parametrize("engine", ["fast", "pyshacl"])
def test_shacl_as_written_elsewhere_runs(engine, report, profile, fonds, component):
    """A bundle of property shapes, a rule that only pySHACL runs, and one that looks downwards."""
    folder = profile("""
        :Files a sh:NodeShape ; sh:target scope:file ;
            sh:property [ sh:path rico:title ; sh:maxLength 3 ; sh:message "Too long." ],
                [ sh:path rico:recordResourceExtent ; sh:minCount 1 ; sh:severity sh:Warning ] .
        :date sh:target scope:file ; sh:path rico:date ; sh:message "Not {?value}." ;
            sh:sparql [ sh:select "SELECT $this ?value WHERE { $this $PATH ?value }" ] .
        :pair sh:target scope:fonds ; sh:path [ sh:inversePath rico:isDirectlyIncludedIn ] ; sh:minCount 2 ;
            sh:message "Too few." .""")
    found = report(fonds(component("A 1/1")), "--profile", folder, "--engine", engine)["findings"]
    assert [(finding["rule"], finding["severity"], finding["message"]) for finding in found] == [
        ("haus/pair", "error", "Too few."),
        ("haus/Files-recordResourceExtent", "warning", "This does not meet the rule."),
        ("haus/Files-title", "error", "Too long."),
        ("haus/date", "error", "Not 1908."),
    ]


@pytest.mark.parametrize(
    ("turtle", "files", "german"),
    [
        (
            f"{RULE} fz:about fz:titel .",
            {},
            "Fehler in der Regel r: fz:about nennt kein Feld. Meinten Sie title?",
        ),
        (f'{RULE} sh:sparql [ sh:select "SELECT ?x {{}}" ] .', {}, "Die Abfrage von r muss $this auswählen."),
        (f"{RULE} sh:path rico:titel ; sh:maxLength 3 .", {}, "Faszikel kennt rico:titel nicht"),
        (
            "",
            {"settings": 'extend = "isadg"'},
            "Eine Einstellung „extend“ gibt es nicht",
        ),
        ("", {"ledger": '"1" = { status = "checked" }'}, "Zum Abschnitt 1 gibt es keine Regel."),
        ("", {"examples": '[r]\nfail = { like = "x" }'}, "Eine Variante x gibt es nicht."),
        ("", {"examples": '[default.unit]\nlike = "x"'}, "Eine Einheit x gibt es nicht."),
    ],
)
def test_mistakes_in_a_profile_are_explained_in_german(turtle, files, german, run, profile):
    result = run("rules", "--profile", profile(turtle, **files), "--test", "--lang", "de", status=None)
    assert result.exit_code in (1, 2) and german in result.output


def test_rules_lists_each_rule_and_each_section(run):
    text = run("rules", "--profile", OWN_PROFILE, "--lang", "de").stdout
    assert "musterau/reference-form (Fehler, Abschnitt 1)" in text
    assert "Archivalientyp: Akten · Amtsbücher · Fotografien" in text
    assert "Abgeschaltet: isadg/reference-shared" in text
    assert "4 Titel: Ermessenssache" in text
    listed = json.loads(run("rules", "--profile", OWN_PROFILE, "--format", "json").stdout)
    assert listed["ledger"][1]["rules"] == ["musterau/record-type-term"]
    assert "isadg/title-missing" in [rule["rule"] for rule in listed["rules"]]
