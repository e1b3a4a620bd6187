"""Lists what programs may rely on in the installed Faszikel, by using it on the demo.

    python tests/release/surface.py NAME [PART]...

writes a file for each part into the folder NAME beside this script, or into NAME if that is a whole path. Run it
once for each release, with that release's Python, and never change the record. test_release.py runs it too, and
compares.
"""

import csv
import inspect
import io
import itertools
import json
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
import traceback
from contextlib import chdir, contextmanager
from datetime import date
from importlib import resources
from pathlib import Path

# Before Faszikel is imported: what a release printed in English must stay so under a German locale.
os.environ.update(LANG="de_DE.UTF-8", LANGUAGE="", LC_ALL="", LC_MESSAGES="", no_proxy="127.0.0.1")

import click
import openpyxl
from click.testing import CliRunner
from pyoxigraph import RdfFormat, parse

import faszikel
from faszikel.authority import review
from faszikel.cli import cli  # internal: may be renamed here
from faszikel.sparql.catalogue import Catalogue
from faszikel.webapp.app import create_app  # internal: may be renamed here

PROFILES_PACKAGE = "faszikel.shapes"  # internal: may be renamed here

HERE = Path(__file__).resolve().parent
DAY = date(2026, 1, 1)
STAFF = f"--audience staff --as-of {DAY}"
BASE = "http://localhost:8000/"
RDF_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
PREFIXES = {
    "": BASE,
    "fz:": "https://w3id.org/faszikel/ns#",
    "level:": "https://w3id.org/faszikel/level/",
    "faszikel:": "https://w3id.org/faszikel/",
    "rico:": "https://www.ica.org/standards/RiC/ontology#",
}
QUERY_PREFIXES = "rico fz level rst gnd gndo rdf rdfs owl skos sh xsd dcterms"
FONDS = "85346858773dca3b5b0e"  # A 2 of the demo
JSON_TYPES = {str: "text", bool: "boolean", int: "number", float: "number"}


def invoke(command):
    return CliRunner().invoke(cli, shlex.split(command), prog_name="faszikel", catch_exceptions=False)


def run(command, allowed=(0,)):
    """Return the standard output of a command, which must end with an allowed status."""
    result = invoke(command)
    assert result.exit_code in allowed, f"faszikel {command}: status {result.exit_code}\n{result.output}"
    return result.stdout


def check(arguments):
    return run(f"check {arguments}", allowed=(0, 1))


def open_site(audience):
    app = create_app(Catalogue(Path.cwd()), audience, DAY, token="secret")
    client = app.test_client()
    client.environ_base["HTTP_AUTHORIZATION"] = "Bearer secret"
    return client


def recorded_names(part):
    """Return the first word of each line that any release has recorded for a part."""
    texts = (path.read_text(encoding="utf-8") for path in HERE.glob(f"*/{part}.txt"))
    return {line.split()[0] for text in texts for line in text.splitlines()}


