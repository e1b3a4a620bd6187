"""Every text for people is marked for translation and has its German. A further language is one file."""

import ast
import json
import re
import runpy
import subprocess
import sys
from pathlib import Path
from string import Formatter

import polib
import pytest

from faszikel.core.i18n import PO_FOLDER
from faszikel.core.software import package_files

SCRIPT = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "translations.py"))
# The number of leading arguments that are texts.
MARKERS = {"tr": 1, "tr_plural": 2, "tr_context": 2}
# What is passed to these is shown to a person.
SHOWN = re.compile(
    r"\w+Error|notify|echo|secho|about_file|progress|abort|flash|prompt|confirm|notices\.append"
)
BUILT_IN_ERRORS = re.compile("(Value|Type|Key|Index|Runtime|Assertion|NotImplemented|Attribute|Lookup)Error")
# Protocols answer programs, and prescribe English or leave no way to ask for a language.
PROTOCOL_ERRORS = ("OaiError", "SruDiagnosticError")
PROTOCOL_MODULES = ("webapp/protocols/endpoint.py", "webapp/protocols/media_types.py")
SENTENCE = re.compile(r"[A-Za-z]{2,},? [a-z]{2,}")


@pytest.fixture(scope="module")
def texts():
    return SCRIPT["source_texts"]()


@pytest.fixture(scope="module")
def modules():
    files = {name: Path(path) for name, path in package_files().items() if name.endswith(".py")}
    return {name: ast.parse(path.read_text("utf-8")) for name, path in files.items()}


@pytest.fixture(scope="module")
def calls(modules):
    """Every call in the source, with its place and the name of what it calls."""
    return [
        (f"{name}:{node.lineno}", ast.unparse(node.func), node)
        for name, module in modules.items()
        for node in ast.walk(module)
        if isinstance(node, ast.Call)
    ]


def placeholders(text):
    return {re.split(r"[.\[]", name)[0] for _, name, _, _ in Formatter().parse(text) if name is not None}


def test_every_text_has_its_german(texts):
    entries = SCRIPT["updated_file"]("de", texts)
    assert len(entries) > 1000
    assert [entry.msgid for entry in entries if not entry.translated()] == []


@pytest.mark.parametrize("path", sorted(PO_FOLDER.glob("*.po")), ids=lambda path: path.name)
def test_a_language_file_is_in_step_with_the_source(path, texts):
    assert path.read_text("utf-8") == str(SCRIPT["updated_file"](path.stem, texts)), (
        "Run 'make translations'."
    )


@pytest.mark.parametrize("path", sorted(PO_FOLDER.glob("*.po")), ids=lambda path: path.name)
def test_a_translation_has_the_placeholders_of_its_text(path):
    wrong = []
    for entry in polib.pofile(str(path)).translated_entries():
        english = placeholders(entry.msgid) | placeholders(entry.msgid_plural)
        translated = set().union(*map(placeholders, entry.msgstr_plural.values() or [entry.msgstr]))
        # Click fills some placeholders with an English word, which a translation does better without.
        is_clicks = entry.occurrences[0][0].endswith("_click_messages.py")
        if not (translated <= english if is_clicks else translated == english):
            wrong.append(entry.msgid)
    assert wrong == []


def test_a_marked_text_is_a_literal_and_gets_all_its_values(modules, calls):
    # A text in a table may get its values later.
    tables = (node for module in modules.values() for node in ast.walk(module) if isinstance(node, ast.Dict))
    in_tables = {value for table in tables for value in table.values}
    wrong = []
    for place, function, call in calls:
        if function not in MARKERS:
            continue
        literals = call.args[: MARKERS[function]]
        given = {keyword.arg for keyword in call.keywords} | ({"count"} if function == "tr_plural" else set())
        if not all(isinstance(literal, ast.Constant) for literal in literals):
            wrong.append(place)
        elif call in in_tables and not given:
            continue
        elif None not in given and "_click_messages" not in place:
            wrong += [place for literal in literals if placeholders(literal.value) - given]
    assert wrong == []


def unmarked_literals(node):
    if isinstance(node, ast.Call) and ast.unparse(node.func) in MARKERS:
        return
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    for child in ast.iter_child_nodes(node):
        yield from unmarked_literals(child)


def test_no_error_or_notice_is_left_unmarked(calls):
    shown = [
        (place, call)
        for place, function, call in calls
        if SHOWN.fullmatch(function) or SHOWN.fullmatch(function.rpartition(".")[2])
        if not BUILT_IN_ERRORS.fullmatch(function) and function not in PROTOCOL_ERRORS
        if not place.startswith(PROTOCOL_MODULES)
    ]
    assert len(shown) > 300
    assert [
        (place, text) for place, call in shown for text in unmarked_literals(call) if SENTENCE.search(text)
    ] == []


def test_a_catalogue_is_the_same_whichever_language_loaded_it(run, tmp_path, monkeypatch):
    holdings = {}
    for language in ("de", "en"):
        (tmp_path / language).mkdir()
        monkeypatch.chdir(tmp_path / language)
        run("demo", "demo", "--lang", language)
        graph = run("-C", "demo", "query", "SELECT * { ?s ?p ?o }", "--audience", "staff", "--format", "tsv")
        holdings[language] = sorted(graph.stdout.splitlines())
    assert len(holdings["de"]) > 1000 and holdings["de"] == holdings["en"]


IN_A_THIRD_LANGUAGE = """
import json
from click.testing import CliRunner
from faszikel.catalogue.folder import Catalogue
from faszikel.cli import cli
from faszikel.sparql.exports import FORMATS
from faszikel.webapp.app import create_app

def run(*words):
    result = CliRunner().invoke(cli, [*words, "--lang", "fr"], catch_exceptions=False)
    return result.exit_code, result.output

shown = {"demo": run("demo", "demo"), "error": run("-C", "demo", "load", "missing.xml")}
for line in ("rules", "opening", "template -o t.xlsx", "check -o r.html", "check -o r.xlsx"):
    shown[line] = run("-C", "demo", *line.split())
for name in FORMATS:
    shown[name] = run("-C", "demo", "export", name, "-o", name, "--audience", "staff")
client = create_app(Catalogue("demo"), "public").test_client()
for path in ("/", "/search?q=Schule", "/sparql"):
    response = client.get(path, headers={"Accept-Language": "fr", "Accept": "text/html"})
    shown[path] = response.status_code, response.text
print(json.dumps(shown))
"""


def test_a_further_language_is_one_file(installed, texts):
    french = SCRIPT["updated_file"]("fr", texts)
    for entry in french:
        if entry.msgid_plural:
            entry.msgstr_plural = {0: f"«{entry.msgid}»", 1: f"«{entry.msgid_plural}»"}
        elif " " in entry.msgid and not entry.msgctxt:
            entry.msgstr = f"«{entry.msgid}»"
    french.save(str(installed / "core" / "locale" / "fr.po"))
    command = [sys.executable, "-c", IN_A_THIRD_LANGUAGE]
    process = subprocess.run(
        command, cwd=installed.parent, capture_output=True, encoding="utf-8", check=False
    )
    assert process.returncode == 0, process.stderr
    shown = json.loads(process.stdout)
    assert {what: status for what, (status, _) in shown.items() if status not in (0, 1, 200)} == {"error": 2}
    assert [what for what, (_, text) in shown.items() if "«" not in text] == []
    assert '<html lang="fr"' in shown["/"][1]