def json_keys(value, path):
    """Yield the path of each key in a JSON value, and the type of each plain value that is not null."""
    if type(value) in JSON_TYPES:
        yield f"{path} is {JSON_TYPES[type(value)]}"
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from json_keys(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from json_keys(inner, f"{path}[]")


def first_row(text, delimiter):
    return next(csv.reader(io.StringIO(text.removeprefix("\ufeff")), delimiter=delimiter))


def file_headings(path):
    if path.suffix == ".xlsx":
        rows = openpyxl.load_workbook(io.BytesIO(path.read_bytes())).worksheets[0].values
        return [heading for heading in next(rows) if heading]
    return first_row(path.read_text(encoding="utf-8"), "\t" if path.suffix == ".tsv" else ";")


def numbered(label, headings):
    """Programs also read columns by position, so a new column belongs at the end."""
    return (f"{label} column {number:02} {heading}" for number, heading in enumerate(headings, 1))


def all_commands(command=cli, name="faszikel", parent=None):
    """Yield each command's name, and its parameters by every spelling or by position."""
    context = click.Context(command, parent, **command.context_settings)
    parameters, position = {}, itertools.count(1)
    for parameter in command.get_params(context):
        if isinstance(parameter, click.Argument):
            parameters[f"argument {next(position)}"] = parameter
        else:
            parameters |= dict.fromkeys([*parameter.opts, *parameter.secondary_opts], parameter)
    yield name, parameters
    if isinstance(command, click.Group):
        for inner in command.list_commands(context):
            yield from all_commands(command.get_command(context, inner), f"{name} {inner}", context)


def commands():
    for name, parameters in all_commands():
        yield name
        for spelling, parameter in parameters.items():
            label = f"{name}: {spelling}"
            if getattr(parameter, "is_flag", False):
                yield f"{label} takes no value"
                continue
            yield f"{label} takes a value"
            if parameter.multiple or parameter.nargs == -1:
                yield f"{label} may be repeated"
            if isinstance(parameter.default, str | int | float | Path) and parameter.default != "":
                yield f"{label} defaults to {parameter.default}"
            for choice in getattr(parameter.type, "choices", ()):
                yield f"{label} accepts {choice}"


def public_functions():
    for name in faszikel.__all__:
        if inspect.isfunction(function := getattr(faszikel, name)):
            yield f"faszikel.{name}", function
    for name in ("pending", "count_pending", "accept", "reject", "history", "undo"):
        yield f"review.{name}", getattr(review, name)


def required():
    """What a caller must give. Unlike the other parts, a line of this one may lose items and gain none."""
    for name, parameters in all_commands():
        needed = [spelling for spelling, parameter in parameters.items() if parameter.required]
        yield f"{name}: {json.dumps(needed)}"
    for name, function in public_functions():
        needed = [
            parameter.name
            for parameter in inspect.signature(function).parameters.values()
            if parameter.default is parameter.empty
            and parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        ]
        yield f"{name}: {json.dumps(needed)}"


def exports():
    """Each format's files, and the headings of its tables, whose order follows the data."""
    listed = set(re.findall(r"^ +([a-z][\w-]+)  +[A-Z]", run("export --help"), re.MULTILINE))
    variants = {"rdf": ["", "--format ntriples", "--format jsonld", "--format rdfxml"]}
    variants |= {name: ["", "--lang en"] for name in ("csv", "xlsx")}
    folders = (Path(f"export-{number}") for number in itertools.count())
    for name in listed | recorded_names("exports"):
        for variant in variants.get(name, [""]):
            label, folder = f"{name} {variant}".strip(), next(folders)
            if invoke(f"export {label} -o {folder} {STAFF}").exit_code != 0:
                continue
            for path in folder.iterdir():
                yield f"{label} writes {path.name}"
                if path.suffix in (".csv", ".xlsx"):
                    yield from (f"{label} has the column {heading}" for heading in file_headings(path))


def queries():
    _, rule, *rows = run("query").splitlines()
    names, parameters, _ = (slice(*dashes.span()) for dashes in re.finditer("-+", rule))
    for row in rows:
        name = row[names].strip()
        yield from (f"{name} takes {parameter}" for parameter in row[parameters].split())
        yield from numbered(name, json.loads(run(f"query {name} --format json {STAFF}"))["head"]["vars"])


def profile_names():
    folders = {path.parent.name for path in Path(resources.files(PROFILES_PACKAGE)).rglob("profile.toml")}
    return sorted(folders | recorded_names("rules"))


def rules():
    """The built-in profiles, with their rule ids and the names that --depth takes."""
    for profile in profile_names():
        if (result := invoke(f"rules --profile {profile} --format json")).exit_code == 0:
            for rule in json.loads(result.stdout)["rules"]:
                yield f"{profile} {rule['rule']}"
                if rule["depth"]:
                    yield f"{profile} has the depth {rule['depth']}"


# A valid value for each documented setting in a table. No command that could contact an address reads them.
SETTINGS = {
    "gnd": {
        "lobid": "https://lobid.example/gnd/",
        "reconcile": "https://reconcile.example/",
        "contact": "archiv@example.org",
        "index": "gnd.sqlite",
        "timeout": 5,
        "retries": 0,
        "lookups_per_minute": 100,
        "searches_per_minute": 10,
        "cache_days": 0,
    },
    "export": {
        "sector": "Kommunale Archive",
        "country": "DE",
        "description_licence": "https://creativecommons.org/publicdomain/zero/1.0/",
        "copy_licence": "https://creativecommons.org/licenses/by/4.0/",
        "link_units": True,
        "source_ids": True,
    },
    "sparql": {
        "seconds": 1.5,
        "rows": 10,
        "answer_megabytes": 1.5,
        "memory_megabytes": 500,
        "workers": 1,
        "waiting": 0,
    },
    "oai": {"admin_email": "archiv@example.org"},
    "map": {"tiles": "https://tiles.example/{z}/{x}/{y}.png", "attribution": "© Musterau"},
    "site": {name: f"https://archiv.example/{name}" for name in ("imprint", "privacy", "accessibility")},
}


def settings():
    """The settings that `verify` accepts. A table counts only if it is read, since an unknown one may pass."""
    run("init empty")
    with chdir("empty"):
        path = Path("faszikel.toml")
        written = tomllib.loads(path.read_text(encoding="utf-8"))
        yield from (
            f"{key} defaults to {json.dumps(value)}" for key, value in written.items() if key != "format"
        )

        def accepts(stated):
            lines = (f"{key} = {json.dumps(value)}\n" for key, value in ({"format": 1} | stated).items())
            path.write_text("".join(lines), encoding="utf-8")
            return invoke("verify --keep-cache").exit_code == 0

        yield from (key for key, value in written.items() if accepts({key: value}))
        for audience in ("public", "reading-room", "staff"):
            if accepts({"unstated_access": audience}):
                yield f"unstated_access accepts {audience}"
        for table, values in SETTINGS.items():
            stated = {f"{table}.{key}": value for key, value in values.items()}
            if not accepts(stated):
                continue
            if table == "site":
                page = open_site("public").get("/").text
                yield from (key for key, address in stated.items() if address in page)
            elif not accepts(dict.fromkeys(stated, ("wrong",))):
                yield from stated


def url_patterns(rule):
    """Spell out each `any(...)` of a Flask rule, and drop the variables' names."""
    pieces = []
    for piece in re.split(r"(<[^>]+>)", rule):
        if choices := re.fullmatch(r"<any\((.*)\):\w+>", piece):
            pieces.append([choice.strip("'\" ") for choice in choices[1].split(",")])
        elif piece.startswith("<"):
            pieces.append(["**" if piece.startswith("<path:") else "*"])
        else:
            pieces.append([piece])
    return map("".join, itertools.product(*pieces))


def routes():
    for audience in ("public", "reading-room", "staff"):
        for rule in open_site(audience).application.url_map.iter_rules():
            for pattern in url_patterns(rule.rule):
                yield from (f"{audience} {pattern} {method}" for method in rule.methods - {"HEAD", "OPTIONS"})


ADDRESSES = {
    "public": [
        *("/", "/holdings", "/names", "/search?q=Schule", "/gnd/99000002-3", "/sparql?example=fonds"),
        *("/beacon.txt", "/sitemap.xml", "/robots.txt", "/ns", "/level/file", "/shapes?format=turtle"),
        *("/shapes/isadg", "/rule/isadg/title-missing", "/oai?verb=Identify", "/oai?verb=ListSets"),
        *(f"/oai?verb=ListRecords&metadataPrefix={prefix}" for prefix in ("oai_dc", "ead")),
        "/sru?version=1.2&operation=searchRetrieve&query=Schule",
        *(f"/unit/{FONDS}{query}" for query in ("", "?format=turtle", "?format=jsonld", "?format=rdfxml")),
        *(f"/download/{FONDS}.{suffix}" for suffix in ("csv", "xlsx", "xml", "pdf")),
        *(f"/static/{name}" for name in ("site.css", "site.js", "icon.svg")),
    ],
    "staff": [
        *(
            "/staff/check",
            "/staff/findings",
            "/staff/findings.html",
            "/staff/findings.xlsx",
            "/staff/waivers",
        ),
        *("/staff/gnd", "/staff/gnd/history", f"/staff/preview/{FONDS}", "/staff/templates/isadg.xlsx"),
    ],
}


def answers():
    """The documented addresses that answer, with their media types."""
    for audience, addresses in ADDRESSES.items():
        site = open_site(audience)
        for address in addresses:
            with site.get(address, follow_redirects=True) as response:
                if response.status_code == 200 and b"<error code=" not in response.data:
                    # The type of a script or a style sheet comes from the operating system.
                    is_static = address.startswith("/static/")
                    yield (
                        f"{audience} {address}" if is_static else f"{audience} {address} {response.mimetype}"
                    )


def outputs():
    """The keys of JSON outputs and the headings of tables, with the keys that appear only where they apply."""
    run(f"export xlsx 'A 2' -o workbook {STAFF}")
    run("waive common/date-reversed --everywhere --reason Vorlage")
    Path("broken.xml").write_text("<ead>", encoding="utf-8")
    for arguments in ("", "workbook", "files/a2-stadtbauamt.xml --profile voea --profile bayern"):
        yield from json_keys(json.loads(check(f"{arguments} --format json")), "check ")
    yield from json_keys(
        json.loads(run("check broken.xml files/n1-lindner.csv --format json", [2])), "check "
    )
    yield from json_keys(json.loads(run("rules --profile bayern --format json")), "rules ")
    yield from json_keys(json.loads(run(f"query fonds --format json {STAFF}")), "query ")
    yield from json_keys(json.loads(run(f"query 'ASK {{}}' --format json {STAFF}")), "query ")
    yield from json_keys(tomllib.loads(run("mapping files/n1-lindner.csv")), "mapping ")

    yield from numbered("check csv", first_row(check("--format csv"), ","))
    yield from numbered("query csv", first_row(run(f"query fonds --format csv {STAFF}"), ","))
    yield from numbered("query tsv", first_row(run(f"query fonds --format tsv {STAFF}"), "\t"))
    for language in ("", " --lang de", " --lang en"):
        opening = run(f"opening --as-of {DAY} --until 2100-01-01 --format csv{language}")
        yield from numbered(f"opening{language} csv", first_row(opening, ","))
        for suffix in ("csv", "xlsx"):
            run(f"gnd review -o review.{suffix}{language}")
            yield from numbered(f"gnd review{language} {suffix}", file_headings(Path(f"review.{suffix}")))


@contextmanager
def sparql_server():
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = f"127.0.0.1:{free.getsockname()[1]}"
    program = Path(sysconfig.get_path("scripts")) / "oxigraph"
    with subprocess.Popen([program, "serve", "--bind", address], stderr=subprocess.PIPE) as server:
        try:
            assert b"Listening" in server.stderr.readline()
            yield f"http://{address}"
        finally:
            server.kill()


# An invented record with what the demo's records lack.
GND_RECORD = """
@prefix gndo: <https://d-nb.info/standards/elementset/gnd#> .
<https://d-nb.info/gnd/99000008-4> a gndo:DifferentiatedPerson ;
    gndo:preferredNameForThePerson "Mustermeier, Frieda" ;
    gndo:periodOfActivity "1994-1998" ;
    gndo:deprecatedUri "https://d-nb.info/gnd/99000007-2" ;
    <http://www.w3.org/2002/07/owl#sameAs> <https://personen.example/mustermeier> .
"""


def decisions():
    """The files in decisions/ after a decision of each kind, with their keys and headings."""
    Path("record.ttl").write_text(GND_RECORD, encoding="utf-8")
    run("gnd import record.ttl")
    run("gnd review 'Mustermeier, Frieda' --accept 99000008-4 --by Ute")
    run("gnd review 'Kagerer, Xaver (1821-1894)' --reject 99000009-6 --by Ute")
    run("entity merge Brücken Hochwasser --reason Probe --by Ute")
    run("entity split Schulen 'A 2' --reason Probe --by Ute")
    run(f"gnd undo {review.history(Catalogue(Path.cwd()))[0].id} --by Ute")
    run("waive common/date-reversed 'A 2/4' --reason Vorlage")
    run("waive --baseline")
    run("export ead-ddb -o delivery")
    run("remove 'N 1'")
    run("export ead-ddb -o delivery")
    create_app(Catalogue(Path.cwd())).test_client().get("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc")
    with sparql_server() as address:
        run(f"publish {address}")
    for path in filter(Path.is_file, Path("decisions").rglob("[!.]*")):
        name, text = path.relative_to("decisions").as_posix(), path.read_text(encoding="utf-8")
        yield name
        if path.suffix == ".jsonl":
            for record in map(json.loads, text.splitlines()):
                yield from json_keys(record, f"{name} ")
                if "action" in record:
                    yield f"{name} .action may be {record['action']}"
        elif path.suffix == ".json":
            yield from json_keys(json.loads(re.sub(f'{re.escape(address)}[^"]*', "URL", text)), f"{name} ")
        elif name.startswith("deliveries/"):
            yield from (f"{name} column {number}" for number, _ in enumerate(file_headings(path), 1))
        elif path.suffix == ".tsv":
            yield from numbered(name, file_headings(path))


def short_iri(iri):
    for prefix, namespace in PREFIXES.items():
        if iri.startswith(namespace):
            return prefix + iri.removeprefix(namespace)
    return iri


def triples(text):
    return list(parse(text, RdfFormat.N_TRIPLES))


def vocabulary():
    """The terms that /ns defines, the prefixes that a query may assume, and the fields that a mapping may name."""
    for triple in triples(open_site("public").get("/ns?format=ntriples").text):
        is_heading = short_iri(triple.predicate.value).startswith("faszikel:heading/")  # defines nothing
        if triple.subject.value.startswith(PREFIXES["faszikel:"]) and not is_heading:
            yield short_iri(triple.subject.value)
    for prefix in QUERY_PREFIXES.split():
        (row,) = faszikel.query(".", f"SELECT ({prefix}: AS ?iri) {{}}", audience="staff", as_of=DAY)
        yield f"prefix {prefix} {row['iri']}"
    yield from (f"field {line.split()[0]}" for line in run("mapping --fields").splitlines())


def graph():
    """The predicates and classes of the demo's graph, and its IRIs, each unit's with its reference code."""
    run(f"export rdf --format ntriples -o graph {STAFF}")
    texts = {path.stem: path.read_text(encoding="utf-8") for path in Path("graph").glob("*.nt")}
    texts["convert"] = run("convert files --format ntriples")
    for origin, text in texts.items():
        for subject, predicate, value, _ in triples(text):
            yield f"{origin} predicate {short_iri(predicate.value)}"
            if predicate.value == RDF_TYPE:
                yield f"{origin} class {short_iri(value.value)}"
            if re.fullmatch(r"(unit|agent|place|subject|source)/\w+", node := short_iri(subject.value)):
                yield f"{origin} node {node}"
                if origin == "catalogue" and short_iri(predicate.value) == "fz:fullReference":
                    yield f"{origin} node {node} is {value.value}"


def signatures():
    for name, function in public_functions():
        for position, parameter in enumerate(inspect.signature(function).parameters.values(), 1):
            if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
                yield f"{name} takes {parameter.name} at position {position}"
            if parameter.kind in (parameter.KEYWORD_ONLY, parameter.POSITIONAL_OR_KEYWORD):
                yield f"{name} takes {parameter.name} by name"
            if parameter.default is not parameter.empty:
                yield f"{name} takes {parameter.name} with the default {parameter.default!r}"


def type_name(value):
    """Name a value's exact type, so that a lazy translation does not pass for a str."""
    documented = {review.Case: "Case", review.Decision: "Decision"}
    return documented.get(type(value), type(value).__name__)


def attributes(label, value, names):
    return (
        f"{label}.{name} is {type_name(getattr(value, name))}"
        for name in names.split()
        if hasattr(value, name)
    )


def review_queue():
    catalogue = Catalogue(Path.cwd())
    cases = review.pending(catalogue)
    case = cases[0]
    candidate = case.candidates[0]
    yield from attributes("Case", case, "node name kind units years candidates")
    yield from attributes("candidate", candidate, "score reasons")
    yield from attributes("record", candidate.record, "id name kind dates description")
    yield f"Case of the demo is {case.node} {case.kind} {case.name}, first candidate {candidate.record.id}"
    for reason in candidate.reasons:
        yield from attributes("reason", reason, "supports")
        yield from (f"reason.text({code!r}) is {type_name(reason.text(code))}" for code in ("de", "en"))
        yield f"reason.text differs by language: {reason.text('de') != reason.text('en')}"
    yield f"review.count_pending counts the cases: {review.count_pending(catalogue) == len(cases)}"
    yield f"review.pending skips the offset: {review.pending(catalogue, 1, 5) == cases[1:6]}"

    accepted = review.accept(catalogue, case.node, candidate.record.id, "Ute")
    history = review.history(catalogue)
    yield from attributes("Decision", accepted, "id when by action node name target reason")
    yield f"review.accept gives {type_name(accepted)}: {accepted.by} {accepted.action} {accepted.target}"
    yield f"review.history begins with the newest: {history[0].id == accepted.id}"
    review.undo(catalogue, accepted.id, "Ute")
    yield f"review.undo reopens the case: {review.pending(catalogue)[0].node == case.node}"
    rejected = review.reject(catalogue, case.node, None, "Ute")
    yield f"review.reject rejects all for None: {len(rejected) == len(case.candidates)}"
    for name, found in {"pending": cases, "history": history, "reject": rejected}.items():
        yield f"review.{name} gives {type_name(found)} of {type_name(found[0])}"


def python():
    yield from (f"faszikel.{name}" for name in faszikel.__all__ if hasattr(faszikel, name))
    yield f"faszikel.__version__ is {type_name(faszikel.__version__)}"
    yield from signatures()
    yield from review_queue()
    for syntax in ("turtle", "ntriples", "jsonld", "rdfxml"):
        text = faszikel.convert("files/n1-lindner.csv", format=syntax)
        yield f"faszikel.convert gives {type_name(text)} for {syntax}"
    findings = faszikel.check(["files/a2-stadtbauamt.xml"], profile="voea", language="de")
    yield from json_keys(findings, "faszikel.check ")
    yield from json_keys(faszikel.query(".", "fonds", as_of=DAY), "faszikel.query ")
    for name, arguments in {
        "convert": ["absent.xml"],
        "check": ["absent.xml"],
        "query": [".", "absent"],
    }.items():
        try:
            getattr(faszikel, name)(*arguments)
        except faszikel.FaszikelError:
            yield f"faszikel.{name} raises FaszikelError"


# Commands whose standard output does not follow the locale. DECISION stands for the newest decision's id.
SESSION = """
    init . --name Musterau --isil DE-0000 --state Bayern
    load files/a1-stadtbaumeister.xml --dry-run
    load files/a1-stadtbaumeister.xml files/n1-lindner.csv
    load files/n1-lindner.csv
    list
    query levels
    gnd import gnd/musterau.ttl
    gnd review 'Lindner, Ottilie (1868-1944)' --accept 99000006-0 --by Ute
    gnd refresh --offline
    gnd history
    entity list Lindner
    entity merge Brücken Hochwasser --by Ute
    gnd undo DECISION --by Ute
    entity split Musterau 'N 1' --by Ute
    export ead-ddb -o delivery
    load files/a2-stadtbauamt.xml
    waive common/date-reversed 'A 2/4' --reason Vorlage
    waive isadg/title-missing --everywhere --reason Altbestand
    waive --list
    waive common/date-reversed --undo
    waive --baseline
    waive --baseline --undo
    remove 'A 2'
    remove absent
    verify
"""
VARYING = {
    r"\\": "/",
    r"\d{4}-\d\d-\d\d(T[\d:]+Z)?": "DATE",
    r"\bd[0-9a-f]{10}\b": "DECISION",
    r"\b[0-9a-f]{20}\b": "KEY",
    r"(?<=baseline holds )\d+": "N",  # a new rule may add findings
}


def stdout():
    """Every line that a session prints, and each command's status and number of lines."""
    for name in ("files", "gnd"):
        shutil.copytree(name, Path("session", name))
    with chdir("session"):
        for step, command in enumerate(map(str.strip, SESSION.strip().splitlines()), 1):
            newest = review.history(Catalogue(Path.cwd()))[0].id if "DECISION" in command else ""
            result = invoke(command.replace("DECISION", newest))
            text = result.stdout.replace(str(Path.cwd()), "CATALOGUE")
            for pattern, replacement in VARYING.items():
                text = re.sub(pattern, replacement, text)
            lines = text.splitlines()
            yield f"{step:02} $ faszikel {command} (status {result.exit_code}, lines {len(lines)})"
            yield from (f"{step:02}.{number:02} {line}".rstrip() for number, line in enumerate(lines, 1))


PARTS = (
    *(commands, required, settings, routes, answers, rules, queries, exports),
    *(outputs, decisions, vocabulary, graph, python, stdout),
)


def write_record(folder, names):
    """Write each part, collected in a fresh copy of the demo. A part that fails leaves PART.error."""
    folder.mkdir(parents=True)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, chdir(scratch):
        run("demo demo")
        for part in PARTS:
            if names and part.__name__ not in names:
                continue
            with chdir(shutil.copytree("demo", part.__name__)):
                try:
                    suffix, text = "txt", "".join(f"{line}\n" for line in sorted(set(part())))
                except Exception:
                    suffix, text = "error", traceback.format_exc()
            (folder / f"{part.__name__}.{suffix}").write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    record = HERE / sys.argv[1]
    write_record(record, sys.argv[2:])
    for failure in record.glob("*.error"):
        print(f"{failure}:\n{failure.read_text(encoding='utf-8')}", file=sys.stderr)
    sys.exit(any(record.glob("*.error")))
